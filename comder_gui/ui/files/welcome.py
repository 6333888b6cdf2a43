"""What the window says while a file is still to come."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from comder_gui.ui.widgets.theme import bold, colours, plain_label


class Arrivals(NamedTuple):
    """What is open of each kind, or ''."""

    risk: str = ""
    positions: str = ""
    call: str = ""
    unitary: str = ""


_WANTED = Arrivals(
    "1.  The day's risk files from Euronext: a zip named like COMDER_20250307233015.zip.",
    "2.  Your positions and deliveries: a CSV file, a workbook, or cells pasted from Excel.",
    "3.  To check a call: the clearer's statement, with a total for each account.",
)
_PRIVATE = "The margin is computed on this computer. Nothing is sent anywhere."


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
        self.show_arrivals(Arrivals())

    def show_arrivals(self, arrived: Arrivals) -> None:
        awaited = "the risk files" if arrived.positions else "your positions" if arrived.risk else ""
        self.heading.setText(f"Now drop {awaited}" if awaited else "Drop your files anywhere in this window")
        steps = (f"✓  {here}." if here else wanted for here, wanted in zip(arrived, _WANTED, strict=True))
        self.steps.setText("\n\n".join((*filter(None, steps), _PRIVATE)))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colours().muted, 1.5, Qt.PenStyle.DashLine))
            painter.drawRoundedRect(self.rect().adjusted(24, 24, -24, -24), 12, 12)
