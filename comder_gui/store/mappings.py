"""Import mappings as JSON: those that the window remembers, and those saved for the command line."""

import os
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from comder_gui.domain.problems import Problem
from comder_gui.readers.table_kinds import SCHEMAS
from comder_gui.readers.tables.mapping import Mapping, SheetMapping
from comder_gui.store.files import load_json, make_folder_for, or_warning, save_json
from comder_gui.store.folder import data_folder

VERSION = 1


def remembered_path() -> Path:
    return data_folder() / "import-mappings.json"


def load_mappings(path: Path) -> list[Mapping]:
    return load_json(path, VERSION, lambda stored: [_mapping(each) for each in stored["mappings"]])


def _mapping(stored: dict[str, Any]) -> Mapping:
    sheets = tuple(map(_sheet, stored["sheets"]))
    if unknown := {key for sheet in sheets for key in sheet.columns} - {"", *SCHEMAS[stored["kind"]].by_key}:
        raise ValueError(f"unknown column {min(map(str, unknown))}")
    return Mapping(stored["kind"], sheets)


def _sheet(stored: dict[str, Any]) -> SheetMapping:
    given: dict[str, Any] = {"name": "", "has_header": True, **stored}
    given |= {"titles": tuple(stored["titles"]), "columns": tuple(stored["columns"])}
    sheet = SheetMapping(**given)
    are_texts = all(isinstance(text, str) for text in (sheet.name, *sheet.titles))
    are_flags = all(
        isinstance(flag, bool) for flag in (sheet.has_header, sheet.read, sheet.keys_from_above or False)
    )
    if not (are_texts and are_flags and sheet.decimal in ("", ".", ",")):
        raise ValueError("a value of the wrong kind")
    return sheet


def save_mappings(path: Path, mappings: Sequence[Mapping]) -> None:
    save_json(path, VERSION, {"mappings": [asdict(mapping) for mapping in mappings]})


def load_remembered() -> tuple[list[Mapping], list[Problem]]:
    return or_warning(_remembered, [])


def remember(mapping: Mapping) -> None:
    """Newest first, so that it wins over any older answer that also fits."""
    others = [each for each in _remembered() if each.identity != mapping.identity]
    make_folder_for(remembered_path())
    save_mappings(remembered_path(), [mapping, *others])


def _remembered() -> list[Mapping]:
    path = remembered_path()
    return load_mappings(path) if os.path.lexists(path) else []
