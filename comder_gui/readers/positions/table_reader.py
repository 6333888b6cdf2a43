"""Reads the positions of one table, and says what it passed over."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from comder_gui.domain.book import Position
from comder_gui.domain.problems import Cause, Problem, Severity
from comder_gui.domain.progress import Progress
from comder_gui.domain.wording import quoted
from comder_gui.readers.positions import columns
from comder_gui.readers.positions.faults import RowError
from comder_gui.readers.positions.quantities import QuantityReader
from comder_gui.readers.positions.references import ReferenceReader
from comder_gui.readers.positions.rows import SortedRows, sort_rows
from comder_gui.readers.positions.sections import accounts_of, sides_of
from comder_gui.readers.positions.totals import total_warnings
from comder_gui.readers.tables.document import Row, text_of
from comder_gui.readers.tables.numbers import is_dash, read_number
from comder_gui.readers.tables.questions import QuestionError, Topic
from comder_gui.readers.tables.reader import InputTable
from comder_gui.readers.tables.remarks import Width, cut_off_warning, skipped_notes
from comder_gui.readers.tables.stated_dates import stated_dates

NO_ACCOUNT = "(no account)"


class TableReader:
    def __init__(self, table: InputTable, progress: Progress) -> None:
        rows = sort_rows(table)
        self._table = table = replace(table, rows=rows.positions)
        self._references, self._quantities = ReferenceReader(table), QuantityReader(table)
        self._width = Width(table)
        self.positions: list[Position] = []
        self.problems = [*total_warnings(table, rows.positions, rows.totals), *self._notes(rows)]
        if columns.DATE in table.columns:
            self._refuse_to_add_up_days()
        self.dates = list(stated_dates(table, columns.DATE, rows.titles))
        sides = sides_of(table, rows)
        if any(sides):
            message = "long and short are taken from the headings above the rows."
            self.problems.append(Problem(Severity.NOTE, Cause.HOW_READ, message, file=table.label))
        placed = zip(rows.positions, accounts_of(table, rows), sides, strict=True)
        for done, ((number, row), account, side) in enumerate(placed):
            if done % 4096 == 0:
                progress(f"Reading {table.label}", done / len(rows.positions))
            try:
                self._read(number, row, account, side)
            except RowError as fault:
                isin = text_of(table.cell(row, columns.ISIN))
                place = table.label, number, account or NO_ACCOUNT, isin
                self.problems.append(
                    Problem(Severity.ERROR, fault.cause, fault.message, fault.remedy, *place)
                )

    def _read(self, number: int, row: Row, account: str, side: int | None) -> None:
        table = self._table
        if excess := self._width.excess_in(row):
            remedy = f"Put quotes around any cell that holds {table.sheet.separator!r}."
            raise RowError(Cause.BAD_ROW, excess, remedy)
        if not account:
            raise RowError(Cause.MISSING_ACCOUNT, "the row has no account.", "Fill in its account.")
        reference, quantities = self._references.read(row), self._quantities.read(row, side)
        cell = table.cell(row, columns.PREVIOUS)
        previous = None if cell == "" or is_dash(cell) else read_number(cell, table.decimal)
        if previous is not None and math.isnan(previous):
            message = (
                f"the previous price {quoted(cell)} is not a number, so no variation margin comes of it."
            )
            place = table.label, number, account, reference.instr_id
            self.problems.append(Problem(Severity.WARNING, Cause.BAD_PRICE, message, "Correct it.", *place))
        instruction = table.cell(row, columns.INSTRUCTION)
        di = "" if is_dash(instruction) else text_of(instruction)
        self.positions += (
            Position(account, reference, lots, previous, di, table.label, number) for lots in quantities
        )

    def _notes(self, rows: SortedRows) -> Iterator[Problem]:
        table = self._table
        yield from skipped_notes(table, {"title": rows.titles, "total": rows.totals, "text": rows.texts})
        if self._references.note:
            yield Problem(Severity.NOTE, Cause.HOW_READ, self._references.note, file=table.label)
        if not table.rows:
            yield Problem(
                Severity.WARNING, Cause.HOW_READ, "there are no positions.", "Check the export.", table.label
            )
        elif columns.ACCOUNT not in table.columns and not table.layout.keys_from_above:
            message = "there is no account column, so the file is one portfolio."
            yield Problem(Severity.NOTE, Cause.HOW_READ, message, file=table.label)
        yield from cut_off_warning(table)

    def _refuse_to_add_up_days(self) -> None:
        """Two days' books in one file hold much the same instruments under each date."""
        table = self._table
        naming = [key for key in table.columns if key in (columns.ACCOUNT, columns.ISIN, *columns.TERMS)]
        held: dict[str, set[object]] = defaultdict(set)
        for _, row in table.rows:
            held[text_of(table.cell(row, columns.DATE))].add(tuple(table.cell(row, key) for key in naming))
        days = sorted(filter(None, held), key=lambda day: len(held[day]), reverse=True)[:2]
        if len(days) == 2 and len(held[days[0]] & held[days[1]]) > len(held[days[0]]) / 2:
            message = f"positions of {' and of '.join(map(quoted, sorted(days)))} would be added together."
            remedy = "Keep one day's rows. If they are trade dates, leave that column out."
            raise QuestionError(table.source, Topic.COLUMNS, f"{message} {remedy}")
