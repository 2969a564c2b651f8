"""A study's charts."""

from typing import Any

import plotly.graph_objects as go

from mdirp.model.plan import COMPONENT_NAMES, Cost
from mdirp.model.policy import Policy
from mdirp.study.findings import CLAIMS, Finding
from mdirp.study.means import SOURCE_NAMES, Means, components_in, pooled
from mdirp.study.tables import interval_text
from mdirp.views.colours import ACCENT, COMPONENT_COLOURS, NEUTRAL, faded, text_on
from mdirp.views.figures import Trace, cost_bars, figure, labelled_rows
from mdirp.views.sentences import percent
from mdirp.wording import count, money

_METHOD_COLOURS = {"integrated": ACCENT, "three-phase": "#E8830C", "exact": "#12A37F"}


def overview_figure(sources: dict[str, Means], *, shares: bool = True) -> go.Figure:
    """One bar for each source and pair, over all classes and sizes."""
    costs = [
        (f"{SOURCE_NAMES[source]} · {pair}", Cost(**pooled(pairs[pair] for pairs in means.values()).cost))
        for source, means in sources.items()
        for pair in Policy
    ]
    return cost_bars(costs, shares=shares).update_layout(height=90 + 36 * len(costs))


def shares_figure(means: Means, holding: str, *, shares: bool = True) -> go.Figure:
    """One stacked column for each size and pair in a holding class."""
    cells = [
        (count(size, "customer"), pair.value, pairs[pair])
        for (kind, size), pairs in means.items()
        for pair in Policy
        if kind == holding
    ]
    traces = []
    for key in components_in(means):
        colour = COMPONENT_COLOURS.get(key, NEUTRAL)
        values = [mean.share(key) if shares else mean.cost[key] for *_, mean in cells]
        hovers = [
            f"<b>{size}, {pair}</b><br>{COMPONENT_NAMES[key]}<br>"
            f"{money(mean.cost[key])} of {money(mean.cost['total'])} · {percent(mean.share(key))}"
            for size, pair, mean in cells
        ]
        traces.append(
            {
                "type": "bar",
                "name": COMPONENT_NAMES[key],
                "x": [[size for size, *_ in cells], [pair for _, pair, _ in cells]],
                "y": values,
                "marker": {"color": colour},
                "text": [f"{value:.0%}" if shares else f"{value:,.0f}" for value in values],
                "textposition": "inside",
                "insidetextanchor": "middle",
                "textangle": 0,
                "textfont": {"color": text_on(colour), "size": 12},
                "hovertext": hovers,
                "hoverinfo": "text",
            }
        )
    return figure(
        traces,
        350,
        barmode="stack",
        bargap=0.14,
        uniformtext={"mode": "hide", "minsize": 11},
        xaxis={
            "ticklabelstandoff": 0,
            "showgrid": False,
            "tickfont": {"size": 12},
            "dividercolor": NEUTRAL,
            "fixedrange": True,
        },
        yaxis={"fixedrange": True} | ({"tickformat": ".0%", "range": [0, 1]} if shares else {}),
        legend={"itemclick": False, "itemdoubleclick": False},
    )


def findings_figure(found: list[Finding]) -> go.Figure:
    """Each method's estimate and interval against the range that the paper states."""
    claims = [claim for claim in CLAIMS if not claim.counts_networks]
    stated = {
        "type": "bar",
        "orientation": "h",
        "name": "Range stated in the paper",
        "base": [claim.low for claim in claims],
        "x": [claim.high - claim.low for claim in claims],
        "y": list(range(len(claims))),
        "width": 0.8,
        "marker": {"color": faded(NEUTRAL, 0.35)},
        "hovertext": [f"The paper says {claim.stated}" for claim in claims],
        "hoverinfo": "text",
    }
    methods = list(dict.fromkeys(finding.method for finding in found))
    dots = [
        _estimates([f for f in found if f.method == method and f.claim in claims], 0.36 * offset)
        for index, method in enumerate(methods)
        for offset in [index - (len(methods) - 1) / 2]
    ]
    rows: dict[str, Any] = labelled_rows([claim.subject for claim in claims])
    xaxis = {"tickformat": ".0%", "fixedrange": True, "dtick": 0.1, "rangemode": "tozero"}
    return figure([stated, *dots], 360, xaxis=xaxis, yaxis=rows, showlegend=True)


def _estimates(found: list[Finding], offset: float) -> Trace:
    colour = _METHOD_COLOURS[found[0].method]
    ends = [finding.interval or (finding.estimate, finding.estimate) for finding in found]
    return {
        "type": "scatter",
        "mode": "markers",
        "name": SOURCE_NAMES[found[0].method],
        "x": [finding.estimate for finding in found],
        "y": [row + offset for row in range(len(found))],
        "marker": {"color": colour, "size": 10},
        "error_x": {
            "array": [high - f.estimate for f, (_, high) in zip(found, ends, strict=True)],
            "arrayminus": [f.estimate - low for f, (low, _) in zip(found, ends, strict=True)],
            "color": colour,
            "width": 4,
        },
        "hovertext": [f"<b>{percent(f.estimate)}</b> {interval_text(f)}<br>{f.verdict}" for f in found],
        "hoverinfo": "text",
    }
