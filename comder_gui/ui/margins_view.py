"""The Margins tab: portfolios above; the selected one's parts and histograms below."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QSplitter, QVBoxLayout, QWidget

from comder_gui.analysis.distributions import title_of
from comder_gui.domain.results import Component, MarginRun
from comder_gui.domain.wording import day_text
from comder_gui.reports.margin_tables import Line, portfolios_table
from comder_gui.ui.distributions import DistributionsPanel
from comder_gui.ui.portfolio_details import PortfolioDetails
from comder_gui.ui.table_view import TablePanel, filter_box
from comder_gui.ui.theme import plain_label


class MarginsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._run: MarginRun | None = None
        self._is_demo = False
        self.filter = filter_box("Filter portfolios")
        self.portfolios = TablePanel("Portfolios", "The positions file has no positions.")
        self.details = PortfolioDetails()
        self.distributions = DistributionsPanel()
        self.filter.textChanged.connect(self.portfolios.set_filter)
        self.portfolios.current_changed.connect(self._show_portfolio)
        self.details.component_changed.connect(self._show_component)

        legend = plain_label(
            "In EUR; credits are negative. A real call is usually higher: it has add-ons that are not public."
        )
        legend.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        legend.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        bar = QHBoxLayout()
        bar.addWidget(self.filter, 1)
        bar.addWidget(legend, 1)
        self._below = QSplitter(childrenCollapsible=False, handleWidth=8)
        self._below.addWidget(self.details)
        self._below.addWidget(self.distributions)
        self._below.setSizes([6100, 7400])
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        splitter.addWidget(self.portfolios)
        splitter.addWidget(self._below)
        splitter.setSizes([3100, 6900])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(splitter, 1)

    def show_run(self, run: MarginRun, is_demo: bool) -> None:
        before = self.portfolios.current_item()
        self.filter.clear()  # a filter left over would hide portfolios of the new files
        self._run, self._is_demo = run, is_demo
        self.portfolios.set_table(portfolios_table(run.portfolios))
        if not (before and self.select(before.portfolio.name)) and not self.portfolios.select(lambda _: True):
            self._show_portfolio(None)

    def select(self, name: str) -> bool:
        self.filter.clear()
        return self.portfolios.select(lambda line: line.portfolio.name == name)

    def _show_portfolio(self, line: Line | None) -> None:
        self._below.setVisible(line is not None)
        if line and self._run:
            self.details.show_portfolio(self._run.risk, line.portfolio)

    def _show_component(self, component: Component | None) -> None:
        line = self.portfolios.current_item()
        if component is None or line is None or self._run is None:
            self.distributions.show_nothing("Nothing here has an initial margin, so there is no histogram.")
            return
        title = title_of(component) + ("" if line.portfolio.complete else " (portfolio incomplete)")
        source = "Synthetic demo data" if self._is_demo else "Risk files"
        caption = f"{line.portfolio.name}: {title}. {source} of {day_text(self._run.risk.day)}."
        self.distributions.show_component(self._run.risk, component, title, caption)
