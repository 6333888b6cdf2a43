"""The figures of a single row: mark-to-market, variation margin and delta."""

import math

from comder_gui.domain.book import Position
from comder_gui.domain.instruments import Instrument
from comder_gui.domain.results import Holding, ValuedPosition
from comder_gui.domain.risk import Member, RiskData
from comder_gui.engine.losses import rate_to_eur


def value_position(risk: RiskData, position: Position, instrument: Instrument) -> ValuedPosition:
    lots, mtm, vm, delta = position.lots, math.nan, math.nan, math.nan
    if instrument.is_option:
        mtm = mark_to_market(risk, Holding(instrument, lots))
    elif position.prev_price is not None and settles_daily(risk, position, instrument):
        move = settlement_price(risk, instrument) - position.prev_price
        vm = -lots * move * instrument.multiplier * current_rate(risk, instrument)
    if not (instrument.has_lapsed or instrument.is_delivery):
        delta = lots * instrument.delta if instrument.is_option else lots
    return ValuedPosition(position, instrument, True, mtm, vm, delta)


def mark_to_market(risk: RiskData, holding: Holding) -> float:
    instrument = holding.instrument
    if not instrument.is_option or instrument.has_lapsed:
        return 0.0
    return -holding.lots * instrument.price * instrument.multiplier * current_rate(risk, instrument)


def current_rate(risk: RiskData, instrument: Instrument) -> float:
    """From rf03_STD, or from rf03_PD for a delivery whose currency has no live instrument left."""
    rate = rate_to_eur(risk, instrument.key.currency)
    return rate_to_eur(risk, instrument.key.currency, instrument.delivery_days) if math.isnan(rate) else rate


def settles_daily(risk: RiskData, position: Position, instrument: Instrument) -> bool:
    """Whether the row is part of the variation margin. A delivery is only on its expiry day."""
    if instrument.is_delivery:
        return position.prev_price is not None and _expires_today(risk, instrument)
    return not instrument.is_option


def _expires_today(risk: RiskData, instrument: Instrument) -> bool:
    return instrument.final is not None or instrument.maturity == risk.day


def settlement_price(risk: RiskData, instrument: Instrument) -> float:
    if instrument.final:
        return instrument.final.price
    if instrument.maturity == risk.day:
        risk.require(Member.EXPIRIES, f"the last variation margin of {instrument.name}")
    return math.nan if instrument.is_delivery else instrument.price
