"""The archive and the positions that a command is given."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from comder_gui.cli.output import PATH, Command, tell
from comder_gui.domain.problems import Cause, InputError
from comder_gui.domain.records import InputFile, Role
from comder_gui.domain.results import MarginRun
from comder_gui.engine.margins import compute_margins
from comder_gui.readers.archive.load import read_archive
from comder_gui.readers.archive.members import hashed_files
from comder_gui.readers.kinds import sort_files
from comder_gui.readers.positions.book import read_book
from comder_gui.readers.positions.schema import POSITIONS
from comder_gui.readers.tables.mapping import Mapping
from comder_gui.readers.tables.numbers import COMMA, POINT
from comder_gui.readers.tables.opening import open_sources
from comder_gui.readers.tables.questions import Answers, Source
from comder_gui.readers.tables.sources import hashed_sources
from comder_gui.store.mappings import load_mappings, load_remembered

DECIMAL_MARKS = {"point": POINT, "comma": COMMA}


def book_arguments(command: Command) -> Command:
    command = click.argument("positions", type=PATH, nargs=-1, required=True)(reading_options(command))
    return click.argument("archive", type=PATH)(command)


def reading_options(command: Command) -> Command:
    instead = "Use this saved mapping, not what the window remembers; may be repeated."
    for add in (
        click.option("--sheet", multiple=True, metavar="NAME", help="A sheet to read; may be repeated."),
        click.option(
            "--decimal", type=click.Choice(list(DECIMAL_MARKS)), help="Settles numbers such as 1,020."
        ),
        click.option("--mapping", type=PATH, multiple=True, metavar="FILE", help=instead),
    ):
        command = add(command)
    return command


def mappings_from(paths: Sequence[Path]) -> list[Mapping]:
    if paths:
        return [mapping for path in paths for mapping in load_mappings(path)]
    mappings, problems = load_remembered()
    tell(problems)
    return mappings


def answers(mappings: Sequence[Mapping], decimal: str | None, sheets: Sequence[str]) -> Answers:
    return Answers(mappings, DECIMAL_MARKS.get(decimal or "", ""), sheets)


@dataclass(frozen=True, eq=False)
class Margined:
    run: MarginRun
    risk_files: Sequence[Path]
    sources: Sequence[Source]

    def input_files(self) -> list[InputFile]:
        return [*hashed_files(self.risk_files), *hashed_sources(self.sources, Role.POSITIONS)]


def margined(archive: Path, positions: Sequence[Path], given: Answers) -> Margined:
    risk_files, others = sort_files([archive, *positions])
    if not risk_files:
        risk_files, others = [archive], list(positions)  # reading it will say what is wrong with it
    if not others:
        message = "this is taken for risk files, and no positions file is given."
        raise InputError(
            Cause.WRONG_KIND_OF_FILE, positions[-1].name, message, "Give a CSV file or a workbook."
        )
    reading = read_book(open_sources(others, POSITIONS), given)
    return Margined(compute_margins(read_archive(risk_files), reading.book), risk_files, reading.sources)
