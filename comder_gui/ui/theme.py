"""Colours that carry meaning, for light and for dark, and the few styled widgets that all views use."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication, QLabel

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


_LIGHT = Colours(*map(QColor, ("#86a9cf", "#c2410c", "#6d28d9", "#b3261e", "#fde7e5", "#fff4d1", "#5f6368")))
_DARK = Colours(*map(QColor, ("#5581b0", "#ffa066", "#c4a7ff", "#ff9d94", "#55221f", "#4d3f10", "#b0b4ba")))


def colours() -> Colours:
    return _DARK if QApplication.palette().color(QPalette.ColorRole.Base).lightness() < 128 else _LIGHT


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
