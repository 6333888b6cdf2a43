"""What a row takes from its place in the file: the account and the side of the heading above it."""

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import TypeVar

from comder_gui.domain.wording import quoted
from comder_gui.readers.positions import columns
from comder_gui.readers.positions.cells import SHORT, heading_side, without_page
from comder_gui.readers.positions.rows import SortedRows
from comder_gui.readers.tables.document import Cell, Row, fold, is_error, text_of
from comder_gui.readers.tables.numbers import is_dash
from comder_gui.readers.tables.questions import QuestionError, Topic
from comder_gui.readers.tables.reader import InputTable

T = TypeVar("T")

_AS_ABOVE = ("idem", "dito", "ditto")


def accounts_of(table: InputTable, rows: SortedRows) -> list[str]:
    """The account of each position, or '' where it has none."""
    if columns.ACCOUNT not in table.columns:
        return _accounts_from_headings(table, rows)
    cells = [table.cell(row, columns.ACCOUNT) for _, row in rows.positions]
    names = {cell: account_in(cell) for cell in set(cells)}
    accounts = [names[cell] for cell in cells]
    named, from_above = list(filter(None, accounts)), table.layout.keys_from_above
    if from_above is None and len(named) < len(accounts) - 1 and len(set(named)) == len(named):
        message = "the account is empty here and in other rows. They may belong to the account above them."
        raise QuestionError(table.source, Topic.ACCOUNTS, message, row=rows.positions[accounts.index("")][0])
    if not from_above:
        return accounts
    marks = [
        (at, name)
        for (at, _), name, cell in zip(rows.positions, accounts, cells, strict=True)
        if name or is_error(cell)
    ]
    headings = [(at, _heading([table.cell(row, columns.ACCOUNT)])) for at, row in rows.texts]
    return _carried_down(rows, [*marks, *(each for each in headings if each[1])], "")


def account_in(cell: Cell) -> str:
    return "" if is_dash(cell) or is_error(cell) or cell == '"' or fold(cell) in _AS_ABOVE else text_of(cell)


def _accounts_from_headings(table: InputTable, rows: SortedRows) -> list[str]:
    """With no account column the file is one portfolio, unless it is divided in some other way."""
    from_above, is_one_of_several = table.layout.keys_from_above, table.label != table.source.document.name
    titles, headings = (
        [(at, text) for at, row in part if (text := _heading(row))] for part in (rows.titles, rows.texts)
    )
    if from_above:
        dividing = any(at < rows.positions[-1][0] for at, _ in headings) if rows.positions else False
        by_sheet = is_one_of_several and not dividing
        return _carried_down(
            rows, [] if by_sheet else [*titles, *headings], table.sheet.name if by_sheet else ""
        )
    if from_above is None and rows.positions:
        first, last, repeated = rows.positions[0][0], rows.positions[-1][0], {text for _, text in titles}
        subtotals = [(at, _heading(row)) for at, row in rows.totals]
        for at, text in sorted([*headings, *subtotals]):
            if first < at < last and text not in repeated:
                message = f"there is no account column, but rows such as {quoted(text)} may divide accounts."
                raise QuestionError(table.source, Topic.ACCOUNTS, message, row=at)
        if is_one_of_several:
            raise QuestionError(
                table.source, Topic.ACCOUNTS, "there is no account column, but each sheet may be an account."
            )
    return [PurePath(table.source.document.name).stem or "Portfolio"] * len(rows.positions)


def sides_of(table: InputTable, rows: SortedRows) -> list[int | None]:
    """The side of each position, where only headings such as 'Short positions' give it."""
    marks: list[tuple[int, int | None]] = [
        (at, side) for at, row in (*rows.titles, *rows.texts) if (side := heading_side(_joined(row)))
    ]
    if sheet_side := heading_side(table.sheet.name):
        marks.append((0, sheet_side))
    is_needed = not {columns.SIDE, columns.LONG} & table.columns.keys() and any(
        side == SHORT for _, side in marks
    )
    return _carried_down(rows, marks if is_needed else [], None)


def _carried_down(rows: SortedRows, marks: Sequence[tuple[int, T]], current: T) -> list[T]:
    waiting, found = sorted(marks, key=lambda mark: mark[0], reverse=True), []
    for number, _ in rows.positions:
        while waiting and waiting[-1][0] <= number:
            current = waiting.pop()[1]
        found.append(current)
    return found


def _joined(row: Row) -> str:
    return " ".join(text_of(cell) for cell in row if cell != "")


def _heading(row: Row) -> str:
    """'1002' of 'Account: 1002  Page 1/3'. A page's footer, a rule of dashes or a side is no heading."""
    text = without_page(_joined(row))
    label, name, *_ = *re.split(r"\s*:\s*|\s+", text, maxsplit=1), ""
    if name and columns.names_account(label):
        return name
    return text if any(map(str.isalnum, text)) and not heading_side(text) else ""
