"""One stream gives the same bits, or is refused alike, in every container and entry point."""

import io
import json
import warnings
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import pyverify
from pyverify import Status
from pyverify.rates.day_counts import DAY_COUNTS

ZONE = "Pacific/Auckland"
REFUSED = "refused"


def local(days):
    """Just after midnight, when it is still the day before in UTC."""
    return [
        day and datetime.combine(day, time(0, 30), timezone(timedelta(hours=12))) for day in days
    ]


def containers(amounts, days):
    doubles = [np.nan if each is None else float(each) for each in amounts]
    masked = np.ma.array([each or 0 for each in amounts], mask=[each is None for each in amounts])
    stamps = pa.array(local(days), pa.timestamp("us", "+12:00"))
    yield doubles, days
    yield (
        tuple(Decimal("sNaN" if each is None else each) for each in amounts),
        [day and day.isoformat() for day in days],
    )
    yield np.array(doubles), np.array(days, "datetime64[D]")
    yield masked, local(days)
    yield pd.Series(amounts, dtype="Int64"), stamps.to_pandas()
    yield pa.array(amounts, pa.int64()), stamps
    yield pa.chunked_array([amounts], pa.int64()), pa.chunked_array([stamps])
    yield (
        pl.Series(amounts, dtype=pl.Int64),
        pl.Series(stamps.cast(pa.timestamp("us", "Etc/GMT-12"))),
    )


def tables(amounts, days):
    table = pa.table(
        {
            "id": ["a"] * len(days),
            "date": pa.array(days, pa.date32()),
            "amount": pa.array(amounts, pa.int64()),
        }
    )
    rows = [
        ("a", day or "", "" if each is None else each)
        for day, each in zip(days, amounts, strict=True)
    ]
    yield table
    yield table.to_pandas(date_as_object=False).set_index("date")
    yield pl.from_arrow(table)
    yield "id,date,amount\n" + "".join("{},{},{}\n".format(*row) for row in rows)
    yield json.dumps(table.to_pylist(), default=str, indent=1)
    pq.write_table(table, parquet := io.BytesIO())
    yield parquet.getvalue()
    book = openpyxl.Workbook()
    for row in [table.column_names, *rows]:
        book.active.append(
            [str(cell) if isinstance(cell, date) and cell.year < 1901 else cell for cell in row]
        )
    book.save(workbook := io.BytesIO())
    yield workbook.getvalue()


def outcome(call):
    try:
        found = call()
    except ValueError:
        return REFUSED
    status, rate = np.ravel(found.status)[0], np.ravel(found.rate)[0]
    return REFUSED if status == Status.INVALID else (Status(status), float(rate).hex())


def outcomes(amounts, days, rule):
    for a, d in containers(amounts, days):
        yield outcome(lambda a=a, d=d: pyverify.solve(a, d, **rule))
        yield outcome(lambda a=a, d=d: pyverify.solve_many([a, a], [d, d], **rule))
        yield outcome(lambda a=a, d=d: pyverify.solve_many(a, d, offsets=[0, len(days)], **rule))
    for each in tables(amounts, days):
        yield outcome(lambda each=each: pyverify.read_cash_flows(each).solve(**rule))
        yield outcome(lambda each=each: pyverify.solve_portfolio(each, by="id", **rule))


DAYS = st.dates(date(1950, 1, 1), date(2050, 1, 1))
PAYMENTS = st.lists(st.tuples(st.integers(-(10**9), 10**9), DAYS), min_size=2, max_size=6)
FAR = [(-100, date(1960, 1, 1)), (110, date(1961, 1, 1)), (0, date(9999, 12, 30))]


@settings(max_examples=40)
@given(PAYMENTS, st.sampled_from(list(DAY_COUNTS)), st.sampled_from([None, None, 0, 1]))
@example(FAR, "act/act isda", None)
@example(FAR, "30/360 us", 0)
def test_the_same_bits_or_a_refusal_everywhere(payments, day_count, gap):
    columns = list(map(list, zip(*payments, strict=True)))
    if gap is not None:
        columns[gap][0] = None
    found = list(outcomes(*columns, {"day_count": day_count}))
    assert found == [found[0]] * len(found)
    assert (found[0] == REFUSED) == (gap is not None)
    if gap is None and found[0][0] == Status.UNIQUE and day_count == "act/365f":
        for amounts, days in containers(*columns):
            with warnings.catch_warnings(action="ignore", category=pyverify.RateWarning):
                assert pyverify.xirr(days, amounts).hex() == found[0][1]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_whole_numbers_beside_floats_are_not_rounded(frame):
    found = pyverify.solve_many(frame({"out": [-(2**53) - 1], "back": [2.0**53]}))
    assert found.rate[0] == -1 / (2**53 + 1)


def test_a_frame_of_dates_keeps_its_zone():
    start, end = local([date(2021, 3, 1), date(2023, 3, 1)])
    stamps = {"a": [start], "b": [end + timedelta(hours=20)]}
    frames = (
        pd.DataFrame(stamps),
        pa.table(stamps),
        pl.DataFrame(stamps).select(pl.all().dt.convert_time_zone(ZONE)),
    )
    assert [pyverify.solve_many([[-100, 121]], each).rate[0] for each in frames] == [0.1] * 3


@pytest.mark.parametrize("day_count", DAY_COUNTS)
def test_a_date_beyond_the_calendar_spoils_only_its_own_stream(day_count):
    days = np.array([["2020-01-01", "12020-01-01"], ["2020-01-01", "2021-01-01"]], "datetime64[D]")
    found = pyverify.solve_many([[-100, 110]] * 2, days, day_count=day_count)
    assert found.status.tolist() == [Status.INVALID, Status.UNIQUE]
