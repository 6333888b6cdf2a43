"""Tells a table's positions from its headings, footers and totals, and finds each position's account."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePath

from comder_gui.domain.problems import Cause, Problem, Severity
from comder_gui.domain.wording import number_text
from comder_gui.readers.positions import columns, quantities
from comder_gui.readers.positions.cells import holds_isin, is_isin, is_term, read_side, says_total
from comder_gui.readers.tables.document import Row, text_of
from comder_gui.readers.tables.numbers import is_number, read_number
from comder_gui.readers.tables.reader import QuestionError, Table

_PAGE = re.compile(r"\b(?:page|pagina|seite|blad|pag|p)\b\.?\s*\d", re.IGNORECASE)


@dataclass
class SortedRows:
    positions: list[tuple[int, Row]] = field(default_factory=list)
    totals: list[tuple[int, Row]] = field(default_factory=list)
    texts: list[tuple[int, Row]] = field(default_factory=list)
    titles: list[tuple[int, Row]] = field(default_factory=list)


def sort_rows(table: Table) -> SortedRows:
    """A row is passed over only if it cannot be a position. In doubt it is one, and is reported if faulty."""
    rows = SortedRows()
    for number, row in table.title_rows:  # sorting a sheet can put the header among its rows
        is_position = _names_instrument(table, row) and _has_lots(table, row)
        (rows.positions if is_position else rows.titles).append((number, row))
    named = [_names_instrument(table, row) for _, row in table.rows]
    accounts = {
        table.cell(row, columns.ACCOUNT) for (_, row), sure in zip(table.rows, named, strict=True) if sure
    }
    known, sums = {text_of(account) for account in accounts} - {""}, _RunningSums(table)
    for (number, row), is_position in zip(table.rows, named, strict=True):
        if is_position:
            rows.positions.append((number, row))
        elif _is_total(table, row, known) or (
            _is_bare_sum(table, row) and sums.agree_with(row, rows.positions)
        ):
            rows.totals.append((number, row))
        elif _is_text(table, row, known):
            rows.texts.append((number, row))
        else:
            rows.positions.append((number, row))
    return rows


def _names_instrument(table: Table, row: Row) -> bool:
    if is_isin(table.cell(row, columns.ISIN)):
        return True
    product = table.cell(row, columns.PRODUCT)
    if product == "" or says_total(product):
        return False
    is_whole_name = any(map(str.isdigit, text_of(product)))
    return _has_lots(table, row) and (is_whole_name or _has_term(table, row))


def _has_term(table: Table, row: Row) -> bool:
    cells = (table.cell(row, key) for key in (columns.MONTH, columns.EXPIRY, columns.YEAR))
    return any(is_term(cell) or is_number(cell) for cell in cells)


def _has_lots(table: Table, row: Row) -> bool:
    return any(is_number(table.cell(row, key)) for key in quantities.KEYS)


def _is_total(table: Table, row: Row, accounts: set[str]) -> bool:
    """By its label. An account may be called TOTAL, and a comment may have the word."""
    account, isin, product = (
        table.cell(row, key) for key in (columns.ACCOUNT, columns.ISIN, columns.PRODUCT)
    )
    first = next(cell for cell in row if cell != "")
    labels = [cell for cell in (first, account, isin, product) if says_total(cell) and cell not in accounts]
    has_no_isin = isin == "" or says_total(isin) or is_number(isin)
    return bool(labels) and has_no_isin and not any(map(holds_isin, row))


def _is_bare_sum(table: Table, row: Row) -> bool:
    only_figures = all(cell == "" or is_number(cell) for cell in row)
    return only_figures and table.cell(row, columns.ACCOUNT) == "" and _has_lots(table, row)


def _is_text(table: Table, row: Row, accounts: set[str]) -> bool:
    filled = [text_of(cell) for cell in row if cell != ""]
    if any(map(holds_isin, filled)) or _has_lots(table, row):
        return False
    if len(filled) == 1:  # unless it is a whole row written with another separator
        parts = re.split("[,;|\t]", filled[0])
        return len(parts) < 3 or not any(map(is_number, parts))
    instrument = table.cell(row, columns.ISIN) or table.cell(row, columns.PRODUCT)
    has_quantity = any(table.cell(row, key) != "" for key in quantities.KEYS)
    is_rule = not any(character.isalnum() for cell in filled for character in cell)
    in_account = text_of(table.cell(row, columns.ACCOUNT)) in accounts
    return is_rule or not (in_account or (instrument != "" and (has_quantity or _has_term(table, row))))


class _RunningSums:
    """Sums of the quantity columns, over all positions so far and over those since the last total."""

    def __init__(self, table: Table) -> None:
        self._table, self._seen = table, 0
        self._overall: dict[tuple[str, str], float] = defaultdict(float)

    def agree_with(self, total: Row, positions: list[tuple[int, Row]]) -> bool:
        """Whether each figure in the total row is such a sum: net, gross, by side, or a count."""
        table, recent = self._table, defaultdict[tuple[str, str], float](float)
        keys = [key for key in quantities.KEYS if key in table.columns]
        for _, row in positions[self._seen :]:
            side = read_side(table.cell(row, columns.SIDE)) or 1
            for key in keys:
                value = read_number(table.cell(row, key), table.decimal)
                value = 0.0 if math.isnan(value) else value
                for how, part in (
                    ("net", value),
                    ("gross", abs(value)),
                    ("sided", abs(value) * side),
                    ("count", 1),
                ):
                    recent[key, how] += part
                    self._overall[key, how] += part
        self._seen = len(positions)
        stated = {key: read_number(table.cell(total, key), table.decimal) for key in keys}
        return all(
            any(
                value == each
                for sums in (recent, self._overall)
                for (of, _), each in sums.items()
                if of == key
            )
            for key, value in stated.items()
            if not math.isnan(value)
        )


def total_warnings(table: Table, rows: SortedRows) -> Iterator[Problem]:
    """A last total that is no sum of the rows suggests that rows were lost or edited."""
    if not rows.totals or not rows.positions or rows.totals[-1][0] < rows.positions[-1][0]:
        return
    number, total = rows.totals[-1]
    after = max((at for at, _ in rows.totals if at < rows.positions[-1][0]), default=0)
    sums = _RunningSums(table)
    sums.agree_with(total, [each for each in rows.positions if each[0] < after])
    closing = [row for at, row in rows.totals if at > rows.positions[-1][0]]
    if len(closing) == 1 and not sums.agree_with(total, rows.positions):
        values = (read_number(table.cell(total, key), table.decimal) for key in quantities.KEYS)
        figures = " and ".join(number_text(value) for value in values if not math.isnan(value))
        message = f"the total row says {figures}, which is not the sum of the rows above it."
        remedy = "Check that no row was lost or changed."
        yield Problem(Severity.WARNING, Cause.TOTAL_DIFFERS, message, remedy, table.label, number)


def accounts_of(table: Table, rows: SortedRows) -> list[str]:
    """The account of each position, or '' where it has none."""
    if columns.ACCOUNT not in table.columns:
        return _accounts_from_headings(table, rows)
    accounts = [text_of(table.cell(row, columns.ACCOUNT)) for _, row in rows.positions]
    named, from_above = list(filter(None, accounts)), table.layout.keys_from_above
    if from_above is None and len(named) < len(accounts) - 1 and len(set(named)) == len(named):
        message = "the account is empty here and in other rows. They may belong to the account above them."
        raise QuestionError(table.source, message, row=rows.positions[accounts.index("")][0])
    if not from_above:
        return accounts
    marks = [
        (at, text_of(table.cell(row, columns.ACCOUNT)))
        for at, row in [*rows.positions, *rows.texts]
        if not _is_page(row)
    ]
    return _carried_down(rows, [mark for mark in marks if mark[1]])


def _accounts_from_headings(table: Table, rows: SortedRows) -> list[str]:
    """With no account column the file is one portfolio, unless headings divide it."""
    whole = [PurePath(table.source.document.name).stem or "Portfolio"] * len(rows.positions)
    titles = {_heading(row) for _, row in rows.titles}
    headings = [(at, _heading(row)) for at, row in rows.texts if not _is_page(row) and _heading(row)]
    if not rows.positions or table.layout.keys_from_above is False:
        return whole
    first, last = rows.positions[0][0], rows.positions[-1][0]
    if table.layout.keys_from_above:
        opening = [(at, _heading(row)) for at, row in rows.titles if _heading(row)]
        return _carried_down(rows, [*opening, *headings])
    if dividing := [(at, text) for at, text in headings if first < at < last and text not in titles]:
        message = (
            f'there is no account column, but headings such as "{dividing[0][1][:40]}" may name accounts.'
        )
        raise QuestionError(table.source, message, row=dividing[0][0])
    return whole


def _carried_down(rows: SortedRows, marks: list[tuple[int, str]]) -> list[str]:
    waiting, current, accounts = sorted(marks, reverse=True), "", []
    for number, _ in rows.positions:
        while waiting and waiting[-1][0] <= number:
            current = waiting.pop()[1]
        accounts.append(current)
    return accounts


def _is_page(row: Row) -> bool:
    return any(_PAGE.search(text_of(cell)) for cell in row)


def _heading(row: Row) -> str:
    """'ACC1' of 'Account: ACC1'. A rule of dashes is no heading."""
    text = " ".join(text_of(cell) for cell in row if cell != "")
    label, name, *_ = *re.split(r"\s*:\s*|\s+", text, maxsplit=1), ""
    is_labelled = any(field.key == columns.ACCOUNT for field, _ in columns.POSITIONS.meanings(label) or ())
    return name if is_labelled and name else text if any(map(str.isalnum, text)) else ""
