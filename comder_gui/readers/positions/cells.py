"""What single cells of a positions file can say."""

import re
from functools import lru_cache

from comder_gui.readers.positions.vocabulary import word_list, words_for
from comder_gui.readers.tables.dates import read_days, read_decades, read_month
from comder_gui.readers.tables.document import Cell, fold, text_of, words

LONG, SHORT = 1, -1
_ISIN = re.compile(r"(?<![A-Z0-9])[A-Z]{2}[A-Z0-9]{9}[0-9](?![A-Z0-9])", re.IGNORECASE)

_SIDES = dict.fromkeys(
    [*words_for("long"), "b", "l", "a", "k", "buyer", "bot", "acq", "kaufer", "koper"], LONG
)
_SIDES |= dict.fromkeys(
    [*words_for("short"), "s", "v", "seller", "sld", "ven", "verkaufer", "verkoper"], SHORT
)
_SIGNS = {"+": LONG, "1": LONG, "+1": LONG, "-": SHORT, "−": SHORT, "-1": SHORT}
_HEADING_WORDS = {
    *word_list("lot_words"),
    *words_for("n_contracts", "qualifiers"),
    "side",
    "futures",
    "options",
}
_PAGE = re.compile(
    r"\b(?:page|pagina|seite|blad|pag)\b\.?:?\s*\d+(?:\s*(?:/|of|sur|de|di|von|van)\s*\d+)?", re.IGNORECASE
)
_OTHER_TOTALS = {
    *("carriedforward", "broughtforward", "netposition", "rows", "records", "count", "areporter", "report"),
    *("nombredelignes", "riporto", "ubertrag", "transport"),
}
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


@lru_cache(maxsize=65536)
def is_isin(cell: Cell) -> bool:
    return len(text_of(cell)) == 12 and holds_isin(cell)


def is_term(cell: Cell) -> bool:
    return bool(read_month(cell) or read_days(cell) or read_decades(cell))


def says_total(cell: Cell) -> bool:
    return isinstance(cell, str) and (_TOTAL.search(cell) is not None or fold(cell) in _OTHER_TOTALS)


def says_page(text: str) -> bool:
    return _PAGE.search(text) is not None


def without_page(text: str) -> str:
    return _PAGE.sub("", text).strip(" -–,")


def heading_side(text: str) -> int | None:
    """The side that a heading such as 'Short positions' or 'ACHATS' gives to the rows under it."""
    rest = [word for word in words(text) if word not in _HEADING_WORDS]
    return _SIDES.get(rest[0]) if len(rest) == 1 and len(rest[0]) > 2 else None
