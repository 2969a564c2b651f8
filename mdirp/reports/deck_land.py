"""The land behind a slide's map, in the light colours of map.css."""

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pptx.enum.dml import MSO_LINE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Customer, Instance
from mdirp.places import credits
from mdirp.places.atlas.lines import Window, point_weights
from mdirp.places.atlas.names import Name
from mdirp.places.atlas.tiles import level_for, lines_in, names_in
from mdirp.places.gazetteer.spelling import folded
from mdirp.places.globe import flattened
from mdirp.places.roads import drawing
from mdirp.reports.deck import Box, filled, flat, rgb, text_box, text_width, write

LAND = "#F6F5F1"
_SEA, _BORDER, _PLACE = "#D2E1EE", "#9A94A5", "#7D828D"
_PENS = {
    "rivers": ("Rivers", "#C3D8EA", 0.6),
    "sketched": ("States, roughly", "#C0BAC5", 0.6),
    "states": ("States", "#C0BAC5", 0.6),
    "countries": ("Countries", _BORDER, 0.9),
}
_AREA_FOR_EACH = {"country": 35_000, "state": 60_000, "town": 14_000}
_NUDGES = sorted(
    (complex(x, y) for x in (0, -25, 25, -55, 55) for y in (0, -14, 14, -30, 30, -50, 50)), key=abs
)
_GOLDEN_ANGLE = 2.39996
_CLOSEST_ZOOM = 13
"""Closer than this, the outlines' errors would put sites in the sea."""


@dataclass(frozen=True)
class Land:
    """A map's box, the point in it of latitude and longitude 0, and its points for each radian."""

    box: Box
    origin: complex
    scale: float
    _drawn: list[Any] = field(default_factory=list)

    @property
    def _world(self) -> float:
        return 2 * math.pi * self.scale

    @property
    def _view(self) -> tuple[Window, int]:
        corner = complex(self.box.left, self.box.top)
        far = corner + complex(self.box.width, self.box.height)
        low, high = ((point - self.origin) / self._world + 0.5 + 0.5j for point in (corner, far))
        return Window(low.real, low.imag, high.real, high.imag), level_for(self._world * 1.5)

    def _on_slide(self, points: Floats) -> Floats:
        return np.asarray((points - 0.5) * self._world + (self.origin.real, self.origin.imag))

    def way(self, instance: Instance, origin: str, destination: str, start: complex) -> list[complex]:
        """The points of a leg's road that the slide can tell apart, on `start`'s side of longitude 180."""
        node = arrays_of(instance).node
        if not len(way := drawing.along_roads(instance, node[origin], node[destination])):
            return []
        points = self._on_slide(flattened(*way.T))
        points[:, 0] += self._world * np.rint((start.real - points[:, 0]) / self._world)
        shown = points[point_weights(points, np.array([len(points)]), 0.3) >= 0.3]
        inside = np.clip(shown, self.box[:2], np.add(self.box[:2], self.box[2:]))
        return [complex(x, y) for x, y in inside.tolist()]

    @staticmethod
    def fanned(instance: Instance, at: dict[str, complex], spacing: float) -> dict[str, complex]:
        """Return the positions with sites that share a spot spread around it, as map_ways.js does."""
        covered: dict[complex, float] = defaultdict(float)
        turn: dict[complex, int] = defaultdict(int)
        apart = {}
        for site in (*instance.plants, *instance.suppliers, *instance.customers):
            spot, room = at[site.id], 1 if isinstance(site, Customer) else 3
            radius = turn[spot] and spacing * 0.62 * math.sqrt(covered[spot] + room + 1)
            apart[site.id] = spot + cmath.rect(radius, turn[spot] * _GOLDEN_ANGLE)
            covered[spot] += room
            turn[spot] += 1
        return apart

    def draw(self, shapes: Any) -> None:
        zoom = math.log2(self._world / 256)
        if zoom > _CLOSEST_ZOOM:
            return
        window, level = self._view
        lines = lines_in(window, level)
        for layer, (name, colour, width) in _PENS.items():
            if lines[layer] and (layer != "sketched" or zoom < 9.5):
                shape = self._shape(shapes, name, lines[layer], closed=False)
                shape.fill.background()
                shape.line.color.rgb, shape.line.width = rgb(colour), Pt(width)
                shape.line.dash_style = MSO_LINE.DASH if layer == "sketched" else None
        frame = np.array(window)[[[0, 1], [2, 1], [2, 3], [0, 3]]]
        filled(self._shape(shapes, "Water", [frame, *lines["shores"]], closed=True), _SEA)

    def _shape(self, shapes: Any, name: str, lines: Sequence[Floats], *, closed: bool) -> Any:
        """Add the lines as one shape. It is written as XML, since python-pptx is slow with many points."""
        left, top, width, height = self.box.emu
        builder = shapes.build_freeform(left, top).add_line_segments(
            [(left + width, top + height)], close=False
        )
        shape, parts = flat(builder.convert_to_shape()), []
        for line in lines:
            tenths = np.rint((self._on_slide(line) - self.box[:2]) * 10).astype(int).tolist()
            first, *rest = (f'<a:pt x="{x}" y="{y}"/>' for x, y in tenths)
            parts.append(f"<a:moveTo>{first}</a:moveTo><a:lnTo>{'</a:lnTo><a:lnTo>'.join(rest)}</a:lnTo>")
            parts.append("<a:close/>" * closed)
        size = f'w="{round(self.box.width * 10)}" h="{round(self.box.height * 10)}"'
        shape.element.xpath(".//a:pathLst")[0][:] = [
            parse_xml(f"<a:path {nsdecls('a')} {size}>{''.join(parts)}</a:path>")
        ]
        shape.name = name
        self._drawn.append(shape)
        return shape

    def name(self, shapes: Any, taken: Sequence[Box], sites: dict[str, complex], instance: Instance) -> None:
        """Label the places that have room, as map_names.js does, and credit the data."""
        box = self.box
        sources = credits.LAND + f" · {credits.ROADS}" * drawing.has_shapes(instance)
        needed = 1.1 * text_width(sources, 6) + 6
        width = min(needed, box.width - 6)
        height = 8 * math.ceil(needed / width)
        credit = Box(box.left + box.width - width - 3, box.top + box.height - height - 1, width, height)
        write(text_box(shapes, credit), sources, 6, _PLACE, align=PP_ALIGN.RIGHT)
        if self._drawn and (found := sorted(names_in(*self._view), key=lambda name: -name.population)):
            points = self._on_slide(np.array([(name.across, name.down) for name in found]))
            dots = [Box(at.real - 4, at.imag - 4, 8, 8) for at in sites.values()]
            first = len(shapes)
            names = _Names(shapes, box, [credit, *taken, *dots], found, points[:, 0] + 1j * points[:, 1])
            names.regions("country", 9, bold=True)
            names.regions("state", 7)
            names.towns(sites)
            for shape in list(shapes)[first:]:  # under the routes
                self._drawn[-1].element.addnext(shape.element)


