"""A portfolio's rows with some lots changed."""

from collections.abc import Sequence
from typing import NamedTuple

from comder_gui.domain.book import Position, Reference
from comder_gui.domain.instruments import Instrument
from comder_gui.domain.results import Portfolio


class Edit(NamedTuple):
    instrument: Instrument
    held: int  # the net position, or for a delivery the lots of the one instruction
    change: int


def edited(portfolio: Portfolio, edits: Sequence[Edit]) -> list[Position]:
    """Without the rows that could not be margined."""
    rows = [(row.instrument, row.position) for row in portfolio.positions if row.included]
    for instrument, held, change in edits:
        if instrument.is_delivery and held:
            rows.remove(next(row for row in rows if row[0] is instrument and row[1].lots == held))
            change += held
        rows.append((instrument, Position(portfolio.name, Reference(*instrument.key), change)))
    return [position._replace(file="") for _, position in rows]  # as one file, so none is taken for a repeat
