"""The window's place and size, and the dividers that the user has moved, from one start to the next."""

from PySide6.QtCore import QByteArray, QObject, QSettings, QSize, Qt
from PySide6.QtWidgets import QSplitter, QWidget

_ROOMY = QSize(1440, 900)
_WINDOW = "window"


class LayoutMemory(QObject):
    def __init__(self, settings: QSettings, window: QWidget) -> None:
        super().__init__(window)
        self._settings, self._window = settings, window

    def restore_window(self) -> None:
        """Qt brings it back onto a screen if its own is gone."""
        window = self._window
        if not window.restoreGeometry(self._stored(_WINDOW)):
            window.resize(window.screen().availableSize().boundedTo(_ROOMY))
            if window.size() != _ROOMY:  # a small screen has no room to spare, not even for the frame
                window.setWindowState(Qt.WindowState.WindowMaximized)

    def save_window(self) -> None:
        self._settings.setValue(f"layout/{_WINDOW}", self._window.saveGeometry())

    def restore_splitters(self) -> None:
        for splitter in self._window.findChildren(QSplitter):
            splitter.restoreState(self._stored(splitter.objectName()))
            splitter.splitterMoved.connect(self._save_splitter)

    def _save_splitter(self) -> None:
        splitter = self.sender()
        assert isinstance(splitter, QSplitter)
        self._settings.setValue(f"layout/{splitter.objectName()}", splitter.saveState())

    def _stored(self, name: str) -> QByteArray:
        state = self._settings.value(f"layout/{name}")
        return state if isinstance(state, QByteArray) else QByteArray()
