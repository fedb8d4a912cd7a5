"""What a file leaves open is asked for, and a bad cell is named."""

from datetime import date

import pytest

from pyverify import FileError, read_cash_flows
from pyverify.files.read import blocks

YEAR = "2020-01-01,{}\n2021-01-01,{}\n"


@pytest.mark.parametrize(
    ("text", "options", "amounts"),
    [
        ("-1,234\n1,500", {"decimal": "."}, [-1234, 1500]),
        ("a;amount\nx;-1.000\ny;500", {"decimal": ","}, [-1000, 500]),
        ("-1,500, 800, 900\n", {"decimal": "."}, [-1500, 800, 900]),
        ("date,net amount,amount\n" + YEAR.format("-1,-2", "3,4"), {"amount": "AMOUNT"}, [-2, 4]),
        ("date,amount,amount\n" + YEAR.format("-1,-2", "3,4"), {"amount": 2}, [-1, 3]),
        ("date,value,inflow x\n" + YEAR.format("-1,-2", "3,4"), {"amount": "2"}, [-1, 3]),
        (YEAR.format("-1,-2", "3,4"), {"amount": 3}, [-2, 4]),
        ("Year,0,1,2\nPlan A,-1,2,3\nPlan B,-4,5,6", {"amount": "plan b"}, [-4, 5, 6]),
        (YEAR.format("-1 EUR", "$2"), {"currency": "eur"}, [-1]),
        ("date,amount,currency\n" + YEAR.format("-1,EUR", "2,XYZ"), {"currency": "XYZ"}, [2]),
        ("-100\n\n110", {"blanks": "zero"}, [-100, 0, 110]),
        ("-100\n\n110", {"blanks": "skip"}, [-100, 110]),
        ("date,amount\n" + YEAR.format(-1, ""), {"blanks": "skip"}, [-1]),
        ("[-1,\nnull, 2]", {"blanks": "zero"}, [-1, 0, 2]),
        ("debit,credit\n5,\n-1,\n,9", {"debit_sign": "plus"}, [-5, 1, 9]),
        ("when,amount\n0,-1\n5,2", {"period": "when"}, [-1, 2]),
        ("when,amount\n7,-1\n5,2", {"periodic": True}, [-1, 2]),
        ("Spring 2020,-1\nFall 2020,2", {"periodic": True}, [-1, 2]),
        ("2024\namount\n-1\n2", {"skip_rows": 1}, [-1, 2]),
        ("2020-01-01:-1\n2021-01-01:2\n", {"delimiter": ":"}, None),
        ("x;amount\ny;-1\n".encode("cp500"), {"encoding": "cp500"}, [-1]),
    ],
)
def test_the_option_that_is_named_settles_it(text, options, amounts):
    (name,) = options
    with pytest.raises(FileError, match=f"--{name.replace('_', '-')}" if amounts else "row 1"):
        read_cash_flows(text)
    assert list(read_cash_flows(text, **options).amounts) == (amounts or [-1, 2])


