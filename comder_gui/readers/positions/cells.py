"""What single cells of a positions file can say."""

import re
from functools import lru_cache

from comder_gui.readers.positions.vocabulary import words_for
from comder_gui.readers.tables.dates import read_days, read_month
from comder_gui.readers.tables.document import Cell, fold, text_of

LONG, SHORT = 1, -1
_ISIN = re.compile(r"(?<![A-Z0-9])[A-Z]{2}[A-Z0-9]{9}[0-9](?![A-Z0-9])", re.IGNORECASE)

_SIDES = dict.fromkeys([*words_for("long"), "b", "l", "a", "k", "buyer"], LONG)
_SIDES |= dict.fromkeys([*words_for("short"), "s", "v", "seller"], SHORT)
_SIGNS = {"+": LONG, "-": SHORT, "−": SHORT}
_OPTION_TYPES = {
    **dict.fromkeys(("c", "call", "calls", "calloption", "kaufoption", "optiondachat"), "C"),
    **dict.fromkeys(("p", "put", "puts", "putoption", "verkaufsoption", "optiondevente"), "P"),
    **dict.fromkeys(("f", "fut", "future", "futures", "n", "ferme", "terme"), "F"),
    **dict.fromkeys(("o", "opt", "option", "options", "opzione", "optie"), "O"),
    **dict.fromkeys(("", "na", "none"), ""),
}
_CURRENCIES = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "$": "USD"}
_TOTAL = re.compile(
    r"\b(?:(?:sub|sous|grand|eind)?tota(?:a?l|ls|ux|l[ei])|sum|somme|somma|(?:zwischen|gesamt)?summe|gesamt(?:ergebnis)?"
    r"|insgesamt|ergebnis)\b",
    re.IGNORECASE,
)


def read_side(cell: Cell) -> int | None:
    return _SIGNS.get(text_of(cell)) or _SIDES.get(fold(cell))


def read_option_type(cell: Cell) -> str | None:
    """C, P, F for a future, O for an option of either kind, '' for nothing, and None if it is unreadable."""
    return _OPTION_TYPES.get(fold(cell))


def read_currency(cell: Cell) -> str:
    code = text_of(cell).upper()
    return _CURRENCIES.get(code, code)


def read_isin(cell: Cell) -> str:
    return "".join(text_of(cell).split()).upper()


@lru_cache(maxsize=65536)
def holds_isin(cell: Cell) -> bool:
    found = _ISIN.search(text_of(cell))
    return found is not None and sum(map(str.isdigit, found[0])) > 2


def is_isin(cell: Cell) -> bool:
    return len(text_of(cell)) == 12 and holds_isin(cell)


def is_term(cell: Cell) -> bool:
    return bool(read_month(cell) or read_days(cell))


def says_total(cell: Cell) -> bool:
    return isinstance(cell, str) and _TOTAL.search(cell) is not None
