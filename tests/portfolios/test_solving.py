import io
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import polars
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

from pyverify import FileError, Status, read_cash_flows, solve, solve_portfolio
from pyverify.files.read import frames, parquet
from pyverify.portfolios import slices
from tests.portfolios.books import assert_as_alone, loan_book, with_column

BOOK = loan_book(60)


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(frames, "_BATCH_ROWS", 100)
    monkeypatch.setattr(parquet, "_BATCH_ROWS", 100)
    monkeypatch.setattr(slices, "_ROWS_PER_SLICE", 150)


def as_csv(table):
    pyarrow.csv.write_csv(table, text := io.BytesIO())
    return text.getvalue()


def cast(name, *kinds):
    column = BOOK[name]
    for kind in kinds:
        column = column.cast(kind)
    return with_column(BOOK, name, column)


SOURCES = {
    "arrow": BOOK,
    "pandas": BOOK.to_pandas(),
    "polars": polars.from_arrow(cast("loan", pa.string())),
    "csv": as_csv(BOOK),
    "sorted": BOOK.sort_by("loan"),
    "categories": with_column(BOOK, "loan", BOOK["loan"].cast(pa.string()).dictionary_encode()),
    "float32": cast("amount", pa.float32()),
    "decimals": cast("amount", pa.string(), pa.decimal128(38, 18)),
    "text amounts": cast("amount", pa.string()),
    "text dates": cast("date", pa.string()),
    "timestamps": cast("date", pa.timestamp("ns")),
}


@pytest.mark.parametrize("name", SOURCES)
def test_each_account_gets_what_it_gets_alone(name):
    portfolio = solve_portfolio(SOURCES[name], by="loan")
    assert_as_alone(portfolio, BOOK)
    assert portfolio.name == sorted(portfolio.name)
    assert f"Read {len(BOOK):,} rows" in portfolio.summary[0]
    assert max(portfolio.count) == 2


def test_files_and_folders_of_parquet(tmp_path):
    pq.write_table(BOOK, tmp_path / "one.parquet", row_group_size=333)
    pq.write_to_dataset(BOOK, tmp_path / "set", partition_cols=["loan"])
    stages = []
    for source in (tmp_path / "one.parquet", tmp_path / "set"):
        found = solve_portfolio(
            source, by="LOAN", day_count="30/360 US", progress=lambda *at: stages.append(at)
        )
        assert_as_alone(found, BOOK, day_count="30/360 us")
    assert {("Reading", len(BOOK), len(BOOK)), ("Solving", 60, 60)} < set(stages)
    flows = read_cash_flows((tmp_path / "one.parquet").read_bytes(), by="loan")
    assert flows.amounts == tuple(Decimal(str(x)) for x in BOOK["amount"].to_pylist())
    assert flows.by_account()["8"].solve(day_count="30/360 us").rate == found.rate[8]


def test_without_dates_an_account_keeps_the_order_of_its_rows():
    table = BOOK.drop_columns("date")
    for source in (table, as_csv(table)):
        assert_as_alone(solve_portfolio(source, by="loan"), table)


@pytest.mark.parametrize("convert", [pa.table, as_csv])
def test_periods_with_gaps_and_tangents_and_long_amounts(convert):
    tiny = Decimal("1e-25")
    amounts = [121, -100, -1, Decimal("2.2"), Decimal("-1.21"), -1, 1 + tiny, 5]
    table = pa.table(
        {
            "id": list("aabbbccd"),
            "year": [7, 5, 0, 1, 2, 0, 1, 0],
            "amount": list(map(Decimal, amounts)),
        }
    )
    found = solve_portfolio(convert(table), by="id")
    assert found.rate[:3].tolist() == [0.1, 0.1, 1e-25]
    assert [root.multiplicity for root in found.roots["b"]] == [2]
    assert "In 1 of the accounts all amounts have one sign" in found.summary[-1]


def test_doubles_that_are_no_short_decimals_mean_their_binary_values(tmp_path):
    amounts = [-1.0, 1 + 2.0**-40]
    pq.write_table(pa.table({"id": [1, 1], "amount": amounts}), tmp_path / "x")
    assert solve_portfolio(tmp_path / "x", by="id").rate[0] == 2.0**-40
    assert read_cash_flows(tmp_path / "x").solve().rate == 2.0**-40


def test_a_timestamp_means_its_local_date():
    zone = timezone(timedelta(hours=9))
    times = [datetime(1960, 1, 1, 1, tzinfo=zone), datetime(1961, 1, 1, 23, tzinfo=zone)]
    found = solve_portfolio(pa.table({"id": [1, 1], "date": times, "amount": [-10, 11]}), by="id")
    assert found.rate[0] == solve([-10, 11], ["1960-01-01", "1961-01-01"]).rate


@pytest.mark.parametrize("convert", [pa.table, as_csv])
def test_one_bad_account_spoils_no_other(convert):
    start, end = date(2021, 1, 1), date(2022, 1, 1)
    rows = [(name, start, -100.0, "EUR") for name in ("amount", "date", "mixed", "good")]
    rows += [("amount", end, float("nan"), "EUR"), ("date", None, 110.0, "EUR")]
    rows += [("mixed", end, 110.0, "USD"), ("good", end, 110.0, "eur"), (None, end, 1.0, "EUR")]
    table = pa.table(
        list(map(list, zip(*rows, strict=True))), ["loan", "date", "amount", "currency"]
    )
    found = solve_portfolio(convert(table), by="loan")
    assert found.name == ["", "amount", "date", "good", "mixed"]
    assert (found.status == Status.INVALID).tolist() == [True, True, True, False, True]
    assert found.rate[3] == 0.1
    header = convert is as_csv
    assert found.problems["amount"].startswith(f"row {5 + header}, column 3 ('amount')")
    assert found.problems["date"].startswith(f"row {6 + header}, column 2 ('date')")
    assert "mixes the currencies 'EUR', 'USD'" in found.problems["mixed"]
    assert "names no account" in found.problems[""]


def test_a_book_of_only_bad_accounts_is_still_an_answer():
    assert solve_portfolio("id,amount\na,x\na,1", by="id").status.tolist() == [Status.INVALID]


def test_refusals(tmp_path):
    dates = pa.table({"id": [1, 1], "date": ["01/02/2020", "03/04/2021"], "amount": [-1, 2]})
    for source, message in (
        (dates, "--date-order"),
        (dates[:0], "no amounts"),
        (tmp_path, "without Parquet"),
        (7, "no table"),
    ):
        with pytest.raises(FileError, match=message):
            solve_portfolio(source, by="id")
    with pytest.raises(TypeError, match="by is missing"):
        solve_portfolio(BOOK)
    with pytest.raises(ValueError, match="by_account"):
        read_cash_flows(as_csv(BOOK), by="loan").solve()
