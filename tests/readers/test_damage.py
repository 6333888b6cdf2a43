"""Given damaged input, the readers return data or a named problem, and nothing else."""

import math
import os
import zipfile
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from comder_gui.domain.problems import InputError
from comder_gui.engine.margins import compute_margins
from comder_gui.engine.unitary import unitary_margins
from comder_gui.readers.archive.load import read_archive
from comder_gui.reports.formats import FORMATS
from comder_gui.reports.market_tables import instruments_table, unitary_table
from comder_gui.reports.run_tables import RUN_TABLES
from tests.support.cases import CASES, archive_of, files_of, members_of, write_zip
from tests.support.reading import WHEAT, read_positions, write
from tests.support.workbooks import write_workbook

EFFORT = int(os.environ.get("COMDER_TEST_EFFORT", "1"))
ARCHIVE, POSITIONS = files_of("guide-example")
BOOK, MARKET = read_positions([POSITIONS]), read_archive([archive_of("market-day")])
TOTALS = [627.5, 2660.0, 68175.0]
TEXTS = [path.read_bytes()[:700] for path in sorted((CASES / "positions-as-saved").glob("*.csv"))]
TEXTS.append(
    f"<table><tr><th>Account<th>ISIN<th colspan=1>Lots<tr><td rowspan=2>A<td>{WHEAT}<td>5</table>".encode()
)
DEBRIS = [
    *(
        b"",
        b",",
        b";",
        b"\t",
        b'"',
        b"\n",
        b"\r",
        b"\0",
        b" ",
        b"  ",
        b"-",
        b".",
        b"(",
        b"<",
        b"<!",
        b"&#",
        b"\xff",
        b"\xef\xbb\xbf",
    ),
    *(
        b"NaN",
        b"1e308",
        b"9" * 30,
        b"0",
        b"Total",
        b"sep=",
        b"20250230",
        b"ISIN",
        b"Long",
        "²٣İ".encode(),
        b"x" * 300,
    ),
]
randoms = st.integers(0, 2**32).map(Random)


def damaged(random, content):
    content = bytearray(content)
    for _ in range(random.choice([1, 1, 2, 5, 20])):
        at, other = random.randrange(len(content) + 1), random.randrange(len(content) + 1)
        harm = random.random()
        if harm < 0.55:
            content[at : at + random.choice([0, 0, 1, 4, 30])] = random.choice(DEBRIS)
        elif harm < 0.85:
            content[at : at + 1] = random.randbytes(1)
        elif harm < 0.95:
            content[at:at] = content[other : other + 80]
        else:
            del content[at:]
    return bytes(content)


def outcome(compute):
    """The run, having checked that it can be shown; or None, having checked the refusal."""
    try:
        run = compute()
    except InputError as error:
        problems, run = [error.problem], None
    else:
        problems = run.problems
        assert all(math.isfinite(portfolio.total) for portfolio in run.portfolios)
        for table in ("portfolios", "positions", "problems"):
            for spell in FORMATS.values():
                spell(RUN_TABLES[table](run)).encode()
    assert all(problem.message and (problem.file or problem.ptf) for problem in problems)
    return run


@settings(max_examples=300 * EFFORT)
@given(randoms)
def test_damaged_positions_text(tmp_path_factory, random):
    path = write(tmp_path_factory.getbasetemp(), damaged(random, random.choice(TEXTS)))
    outcome(lambda: compute_margins(MARKET, read_positions([path])))


@pytest.mark.parametrize("ending", [".xlsx", ".xls", ".ods"])
@settings(max_examples=25 * EFFORT)
@given(random=randoms)
def test_damaged_workbooks(tmp_path_factory, ending, random):
    path = tmp_path_factory.getbasetemp() / f"book{ending}"
    write_workbook(path, {"S": [["Account", "ISIN", "Lots"], *[["A", WHEAT, 5]] * 3]})
    if ending == ".xls" or random.random() < 0.3:
        path.write_bytes(damaged(random, path.read_bytes()))
    else:
        with zipfile.ZipFile(path) as zipped:
            entries = {name: zipped.read(name) for name in zipped.namelist()}
        name = random.choice(
            [name for name in entries if any(part in name for part in ("sheet1", "content", "Strings"))]
        )
        write_zip(path, entries | {name: damaged(random, entries[name])})
    outcome(lambda: compute_margins(MARKET, read_positions([path])))


@settings(max_examples=200 * EFFORT)
@given(randoms)
def test_a_damaged_zip_is_refused_or_gives_the_right_totals(tmp_path_factory, random):
    path = write(tmp_path_factory.getbasetemp(), damaged(random, ARCHIVE.read_bytes()), "risk.zip")
    if run := outcome(lambda: compute_margins(read_archive([path]), BOOK)):
        assert [portfolio.total for portfolio in run.portfolios] == pytest.approx(TOTALS)


@settings(max_examples=200 * EFFORT)
@given(randoms)
def test_a_damaged_member(tmp_path_factory, random):
    members = members_of("guide-example")
    name = random.choice(sorted(members))
    members[name] = damaged(random, members[name].encode())
    path = write_zip(tmp_path_factory.getbasetemp() / "risk.zip", members)
    if run := outcome(lambda: compute_margins(read_archive([path]), BOOK)):
        FORMATS["json"](instruments_table(run.risk))
        FORMATS["json"](unitary_table(run.risk.day, unitary_margins(run.risk)))
