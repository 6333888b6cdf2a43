"""What holdings lose in each scenario."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from comder_gui.domain.instruments import EUR, Instrument
from comder_gui.domain.problems import Cause, Defect
from comder_gui.domain.results import Component, Holding, Shortfall
from comder_gui.domain.risk import Floats, Rates, RiskData, ScenarioMarket
from comder_gui.engine.shortfall import expected_shortfall

# Reading, subtracting and scaling a price each err by at most half a unit in its last place.
_RESIDUE_PER_EURO_HELD = 8 * float(np.finfo(np.float64).eps)
_ROWS_AT_ONCE = 64  # keeps the temporary arrays in the processor's cache


def find_rates(market: ScenarioMarket, currency: str, delivery_days: int | None) -> Rates | Defect:
    found = market.rates.get((currency, delivery_days))
    if found is not None:
        return found
    if currency == EUR:
        return Rates(1.0, np.broadcast_to(1.0, len(market.scenarios)))
    period = "" if delivery_days is None else f" for a holding period of {delivery_days} days"
    return Defect(Cause.MISSING_RATE, f"{market.rates_member} has no {currency} to EUR rates{period}")


def rates_of(risk: RiskData, instrument: Instrument) -> Rates:
    """The rates of an instrument that has passed its checks."""
    rates = find_rates(risk.market_of(instrument), instrument.key.currency, instrument.delivery_days)
    assert isinstance(rates, Rates)
    return rates


def rate_to_eur(risk: RiskData, currency: str, delivery_days: int | None = None) -> float:
    """Today's rate for prices and floors, NaN if there is none. EUR amounts are never converted."""
    if currency == EUR:
        return 1.0
    rates = find_rates(risk.standard if delivery_days is None else risk.delivery, currency, delivery_days)
    return rates.current if isinstance(rates, Rates) else np.nan


@dataclass(frozen=True, slots=True)
class Losses:
    values: Floats
    noise: float  # the largest float residue that these holdings can leave

    def __add__(self, other: "Losses") -> "Losses":
        return Losses(self.values + other.values, self.noise + other.noise)


class LossModel:
    """The P&L of one lot of each given instrument, in the scenarios of one market."""

    def __init__(self, risk: RiskData, market: ScenarioMarket, instruments: Iterable[Instrument]) -> None:
        self.risk = risk
        self._scenarios = market.scenarios
        self._rows = {instrument: row for row, instrument in enumerate(instruments)}
        self._pnl = np.empty((len(self._rows), len(market.scenarios)))
        self._lot_size = np.empty(len(self._rows))
        alike = defaultdict(list)
        for instrument in self._rows:
            paid_in_full = instrument.is_option or instrument.is_delivery
            alike[instrument.key.currency, instrument.delivery_days, paid_in_full].append(instrument)
        for (_, _, paid_in_full), members in alike.items():
            for start in range(0, len(members), _ROWS_AT_ONCE):
                self._price(market, members[start : start + _ROWS_AT_ONCE], paid_in_full)

    def _price(self, market: ScenarioMarket, instruments: list[Instrument], paid_in_full: bool) -> None:
        rates = rates_of(self.risk, instruments[0])
        source = [market.rows[instrument.key] for instrument in instruments]
        values, current = market.values[source], market.current[source, np.newaxis]
        multiplier = np.array([instrument.multiplier for instrument in instruments])
        highest_price = np.maximum(np.maximum(values.max(axis=1), -values.min(axis=1)), np.abs(current[:, 0]))
        # In place: `values` is our own copy, and fresh arrays would cost more than the arithmetic.
        if paid_in_full:
            values *= rates.values
            values -= current * rates.current
        else:
            values -= current
            values *= rates.values
        values *= multiplier[:, np.newaxis]
        target = [self._rows[instrument] for instrument in instruments]
        self._pnl[target] = values
        self._lot_size[target] = highest_price * max(rates.values.max(), rates.current) * multiplier

    def losses(self, holdings: Sequence[Holding]) -> Losses:
        rows = np.array([self._rows[holding.instrument] for holding in holdings])
        lots = np.array([holding.lots for holding in holdings], dtype=np.float64)
        size = float(np.abs(lots) @ self._lot_size[rows])
        return Losses(-lots @ self._pnl[rows], size * _RESIDUE_PER_EURO_HELD)

    def one_lot_losses(self, instruments: Sequence[Instrument]) -> Floats:
        """A row for one long lot of each."""
        return -self._pnl[[self._rows[instrument] for instrument in instruments]]

    def shortfalls(self, losses: Losses) -> tuple[Shortfall, Shortfall]:
        """The ordinary and the stressed Expected Shortfall."""
        parameters, dates = self.risk.parameters, self._scenarios
        ordinary, stressed = self.split(losses.values)
        return (
            expected_shortfall(ordinary, dates.ordinary, parameters.ordinary_confidence, losses.noise),
            expected_shortfall(stressed, dates.stressed, parameters.stressed_confidence, losses.noise),
        )

    def split(self, values: Floats) -> tuple[Floats, Floats]:
        count = len(self._scenarios.ordinary)
        return values[:count], values[count:]


def scenario_losses(risk: RiskData, component: Component) -> tuple[Floats, Floats]:
    """Every ordinary and every stressed loss of a component. Results keep only the tails, to stay small."""
    instruments = [holding.instrument for holding in component.holdings]
    model = LossModel(risk, risk.market_of(instruments[0]), instruments)
    losses = model.losses(component.holdings)
    return model.split(np.where(np.abs(losses.values) > losses.noise, losses.values, 0.0))
