"""An invented call on the sample book: mostly right, but with add-ons and a booking error."""

from collections.abc import Iterator
from dataclasses import replace

from comder_gui.domain.book import Book, Position
from comder_gui.domain.calls import TOTAL, CalledRow
from comder_gui.domain.instruments import Instrument, SubPortfolio
from comder_gui.domain.money import to_cents
from comder_gui.domain.results import MarginRun, Portfolio
from comder_gui.engine.margins import compute_margins
from comder_gui.engine.totals import Parts

_MISBOOKED, _UNSTATED_ADD_ONS, _STATED_ADD_ONS = "MILLER-01", "EXPORTER-01", "HOUSE-01"


def sample_call(
    run: MarginRun, add_on_share: float = 0.031, is_misbooked: bool = True
) -> Iterator[CalledRow]:
    for portfolio in run.portfolios:
        if portfolio.name == _MISBOOKED and is_misbooked:
            portfolio = compute_margins(run.risk, Book([*_with_one_side_reversed(portfolio)])).portfolios[0]
        add_ons = {}
        if portfolio.name in (_UNSTATED_ADD_ONS, _STATED_ADD_ONS):
            size = portfolio.total * add_on_share
            add_ons = {"liq": float(to_cents(size * 0.7)), "conc": float(to_cents(size * 0.3))}
        total = float(to_cents(Parts.of(portfolio).total(add_ons)))
        yield CalledRow(
            portfolio.name, {TOTAL: total, **(add_ons if portfolio.name == _STATED_ADD_ONS else {})}
        )


def _with_one_side_reversed(portfolio: Portfolio) -> Iterator[Position]:
    def is_plain_future(instrument: Instrument | None) -> bool:
        return bool(
            instrument and not instrument.is_option and instrument.sub_portfolio is SubPortfolio.ORDINARY
        )

    futures = (row for row in portfolio.positions if is_plain_future(row.instrument))
    wrong = max(futures, key=lambda row: abs(row.position.lots), default=None)
    for row in portfolio.positions:
        yield row.position._replace(lots=-row.position.lots) if row is wrong else row.position


def with_other_lots(book: Book, factor: float) -> Book:
    return replace(book, positions=[each._replace(lots=round(each.lots * factor)) for each in book.positions])
