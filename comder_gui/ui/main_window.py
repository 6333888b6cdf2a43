"""The window: takes files in, hands them to the loader, and shows what comes back."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QSettings, QSize, Qt
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QMainWindow,
    QMenu,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from comder_gui import APP_NAME
from comder_gui.domain.problems import InputError, Problem, Severity
from comder_gui.domain.wording import counted, day_text, listed
from comder_gui.reports.saving import save
from comder_gui.ui.banner import Banner
from comder_gui.ui.inputs_bar import InputsBar
from comder_gui.ui.loader import Loader
from comder_gui.ui.margins_view import MarginsView
from comder_gui.ui.market_view import MarketView
from comder_gui.ui.opener import Opener, local_files
from comder_gui.ui.problems_view import ProblemsView
from comder_gui.ui.welcome import Welcome
from comder_gui.ui.workspace import Workspace

Keys = QKeySequence.StandardKey
_ROOMY = QSize(1440, 900)


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.loader = Loader(self)
        self.opener = Opener(self.loader, settings, self)
        self.import_menu = QMenu("&Import Settings", self)
        self.inputs, self.welcome = InputsBar(), Welcome()
        self.failure, self.attention = Banner("Dismiss"), Banner("Show problems")
        self.margins, self.market, self.problems = MarginsView(), MarketView(), ProblemsView()
        self._lay_out()
        self._add_menus()
        self._connect()
        self.setAcceptDrops(True)
        # Text boxes and plots would keep a dropped file to themselves.
        for child in self.findChildren(QWidget):
            child.setAcceptDrops(False)
        self.resize(self.screen().availableSize().boundedTo(_ROOMY))
        if self.size() != _ROOMY:  # a small screen has no room to spare, not even for the frame
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self._show(self.loader.workspace)

    def _lay_out(self) -> None:
        self._first_tab = QStackedWidget()
        self._first_tab.addWidget(self.welcome)
        self._first_tab.addWidget(self.margins)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setExpanding(False)
        self.tabs.addTab(self._first_tab, "Margins")
        self.tabs.addTab(self.market, "Market data")
        self.tabs.addTab(self.problems, "Problems")
        self.setCentralWidget(central := QWidget())
        layout = QVBoxLayout(central)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for widget in (self.inputs, self.failure, self.attention):
            layout.addWidget(widget)
        layout.addWidget(self.tabs, 1)

    def _add_menus(self) -> None:
        file = self.menuBar().addMenu("&File")
        _add(file, "&Open…", self.opener.choose_files, Keys.Open)
        file.addMenu(self.opener.recent)
        _add(file, "Open &Demo", self.opener.open_demo)
        file.addSeparator()
        _add(file, "&Add Positions…", self.opener.add_files)
        file.addMenu(self.import_menu)
        _add(file, "Save Positions &Template…", self._save_template)
        file.addSeparator()
        _add(file, "&Quit", self.close, QKeySequence("Ctrl+Q")).setMenuRole(QAction.MenuRole.QuitRole)
        edit = self.menuBar().addMenu("&Edit")
        _add(edit, "&Copy", self._copy, Keys.Copy)
        _add(edit, "&Paste Positions", self.opener.paste, Keys.Paste)
        _add(edit, "Paste and &Add Positions", self.opener.paste_and_add, QKeySequence("Ctrl+Shift+V"))
        _add(edit, "&Filter", self._focus_filter, Keys.Find)

    def _connect(self) -> None:
        self.loader.loaded.connect(self._show)
        self.opener.failure_changed.connect(self.failure.announce)
        self.import_menu.triggered.connect(self._change_import)
        self.problems.import_wanted.connect(self.opener.change_import)
        self.loader.busy_changed.connect(self.inputs.set_busy)
        self.loader.progressed.connect(self.inputs.show_progress)
        self.inputs.cancel_button.clicked.connect(self.loader.cancel)
        for button in (self.inputs.risk_button, self.inputs.positions_button, self.welcome.open_button):
            button.clicked.connect(self.opener.choose_files)
        self.welcome.demo_button.clicked.connect(self.opener.open_demo)
        self.welcome.template_button.clicked.connect(self._save_template)
        self.failure.button.clicked.connect(self.failure.hide)
        self.attention.button.clicked.connect(self._go_to_problems)
        self.problems.portfolio_wanted.connect(self._go_to_position)
        self.margins.distributions.failed.connect(self._show_failure)

    def _show(self, workspace: Workspace) -> None:
        market, run = workspace.market, workspace.run
        self.import_menu.clear()
        self.import_menu.setEnabled(bool(workspace.sources))
        for at, source in enumerate(workspace.sources):
            self.import_menu.addAction(f"{source.document.name}…".replace("&", "&&")).setData(at)
        what = "Demo" if workspace.is_demo else day_text(market.risk.day) if market else ""
        self.setWindowTitle(f"{what} – {APP_NAME}" if what else APP_NAME)
        self.inputs.show_workspace(workspace)
        self.welcome.show_workspace(workspace)
        self._first_tab.setCurrentWidget(self.margins if run else self.welcome)
        if run:
            self.margins.show_run(run, workspace.is_demo)
        if market:
            self.market.show_market(market)
        self.tabs.setTabEnabled(self.tabs.indexOf(self.market), market is not None)
        self._show_problems(workspace)
        if run or not market:
            self.tabs.setCurrentWidget(self._first_tab)

    def _show_problems(self, workspace: Workspace) -> None:
        problems = workspace.problems
        self.problems.show_problems(problems, workspace.reading.tables if workspace.reading else ())
        serious = [problem for problem in problems if problem.severity is not Severity.NOTE]
        count = (
            f" ({len(serious):,})" if serious else f" ({counted(len(problems), 'note')})" if problems else ""
        )
        self.tabs.setTabText(self.tabs.indexOf(self.problems), f"Problems{count}")
        if workspace.run and (names := [portfolio.name for portfolio in workspace.run.incomplete]):
            self.attention.announce(
                f"{counted(len(names), 'portfolio')} incomplete: {listed(names, 4)}. "
                "Positions are left out, so do not approve a call on these totals."
            )
        else:
            more = f" ({len(serious) - 1:,} more)" if len(serious) > 1 else ""
            self.attention.announce(f"{serious[0]}{more}" if serious else "", is_error=False)

    def _show_failure(self, error: InputError) -> None:
        self.failure.announce(str(error))

    def _change_import(self, action: QAction) -> None:
        self.opener.change_import(self.loader.workspace.sources[action.data()])

    def _go_to_problems(self) -> None:
        self.tabs.setCurrentWidget(self.problems)
        self.problems.tree.setFocus()

    def _go_to_position(self, problem: Problem) -> None:
        if self.loader.workspace.run:
            self.tabs.setCurrentWidget(self._first_tab)
            if self.margins.select(problem.ptf) and problem.row is not None:
                self.margins.details.show_row(problem.file, problem.row)

    def _copy(self) -> None:
        focused = QApplication.focusWidget()
        source = self.problems if focused is self.problems.tree else focused
        if copy := getattr(source, "copy", None):
            copy()

    def _focus_filter(self) -> None:
        (self.market if self.tabs.currentWidget() is self.market else self.margins).filter.setFocus()

    def _save_template(self) -> None:
        name, _ = QFileDialog.getSaveFileName(self, "Save Positions Template", "positions.csv", "CSV (*.csv)")
        try:
            if name:
                save(
                    Path(name), files("comder_gui.resources").joinpath("positions-template.csv").read_bytes()
                )
        except InputError as error:
            self._show_failure(error)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if local_files(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)  # never let the source delete what it offered
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := local_files(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.opener.open_files(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.loader.shut_down()
        event.accept()


def _add(
    menu: QMenu, text: str, slot: Callable[[], object], keys: Keys | QKeySequence | None = None
) -> QAction:
    action = menu.addAction(text)
    action.triggered.connect(slot)
    if keys is not None:
        action.setShortcut(keys)
    return action
