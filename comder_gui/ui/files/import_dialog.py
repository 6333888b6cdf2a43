"""Asks how a user's table is to be read, and shows at once what the answer makes of it."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QVBoxLayout,
    QWidget,
)

from comder_gui.domain.problems import InputError
from comder_gui.readers.called.schema import CALLED
from comder_gui.readers.called.statement import describe_statement
from comder_gui.readers.positions.schema import POSITIONS
from comder_gui.readers.positions.trial import describe_reading
from comder_gui.readers.table_kinds import SCHEMAS
from comder_gui.readers.tables.document import text_of
from comder_gui.readers.tables.layout import HEADER_WITHIN_ROWS, NO_HEADER, Layout, guess_layout
from comder_gui.readers.tables.mapping import Mapping, make_mapping
from comder_gui.readers.tables.numbers import COMMA, POINT
from comder_gui.readers.tables.questions import QuestionError, Source, Topic
from comder_gui.reports.formats import printable
from comder_gui.store.mappings import save_mappings
from comder_gui.ui.files.column_choices import ColumnChoices
from comder_gui.ui.widgets.banner import Banner
from comder_gui.ui.widgets.sheet_view import SheetView
from comder_gui.ui.widgets.theme import WARNING_SIGN, bold, plain_label

Button = QDialogButtonBox.StandardButton
_DESCRIBE = {POSITIONS: describe_reading, CALLED: describe_statement}
_NUMBER_FORMATS = {
    "": "As the file shows",
    POINT: "1,234.5 (decimal point)",
    COMMA: "1.234,5 (decimal comma)",
}
_ACCOUNT_RULES = {
    None: "Ask if it matters",
    False: "From each row alone",
    True: "From the row, heading or sheet above",
}


class ImportDialog(QDialog):
    def __init__(self, source: Source, question: QuestionError | None, parent: QWidget) -> None:
        super().__init__(parent)
        assert source.layouts is not None
        self._document, self._layouts = source.document, list(source.layouts)
        self._schema = SCHEMAS[source.document.kind]
        self._asked_row = question.problem.row if question else None
        self.setWindowTitle(f"Import {source.document.name} as {source.document.kind}")
        self.question = Banner()
        self.sheet, self.read_sheet = QComboBox(), QCheckBox("&Read this sheet")
        self.header, self.number_format, self.accounts = QComboBox(), QComboBox(), QComboBox()
        self.preview = SheetView()
        self.columns = ColumnChoices(self._schema, self.preview)
        self.outcome = plain_label(wrap=True)
        self.remember = QCheckBox("Remember for files with this &layout")
        self.buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        self.save_button = self.buttons.addButton("Save mapping…", QDialogButtonBox.ButtonRole.ActionRole)
        self._fill_choices()
        self._lay_out()
        self._connect()
        self._show_sheet()
        if question:
            self._pose(question)
        self.resize(min(1120, parent.width() - 60), min(600, parent.height() - 40))

    def _pose(self, question: QuestionError) -> None:
        control, how = {
            Topic.SHEETS: (
                self.sheet,
                'Go through the sheets, and tick "Read this sheet" for those that count.',
            ),
            Topic.COLUMNS: (self.columns.boxes[0], "Check what each column holds."),
            Topic.NUMBERS: (self.number_format, 'Choose under "Numbers".'),
            Topic.ACCOUNTS: (self.accounts, 'Choose under "Account".'),
        }[question.topic]
        self.question.announce(f"{question.problem.place}: {question.problem.message} {how}", is_error=False)
        control.setFocus()

    def _fill_choices(self) -> None:
        for sheet in self._document.sheets:
            self.sheet.addItem(printable(sheet.name) + " (hidden)" * sheet.hidden)
        self.sheet.setCurrentIndex(next((at for at, layout in enumerate(self._layouts) if layout.read), 0))
        self.number_format.addItems(list(_NUMBER_FORMATS.values()))
        self.accounts.addItems(list(_ACCOUNT_RULES.values()))
        self.header.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.remember.setChecked(True)
        self.buttons.button(Button.Ok).setText("Import")
        self.save_button.setToolTip("A file for scheduled jobs, to give to comder with --mapping")

    def _lay_out(self) -> None:
        sheets = QHBoxLayout()
        sheets.addWidget(self.sheet, 1)
        sheets.addWidget(self.read_sheet)
        left, right, forms = QFormLayout(), QFormLayout(), QHBoxLayout()
        left.addRow("Sheet:", sheets)
        left.addRow("&Header:", self.header)
        right.addRow("&Numbers:", self.number_format)
        right.addRow("&Account:", self.accounts)
        forms.addLayout(left, 3)
        forms.addSpacing(20)
        forms.addLayout(right, 2)
        bottom = QHBoxLayout()
        bottom.addWidget(self.remember)
        bottom.addWidget(self.buttons)
        layout = QVBoxLayout(self)
        layout.addWidget(self.question)
        layout.addLayout(forms)
        layout.addWidget(plain_label("What each column holds", bold()))
        layout.addWidget(self.columns)
        layout.addWidget(self.preview, 1)
        layout.addWidget(self.outcome)
        layout.addLayout(bottom)
        right.setRowVisible(1, self._schema is POSITIONS)
        left.setRowVisible(0, len(self._document.sheets) > 1)

    def _connect(self) -> None:
        self.sheet.activated.connect(self._show_sheet)
        self.header.activated.connect(self._choose_header)
        self.columns.chosen.connect(self._choose_column)
        self.read_sheet.clicked.connect(self._take_choices)
        self.number_format.activated.connect(self._take_choices)
        self.accounts.activated.connect(self._take_choices)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.save_button.clicked.connect(self._save_mapping)

    @property
    def answer(self) -> Source:
        return Source(self._document, tuple(self._layouts))

    @property
    def mapping(self) -> Mapping:
        return make_mapping(self._schema.kind, self._document, self._layouts)

    @property
    def _layout(self) -> Layout:
        return self._layouts[self.sheet.currentIndex()]

    def _change(self, layout: Layout) -> None:
        self._layouts[self.sheet.currentIndex()] = layout
        width = self.preview.sheet_model.columnCount()
        self.columns.show_keys([*layout.columns, *[""] * width][:width])
        try:
            text, is_readable = _DESCRIBE[self._schema](self.answer, self._asked_row), True
        except InputError as error:
            text, is_readable = f"{WARNING_SIGN} Still to settle: {error.problem.message}", False
        self.outcome.setText(text)
        self.buttons.button(Button.Ok).setEnabled(is_readable)
        self.save_button.setEnabled(is_readable)

    def _show_sheet(self) -> None:
        sheet, layout = self._document.sheets[self.sheet.currentIndex()], self._layout
        self.header.clear()
        self.header.addItem("There is no header row")
        for number, row in zip(sheet.numbers, sheet.rows[:HEADER_WITHIN_ROWS], strict=False):
            cells = ", ".join(text_of(cell) for cell in row if cell != "")
            self.header.addItem(printable(f"Row {number}: {cells[:70]}"))
        self.header.setCurrentIndex(layout.header - NO_HEADER)
        self.read_sheet.setChecked(layout.read)
        self.number_format.setCurrentIndex(list(_NUMBER_FORMATS).index(layout.decimal))
        self.accounts.setCurrentIndex(list(_ACCOUNT_RULES).index(layout.keys_from_above))
        self.preview.show_sheet(sheet, layout.header, [], self._asked_row)
        self._change(layout)

    def _choose_header(self, index: int) -> None:
        guess, _ = guess_layout(
            self._document.sheets[self.sheet.currentIndex()], self._schema, index + NO_HEADER
        )
        self._change(replace(self._layout, header=guess.header, columns=guess.columns))
        self._show_sheet()

    def _choose_column(self, column: int, key: str) -> None:
        """A meaning moves to the column that it is given to."""
        keys = ["" if other == key else other for other in self._layout.columns]
        keys += [""] * (column + 1 - len(keys))
        keys[column] = key
        self._change(replace(self._layout, columns=tuple(keys)))

    def _take_choices(self) -> None:
        self._change(
            replace(
                self._layout,
                read=self.read_sheet.isChecked(),
                decimal=list(_NUMBER_FORMATS)[self.number_format.currentIndex()],
                keys_from_above=list(_ACCOUNT_RULES)[self.accounts.currentIndex()],
            )
        )

    def _save_mapping(self) -> None:
        name, _ = QFileDialog.getSaveFileName(self, "Save Mapping", "mapping.json", "Mapping (*.json)")
        try:
            if name:
                save_mappings(Path(name), [self.mapping])
        except InputError as error:
            self.question.announce(str(error))
