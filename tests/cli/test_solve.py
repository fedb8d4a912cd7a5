import json

import pytest
from click.testing import CliRunner

from pyverify.cli import main
from pyverify.rates.exact import tier


@pytest.fixture
def solve(tmp_path):
    def run(content, *options):
        (tmp_path / "mine.csv").write_text(content)
        return CliRunner().invoke(main, ["solve", str(tmp_path / "mine.csv"), *options])

    return run


def test_the_table_says_what_was_read_and_found(solve):
    done = solve("amount\n-100\n230\n-132\n")
    assert done.exit_code == 0
    assert done.stdout.startswith(
        "Read 3 amounts, one a period, below the header 'amount'.\nExactly 2"
    )
    assert "10 %" in done.stdout
    assert "20 %" in done.stdout


def test_the_json_with_exact_decimals(solve):
    document = json.loads(solve("-1\n2.2\n-1.21\n", "--json").stdout)
    (stream,) = document["streams"]
    assert (document["format_version"], stream["name"], stream["status"]) == (1, "mine", "unique")
    (root,) = stream["roots"]
    assert (root["rate"], root["multiplicity"], root["one_plus_rate"]) == (0.1, 2, 1.1)
    assert root["lower"] < 0.1 < root["upper"]


def test_dates_and_a_day_count(solve):
    done = solve("2022-02-24,107\n2021-03-01,-100\n", "--json", "--day-count", "ACT/360")
    document = json.loads(done.stdout)
    assert (document["day_count"], document["streams"][0]["roots"][0]["rate"]) == ("act/360", 0.07)
    assert "from 2021-03-01 to 2022-02-24" in done.stderr


@pytest.mark.parametrize(("content", "status"), [("1\n2", "none"), ("0\n0", "every_rate")])
def test_having_no_single_rate_is_an_answer(solve, content, status):
    done = solve(content, "--json")
    assert (done.exit_code, json.loads(done.stdout)["streams"][0]["status"]) == (0, status)


def test_a_rate_beyond_the_doubles_is_valid_json(solve):
    (root,) = json.loads(solve("-1e-300\n1e300", "--json").stdout)["streams"][0]["roots"]
    assert (root["rate"], root["upper"]) == (None, None)


def test_undecided_exits_1(solve, monkeypatch):
    monkeypatch.setattr(tier, "WORK_LIMIT", 0)
    done = solve("-100\n220\n-121")
    assert done.exit_code == 1
    assert "Undecided" in done.stdout


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [("-1\nx2", [], "mine.csv: line 2, column 1"), ("-1\n2", ["--day-count", "x"], "'act/360'")],
)
def test_bad_input_exits_2(solve, content, options, message):
    done = solve(content, *options)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.parametrize("name", ["absent.csv", "."])
def test_an_unreadable_file_exits_2(tmp_path, name):
    done = CliRunner().invoke(main, ["solve", str(tmp_path / name)])
    assert done.exit_code == 2
    assert "cannot be read" in done.stderr
