"""Keeps Python's own housekeeping from holding up the window."""

import gc
import sys
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QGuiApplication

if TYPE_CHECKING:
    from comder_gui.ui.shell.workbench import Workbench

_USUAL = gc.get_threshold()
_NEVER = 1_000_000


def favour_the_window(workbench: "Workbench") -> None:
    _Collections(workbench)
    # Painting a table asks Python for every cell, and each time waits this long for a busy worker to yield.
    sys.setswitchinterval(0.0002)


class _Collections(QObject):
    """A full garbage collection stops every thread, for over 100 ms if it has to search a day's data.

    So the libraries and each loaded day are frozen out of its reach. A day has no reference cycles and is
    freed all the same. Whatever else was frozen with it is collected once the user turns to another program.
    """

    def __init__(self, workbench: "Workbench") -> None:
        super().__init__(workbench)
        self._loader, self._is_due = workbench.loader, False
        gc.freeze()
        self._loader.busy_changed.connect(self._follow)
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        application.applicationStateChanged.connect(self._collect_unseen)

    def _follow(self, is_loading: bool) -> None:
        if is_loading:
            gc.set_threshold(*_USUAL[:2], _NEVER)
        else:
            gc.freeze()
            gc.set_threshold(*_USUAL)
            self._is_due = True

    def _collect_unseen(self, state: Qt.ApplicationState) -> None:
        if self._is_due and state != Qt.ApplicationState.ApplicationActive and not self._loader.is_busy:
            self._is_due = False
            gc.unfreeze()
            gc.collect()
            gc.freeze()
