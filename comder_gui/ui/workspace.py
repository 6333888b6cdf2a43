"""What the window has open, and the changes to it. Nothing here needs Qt, so it can run on any thread."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from comder_gui.domain.book import Book
from comder_gui.domain.problems import InputError, Problem
from comder_gui.domain.progress import Progress
from comder_gui.domain.results import MarginRun, UnitaryMargins
from comder_gui.domain.risk import RiskData
from comder_gui.engine.margins import compute_margins
from comder_gui.engine.unitary import unitary_margins
from comder_gui.readers.archive.load import read_archive
from comder_gui.readers.kinds import sort_files
from comder_gui.readers.positions.book import Reading, open_sources, read_book
from comder_gui.readers.positions.schema import POSITIONS
from comder_gui.readers.tables.opening import read_document
from comder_gui.readers.tables.questions import Answers, QuestionError, Source
from comder_gui.reports.market_tables import instruments_table
from comder_gui.reports.table import Table
from comder_gui.sample.files import SIZES, write_sample
from comder_gui.store.mappings import load_remembered


@dataclass(frozen=True, eq=False)
class Market:
    risk: RiskData
    unitary: UnitaryMargins
    instruments: Table  # made while loading: it is too long to make on the interface thread


@dataclass(frozen=True, eq=False)
class Workspace:
    market: Market | None = None
    reading: Reading | None = None
    run: MarginRun | None = None
    is_demo: bool = False
    just_opened: tuple[Path, ...] = ()

    @property
    def book(self) -> Book | None:
        return self.reading.book if self.reading else None

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.reading.sources if self.reading else ()

    @property
    def problems(self) -> tuple[Problem, ...]:
        if self.run:
            return self.run.problems
        return (
            *(self.book.problems if self.book else ()),
            *(self.market.risk.problems if self.market else ()),
        )


Change = Callable[[Workspace, Progress], Workspace]


@dataclass(frozen=True, eq=False)
class _Request:
    """Risk files replace the risk files. Positions replace the positions, unless they are `added`."""

    risk_files: Sequence[Path] = ()
    sources: Sequence[Source] = ()
    added: bool = False
    paths: tuple[Path, ...] = ()


class AnswerNeededError(Exception):
    """The change waits for the user. `resume` makes the change that carries on with their answer."""

    def __init__(self, question: QuestionError, resume: Callable[[Source], Change]) -> None:
        super().__init__(str(question))
        self.question, self.resume = question, resume


def open_files(paths: Sequence[Path], added: bool, current: Workspace, progress: Progress) -> Workspace:
    risk_files, others = sort_files(paths)
    request = _Request(risk_files, open_sources(others, progress), added, (*risk_files[:1], *others))
    return _apply(request, current, progress)


def open_pasted(text: str, added: bool, current: Workspace, progress: Progress) -> Workspace:
    document = read_document("Pasted cells", io.BytesIO(text.encode(errors="replace")), POSITIONS, progress)
    return _apply(_Request(sources=[Source(document)], added=added), current, progress)


def read_again(answer: Source, current: Workspace, progress: Progress) -> Workspace:
    """The open positions, with one of their files read in another way."""
    request = _Request(sources=_answered(current.sources, answer))
    return replace(_apply(request, replace(current, is_demo=False), progress), is_demo=current.is_demo)


def open_demo(_current: Workspace, progress: Progress) -> Workspace:
    with TemporaryDirectory(prefix="comder-demo-", ignore_cleanup_errors=True) as folder:
        paths = write_sample(Path(folder), SIZES["demo"], progress=progress)
        return replace(open_files(paths, False, Workspace(), progress), is_demo=True, just_opened=())


def _apply(request: _Request, current: Workspace, progress: Progress) -> Workspace:
    current = Workspace() if current.is_demo else current  # invented data must never mix with real files
    reading = _read(request, current, progress) if request.sources else current.reading
    market = _market(read_archive(request.risk_files, progress)) if request.risk_files else current.market
    run = compute_margins(market.risk, reading.book, progress) if market and reading else None
    return Workspace(market, reading, run, just_opened=request.paths)


def _read(request: _Request, current: Workspace, progress: Progress) -> Reading:
    sources = [*(current.sources if request.added else ()), *request.sources]
    mappings, problems = load_remembered()
    try:
        reading = read_book(sources, Answers(mappings), progress)
    except QuestionError as question:

        def resume(answer: Source) -> Change:
            return partial(_apply, replace(request, sources=_answered(request.sources, answer)))

        raise AnswerNeededError(question, resume) from None
    return replace(reading, book=replace(reading.book, problems=(*reading.book.problems, *problems)))


def _answered(sources: Sequence[Source], answer: Source) -> list[Source]:
    digest = answer.document.digest
    return [
        replace(each, layouts=answer.layouts) if each.document.digest == digest else each for each in sources
    ]


def _market(risk: RiskData) -> Market:
    try:
        unitary = unitary_margins(risk)
    except InputError as error:  # the positions may not need the file that is missing
        unitary = UnitaryMargins((), (error.problem,))
    return Market(risk, unitary, instruments_table(risk))
