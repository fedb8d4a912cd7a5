"""What headers and labels mean, in English, German and French."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

from pyverify.files.grid import Cell


class Role(Enum):
    DATE = auto()
    PERIOD = auto()
    CURRENCY = auto()
    OTHER = auto()
    """Numbers that are no payments."""
    DEBIT = auto()
    CREDIT = auto()
    AMOUNT = auto()
    PERHAPS_AMOUNT = auto()
    ACCOUNT = auto()


PERIOD_WORDS = re.findall(
    r"\w+",
    "period periods periode perioden year years yr jahr jahre annee annees an month months monat"
    " monate mois quarter quartal trimestre week woche semaine day days tag jour time zeit t",
)
# The first that matches a word of the header decides.
_VOCABULARY = {
    Role.DATE: r"dates?|\w*datum|\w+date|datetime|timestamp|buchungstag|wertstellung"
    r"|valuta|echeance",
    Role.OTHER: r"balance|\w*saldo|solde|kontostand|restschuld|outstanding|cumul\w*|kumul\w*"
    r"|running|discounted|present|pv|npv|barwert|rate|taux|zinssatz|price|kurs|prix|quantity"
    r"|shares|units"
    r"|stuck|menge|quantite|ref|reference|referenz|type|typ|index|unnamed|count|code|term|laufzeit",
    Role.DEBIT: r"debits?|soll|withdrawals?|outflows?|out|\w*ausgang|ausgaben?|auszahlung(en)?"
    r"|belastung|sorties?|depenses?|retraits?|decaissements?",
    Role.CREDIT: r"credits?|haben|deposits?|inflows?|\w*eingang|einnahmen?|einzahlung(en)?"
    r"|gutschrift|entrees?|recettes?|versements?|encaissements?",
    Role.AMOUNT: r"amounts?|amt|\w*betrag|betra?e?ge|montants?|cashflows?|flows?|cf|flux|umsatz"
    r"|zahlungsstrom|zahlungsreihe",
    Role.CURRENCY: r"currency|ccy|wa?e?hrung|devise|monnaie",
    Role.PERIOD: "|".join(PERIOD_WORDS),
    Role.ACCOUNT: r"account|loan|contract|portfolio|fund|project|konto|darlehen|vertrag|projekt"
    r"|compte|pret|contrat|projet",
    Role.PERHAPS_AMOUNT: r"values?|payments?|net|total|sum|cash|wert|zahlung(en)?|summe|valeur"
    r"|paiements?|somme|repayments?|disbursements?|ruckzahlung|remboursements?",
}
_SERIAL_WORDS = {"id", "no", "nr", "number", "nummer", "numero"}
_TOTAL = re.compile(
    r"((grand|net|sub) ?)?(totals?|totaux|sum|somme|net|(gesamt|end|zwischen)?summe|gesamt(betrag)?"
    r"|insgesamt|x?irr|x?npv|tri|van|ikv)( (general|amount|net|[a-z]{3}))?"
)
_CLOSING = re.compile(
    r"\b(total|totaux|sum|somme|\w*summe|gesamt\w*|balance|\w*saldo|solde|kontostand)\b"
)
_DIRECTIONS = dict.fromkeys(("d", "dr", "db", "debit", "s", "soll", "out", "withdrawal"), -1) | (
    dict.fromkeys(("c", "cr", "credit", "h", "haben", "in", "deposit"), 1)
)


def folded(text: str) -> str:
    """In lower case, and without accents."""
    if text.isascii():
        return text.lower()
    return "".join(
        c for c in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(c)
    )


def _words(cell: Cell) -> list[str]:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(cell)[:200])
    return re.findall(r"[^\W_]+", folded(parted))


@lru_cache(maxsize=4096)
def role_of(title: Cell) -> Role | None:
    words = _words(title)
    if len(words) > 6:
        return None
    if words[-1:] == ["in"] and words[0] in ("in", "money", "paid", "cash", "amount"):
        return Role.CREDIT
    roles = (
        r for r, pattern in _VOCABULARY.items() if any(re.fullmatch(pattern, w) for w in words)
    )
    role = next(roles, None)
    if _SERIAL_WORDS.intersection(words) and role not in (Role.PERIOD, Role.ACCOUNT):
        return Role.PERIOD if role == Role.PERHAPS_AMOUNT else Role.OTHER  # as in "payment no"
    return role


def is_total_label(cell: Cell) -> bool:
    """The whole cell, so that a payment called "total repayment" is none."""
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(" ".join(_words(cell))))


def mentions_a_total(cell: Cell) -> bool:
    return is_total_label(cell) or bool(_CLOSING.search(" ".join(_words(cell))))


def direction_of(cell: Cell) -> int | None:
    """-1 for a word that marks a debit, and 1 for a credit."""
    return _DIRECTIONS.get(folded(str(cell)).rstrip("."))
