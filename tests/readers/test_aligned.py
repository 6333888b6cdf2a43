"""The short cut for regular scenario files, against splitting each line and calling float()."""

import math
import re
from random import Random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from comder_gui.readers.archive.aligned import read_aligned
from comder_gui.readers.archive.text import Header

NAMES = ["scenario", "instr_id", "instr_curcy", "ref_dt"]
HEADER = Header(",", 5, {name: at for at, name in enumerate([*NAMES, "value"])}, 1)
ODD = [
    "-3.25",
    "1.2E-5",
    "+7",
    ".",
    "1.2.3",
    "1/2",
    "9:",
    "x",
    "1 ",
    "é",
    "224.85601000000003",
    "9" * 16,
    "0" * 40,
]
randoms = st.integers(0, 2**32).map(Random)


def plain_number(random):
    digits = "".join(random.choices(random.choice(["0123456789", "09", "9"]), k=random.randint(1, 14)))
    at = random.randint(0, len(digits))
    return digits[:at] + random.choice([".", ".", "", "7"]) + digits[at:]


def by_float(text):
    is_number = re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(E-\d)? ?", text) and abs(float(text)) < 1e15
    return float(text) if is_number else math.nan


@settings(max_examples=150)
@given(randoms)
def test_cells_and_values_are_exactly_those_of_each_line(random):
    widths = random.choice([[1, 12, 3, 8], [8, 16, 0, 1], [2, 17, 9, 3], [0, 9, 1, 2]])
    values = [plain_number(random) for _ in range(200)] + ODD
    random.shuffle(values)
    rows = [[*("".join(random.choices("AB01", k=width)) for width in widths), value] for value in values]
    line_end = random.choice(["\n", "\r\n"])
    cells, numbers = read_aligned(HEADER, "".join(",".join(row) + line_end for row in rows).encode())
    assert [cells[name].tolist() for name in NAMES] == [[row[at].encode() for row in rows] for at in range(4)]
    np.testing.assert_array_equal(numbers, [by_float(value) for value in values])


def test_any_irregular_line_makes_it_decline():
    regular = b"S,FRENX0000013,EUR,20250306,210.0\n"
    assert read_aligned(HEADER, regular * 20) is not None
    for old, new in [
        (b"13", b"134"),
        (b"S,", b""),
        (b".", b","),
        (b"210.0", b""),
        (b"EUR", b'"E"'),
        (regular, b"\n"),
    ]:
        assert read_aligned(HEADER, regular * 10 + regular.replace(old, new) + regular * 10) is None
