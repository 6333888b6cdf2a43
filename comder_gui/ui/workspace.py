"""What the window has open, and the changes to it. Nothing here needs Qt, so it can run on any thread."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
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
from comder_gui.readers.positions import read_positions
from comder_gui.reports.market_tables import instruments_table
from comder_gui.reports.table import Table
from comder_gui.sample.files import SIZES, write_sample


@dataclass(frozen=True, eq=False)
class Market:
    risk: RiskData
    unitary: UnitaryMargins
    instruments: Table  # made while loading: it is too long to make on the interface thread


@dataclass(frozen=True, eq=False)
class Workspace:
    market: Market | None = None
    book: Book | None = None
    run: MarginRun | None = None
    is_demo: bool = False
    just_opened: tuple[Path, ...] = ()

    @property
    def problems(self) -> tuple[Problem, ...]:
        if self.run:
            return self.run.problems
        return (
            *(self.book.problems if self.book else ()),
            *(self.market.risk.problems if self.market else ()),
        )


def open_files(paths: Sequence[Path], current: Workspace, progress: Progress) -> Workspace:
    """Risk files replace the risk files, and positions the positions."""
    current = Workspace() if current.is_demo else current  # invented data must never mix with real files
    risk_files, others = sort_files(paths)
    book = read_positions(others) if others else current.book
    market = _market(read_archive(risk_files, progress)) if risk_files else current.market
    run = compute_margins(market.risk, book, progress) if market and book else None
    return Workspace(market, book, run, just_opened=(*risk_files[:1], *others))


def open_demo(_current: Workspace, progress: Progress) -> Workspace:
    with TemporaryDirectory(prefix="comder-demo-", ignore_cleanup_errors=True) as folder:
        paths = write_sample(Path(folder), SIZES["demo"], progress=progress)
        return replace(open_files(paths, Workspace(), progress), is_demo=True, just_opened=())


def _market(risk: RiskData) -> Market:
    try:
        unitary = unitary_margins(risk)
    except InputError as error:  # the positions may not need the file that is missing
        unitary = UnitaryMargins((), (error.problem,))
    return Market(risk, unitary, instruments_table(risk))
