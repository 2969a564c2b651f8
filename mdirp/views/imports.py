"""What an import has come to so far: its totals, its map, and one tank's history beside its demand."""

from datetime import date

import numpy as np
import plotly.graph_objects as go

from mdirp.formats.mapping.applying.outcome import History, Holder, Outcome
from mdirp.formats.mapping.applying.places import is_flat
from mdirp.views.colours import ACCENT, COMPONENT_COLOURS, NEUTRAL, faded
from mdirp.views.escaping import for_plotly
from mdirp.views.figures import axis_title, figure
from mdirp.views.positions import Positions
from mdirp.views.scenes import Scene
from mdirp.wording import number, quantity

_UNKNOWN = "–"


def totals(outcome: Outcome) -> dict[str, str]:
    """Return the few figures by which a wrong join or unit shows, under their labels."""
    tanks = list(outcome.tanks.values())
    daily = sum(float(np.mean(tank.get("demand", 0))) for tank in tanks) / outcome.period_days

    def in_days(key: str) -> str:
        is_known = daily and all(key in tank for tank in tanks)
        return f"{sum(tank[key] for tank in tanks) / daily:,.1f}" if is_known else _UNKNOWN

    volume = f"{daily:,.0f}" if daily >= 100 else number(daily) if daily else _UNKNOWN
    counts = {"customer": len(outcome.named("customers")), "depot": len(outcome.named("plants"))}
    counts["product"] = len({product for _, product in outcome.tanks})
    return {
        **{noun + "s" * (size != 1): f"{size:,}" for noun, size in counts.items()},
        f"{outcome.unit or 'used'} a day": volume,
        "days of stock": in_days("initial_stock"),
        "days if full": in_days("capacity"),
    }


def sites_so_far(outcome: Outcome) -> tuple[Positions, Scene] | None:
    """Return the sites that have a position, if any has."""
    across, up = ("x", "y") if is_flat(outcome) else ("lon", "lat")
    sites = {name: site for name, site in outcome.sites.items() if across in site.keys and up in site.keys}
    points = {name: (site.keys[across], site.keys[up]) for name, site in sites.items()}
    lines: dict[str, list[str]] = {}
    for (name, product), tank in outcome.tanks.items():
        daily = round(float(np.mean(tank.get("demand", 0))) / outcome.period_days, 1)
        facts = [f"holds {quantity(tank['capacity'], outcome.unit)}"] if "capacity" in tank else []
        facts += [f"uses {quantity(daily, outcome.unit)} a day"] * ("demand" in tank)
        lines.setdefault(name, []).append(f"{product or 'Tank'}: {', '.join(facts) or 'no figures yet'}")
    drawn = [
        {"name": name, "kind": site.group[:-1], "at": points[name][::-1], "lines": lines.get(name, [])}
        | {"colour": ACCENT if site.group == "plants" else None}
        | ({"mark": f"Placed at {town}"} if (town := outcome.findings.placed.get(name)) else {})
        for name, site in sites.items()
    ]
    scene = {"sites": drawn, "routes": [], "pickups": [], "markLegend": "Placed by town", "note": ""}
    return (Positions("plane" if across == "x" else "geographic", points), scene) if points else None


def history_figure(outcome: Outcome, history: History, holder: Holder) -> go.Figure:
    """Draw what one tank used, by the plan's period, and the demand that is planned for it."""
    length, chosen, used = outcome.period_days, history.chosen, history.used[holder]

    def axis(days: np.ndarray) -> list[object]:
        ordinals = (history.first + days).tolist()
        return [date.fromordinal(day).isoformat() for day in ordinals] if history.is_dated else ordinals

    starts = np.arange(chosen.start % length, history.days - length + 1, length)
    sums = np.array([used[start : start + length].sum() for start in starts.tolist()])
    counts = (starts >= chosen.start) & (starts < chosen.stop)
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": axis(starts[kept]),
            "y": sums[kept].tolist(),
            "marker": {"color": colour},
        }
        for name, kept, colour in (("History", counts, ACCENT), ("Not counted", ~counts, faded(NEUTRAL, 0.5)))
        if kept.any()
    ]
    demand = np.broadcast_to(outcome.tanks.get(holder, {}).get("demand", 0), outcome.periods)
    first = chosen.start if outcome.mapping.demand.method == "as given" else history.days
    line = {
        "type": "scatter",
        "mode": "lines+markers",
        "line": {"color": COMPONENT_COLOURS["hours"], "width": 3},
    }
    traces.append(line | {"name": "Demand in the plan", "y": demand.tolist()})
    traces[-1]["x"] = axis(first + length * np.arange(outcome.periods))
    title = axis_title(f"{for_plotly(outcome.unit) or 'Used'} a {outcome.mapping.demand.period}")
    xaxis = {} if history.is_dated else {"title": axis_title("Day")}
    return figure(traces, 240, barmode="overlay", xaxis=xaxis, yaxis={"title": title, "rangemode": "tozero"})
