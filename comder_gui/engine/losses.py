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


def is_paid_in_full(instrument: Instrument) -> bool:
    """Then its whole value is exposed to the exchange rate, not only its daily move."""
    return instrument.is_option or instrument.is_delivery


@dataclass(frozen=True, slots=True)
class Losses:
    values: Floats
    noise: float  # the largest float residue that these holdings can leave

    def __add__(self, other: "Losses") -> "Losses":
        return Losses(self.values + other.values, self.noise + other.noise)

    def __mul__(self, factor: float) -> "Losses":
        return Losses(self.values * factor, self.noise * factor)


class LossModel:
    """The P&L of one lot of each given instrument, in the scenarios of one market."""

    def __init__(
        self, risk: RiskData, market: ScenarioMarket, instruments: Iterable[Instrument] = ()
    ) -> None:
        self.risk, self.market = risk, market
        self._rows: dict[Instrument, int] = {}
        self._pnl, self._lot_size = np.empty((0, len(market.scenarios))), np.empty(0)
        self.include(instruments)

    def include(self, instruments: Iterable[Instrument]) -> None:
        """They must have passed their checks."""
        alike, known = defaultdict(list), len(self._rows)
        for instrument in instruments:
            if instrument not in self._rows:
                self._rows[instrument] = len(self._rows)
                paid_in_full = is_paid_in_full(instrument)
                alike[instrument.key.currency, instrument.delivery_days, paid_in_full].append(instrument)
        if len(self._rows) > len(self._pnl):
            rows = len(self._rows) + known // 4  # with room, so that one more need not copy all again
            pnl, sizes = np.empty((rows, len(self.market.scenarios))), np.empty(rows)
            pnl[:known], sizes[:known] = self._pnl[:known], self._lot_size[:known]
            self._pnl, self._lot_size = pnl, sizes
        for (_, _, paid_in_full), members in alike.items():
            for start in range(0, len(members), _ROWS_AT_ONCE):
                self._price(members[start : start + _ROWS_AT_ONCE], paid_in_full)

    def _price(self, instruments: list[Instrument], paid_in_full: bool) -> None:
        market, rates = self.market, rates_of(self.risk, instruments[0])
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

    def one_lot_noise(self, instruments: Sequence[Instrument]) -> Floats:
        return self._lot_size[[self._rows[instrument] for instrument in instruments]] * _RESIDUE_PER_EURO_HELD

    def tail_losses(self, holdings: Sequence[Holding], shortfall: Shortfall, is_stressed: bool) -> Floats:
        """A row for each holding, and a column for each date of the tail."""
        rows = [self._rows[holding.instrument] for holding in holdings]
        columns = [self.market.scenarios.place(day, is_stressed) for day in shortfall.dates]
        lots = np.array([[holding.lots] for holding in holdings], dtype=np.float64)
        return -lots * self._pnl[np.ix_(rows, columns)]

    def shortfalls(self, losses: Losses) -> tuple[Shortfall, Shortfall]:
        """The ordinary and the stressed Expected Shortfall."""
        parameters, dates = self.risk.parameters, self.market.scenarios
        ordinary, stressed = self.split(losses.values)
        return (
            expected_shortfall(ordinary, dates.ordinary, parameters.ordinary_confidence, losses.noise),
            expected_shortfall(stressed, dates.stressed, parameters.stressed_confidence, losses.noise),
        )

    def split(self, values: Floats) -> tuple[Floats, Floats]:
        count = len(self.market.scenarios.ordinary)
        return values[:count], values[count:]


class LossModels:
    """A model of each of the day's two markets."""

    def __init__(self, risk: RiskData) -> None:
        self.risk = risk
        self.standard, self.delivery = LossModel(risk, risk.standard), LossModel(risk, risk.delivery)

    def of(self, component: Component) -> LossModel:
        model = self.delivery if component.holdings[0].instrument.is_delivery else self.standard
        model.include(holding.instrument for holding in component.holdings)
        return model

    def scenario_losses(self, component: Component) -> tuple[Floats, Floats]:
        """Every ordinary and every stressed loss. Results keep only the tails, to stay small."""
        model = self.of(component)
        losses = model.losses(component.holdings)
        return model.split(np.where(np.abs(losses.values) > losses.noise, losses.values, 0.0))
