"""A statement gives the owner's cash flow: the payments in and out, between two valuations."""

from itertools import permutations

import pytest

from pyverify import FileError, read_cash_flows, solve_portfolio
from tests.files.support import advised, assert_stream, lines

SAVINGS = "2020-03-01:-500 2022-03-01:551.25"
FUND = "2020-06-30:-800 2021-06-30:-200 2022-06-30:300 2023-06-30:100 2023-06-30:900"
TRADES = "2020-02-03:-400 2020-08-03:-100 2022-02-03:650"
PROJECT = "0:-900 1:300 2:400 3:500"
LOAN = "0:-600 1:208.05 2:208.05 3:208.06"
CLEAR = {
    "interest stays in a savings account": (
        "Date,Text,Debit,Credit,Balance / 2020-03-01,Deposit,,500,500 / 2021-03-01,Interest,,25,525"
        " / 2022-03-01,Interest,,26.25,551.25 / 2022-03-01,Withdrawal,551.25,,0",
        SAVINGS,
    ),
    "the same, still open, in German, newest first": (
        "Datum;Text;Betrag;Saldo / 01.03.2022;Zinsen;26,25;551,25 / 01.03.2021;Zinsen;25,00;525,00"
        " / 01.03.2020;Einzahlung;500,00;500,00",
        SAVINGS,
    ),
    "the opening value is the balance before the first row": (
        "Date,Type,Amount,Balance / 2020-03-01,Deposit,100,500 / 2021-03-01,Interest,55,555"
        " / 2022-03-01,Fee,-3.75,551.25",
        "2020-03-01:-400 2020-03-01:-100 2022-03-01:551.25",
    ),
    "a first row of interest was earned before": (
        "Date,Type,Amount,Balance / 2020-03-01,Interest,20,500 / 2021-03-01,Interest,25,525"
        " / 2022-03-01,Interest,26.25,551.25",
        SAVINGS,
    ),
    "an emptied account needs no balance": (
        "Date,Type,Amount / 2020-03-01,Deposit,500 / 2021-03-01,Interest,51.25"
        " / 2022-03-01,Withdrawal,-551.25",
        SAVINGS,
    ),
    "nor signs": (
        "Date,Type,Amount / 2020-03-01,Deposit,500 / 2021-03-01,Interest,51.25"
        " / 2022-03-01,Withdrawal,551.25",
        SAVINGS,
    ),
    "opening and closing rows": (
        "Date,Type,Amount / 2020-03-01,Opening balance,500 / 2021-03-01,Interest,51.25"
        " / 2022-03-01,Closing balance,551.25",
        SAVINGS,
    ),
    "interest that is paid out is a payment": (
        "Date,Type,Amount,Balance / 2020-03-01,Deposit,-500,-500 / 2021-03-01,Interest,25,-475"
        " / 2022-03-01,Withdrawal,500,25",
        "2020-03-01:-500 2021-03-01:25 2022-03-01:500",
    ),
    "interest that is charged to a loan is none": (
        "Date,Type,Amount,Balance / 2020-03-01,Disbursement,-500,-500"
        " / 2021-03-01,Interest,-40,-540 / 2021-03-01,Repayment,300,-240",
        "2020-03-01:-500 2021-03-01:300 2021-03-01:240",
    ),
    "a column of valuations": (
        "Date,Cash flow,Market value / 2020-06-30,-800,800 / 2021-06-30,-200,1100"
        " / 2021-12-31,,1150 / 2022-06-30,300,950 / 2023-06-30,100,900",
        FUND,
    ),
    "which the last payment may already hold": (
        "Date,Cash flow,NAV / 2020-06-30,-800,800 / 2021-06-30,-200,1100 / 2022-06-30,1200,1200",
        "2020-06-30:-800 2021-06-30:-200 2022-06-30:1200",
    ),
    "valuations that tell which sign is paid in": (
        "Date,Flow,Valuation / 2020-06-30,0,800 / 2021-06-30,500,1340 / 2022-06-30,-300,1100",
        "2020-06-30:-800 2021-06-30:-500 2022-06-30:300 2022-06-30:1100",
    ),
    "contributions beside distributions": (
        "Date,Contributions,Distributions,NAV / 2020-06-30,800,, / 2021-06-30,200,,"
        " / 2022-06-30,,300, / 2023-06-30,,100,900",
        FUND,
    ),
    "only the last of several valuations": (
        "Date,Type,Amount / 2023-06-30,NAV,900 / 2023-06-30,Distribution,100 / 2022-12-31,NAV,870"
        " / 2022-06-30,Distribution,300 / 2021-06-30,Capital call,-200 / 2020-06-30,NAV,800"
        " / 2020-06-30,Capital call,-800",
        FUND,
    ),
    "values that have their own signs": (
        "Date,Type,Amount / 2020-03-01,Opening value,-500 / 2021-03-01,Rent,30"
        " / 2022-03-01,Closing value,520",
        "2020-03-01:-500 2021-03-01:30 2022-03-01:520",
    ),
    "signs from words": (
        "Date,Action,Amount / 2020-02-03,Buy,400 / 2020-08-03,Buy,100 / 2022-02-03,Sell,650",
        TRADES,
    ),
    "in another language": (
        "Data;Tipo;Importo / 03.02.2020;Acquisto;400 / 03.08.2020;Acquisto;100"
        " / 03.02.2022;Vendita;650",
        TRADES,
    ),
    "a third word beside deposits": (
        "Date,Type,Amount / 2020-02-03,Deposit,400 / 2020-08-03,Deposit,100"
        " / 2022-02-03,Portfolio value,650",
        TRADES,
    ),
    "trades stay inside a broker's account": (
        "Date,Type,Amount / 2020-02-03,Deposit,400 / 2020-02-04,Buy,-390 / 2020-08-03,Deposit,100"
        " / 2021-01-04,Dividend,9 / 2022-02-03,Market value,650",
        TRADES,
    ),
    "all units are sold": (
        "Date,Type,Quantity,Price,Fee,Amount / 2020-02-03,Buy,4,99,4,-400"
        " / 2020-08-03,Buy,1,97,3,-100 / 2022-02-03,Sell,5,131,5,650",
        TRADES,
    ),
    "a row that failed": (
        "Date,Amount,State / 2020-02-03,-400,OK / 2020-07-03,-100,FAILED / 2020-08-03,-100,OK"
        " / 2022-02-03,650,OK",
        TRADES,
    ),
    "income that buys units": (
        "Date,Type,Amount,Shares,Total value / 2020-02-03,Buy,400,40,400 / 2020-08-03,Buy,100,9,540"
        " / 2022-02-03,Dividend,13,1,650",
        TRADES,
    ),
    "a result beside the table's end": (
        "n,Amount,Date / 0,-500,2020-03-01 / 1,551.25,2022-03-01 / XIRR,,0.05",
        SAVINGS,
    ),
    "a loan that is nearly repaid": (
        "Month,Amount,Outstanding / 0,-600,600 / 1,208.05,403.95 / 2,208.05,203.98 / 3,200,8.06",
        "0:-600 1:208.05 2:208.05 3:200 3:8.06",
    ),
    "a loan that was paid out net of a fee": (
        "Month,Cash flow,Interest,Balance / 0,-590,,600 / 1,208.05,12,403.95"
        " / 2,208.05,8.08,203.98 / 3,208.06,4.08,0",
        "0:-590 1:208.05 2:208.05 3:208.06",
    ),
    "a borrower's running total": (
        "Year,Cash flow,Balance / 0,900,900 / 1,-300,600 / 2,-400,200 / 3,-500,-300",
        PROJECT,
    ),
    "an outlay without parts": (
        "Year,Revenue,Costs,Cash flow / 0,,,-900 / 1,350,50,300 / 2,460,60,400 / 3,570,70,500",
        PROJECT,
    ),
    "units that leave under another word": (
        "Date,Type,Units,Amount / 2020-03-01,Buy,10,-500 / 2022-03-01,Takeover,10,551.25",
        SAVINGS,
    ),
    "words that are no currencies, and a deposit that is a repayment": (
        "Date,Amount (ALL FUNDS) EUR,Band,Note / 2020-03-01,-500,TOP,Loan"
        " / 2022-03-01,51.25,ALL,Deposit / 2022-03-01,500,ALL,Balance",
        "2020-03-01:-500 2022-03-01:51.25 2022-03-01:500",
    ),
    "a value that is sold on its day": (
        "Date,Type,Amount / 2020-03-01,Buy,-500 / 2022-03-01,Market value,551.25"
        " / 2022-03-01,Sell,551.25",
        SAVINGS,
    ),
    "the balance before each row": (
        "Date,Type,Amount,Balance before / 2020-03-01,Deposit,500,0 / 2021-03-01,Interest,25,500"
        " / 2022-03-01,Interest,26.25,525",
        SAVINGS,
    ),
    "interest and fees in columns": (
        "Date,Deposit,Withdrawal,Interest,Fee,Balance / 2020-03-01,500,,,,500"
        " / 2021-03-01,,,30,5,525 / 2022-03-01,,,31.25,5,551.25",
        SAVINGS,
    ),
    "reinvested units that are sold": (
        "Date,Type,Units,Amount / 2020-03-01,Buy,50,500 / 2021-03-01,Dividend,2,21"
        " / 2022-03-01,Sell,52,551.25",
        SAVINGS,
    ),
    "a status in more words, and a date of cancelling": (
        "Date,Amount,Status,Cancelled at / 2020-03-01,-500,Done,"
        " / 2020-04-01,-9,Failed: no funds, / 2020-05-01,-7,Done,2020-05-02"
        " / 2022-03-01,551.25,Done,",
        SAVINGS,
    ),
    "an extra payment in the first row alone": (
        "Month,Payment,Extra payment,Interest,Balance / 1,400,100,100,600 / 2,400,0,60,260"
        " / 3,286,0,26,0",
        "0:-1000 1:500 2:400 3:286",
    ),
    "a terminal value in its own column": (
        "Year,Free cash flow,Terminal value / 0,-900, / 1,50, / 2,60,1000",
        "0:-900 1:50 2:60 2:1000",
    ),
    "a column of flags": (
        "date,amount,is_void / 2020-02-03,-400,false / 2020-07-03,-100,true"
        " / 2020-08-03,-100,false / 2022-02-03,650,false",
        TRADES,
    ),
    "a capital account": (
        "Date,Paid-in,Distributed,Net gain,Ending balance / 2020-06-30,800,0,0,800"
        " / 2021-06-30,200,0,60,1060 / 2022-06-30,0,300,140,900 / 2023-06-30,0,100,100,900",
        FUND,
    ),
    "extra payments": (
        "Month,Payment,Extra payment,Interest,Balance / 1,100,0,12,512 / 2,100,300,10,122"
        " / 3,100,0,2,24 / 4,25,0,1,0",
        "0:-600 1:100 2:400 3:100 4:25",
    ),
    "subtotals": (
        "Date,Item,Amount / 2020-02-03,a,-400 / 2020-08-03,b,-100 / ,Subtotal 2020,-500"
        " / 2022-02-03,c,650 / Total 2022,,650 / ,Grand total,150",
        TRADES,
    ),
    "a subtotal with a date": (
        "Date,Item,Amount / 2020-02-03,a,-400 / 2020-08-03,b,-100 / 2020-12-31,Total,-500"
        " / 2022-02-03,c,650 / 2022-12-31,Total,650",
        TRADES,
    ),
    "the currency of the amounts, and not of the quote": (
        "Date,Currency,Amount,Quote currency / 2020-02-03,EUR,-400,USD / 2020-08-03,EUR,-100,"
        " / 2022-02-03,EUR,650,JPY",
        TRADES,
    ),
    "the net among its parts": (
        "Year,Investment,Operating cash flow,Free cash flow / 0,-850,-50,-900 / 1,0,300,300"
        " / 2,-20,420,400 / 3,0,500,500",
        PROJECT,
    ),
    "the net under unknown headers": (
        "t,a,b,c / 0,0,900,-900 / 1,350,50,300 / 2,460,60,400 / 3,570,70,500",
        PROJECT,
    ),
    "the net row of a model": (
        "Plan / Discount rate,0.08 /  / Year,0,1,2,3,Total / Sales,,500,620,740,1860"
        " / Costs,,200,220,240,660 / Capex,900,,,,900 / Net cash flow,-900,300,400,500,300"
        " / Cumulative,-900,-600,-200,300 / IRR,0.1424",
        PROJECT,
    ),
    "a running total under an unknown header": (
        "Year,x,y / 0,-900,-900 / 1,300,-600 / 2,400,-200 / 3,500,300",
        PROJECT,
    ),
    "remarks below": (
        "Year,Cash flow / 0,-900 / 1,300 / 2,400 / 3,500 / NPV at 8 %,117.6 / Decision,go",
        PROJECT,
    ),
    "an amortisation table": (
        "Payment No,Payment,Interest,Principal,Balance / 1,208.05,12.00,196.05,403.95"
        " / 2,208.05,8.08,199.97,203.98 / 3,208.06,4.08,203.98,0",
        LOAN,
    ),
    "with a row for the loan, under unknown headers": (
        "n,p,i,b / 0,,,600 / 1,208.05,12.00,403.95 / 2,208.05,8.08,203.98 / 3,208.06,4.08,0",
        LOAN,
    ),
    "without a column of payments, and not to its end": (
        "Month,Interest,Principal,Balance / 1,12.00,96.05,503.95 / 2,10.08,97.97,405.98"
        " / 3,8.12,99.93,306.05",
        "0:-600 1:108.05 2:108.05 3:108.05 3:306.05",
    ),
    "two unknown columns that a third adds up": (
        "Year,u,v,w / 0,900,,-900 / 1,,300,-600 / 2,,400,-200 / 3,,500,300",
        PROJECT,
    ),
}


