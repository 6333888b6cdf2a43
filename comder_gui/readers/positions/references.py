"""The instrument that a row names."""

import math
import re
from datetime import date, timedelta
from functools import cache

from comder_gui.domain.book import Reference
from comder_gui.domain.problems import Cause
from comder_gui.domain.wording import day_text, month_text, quoted
from comder_gui.readers.positions import columns
from comder_gui.readers.positions.cells import is_isin, is_term, read_currency, read_isin, read_option_type
from comder_gui.readers.positions.faults import RowError
from comder_gui.readers.tables.dates import read_days, read_month, settle_order
from comder_gui.readers.tables.document import Cell, Row, fold, text_of
from comder_gui.readers.tables.numbers import is_dash, read_number
from comder_gui.readers.tables.reader import Table

_PRODUCT_NAMES = {
    "EBM": "wheat, milling wheat, milling wheat no 2, ble, ble meunier, ble de meunerie, "
    "grano, frumento, weizen, mahlweizen, tarwe, maaltarwe",
    "ECO": "rapeseed, colza, graine de colza, raps, koolzaad, raapzaad",
    "EMA": "corn, maize, mais, granoturco",
}
_SYMBOLS = {fold(name): symbol for symbol, names in _PRODUCT_NAMES.items() for name in names.split(",")}
_KIND, _STRIKE = r"(?P<kind>call|put|c|p)", r"(?P<strike>\d[\d.,]*)"
_OPTION_ENDINGS = [
    re.compile(rf"(?P<future>.+?)\s+{ending}", re.IGNORECASE)
    for ending in (rf"{_KIND}\s*{_STRIKE}", rf"{_STRIKE}\s*{_KIND}")
]
_KEYS = (
    columns.ISIN,
    columns.CURRENCY,
    columns.PRODUCT,
    columns.MONTH,
    columns.YEAR,
    columns.EXPIRY,
    columns.OPTION_TYPE,
    columns.STRIKE,
)


class ReferenceReader:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._keys = [key for key in _KEYS if key in table.columns]
        keys = [key for key in (columns.MONTH, columns.EXPIRY) if key in table.columns]
        terms = {table.cell(row, key) for _, row in table.rows for key in keys}
        self._order = settle_order(terms)
        self._read_once = cache(self._read)
        self._mangled = _months_taken_for_days(
            {day for cell in terms for day in read_days(cell, self._order)}
        )

    @property
    def note(self) -> str:
        if not self._mangled:
            return ""
        day, month = min(self._mangled.items())
        return f"Excel seems to have made days of months: {day_text(day)} is read as {month_text(month)}."

    def read(self, row: Row) -> Reference:
        return self._read_once(*(self._table.cell(row, key) for key in self._keys))

    def _read(self, *cells: Cell) -> Reference:
        given: dict[str, Cell] = dict.fromkeys(_KEYS, "") | dict(zip(self._keys, cells, strict=True))
        given |= {key: "" for key, cell in given.items() if is_dash(cell)}
        currency, product = read_currency(given[columns.CURRENCY]), given[columns.PRODUCT]
        if isin := read_isin(given[columns.ISIN] or (product if is_isin(product) else "")):
            return Reference(isin, currency)
        if product == "":
            raise _unidentified("the row names no instrument.")
        symbol, term, kind, strike = _split_name(text_of(product))
        month = given[columns.MONTH]
        if month != "" and given[columns.YEAR] != "" and not is_term(month):
            month = f"{text_of(month)} {text_of(given[columns.YEAR])}"
        named = [cell for cell in (term, month, given[columns.EXPIRY]) if cell != ""]
        if not named:
            raise _unidentified(f"the row gives no contract month or expiry for {quoted(product)}.")
        option = self._option(given[columns.OPTION_TYPE], given[columns.STRIKE], kind, strike)
        return Reference("", currency, symbol, *self._term(named), *option)

    def _term(self, cells: list[Cell]) -> tuple[date | None, tuple[date, ...]]:
        months, dates = set(), set()
        for cell in cells:
            if month := read_month(cell):
                months.add(month)
            elif days := read_days(cell, self._order):
                dates.add((*days, *(self._mangled[day] for day in days if day in self._mangled)))
            else:
                raise _unidentified(
                    f"{quoted(cell)} is not a month or a date.", "Write it as Mar-25 or 2025-03-10."
                )
        if len(dates) > 1:  # one of them is the contract month, as the date that Excel made of it
            firsts = {days: day for days in dates for day in days if day.day == 1}
            months, dates = months | set(firsts.values()), dates - firsts.keys()
        if len(months) > 1 or len(dates) > 1:
            raise _unidentified(f"{' and '.join(map(quoted, cells))} are different contracts.")
        return min(months, default=None), min(dates, default=())

    def _option(
        self, kind_cell: Cell, strike_cell: Cell, named_kind: str, named_strike: str
    ) -> tuple[str, float | None]:
        kind = read_option_type(kind_cell)
        if kind is None:
            raise _unidentified(
                f"{quoted(kind_cell)} is neither call nor put.", "Write C or P, or nothing for a future."
            )
        cells = [cell for cell in (strike_cell, named_strike) if fold(cell) not in ("", "na")]
        strikes = {read_number(cell, self._table.decimal) for cell in cells} - {0.0}  # a future's is often 0
        if any(map(math.isnan, strikes)):
            raise _unidentified(f"the strike {quoted(cells[0])} is not a number.")
        if len(strikes) > 1 or (named_kind and kind not in ("", "O", named_kind)):
            raise _unidentified("the contract's name disagrees with the row's call/put or strike.")
        return named_kind or kind, min(strikes, default=None)


def _unidentified(message: str, remedy: str = "Correct the row, or give the ISIN.") -> RowError:
    return RowError(Cause.AMBIGUOUS_INSTRUMENT, message, remedy)


def _split_name(name: str) -> tuple[str, str, str, str]:
    """Symbol, term, call/put and strike of 'EBM', 'Colza', 'EBMK25', 'EBM May-25' or 'OBM Sep-25 C 230'."""
    name, kind, strike = " ".join(name[:100].split()), "", ""
    if option := next(filter(None, (ending.fullmatch(name) for ending in _OPTION_ENDINGS)), None):
        name, kind, strike = option["future"], option["kind"][0].upper(), option["strike"]
    for at in [*(found.start() for found in re.finditer("[ _-]", name)), 3]:
        if len(name) > at and is_term(name[at:]):
            return _SYMBOLS.get(fold(name[:at]), name[:at].upper()), name[at:], kind, strike
    return _SYMBOLS.get(fold(name), name.upper()), "", kind, strike


def _months_taken_for_days(days: set[date]) -> dict[date, date]:
    """In the US, Excel reads 'Dec-26' as 26 December of this year. Then every date is such a one."""
    years = {day.year for day in days}
    look_like_years = len(years) == 1 and all(-3 <= day.day - day.year % 100 <= 5 for day in days)
    are_month_ends = all(
        (day + timedelta(days=3)).month != day.month for day in days
    )  # as rapeseed's expiries
    if not look_like_years or are_month_ends:
        return {}
    return {day: date(2000 + day.day, day.month, 1) for day in days}
