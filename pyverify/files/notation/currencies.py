"""Currency signs and ISO 4217 codes."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from pyverify.files.notation.cells import folded, listed, quoted
from pyverify.files.notation.locales import currency_codes, currency_signs, present_currency_codes
from pyverify.files.notation.words import says, vocabulary

_IN_A_TITLE = re.compile(r"(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])|[A-Z]{0,2}\$|[€£¥₹₩₽₺₪]")


@cache
def _spoken() -> dict[str, list[str]]:
    return {folded(sign): codes.split() for sign, codes in vocabulary()["currencies"].items()}


@lru_cache(maxsize=4096)
def currency_in(text: str) -> str | None:
    """Its code, or the sign itself where currencies share it, as they share $."""
    sign = folded(text).rstrip(".")
    if len(sign) == 3 and sign.upper() in currency_codes():
        return sign.upper()
    # A longer word in ASCII is no sign anywhere, and looking would load every language.
    may_be_a_sign = len(sign) <= (2 if text.isascii() and sign.isalpha() else 5)
    codes = _spoken().get(sign) or (
        may_be_a_sign
        and (
            currency_signs(everywhere=False).get(sign) or currency_signs(everywhere=True).get(sign)
        )
    )
    if not codes:
        return None
    return min(codes) if len(codes) == 1 else sign


def currency_named(text: str) -> str:
    """A name that is not known, such as a coin's, stands for itself."""
    return (text and currency_in(text)) or text.upper()


def is_surely_a_currency(text: str) -> bool:
    """Where nothing else says so. Many old codes, and a few present ones, are also words."""
    if not (text.isascii() and text.isalpha()):
        return len(text) < 5 and currency_in(text) is not None
    return (
        text.upper() in present_currency_codes() and not text.istitle() and not says("word", text)
    )


def currencies_in_title(title: str) -> list[str]:
    return [
        currency_named(each) for each in _IN_A_TITLE.findall(title) if is_surely_a_currency(each)
    ]


def distinct_currencies(names: Iterable[str]) -> list[str]:
    """A sign such as $ is no second currency beside a code that it can stand for."""
    found = set(names) - {""}
    return sorted(name for name in found if not (found - {name}) & set(_spoken().get(name, ())))


def mixed_currencies(names: Iterable[str]) -> str | None:
    if len(found := distinct_currencies(names)) < 2:
        return None
    return f"mixes the currencies {listed(list(map(quoted, found)))}; keep one with --currency"