@pytest.mark.parametrize(
    ("dates", "options", "last"),
    [
        ("01/01/2020 01/02/2021", {"date_order": "mdy"}, date(2021, 1, 2)),
        ("01/01/2020 01/02/2021", {"date_order": "dmy"}, date(2021, 2, 1)),
        ("20-01-15 21-01-16", {"date_order": "ymd"}, date(2021, 1, 16)),
        ("1.1.24 1.1.84", {"first_year": 2000}, date(2084, 1, 1)),
    ],
)
def test_dates_that_need_an_option(dates, options, last):
    text = "{},-1\n{},2".format(*dates.split())
    with pytest.raises(
        FileError, match=f"row ., column 1: .* --{next(iter(options)).replace('_', '-')}"
    ):
        read_cash_flows(text)
    assert read_cash_flows(text, **options).dates[-1] == last


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n", "no amounts"),
        ("amount\n", "no amounts"),
        ("[]\n", "no amounts"),
        ("-1O0\n110", "row 1, column 1: '-1O0'"),
        ("nan\n-1\n2", "row 1, column 1: 'nan'"),
        ("#N/A\n-1\n2", "row 1"),
        ("-1\n2\nabc", "row 3, column 1: 'abc'"),
        ("-1\n5 million\n2", "row 2, column 1: '5 million'"),
        ("-1 million\n5 thousand", "row 1"),
        ("-1\n5%", "row 2"),
        ("-1\n(-5)", "row 2"),
        ("-1\n1_000", "row 2"),
        ("-1\n1,23,4", "row 2|more than one"),
        ("-1.5\n2.5\n3,5", "row 3, column 1: '3,5' does not fit"),
        ("-100,50\n1x0,20\n5,10", "1x0|more than one"),
        ("EURO X -100,50\nEURO X 110,20", "row 1"),
        ("amount\n-1\nTotal\n2", "row 3"),
        ("x,amount\na,-1\nTotal,-1\nb,2", "row 3 .* is a total among"),
        ("-1\n1e999999999", "row 2.*limits"),
        ("-1\n0e" + "9" * 30, "row 2.*limits"),
        ("[-1,\n1e999999999]", "row 2.*limits"),
        pytest.param("-1\n" + "9" * 5000, "row 2.*limit", id="digits"),
        pytest.param(f"x,amount\n{'x' * 110_000},1", "row 2 .*limit", id="cell"),
        pytest.param(f"x,amount\n{'x' * 900_000},1", "row 2 .*limit", id="longer cell"),
        ("date,amount\n" + YEAR.format(-1, "1,000.00"), "row 3 .* do not line up"),
        ("date,amount\n" + YEAR.format("-1,50", "2,75"), "row 2 .* do not line up"),
        ("date,amount,note\n" + YEAR.format(-1, "1,000.00"), "row 3 .* do not line up"),
        (
            "date,text,amount,balance\n" + YEAR.format("a,-1,9", "2,11") + "2022-01-01,b,1,12",
            "row 3",
        ),
        ("date   debit   credit\n2020-01-01   100\n2021-01-01           110", "do not line up"),
        ("date,amount\n2020-01-01,-1\n2021-02-30,2", r"row 3, column 1 \('date'\).*calendar"),
        ("date,amount\n2020-01-01,-1\n,2\n2021-01-01,2", "row 3, column 1"),
        ("date,amount\n2020-01-01,-1\nsoon,2", "row 3, column 1"),
        ("2020-01-01,-1\n2021-01-0x,2", "row 2, column 1"),
        ("2020-0l-01,-1x\n2021-01-01,2", "row 1"),
        ("date,amount\n43831,-1\n44197,2", "is a number and no date"),
        ("43831,-1\n44197,2", "more than one possible amount"),
        ("13/01/2020,-1\n01/14/2020,2\n01/02/2021,3", "--date-order"),
        ("date,value date,amount\n" + YEAR.format("2020-01-02,-1", "2021-01-01,2"), "--date"),
        ("date,amount,debit,credit\n" + YEAR.format("-1,1,", "2,,2"), "--debit and --credit"),
        ("date,loan amount,repayment\n" + YEAR.format("1,0", "0,2"), "more than one possible"),
        pytest.param("\n" * 10_000_001, "limit of 10,000,000 lines", id="lines"),
        ("date,balance\n" + YEAR.format(-1, 2), "no column of amounts"),
        ("date,amount USD\n" + YEAR.format(-1, "2 €"), "mixes the currencies 'EUR', 'USD'"),
        ("2019-01-01,5\ndate,amount\n" + YEAR.format(-1, 2), "row 1 .* above the header"),
        ("period,amount\n0,-1\n0.5,2", "row 3, column 1.*no whole number"),
        ('-100\n"110', "quotation mark"),
        ('[{"amount": 1,\n"amount": 2}]', "'amount' twice"),
        ('{"dates": ["2020-01-01"],\n"amounts": [1, 2]}', "different lengths"),
        ("[-1,\nNaN]", "row 2"),
        ("[-1,\ntrue]", "row 2"),
        ("[-1,\n2", "line 2, column 2 is not JSON"),
        pytest.param("[\n" * 10**5, "nested too deeply", id="nesting"),
        (b"-100\n\xff\x00", "not text"),
        (b"%PDF-1.7", "PDF"),
        (b"OFXHEADER:100", "is OFX"),
        (b'<?xml version="1.0"?><Workbook>', "is XML"),
        (b"PK\x03\x04 cut off", "no readable xlsx"),
        (b"\xd0\xcf\x11\xe0 cut off", "no readable xlsx"),
        (b"PAR1 cut off", "Parquet"),
    ],
)
def test_a_fault_is_named_with_its_place(text, message):
    with pytest.raises(FileError, match=message):
        read_cash_flows(text)


def test_several_bad_cells_are_listed_together():
    with pytest.raises(FileError, match=r"(?s)row 2.*row 6.*and 3 more rows"):
        read_cash_flows("-1\n" + "x\n" * 8)


def test_a_file_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(blocks, "MAX_BYTES", 4)
    with pytest.raises(FileError, match="larger than the limit"):
        read_cash_flows("-1\n2\n")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"decimals": ","}, "decimals is no option"),
        ({"decimal": ";"}, "decimal=';'"),
        ({"encoding": "rot13"}, "encoding='rot13'"),
        ({"debit": 1}, "both --debit and --credit"),
        ({"date": 1, "periodic": True}, "only one of"),
        ({"amount": "sum"}, "no column 'sum' for --amount; it has column 1"),
        ({"amount": 1, "by": 1}, "two options"),
        ({"sheet": 1}, "no workbook"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        read_cash_flows("-1\n2", **options)
