"""Currency signs and ISO 4217 codes."""

import re
from collections.abc import Iterable

from pyverify.files.grid import listed, quoted

_CODES = """AED ARS AUD BDT BGN BHD BRL CAD CHF CLP CNY COP CZK DEM DKK DZD EGP EUR FRF GBP GHS HKD
    HRK HUF IDR ILS INR ISK JOD JPY KES KRW KWD KZT LKR MAD MXN MYR NGN NOK NZD OMR PEN PHP PKR PLN
    QAR RON RSD RUB SAR SEK SGD THB TND TRY TWD TZS UAH UGX USD UYU VND XAF XOF ZAR"""
_SIGNS = """€=EUR euro=EUR euros=EUR £=GBP ₹=INR ₩=KRW ₽=RUB ₺=TRY ₪=ILS zł=PLN kč=CZK fr.=CHF
    sfr.=CHF us$=USD c$=CAD ca$=CAD a$=AUD au$=AUD hk$=HKD nz$=NZD r$=BRL $=$ ¥=¥ kr=kr kr.=kr"""
_SHARED = {
    "$": {"USD", "CAD", "AUD", "NZD", "HKD", "SGD", "MXN", "TWD", "ARS", "CLP", "COP"},
    "¥": {"JPY", "CNY"},
    "kr": {"DKK", "NOK", "SEK", "ISK"},
}
_NAMES = {code.lower(): code for code in _CODES.split()} | dict(
    pair.split("=") for pair in _SIGNS.split()
)
CURRENCY = re.compile(
    rf"(?<![a-z])({'|'.join(map(re.escape, sorted(_NAMES, key=len, reverse=True)))})(?![a-z])",
    re.IGNORECASE,
)


def is_currency(text: str) -> bool:
    return text.lower() in _NAMES


def currency_named(text: str) -> str:
    return _NAMES.get(text.lower(), text.upper())


def distinct_currencies(names: Iterable[str]) -> list[str]:
    """A sign such as $ is no second currency beside a code that it can stand for."""
    found = set(names) - {""}
    return sorted(name for name in found if not _SHARED.get(name, set()) & found)


def mixed_currencies(names: Iterable[str]) -> str | None:
    if len(found := distinct_currencies(names)) < 2:
        return None
    return f"mixes the currencies {listed(list(map(quoted, found)))}; keep one with --currency"
