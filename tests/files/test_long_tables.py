"""Whole columns at a time give what single cells give, wherever a long table is cut."""

import io
import random
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pyarrow as pa
import pyarrow.csv
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyverify import FileError, read_cash_flows, solve_portfolio
from pyverify.files import understand
from pyverify.files.convert.amounts import Amounts, figures_in
from pyverify.files.errors import BadCell
from pyverify.files.notation.amounts import NumberStyle, is_blank, read_amount
from pyverify.files.read import blocks

PIECES = [
    "0",
    "1",
    "7",
    "00",
    "450",
    "999999",
    ".",
    ",",
    ".",
    ",",
    "-",
    " ",
    "'",
    "e",
    "€",
    "(",
    ")",
    " Cr",
    "\uff15",
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=7).map("".join)


@settings(max_examples=500)
@given(
    st.lists(TEXTS, min_size=1, max_size=12), st.sampled_from(".,"), st.permutations("0123456789")
)
def test_reading_by_shape_agrees_with_reading_each_cell(texts, mark, digits):
    texts += [text.translate(str.maketrans("0123456789", "".join(digits))) for text in texts]
    style = NumberStyle(mark)
    amounts, blanks, _ = figures_in(pa.array(["", *texts])[1:], style)
    for row, text in enumerate(map(str.strip, texts)):
        expected = None
        with suppress(BadCell):
            expected = read_amount(text, style)
        is_read = amounts.values[row] == amounts.values[row]
        assert (amounts.decimal(row) if is_read else None, blanks[row]) == (
            expected,
            is_blank(text),
        )


DECIMALS = st.builds(
    lambda n, k: Decimal(f"{n}e{k}"),
    st.integers(-(10**18), 10**18) | st.integers(-999, 999),
    st.integers(-30, 5),
)


@given(st.lists(st.tuples(DECIMALS, DECIMALS), min_size=1))
def test_sums_of_columns_are_exact(pairs):
    left, right = (Amounts.of(side) for side in zip(*pairs, strict=True))
    total = left.plus(right)
    for row, (a, b) in enumerate(pairs):
        assert Fraction(total.decimal(row)) == Fraction(a) + Fraction(b)


def book(changes):
    """Forty loans at 10 % a year, each of whose days fits either order."""
    rows = [
        [f"loan {n}", f"{date(2021 + year, 1, 1) + timedelta(n % 9):%d/%m/%Y}", "ok", amount]
        for n in range(40)
        for year, amount in enumerate(("-100", "110"))
    ]
    rows += [["last", "13/01/2021", "ok", "-100"], ["last", "13/01/2022", "ok", "110"]]
    lines = [";".join(row) for row in [["Loan", "Date", "Status", "Amount"], *rows]]
    for at, line in changes.items():
        lines[at] = line.format(lines[at])
    return ("\n".join(lines) + "\n").encode()


@pytest.fixture
def in_pieces(monkeypatch):
    def cut():
        monkeypatch.setattr(blocks, "_FIRST_BYTES", 150)
        monkeypatch.setattr(blocks, "_BLOCK_BYTES", 200)
        monkeypatch.setattr(understand, "_ROWS_OF_A_BOOK", 8)

    return cut


@pytest.mark.parametrize(
    ("changes", "invalid"),
    [
        ({}, []),
        ({70: "{},00"}, []),
        ({50: "{}\n\n;;;"}, []),
        ({50: "{}\nLoan;Date;Status;Amount"}, []),
        ({82: "{}\nTotal;;;410\nPrinted by the bank"}, []),
        ({50: "{}\nloan 24;01/06/2021;Cancelled;5"}, []),
        ({50: '{}\nloan 24;01/06/2021;"ok;\n' + "long\n" * 60 + 'lines";0'}, []),
        ({60: "{}x"}, ["loan 29"]),
        ({60: "{};50"}, ["loan 29"]),
        ({60: "{} USD", 59: "{} EUR"}, ["loan 29"]),
        ({60: "loan 29;soon;ok;110"}, ["loan 29"]),
    ],
)
def test_what_comes_late_in_a_book_counts_like_what_comes_first(in_pieces, changes, invalid):
    whole = solve_portfolio(book(changes), by="Loan", strict=True)
    in_pieces()
    found = solve_portfolio(book(changes), by="Loan", strict=True)
    assert (found.problems, list(found.problems)) == (whole.problems, invalid)
    assert [
        name for name, rate in zip(found.name, found.rate, strict=True) if rate != 0.1
    ] == invalid
    assert len(found) == 41


def test_a_late_cell_can_leave_a_style_open(in_pieces):
    in_pieces()
    with pytest.raises(FileError, match=r"row 71, .*--decimal"):
        read_cash_flows(book({70: "{},000"}), by="Loan")


def test_a_late_row_without_its_date_is_not_below_the_table(in_pieces):
    in_pieces()
    found = solve_portfolio(book({70: "\nloan 34;;ok;110"}), by="Loan")
    assert found.problems["loan 34"].startswith("row 72, column 2")


def test_a_path_has_no_limit_of_size(in_pieces, monkeypatch, tmp_path):
    in_pieces()
    monkeypatch.setattr(blocks, "MAX_BYTES", 500)
    (tmp_path / "book.csv").write_bytes(book({}))
    assert len(solve_portfolio(tmp_path / "book.csv", by="Loan")) == 41


def long_book(header, rows, late=(), *, is_shuffled=False):
    lines = [f"a{n},{row}" for n in range(600) for row in rows]
    if is_shuffled:
        random.Random(0).shuffle(lines)
    return "\n".join([f"id,{header}", *lines, *(f"z,{row}" for row in late)]).encode()


@pytest.mark.parametrize("convert", [bytes, lambda data: pyarrow.csv.read_csv(io.BytesIO(data))])
def test_columns_that_fill_late(convert):
    rows = ["0,-100,", "1,110,"]
    book = convert(long_book("Year,Amount,NAV", rows, ["0,-100,", "1,10,", "2,0,110"]))
    assert set(solve_portfolio(book, by="id", strict=True).rate) == {0.1}
    book = convert(long_book("Year,Amount,Fee", rows, ["0,-100,5", "1,110,5"]))
    assert "--subtract Fee" in solve_portfolio(book, by="id").doubts[0]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Year,Amount,NAV", ["0,-100,100", "1,-100,210", "2,31,200"]),
        ("Year,Type,Amount,Balance", ["0,Deposit,100,100", "1,Interest,11,111", "1,Fee,-1,110"]),
        ("Year,Type,Amount", ["0,Deposit,100", "0,Buy,-90", "1,Dividend,2", "1,Market value,110"]),
    ],
)
def test_a_shuffled_book_of_statements(header, rows):
    found = solve_portfolio(long_book(header, rows, is_shuffled=True), by="id", strict=True)
    assert found.rate.tolist() == [0.1] * 600
