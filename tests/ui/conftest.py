import pytest
from PySide6.QtCore import QLocale

from tests.support.window import Driver


@pytest.fixture(autouse=True)
def english(qapp):
    qapp.setStyle("Fusion")
    QLocale.setDefault(QLocale("en_GB"))
    yield
    qapp.clipboard().clear()


@pytest.fixture
def app(qtbot, tmp_path):
    return Driver(qtbot, tmp_path / "user")
