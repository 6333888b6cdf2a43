"""The window: takes files in, hands them to the loader, and shows what comes back."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QEvent, QSettings, QSize, Qt
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QMainWindow,
    QMenu,
    QMessageBox,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from comder_gui import APP_NAME
from comder_gui.analysis.outlook import Rise, rises_in
from comder_gui.analysis.trace.portfolio import path_to_figure
from comder_gui.domain.calls import TOTAL, Terms
from comder_gui.domain.problems import InputError, Problem, Severity
from comder_gui.domain.verdicts import Verdict
from comder_gui.domain.wording import counted, day_text, listed
from comder_gui.readers.called.schema import CALLED
from comder_gui.readers.positions.schema import POSITIONS
from comder_gui.reports.saving import save
from comder_gui.ui.compare.view import CompareView
from comder_gui.ui.files.exporter import Exporter, Subject
from comder_gui.ui.files.inputs_bar import InputsBar
from comder_gui.ui.files.opener import Opener, local_files
from comder_gui.ui.files.welcome import Welcome
from comder_gui.ui.history.view import HistoryView
from comder_gui.ui.margins.view import MarginsView
from comder_gui.ui.market.view import MarketView
from comder_gui.ui.outlook.view import OutlookView
from comder_gui.ui.problems.view import ProblemsView
from comder_gui.ui.reconcile.call_controls import remembered_tolerance
from comder_gui.ui.reconcile.view import ReconcileView
from comder_gui.ui.state import recording
from comder_gui.ui.state.desk import Desk
from comder_gui.ui.state.loader import Loader
from comder_gui.ui.state.workspace import News, Workspace
from comder_gui.ui.what_if.view import WhatIfView
from comder_gui.ui.widgets.banner import Banner

Keys = QKeySequence.StandardKey
Button = QMessageBox.StandardButton
_ROOMY = QSize(1440, 900)


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self._shown = Workspace(terms=Terms(remembered_tolerance(settings)))
        self._account_wanted = ""
        self.loader = Loader(self._shown, self)
        self.opener, self.desk = Opener(self.loader, settings, self), Desk(self.loader, self)
        self.exporter = Exporter(self._subject, settings, self)
        self.import_menu = QMenu("&Import Settings", self)
        self.inputs, self.welcome = InputsBar(self.exporter.menu), Welcome()
        self.failure, self.attention = Banner("Dismiss"), Banner("Show problems")
        self.margins, self.market, self.problems = MarginsView(), MarketView(), ProblemsView()
        self.reconcile = ReconcileView(self.loader, self.desk, settings)
        self.history = HistoryView(self.loader, self.desk)
        self.compare = CompareView(self.loader, self.opener.recent.paths)
        self.what_if, self.outlook = WhatIfView(), OutlookView()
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
        self.tabs.addTab(self.reconcile, "Reconcile")
        self.tabs.addTab(self.compare, "Day on day")
        self.tabs.addTab(self.what_if, "What-if")
        self.tabs.addTab(self.outlook, "Days ahead")
        self.tabs.addTab(self.history, "History")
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
        _add(file, "Open &Called Margins…", self.opener.choose_call)
        self._close_call = _add(file, "C&lose Called Margins", self._forget_call)
        _add(file, "Check Against &Unitary Margins…", self.opener.choose_unitary)
        file.addMenu(self.import_menu)
        file.addSeparator()
        file.addMenu(self.exporter.menu)
        _add(file, "Save Positions &Template…", self._save_template)
        file.addSeparator()
        _add(file, "&Quit", self.close, QKeySequence("Ctrl+Q")).setMenuRole(QAction.MenuRole.QuitRole)
        edit = self.menuBar().addMenu("&Edit")
        _add(edit, "&Undo", partial(self._forward, "undo"), Keys.Undo)
        _add(edit, "&Redo", partial(self._forward, "redo"), Keys.Redo)
        edit.addSeparator()
        _add(edit, "&Copy", self._copy, Keys.Copy)
        _add(edit, "&Paste", self._paste, Keys.Paste)
        _add(edit, "Paste and &Add Positions", self.opener.paste_and_add, QKeySequence("Ctrl+Shift+V"))
        _add(edit, "&Filter", self._focus_filter, Keys.Find)

    def _connect(self) -> None:
        self.loader.loaded.connect(self._show)
        for signal in (self.opener.failure_changed, self.reconcile.failed, self.exporter.failed):
            signal.connect(self.failure.announce)
        self.import_menu.triggered.connect(self._change_import)
        self.problems.import_wanted.connect(self.opener.change_import)
        for worker in (self.loader, self.exporter.runner):
            worker.busy_changed.connect(self._show_busy)
            worker.progressed.connect(self.inputs.show_progress)
            self.inputs.cancel_button.clicked.connect(worker.cancel)
        self.exporter.runner.finished.connect(self.inputs.show_saved)
        for button in (self.inputs.risk_button, self.inputs.positions_button, self.welcome.open_button):
            button.clicked.connect(self.opener.choose_files)
        choose_call, paste_call = self.reconcile.invitation.buttons
        for button in (self.inputs.call_button, choose_call):
            button.clicked.connect(self.opener.choose_call)
        paste_call.clicked.connect(self._paste)
        self.market.check.invitation.buttons[0].clicked.connect(self.opener.choose_unitary)
        self.welcome.demo_button.clicked.connect(self.opener.open_demo)
        self.welcome.template_button.clicked.connect(self._save_template)
        self.failure.button.clicked.connect(self.failure.hide)
        self.attention.button.clicked.connect(self._go_to_problems)
        self.problems.portfolio_wanted.connect(self._go_to_position)
        self.margins.distributions.failed.connect(self._show_failure)
        self.history.account_wanted.connect(self._want_account)
        for button in (self.compare.choose_button, self.compare.invitation.buttons[0]):
            button.clicked.connect(self.opener.choose_earlier)
        for view in (self.margins, self.outlook):
            view.roll_wanted.connect(self._try_roll)
        self.margins.outlook_wanted.connect(self._go_to_outlook)
        self.reconcile.details.trace_wanted.connect(self._go_to_portfolio)

    def _show(self, workspace: Workspace) -> None:
        before, self._shown = self._shown, workspace
        market, run = workspace.market, workspace.run
        self.desk.known_archives = self.opener.recent.paths()
        self.import_menu.clear()
        self.import_menu.setEnabled(bool(workspace.sources))
        for at, source in enumerate(workspace.sources):
            self.import_menu.addAction(f"{source.document.name}…".replace("&", "&&")).setData(at)
        self._close_call.setEnabled(workspace.has_call)
        self.exporter.menu.setEnabled(bool(run or workspace.reopened))
        what = "Demo" if workspace.is_demo else day_text(market.risk.day) if market else ""
        self.setWindowTitle(f"{what} – {APP_NAME}" if what else APP_NAME)
        self.inputs.show_workspace(workspace)
        self.welcome.show_workspace(workspace)
        self._first_tab.setCurrentWidget(self.margins if run else self.welcome)
        if run and run is not before.run:
            self.margins.show_run(run, rises_in(workspace.outlooks), workspace.is_demo)
            self.outlook.show_outlooks(workspace.outlooks)
        self.compare.show_workspace(workspace)
        self.what_if.show_workspace(workspace)
        if market:
            self.market.show_market(market, workspace.check)
        self._show_problems(workspace)
        self._show_tabs(workspace)

    def _show_tabs(self, workspace: Workspace) -> None:
        verdicts = self.desk.record.snapshot.verdicts if self.desk.record else ()
        unmatched = sum(each.verdict is not Verdict.MATCH for each in verdicts)
        title = f"Reconcile ({unmatched:,})" if unmatched else "Reconcile ✓" if verdicts else "Reconcile"
        self.tabs.setTabText(self.tabs.indexOf(self.reconcile), title)
        self.tabs.setTabEnabled(self.tabs.indexOf(self.reconcile), bool(workspace.run or workspace.reopened))
        for view in (self.market, self.what_if):
            self.tabs.setTabEnabled(self.tabs.indexOf(view), workspace.market is not None)
        for other in (self.compare, self.outlook):
            self.tabs.setTabEnabled(self.tabs.indexOf(other), workspace.run is not None)
        if workspace.news is News.VERDICTS:
            self.tabs.setCurrentWidget(self.reconcile)
        elif workspace.news is News.CHECK:
            self.tabs.setCurrentWidget(self.market)
            self.market.tabs.setCurrentWidget(self.market.check)
        elif workspace.news is News.MARGINS and (workspace.run or not workspace.market):
            self.tabs.setCurrentWidget(self._first_tab)
        if self._account_wanted:
            self.reconcile.select(self._account_wanted)
            self._account_wanted = ""

    def _show_problems(self, workspace: Workspace) -> None:
        problems = workspace.problems
        self.problems.show_problems(problems, workspace.tables)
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

    def _show_busy(self) -> None:
        self.inputs.set_busy(self.loader.is_busy or self.exporter.runner.is_busy)

    def _show_failure(self, error: InputError) -> None:
        self.failure.announce(str(error))

    def _subject(self) -> Subject | None:
        """The record on the tabs of records, and on the others what the open files give."""
        self.desk.refresh()
        workspace, line = self.loader.workspace, self.margins.portfolios.current_item()
        if workspace.run and self.tabs.currentWidget() not in (self.reconcile, self.history):
            return Subject(
                self.desk.open_record(), workspace, line.portfolio.name if line else "", workspace.comparison
            )
        has_any = workspace.run or self.desk.record
        comparison = None if workspace.reopened else workspace.comparison
        return (
            Subject(self.desk.record, workspace, self.reconcile.current_account, comparison)
            if has_any
            else None
        )

    def _try_roll(self, rise: Rise) -> None:
        self.tabs.setCurrentWidget(self.what_if)
        self.what_if.try_roll(rise)

    def _go_to_outlook(self, ptf: str) -> None:
        self.tabs.setCurrentWidget(self.outlook)
        self.outlook.select(ptf)

    def _go_to_portfolio(self, ptf: str) -> None:
        self.tabs.setCurrentWidget(self._first_tab)
        self.margins.select(ptf)
        self.margins.trace.show_path(path_to_figure(TOTAL))

    def _forward(self, command: str) -> None:
        """To the text being edited, or else to the tab."""
        for target in (QApplication.focusWidget(), self.tabs.currentWidget()):
            if hasattr(target, command):
                getattr(target, command)()
                return

    def _want_account(self, ptf: str) -> None:
        self._account_wanted = ptf

    def _forget_call(self) -> None:
        self.loader.submit(recording.close_call)

    def _change_import(self, action: QAction) -> None:
        self.opener.change_import(self.loader.workspace.sources[action.data()])

    def _go_to_problems(self) -> None:
        self.tabs.setCurrentWidget(self.problems)
        self.problems.tree.setFocus()

    def _go_to_position(self, problem: Problem) -> None:
        workspace = self.loader.workspace
        if workspace.reconciliation and problem in workspace.reconciliation.problems:
            self.tabs.setCurrentWidget(self.reconcile)
            self.reconcile.select(problem.ptf)
        elif workspace.run:
            self.tabs.setCurrentWidget(self._first_tab)
            if self.margins.select(problem.ptf) and problem.row is not None:
                self.margins.details.show_row(problem.file, problem.row)

    def _copy(self) -> None:
        focused = QApplication.focusWidget()
        source = self.problems if focused is self.problems.tree else focused
        if copy := getattr(source, "copy", None):
            copy()

    def _paste(self) -> None:
        is_reconciling = self.tabs.currentWidget() is self.reconcile
        if self.tabs.currentWidget() is self.what_if:
            self.what_if.paste()
        elif not (is_reconciling and self.reconcile.paste_amount()):
            self.opener.paste(CALLED if is_reconciling else POSITIONS)

    def _focus_filter(self) -> None:
        getattr(self.tabs.currentWidget(), "filter", self.margins.filter).setFocus()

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
            target = self.childAt(event.position().toPoint())
            if target and self.compare.isAncestorOf(target):
                self.opener.open_earlier(paths)
            else:
                self.opener.open_files(paths, CALLED if target is self.inputs.call_button else POSITIONS)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        is_back = event.type() is QEvent.Type.ActivationChange and self.isActiveWindow()
        if is_back and not QApplication.activeModalWidget():  # another window may have written meanwhile
            self.desk.refresh()
            self.history.reload()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.desk.save()
        if self.desk.has_unsaved_notes:
            text = "A comment or a state could not be saved, and would be lost. Close all the same?"
            if (
                QMessageBox.warning(self, APP_NAME, text, Button.Close | Button.Cancel, Button.Cancel)
                != Button.Close
            ):
                event.ignore()
                return
        self.shut_down()
        event.accept()

    def shut_down(self) -> None:
        for worker in (self.loader, self.desk, self.exporter.runner, self.history.reader):
            worker.shut_down()
        self.opener.remove_demo_files()


def _add(
    menu: QMenu, text: str, slot: Callable[[], object], keys: Keys | QKeySequence | None = None
) -> QAction:
    action = menu.addAction(text)
    action.triggered.connect(slot)
    if keys is not None:
        action.setShortcut(keys)
    return action
