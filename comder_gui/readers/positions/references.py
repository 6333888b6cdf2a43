"""The instrument that a row names."""

import math
from contextlib import suppress
from datetime import date, timedelta

from comder_gui.domain.book import Reference
from comder_gui.domain.caching import cached_method
from comder_gui.domain.problems import Cause
from comder_gui.domain.wording import day_text, month_text, quoted
from comder_gui.readers.positions import columns
from comder_gui.readers.positions.cells import is_isin, is_term, read_currency, read_isin, read_option_type
from comder_gui.readers.positions.faults import RowError
from comder_gui.readers.positions.names import split_name
from comder_gui.readers.tables.dates import read_days, read_decades, read_month, settle_order
from comder_gui.readers.tables.document import Cell, Row, fold, text_of
from comder_gui.readers.tables.numbers import is_dash, read_number
from comder_gui.readers.tables.reader import InputTable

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
    def __init__(self, table: InputTable) -> None:
        self._table = table
        self._keys = [key for key in _KEYS if key in table.columns]
        keys = [key for key in (columns.MONTH, columns.EXPIRY) if key in table.columns]
        terms = {table.cell(row, key) for _, row in table.rows for key in keys}
        self._order = settle_order(terms)
        self._read_once = cached_method(self._read)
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
        return self._read_once(*[self._table.cell(row, key) for key in self._keys])

    def _read(self, *cells: Cell) -> Reference:
        given: dict[str, Cell] = dict.fromkeys(_KEYS, "")
        given |= {key: cell for key, cell in zip(self._keys, cells, strict=True) if not is_dash(cell)}
        currency, product, isin = (
            read_currency(given[columns.CURRENCY]),
            given[columns.PRODUCT],
            given[columns.ISIN],
        )
        if isin != "" and columns.TERMS.isdisjoint(self._keys):
            return Reference(read_isin(isin), currency)
        if is_isin(product) and isin == "":
            return Reference(read_isin(product), currency)
        name = split_name(text_of(product))
        month = given[columns.MONTH]
        if month != "" and given[columns.YEAR] != "" and not is_term(month):
            month = f"{text_of(month)} {text_of(given[columns.YEAR])}"
        named = [cell for cell in (name.term, month, given[columns.EXPIRY]) if cell != ""]
        option_cells = given[columns.OPTION_TYPE], given[columns.STRIKE], name.option_type, name.strike
        if isin != "" and not (fold(isin) == "na" and product != ""):
            reference = Reference(read_isin(isin), currency, name.symbol)
            with suppress(RowError):  # beside an ISIN the terms only serve to check it
                kind, strike = self._option(*option_cells)
                reference = reference._replace(option_type=kind, strike=strike)
                reference = reference._replace(month=self._term(named)[0])
            return reference
        if product == "":
            raise _unidentified("the row names no instrument.")
        if not named:
            raise _unidentified(f"no contract month or expiry is found for {quoted(product)}.")
        return Reference("", currency, name.symbol, *self._term(named), *self._option(*option_cells))

    def _term(self, cells: list[Cell]) -> tuple[date | None, tuple[date, ...]]:
        months, dates = set(), set()
        for cell in cells:
            if month := read_month(cell):
                months.add(month)
            elif days := read_days(cell, self._order) or read_decades(cell):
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
        if len(strikes) > 1 or len({kind, named_kind} - {"", "O"}) > 1:
            raise _unidentified("the contract's name disagrees with the row's call/put or strike.")
        return kind if kind not in ("", "O") else named_kind or kind, min(strikes, default=None)


def _unidentified(message: str, remedy: str = "Correct the row, or give the ISIN.") -> RowError:
    return RowError(Cause.AMBIGUOUS_INSTRUMENT, message, remedy)


def _months_taken_for_days(days: set[date]) -> dict[date, date]:
    """In the US, Excel reads 'Dec-26' as 26 December of this year. Then every date is such a one."""
    years = {day.year for day in days}
    look_like_years = len(years) == 1 and all(-3 <= day.day - day.year % 100 <= 5 for day in days)
    # Rapeseed's real expiries would pass for such dates.
    are_month_ends = all((day + timedelta(days=3)).month != day.month for day in days)
    if not look_like_years or are_month_ends:
        return {}
    return {day: date(2000 + day.day, day.month, 1) for day in days}
