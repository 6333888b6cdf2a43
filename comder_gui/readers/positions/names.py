"""Contracts named in one cell: 'EBM', 'Colza', 'EBMK25', 'Dec25 Milling Wheat', 'OBM Sep-25 C 230'."""

import re
from typing import NamedTuple

from comder_gui.readers.positions.cells import is_term
from comder_gui.readers.positions.vocabulary import PRODUCT_NAMES
from comder_gui.readers.tables.document import fold

_SYMBOLS = {fold(name): symbol for symbol, names in PRODUCT_NAMES.items() for name in names}
_NOISE = re.compile(r"\b(?:futures?|fut|options?|opt|matif|euronext|n[o°º]?\.? ?2)\b", re.IGNORECASE)
_KIND, _STRIKE = r"(?P<kind>call|put|c|p)", r"(?P<strike>\d[\d.,]*)"
_OPTION_ENDINGS = [
    re.compile(rf"(?P<future>.+?)\s+{ending}", re.IGNORECASE)
    for ending in (rf"{_KIND}\s*{_STRIKE}", rf"{_STRIKE}\s*{_KIND}")
]


class Name(NamedTuple):
    symbol: str
    term: str = ""
    option_type: str = ""
    strike: str = ""


def split_name(text: str) -> Name:
    name, kind, strike = " ".join(_NOISE.sub(" ", text[:100]).split()) or text, "", ""
    if option := next(filter(None, (ending.fullmatch(name) for ending in _OPTION_ENDINGS)), None):
        name, kind, strike = option["future"], option["kind"][0].upper(), option["strike"]
    elif re.search(r"\bopt(?:ions?)?\b", text, re.IGNORECASE):
        kind = "O"
    gaps = [found.start() for found in re.finditer("[ _-]", name)]
    splits = [(name[:at], name[at:]) for at in (*gaps, 3)] + [
        (name[at + 1 :], name[:at]) for at in reversed(gaps)
    ]
    product, term = next((pair for pair in splits if is_term(pair[1])), (name, ""))
    return Name(_SYMBOLS.get(fold(product), product.upper()), term, kind, strike)
