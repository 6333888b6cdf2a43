"""`comder sample`."""

from pathlib import Path

import click

from comder_gui.cli.inputs import margined
from comder_gui.cli.output import PATH, say
from comder_gui.readers.tables.questions import NO_ANSWERS
from comder_gui.reports.saving import writing
from comder_gui.sample.files import SIZES, write_call, write_day_before, write_sample


@click.command()
@click.argument("folder", type=PATH, metavar="DIR")
@click.option("--size", type=click.Choice(list(SIZES)), default="demo", show_default=True)
@click.option("--seed", type=click.IntRange(min=0), default=1, show_default=True)
def sample(folder: Path, size: str, seed: int) -> None:
    """Write a synthetic archive, a positions file and a call into DIR."""
    with writing(folder):
        paths = write_sample(folder, SIZES[size], seed)
        call = write_call(margined(paths[0], paths[1:], NO_ANSWERS).run, folder)
        before = write_day_before(folder, SIZES[size], seed) if size == "demo" else ()
    click.echo("\n".join(map(str, paths)))  # the arguments of `comder margin`
    say(f"For comder reconcile, add: --called {call}")
    if before:
        say(f"For comder compare, start with: {' '.join(map(str, before))}")