@pytest.mark.parametrize("name", CLEAR)
def test_what_is_clear_needs_no_option_and_raises_no_doubt(name):
    text, expected = CLEAR[name]
    assert_stream(read_cash_flows(lines(text), strict=True), expected)


BROKER = (
    "Date,Type,Amount,Balance / 2020-02-03,Deposit,400,400 / 2020-02-04,Buy,-390,10"
    " / 2020-08-03,Deposit,100,110 / 2021-01-04,Dividend,9,119"
)
UNKNOWN = (
    "Date,Note,Amount,Balance / 2020-03-01,sisse,500,500 / 2021-03-01,intress,25,525"
    " / 2022-03-01,intress,26.25,551.25"
)
TWO_TABLES = (
    "Plan A / Year,Cash flow / 0,-900 / 1,300 / 2,400 / 3,500 /  / Plan B / Year,Cash flow / 0,-5"
    " / 1,6"
)


@pytest.mark.parametrize(
    ("text", "cause", "flags", "expected"),
    [
        (BROKER, "^lacks its closing value[^\n]*$", "--closing <650@2022-02-03>", TRADES),
        (UNKNOWN, "add up to column 4", "--type Note --means <intress=internal>", SAVINGS),
        (UNKNOWN, "add up to", "--balance none", "2020-03-01:500 2021-03-01:25 2022-03-01:26.25"),
        (
            "Date,Type,Amount / 2020-03-01,Deposit,500 / 2021-03-01,Interest,25"
            " / 2022-03-01,Withdrawal,500",
            "row 3, .* does not say whether",
            "--means Interest=<paid-out>",
            "2020-03-01:-500 2021-03-01:25 2022-03-01:500",
        ),
        (
            "Date,Item,Amount / 2020-02-03,a,-400 / 2020-08-03,b,-100 / 2022-02-03,c,50"
            " / ,Market value,600",
            "row 5 .* closing value without its time",
            "--closing 600@2022-02-03",
            "2020-02-03:-400 2020-08-03:-100 2022-02-03:50 2022-02-03:600",
        ),
        (
            "Date,Amount,Units,NAV / 2020-02-03,-400,40,10 / 2020-08-03,-100,8,12.5"
            " / 2022-02-03,130,-10,13",
            "38 units are still held",
            "--closing 494.00",
            "2020-02-03:-400 2020-08-03:-100 2022-02-03:130 2022-02-03:494",
        ),
        (
            "Date,Type,Amount / 2020-01-03,Deposit,50 / 2020-02-03,Buy,400 / 2020-08-03,Buy,100"
            " / 2021-01-03,Fee,-1 / 2022-02-03,Sell,650",
            "'Buy' and 'Sell' have the same sign",
            "--means Buy=paid-in --means Sell=paid-out --means '*=skip'",
            TRADES,
        ),
        (
            "Date,Type,Amount / 2020-02-03,Buy,400 / 2020-08-03,Top of it,100"
            " / 2022-02-03,Sell,650",
            "row 3, .* does not say whether",
            "--means 'Top of it=paid-in'",
            TRADES,
        ),
        (
            "Date,Type,Amount / 2020-03-01,Opening value,500 / 2021-03-01,x,30 / 2021-09-01,x,-8"
            " / 2022-03-01,Closing value,560",
            "has an opening value, and does not show",
            "--paid-in plus",
            "2020-03-01:-500 2021-03-01:-30 2021-09-01:8 2022-03-01:560",
        ),
        (
            "Date,Text,Amount,Balance / 2020-03-01,a,500,500 / 2020-04-01,b,30,470"
            " / 2020-05-01,c,20,490 / 2020-05-01,c,5,495 / 2020-05-01,b,95,400",
            "signs are lost",
            "--type <Text> --means <b=paid-out> --means <a=paid-in> --means <c=internal>",
            "2020-03-01:-500 2020-04-01:30 2020-05-01:95 2020-05-01:400",
        ),
        (TWO_TABLES, "second table, with its header in row 9", "--last-row 6", PROJECT),
        (
            "Fund A / Date,Amount / 2020-03-01,-500 / 2022-03-01,551.25 /  / Fund B / Date,Amount"
            " / 2023-01-01,-5 / 2024-01-01,6",
            "second table",
            "--last-row 4",
            SAVINGS,
        ),
        (
            "Date;Note;Amount / 01.03.2020;a;-5\u00a0000,00"
            " / ;Market value at 1 March 2022;5\u00a0512,50",
            "closing value without its time",
            "--closing 5512.5@2022-03-01",
            "2020-03-01:-5000 2022-03-01:5512.5",
        ),
        (
            "Date;Amount / 01.03.2020;-500 / 01.03.2022;551,25 / ;5\u00a0512,50",
            "row 4, column 1",
            "--last-row 3",
            SAVINGS,
        ),
        (
            "Month,Payment,Interest,Balance / 1,,12,612 / 2,312,12,312 / 3,318,6,0",
            "row 2, column 2",
            "--blanks zero",
            "0:-600 2:312 3:318",
        ),
        (TWO_TABLES, "second table", "--skip-rows 8", "0:-5 1:6"),
        (
            "Date,Uitgaand,Inkomend / 2020-02-03,400, / 2020-08-03,100, / 2022-02-03,,650",
            "more than one possible amount",
            "--debit Uitgaand --credit Inkomend",
            TRADES,
        ),
        (
            "Year,Cash flow / 0,-900 / 1,300 / 2,400 / 3,500 / Kapitalwert,117",
            "row 6, column 1",
            "--last-row 5",
            PROJECT,
        ),
    ],
)
def test_a_refusal_names_the_cause_and_a_command_that_works(text, cause, flags, expected):
    with pytest.raises(FileError, match=cause) as refusal:
        read_cash_flows(lines(text))
    assert_stream(read_cash_flows(lines(text), **advised(refusal.value, flags)), expected)


