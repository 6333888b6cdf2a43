"""Tells risk files from positions, so that they can be given in any order."""

from collections.abc import Sequence
from pathlib import Path

from comder_gui.readers.archive.members import is_member_name
from comder_gui.readers.files import opened, reading
from comder_gui.readers.unzip import is_zip


def sort_files(paths: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """The risk files, and the others."""
    risk = [path for path in paths if _is_risk_data(path)]
    return risk, [path for path in paths if path not in risk]


def _is_risk_data(path: Path) -> bool:
    with reading(path):
        if path.is_dir() or is_member_name(path.name):
            return True
    with opened(path) as stream:
        return is_zip(stream.read(4))
