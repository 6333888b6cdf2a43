"""Colours that carry meaning, for light and for dark, and the few styled widgets that all views use."""

from dataclasses import dataclass
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QWidget

W = TypeVar("W", bound=QWidget)

WARNING_SIGN = "⚠"


@dataclass(frozen=True, slots=True)
class Colours:
    bars: QColor
    tail: QColor
    floor: QColor
    error: QColor
    error_background: QColor
    warning_background: QColor
    muted: QColor
    good: QColor
    input_background: QColor
    faint: QColor
    link: QColor


_LIGHT_AND_DARK = {
    "bars": ("#86a9cf", "#5581b0"),
    "tail": ("#c2410c", "#ffa066"),
    "floor": ("#6d28d9", "#c4a7ff"),
    "error": ("#b3261e", "#ff9d94"),
    "error_background": ("#fde7e5", "#55221f"),
    "warning_background": ("#fff4d1", "#4d3f10"),
    "muted": ("#5f6368", "#b0b4ba"),
    "good": ("#1b7a3d", "#7fd69b"),
    "input_background": ("#f0f6ff", "#232d3b"),
    "faint": ("#7d8691", "#8a939e"),
    "link": ("#0b57d0", "#8ab4f8"),
}
LIGHT, _DARK = (
    Colours(**{name: QColor(pair[at]) for name, pair in _LIGHT_AND_DARK.items()}) for at in (0, 1)
)


def colours() -> Colours:
    return _DARK if QApplication.palette().color(QPalette.ColorRole.Base).lightness() < 128 else LIGHT


def bold(scale: float = 1.0) -> QFont:
    font = QApplication.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    return font


def plain_label(text: str = "", font: QFont | None = None, wrap: bool = False) -> QLabel:
    """A label that shows '<b>x' as it is written."""
    label = QLabel(text, wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    if font:
        label.setFont(font)
    return label


def label_for(control: QWidget, text: str) -> QLabel:
    """The letter after '&' moves the focus to the control."""
    label = QLabel(text)
    label.setBuddy(control)
    return label


def with_tip(widget: W, tip: str) -> W:
    widget.setToolTip(tip)
    return widget