@pytest.mark.parametrize(
    "day", list(permutations(["Withdrawal,-200,800", "Fee,-10,790", "Interest,110,900"]))
)
def test_within_a_day_the_balances_tell_the_order(day):
    rows = [
        "Date,Type,Amount,Balance",
        "2021-01-01,Deposit,1000,1000",
        *(f"2022-01-01,{row}" for row in day),
    ]
    flows = read_cash_flows("\n".join(rows), strict=True)
    assert_stream(flows, "2021-01-01:-1000 2022-01-01:200 2022-01-01:900")


def test_totals_are_those_of_their_own_account():
    text = (
        "id,Year,Type,Amount / a,0,Buy,-100 / b,0,Buy,-50 / a,1,Sell,110 / a,1,Total,10"
        " / b,1,Sell,60 / b,1,Total,10"
    )
    assert solve_portfolio(lines(text), by="id", strict=True).rate.tolist() == [0.1, 0.2]


def test_a_summary_below_does_not_pass_for_the_table():
    text = "Date,Amount / 2020-03-01,-500 / 2022-03-01,551.25 /  / Type,Count,Total / in,1,500"
    flows = read_cash_flows(lines(text))
    assert_stream(flows, SAVINGS)
    assert "--last-row 3" in flows.doubts[0]


def test_an_open_question_does_not_hide_the_deeper_cause():
    text = BROKER.replace("Date,", "Date,Value date,").replace("-03,", "-03,2020-01-01,")
    with pytest.raises(FileError, match=r"^lacks its closing value.*\n.*--date"):
        read_cash_flows(lines(text.replace("-04,", "-04,2020-01-02,")))


def test_each_account_of_a_book_has_its_own_values():
    text = lines(
        "Fund,Date,Type,Amount / a,2021-01-01,Call,-100 / b,2021-01-01,Call,-100"
        " / b,2021-07-01,NAV,105 / a,2022-01-01,NAV,110 / b,2022-01-01,NAV,120"
    )
    found = solve_portfolio(text, by="Fund", strict=True)
    assert found.rate.tolist() == [0.1, 0.2]


def test_a_funds_style_is_no_type_of_row():
    text = lines("fund,style,amount / a,Value,-100 / a,Value,110 / b,Growth,-100 / b,Growth,120")
    assert solve_portfolio(text, by="fund", strict=True).rate.tolist() == [0.1, 0.2]
