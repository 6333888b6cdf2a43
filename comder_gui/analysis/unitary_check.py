"""Holds our margins of one lot against those that Euronext publishes."""

import math
from dataclasses import dataclass

from comder_gui.domain.instruments import Key
from comder_gui.domain.money import difference_in_cents
from comder_gui.domain.problems import Cause, InputError
from comder_gui.domain.results import PublishedMargins, UnitaryMargins
from comder_gui.domain.risk import RiskData
from comder_gui.domain.wording import counted, day_text


@dataclass(frozen=True, slots=True)
class CheckedFuture:
    """Each pair is the long and the short amount, and NaN where that side has none."""

    key: Key
    name: str
    ours: tuple[float, float]
    published: tuple[float, float]

    @property
    def outcome(self) -> str:
        if math.isnan(self.published[0]):
            return "not-published"
        if math.isnan(self.ours[0]):
            return "not-computed"
        return "agrees" if all(map(_is_same, self.published, self.ours)) else "differs"

    @property
    def agrees(self) -> bool:
        return self.outcome == "agrees"


def _is_same(published: float, ours: float) -> bool:
    """To the cent, however many decimals are published and whichever way a half was rounded."""
    return difference_in_cents(published, ours) == 0 or abs(published - ours) <= 0.005 + 1e-7


@dataclass(frozen=True, eq=False)
class UnitaryCheck:
    file: str
    futures: tuple[CheckedFuture, ...]  # those that differ come first

    @property
    def all_agree(self) -> bool:
        return all(future.agrees for future in self.futures)

    @property
    def summary(self) -> str:
        agreeing, count = sum(future.agrees for future in self.futures), len(self.futures)
        found = f"{agreeing:,} of {count:,} agree with {self.file}"
        if self.all_agree:
            return f"{found}: every future, long and short, to the cent."
        return (
            f"{found}: {counted(count - agreeing, 'future')} {'does' if count - agreeing == 1 else 'do'} not."
        )


def check_unitary(risk: RiskData, margins: UnitaryMargins, published: PublishedMargins) -> UnitaryCheck:
    if risk.day not in published.date.days:
        day = day_text(published.date.days[0])
        message = f"these unitary margins are of {day}, but the risk files are of {day_text(risk.day)}."
        raise InputError(Cause.MIXED_DATES, published.file, message, "Use the two files of one day.")
    ours = {row.instrument.key: (row.long_amount, row.short_amount) for row in margins.rows}
    none = math.nan, math.nan
    futures = [
        CheckedFuture(key, risk.name_of(key), ours.get(key, none), published.amounts.get(key, none))
        for key in sorted({*ours, *published.amounts})
    ]
    return UnitaryCheck(published.file, tuple(sorted(futures, key=lambda future: future.agrees)))
