"""Each form gives the same payments as a clean file."""

import io
from datetime import date
from decimal import Decimal

import pytest

from pyverify import read_cash_flows

AMOUNTS = (Decimal("-1234.56"), Decimal(100), Decimal("1300.5"))
DATES = (date(2023, 1, 2), date(2024, 3, 15), date(2024, 12, 31))
ISO = "2023-01-02 2024-03-15 2024-12-31"
PLAIN = "-1234.56|100|1300.50"
CLEAN = "date,amount\n2023-01-02,-1234.56\n2024-03-15,100\n2024-12-31,1300.50\n"


def table(row, header="", amounts=PLAIN, dates=ISO):
    pairs = zip(dates.split("|" if "|" in dates else " "), amounts.split("|"), strict=True)
    rows = [row.format(d=d, a=a, n=n) for n, (d, a) in enumerate(pairs)]
    return "\n".join([header, *rows] if header else rows) + "\n"


def assert_clean(source, **options):
    flows = read_cash_flows(source, **options)
    assert (flows.amounts, flows.dates, flows.periods) == (AMOUNTS, DATES, None)
    return "\n".join(flows.summary)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(encoding, end):
    text = table("{d};{a}\u00a0€", "Échéance;Montant").replace("\n", end)
    assert "'Échéance'" in assert_clean(text.encode(encoding))


def test_paths_and_open_files(tmp_path):
    path = tmp_path / "named.xlsx"
    path.write_text(CLEAN)
    for source in (path, str(path), io.StringIO(CLEAN), io.BytesIO(CLEAN.encode())):
        assert_clean(source)


@pytest.mark.parametrize(
    "amounts",
    [
        "-1,234.56|100.00|1,300.50",
        "-1.234,56|100|1.300,5",
        "-1'234.56|100.-|1\u2019300.50",
        "-1 234,56|100,-|1\u202f300,50",
        "\u22121234,56|+100|1300,5",
        "(1,234.56)|100|1,300.5",
        "1.234,56-|100,00+|1.300,50",
        "-$1,234.56|$100|USD 1,300.50",
        "($1,234.56)|$ 100|$1300.5",
        "$(1,234.56)|100|1300.5",
        "€ -1.234,56|100 EUR|1.300,50€",
        "CHF-1'234.56|Fr. 100.--|chf 1300.50",
        "1234.56- EUR|1e2|1.3005E+03",
        "- 1234.56|'100|01300.500",
        "Rs. -1,234.56|Rs 100/-|INR 1,300.50",
        "1,234.56 Dr|100.00 CR|1,300.50Cr.",
        "1,234.56|100.00 Cr|1,300.50 Cr",
        "▲1,234.56円|¥100|\uff11,\uff13\uff10\uff10.5",
        "-1\u066c234\u066b56|\u0661\u0660\u0660|1300\u066b5",
    ],
)
@pytest.mark.parametrize("row", ['{d},"{a}"', "{d};{a}", "{d}\t{a}"])
def test_numbers(row, amounts):
    assert_clean(table(row, amounts=amounts))


@pytest.mark.parametrize(
    "dates",
    [
        "02.01.2023 15.03.2024 31.12.2024",
        "2.1.23 15.3.24 31.12.24",
        "01/02/2023 03/15/2024 12/31/2024",
        "1/2/23 3/15/24 12/31/24",
        "02/01/2023 15/03/2024 31/12/2024",
        "02-01-2023 15-03-2024 31-12-2024",
        "02-Jan-2023 15-MAR-2024 31-Dec-24",
        "2023/01/02 2024/3/15 2024.12.31",
        "20230102 20240315 20241231",
        "2023-01-02T23:59:59-08:00|2024-03-15 00:00:00|2024-12-31T00:30:00.123Z",
        "1/2/2023 11:30 PM|3/15/2024 0:00|12/31/2024 10:00:00",
        "Jan 2, 2023|March 15th, 2024|31 December 2024",
        "2. Januar 2023|15. März 2024|31. Dez. 2024",
        "2 janv. 2023|15 mars 2024|31 décembre 2024",
    ],
)
@pytest.mark.parametrize("header", ["", "date;amount"])
def test_dates(dates, header):
    assert_clean(table("{d};{a}", header, dates=dates))


