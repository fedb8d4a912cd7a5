"""Names of months and weekdays, and symbols for numbers and money, from Babel.

Loading a language takes some milliseconds, so all but English wait until a cell needs them.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from pyverify.files.notation.cells import folded

_ENGLISH = ("en_US",)
_EVERY = (
    *_ENGLISH,
    *[
        "en_CA",
        "en_AU",
        "en_IN",
        "de_DE",
        "de_AT",
        "de_CH",
        "fr_FR",
        "es_ES",
        "it_IT",
        "pt_PT",
        "pt_BR",
        "nl_NL",
        "ca_ES",
        "sv_SE",
        "da_DK",
        "nb_NO",
        "is_IS",
        "fi_FI",
        "et_EE",
        "lv_LV",
        "lt_LT",
        "pl_PL",
        "cs_CZ",
        "sk_SK",
        "sl_SI",
        "hr_HR",
        "hu_HU",
        "ro_RO",
        "bg_BG",
        "ru_RU",
        "uk_UA",
        "el_GR",
        "tr_TR",
        "id_ID",
        "ms_MY",
        "zh_CN",
        "zh_TW",
        "ja_JP",
        "ko_KR",
        "ar_EG",
    ],
)
_SHORTEST_ABBREVIATION = 3
# German for March, as older software and keyboards without umlauts write it.
_BEYOND_BABEL = {"mrz": {"de_DE": 3}, "maerz": {"de_DE": 3}}


@cache
def _locale(name: str) -> Any:
    from babel import Locale

    return Locale.parse(name)


def _names(calendar: Any) -> Iterator[tuple[int, str]]:
    for context in ("format", "stand-alone"):
        for width in ("wide", "abbreviated"):
            for number, name in calendar[context][width].items():
                yield number, folded(name).rstrip(".").rpartition(" ")[2].removeprefix("d\u2019")


@cache
def _months(languages: tuple[str, ...]) -> dict[str, dict[str, int]]:
    whole: dict[str, dict[str, int]] = defaultdict(dict)
    starts: dict[tuple[str, str], set[int]] = defaultdict(set)
    for language in languages:
        for month, name in _names(_locale(language).months):
            whole[name][language] = month
            for length in range(_SHORTEST_ABBREVIATION, len(name)):
                starts[name[:length], language].add(month)
    for (start, language), months in starts.items():
        if len(months) == 1 and len(start) <= _SHORTEST_ABBREVIATION + 1:
            whole[start].setdefault(language, *months)
    return whole | _BEYOND_BABEL


def months_named(word: str) -> Mapping[str, int]:
    """By language, the month that a folded word names. An English name means its English month."""
    if english := _months(_ENGLISH).get(word):
        return dict.fromkeys(_EVERY, english[_ENGLISH[0]])
    return _months(_EVERY).get(word, {})


@cache
def _weekdays(languages: tuple[str, ...]) -> set[str]:
    return {name for language in languages for _, name in _names(_locale(language).days)}


def is_weekday(word: str) -> bool:
    return word in _weekdays(_ENGLISH) or word in _weekdays(_EVERY)


@cache
def number_symbols() -> dict[int, str]:
    """For `str.translate`: each language's minus and marks, to their ASCII look-alikes."""
    table = {}
    for language in _EVERY:
        for symbols in _locale(language).number_symbols.values():
            group = " " if symbols.get("group", "").isspace() else "'"
            for name, plain in (("minusSign", "-"), ("decimal", "."), ("group", group)):
                if not (symbol := symbols.get(name, "")[-1:]).isascii():
                    table[ord(symbol)] = plain
    return table


@cache
def currency_codes() -> frozenset[str]:
    from babel.core import get_global

    return frozenset(get_global("all_currencies"))


@cache
def present_currency_codes() -> frozenset[str]:
    from babel.core import get_global

    spans = (span for each in get_global("territory_currencies").values() for span in each)
    return frozenset(code for code, _, end, is_tender in spans if is_tender and end is None)


@cache
def currency_signs(*, everywhere: bool) -> dict[str, set[str]]:
    """By folded sign, the codes that it may stand for: in English, or each in its own country."""
    from babel.numbers import get_territory_currencies

    signs = defaultdict(set)
    for locale in map(_locale, _EVERY if everywhere else _ENGLISH):
        own = get_territory_currencies(locale.territory) if everywhere else locale.currency_symbols
        for code in own:
            signs[folded(locale.currency_symbols.get(code, code)).rstrip(".")].add(code)
    return dict(signs)
