"""Reads positions files into one `Book`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from comder_gui.domain.book import Book, Position, StatedDate, given_twice
from comder_gui.domain.problems import Cause, Problem
from comder_gui.domain.progress import Progress, unobserved
from comder_gui.readers.positions.schema import POSITIONS
from comder_gui.readers.positions.table_reader import NO_ACCOUNT, TableReader
from comder_gui.readers.tables.opening import open_document
from comder_gui.readers.tables.questions import Answers, Source
from comder_gui.readers.tables.reader import InputTable, check_sheets_exist, read_tables

NO_ANSWERS = Answers()


@dataclass(frozen=True, eq=False)
class Reading:
    """The book, and the tables that it came from, so that a problem can lead to its row."""

    book: Book
    sources: tuple[Source, ...]
    tables: tuple[InputTable, ...]


def read_positions(paths: Sequence[Path], answers: Answers = NO_ANSWERS) -> Book:
    return read_book(open_sources(paths), answers).book


def open_sources(paths: Sequence[Path], progress: Progress = unobserved) -> list[Source]:
    return [Source(open_document(path, POSITIONS, progress)) for path in paths]


def read_book(
    sources: Sequence[Source], answers: Answers = NO_ANSWERS, progress: Progress = unobserved
) -> Reading:
    positions: list[Position] = []
    problems: list[Problem] = []
    dates: list[StatedDate] = []
    kept: list[Source] = []
    all_tables: list[InputTable] = []
    seen: dict[str, str] = {}
    check_sheets_exist(sources, answers)
    for source in _distinctly_named(sources):
        name = source.document.name
        if (first := seen.setdefault(source.document.digest, name)) != name:
            problems.append(given_twice(name, "content", first))
            continue
        tables, notes = read_tables(source, POSITIONS, answers)
        kept.append(tables[0].source)
        all_tables += tables
        problems += notes
        for table in tables:
            reader = TableReader(table, progress)
            positions += reader.positions
            problems += reader.problems
            dates += reader.dates
    problems += _doubts_from_rows_without_account(positions, problems)
    book = Book(positions, tuple(problems), tuple(source.document.name for source in kept), tuple(dates))
    return Reading(book, tuple(kept), tuple(all_tables))


def _distinctly_named(sources: Sequence[Source]) -> Iterator[Source]:
    """Two files of one name must stay apart, in messages and as portfolios named after them."""
    taken: set[str] = set()
    for source in sources:
        stem, suffix, copy = Path(source.document.name).stem, Path(source.document.name).suffix, 1
        name = source.document.name
        while name in taken:
            copy += 1
            name = f"{stem} ({copy}){suffix}"
        taken.add(name)
        yield source if copy == 1 else replace(source, document=replace(source.document, name=name))


def _doubts_from_rows_without_account(
    positions: Sequence[Position], problems: Sequence[Problem]
) -> list[Problem]:
    """Such a row may belong to any portfolio of its file, so none of them is known to be complete."""
    stray = {problem.file: problem for problem in reversed(problems) if problem.ptf == NO_ACCOUNT}
    affected = sorted({(each.file, each.ptf) for each in positions if each.file in stray}) if stray else []
    return [
        replace(
            stray[file],
            cause=Cause.MISSING_ACCOUNT,
            ptf=ptf,
            message=f"the row has no account, and may belong to {ptf}.",
        )
        for file, ptf in affected
    ]
