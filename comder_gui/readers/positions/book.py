"""Reads positions files into one `Book`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from comder_gui.domain.book import Book, Position
from comder_gui.domain.problems import Cause, Problem
from comder_gui.domain.progress import Progress, unobserved
from comder_gui.readers.positions.schema import POSITIONS
from comder_gui.readers.positions.table_reader import NO_ACCOUNT, TableReader
from comder_gui.readers.tables.questions import NO_ANSWERS, Answers, Source
from comder_gui.readers.tables.reader import InputTable
from comder_gui.readers.tables.sources import collect_tables


@dataclass(frozen=True, eq=False)
class Reading:
    """The book, and the tables that it came from, so that a problem can lead to its row."""

    book: Book
    sources: tuple[Source, ...]
    tables: tuple[InputTable, ...]


def read_book(
    sources: Sequence[Source], answers: Answers = NO_ANSWERS, progress: Progress = unobserved
) -> Reading:
    found = collect_tables(sources, POSITIONS, answers)
    readers = [TableReader(table, progress) for table in found.tables]
    positions = [position for reader in readers for position in reader.positions]
    problems = [*found.problems, *(problem for reader in readers for problem in reader.problems)]
    problems += _doubts_from_rows_without_account(positions, problems)
    dates = tuple(stated for reader in readers for stated in reader.dates)
    book = Book(positions, tuple(problems), found.files, dates)
    return Reading(book, tuple(found.sources), tuple(found.tables))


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
