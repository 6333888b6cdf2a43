"""Reads the positions of one table, and says what it passed over."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from comder_gui.domain.book import Position, StatedDate
from comder_gui.domain.problems import Cause, Problem, Severity
from comder_gui.domain.progress import Progress
from comder_gui.domain.wording import listed, plural, quoted
from comder_gui.readers.positions import columns
from comder_gui.readers.positions.faults import RowError
from comder_gui.readers.positions.quantities import QuantityReader
from comder_gui.readers.positions.references import ReferenceReader
from comder_gui.readers.positions.rows import SortedRows, sort_rows
from comder_gui.readers.positions.sections import accounts_of, sides_of
from comder_gui.readers.positions.totals import total_warnings
from comder_gui.readers.tables.dates import dates_in, read_days, settle_order
from comder_gui.readers.tables.document import Row, cell_at, text_of
from comder_gui.readers.tables.layout import NO_HEADER, column_letter
from comder_gui.readers.tables.numbers import is_dash, read_number
from comder_gui.readers.tables.questions import QuestionError, Topic
from comder_gui.readers.tables.reader import InputTable

NO_ACCOUNT = "(no account)"


class TableReader:
    def __init__(self, table: InputTable, progress: Progress) -> None:
        rows = sort_rows(table)
        self._table = table = replace(table, rows=rows.positions)
        self._references, self._quantities = ReferenceReader(table), QuantityReader(table)
        self._width = self._usual_width()
        self.positions: list[Position] = []
        self.problems = [*total_warnings(table, rows.positions, rows.totals), *self._notes(rows)]
        self.dates = list(self._stated_dates(rows))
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

    def _usual_width(self) -> int:
        """The cells that a line may have: the header's, or more if every line ends in separators."""
        table = self._table
        widths = Counter(len(row) for _, row in table.rows)
        if table.layout.header == NO_HEADER:
            return max(widths, key=widths.__getitem__, default=0)
        return max(len(table.titles), min(widths, default=0) if table.rows[1:] else 0)

    def _read(self, number: int, row: Row, account: str, side: int | None) -> None:
        table = self._table
        if table.sheet.separator and (len(row) > self._width or any(row[len(table.titles) :])):
            message = f"the row has {len(row)} cells, but the table has {len(table.titles)} columns."
            raise RowError(
                Cause.BAD_ROW, message, f"Put quotes around any cell that holds {table.sheet.separator!r}."
            )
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
        skipped = {"title": rows.titles, "total": rows.totals, "text": rows.texts}
        numbers = {"repeated header": table.repeated_headers}
        numbers |= {what: [at for at, _ in found] for what, found in skipped.items()}
        for what, found in numbers.items():
            if found:
                message = f"skipped the {what} in {plural('row', len(found))} {listed(found, 10)}."
                yield Problem(Severity.NOTE, Cause.SKIPPED, message, file=table.label, row=found[0])
        if unused := [
            quoted(title) if title else column_letter(at)
            for at, title in enumerate(table.titles)
            if at not in table.columns.values() and any(cell_at(row, at) != "" for _, row in table.rows)
        ]:
            message = f"skipped the {plural('column', len(unused))} {listed(unused, 12)}."
            yield Problem(Severity.NOTE, Cause.SKIPPED, message, file=table.label)
        if self._references.note:
            yield Problem(Severity.NOTE, Cause.HOW_READ, self._references.note, file=table.label)
        if not table.rows:
            yield Problem(
                Severity.WARNING, Cause.HOW_READ, "there are no positions.", "Check the export.", table.label
            )
        elif columns.ACCOUNT not in table.columns and not table.layout.keys_from_above:
            message = "there is no account column, so the file is one portfolio."
            yield Problem(Severity.NOTE, Cause.HOW_READ, message, file=table.label)
        if table.sheet.ends_abruptly and len(table.rows) > 1 and table.rows[-1][0] == table.sheet.numbers[-1]:
            *others, (number, last) = table.rows
            if len(last) < min(len(row) for _, row in others):
                message = "the last row is shorter than all others, so the file may be cut off."
                yield Problem(
                    Severity.WARNING, Cause.DAMAGED_FILE, message, "Check the export.", table.label, number
                )

    def _stated_dates(self, rows: SortedRows) -> Iterator[StatedDate]:
        table = self._table
        if columns.DATE in table.columns:
            first_rows = {table.cell(row, columns.DATE): number for number, row in reversed(table.rows)}
            order = settle_order(first_rows)
            self._refuse_to_add_up_days()
            dated = [(number, cell) for cell, number in first_rows.items() if read_days(cell, order)]
            for number, cell in sorted(dated, key=lambda each: each[0])[:3]:
                yield StatedDate(table.label, number, text_of(cell), read_days(cell, order))
            return
        # Titles often also say when they were printed, so it is enough that one of their dates is the day.
        in_titles = [
            (at, *found) for at, row in rows.titles for cell in row for found in dates_in(text_of(cell))
        ]
        if in_titles:
            days = tuple(day for _, _, possible in in_titles for day in possible)
            yield StatedDate(table.label, in_titles[0][0], in_titles[0][1], days)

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
