"""Route maps drawn with PowerPoint's own shapes, so that they stay sharp and can be edited."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from pptx.enum.dml import MSO_LINE
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from mdirp.model.instance import Instance
from mdirp.reports.deck import WASH, Box, filled, flat, rgb, text_box, text_width, write
from mdirp.reports.deck_land import LAND, Land
from mdirp.reports.report import Entry
from mdirp.reports.sheets import MUTED
from mdirp.views.colours import INK, NEUTRAL, plant_colours
from mdirp.views.positions import positions_of

CROWDED = 250
"""Past this many sites, marks are small and have no names."""
_MOST_NAMES = 100

Point = complex
"""Points across and down the slide."""


def legend(entries: Sequence[Entry]) -> str:
    """Return the key to these plans' maps, without the marks that none of them has."""
    suppliers = any(entry.instance.suppliers for entry in entries)
    marks = {
        "◆ Supplier": suppliers,
        "■ Plant": True,
        "□ Closed plant": any(entry.itinerary.closed_plants for entry in entries)
        or any(plant.max_vehicles == 0 for entry in entries for plant in entry.instance.plants),
        "● Customer": True,
        "── Route, in its plant's colour": True,
        "- - Pickup": suppliers,
    }
    return "     ".join(mark for mark, is_used in marks.items() if is_used)


def add_map(
    shapes: Any, box: Box, entry: Entry, period: int | None = None, others: Iterable[Instance] = ()
) -> None:
    """One period's trips or all of them, in a frame that would also hold the `others`."""
    instance, first = entry.instance, len(shapes)
    origin, scale = _projection([instance, *others], box)
    at = {name: origin + point * scale for name, point in _plane(instance).items()}
    small = box.width < 300 or len(instance.sites) > CROWDED
    land = Land(box, origin, scale) if positions_of(instance).kind == "geographic" else None
    # Grouped last and numbered in turbo mode, or each new shape would have all the others read again.
    shapes.turbo_add_enabled = True
    filled(shapes.add_shape(MSO_SHAPE.RECTANGLE, *box.emu), LAND if land else WASH).name = "Map"
    if land:
        land.draw(shapes)
        at = land.fanned(instance, at, 4 if small else 7.5)
    _sites(shapes, entry, at, _trips(shapes, entry, period, at, small, land), small)
    taken = [] if small else _names(shapes, box, instance, at)
    if land:
        land.name(shapes, taken, at, instance)
    shapes.turbo_add_enabled = False
    shapes.add_group_shape(list(shapes)[first:])


def _trips(
    shapes: Any, entry: Entry, period: int | None, at: dict[str, Point], small: bool, land: Land | None
) -> dict[str, str]:
    """Draw the routes and pickups, and return each visited customer's colour."""
    colours = plant_colours(entry.instance)
    routes: dict[str, list[list[Point]]] = defaultdict(list)
    pickups: dict[str, list[list[Point]]] = defaultdict(list)
    served: dict[str, str] = {}

    def legs(*names: str) -> list[list[Point]]:
        return [
            [at[a], *(land.way(entry.instance, a, b, at[a]) if land else ()), at[b]]
            for a, b in pairwise(names)
        ]

    for route in (route for route in entry.plan.routes if period in (None, route.period)):
        names = [stop.customer for stop in route.stops]
        routes[colours[route.plant]] += legs(route.plant, *names, route.plant)
        served |= dict.fromkeys(names, colours[route.plant])
    for pickup in (pickup for pickup in entry.plan.pickups if period in (None, pickup.period)):
        pickups[colours[pickup.plant]] += legs(pickup.supplier, pickup.plant)
    for colour, paths in pickups.items():
        _lines(shapes, paths, colour, small, "Pickups").line.dash_style = MSO_LINE.DASH
    for colour, paths in routes.items():
        _lines(shapes, paths, colour, small, "Routes")
    return served


def _sites(shapes: Any, entry: Entry, at: dict[str, Point], served: dict[str, str], small: bool) -> None:
    instance, closed = entry.instance, entry.itinerary.closed_plants
    size, outlines = 4.5 if small else 7.5, defaultdict(list)
    for customer in instance.customers:
        dot = _polygon(at[customer.id], 0.4 * size, 6 if small else 12)
        outlines["Customers", served.get(customer.id, NEUTRAL)].append(dot)
    for supplier in instance.suppliers:
        outlines["Suppliers", INK].append(_polygon(at[supplier.id], 0.85 * size, 4))
    for plant, colour in zip(instance.plants, plant_colours(instance).values(), strict=True):
        fill = WASH if plant.max_vehicles == 0 or plant.id in closed else colour  # a closed plant is hollow
        outlines["Plants", fill].append(_polygon(at[plant.id], size, 4, math.pi / 4))
    for (name, colour), paths in outlines.items():
        shape = filled(_freeform(shapes, paths, closed=True), colour)
        shape.name = name
        if name == "Plants":
            shape.line.color.rgb, shape.line.width = rgb(INK), Pt(0.75)


