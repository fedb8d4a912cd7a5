"""A stream that is written in a random style is read back, or the missing option is asked for."""

import csv
import io
from contextlib import suppress
from datetime import date
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from pyverify import FileError, read_cash_flows

MARKS = [("", "."), ("", ","), (",", "."), (".", ","), ("'", "."), (" ", ","), ("\u00a0", ",")]
DATE_FORMS = {
    "%Y-%m-%d": "ymd",
    "%Y-%m-%dT10:11:12+01:00": "ymd",
    "%d.%m.%Y": "dmy",
    "%d.%m.%y": "dmy",
    "%m/%d/%Y": "mdy",
    "%m/%d/%y": "mdy",
    "%d/%m/%Y": "dmy",
    "%d-%b-%Y": "dmy",
}
HEADERS = [
    ("date", "amount", "text", "debit", "credit"),
    ("DATUM", "BETRAG", "ZWECK", "SOLL", "HABEN"),
    ("Date", "Montant", "Libellé", "Débit", "Crédit"),
]
PAYMENTS = st.lists(
    st.tuples(st.dates(date(2001, 1, 1), date(2029, 12, 31)), st.integers(-(10**9), 10**9)),
    min_size=2,
    max_size=8,
)


@st.composite
def files(draw):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    places, (group, mark), date_form = pick(0, 2, 3), pick(*MARKS), pick(*DATE_FORMS)
    payments = [(day, Decimal(units).scaleb(-places)) for day, units in draw(PAYMENTS)]
    minus, money = pick("-{}", "({})", "{}-"), pick("{}", "{} €", "${}", "CHF {}")

    def written(amount):
        text = money.format(f"{abs(amount):,f}".translate({44: group, 46: mark}))
        return minus.format(text) if amount < 0 else text

    def cells(day, amount):
        debit, credit = (written(-amount), "") if amount < 0 else ("", written(amount))
        return day.strftime(date_form), written(amount), pick("a, b; c", 'a "b"', ""), debit, credit

    header = pick(None, *HEADERS)
    columns = draw(st.permutations(pick((0, 1), (0, 1, 2), *[(0, 2, 3, 4)] * bool(header))))
    rows = [[row[c] for c in columns] for row in (cells(*payment) for payment in payments)]
    rows.insert(draw(st.integers(0, len(rows))), [""] * pick(0, len(columns)))
    if header:
        rows = [*[["My flows"], []] * pick(0, 1), [header[c] for c in columns], *rows]
    text, trailing = io.StringIO(), [""] * pick(0, 1)
    writer = csv.writer(text, delimiter=pick(*",;\t"), lineterminator=pick("\n", "\r\n", "\r"))
    writer.writerows(row + trailing for row in rows)
    data = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    return data, payments, {"decimal": mark, "date_order": DATE_FORMS[date_form]}


@settings(max_examples=400)
@given(files())
def test_a_file_is_never_misread(file):
    data, payments, style = file
    options, flows = {}, None
    while flows is None:
        try:
            flows = read_cash_flows(data, **options)
        except FileError as error:
            (asked,) = (
                o for o in style.keys() - options if f"--{o.replace('_', '-')}" in str(error)
            )
            options[asked] = style[asked]
    assert list(zip(flows.dates, flows.amounts, strict=True)) == payments


@settings(max_examples=400)
@given(files(), st.data())
def test_a_damaged_file_is_read_or_refused_but_raises_nothing_else(file, data):
    content = bytearray(file[0])
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content)))
        pieces = st.sampled_from(
            [b"", b'"', b"\n", b",", b";", b"e9", b"-", b"[", b"\xff", b"Total"]
        )
        content[at : at + data.draw(st.integers(0, 30))] = data.draw(pieces)
    with suppress(FileError):
        flows = read_cash_flows(bytes(content))
        assert flows.amounts
        assert all(amount.is_finite() for amount in flows.amounts)
        assert flows.dates is None or all(isinstance(day, date) for day in flows.dates)
