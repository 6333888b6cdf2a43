"""The Export menu, and the writing of reports off the interface thread."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, QStandardPaths, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QFileDialog, QMenu, QWidget

from comder_gui.analysis.comparison import Comparison
from comder_gui.domain.problems import Cause, InputError
from comder_gui.domain.progress import Progress
from comder_gui.reports.call_tables import annotated_verdicts_table
from comder_gui.reports.formats import as_csv, as_json, printable
from comder_gui.reports.record import Record, break_down, take_snapshot
from comder_gui.reports.saving import save
from comder_gui.reports.table import Table
from comder_gui.reports.workbook import as_workbook
from comder_gui.ui.pdf.report import as_pdf
from comder_gui.ui.state.jobs import Runner
from comder_gui.ui.state.workspace import Workspace

_FOLDER_KEY = "export-folder"


@dataclass(frozen=True, eq=False)
class Subject:
    """What the user is looking at: a record, or margins without a call."""

    record: Record | None
    workspace: Workspace
    ptf: str
    comparison: Comparison | None = None

    @property
    def file_name(self) -> str:
        if self.record is None:
            assert self.workspace.run is not None
            return f"Margins {self.workspace.run.risk.day}"
        revision = f" rev {self.record.filing.revision}" if self.record.filing else ""
        return f"Reconciliation {self.record.snapshot.day}{revision}"

    def as_record(self, progress: Progress) -> Record:
        run = self.workspace.run
        if self.record:
            return self.record
        assert run is not None
        breakdown = break_down(run, for_pdf=True, progress=progress)
        return Record(take_snapshot(run, breakdown, self.workspace.inputs, None, self.workspace.is_demo))


def _main_table(record: Record) -> Table:
    snapshot = record.snapshot
    return annotated_verdicts_table(record) if snapshot.verdicts else snapshot.breakdown.tables["portfolios"]


@dataclass(frozen=True, slots=True)
class _Format:
    title: str
    ending: str
    write: Callable[[Record, Subject, Progress], bytes]
    is_of_one_account: bool = False


_FORMATS = (
    _Format(
        "&Excel Workbook", "xlsx", lambda record, of, progress: as_workbook(record, progress, of.comparison)
    ),
    _Format("&PDF of All Accounts", "pdf", lambda record, _, progress: as_pdf(record, "", progress)),
    _Format(
        "PDF of the &Selected Account",
        "pdf",
        lambda record, of, progress: as_pdf(record, of.ptf, progress),
        is_of_one_account=True,
    ),
    # Without a byte-order mark Excel reads a CSV file in the system's code page.
    _Format("&CSV", "csv", lambda record, *_: as_csv(_main_table(record)).encode("utf-8-sig", "replace")),
    _Format("&JSON", "json", lambda record, *_: as_json(_main_table(record)).encode("utf-8", "replace")),
)


class Exporter(QObject):
    failed = Signal(str)  # '' when the last failure no longer matters

    def __init__(self, subject: Callable[[], Subject | None], settings: QSettings, window: QWidget) -> None:
        super().__init__(window)
        self._subject, self._settings, self._window = subject, settings, window
        self.runner = Runner(self)
        self.runner.failed.connect(self._say_failed)
        self.menu = QMenu("&Export", window)
        for at, form in enumerate(_FORMATS):
            self.menu.addAction(f"{form.title}…").setData(at)
        self.menu.actions()[0].setShortcut(QKeySequence("Ctrl+E"))
        self.menu.triggered.connect(self._export)

    def _export(self, action: QAction) -> None:
        form, subject = _FORMATS[action.data()], self._subject()
        if subject is None:
            return
        if self.runner.is_busy:
            self.failed.emit("Another report is still being written. Wait for it, or cancel it.")
        elif form.is_of_one_account and not subject.ptf:
            self.failed.emit("Select an account first.")
        elif path := self._ask_path(subject, form):
            self.failed.emit("")
            self._settings.setValue(_FOLDER_KEY, str(path.parent))
            self.runner.start(partial(_write, subject, form, path))

    def _ask_path(self, subject: Subject, form: _Format) -> Path | None:
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        account = (
            " " + re.sub(r'[<>:"/\\|?*]', "_", printable(subject.ptf))[:60] if form.is_of_one_account else ""
        )
        suggested = Path(
            str(self._settings.value(_FOLDER_KEY, documents)), f"{subject.file_name}{account}.{form.ending}"
        )
        kind = f"{form.ending.upper()} (*.{form.ending})"
        name, _ = QFileDialog.getSaveFileName(self._window, "Export", str(suggested), kind)
        return Path(name) if name else None

    def _say_failed(self, why: str) -> None:
        self.failed.emit(f"Not exported. {why}")


def _write(subject: Subject, form: _Format, path: Path, progress: Progress) -> Path:
    if path.suffix.lower() != f".{form.ending}":  # not every system's dialog adds the ending
        path = path.with_name(f"{path.name}.{form.ending}")
        if path.exists():
            raise InputError(
                Cause.UNWRITABLE_FILE, str(path), "the file already exists.", "Choose it, to replace it."
            )
    content = form.write(subject.as_record(progress), subject, progress)
    progress("Saving", 1.0)
    save(path, content)
    return path