@dataclass
class _Names:
    shapes: Any
    box: Box
    taken: list[Box]
    names: list[Name]
    points: Any

    def _most(self, kind: str) -> int:
        return round(self.box.width * self.box.height / _AREA_FOR_EACH[kind])

    def _write(
        self, text: str, centres: Sequence[complex], size: float, colour: str, bold: bool = False
    ) -> Any:
        """Write the text at the first free centre. Return its font, or None if no centre is free."""
        width, height = text_width(text, size) * (1.4 if text.isupper() else 1) + 4, size + 4
        for centre in centres:
            place = Box(centre.real - width / 2, centre.imag - height / 2, width, height)
            if place.is_inside(self.box) and not any(map(place.overlaps, self.taken)):
                self.taken.append(place)
                frame = text_box(self.shapes, place)
                frame.vertical_anchor = MSO_ANCHOR.MIDDLE
                write(frame, text, size, colour, bold=bold, align=PP_ALIGN.CENTER)
                return frame.paragraphs[0].runs[0].font
        return None

    def regions(self, kind: str, size: float, bold: bool = False) -> None:
        rows, left = defaultdict(list), self._most(kind)
        for row, name in enumerate(self.names):
            rows[getattr(name, kind)].append(row)
        for text, own in sorted(rows.items(), key=lambda item: -len(item[1])):
            if text and left and len(own) >= (4 if kind == "state" else 2):
                centres = self.points[own].mean() + np.array(_NUDGES)
                away = np.abs(centres[:, None] - self.points)
                at_home = np.isin(away.argmin(axis=1), own) & (away.min(axis=1) < 40)
                left -= self._write(text.upper(), centres[at_home].tolist(), size, _BORDER, bold) is not None

    def towns(self, sites: dict[str, complex]) -> None:
        named: list[complex] = []
        for name, at in zip(self.names, self.points.tolist(), strict=True):
            if not name.town or len(named) >= self._most("town"):
                return
            if any(abs(at - other) < 42 for other in named):
                continue
            if any(
                abs(at - there) < 28 and folded(name.town) in folded(site) for site, there in sites.items()
            ):
                named.append(at)
            elif font := self._write(name.town, [at, at + 11j, at - 11j], 7, _PLACE):
                font.italic = True
                named.append(at)
