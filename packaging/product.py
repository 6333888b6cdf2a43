"""The names and places that the build's steps share."""

import platform
import subprocess
import sys
from pathlib import Path

from comder_gui import APP_NAME, __version__

ROOT = Path(__file__).resolve().parent.parent
WORK, DIST = ROOT / "build", ROOT / "dist"
PACKAGES = DIST / "packages"
FOLDER, BUNDLE = DIST / "comder-margin", DIST / f"{APP_NAME}.app"
NOTICES = "THIRD-PARTY-NOTICES.txt"
SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "linux")


def package_path(ending: str) -> Path:
    return PACKAGES / f"comder-margin-{__version__}-{SYSTEM}-{platform.machine().lower()}{ending}"


def run(*command: object, folder: Path | None = None, environment: dict[str, str] | None = None) -> None:
    """Ends the script if it fails. Only the program is named, as an argument can be a password."""
    if status := subprocess.call([str(part) for part in command], cwd=folder, env=environment):
        sys.exit(f"{Path(str(command[0])).name} failed with status {status}.")
