"""The `comder-gui` command."""

import os
import signal
import sys
from importlib.resources import files
from pathlib import Path

import click
from PySide6.QtCore import QSettings
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from comder_gui import APP_NAME, __version__
from comder_gui.ui.main_window import MainWindow

_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path, readable=False), metavar="[FILE]...")
@click.option("--demo", is_flag=True, help="Open synthetic risk files, positions and a call.")
@click.version_option(__version__, prog_name=APP_NAME)
def main(paths: tuple[Path, ...], demo: bool) -> None:
    """Open the window, with risk files, positions and called margins in any order."""
    if sys.platform == "linux" and not any(map(os.environ.get, _DISPLAY_VARIABLES)):
        raise click.UsageError("There is no display. `comder margin` gives the figures without one.")
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler never runs inside Qt's loop
    app = QApplication(sys.argv[:1])
    app.setOrganizationName(APP_NAME)
    app.setApplicationName(APP_NAME)
    app.setStyle("Fusion")  # the same on every system, and it follows light and dark on all of them
    app.setWindowIcon(QIcon(str(files("comder_gui.resources").joinpath("icon.svg"))))
    window = MainWindow(QSettings())
    app.aboutToQuit.connect(window.shut_down)
    window.show()
    if paths:
        window.opener.open_files(paths)
    elif demo:
        window.opener.open_demo()
    status = app.exec()
    if app.platformName() == "offscreen":  # its clipboard outlives Python, and would crash freeing our data
        app.clipboard().clear()
    sys.exit(status)