@pytest.mark.parametrize(
    "text",
    [
        table("{a},{d}", "AMOUNT,DATE"),
        table("{a},{d}"),
        table("{d},{a},,", "date,amount,,"),
        table("{d},{a},", "date,amount"),
        table(",{d}, {a} ", ",Date, Cash Flow "),
        table("{d};{a}", "Datum;Betrag (EUR)"),
        table("{d};{a}", "fecha;importe"),
        "sep=;\n" + table("{d};{a}", "Buchungstag;Umsatz"),
        table('{n},{d},"Rent, May; {n}",{a},99{n}.5', "id,Booking date,Text,Amount,Balance"),
        table("{d};{d};a, b, 12;{a};EUR", "Buchungstag;Valuta;Zweck;Betrag;Währung"),
        table('{d},"two\nlines",{a}'),
        table("{d},{a},0.5", "date,amount,fee"),
        table("{d},{a},5", "date,cf,balance"),
        table("{d}     {a}", "Value date     Net amount"),
        table("{d} {a}"),
        table('="{d}",="{a}"', '="date",="amount"'),
        table("{d} {a}", "date amount"),
        table("| {d} | {a} |", "| date | amount |\n|---|--:|"),
        "Cash flows\nStatement 2024\n\n" + CLEAN,
        "Cash flows 2024\n\n" + table("{d},{a}"),
        "Konto;12345\nKontostand vom 31.12.2024:;1.234,56 EUR\n\n"
        + table("{d};{a}", "Datum;Betrag"),
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace("amount", "amount\n,EUR"),
        "# exported\n" + CLEAN.replace("\n", "\n,\n\n"),
        CLEAN.replace("100\n", "100\ndate,amount\n") + "End of report\n",
        "date,debit,credit\n2023-01-02,1234.56,\n2024-03-15,,100\n2024-12-31,0.00,1300.50\n",
        "Date,Text,Out,In\n2023-01-01,Opening balance,,\n2023-01-02,a,1234.56,\n"
        "2024-03-15,b,,100\n2024-12-31,c,,1300.5\n",
        "Date;Débit;Crédit\n2023-01-02;-1 234,56;\n2024-03-15;-;100\n2024-12-31;;1 300,5\n",
        "Date,Paid in,Paid out\n2023-01-02,,1234.56\n2024-03-15,150,50\n2024-12-31,1300.5\n",
        "Datum;Betrag;Soll/Haben\n2023-01-02;1234,56;S\n2024-03-15;100;H\n2024-12-31;1300,5;H\n",
        f"Date,{ISO.replace(' ', ',')},Total\nAmount,{PLAIN.replace('|', ',')},165.94\n",
        f"My project\n{ISO.replace(' ', ';')}\n{PLAIN.replace('|', ';')}\n",
        "[" + table('{{"Date": "{d}", "Amount": {a}}}').strip().replace("\n", ",\n") + "]",
        table('{{"amount": "{a}", "tags": [1], "date": "{d}"}}'),
        '{"name": "x", "flows": [' + table('["{d}", {a}]').strip().replace("\n", ",\n") + "]}",
        "{" + table('"{d}": {a}').strip().replace("\n", ",\n") + "}",
        f'{{"dates": {ISO.split()},\n"amounts": [{PLAIN.replace("|", ",")}]}}'.replace("'", '"'),
    ],
)
def test_layouts(text):
    assert_clean(text)


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("Total,165.94", "Skipped row 5 ('Total | 165.94'): a total."),
        (",165.94", "a total."),
        ("Summe:,170", "though the amounts add up to '165.94'"),
        ("\nSolde,165.94\nXIRR,8%", "Skipped rows 6 ('Solde | 165.94'), 7 ('XIRR | 8%')"),
    ],
)
def test_a_closing_row_is_skipped_with_a_note(row, note):
    assert note in assert_clean(CLEAN + row)