def _plane(instance: Instance) -> dict[str, Point]:
    positions = positions_of(instance)
    if positions.kind != "geographic":
        return {name: complex(across, -up) for name, (across, up) in positions.points.items()}
    return {  # Mercator, as on the page
        name: complex(math.radians(lon), -math.asinh(math.tan(math.radians(max(-85, min(85, lat))))))
        for name, (lon, lat) in positions.points.items()
    }


def _projection(networks: Iterable[Instance], box: Box) -> tuple[Point, float]:
    """Return the origin and the scale at which all these networks fit in the box."""
    points = [point for network in networks for point in _plane(network).values()]
    low, high = (complex(pick(p.real for p in points), pick(p.imag for p in points)) for pick in (min, max))
    size, margin = high - low, 0.07 * min(box.width, box.height)
    scale = 1 / (max(size.real / (box.width - 2 * margin), size.imag / (box.height - 2 * margin)) or 1e-5)
    centre = complex(box.left + box.width / 2, box.top + box.height / 2)
    return centre - (low + high) / 2 * scale, scale


def _polygon(centre: Point, radius: float, corners: int, turn: float = 0) -> list[Point]:
    angles = (turn + 2 * math.pi * corner / corners for corner in range(corners))
    return [centre + radius * complex(math.cos(angle), math.sin(angle)) for angle in angles]


def _freeform(shapes: Any, paths: Sequence[Sequence[Point]], *, closed: bool) -> Any:
    """Many paths as one shape. The builder works out its extent again for every vertex, so it gets only
    the two corners, and the vertices go straight into the path."""
    points = [point for path in paths for point in path]
    left, top = min(Pt(p.real) for p in points), min(Pt(p.imag) for p in points)
    corner = max(Pt(p.real) for p in points) + 1, max(Pt(p.imag) for p in points) + 1
    shape = shapes.build_freeform(left, top).add_line_segments([corner], close=False).convert_to_shape()
    outline = shape.element.xpath(".//a:path")[0]
    del outline[:]
    for first, *rest in paths:
        outline.add_moveTo(Pt(first.real) - left, Pt(first.imag) - top)
        for point in rest:
            outline.add_lnTo(Pt(point.real) - left, Pt(point.imag) - top)
        if closed:
            outline.add_close()
    return shape


def _lines(shapes: Any, paths: list[list[Point]], colour: str, small: bool, name: str) -> Any:
    line = flat(_freeform(shapes, paths, closed=False))
    line.fill.background()
    line.name, line.line.color.rgb, line.line.width = name, rgb(colour), Pt(0.9 if small else 1.4)
    heads = [head for leg in paths if (head := _arrowhead(leg, 2.6 if small else 3.8))]
    if heads:
        filled(_freeform(shapes, heads, closed=True), colour).name = f"{name}: direction"
    return line


def _arrowhead(leg: list[Point], size: float) -> list[Point]:
    """Return an arrowhead for a leg that is long enough. It is off centre, so out and back do not overlap."""
    so_far = np.cumsum([0, *np.abs(np.diff(leg))])
    back, centre, ahead = np.interp(0.6 * so_far[-1] + np.array([-size, 0, size]), so_far, leg)
    return _polygon(centre, size, 3, cmath.phase(ahead - back)) if so_far[-1] > 26 else []


def _names(shapes: Any, box: Box, instance: Instance, at: dict[str, Point]) -> list[Box]:
    """Each name goes where it covers no other; a customer's only where it covers no site either."""
    major = [*instance.plants, *instance.suppliers]
    roomy = box.width * box.height / len(at) > 2500
    dots = [Box(point.real - 3, point.imag - 3, 6, 6) for point in at.values()]
    taken: list[Box] = []
    for index, site in enumerate([*major, *(instance.customers if roomy else ())][:_MOST_NAMES]):
        size, gap = (10, 7) if index < len(major) else (8, 5)
        text = site.id if len(site.id) <= 28 else site.id[:27] + "…"
        x, y, width, height = at[site.id].real, at[site.id].imag, text_width(text, size) * 1.15 + 5, size + 2
        places = {
            Box(x + gap, y - height / 2, width, height): PP_ALIGN.LEFT,
            Box(x - gap - width, y - height / 2, width, height): PP_ALIGN.RIGHT,
            Box(x - width / 2, y - gap - height, width, height): PP_ALIGN.CENTER,
            Box(x - width / 2, y + gap, width, height): PP_ALIGN.CENTER,
        }
        covered = {
            place: sum(place.overlaps(dot) for dot in dots)
            for place in places
            if place.is_inside(box) and not any(map(place.overlaps, taken))
        }
        if covered and (index < len(major) or not min(covered.values())):
            taken.append(min(covered, key=covered.__getitem__))
            frame = text_box(shapes, taken[-1])
            frame.vertical_anchor = MSO_ANCHOR.MIDDLE
            write(frame, text, size, INK if size > 8 else MUTED, bold=size > 8, align=places[taken[-1]])
    return taken
