"""Sets the plain-text mathematics of a statement for a page: E_(j-1), q^n, P_m[k] and q0."""

import re

from markupsafe import Markup, escape

_GROUP = r"\((?:[^()]|\([^()]*\))*\)"
_SCRIPT = re.compile(
    rf"(?<![A-Za-z]{{2}})_(?P<sub>{_GROUP}|[A-Za-z0-9]+)"
    rf"|\^(?P<sup>{_GROUP}|-?[^\W_]+)"
    r"|(?<=[\w)])\[(?P<order>[\w+-]+)\]"
    r"|(?<=\b[A-Za-zΦ])(?P<index>\d)\b"
)
# A hyphen joins a word to what stands before it, as in half-yearly and k-th.
_MINUS = re.compile(r"(?<!\w)-|-(?![A-Za-z]{2})")


def _symbols(text: str) -> Markup:
    primed = re.sub(r"(?<=\b\w)'+(?![a-z])", lambda found: "\u2032" * len(found[0]), text)
    return escape(_MINUS.sub("\u2212", primed))


def as_mathematics(text: str) -> Markup:
    parts, done = [], 0
    for found in _SCRIPT.finditer(text):
        kind = found.lastgroup or ""
        inner = found[kind][1:-1] if found[kind].startswith("(") else found[kind]
        shape = {"sup": "<sup>{}</sup>", "order": "<sup>({})</sup>"}.get(kind, "<sub>{}</sub>")
        parts += [_symbols(text[done : found.start()]), Markup(shape).format(as_mathematics(inner))]
        done = found.end()
    return Markup().join([*parts, _symbols(text[done:])])
