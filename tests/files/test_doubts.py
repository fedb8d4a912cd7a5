"""A suspect reading is answered with a doubt, which `strict` refuses and an option settles."""

import pytest

from pyverify import FileError, read_cash_flows, solve_portfolio
from tests.files.support import advised, lines

SUSPECT = [
    (
        "Year,Capex,Cash flow / 0,900,-5 / 1,0,500 / 2,0,600",
        "'Capex'.* left out",
        "--subtract Capex",
    ),
    ("Year,Cash flow,zz / 0,0,-900 / 1,500,0 / 2,-600,0", "'zz'.* left out", "--add zz"),
    ("Year,Cash flow,NAV / 0,-900,10 / 1,50,11 / 2,60,12", "'NAV'.* do not fit", "--balance none"),
    ("Year,Cash flow / 0,-900 / 1,50 / 2,60 / Total,1000", "add up to '-790'", "--closing <1000>"),
    (
        "Year,Liik,Amount / 0,sisse,-100 / 1,hind,104 / 1,sisse,-50 / 2,hind,170",
        "'hind' is about as large as all",
        "--type Liik --means hind=value",
    ),
    (
        "Date,Item,Amount / 2020-01-01,a,-100 / 2020-12-31,Total 2020,-90 / 2021-01-01,b,200",
        "row 3 .* may be totals",
        "--where 'Item!=Total*'",
    ),
    ("firma,amount / a,-1 / a,2 / b,-5 / b,7", "has 2 names", "--where 'firma=*'"),
    (
        "Date,Type,Amount / 2020-01-01,Buy,100 / 2020-06-01,Dividend,3 / 2021-01-01,Sell,-110",
        "taken as reinvested",
        "--means Dividend=paid-out",
    ),
    (
        "Date,Type,Amount / 2020-01-01,Transfer,100 / 2020-06-01,Fee,-3"
        " / 2021-01-01,Repayment,-110",
        "'Fee' counted as the owner's",
        "--means Fee=signed",
    ),
    ("Year,Flow,NAV / 0,-100, / 1,30,", "nothing in column 3", "--closing <90>"),
    (
        "Year,Net cash flow,Sale proceeds / 0,-900, / 1,50, / 2,60,1000",
        "'Sale proceeds'",
        "--add 'Sale proceeds'",
    ),
    (
        "Investment,-900 / Year,Cash flow / 1,-50 / 2,1100",
        "start at 1",
        "--opening 900@0 --paid-in minus",
    ),
    ("Amount,Frequency / -900,1 / 200,4 / 700,1", "counted once", "--amount Amount"),
    (
        "Date,Amount / 2021-01-15,-100 / 2202-03-18,20 / 2023-06-30,110",
        "row 3 .* 50 years",
        "--date Date",
    ),
    ("id,Year,Amount / a,0,-100 / b,1,60 / b,1,60 / c,2,70", "repeats another", "--where 'id=*'"),
    (
        "Year,Amount,Status / 0,-100,Done / 1,-5,Returned / 2,120,Done",
        "says 'Returned'",
        "--where 'Status!=Returned'",
    ),
    (
        "Year,Type,Amount / 0,a,-100 / 1,b,110 / 1,Net profit,10",
        "'Net profit' counted",
        "--means 'Net profit=skip'",
    ),
    (
        "Year,Type,Amount / 0,Deposit,-100 / 1,NAV,110 / 1,Deposit,-50",
        "before a payment of its day",
        "--closing <160>",
    ),
    (
        "Date,Text,Amount,Balance / 2020-01-01,Deposit,100,100 / 2020-06-01,School fees,-10,90"
        " / 2021-01-01,Interest,2,92",
        "'School fees' was taken for",
        "--means 'School fees=signed'",
    ),
    (
        "Opening balance,50 / Closing balance,44 / Date,Type,Amount / 2021-06-15,Buy,-10"
        " / 2021-09-15,Sell,20",
        "rows 1 .* 2 .* may state",
        "--opening 50@<2021-01-01> --closing 44@<2021-12-31>",
    ),
    (
        "Year,Fund,Amount,NAV / 0,A,-100,100 / 0,B,-100,100 / 1,A,0,110 / 1,B,0,120",
        "worth of them all",
        "--closing <230>",
    ),
    ("-100 / 130 / 30", "sum of the others", "--last-row 2"),
    ("-100 / -130", "All amounts are negative", "--closing <250@2>"),
    ("Month,Flow / 11,-900 / 12,300 / 1,400 / 2,500", "start again in row 4", "--last-row <3>"),
    ("loan,amount / a,-1 / a,2 / b,-5 / b,7", "has 2 names", "--where 'loan=*'"),
    (
        "Date,Amount,Status / 2020-01-01,-100,Booked / 2020-02-01,-5,Pending"
        " / 2021-01-01,110,Booked",
        "says 'Pending'",
        "--where 'Status!=Pending'",
    ),
    (
        "Date,Type,Amount / 2020-01-01,Call,-100 / 2020-12-31,NAV,105 / 2021-03-01,Distribution,50",
        "older than the last payment",
        "--closing <60@2021-03-01>",
    ),
    (
        "Date,Type,Amount / 2020-01-01,Buy,-100 / 2021-01-01,Dividend,3 / 2022-01-01,Dividend,3",
        "Less came back",
        "--closing <110>",
    ),
    (
        "Date,Payee,Amount / 2020-01-01,Acme,2000 / 2020-01-03,Shop,-70 / 2020-01-09,Rent,-900",
        "'Payee'.* current account",
        "--closing 0",
    ),
    (
        "Date,Text,Amount,Balance / 2020-01-01,Ann,100,100 / 2020-06-01,Interest,2,102"
        " / 2020-07-01,Bob,-50,52",
        "2 of the rows, such as 'Ann'",
        "--means '?=signed'",
    ),
    (
        "Closing balance,60 / Date,Amount / 2020-01-01,-100 / 2021-01-01,50",
        "row 1 .* may state what the account is worth",
        "--closing 60@<2021-01-01>",
    ),
    (
        "Date,Payment,Interest,Balance / 2020-02-01,208.05,12,403.95"
        " / 2020-03-01,208.05,8.08,203.98 / 2020-04-01,208.06,4.08,0",
        "600.00 that was owed before row 2 has no date",
        "--opening 600.00@2020-01-01",
    ),
]


