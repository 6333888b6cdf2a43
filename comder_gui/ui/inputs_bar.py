"""The strip that says which files are open, and shows a load's progress."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QWidget

from comder_gui.domain.wording import counted, day_text
from comder_gui.ui.formatting import tooltip
from comder_gui.ui.theme import bold, plain_label
from comder_gui.ui.workspace import Workspace


class InputsBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.risk_button, self.positions_button = QPushButton(), QPushButton()
        self.demo_notice = plain_label("Demo: all data is synthetic", bold())
        self.step = plain_label()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Loading")
        self.progress.setFixedWidth(160)
        self.cancel_button = QPushButton("Cancel")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        for button in (self.risk_button, self.positions_button):
            button.setMinimumWidth(230)
            layout.addWidget(button)
        layout.addSpacing(8)
        layout.addWidget(self.demo_notice)
        layout.addStretch()
        for widget in (self.step, self.progress, self.cancel_button):
            layout.addWidget(widget)
        self.set_busy(False)

    def show_workspace(self, workspace: Workspace) -> None:
        market, book = workspace.market, workspace.book
        self.demo_notice.setVisible(workspace.is_demo)
        self.risk_button.setText(
            f"✓ Risk files: {day_text(market.risk.day)}" if market else "Risk files: drop or choose…"
        )
        self.risk_button.setToolTip(tooltip(market.risk.source if market else "Euronext's daily COMDER zip"))
        text = "Positions: drop or choose…"
        if book:
            files = book.files[0] if len(book.files) == 1 else counted(len(book.files), "file")
            files = self.fontMetrics().elidedText(files, Qt.TextElideMode.ElideMiddle, 200).replace("&", "&&")
            text = f"✓ Positions: {files}, {counted(len(book.positions), 'row')}"
        self.positions_button.setText(text)
        self.positions_button.setToolTip(
            tooltip("\n".join(book.files) if book else "Your positions and deliveries")
        )

    def set_busy(self, busy: bool) -> None:
        self.show_progress("Opening", 0.0)
        for widget in (self.step, self.progress, self.cancel_button):
            widget.setVisible(busy)

    def show_progress(self, step: str, fraction: float) -> None:
        self.step.setText(f"{step}…")
        self.progress.setValue(round(fraction * 100))
