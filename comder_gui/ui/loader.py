"""Applies changes to the workspace off the interface thread."""

from collections import deque

from PySide6.QtCore import QObject, QThread, Signal

from comder_gui.ui.workspace import Change, Workspace


class _CancelledError(Exception):
    pass


class _Worker(QThread):
    progressed = Signal(str, float)

    def __init__(self, change: Change, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._change, self._workspace = change, workspace
        self._last_report = ("", 0)
        self.cancelled = False
        self.outcome: Workspace | Exception | None = None

    def run(self) -> None:
        try:
            self.outcome = self._change(self._workspace, self._report)
        except Exception as error:  # whatever it is, the window must hear of it
            self.outcome = error

    def _report(self, step: str, fraction: float) -> None:
        if self.cancelled:
            raise _CancelledError
        if self._last_report != (report := (step, int(fraction * 100))):
            self._last_report = report
            self.progressed.emit(step, fraction)


class Loader(QObject):
    """Changes run in turn, each on the last one's result, so a late result never replaces a newer one."""

    progressed = Signal(str, float)
    busy_changed = Signal(bool)
    loaded = Signal(object)
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace = Workspace()
        self._waiting: deque[Change] = deque()
        self._worker: _Worker | None = None

    @property
    def is_busy(self) -> bool:
        return self._worker is not None

    def submit(self, change: Change) -> None:
        self._waiting.append(change)
        self._start_next()

    def cancel(self) -> None:
        self._waiting.clear()
        if self._worker:
            self._worker.cancelled = True

    def shut_down(self) -> None:
        self.cancel()
        if self._worker:
            self._worker.wait()

    def _start_next(self) -> None:
        if self._worker is None and self._waiting:
            self._worker = _Worker(self._waiting.popleft(), self.workspace, self)
            self._worker.progressed.connect(self.progressed)
            self._worker.finished.connect(self._finish)
            self._worker.start()
        self.busy_changed.emit(self.is_busy)

    def _finish(self) -> None:
        assert self._worker is not None
        worker, self._worker = self._worker, None
        worker.wait()
        outcome, worker.outcome = None if worker.cancelled else worker.outcome, None
        worker.deleteLater()
        if isinstance(outcome, Workspace):
            self.workspace = outcome
            self.loaded.emit(outcome)
        elif outcome is not None:
            self.failed.emit(outcome)
        self._start_next()
