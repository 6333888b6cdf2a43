"""What the window says while a file is still to come."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from comder_gui.domain.wording import counted, day_text, listed
from comder_gui.ui.state.workspace import Workspace
from comder_gui.ui.widgets.theme import bold, colours, plain_label


class Welcome(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.heading, self.steps = plain_label(font=bold(1.7)), plain_label(wrap=True)
        self.steps.setFixedWidth(self.fontMetrics().averageCharWidth() * 100)
        self.open_button = QPushButton("Choose files…")
        self.demo_button = QPushButton("Try the demo")
        self.template_button = QPushButton("Save a positions template…")
        buttons = QHBoxLayout()
        for button in (self.open_button, self.demo_button, self.template_button):
            buttons.addWidget(button)
        column = QVBoxLayout()
        column.setSpacing(22)
        column.addStretch(2)
        column.addWidget(self.heading, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addWidget(self.steps)
        column.addLayout(buttons)
        column.addStretch(3)
        layout = QHBoxLayout(self)
        layout.addStretch()
        layout.addLayout(column)
        layout.addStretch()

    def show_workspace(self, workspace: Workspace) -> None:
        market, book = workspace.market, workspace.book
        risk = "1.  The day's risk files from Euronext: a zip named like COMDER_20250307233015.zip."
        positions = "2.  Your positions and deliveries: a CSV file, a workbook, or cells pasted from Excel."
        call = "3.  To check a call: the clearer's statement, with a total for each account."
        if workspace.call:
            call = f"✓  Called margins: {listed(workspace.statement.files, 3)}."
        if workspace.published:
            call += f"\n\n✓  Euronext's unitary margins: {workspace.published.file}."
        heading = "Drop your files anywhere in this window"
        if market:
            heading, risk = "Now drop your positions", f"✓  Risk files of {day_text(market.risk.day)}."
        if book:
            rows = counted(len(book.positions), "row")
            heading, positions = (
                "Now drop the risk files",
                f"✓  Positions: {rows} from {listed(book.files, 3)}.",
            )
        self.heading.setText(heading)
        self.steps.setText(
            "\n\n".join(
                (risk, positions, call, "The margin is computed on this computer. Nothing is sent anywhere.")
            )
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colours().muted, 1.5, Qt.PenStyle.DashLine))
            painter.drawRoundedRect(self.rect().adjusted(24, 24, -24, -24), 12, 12)
