"""The step from what a policy costs more over one horizon to what it costs more in the long run."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple, Self

import plotly.graph_objects as go

from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.simulation.questions import Answer
from mdirp.simulation.stock_effect import owed_to_stock
from mdirp.views.colours import COMPONENT_COLOURS, INK, NEUTRAL, POLICY_COLOURS
from mdirp.views.figures import axis_title, figure
from mdirp.views.long_run.sentences import again_and_again, contrast, this_horizon
from mdirp.views.sentences import DOING, capitalised, percent
from mdirp.wording import listing

_STOCK_COLOUR, _PALE = COMPONENT_COLOURS["customer_holding"], "#C9CFD9"
_TELLING = 0.02
"""The share of the base's cost by which two pairs must differ over the horizon, for their order to matter."""


class Bar(NamedTuple):
    name: str
    start: float
    end: float
    text: str
    colour: str
    margin: float = 0


@dataclass(frozen=True)
class Step:
    """One pair's extra cost over the base's, as shares of the base's."""

    pair: Policy
    horizon: float
    stock: float
    """The part of `horizon` that pays for leftover stock."""
    long_run: float
    margin: float


@dataclass(frozen=True)
class Bridge:
    answer: Answer
    base: Policy
    steps: list[Step]

    @classmethod
    def of(cls, answer: Answer, plans: Mapping[Policy, Plan]) -> Self | None:
        """Return the bridge for the pairs that have a priced plan and serve like the base, if any do."""
        if answer.question.about != "policies":
            return None
        totals = {pair: plan.cost.total for pair, plan in plans.items() if plan.cost}
        base, *others = map(Policy, answer.estimates)
        instance, steps = answer.instance, []
        for pair in others if totals.get(base) else ():
            gap = answer.estimates[pair].against(answer.estimates[base])
            if pair in totals and gap.like_for_like and gap.base > 0:
                stock = owed_to_stock((instance, plans[base]), (instance, plans[pair])) / totals[base]
                horizon = totals[pair] / totals[base] - 1
                steps.append(Step(pair, horizon, stock, gap.amount / gap.base, gap.margin / gap.base))
        return cls(answer, base, steps) if steps else None

    def bars(self, step: Step) -> list[Bar]:
        instance, colour, without = self.answer.instance, POLICY_COLOURS[step.pair], step.horizon - step.stock
        return [
            Bar(this_horizon(instance), 0, step.horizon, _share(step.horizon), NEUTRAL),
            Bar("Leftover stock", step.horizon, without, _points(-step.stock), _STOCK_COLOUR),
            Bar("Other effects", without, step.long_run, _points(step.long_run - without), _PALE),
            Bar(again_and_again(instance), 0, step.long_run, _share(step.long_run), colour, step.margin),
        ]

    @property
    def title(self) -> str:
        """The step of the pair that the long run's headline is about."""
        instance, featured = self.answer.instance, contrast(self.answer)[1]
        step = next((step for step in self.steps if step.pair == featured), self.steps[-1])
        change = step.horizon - step.long_run
        why = ", mostly because leftover stock gets used" * (change > step.margin and step.stock > change / 2)
        return (
            f"The extra cost of {DOING[step.pair]} goes from {percent(step.horizon)} "
            f"{this_horizon(instance).lower()} to {percent(step.long_run)} "
            f"{again_and_again(instance).lower()}{why}."
        )

    @property
    def caption(self) -> str:
        effects = ["the timing of visits", *["uncertain demand"] * self.answer.uncertain]
        effects += ["keeping one fleet"] * any(
            kind.standing_cost for kind in self.answer.instance.vehicle_types
        )
        return f"Leftover stock is paid for now and used later. Other effects: {listing(effects)}."

    @property
    def change_of_order(self) -> str:
        """A sentence on two pairs whose order over the horizon does not hold in the long run, or nothing."""
        instance, estimates = self.answer.instance, self.answer.estimates
        for dearer, cheaper in sorted(
            permutations(self.steps, 2), key=lambda two: two[1].horizon - two[0].horizon
        ):
            gap = estimates[dearer.pair].against(estimates[cheaper.pair])
            comparable = dearer.pair.fills_plants != dearer.pair.fills_customers and (
                cheaper.pair.fills_plants != cheaper.pair.fills_customers
            )
            if (
                comparable
                and dearer.horizon - cheaper.horizon > _TELLING
                and (gap.too_close or gap.amount < 0)
            ):
                later = "it is a close call" if gap.too_close else "it costs less"
                return (
                    f"{capitalised(DOING[dearer.pair])} costs more than "
                    f"{DOING[cheaper.pair].removesuffix(' tanks')} "
                    f"{this_horizon(instance).lower()}, but {again_and_again(instance).lower()} {later}."
                )
        return ""


def _share(share: float) -> str:
    return percent(share, signed=True).replace("-", "−")


def _points(share: float) -> str:
    return _share(share).removesuffix("%")


def bridge_figure(bridge: Bridge) -> go.Figure:
    """A small waterfall for each pair, from the top down and on one scale."""
    rows, bars, notes = [], [], []
    ends = [
        end
        for step in bridge.steps
        for bar in bridge.bars(step)
        for end in (0, bar.end - bar.margin, bar.end + bar.margin)
    ]
    reach = max(ends) - min(ends) or 0.01
    for index, step in enumerate(bridge.steps):
        name = f"<b>{capitalised(DOING[step.pair])} ({step.pair})</b>"
        notes.append({"xref": "paper", "x": 0, "xanchor": "left", "y": 5.3 * index, "text": name})
        for place, bar in enumerate(bridge.bars(step), start=1):
            rows.append(5.3 * index + place)
            bars.append(bar)
            text = f"<b>{bar.text}</b>" if place in (1, 4) else bar.text
            notes.append(
                {
                    "x": max(bar.start, bar.end + bar.margin),
                    "xanchor": "left",
                    "xshift": 3,
                    "y": rows[-1],
                    "text": text,
                }
            )
    drawn = {
        "type": "bar",
        "orientation": "h",
        "y": rows,
        "base": [bar.start for bar in bars],
        "x": [bar.end - bar.start for bar in bars],
        "width": 0.8,
        "marker": {"color": [bar.colour for bar in bars]},
        "hovertext": [
            f"{bar.name}: {bar.text}" + f", give or take {percent(bar.margin)}" * bool(bar.margin)
            for bar in bars
        ],
        "hoverinfo": "text",
    }
    whiskers = {
        "type": "scatter",
        "mode": "markers",
        "marker": {"opacity": 0},
        "y": rows[3::4],
        "x": [bar.end for bar in bars[3::4]],
        "error_x": {"array": [bar.margin for bar in bars[3::4]], "color": INK, "thickness": 1.5, "width": 3},
        "hoverinfo": "skip",
    }
    xaxis = {
        "title": axis_title(f"Extra cost over {DOING[bridge.base]}"),
        "range": [min(ends) - 0.02 * reach, max(ends) + 0.16 * reach],
        "tickformat": ".1~%",
        "fixedrange": True,
    }
    yaxis = {
        "tickvals": rows,
        "ticktext": [bar.name for bar in bars],
        "tickfont": {"size": 13},
        "range": [max(rows[-1], 7) + 0.6, -0.6],
        "showgrid": False,
        "fixedrange": True,
    }
    labels = [{**note, "showarrow": False, "borderpad": 0, "font": {"size": 13}} for note in notes]
    return figure([drawn, whiskers], 346, xaxis=xaxis, yaxis=yaxis, annotations=labels, showlegend=False)
