"""What the selected portfolio is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QSizePolicy,
    QSplitter,
    QTabWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from comder_gui.domain.results import Component, Delivery, NearExpiry, Portfolio, ValuedPosition
from comder_gui.domain.risk import RiskData
from comder_gui.reports import margin_tables
from comder_gui.reports.margin_tables import Line
from comder_gui.reports.table import Table
from comder_gui.ui.figures import component_figures, describe_total
from comder_gui.ui.table_view import TablePanel, filter_box
from comder_gui.ui.theme import bold, plain_label


@dataclass(frozen=True, slots=True)
class _Tab:
    title: str
    meaning: str
    when_empty: str
    make: Callable[[RiskData, Sequence[Portfolio]], Table]
    columns: tuple[str, ...]
    count: Callable[[Portfolio], int]


GROUPS, NEAR_EXPIRY, DELIVERIES, POSITIONS, DELTAS = range(5)
_TAB_OF: dict[type, int] = {NearExpiry: NEAR_EXPIRY, Delivery: DELIVERIES}
_FLOORED = ("instrument", "instr_id", "n_contracts", "scenario_margin", "floor", "margin")
_TABS = (
    _Tab(
        "Product groups",
        "SUB1: positions that offset each other.",
        "This portfolio has no net position in any product group.",
        lambda _, portfolios: margin_tables.group_outline_table(portfolios),
        ("name", "im_ordinary", "im_stressed", "blend_branch", "margin"),
        lambda portfolio: len(portfolio.groups),
    ),
    _Tab(
        "Near expiry",
        "SUB2: physical futures about to expire, each margined alone.",
        "This portfolio has no future that is about to expire.",
        lambda _, portfolios: margin_tables.near_expiry_table(portfolios),
        _FLOORED,
        lambda portfolio: len(portfolio.near_expiry),
    ),
    _Tab(
        "Deliveries",
        "SUB3: expired futures under delivery, each instruction margined alone.",
        "This portfolio has no delivery instructions.",
        lambda _, portfolios: margin_tables.deliveries_table(portfolios),
        ("di", *_FLOORED),
        lambda portfolio: len(portfolio.deliveries),
    ),
    _Tab(
        "Positions",
        "Each row of the positions file, with its option value, variation margin and delta.",
        "No row of this portfolio could be read.",
        lambda _, portfolios: margin_tables.positions_table(portfolios),
        ("instrument", "instr_id", "n_contracts", "mtm", "vm", "delta", "sub_ptf"),
        lambda portfolio: len(portfolio.positions),
    ),
    _Tab(
        "Net delta",
        "Futures and options netted for each underlying future.",
        "This portfolio has no live futures or options.",
        margin_tables.deltas_table,
        ("instrument", "instr_id", "futures", "options", "delta"),
        lambda _: 0,
    ),
)


class PortfolioDetails(QWidget):
    component_changed = Signal(object)  # a component, or None

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[RiskData, Portfolio] | None = None
        self._filled: set[int] = set()
        self.heading = plain_label(font=bold())
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.filter = filter_box("Filter these rows")
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setExpanding(False)
        self.panels = [TablePanel(tab.title, tab.when_empty) for tab in _TABS]
        for tab, panel in zip(_TABS, self.panels, strict=True):
            self.tabs.setTabToolTip(self.tabs.addTab(panel, tab.title), tab.meaning)
            panel.current_changed.connect(self._show_line)
            self.filter.textChanged.connect(panel.set_filter)
        self.tabs.currentChanged.connect(self._open_tab)
        self.figures = QTextBrowser()
        self.figures.setAccessibleName("How this margin is made")
        self.figures.setMinimumHeight(self.fontMetrics().height() * 3)

        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.tabs)
        splitter.addWidget(self.figures)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([240, (self.fontMetrics().height() + 3) * 7 + 14])
        bar = QHBoxLayout()
        bar.addWidget(self.heading, 1)
        bar.addWidget(self.filter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(splitter, 1)

    def show_portfolio(self, risk: RiskData, portfolio: Portfolio) -> None:
        """Shows its largest component. Someone going through portfolios' positions stays on that tab."""
        self._shown = None
        self.filter.clear()
        self._shown, self._filled = (risk, portfolio), set()
        self.heading.setText(describe_total(portfolio))
        for index, tab in enumerate(_TABS):
            self.tabs.setTabText(
                index, f"{tab.title} ({count:,})" if (count := tab.count(portfolio)) else tab.title
            )
        largest, index = portfolio.largest_component, self.tabs.currentIndex()
        if index < POSITIONS:
            index = _TAB_OF.get(type(largest), GROUPS)
        self._fill(index)
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(index)
        self.tabs.blockSignals(False)
        if not self.panels[index].select(lambda line: line.part is largest):
            self._show_component(largest)

    def show_row(self, file: str, row: int) -> bool:
        self.tabs.setCurrentIndex(POSITIONS)
        self.filter.clear()
        return self.panels[POSITIONS].select(
            lambda line: (line.part.position.file, line.part.position.row) == (file, row)
        )

    def _fill(self, index: int) -> None:
        """A tab's table is made when it is first looked at, so that selecting a portfolio is instant."""
        if self._shown and index not in self._filled:
            self._filled.add(index)
            risk, portfolio = self._shown
            self.panels[index].set_table(_TABS[index].make(risk, [portfolio]).select(*_TABS[index].columns))
        self.figures.setVisible(index < POSITIONS)

    def _open_tab(self, index: int) -> None:
        self._fill(index)
        panel = self.panels[index]
        if (line := panel.current_item()) is not None:
            self._show_line(line)
        elif index < POSITIONS and not panel.select(lambda _: True):
            self._show_component(None)

    def _show_line(self, line: Line | None) -> None:
        if (
            self._shown is None
            or line is None
            or line is not self.panels[self.tabs.currentIndex()].current_item()
        ):
            return
        if isinstance(line.part, Component):
            self._show_component(line.part)
        elif isinstance(line.part, ValuedPosition):
            self._show_component(_component_holding(line.portfolio, line.part))

    def _show_component(self, component: Component | None) -> None:
        if self._shown:
            risk, portfolio = self._shown
            self.figures.setHtml(component_figures(portfolio, component, risk.parameters))
            self.component_changed.emit(component)


def _component_holding(portfolio: Portfolio, row: ValuedPosition) -> Component | None:
    if row.instrument and row.instrument.is_delivery:
        return next((each for each in portfolio.deliveries if each.position is row.position), None)
    candidates = [
        *portfolio.near_expiry,
        *(cluster for group in portfolio.groups for cluster in group.clusters),
    ]
    return next(
        (each for each in candidates if any(held is row.instrument for held, _ in each.holdings)), None
    )
