"""Runs as a process of its own: a workbook on standard input, its cells pickled on standard output.

On some damaged files calamine aborts rather than raises, which in our own process would close the window.
"""

import io
import pickle
import sys
from datetime import date, datetime
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

HAS_PASSWORD = 3


def _cell(value: object) -> object:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, str | float | date):
        return value
    return float(value) if type(value) is int else str(value).upper()


def _rows(sheet: CalamineSheet) -> list[tuple[int, list[Any]]]:
    if sheet.start is None:
        return []
    top, left = sheet.start
    rows: list[list[Any]] = sheet.to_python()
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        if 0 <= first - top < len(rows) and 0 <= column - left < len(rows[0]):
            label = rows[first - top][column - left]
            # A name merged over several rows is on each of them. A quantity is not.
            if isinstance(label, str) and any(letter.isalpha() for letter in label):
                for row in rows[first - top + 1 : last - top + 1]:
                    row[column - left] = label if any(cell != "" for cell in row) else ""
    return [
        (number, [""] * left + [_cell(value) for value in row])
        for number, row in enumerate(rows, top + 1)
        if any(value != "" for value in row)
    ]


def main() -> None:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        sys.exit(HAS_PASSWORD)
    sheets = [
        (each.name, each.visible != SheetVisibleEnum.Visible, _rows(workbook.get_sheet_by_name(each.name)))
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main()
