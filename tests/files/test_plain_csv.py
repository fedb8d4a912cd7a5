from datetime import date
from decimal import Decimal

import pytest

from pyverify.files import plain_csv
from pyverify.files.plain_csv import FileError, read_plain_csv

AMOUNTS = [Decimal("-100.10"), Decimal(110)]


@pytest.fixture
def read(tmp_path):
    def read_content(content):
        path = tmp_path / "flows.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_plain_csv(path)

    return read_content


@pytest.mark.parametrize(
    "content",
    [
        "-100.10\n110",
        "\n\namount\r\n -100.10 ,\r\n+1.1e2\r\n\r\n",
        '"-100.10"\r"110."\r',
        "-100.10\n110\n".encode("utf-8-sig"),
        "Betrag €\n-100.10\n110\n".encode("utf-16"),
    ],
)
def test_amounts(read, content):
    assert read(content)[:2] == (AMOUNTS, None)


@pytest.mark.parametrize(
    "content",
    [
        "2021-01-01,-100.10\n2020-02-29,110\n",
        "amount,date\n\n-100.10, 2021-01-01\n,\n110,2020-02-29",
    ],
)
def test_dates_and_amounts(read, content):
    assert read(content)[:2] == (AMOUNTS, [date(2021, 1, 1), date(2020, 2, 29)])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no amounts"),
        ("amount\n", "no amounts"),
        ("-1O0\n110", "line 1, column 1: '-1O0'"),
        ("nan\n-1\n2", "line 1, column 1: 'nan'"),
        ("#N/A\n-1\n2", "line 1"),
        ("-100\n\n110", "line 2 is empty"),
        ("amount\n\n-100\n110", "line 2 is empty"),
        ("-100\n1,100", "line 2 has 2 columns"),
        ("-100,50\n110,20", "line 1, column 1: '-100' is no ISO date"),
        ("-100\n1e999999999", "line 2"),
        ("-100\n1_000", "line 2"),
        ("2021-01-01;-100", "no plain amount"),
        ("2021-01-01,-100\n01/02/2022,110", "line 2, column 1: '01/02/2022'"),
        ("2021-01-01,-100\n2022-01-01,", "line 2 has 1 column"),
        ("2021-01-01,-1,000.00", "3 columns"),
        ('-100\n"110', "not CSV"),
        (b"-100\n\xff\x00", "not text"),
    ],
)
def test_what_is_not_plain_is_refused_with_its_place(read, content, message):
    with pytest.raises(FileError, match=message):
        read(content)


def test_a_file_beyond_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(plain_csv, "MAX_BYTES", 4)
    with pytest.raises(FileError, match="larger than the limit"):
        read("-1\n2\n")
