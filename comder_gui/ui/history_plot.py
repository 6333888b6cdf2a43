"""One account's called and replicated totals, day by day."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette, QWheelEvent

from comder_gui.analysis.bins import round_step
from comder_gui.analysis.history import is_unusual
from comder_gui.domain.records import AccountDay
from comder_gui.domain.verdicts import Verdict
from comder_gui.domain.wording import day_text
from comder_gui.reports.table import Kind
from comder_gui.ui.formatting import shown
from comder_gui.ui.theme import colours

_MOST_DAYS, _MOST_TICKS = 60, 6


class HistoryPlot(pg.PlotWidget):  # type: ignore[misc]  # pyqtgraph has no type information
    def __init__(self) -> None:
        self._days: Sequence[AccountDay] | None = None
        super().__init__(enableMenu=False)
        self.setAccessibleName("Called and replicated totals by day")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(300, 130)
        plot = self.getPlotItem()
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        plot.layout.setContentsMargins(2, 0, 14, 2)
        self.replicated, self.called = pg.PlotDataItem(), pg.PlotDataItem()
        self.unusual = pg.ScatterPlotItem(symbol="d", size=20, brush=None)
        for item in (self.replicated, self.called, self.unusual):
            plot.addItem(item)

    def show_days(self, days: Sequence[AccountDay]) -> None:
        self._days = days
        self._draw()

    def _draw(self) -> None:
        if self._days is None:
            return
        first, theme, plot = max(len(self._days) - _MOST_DAYS, 0), colours(), self.getPlotItem()
        days, text = self._days[first:], self.palette().color(QPalette.ColorRole.Text)
        self.setBackground(self.palette().color(QPalette.ColorRole.Base))
        # An incomplete total is not the margin, so it is left out of the line.
        ours = np.array([math.nan if day.verdict is Verdict.INCOMPLETE else day.replicated for day in days])
        theirs, places = np.array([day.called for day in days]), np.arange(len(days))
        for line, values, colour, symbol, style in (
            (self.replicated, ours, theme.bars, "s", Qt.PenStyle.SolidLine),
            (self.called, theirs, theme.tail, "o", Qt.PenStyle.DashLine),
        ):
            known, size = ~np.isnan(values), 10 if symbol == "s" else 6
            pen = pg.mkPen(colour, width=2 if symbol == "s" else 1.5, style=style)
            line.setData(
                places[known],
                values[known],
                pen=pen,
                symbol=symbol,
                symbolSize=size,
                symbolBrush=colour,
                symbolPen=None,
                antialias=True,
            )
        marked = [at for at in range(len(days)) if is_unusual(self._days, first + at)]
        self.unusual.setData(places[marked], theirs[marked], pen=pg.mkPen(theme.error, width=2))
        key = (("■ Replicated", theme.bars), ("● Called", theme.tail), ("◇ Unusual gap", theme.error))
        plot.setTitle(
            " &nbsp;&nbsp;&nbsp; ".join(
                f"<span style='color:{colour.name()}'>{word[0]}</span>{word[1:]}" for word, colour in key
            ),
            color=text,
            size=f"{self.font().pointSizeF()}pt",
        )
        self._draw_axes(days, [value for value in (*ours, *theirs) if not math.isnan(value)] or [0.0])

    def _draw_axes(self, days: Sequence[AccountDay], values: Sequence[float]) -> None:
        plot, spare = self.getPlotItem(), max((max(values) - min(values)) * 0.12, 1.0)
        low, high = min(values) - spare, max(values) + spare
        plot.setRange(xRange=(-0.6, len(days) - 0.4), yRange=(low, high), padding=0)
        step, every = round_step((high - low) / 5), math.ceil(len(days) / _MOST_TICKS) or 1
        amounts = [step * at for at in range(math.ceil(low / step), math.floor(high / step) + 1)]
        labels = [(value, shown(value, Kind.NUMBER)) for value in amounts]
        left, bottom = plot.getAxis("left"), plot.getAxis("bottom")
        left.setTicks([labels])
        left.setWidth(
            max(self.fontMetrics().horizontalAdvance(label) for _, label in labels)
            + self.fontMetrics().height()
            + 16
        )
        bottom.setTicks([[(at, day_text(days[at].day)) for at in range(len(days) - 1, -1, -every)]])
        text = self.palette().color(QPalette.ColorRole.Text)
        left.enableAutoSIPrefix(False)
        left.setLabel("EUR", color=text.name())
        for axis in (left, bottom):
            axis.setStyle(hideOverlappingLabels=40)
            axis.setPen(colours().muted)
            axis.setTextPen(text)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() is QEvent.Type.PaletteChange:
            self._draw()