def test_a_dated_payment_called_total_is_kept_unless_it_is_the_sum():
    text = table("{d},{a},Total", "date,amount,payee")
    assert_clean(text)
    assert_clean(text + "2024-12-31,165.94,Total")


@pytest.mark.parametrize(
    ("text", "periods"),
    [
        ("-1234.56\n100\n1300.5", None),
        ("Zahlungen 2024\nBetrag\n\n-1234,56\n100\n1.300,50\n\n", None),
        ("-1234,56\n100,00\n1300,50", None),
        ("-1,234.56\n100\n1,300.50", None),
        ("-1234.56,\n100,\n1300.5,", None),
        ("-1234.56\n\n100\n\n1300.5", None),
        ("-1234.56,100,1300.5\n", None),
        ("-1,234.56, 100, 1,300.50\n", None),
        ("-1234.56 100 1300.5\n", None),
        ("Cash flow;-1234,56;100;1300,5\n", None),
        ("[-1234.56, 100, 1300.5]\n", None),
        ("item,amount\nbuy,-1234.56\nrent,100\nsell,1300.5\nTotal,165.94", None),
        ("row,amount\n1,-1234.56\n2,100\n3,1300.5", None),
        ("Payment No,Payment\n0,-1234.56\n2,100\n7,1300.5", (0, 2, 7)),
        ("period,amount\n0,-1234.56\n2,100\n7,1300.5", (0, 2, 7)),
        ("Betrag;Jahr\n-1234,56;2024\n100;2020\n1300,5;2030", (2024, 2020, 2030)),
        ("0,-1234.56\n2,100\n7,1300.5", (0, 2, 7)),
        ("Year 0,-1234.56\nYear 2,100\nYear 7,1300.5", (0, 2, 7)),
        ("Année,0,2,7\nFlux,-1234.56,100,1300.5", (0, 2, 7)),
        ("0,2,7\n-1234.56,100,1300.5", (0, 2, 7)),
        ("Year 0,Year 2,Year 7\n-1234.56,100,1300.5", (0, 2, 7)),
    ],
)
def test_without_dates(text, periods):
    flows = read_cash_flows(text)
    assert (flows.amounts, flows.dates, flows.periods) == (AMOUNTS, None, periods)


@pytest.mark.parametrize("text", ["-100 110\n", "-100,110\n", "\n-100, 110\n\n"])
def test_a_lone_line_is_two_amounts_and_not_one_with_a_thousands_mark(text):
    assert read_cash_flows(text).amounts == (-100, 110)


def test_the_summary_says_what_was_read():
    assert read_cash_flows(table("{d},x,{a}", "date,text,amount EUR")).summary == (
        "Read 3 rows (text, separated by commas): amounts from column 3 ('amount EUR'), dates from"
        " column 1 ('date').",
        "Dates from 2023-01-02 to 2024-12-31; money in 1,400.50, money out 1,234.56 (EUR).",
        "Ignored column 2 ('text'): text that changes no amount.",
    )


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("100\n110", "positive, so there is no rate. The first outlay"),
        ("-100\n-110\n0", "negative, so there is no rate. The final value"),
        ("-100\n130\n30", "The last amount is the sum of the others"),
        ("loan,amount\na,-1\na,2\nb,5", "--by solves each"),
        ("1.1.98;-1\n1.1.05;2", "Two-digit years count from 1998"),
    ],
)
def test_what_may_be_amiss_is_noted(text, note):
    assert note in repr(read_cash_flows(text))


def test_long_amounts_stay_exact():
    digits = "123456789012345678901234567890123.456789"
    flows = read_cash_flows(f"debit,credit\n{digits},\n0.000001,{digits}")
    assert list(map(str, flows.amounts)) == [f"-{digits}", f"{digits[:-1]}8"]
