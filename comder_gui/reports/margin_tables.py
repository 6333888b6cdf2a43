"""The tables of a margin run."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from operator import attrgetter
from typing import Any, NamedTuple

from comder_gui.domain.instruments import Key
from comder_gui.domain.problems import Problem
from comder_gui.domain.results import MarginRun, Portfolio, ProductGroup, Shortfall, ValuedPosition
from comder_gui.domain.risk import RiskData
from comder_gui.reports.table import PART_MEANING, Column, Kind, Table, build_table


class Line(NamedTuple):
    """Something in a portfolio; a cluster also has its group."""

    portfolio: Portfolio
    part: Any
    group: ProductGroup | None = None


class NetDelta(NamedTuple):
    future: Key
    name: str
    futures: float
    options: float
    net: float


def _text(key: str, title: str, path: str, meaning: str = "") -> Column[Line]:
    return Column(key, title, attrgetter(path), Kind.TEXT, meaning)


def _amount(key: str, title: str, path: str, meaning: str, summed: bool = False) -> Column[Line]:
    return Column(key, title, attrgetter(path), Kind.AMOUNT, meaning, summed)


def _of_group(column: Column[Line]) -> Column[Line]:
    """The column for a list of groups and clusters, in which clusters leave it empty."""

    def value(line: Line) -> object:
        return None if line.group else column.value(line)

    return replace(column, value=value)


def _table(columns: Sequence[Column[Line]], lines: Iterable[Line]) -> Table:
    return build_table([_PORTFOLIO, *columns, _STATUS], lines, lambda line: not line.portfolio.complete)


_PORTFOLIO = _text("ptf", "Portfolio", "portfolio.name", "The margin account (ptf).")
_STATUS: Column[Line] = Column(
    "status",
    "Status",
    lambda line: "ok" if line.portfolio.complete else "incomplete",
    meaning="Incomplete: a position could not be margined and is left out, so this is not the margin.",
)
_ES = "the average of the worst losses"
_SHORTFALLS = (
    _amount("im_ordinary", "Ordinary ES", "part.ordinary.amount", f"IM (S): {_ES} in recent markets."),
    _amount("im_stressed", "Stressed ES", "part.stressed.amount", f"IM (U): {_ES} in past crises."),
)
_WEIGHTED = _amount(
    "weighted", "Weighted mix", "part.blend.weighted", "ord_w x ordinary + stress_w x stressed."
)
_BLEND_BRANCH = _text(
    "blend_branch", "Set by", "part.blend.branch", "Which is larger: ordinary, or the weighted mix."
)
_MARGIN = _amount("margin", "Margin", "part.margin", "The initial margin of this line, in EUR.", summed=True)
_GROUP_FIGURES = (
    _amount(
        "uim_ordinary",
        "Ordinary uIM",
        "part.ordinary_decorrelation.undiversified",
        "Sum of the clusters' ES.",
    ),
    _amount(
        "uim_stressed",
        "Stressed uIM",
        "part.stressed_decorrelation.undiversified",
        "Sum of the clusters' ES.",
    ),
    _amount("deco_ordinary", "Ordinary add-on", "part.ordinary_decorrelation.add_on", "DECO (S)."),
    _amount("deco_stressed", "Stressed add-on", "part.stressed_decorrelation.add_on", "DECO (U)."),
    _WEIGHTED,
    _BLEND_BRANCH,
    _MARGIN,
)
_HOLDING: tuple[Column[Line], ...] = (
    _text("instrument", "Instrument", "part.name"),
    Column("instr_id", "ISIN", lambda line: line.part.holdings[0].instrument.key.instr_id),
    Column("instr_curcy", "Currency", lambda line: line.part.holdings[0].instrument.key.currency),
    Column("n_contracts", "Lots", lambda line: line.part.holdings[0].lots, Kind.COUNT, "Short is negative."),
)
_FLOORED = (
    *_SHORTFALLS,
    _WEIGHTED,
    _BLEND_BRANCH,
    _amount(
        "scenario_margin", "Scenario risk", "part.scenario_margin", "IM: what the scenarios alone would ask."
    ),
    _amount(
        "floor", "Floor", "part.floor", "IMfloor: a share of the contracts' value, the least that is asked."
    ),
    _text("branch", "Set by", "part.branch", "Which is larger: the scenario risk, or the floor."),
    _MARGIN,
)


def portfolios_table(portfolios: Sequence[Portfolio]) -> Table:
    meanings = {
        "im_sub1": (
            "Portfolio IM",
            "SUB1: initial margin of positions that offset, with the decorrelation add-on.",
        ),
        "mtm": (
            "Option value",
            "MtM: the value of the options. Bought options are a credit, shown negative.",
        ),
        "im_sub2": ("Near expiry", "SUB2: physical futures about to expire, each margined alone."),
        "im_sub3": ("Delivery", "SUB3: expired futures under delivery, each instruction margined alone."),
        "total": (
            "Total",
            "TM: the first three together but not below zero, plus delivery. Without add-ons.",
        ),
        "vm": (
            "Variation",
            "VM: the futures' loss since the previous price; blank without one. Not in the total.",
        ),
    }
    columns = [
        _amount(key, title, f"part.{key}", meaning, True) for key, (title, meaning) in meanings.items()
    ]
    return _table(columns, (Line(portfolio, portfolio) for portfolio in portfolios))


def groups_table(portfolios: Sequence[Portfolio]) -> Table:
    columns = (_text("prod_group", "Product group", "part.name"), *_SHORTFALLS, *_GROUP_FIGURES)
    return _table(columns, (line for line in _groups_and_clusters(portfolios) if not line.group))


def clusters_table(portfolios: Sequence[Portfolio]) -> Table:
    names = _text("prod_group", "Product group", "group.name"), _text("deco_code", "Cluster", "part.name")
    return _table((*names, *_SHORTFALLS), (line for line in _groups_and_clusters(portfolios) if line.group))


def group_outline_table(portfolios: Sequence[Portfolio]) -> Table:
    """Each product group followed by its clusters."""
    meaning = (
        "Positions offset within a product group (prod_group). A cluster (deco_code) is one commodity in it."
    )
    columns = (
        _text("name", "Group and clusters", "part.name", meaning),
        *_SHORTFALLS,
        *map(_of_group, _GROUP_FIGURES),
    )
    table = _table(columns, _groups_and_clusters(portfolios))
    parents = accumulate((0 if line.group else row for row, line in enumerate(table.items)), max)
    return replace(table, parents=list(parents))


def _groups_and_clusters(portfolios: Sequence[Portfolio]) -> Iterator[Line]:
    for portfolio in portfolios:
        for group in portfolio.groups:
            yield Line(portfolio, group)
            yield from (Line(portfolio, cluster, group) for cluster in group.clusters)


def _lines(portfolios: Sequence[Portfolio], parts: Callable[[Portfolio], Iterable[object]]) -> Iterator[Line]:
    return (Line(portfolio, part) for portfolio in portfolios for part in parts(portfolio))


def near_expiry_table(portfolios: Sequence[Portfolio]) -> Table:
    rising: tuple[Column[Line], ...] = (
        Column("days_to_expiry", "Days left", attrgetter("part.days_to_expiry"), Kind.COUNT, "Market days."),
        Column("increasing_pct", "Rising share", attrgetter("part.rising_share"), Kind.SHARE),
    )
    return _table((*_HOLDING, *rising, *_FLOORED), _lines(portfolios, attrgetter("near_expiry")))


def deliveries_table(portfolios: Sequence[Portfolio]) -> Table:
    instruction = _text("di", "Instruction", "part.position.di", "di: each is margined alone, never netted.")
    return _table((instruction, *_HOLDING, *_FLOORED), _lines(portfolios, attrgetter("deliveries")))


def positions_table(portfolios: Sequence[Portfolio]) -> Table:
    columns: tuple[Column[Line], ...] = (
        Column("instrument", "Instrument", lambda line: _instrument_name(line.part)),
        Column("instr_id", "ISIN", lambda line: _key(line.part).instr_id),
        Column("instr_curcy", "Currency", lambda line: _key(line.part).currency),
        Column("n_contracts", "Lots", attrgetter("part.position.lots"), Kind.COUNT, "Short is negative."),
        Column("prev_price", "Previous price", attrgetter("part.position.prev_price"), Kind.NUMBER),
        _text("di", "Instruction", "part.position.di"),
        Column(
            "sub_ptf",
            "Part",
            lambda line: _part(line.part),
            meaning=PART_MEANING,
        ),
        _amount("mtm", "Option value", "part.mtm", "MtM: a bought option is a credit, shown negative."),
        _amount("vm", "Variation", "part.vm", "VM: the loss since the previous price; a gain is negative."),
        Column(
            "delta",
            "Delta",
            attrgetter("part.delta"),
            Kind.DELTA,
            "The equivalent lots of the future (rf07).",
        ),
        _text("file", "File", "part.position.file"),
        Column("row", "Row", attrgetter("part.position.row"), Kind.COUNT, "The row in the positions file."),
    )
    lines = _lines(portfolios, attrgetter("positions"))
    return build_table([_PORTFOLIO, *columns, _STATUS], lines, lambda line: not line.part.included)


def _key(row: ValuedPosition) -> Key:
    return row.instrument.key if row.instrument else Key(*row.position.reference[:2])


def _instrument_name(row: ValuedPosition) -> str:
    return row.instrument.name if row.instrument else row.position.reference.product or "unknown"


def _part(row: ValuedPosition) -> str:
    return row.instrument.sub_portfolio.value if row.instrument and row.included else "left out"


def deltas_table(risk: RiskData, portfolios: Sequence[Portfolio]) -> Table:
    columns: tuple[Column[Line], ...] = (
        _text("instrument", "Future", "part.name"),
        _text("instr_id", "ISIN", "part.future.instr_id"),
        Column(
            "futures", "Futures", attrgetter("part.futures"), Kind.COUNT, "Net lots of the future itself."
        ),
        Column(
            "options", "Options", attrgetter("part.options"), Kind.DELTA, "Lots x delta of the options on it."
        ),
        Column(
            "delta", "Net delta", attrgetter("part.net"), Kind.DELTA, "Blank if rf07 lacks an option's delta."
        ),
    )
    return _table(columns, _lines(portfolios, lambda portfolio: _net_deltas(risk, portfolio)))


def _net_deltas(risk: RiskData, portfolio: Portfolio) -> Iterator[NetDelta]:
    legs: dict[Key, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for row in portfolio.positions:
        if (held := row.instrument) and row.included and not (held.is_delivery or held.has_lapsed):
            legs[held.underlying or held.key][held.is_option].append(row.delta)
    for key in sorted(legs):
        futures, options = map(math.fsum, legs[key])
        yield NetDelta(key, risk.name_of(key), futures, options, futures + options)


def tail_table(shortfall: Shortfall) -> Table:
    columns: tuple[Column[tuple[object, float]], ...] = (
        Column(
            "ref_dt", "Tail date", lambda row: row[0], Kind.DATE, "The day whose market move is replayed."
        ),
        Column("loss", "Loss", lambda row: row[1], Kind.AMOUNT, "What today's positions would lose, in EUR."),
    )
    return build_table(columns, zip(shortfall.dates, shortfall.losses, strict=True))


def problems_table(problems: Sequence[Problem]) -> Table:
    columns: tuple[Column[Problem], ...] = (
        Column("severity", "Severity", lambda problem: problem.severity.value),
        Column("cause", "Cause", attrgetter("cause.code")),
        Column("ptf", "Portfolio", attrgetter("ptf")),
        Column("file", "File", attrgetter("file")),
        Column("row", "Row", attrgetter("row"), Kind.COUNT),
        Column("instr_id", "ISIN", attrgetter("instr_id")),
        Column("message", "What", attrgetter("message")),
        Column("remedy", "What to do", attrgetter("remedy")),
    )
    return build_table(columns, problems)


TABLE_TITLES = {
    "portfolios": "Portfolios",
    "groups": "Product groups",
    "clusters": "Clusters",
    "near-expiry": "Near expiry",
    "deliveries": "Deliveries",
    "positions": "Positions",
    "deltas": "Net delta",
    "parameters": "Model parameters",
    "scenarios": "Scenarios",
    "percentages": "Near-expiry and delivery percentages",
}
RUN_TABLES: dict[str, Callable[[MarginRun], Table]] = {
    "portfolios": lambda run: portfolios_table(run.portfolios),
    "groups": lambda run: groups_table(run.portfolios),
    "clusters": lambda run: clusters_table(run.portfolios),
    "near-expiry": lambda run: near_expiry_table(run.portfolios),
    "deliveries": lambda run: deliveries_table(run.portfolios),
    "positions": lambda run: positions_table(run.portfolios),
    "deltas": lambda run: deltas_table(run.risk, run.portfolios),
    "problems": lambda run: problems_table(run.problems),
}
