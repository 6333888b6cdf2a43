"""From a document to tables with named columns, or to a question if it has more than one reading."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from comder_gui.domain.problems import Cause, InputError, Problem, Severity
from comder_gui.domain.wording import listed, number_text, plural, quoted
from comder_gui.readers.tables.document import Cell, Document, Row, Sheet, cell_at, fold
from comder_gui.readers.tables.layout import Layout, find_header, guess_layout, repeats, titles_of
from comder_gui.readers.tables.mapping import recall
from comder_gui.readers.tables.numbers import COMMA, POINT, is_ambiguous, is_number, marks_shown, readings
from comder_gui.readers.tables.questions import Answers, QuestionError, Source, Topic
from comder_gui.readers.tables.schema import Content, Schema


@dataclass(frozen=True, eq=False)
class InputTable:
    """The rows under one header, without the header's repeats."""

    source: Source
    label: str  # the file, and the sheet if more than one is read
    sheet: Sheet
    layout: Layout
    titles: Sequence[str]
    columns: dict[str, int]
    rows: Sequence[tuple[int, Row]]
    decimal: str
    repeated_headers: list[int]  # their row numbers

    @property
    def title_rows(self) -> list[tuple[int, Row]]:
        end = max(self.layout.header, 0)
        return list(zip(self.sheet.numbers[:end], self.sheet.rows[:end], strict=True))

    def cell(self, row: Row, key: str) -> Cell:
        at = self.columns.get(key)
        return "" if at is None or at >= len(row) else row[at]


def read_tables(source: Source, schema: Schema, answers: Answers) -> tuple[list[InputTable], list[Problem]]:
    """The tables, and notes on how they were found."""
    document, notes = source.document, []
    if not document.sheets:
        raise InputError(Cause.DAMAGED_FILE, document.name, "the file is empty.", "Export it again.")
    if source.layouts is None:
        source, is_remembered = _lay_out(document, schema, answers)
        notes += ["read as you answered before for this layout."] if is_remembered else []
    assert source.layouts is not None
    pairs = list(zip(document.sheets, source.layouts, strict=True))
    chosen = [(sheet, layout) for sheet, layout in pairs if layout.read]
    if not chosen:
        raise QuestionError(source, Topic.SHEETS, "no sheet is chosen to be read.")
    tables = []
    for sheet, layout in chosen:
        label = f"{document.name} [{sheet.name}]" if len(chosen) > 1 else document.name
        tables.append(
            _table(source, label, sheet, replace(layout, decimal=answers.decimal or layout.decimal), schema)
        )
    if document.guessed_encoding:
        notes.append(f"the text is not UTF-8, and was read as {document.guessed_encoding}.")
    problems = [Problem(Severity.NOTE, Cause.HOW_READ, note, file=document.name) for note in notes]
    if others := [quoted(sheet.name) for sheet, layout in pairs if not layout.read]:
        message = f"skipped the {plural('sheet', len(others))} {listed(others)}."
        problems.append(Problem(Severity.NOTE, Cause.SKIPPED, message, file=document.name))
    return tables, problems


def _lay_out(document: Document, schema: Schema, answers: Answers) -> tuple[Source, bool]:
    guessed = [guess_layout(sheet, schema, find_header(sheet, schema)) for sheet in document.sheets]
    wanted = [
        at
        for at, (sheet, (layout, _)) in enumerate(zip(document.sheets, guessed, strict=True))
        if _holds_data(sheet, layout, schema)
    ]
    wanted = [at for at in wanted if not document.sheets[at].hidden] or wanted
    named = [at for at, sheet in enumerate(document.sheets) if sheet.name in answers.sheets]
    guesses = [replace(layout, read=at in (named or wanted)) for at, (layout, _) in enumerate(guessed)]
    for mapping in answers.mappings:
        if mapping.kind == schema.kind and (layouts := recall(mapping, document, guesses)):
            layouts = [replace(each, read=at in named) if named else each for at, each in enumerate(layouts)]
            checked = (
                _without_stale_decimal(*pair, schema) for pair in zip(document.sheets, layouts, strict=True)
            )
            return Source(document, tuple(checked)), True
    if not (named or wanted):
        best = max(
            range(len(guesses)),
            key=lambda at: (sum(map(bool, guesses[at].columns)), len(document.sheets[at].rows)),
        )
        guesses[best] = replace(guesses[best], read=True)
    source = Source(document, tuple(guesses))
    names = [quoted(sheet.name) for sheet in document.sheets]
    if len(wanted) > 1 and not named:
        message = (
            f"more than one sheet or table could hold {schema.kind}: {listed([names[at] for at in wanted])}."
        )
        # The dialog opens only once, so it must name every doubt.
        others = [f"in {names[at]}, {doubt}" for at in wanted for doubt in guessed[at][1]]
        raise QuestionError(source, Topic.SHEETS, " Also, ".join([message, *others]))
    for guess, (_, doubts) in zip(guesses, guessed, strict=True):
        if guess.read and doubts:
            raise QuestionError(source, Topic.COLUMNS, " Also, ".join(doubts))
    return source, False


