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
from mdirp.views.tables import Column, Row, Table
from mdirp.wording import count, number, quantity

_UNKNOWN = "–"


def totals(outcome: Outcome) -> dict[str, str]:
    """Return the few figures by which a wrong join or unit shows, under their labels."""
    tanks = list(outcome.tanks.values())
    daily = sum(float(np.mean(tank.get("demand", 0))) for tank in tanks) / outcome.period_days
    orders = [order.quantity for own in outcome.orders.values() for order in own]

    def in_days(key: str) -> str:
        is_known = daily and all(key in tank for tank in tanks)
        return f"{sum(tank[key] for tank in tanks) / daily:,.1f}" if is_known else _UNKNOWN

    def volume(amount: float) -> str:
        return f"{amount:,.0f}" if amount >= 100 else number(amount) if amount else _UNKNOWN

    counts = {"customer": len(outcome.named("customers")), "plant": len(outcome.named("plants"))}
    counts["product"] = len(outcome.products) or int(bool(tanks or orders))
    counts |= {"order": len(orders)} if orders else {}
    figures = {noun + "s" * (size != 1): f"{size:,}" for noun, size in counts.items()}
    if orders:
        figures[f"{outcome.unit} ordered".strip()] = volume(sum(orders))
    if tanks or not orders:
        figures[f"{outcome.unit or 'used'} a day"] = volume(daily)
        figures |= {"days of stock": in_days("initial_stock"), "days if full": in_days("capacity")}
    return figures


def orders_by_period(outcome: Outcome) -> Table:
    """Return how much is ordered for each range of periods."""

    def name(period: int) -> str:
        if not outcome.start:
            return f"{outcome.mapping.demand.period.capitalize()} {period}"
        day = date.fromordinal(outcome.start + (period - 1) * outcome.period_days)
        return f"{day:%a} {day.day} {day:%b %Y}"

    sizes: dict[tuple[int, int], list[float]] = {}
    for order in (order for own in outcome.orders.values() for order in own):
        sizes.setdefault((order.first, order.last), []).append(order.quantity)
    rows: list[Row] = [
        (name(first), name(last), f"{len(own):,}", sum(own)) for (first, last), own in sorted(sizes.items())
    ]
    amount = Column("Quantity", "quantity", outcome.unit or None)
    return Table("Orders", (Column("Earliest"), Column("Latest"), Column("Orders"), amount), rows)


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
    for (name, product), own in outcome.orders.items():
        ordered = quantity(sum(order.quantity for order in own), outcome.unit)
        lines.setdefault(name, []).append(f"{product or 'Ordered'}: {ordered} in {count(len(own), 'order')}")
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
