import gc
import sys
import weakref

import pytest
from PySide6.QtCore import Qt

from comder_gui.ui.shell.responsiveness import favour_the_window


class Cycle:
    def __init__(self):
        self.itself = self


@pytest.fixture
def tuned(app):
    threshold, interval = gc.get_threshold(), sys.getswitchinterval()
    favour_the_window(app.window)
    yield app
    gc.unfreeze()
    gc.set_threshold(*threshold)
    sys.setswitchinterval(interval)


def open_demo(app):
    app.menu("Open Demo")
    app.settle()
    for index in range(app.tabs.count()):  # a hidden tab keeps what it last showed
        app.tabs.setCurrentIndex(index)
        app.settle()


def test_a_replaced_day_is_freed_without_a_collection(tuned):
    open_demo(tuned)
    prices = weakref.ref(tuned.window.loader.workspace.run.risk.standard.values)
    open_demo(tuned)
    tuned.qtbot.waitUntil(lambda: prices() is None)


def test_a_cycle_frozen_with_a_day_is_collected_when_the_user_turns_away(tuned, qapp):
    cycle = Cycle()
    watched = weakref.ref(cycle)
    open_demo(tuned)
    del cycle
    gc.collect()
    qapp.applicationStateChanged.emit(Qt.ApplicationState.ApplicationActive)
    assert watched() is not None
    qapp.applicationStateChanged.emit(Qt.ApplicationState.ApplicationInactive)
    assert watched() is None