def _holds_data(sheet: Sheet, layout: Layout, schema: Schema) -> bool:
    keys = set(filter(None, layout.columns))
    return len(sheet.rows) > layout.header + 1 and (schema.is_telltale(keys) or not schema.lacking(keys))


def _without_stale_decimal(sheet: Sheet, layout: Layout, schema: Schema) -> Layout:
    """What today's file shows of its number format outweighs an earlier answer."""
    numeric = [
        at for at, key in enumerate(layout.columns) if key in schema.by_key and schema.by_key[key].is_number
    ]
    shown = marks_shown(cell_at(row, at) for row in sheet.rows[layout.header + 1 :] for at in numeric)
    return replace(layout, decimal="") if shown and layout.decimal not in shown else layout


def _table(source: Source, label: str, sheet: Sheet, layout: Layout, schema: Schema) -> InputTable:
    keys = [key for key in layout.columns if key]
    titles = titles_of(sheet, layout.header, schema)
    if twice := [key for key in keys if keys.count(key) > 1]:
        raise QuestionError(
            source, Topic.COLUMNS, f'more than one column is set to "{schema.by_key[twice[0]].title}".'
        )
    if lacking := schema.lacking(set(keys)):
        found = listed([quoted(title) for title in titles if title], 12)
        seen = f"The columns are {found}." if found else "There is no header row."
        raise QuestionError(source, Topic.COLUMNS, f"no column is known to hold {lacking}. {seen}")
    columns = {key: at for at, key in enumerate(layout.columns) if key}
    rows, repeated = _body(sheet, layout, schema)
    table = InputTable(source, label, sheet, layout, titles, columns, rows, layout.decimal, repeated)
    return table if layout.decimal else replace(table, decimal=_settle_decimal(table, schema))


def _body(sheet: Sheet, layout: Layout, schema: Schema) -> tuple[list[tuple[int, Row]], list[int]]:
    """The rows under the header, and the numbers of those that only repeat it."""
    header = [fold(cell) for cell in sheet.rows[layout.header]]
    upper = sheet.rows[layout.header - 1] if layout.header > 0 else ()
    upper = upper if schema.score(upper) > 1 else ()
    rows, repeated, start = [], [], layout.header + 1
    for number, row in zip(sheet.numbers[start:], sheet.rows[start:], strict=True):
        if repeats(row, header, layout.header) or row == upper:
            repeated.append(number)
        else:
            rows.append((number, row))
    return rows, repeated


def _settle_decimal(table: InputTable, schema: Schema) -> str:
    """The decimal mark that the file's own numbers show. Asks if it matters and they do not."""
    fields = {at: schema.by_key[key] for key, at in table.columns.items()}
    cells = {
        at: {cell_at(row, at) for _, row in table.rows} for at, field in fields.items() if field.is_number
    }
    unsettled = {at for at in cells if any(map(is_ambiguous, cells[at]))}
    shown = marks_shown(cell for column in cells.values() for cell in column)
    if unsettled and not shown:
        unused = [at for at in range(len(table.titles)) if at not in fields]
        columns = ({cell_at(row, at) for _, row in table.rows} - {""} for at in unused)
        shown = marks_shown(cell for column in columns if all(map(is_number, column)) for cell in column)
    if len(shown) == 1 or not unsettled:
        return COMMA if shown == {COMMA} else POINT
    for number, row in table.rows:
        for at in sorted(unsettled):
            cell = cell_at(row, at)
            # Among commas a price of 224.125 has a decimal point; 1.000 lots could still be a thousand.
            is_plain = (
                table.sheet.separator == COMMA
                and fields[at].content is Content.NUMBER
                and COMMA not in f"{cell}{shown}"
            )
            if isinstance(cell, str) and is_ambiguous(cell) and not is_plain:
                low, high = sorted(map(abs, readings(cell).values()))
                why = "uses both decimal marks" if shown else "does not show which decimal mark it uses"
                message = (
                    f"{quoted(cell)} could be {number_text(high)} or {number_text(low)}, and the file {why}."
                )
                raise QuestionError(table.source, Topic.NUMBERS, message, number)
    return POINT


def check_sheets_exist(sources: Sequence[Source], answers: Answers) -> None:
    names = [sheet.name for source in sources for sheet in source.document.sheets if sheet.name]
    if unknown := [quoted(name) for name in answers.sheets if name not in names]:
        files = listed([source.document.name for source in sources])
        remedy = f"The sheets are {listed([*map(quoted, names)], 20)}." if names else "Leave out --sheet."
        raise InputError(Cause.AMBIGUOUS_FILE, files, f"there is no sheet {listed(unknown)}.", remedy)
