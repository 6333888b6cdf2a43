"""Reads clean positions files."""

import csv
import io
import math
from collections.abc import Sequence
from pathlib import Path

from comder_gui.domain.book import Book, Position, Reference
from comder_gui.domain.problems import Cause, InputError, Problem, Severity
from comder_gui.domain.wording import listed, quoted
from comder_gui.readers.archive.text import number
from comder_gui.readers.files import opened

_REQUIRED = ("ptf", "instr_id", "instr_curcy", "n_contracts")


def read_positions(paths: Sequence[Path]) -> Book:
    positions, problems = [], []
    for path in paths:
        with opened(path) as stream:
            rows = csv.DictReader(io.StringIO(stream.read().decode("utf-8-sig", "replace")), restval="")
        if lacking := [name for name in _REQUIRED if name not in (rows.fieldnames or ())]:
            raise InputError(
                Cause.MISSING_COLUMN, path.name, f"there is no column {listed(lacking)}.", "Add it."
            )
        for row in rows:
            lots, price = number(row["n_contracts"]), row.get("prev_price")
            if not row["ptf"]:
                message = "the row has no account."
                raise InputError(Cause.MISSING_ACCOUNT, path.name, message, "Add it.", rows.line_num)
            if math.isnan(lots) or not lots.is_integer() or None in row:
                message = f"{quoted(row['n_contracts'])} is not a whole number of lots."
                place = path.name, rows.line_num, row["ptf"]
                problems.append(Problem(Severity.ERROR, Cause.BAD_QUANTITY, message, "Correct it.", *place))
                continue
            reference, previous = (
                Reference(row["instr_id"], row["instr_curcy"]),
                number(price) if price else None,
            )
            positions.append(
                Position(
                    row["ptf"], reference, int(lots), previous, row.get("di", ""), path.name, rows.line_num
                )
            )
    return Book(positions, tuple(problems), tuple(path.name for path in paths))
