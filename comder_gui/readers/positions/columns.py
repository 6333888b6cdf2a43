"""The columns of a positions file, and when a column that we do not know must be asked about."""

from collections.abc import Callable, Sequence
from datetime import date

from comder_gui.domain.wording import listed
from comder_gui.readers.positions.cells import is_isin, is_term, read_option_type, read_side
from comder_gui.readers.positions.vocabulary import IRRELEVANT, title_for, with_lot_words, words_for
from comder_gui.readers.tables.dates import read_days
from comder_gui.readers.tables.document import Cell, fold
from comder_gui.readers.tables.numbers import POINT, is_number, read_number
from comder_gui.readers.tables.schema import ColumnSample, Content, Field, Schema

ACCOUNT, ISIN, CURRENCY, LOTS = "ptf", "instr_id", "instr_curcy", "n_contracts"
LONG, SHORT, SIDE, PREVIOUS, INSTRUCTION, DATE = "long", "short", "side", "prev_price", "di", "position_date"
PRODUCT, MONTH, YEAR, EXPIRY = "symbol_code", "contract_month", "contract_year", "mat_dt"
OPTION_TYPE, STRIKE = "option_type", "strike"

_TERMS = {PRODUCT, MONTH, YEAR, EXPIRY, OPTION_TYPE, STRIKE}


def _field(key: str, content: Content, fits: Callable[[Cell], object] = lambda _: True) -> Field:
    qualifiers = words_for(key, "names" if key in (LONG, SHORT) else "qualifiers")
    names = [*words_for(key), *with_lot_words(qualifiers)]
    return Field(key, title_for(key), names, words_for(key, "loose"), content, fits)


# Where a name could be several of these, the first whose cells fit is taken.
_FIELDS = (
    _field(ACCOUNT, Content.IDENTIFIER),
    _field(ISIN, Content.IDENTIFIER, is_isin),
    _field(CURRENCY, Content.IDENTIFIER),
    _field(LOTS, Content.WHOLE_NUMBER, is_number),
    _field(LONG, Content.WHOLE_NUMBER, is_number),
    _field(SHORT, Content.WHOLE_NUMBER, is_number),
    _field(SIDE, Content.OTHER, read_side),
    _field(PREVIOUS, Content.NUMBER),
    _field(INSTRUCTION, Content.IDENTIFIER, lambda cell: not is_term(cell)),
    _field(PRODUCT, Content.IDENTIFIER, lambda cell: not (is_term(cell) or is_number(cell))),
    _field(MONTH, Content.OTHER, is_term),
    _field(YEAR, Content.OTHER),
    _field(EXPIRY, Content.OTHER),
    _field(OPTION_TYPE, Content.OTHER, read_option_type),
    _field(STRIKE, Content.NUMBER),
    _field(DATE, Content.OTHER, read_days),
)


def _lacking(keys: set[str]) -> str:
    needs = []
    if not keys & {ISIN, PRODUCT}:
        needs.append("the instrument (an ISIN, or a product)")
    if LOTS not in keys and not {LONG, SHORT} <= keys:
        needs.append("the short lots" if LONG in keys else "the long lots" if SHORT in keys else "the lots")
    elif len(keys & {LONG, SHORT}) == 1:
        needs.append("the short lots" if LONG in keys else "the long lots")
    return " or ".join(needs)


def _review(columns: Sequence[ColumnSample], contested: set[str]) -> tuple[list[str], list[str]]:
    """Leaving a column out is safe only if it cannot be the account, the side or the call/put."""
    keys, doubts = [column.key for column in columns], []
    needless = (contested & {DATE}) | (_TERMS if ISIN in keys and contested & _TERMS else set())
    keys = ["" if key in needless else key for key in keys]
    quantities = next((column.cells for column in columns if column.key == LOTS), ())
    is_unsigned = bool(quantities) and not any(read_number(cell, POINT) < 0 for cell in quantities)
    suspects = (
        (ISIN, {PRODUCT}, is_isin, "the ISIN"),
        (SIDE, {LONG} if is_unsigned else {LONG, LOTS}, read_side, "the side (buy or sell)"),
        (OPTION_TYPE, {ISIN}, lambda cell: fold(cell) in ("c", "p", "call", "put"), "call or put"),
    )
    for key, unless, test, what in suspects:
        for at, column in enumerate(columns):
            if not keys[at] and not {key, *unless} & set(keys) and column.mostly(test):
                keys[at] = key
                doubts.append(f"{column.title} seems to hold {what}, but that is not a name we know.")
    if _lacking(set(keys)):
        return keys, []  # what is lacking is asked first
    unknown = [column for column, key in zip(columns, keys, strict=True) if not (key or column.is_familiar)]
    if ACCOUNT not in keys and (could := [each.title for each in unknown if _could_be_accounts(each.cells)]):
        doubts.append(f"no column is named as the account, but it could be {listed(could)}.")
    two_valued = [each.title for each in unknown if len(set(each.cells)) == 2 and len(each.cells) > 3]
    if is_unsigned and two_valued and not {SIDE, LONG} & set(keys):
        doubts.append(f"no quantity is negative, and the side (buy or sell) could be {listed(two_valued)}.")
    return keys, doubts


def _could_be_accounts(cells: Sequence[Cell]) -> bool:
    figures = [read_number(cell, POINT) for cell in cells if is_number(cell)]
    is_amount = any(figure < 0 or not figure.is_integer() for figure in figures)
    return len(set(cells)) > 1 and not is_amount and not all(isinstance(cell, date) for cell in cells)


POSITIONS = Schema("positions", _FIELDS, IRRELEVANT, ISIN, _lacking, _review)
