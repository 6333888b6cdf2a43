"""From the pivots of an rf02 and an rf03 file to a market: its scenario set, and who falls short of it."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from comder_gui.domain.instruments import EUR, Key
from comder_gui.domain.problems import Cause, Defect
from comder_gui.domain.risk import Floats, Member, Rates, ScenarioMarket, Scenarios
from comder_gui.domain.wording import day_text
from comder_gui.readers.archive.pivot import CURRENT, ORDINARY, STRESSED, Pivot, Scenario
from comder_gui.readers.archive.text import decimal_mark, number, whole_number

RateKey = tuple[str, int | None]

_KINDS = {CURRENT: "current", ORDINARY: "ordinary", STRESSED: "stressed"}


class Series(NamedTuple):
    """An instrument in an rf02 file. Only rf02_PD gives the last three."""

    key: Key
    symbol: str = ""
    multiplier: float | None = None
    delivery_days: int | None = None


def price_series(
    instr_id: str, currency: str, symbol: str = "", mult: str = "", hppd: str = ""
) -> Series | None:
    if not instr_id or instr_id == "INSTR_ID":
        return None
    multiplier = number(mult, decimal_mark([mult]))
    return Series(Key(instr_id, currency), symbol, multiplier if multiplier > 0 else None, whole_number(hppd))


def rate_series(base: str, counter: str, hppd: str = "") -> RateKey | None:
    return (base, whole_number(hppd)) if counter == EUR else None


def current_day(pivot: Pivot[Any]) -> date | None:
    """The date that most of the C rows carry."""
    counts = {
        when: int(np.count_nonzero(~np.isnan(pivot.values[:, index])))
        for index, (kind, when) in enumerate(pivot.columns)
        if kind == CURRENT
    }
    return max((when for when in counts if counts[when]), key=lambda when: (counts[when], when), default=None)


def build_market(
    today: date, prices: Pivot[Series], prices_member: Member, rates: Pivot[RateKey], rates_member: Member
) -> ScenarioMarket:
    present = ~np.isnan(prices.values[:, : sum(kind != CURRENT for kind, _ in prices.columns)])
    shared = _shared_scenarios(present)
    columns = [prices.columns[index] for index in np.flatnonzero(shared)]
    scenarios = Scenarios(
        *(tuple(d for kind, d in columns if kind == wanted) for wanted in (ORDINARY, STRESSED))
    )
    values = prices.values[:, : len(shared)]
    values = values if shared.all() else values[:, shared]
    current = _column(prices, (CURRENT, today))
    held = np.count_nonzero(present, axis=1)
    held_in_set = held if shared.all() else np.count_nonzero(present[:, shared], axis=1)

    rows: dict[Key, int] = {}
    defects: dict[Key, Defect] = {}
    for series, row in prices.rows.items():
        if row in prices.faults:
            fault = f"{prices_member}, {prices.faults[row]}"
        elif rows.setdefault(series.key, row) != row:
            fault = f"its rows in {prices_member} disagree on symbol_code, mult or hppd"
        elif held_in_set[row] < len(columns) or np.isnan(current[row]):
            fault = _gaps(prices_member, [*columns, (CURRENT, today)], np.append(values[row], current[row]))
        elif not (scenarios.ordinary and scenarios.stressed):
            fault = f"{prices_member} has no {'stressed' if scenarios.ordinary else 'ordinary'} scenarios"
        else:
            continue
        rows.setdefault(series.key, row)
        defects.setdefault(series.key, Defect(Cause.BAD_SCENARIOS, fault))
    extra = {
        key: int(held[row] - held_in_set[row]) for key, row in rows.items() if held[row] > held_in_set[row]
    }
    aligned = _aligned_rates(rates, rates_member, [*columns, (CURRENT, today)])
    return ScenarioMarket(
        prices_member, rates_member, scenarios, rows, current, values, defects, extra, aligned
    )


def _shared_scenarios(present: NDArray[np.bool]) -> NDArray[np.bool]:
    """The set that most instruments have. In a tie, all the tied sets' dates: a gap must not pass unseen."""
    votes = Counter(row.tobytes() for row in present if row.any())
    shared, most = np.zeros(present.shape[1], dtype=np.bool), max(votes.values(), default=0)
    for pattern, count in votes.items():
        if count == most:
            shared |= np.frombuffer(pattern, dtype=np.bool)
    return shared


def _column(pivot: Pivot[Any], scenario: Scenario) -> Floats:
    if scenario in pivot.columns:
        return pivot.values[:, pivot.columns.index(scenario)].copy()
    return np.full(len(pivot.rows), np.nan)


def _gaps(where: str, columns: Sequence[Scenario], values: Floats) -> str:
    gaps = np.flatnonzero(np.isnan(values))
    kind, when = columns[gaps[0]]
    others = f" and {len(gaps) - 1:,} more" if len(gaps) > 1 else ""
    return f"{where} lacks the {_KINDS[kind]} value of {day_text(when)}{others}"


def _aligned_rates(
    pivot: Pivot[RateKey], member: Member, wanted: Sequence[Scenario]
) -> dict[RateKey, Rates | Defect]:
    """Each currency's rates in the order of `wanted`, whose last entry is the current one."""
    index_of = {scenario: index for index, scenario in enumerate(pivot.columns)}
    order = [index_of.get(scenario, -1) for scenario in wanted]
    aligned: dict[RateKey, Rates | Defect] = {}
    for key, row in pivot.rows.items():
        values, where = np.append(pivot.values[row], np.nan)[order], f"{member} ({key[0]} to EUR)"
        if key[0] == EUR:
            values[np.isnan(values)] = 1.0
        if row in pivot.faults:
            aligned[key] = Defect(Cause.MISSING_RATE, f"{where}, {pivot.faults[row]}")
        elif np.isnan(values).any():
            aligned[key] = Defect(Cause.MISSING_RATE, _gaps(where, wanted, values))
        elif values.min() <= 0:
            aligned[key] = Defect(Cause.MISSING_RATE, f"{where} has a rate of zero or less")
        else:
            aligned[key] = Rates(float(values[-1]), values[:-1])
    return aligned
