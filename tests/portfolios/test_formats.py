"""What frames, Parquet files and their folders know beyond their values."""

import uuid
from datetime import date, datetime

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from pyverify import FileError, read_cash_flows, solve_portfolio

BASE = {"loan": ["a", "a"], "amount": [-100, 121]}
DATES = ["2021-03-01", "2023-03-01"]


def rates(source, **options):
    return solve_portfolio(source, by="loan", **options).rate.tolist()


@pytest.fixture(params=["frame", "file"])
def stored(request, tmp_path):
    def store(frame):
        frame.to_parquet(tmp_path / "frame.parquet")
        return tmp_path / "frame.parquet"

    return store if request.param == "file" else lambda frame: frame


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_a_missing_time_is_missing_in_every_unit(stored, unit, zone):
    days = pd.to_datetime([DATES[0], None]).as_unit(unit).tz_localize(zone)
    found = solve_portfolio(stored(pd.DataFrame(BASE | {"date": days})), by="loan")
    assert found.problems["a"].startswith("row 2, column 3 ('date'): '' is no date")


@pytest.mark.parametrize(
    "index",
    [
        pd.to_datetime(DATES),
        pd.to_datetime(DATES).rename("paid"),
        pd.to_datetime(DATES).tz_localize("Pacific/Auckland"),
        pd.RangeIndex(2020, 2023, 2, name="year"),
        pd.Index([0, 2], name="period"),
        pd.PeriodIndex(["2021-03", "2023-03"], freq="M"),
        pd.PeriodIndex(["2021Q1", "2023Q1"], freq="Q"),
        pd.PeriodIndex(["2021", "2023"], freq="Y", name="year"),
        pd.MultiIndex.from_arrays([["x", "y"], pd.to_datetime(DATES)]),
    ],
)
def test_times_in_an_index(stored, index):
    assert rates(stored(pd.DataFrame(BASE, index=index)), strict=True) == [0.1]


def test_an_index_that_was_written_to_csv():
    assert rates("Unnamed: 0,loan,amount\n2021-03-01,a,-100\n2023-03-01,a,121\n") == [0.1]


def test_what_describes_an_account_is_no_time():
    text = "loan,plan,amount\na,Plan 2019,-10\na,Plan 2019,11\nb,Plan 2024,-10\nb,Plan 2024,12\n"
    assert rates(text, strict=True) == [0.1, 0.2]


def test_the_labels_that_a_filter_leaves_are_no_times(stored):
    assert rates(stored(pd.DataFrame(BASE, index=[3, 8])), strict=True) == [0.21]


def test_years_in_an_index_without_a_name_are_asked_about(stored):
    with pytest.raises(FileError, match="may hold periods"):
        rates(stored(pd.DataFrame(BASE, index=[2020, 2022])))


def test_a_quarter_starts_where_pandas_says():
    quarters = pd.period_range("2021Q1", periods=2, freq="Q-MAR")
    flows = read_cash_flows(pd.Series([-1, 2], index=quarters))
    assert list(flows.dates) == [each.date() for each in quarters.start_time]


@pytest.mark.parametrize(
    "frame",
    [
        pl.DataFrame(BASE).cast({"loan": pl.Categorical}),
        pl.DataFrame(BASE).cast({"loan": pl.Enum(["a"])}),
        pl.LazyFrame(BASE),
        pd.DataFrame(BASE).astype({"loan": "category", "amount": "category"}),
        pd.DataFrame(BASE | {"amount": [-100, "121,00"]}),
        pd.DataFrame(BASE | {"tags": [[1], {"a": 2}]}),
        BASE,
    ],
)
def test_types_of_columns(frame):
    assert rates(frame) == [0.21]


def test_uuids_name_accounts(stored):
    name = uuid.UUID(int=2**127)
    assert solve_portfolio(stored(pd.DataFrame(BASE | {"loan": [name] * 2})), by="loan").name == [
        str(name)
    ]


def test_int96_keeps_a_far_date(tmp_path):
    table = pa.table(BASE | {"date": [datetime(2021, 3, 1), datetime(9999, 12, 31)]})
    pq.write_table(table, tmp_path / "x", use_deprecated_int96_timestamps=True, store_schema=False)
    assert read_cash_flows(tmp_path / "x").dates[1] == date(9999, 12, 31)


def write_parts(folder, parts):
    for name, columns in parts.items():
        (folder / name).parent.mkdir(exist_ok=True)
        pq.write_table(pa.table(columns), folder / name)
    return folder


def test_part_10_comes_after_part_2(tmp_path):
    amounts = [-1000] + [50] * 10 + [1050]
    parts = {f"part.{n}.parquet": {"loan": ["a"], "amount": [x]} for n, x in enumerate(amounts)}
    (tmp_path / "_SUCCESS").touch()
    assert rates(write_parts(tmp_path, parts), strict=True) == [0.05]


def test_files_without_an_order_are_no_periods_beyond_doubt(tmp_path):
    with pytest.raises(FileError, match="no order"):
        rates(write_parts(tmp_path, {"ab.parquet": BASE, "cd.parquet": BASE}), strict=True)


@pytest.mark.parametrize(
    ("names", "expected"),
    [(["007", "7"], ["007", "7"]), (["10", "7"], [7, 10]), (["a%2Fb"], ["a/b"])],
)
def test_names_of_partitions(tmp_path, names, expected):
    write_parts(tmp_path, {f"loan={name}/0.parquet": {"amount": [-1, 2]} for name in names})
    assert solve_portfolio(tmp_path, by="loan").name == expected


def test_files_with_other_columns_and_types(tmp_path):
    parts = {
        "0.parquet": BASE,
        "1.parquet": {"amount": [-0.5, 0.55], "loan": [7, 7]},
        "2.parquet": BASE | {"loan": ["c", "c"], "currency": ["USD", "JPY"]},
    }
    found = solve_portfolio(write_parts(tmp_path, parts), by="loan")
    assert (found.name, found.rate[:2].tolist()) == (["7", "a", "c"], [0.1, 0.21])
    assert "mixes the currencies" in found.problems["c"]


def test_a_delta_table_is_read_by_its_log(tmp_path):
    deltalake = pytest.importorskip("deltalake")
    deltalake.write_deltalake(tmp_path, pa.table(BASE | {"period": [0, 1]}))
    deltalake.write_deltalake(tmp_path, pa.table(BASE | {"period": [0, 2]}), mode="overwrite")
    assert rates(tmp_path, strict=True) == [0.1]


def test_other_tables_with_a_log_are_refused(tmp_path):
    (write_parts(tmp_path, {"0.parquet": BASE}) / ".hoodie").mkdir()
    with pytest.raises(FileError, match="Hudi table"):
        rates(tmp_path)
