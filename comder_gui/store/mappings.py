"""Import mappings as JSON: those that the window remembers, and those saved for the command line."""

import json
import os
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from comder_gui import APP_NAME
from comder_gui.domain.problems import Cause, InputError, Problem, Severity
from comder_gui.readers.files import MIB, opened
from comder_gui.readers.positions.schema import POSITIONS
from comder_gui.readers.tables.mapping import Mapping, SheetMapping
from comder_gui.reports.saving import save, writing

VERSION = 1


def remembered_path() -> Path:
    folder = os.environ.get("COMDER_DATA_DIR") or user_data_path(APP_NAME, appauthor=False, roaming=True)
    return Path(folder) / "import-mappings.json"


def load_mappings(path: Path) -> list[Mapping]:
    with opened(path) as stream:
        content = stream.read(16 * MIB)
    try:
        stored = json.loads(content)
        if stored["version"] > VERSION:
            message = f"these mappings are from a newer {APP_NAME}, and are left untouched."
            raise InputError(Cause.WRONG_KIND_OF_FILE, str(path), message, "Update the application.")
        return [Mapping(each["kind"], tuple(map(_sheet, each["sheets"]))) for each in stored["mappings"]]
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        message = (
            f"this is not a usable mapping file ({type(error).__name__}: {error}). It is left untouched."
        )
        raise InputError(
            Cause.DAMAGED_FILE, str(path), message, "Correct it, or delete it and answer again."
        ) from None


def _sheet(stored: dict[str, Any]) -> SheetMapping:
    given: dict[str, Any] = {"name": "", "has_header": True, **stored}
    given |= {"titles": tuple(stored["titles"]), "columns": tuple(stored["columns"])}
    sheet = SheetMapping(**given)
    if unknown := set(sheet.columns) - {"", *POSITIONS.by_key}:
        raise ValueError(f"unknown column {min(map(str, unknown))}")
    are_texts = all(isinstance(text, str) for text in (sheet.name, *sheet.titles))
    are_flags = all(
        isinstance(flag, bool) for flag in (sheet.has_header, sheet.read, sheet.keys_from_above or False)
    )
    if not (are_texts and are_flags and sheet.decimal in ("", ".", ",")):
        raise ValueError("a value of the wrong kind")
    return sheet


def save_mappings(path: Path, mappings: Sequence[Mapping]) -> None:
    stored = {"version": VERSION, "mappings": [asdict(mapping) for mapping in mappings]}
    save(path, json.dumps(stored, indent=2).encode())


def load_remembered() -> tuple[list[Mapping], list[Problem]]:
    """A store that cannot be read stops nothing: its questions are asked again."""
    try:
        return _remembered(), []
    except InputError as error:
        found = error.problem
        return [], [Problem(Severity.WARNING, found.cause, found.message, found.remedy, found.file)]


def remember(mapping: Mapping) -> None:
    """Newest first, so that it wins over any older answer that also fits."""
    others = [each for each in _remembered() if each.identity != mapping.identity]
    path = remembered_path()
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
    save_mappings(path, [mapping, *others])


def _remembered() -> list[Mapping]:
    path = remembered_path()
    return load_mappings(path) if os.path.lexists(path) else []
