"""From one plan's cost to another's, component by component."""

import math
import textwrap
from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate, pairwise

import plotly.graph_objects as go

from mdirp.model.instance import Instance
from mdirp.model.plan import COMPONENT_NAMES, COMPONENTS, Cost
from mdirp.views.colours import COMPONENT_COLOURS, NEUTRAL
from mdirp.views.costs import components_in
from mdirp.views.escaping import for_plotly
from mdirp.views.figures import axis_title, figure
from mdirp.views.sentences import price, price_change

PALE = "* within the noise"


@dataclass(frozen=True)
class Waterfall:
    """The first total, a column for each component's change, and the second total."""

    names: list[str]
    texts: list[str]
    colours: list[str]
    spans: list[tuple[float, float]]
    """Each column's foot and head."""
    floor: float
    """Where the axis starts. From zero, the changes would be too thin to see."""
    ceiling: float

    @property
    def has_noise(self) -> bool:
        return any(text.endswith("*") for text in self.texts[1:-1])

    @classmethod
    def of(
        cls,
        instance: Instance,
        before: tuple[str, Cost],
        after: tuple[str, Cost],
        noise: Collection[str] = (),
    ) -> "Waterfall":
        """The components in `noise` may differ by the search's luck: they are pale, and marked with *."""
        (first, old), (last, new) = before, after
        keys = [
            key
            for key in components_in([old, new], instance)
            if key in COMPONENTS or getattr(old, key) != getattr(new, key)
        ]
        changes = [getattr(new, key) - getattr(old, key) for key in keys]
        levels = list(accumulate(changes, initial=old.total))
        reach = max(levels) - min(levels)
        reach = reach if round(reach, 2) else max(levels) or 1
        step = 10.0 ** math.floor(math.log10(reach))
        steps = [
            price_change(instance, change, beside=old.total) + "*" * (key in noise)
            for key, change in zip(keys, changes, strict=True)
        ]
        colours = [_pale(COMPONENT_COLOURS[key]) if key in noise else COMPONENT_COLOURS[key] for key in keys]
        return cls(
            [first, *(COMPONENT_NAMES[key] for key in keys), last],
            [price(instance, old.total), *steps, price(instance, new.total)],
            [NEUTRAL, *colours, NEUTRAL],
            [(0, old.total), *((min(ends), max(ends)) for ends in pairwise(levels)), (0, new.total)],
            max(0.0, (min(levels) - 0.6 * reach) // step * step),
            max(levels) + 0.25 * reach,
        )


def _pale(colour: str) -> str:
    return "#" + bytes(round(0.35 * part + 0.65 * 225) for part in bytes.fromhex(colour[1:])).hex()


def waterfall_figure(
    instance: Instance,
    before: tuple[str, Cost],
    after: tuple[str, Cost],
    height: int = 340,
    noise: Collection[str] = (),
) -> go.Figure:
    fall = Waterfall.of(instance, before, after, noise)
    places = list(range(len(fall.names)))
    bars = {
        "type": "bar",
        "x": places,
        "base": [foot for foot, _ in fall.spans],
        "y": [head - foot for foot, head in fall.spans],
        "marker": {"color": fall.colours},
        "hovertext": [
            for_plotly(f"{name}: {text}") for name, text in zip(fall.names, fall.texts, strict=True)
        ],
        "hoverinfo": "text",
    }
    labels = [
        {"x": place, "y": head, "yanchor": "bottom", "showarrow": False, "text": f"<b>{for_plotly(text)}</b>"}
        for place, (_, head), text in zip(places, fall.spans, fall.texts, strict=True)
    ]
    wrapped = [
        textwrap.wrap(name, 112 // len(places), max_lines=4, placeholder="…", break_on_hyphens=False)
        for name in fall.names
    ]
    xaxis = {"tickvals": places, "ticktext": ["<br>".join(map(for_plotly, lines)) for lines in wrapped]}
    title = axis_title("Cost (axis cut)" if fall.floor else "Cost", instance.units.currency)
    yaxis = {"range": [fall.floor, fall.ceiling], "title": title, "fixedrange": True}
    drawn = figure(
        [bars], height, xaxis=xaxis | {"tickangle": 0, "fixedrange": True}, yaxis=yaxis, annotations=labels
    )
    if fall.has_noise:
        corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 1, "xanchor": "right", "yanchor": "bottom"}
        drawn.add_annotation(text=PALE, showarrow=False, opacity=0.75, **corner).update_layout(margin_t=20)
    return drawn
