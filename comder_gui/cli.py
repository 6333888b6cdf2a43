"""The `comder` command. It never imports Qt."""

import gc
import io
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

import click

from comder_gui import APP_NAME, __version__
from comder_gui.domain.problems import Cause, InputError, Problem, Severity
from comder_gui.domain.wording import counted, day_text, listed
from comder_gui.engine.margins import compute_margins
from comder_gui.engine.unitary import unitary_margins
from comder_gui.readers.archive.load import read_archive
from comder_gui.readers.kinds import sort_files
from comder_gui.readers.positions.book import read_positions
from comder_gui.readers.tables.numbers import COMMA, POINT
from comder_gui.readers.tables.questions import Answers
from comder_gui.reports.formats import FORMATS, printable
from comder_gui.reports.margin_tables import RUN_TABLES
from comder_gui.reports.market_tables import UNITARY_FILE_COLUMNS, readable_unitary_table, unitary_table
from comder_gui.reports.saving import save, writing
from comder_gui.sample.files import SIZES, write_sample
from comder_gui.store.mappings import load_mappings, load_remembered

ALL_IS_WELL, INCOMPLETE, UNUSABLE = 0, 1, 2
_MOST_MESSAGES = 100
_DECIMAL_MARKS = {"point": POINT, "comma": COMMA}
_PATH = click.Path(path_type=Path, readable=False)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            _tell([error.problem])
            ctx.exit(UNUSABLE)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name=APP_NAME)
def comder() -> None:
    """Recompute Euronext Clearing's commodity derivatives margin from the daily risk files.

    Exit status: 0 all is well; 1 computed, but something is incomplete; 2 the input is unusable.
    """


def _output_options(command: Callable[..., None]) -> Callable[..., None]:
    command = click.option("--out", type=_PATH, metavar="FILE", help="Write here, not to standard output.")(
        command
    )
    text = "By default a readable table, or what the name after --out ends in."
    return click.option("--format", "form", type=click.Choice(list(FORMATS)), help=text)(command)


@comder.command()
@click.argument("archive", type=_PATH)
@click.argument("positions", type=_PATH, nargs=-1, required=True)
@click.option("--table", type=click.Choice(list(RUN_TABLES)), default="portfolios", show_default=True)
@click.option(
    "--mapping", type=_PATH, metavar="FILE", help="Use this saved mapping, not the remembered ones."
)
@click.option("--decimal", type=click.Choice(list(_DECIMAL_MARKS)), help="Settles numbers such as 1,020.")
@click.option("--sheet", multiple=True, metavar="NAME", help="A sheet to read; may be repeated.")
@_output_options
def margin(
    archive: Path,
    positions: tuple[Path, ...],
    table: str,
    mapping: Path | None,
    decimal: str | None,
    sheet: tuple[str, ...],
    form: str | None,
    out: Path | None,
) -> None:
    """The margin of each portfolio in POSITIONS. ARCHIVE is the zip, its folder or its loose files."""
    form = _format_for(form, out, inputs=[archive, *positions])
    risk_files, others = sort_files([archive, *positions])
    if not risk_files:
        risk_files, others = [archive], list(positions)  # reading it will say what is wrong with it
    if not others:
        message = "this is taken for risk files, and no positions file is given."
        raise InputError(
            Cause.WRONG_KIND_OF_FILE, positions[-1].name, message, "Give a CSV file or a workbook."
        )
    mappings, store_problems = (load_mappings(mapping), []) if mapping else load_remembered()
    _tell(store_problems)
    book = read_positions(others, Answers(mappings, _DECIMAL_MARKS.get(decimal or "", ""), sheet))
    run = compute_margins(read_archive(risk_files), book)
    if form == "table":
        click.echo(f"Risk files of {day_text(run.risk.day)}. Amounts in EUR; credits are negative.", err=True)
    _emit(FORMATS[form](RUN_TABLES[table](run)), out)
    if table != "problems":
        _tell(run.problems)
    if names := [portfolio.name for portfolio in run.incomplete]:
        click.echo(
            printable(f"{counted(len(names), 'portfolio')} incomplete: {listed(names, 10)}."), err=True
        )
    _finish(run.problems)


@comder.command()
@click.argument("archive", type=_PATH, nargs=-1, required=True)
@_output_options
def unitary(archive: tuple[Path, ...], form: str | None, out: Path | None) -> None:
    """The margin of one lot, long and short, of each future in ARCHIVE."""
    form = _format_for(form, out, inputs=archive)
    risk = read_archive(archive)
    margins = unitary_margins(risk)
    if form == "table":
        table = readable_unitary_table(risk.day, margins)
    else:
        table = unitary_table(risk.day, margins).select(*UNITARY_FILE_COLUMNS)
    _emit(FORMATS[form](table), out)
    _tell([*margins.problems, *risk.problems])
    _finish(margins.problems)


@comder.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.option("--size", type=click.Choice(list(SIZES)), default="demo", show_default=True)
@click.option("--seed", type=click.IntRange(min=0), default=1, show_default=True)
def sample(folder: Path, size: str, seed: int) -> None:
    """Write a synthetic archive and positions file into DIR."""
    with writing(folder):
        paths = write_sample(folder, SIZES[size], seed)
    click.echo("\n".join(map(str, paths)))


def _format_for(form: str | None, out: Path | None, inputs: Sequence[Path]) -> str:
    if out is None:
        return form or "table"
    if out.exists() and any(each.exists() and out.samefile(each) for each in inputs):
        raise InputError(
            Cause.UNWRITABLE_FILE, str(out), "this is one of the inputs.", "Give --out another name."
        )
    ending = out.suffix.lower().removeprefix(".")
    if ending in ("xlsx", "xls", "pdf"):
        raise InputError(
            Cause.UNWRITABLE_FILE, str(out), f"{ending} is not an output format.", "Use .csv or .json."
        )
    return form or (ending if ending in FORMATS else "table")


def _emit(text: str, out: Path | None) -> None:
    if out:
        save(out, text.encode("utf-8", "replace"))
    else:
        click.echo(text, nl=False)


def _tell(problems: Sequence[Problem]) -> None:
    for problem in problems[:_MOST_MESSAGES]:
        click.echo(printable(f"{problem.severity}: {problem}"), err=True)
    if len(problems) > _MOST_MESSAGES:
        click.echo(f"{len(problems) - _MOST_MESSAGES:,} more; --table problems lists them all.", err=True)


def _finish(problems: Sequence[Problem]) -> NoReturn:
    sys.exit(INCOMPLETE if any(problem.severity is Severity.ERROR for problem in problems) else ALL_IS_WELL)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # Windows would write a redirected stream in its code page
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    gc.disable()  # what a run makes lives until it ends, so searching it for cycles is wasted time
    try:
        comder(prog_name="comder")
    except Exception as error:  # Python's own status would be 1, which promises computed figures
        click.echo(f"error: nothing was computed, through a fault in {APP_NAME}: {error!r:.300}", err=True)
        sys.exit(UNUSABLE)
    finally:
        gc.freeze()  # nor is it searched on the way out