@pytest.mark.parametrize(("text", "cause", "flags"), SUSPECT)
def test_a_doubt_names_the_cause_and_what_settles_it(text, cause, flags):
    flows = read_cash_flows(lines(text))
    assert flows.summary[-1] == f"Doubt: {flows.doubts[-1]}"
    with pytest.raises(FileError, match=f"(?s)--strict.*{cause}"):
        read_cash_flows(lines(text), strict=True)
    assert not read_cash_flows(lines(text), **advised(" ".join(flows.doubts), flags)).doubts


def test_a_mistyped_filter_silences_nothing():
    text = lines("Amount,Status / -100,Booked / -5,Pending / 110,Booked")
    assert "'Pending'" in read_cash_flows(text, where="Status!=Pendng").doubts[0]


def test_columns_in_different_units():
    text = lines("Year,Contributions ($000),Distributions ($m) / 0,1000, / 1,,1.1")
    assert "thousands and another in millions" in read_cash_flows(text).doubts[0]


def test_an_open_position_in_a_book():
    text = "id,Year,Type,Amount / a,0,Buy,-100 / a,1,Sell,90 / b,0,Buy,-100 / b,1,Dividend,3"
    assert "such as 'b'" in solve_portfolio(lines(text), by="id").doubts[0]


def test_a_stray_byte_in_utf8():
    data = "loan,amount\nZoë,-1\nZoë,2\nNoël,-1\nNoël,2\n".encode().replace(b"No", b"No\xe9", 1)
    assert "stray byte" in solve_portfolio(data, by="loan").doubts[0]


def test_rows_that_a_statement_lacks():
    rows = [
        f"2020-{month:02}-01,Interest,1,{100 + month + 50 * (month > 6)}" for month in range(1, 13)
    ]
    (doubt,) = read_cash_flows(lines(" / ".join(["Date,Type,Amount,Balance", *rows]))).doubts
    assert "changes by 50.00 more or less" in doubt


@pytest.mark.parametrize(
    "text",
    [
        "-100 / 230 / -132",
        "Year,Cash flow,Cumulative,Discount factor,Present value / 0,-100,-100,1,-100"
        " / 1,20,-80,0.9,18 / 2,30,-50,0.81,24.3",
        "Date,Type,Amount / 2020-01-01,Buy,-100 / 2021-01-01,Dividend,3 / 2022-01-01,Sell,60",
        "id,Date,Note,Amount / 17,2020-01-01,Loan,1000 / 23,2021-01-01,Repayment,-550"
        " / 31,2022-01-01,Repayment,-550",
        "Date,Text,Amount / 2020-01-01,Interest-free loan,-100 / 2021-01-01,Repayment,100",
        "Date,Counterparty,Amount / 2020-01-01,Acme,-100 / 2020-06-01,Total,8 / 2021-01-01,Bee,102",
        "Date,Amount / 2020-01-01,-100 / Page 1 of 2 / Date,Amount / 2021-01-01,110",
        "Date,Amount / 2020-01-01,-100 / 2020-01-15,60 / 2020-01-29,60",
        "Date,Amount,Outstanding / 2020-01-01,-100,100 / 2021-01-01,60,50 / 2022-01-01,55,0",
    ],
)
def test_a_clean_file_raises_none(text):
    assert read_cash_flows(lines(text)).doubts == ()


@pytest.mark.parametrize(
    ("names", "options", "accounts", "is_doubtful"),
    [
        ("Ann ann Ann Ann", {}, ["Ann"], True),
        ("aB aB Ab Ab", {}, ["Ab", "aB"], True),
        ("aB aB Ab Ab", {"names": "alike"}, ["Ab"], False),
        ("aB aB Ab Ab", {"names": "exact"}, ["Ab", "aB"], False),
        ("Zo\u00eb Zoe\u0308 Zo\u00eb Zo\u00eb", {}, ["Zo\u00eb"], False),
    ],
)
def test_names_that_differ_only_in_case_or_form(names, options, accounts, is_doubtful):
    rows = map("{},{}".format, names.split(), (-10, 11, -10, 12))
    found = solve_portfolio(lines(" / ".join(["loan,amount", *rows])), by="loan", **options)
    assert (found.name, bool(found.doubts)) == (accounts, is_doubtful)
