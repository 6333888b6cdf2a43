"""When a column must be asked about: leaving one out is safe only if it cannot change a total."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

from comder_gui.domain.wording import listed
from comder_gui.readers.positions import columns as keys
from comder_gui.readers.positions.cells import is_isin, read_option_type, read_side
from comder_gui.readers.positions.vocabulary import word_list, words_for
from comder_gui.readers.tables.document import Cell, fold, text_of, words
from comder_gui.readers.tables.numbers import POINT, is_number, read_number
from comder_gui.readers.tables.schema import ColumnSample

_POSITION_WORDS = {*word_list("lot_words"), *word_list("balance_words")}
_NOT_LOTS, _WEIGHTS = set(word_list("not_lots")), set(word_list("weights"))
_VOID, _EXCHANGE_TITLES, _OUR_EXCHANGE = (
    set(word_list(name)) for name in ("void", "exchange_titles", "our_exchange")
)
_SHORT_WORDS = set(words_for(keys.SHORT))
_IRRELEVANT = {fold(name) for name in word_list("irrelevant")}


def review(columns: Sequence[ColumnSample], contested: set[str]) -> tuple[list[str], list[str]]:
    """A field for each column, and the doubts that remain."""
    found, doubts = [column.key for column in columns], []
    needless = contested & {keys.DATE}
    if keys.ISIN in found and contested & keys.TERMS:
        needless |= keys.TERMS
    found = ["" if key in needless else key for key in found]
    quantities = next((column.cells for column in columns if column.key == keys.LOTS), ())
    is_unsigned = bool(quantities) and not any(read_number(cell, POINT) < 0 for cell in quantities)
    suspects = (
        (keys.ISIN, {keys.PRODUCT}, _holds_isins, "the ISIN"),
        (
            keys.SIDE,
            {keys.LONG} if is_unsigned else {keys.LONG, keys.LOTS},
            _holds_sides,
            "the side (buy or sell)",
        ),
        (keys.OPTION_TYPE, {keys.ISIN}, _holds_option_types, "call or put"),
    )
    for key, unless, test, what in suspects:
        for at, column in enumerate(columns):
            if not found[at] and not {key, *unless} & set(found) and test(column):
                found[at] = key
                doubts.append(f"{column.name} seems to hold {what}, but that is not a name we know.")
    if keys.lacking(set(found)):
        return found, []  # what is lacking is asked first
    used = {key: column for column, key in zip(columns, found, strict=True) if key}
    unused = [column for column, key in zip(columns, found, strict=True) if not key and column.cells]
    doubts += _about_quantities(used, unused)
    doubts += _about_rows(used, unused)
    if is_unsigned and not {keys.SIDE, keys.LONG} & used.keys() and (flags := _names(unused, _hints_at_side)):
        doubts.append(f"no quantity is negative, and the side (buy or sell) could be {flags}.")
    return found, doubts


def _about_quantities(used: dict[str, ColumnSample], unused: Sequence[ColumnSample]) -> Iterator[str]:
    counted = [used[key] for key in keys.QUANTITIES if key in used]
    if rivals := _names(unused, lambda column: _could_be_lots(column, counted)):
        taken = listed([each.name for each in counted])
        yield f"the lots are taken from {taken}, but they could be {rivals}."
    if units := _names(unused, lambda column: column.mostly(lambda cell: fold(cell) in _WEIGHTS)):
        yield f"{units} gives a weight as the unit, but quantities must be in lots."
    if len(counted) == len(keys.QUANTITIES):
        rows = zip(
            *([read_number(cell or 0.0, POINT) for cell in each.by_row] for each in counted), strict=True
        )
        agreeing = [net == long - abs(short) for net, long, short in rows]
        if sum(agreeing) < len(agreeing) / 2:
            net, long, short = (each.name for each in counted)
            yield f"{net} is not {long} less {short}, so one or the other is not the position."


def _about_rows(used: dict[str, ColumnSample], unused: Sequence[ColumnSample]) -> Iterator[str]:
    if keys.ACCOUNT not in used and (could := _names(unused, _could_be_accounts)):
        yield f"no column is named as the account, but it could be {could}."
    if void := _names(unused, lambda column: any(fold(cell) in _VOID for cell in column.cells)):
        yield f"{void} marks some rows as cancelled, but every row would be counted."
    if keys.ISIN in used:
        return
    knows_options = keys.OPTION_TYPE in used or used[keys.PRODUCT].any_word({"c", "p", "call", "put"})
    if not knows_options and (options := _names(unused, lambda column: column.any_word({"call", "put"}))):
        yield f"{options} mentions calls or puts, but every row would be read as a future."
    if exchanges := _names(unused, _names_another_exchange):
        yield f"{exchanges} names an exchange other than Euronext, but every row would be counted."


def _names(columns: Sequence[ColumnSample], test: Callable[[ColumnSample], bool]) -> str:
    return listed([column.name for column in columns if test(column)])


def _holds_isins(column: ColumnSample) -> bool:
    return column.mostly(is_isin)


def _holds_sides(column: ColumnSample) -> bool:
    return column.mostly(lambda cell: read_side(cell) and not is_number(cell))


def _holds_option_types(column: ColumnSample) -> bool:
    return column.mostly(read_option_type) and any(
        read_option_type(cell) in ("C", "P") for cell in column.cells
    )


def _hints_at_side(column: ColumnSample) -> bool:
    return _is_flag(column) or column.any_word(_SHORT_WORDS)


def _is_flag(column: ColumnSample) -> bool:
    """Two values, or one and a blank. In a very short file any column has two, so they must be codes."""
    values = {fold(cell) for cell in column.by_row}
    filled = values - {""}
    are_codes = max(map(len, values)) <= 3
    is_two_valued = len(filled) == 2 and (are_codes or len(column.cells) > 3)
    is_marked = (
        len(filled) == 1 and are_codes and column.by_row.count("") > 0 and not is_number(column.cells[0])
    )
    return fold(column.title) not in _IRRELEVANT and (is_two_valued or is_marked)


def _could_be_lots(column: ColumnSample, counted: Sequence[ColumnSample]) -> bool:
    title = set(words(column.title))
    if not title & _POSITION_WORDS or title & (_NOT_LOTS | _WEIGHTS):
        return False
    return column.mostly(_is_whole) and all(column.by_row != each.by_row for each in counted)


def _is_whole(cell: Cell) -> bool:
    return read_number(cell, POINT).is_integer()


def _could_be_accounts(column: ColumnSample) -> bool:
    figures = [read_number(cell, POINT) for cell in column.cells if is_number(cell)]
    is_amount = any(figure < 0 or not figure.is_integer() for figure in figures)
    are_dates = all(isinstance(cell, date) for cell in column.cells)
    return not column.is_familiar and len(set(column.cells)) > 1 and not is_amount and not are_dates


def _names_another_exchange(column: ColumnSample) -> bool:
    others = (cell for cell in set(column.cells) if not _OUR_EXCHANGE & set(words(text_of(cell))))
    return fold(column.title) in _EXCHANGE_TITLES and any(others)
