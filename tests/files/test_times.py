"""Dates and periods in their many forms, and rows that must not pass for periods."""

from datetime import date

import pytest

from pyverify import FileError, read_cash_flows


def read(cells, title="When", encoding="utf-8", **options):
    rows = map("{};{}".format, cells.split("|"), (-100, 30, 90))
    return read_cash_flows("\n".join([f"{title};Amount", *rows]).encode(encoding), **options)


@pytest.mark.parametrize(
    "cells",
    [
        "15 gen 2021|3 giu 2021|20 dic 2022",
        "15 de enero de 2021|3 de junio de 2021|20 de diciembre de 2022",
        "15 stycznia 2021 r.|3 czerwca 2021 r.|20 grudnia 2022 r.",
        "15 января 2021 г.|3 июня 2021 г.|20 декабря 2022 г.",
        "15. tammikuuta 2021|3. kesäkuuta 2021|20. joulukuuta 2022",
        "2021. január 15.|2021. június 3.|2022. december 20.",
        "15 Oca 2021|3 Haz 2021|20 Ara 2022",
        "15. 1. 2021.|3. 6. 2021.|20. 12. 2022.",
        "Friday, January 15, 2021|Thu, 3 Jun 2021|Tue Dec 20 2022",
        "Fr, 15.01.2021|Do. 03.06.2021|Dienstag, 20.12.2022",
        "ven 15 gen 2021|gio 3 giu 2021|mar 20 dic 2022",
        "2021年1月15日|2021年06月03日|2022年12月20日",
        "2021/01/15(金)|2021/06/03(木)|2022/12/20(火)",
        "令和3年1月15日|令和3年6月3日|令和4年12月20日",
        "2021년 1월 15일|2021. 6. 3.|2022년 12월 20일",
        "\uff12\uff10\uff12\uff11/\uff11/\uff11\uff15|2021/6/3|2022/12/20",
        "01/15/2021|06/03/2021 as of 06/01/2021|12/20/2022",
    ],
)
def test_dates(cells):
    assert read(cells, strict=True).dates == (
        date(2021, 1, 15),
        date(2021, 6, 3),
        date(2022, 12, 20),
    )


@pytest.mark.parametrize(
    "cells",
    [
        "Jan 2021|April 2021|Oct 2022",
        "Jan-21|Apr-21|Oct-22",
        "2021-01|2021-04|2022-10",
        "01/2021|04/2021|10/2022",
        "2021M01|2021M04|2022M10",
        "2021年1月|2021年4月|2022年10月",
        "Q1 2021|Q2 2021|Q4 2022",
        "2021Q1|2021-Q2|4Q22",
    ],
)
def test_a_month_or_a_quarter_is_its_first_day(cells):
    assert read(cells).dates == (date(2021, 1, 1), date(2021, 4, 1), date(2022, 10, 1))


@pytest.mark.parametrize("months", ["12 1 3", "Dec Jan Mar", "Dezember Januar März"])
def test_a_year_and_a_month_column(months):
    cells = "|".join(map("{};{}".format, (2020, 2021, 2021), months.split()))
    assert read(cells, "Year;Month").dates == (
        date(2020, 12, 1),
        date(2021, 1, 1),
        date(2021, 3, 1),
    )


def test_a_year_beside_a_quarter_or_a_month_and_a_day():
    assert read("2020;4|2021;1|2021;3", "Year;Quarter").dates[2] == date(2021, 7, 1)
    assert read("2020;2;29|2021;1;5|2021;3;9", "Year;Month;Day").dates[0] == date(2020, 2, 29)
    with pytest.raises(FileError, match=r"row 3, column 3 .* not in the calendar"):
        read("2020;2;29|2021;2;29|2021;3;9", "Year;Month;Day")
    assert read("01.2021|04.2021|10.2022", "Monat").dates[2] == date(2022, 10, 1)


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("When", "FY1999|FY 2000|FY03"),
        ("When", "1999/00|2000/01|2003/2004"),
        ("Date", "2010-11|2011-12|2014-15"),
        ("When", "2020A|2021E|2024E"),
        ("Wanneer", "2020|2021|2024"),
        ("Date", "2020|2021|2024"),
        ("When", "Año 1|Año 2|Año 5"),
        ("Period", "202112|202201|202204"),
    ],
)
def test_periods_keep_their_gaps(title, cells):
    first, second, third = read(cells, title).periods
    assert (second - first, third - first) == (1, 4)


def test_a_month_that_languages_disagree_on():
    assert read("5 listopada 2021|5 grudnia 2021|5 maja 2022").dates[0].month == 11
    assert read("5 listopada 2021|5 prosinca 2021|5 svibnja 2022").dates[0].month == 10
    with pytest.raises(FileError, match="another month in each language"):
        read("5 listopada 2021|5 listopada 2022|5 listopada 2023")


@pytest.mark.parametrize(
    "cells", ["44211|44350|44915", "1610668800000|1622678400000|1671494400000"]
)
def test_a_number_is_a_date_only_if_the_column_is_named(cells):
    with pytest.raises(FileError, match="--date if it means 2021-01-15"):
        read(cells, "Date")
    assert read(cells, "Date", date="Date").dates[2] == date(2022, 12, 20)


@pytest.mark.parametrize(
    "cells",
    ["Spring 2021|Fall 2021|Fall 2024", "0|0.5|2.5", "Etapa 1|Etapa 2|Etapa 5", "Jan|Feb|Jul"],
)
def test_rows_are_no_periods_while_a_column_looks_like_time(cells):
    with pytest.raises(FileError, match=r"column 1 \('When'\) looks like time"):
        read(cells)


def test_periodic_gets_a_doubt_if_the_dates_say_otherwise():
    assert read("2023-01-01|2022-01-01|2021-01-01", periodic=True).doubts
    assert not read("2021-01-01|2022-01-01|2023-01-01", periodic=True).doubts


@pytest.mark.parametrize(
    ("title", "cells", "message"),
    [
        ("Date", "2021-01-15|mid 2021|2022-12-20", "row 3, .* is no date"),
        ("Date", "2021-01-15|2021-06|2022-12-20", "row 3, .* has no day"),
        ("Year", "0|one|2", "row 3, .* no whole number"),
        ("Period", "Month 6|Year 1|Year 2", "mixes the units 'month', 'year'"),
    ],
)
def test_one_bad_time_is_named_without_advice_to_drop_them_all(title, cells, message):
    with pytest.raises(FileError, match=message) as refusal:
        read(cells, title)
    assert "--periodic" not in str(refusal.value)


@pytest.mark.parametrize(
    ("encoding", "header", "unit", "currency"),
    [
        ("cp1250", "Data;Kwota", " zł", "PLN"),
        ("cp1250", "Datum;Částka", " Kč", "CZK"),
        ("cp1251", "Дата;Сумма", " руб.", "RUB"),
        ("cp1252", "Fälligkeit;Beträge", " €", "EUR"),
        ("gbk", "日期;金额", "元", "元"),
        ("big5", "日期;金額", "元", "元"),
        ("cp932", "日付;金額", "円", "JPY"),
        ("cp949", "날짜;금액", "원", "KRW"),
    ],
)
def test_code_pages_are_detected(encoding, header, unit, currency):
    flows = read_cash_flows(
        f"{header}\n2021-01-15;-100{unit}\n2022-01-15;110{unit}\n".encode(encoding)
    )
    assert flows.amounts == (-100, 110)
    assert all(repr(title) in flows.summary[0] for title in header.split(";"))
    assert f"({currency})" in flows.summary[1]
