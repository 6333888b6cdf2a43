"""Keeps Python's own housekeeping from holding up the window."""

import gc
import sys
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer

if TYPE_CHECKING:
    from comder_gui.ui.shell.workbench import Workbench

_USUAL = gc.get_threshold()
_NEVER, _PAINTED_WITHIN_MS = 1_000_000, 300


def favour_the_window(workbench: "Workbench") -> None:
    # A full collection stops every thread. The libraries and widgets live to the end, so it can skip them.
    gc.freeze()
    _CollectionsPutOff(workbench)
    # Painting a table asks Python for every cell, and each time waits this long for a busy worker to yield.
    sys.setswitchinterval(0.0002)


class _CollectionsPutOff(QTimer):
    """Until a load is painted: a full one would search both the old day and the new, several times over."""

    def __init__(self, workbench: "Workbench") -> None:
        super().__init__(workbench, singleShot=True, interval=_PAINTED_WITHIN_MS)
        self.timeout.connect(self._resume)
        workbench.loader.busy_changed.connect(self._follow)

    def _follow(self, is_loading: bool) -> None:
        gc.set_threshold(*_USUAL[:2], _NEVER)
        (self.stop if is_loading else self.start)()

    def _resume(self) -> None:
        gc.set_threshold(*_USUAL)
        if gc.get_count()[2] > _USUAL[2]:  # one is due, and an idle window would not set it off
            gc.collect()
