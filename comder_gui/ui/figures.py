"""The steps from a component's tail to its margin, in plain words and its own numbers."""

from html import escape

from comder_gui.domain.results import (
    Blend,
    Component,
    FlooredComponent,
    NearExpiry,
    Portfolio,
    ProductGroup,
)
from comder_gui.domain.risk import Parameters
from comder_gui.domain.wording import counted
from comder_gui.reports.table import Kind
from comder_gui.ui.formatting import amount, shown


def describe_total(portfolio: Portfolio) -> str:
    text = f"{portfolio.name}: {amount(portfolio.total)} EUR"
    return text if portfolio.complete else f"{text}, incomplete"


def component_figures(portfolio: Portfolio, component: Component | None, parameters: Parameters) -> str:
    """As HTML."""
    parts = []
    if portfolio.before_zero_floor < 0:
        parts.append(
            f"<p>Bought options outweigh the initial margin of {escape(portfolio.name)} by "
            f"{amount(-portfolio.before_zero_floor)}. That part of the total stops at zero.</p>"
        )
    if component is not None:
        rows = [_row("", "Ordinary", "Stressed", strong=True), _shortfall_row(component)]
        if isinstance(component, ProductGroup):
            rows += _group_rows(component, parameters)
        elif isinstance(component, FlooredComponent):
            rows += _floored_rows(component, parameters)
        parts.append(f"<table width='100%' cellspacing='0' cellpadding='1'>{''.join(rows)}</table>")
        if not isinstance(component, ProductGroup | FlooredComponent):
            parts.append(
                "<p>A cluster has no margin of its own. Its ES counts towards its group's add-on.</p>"
            )
    return "".join(parts)


def _row(label: str, *cells: str, strong: bool = False) -> str:
    style = " style='font-weight:600'" if strong else ""
    place = "align='right'" if len(cells) == 2 else "align='center' colspan='2'"  # one figure made of both
    figures = "".join(f"<td {place} nowrap{style}>&nbsp;&nbsp;{cell}</td>" for cell in cells)
    return f"<tr><td{style}>{escape(label)}</td>{figures}</tr>"


def _percent(share: float) -> str:
    return f"{shown(round(share * 100, 2), Kind.NUMBER)}%"


def _shortfall_row(component: Component) -> str:
    label = "Average of the worst losses (ES, IM)"
    return _row(label, amount(component.ordinary.amount), amount(component.stressed.amount))


def _weighted_row(blend: Blend, parameters: Parameters) -> str:
    weights = _percent(parameters.ordinary_weight), _percent(parameters.stressed_weight)
    return _row("Weighted mix: {} ordinary + {} stressed".format(*weights), amount(blend.weighted))


def _winner(blend: Blend) -> str:
    if blend.branch == "weighted":
        return "the mix (above the ordinary)"
    return "the ordinary (the mix is no higher)"


def _group_rows(group: ProductGroup, parameters: Parameters) -> list[str]:
    sides = group.ordinary_decorrelation, group.stressed_decorrelation
    charged = _percent(1 - parameters.decorrelation)
    return [
        _row("The clusters' own ES, added up (uIM)", *(amount(side.undiversified) for side in sides)),
        _row(f"Add-on: {charged} of uIM above IM (DECO)", *(amount(side.add_on) for side in sides)),
        _row("ES with the add-on", *(amount(side.margin) for side in sides)),
        _weighted_row(group.blend, parameters),
        _row(f"Margin: {_winner(group.blend)}", amount(group.margin), strong=True),
    ]


def _floored_rows(part: FlooredComponent, parameters: Parameters) -> list[str]:
    risk, shares = f"Scenario risk: {_winner(part.blend)}", part.percentages
    if isinstance(part, NearExpiry):
        left = counted(part.days_to_expiry, "day")
        share = f"{_percent(shares.margin)} x {_percent(part.rising_share)} ({left} left)"
    else:
        risk += f", plus {_percent(shares.extra)}"
        share = f"({_percent(shares.margin)} + {_percent(shares.fee)} fee)"
    winner = (
        "the floor (above the scenario risk)"
        if part.branch == "floor"
        else "the scenario risk (the floor is no higher)"
    )
    return [
        _weighted_row(part.blend, parameters),
        _row(risk, amount(part.scenario_margin)),
        _row(f"Floor: value {amount(part.contract_value)} x {share}", amount(part.floor)),
        _row(f"Margin: {winner}", amount(part.margin), strong=True),
    ]
