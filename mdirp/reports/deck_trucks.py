"""Slides for a network with trucks of its own: the timeline and the loadings, in PowerPoint's own shapes."""

from collections.abc import Sequence
from typing import Any

from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN

from mdirp.reports.deck import BODY, WASH, WHITE, Box, Deck, filled, text_box, text_width, write
from mdirp.reports.report import Entry
from mdirp.reports.sheets import MUTED, RULE
from mdirp.views.colours import ACTIVITY_COLOURS, INK, NEUTRAL, plant_colours, text_on
from mdirp.views.loadings import Tanker, tankers
from mdirp.views.sentences import period_label
from mdirp.views.timeline import PLANT_OPEN, WINDOW, Bar, Timeline, shortened, timeline_sentence
from mdirp.wording import clock

_MOST_BARS, _MOST_TANKERS = 18, 3
_NAMES, _HOURS = 210, 40


def _block(shapes: Any, box: Box, colour: str, shape: Any = MSO_SHAPE.RECTANGLE) -> Any:
    return filled(shapes.add_shape(shape, *box.emu), colour)


def _words(shapes: Any, box: Box, text: str, size: float, colour: str = INK, **style: Any) -> None:
    frame = text_box(shapes, box)
    frame.vertical_anchor = MSO_ANCHOR.MIDDLE
    write(frame, text, size, colour, **style)


def add_timeline(deck: Deck, entry: Entry, period: int, subject: str = "") -> None:
    itinerary, shifts = entry.itinerary, entry.itinerary.shifts(period)
    title = f"{subject}{period_label(entry.instance, period)}: {timeline_sentence(itinerary, shifts)}"
    shapes, line = deck.slide(title), Timeline.of(itinerary, shifts[:_MOST_BARS])
    shapes.turbo_add_enabled = True
    pitch = min(40, (BODY.height - 44) / len(line.bars))
    plot = Box(BODY.left + _NAMES, BODY.top + 16, BODY.width - _NAMES - _HOURS, pitch * len(line.bars))
    rows, colours = plot.grid(1, len(line.bars), 0), plant_colours(entry.instance)
    for bar, row in zip(line.bars, rows, strict=True):
        if bar.plant_window:
            _block(shapes, _during(line, row, *bar.plant_window)._replace(height=pitch - 1.5), WASH)
    for tick in line.ticks:
        at = _during(line, plot, tick, tick)
        _block(shapes, at._replace(width=0.5), RULE)
        _words(
            shapes, Box(at.left - 30, plot.top - 16, 60, 14), clock(tick), 10, MUTED, align=PP_ALIGN.CENTER
        )
    for bar, row in zip(line.bars, rows, strict=True):
        _bar(shapes, line, bar, row, colours[bar.plant])
    more = f"The first {_MOST_BARS} of {len(shifts):,} trucks" if len(shifts) > _MOST_BARS else ""
    _legend(shapes, line, plot.top + plot.height + 12, more)
    shapes.turbo_add_enabled = False


def _during(line: Timeline, box: Box, start: float, end: float) -> Box:
    scale, first = box.width / (line.end - line.start), line.clipped(start)
    return box._replace(
        left=box.left + (first - line.start) * scale, width=(line.clipped(end) - first) * scale
    )


def _bar(shapes: Any, line: Timeline, bar: Bar, row: Box, colour: str) -> None:
    body = row._replace(top=row.top + 0.08 * row.height, height=0.56 * row.height)
    name = f"{shortened(bar.plant, 20)} · {shortened(bar.truck, 19)}"
    _words(shapes, body._replace(left=BODY.left, width=_NAMES - 18), name, 10, align=PP_ALIGN.RIGHT)
    _block(shapes, Box(row.left - 13, body.top + body.height / 2 - 3.5, 7, 7), colour)
    after = body._replace(left=row.left + row.width, width=_HOURS)
    _words(shapes, after, bar.hours, 10, MUTED, align=PP_ALIGN.RIGHT)
    for activity in bar.activities:
        box, fill = _during(line, body, activity.start, activity.end), ACTIVITY_COLOURS[activity.kind]
        block = _block(shapes, box, fill)
        block.name = activity.kind
        if text := line.heading_for(activity, row.width / text_width("n", 8.5)):
            frame = block.text_frame
            frame.margin_left = frame.margin_top = frame.margin_bottom = 0
            frame.margin_right = 20_000
            write(frame, text, 8, text_on(fill), align=PP_ALIGN.RIGHT)
    for lane, window in enumerate(bar.windows, start=1):
        level = row._replace(
            top=row.top + row.height * (0.64 + 0.34 * lane / (len(bar.windows) + 1)), height=1
        )
        _block(shapes, _during(line, level, window.opens, window.closes), NEUTRAL).name = WINDOW
        for _, start in window.calls:
            dot = Box(_during(line, level, start, start).left - 2, level.top - 1.5, 4, 4)
            _block(shapes, dot, NEUTRAL, MSO_SHAPE.OVAL)


def _legend(shapes: Any, line: Timeline, top: float, more: str) -> None:
    keys = [(name, ACTIVITY_COLOURS[name], 9.0) for name in line.activities]
    keys += [(WINDOW, NEUTRAL, 1.0)] * any(bar.windows for bar in line.bars)
    keys += [(PLANT_OPEN, WASH, 9.0)] * any(bar.plant_window for bar in line.bars)
    left = BODY.left
    for name, colour, height in keys:
        _block(shapes, Box(left, top + 7 - height / 2, 12, height), colour)
        _words(shapes, Box(left + 16, top, text_width(name, 11) + 8, 14), name, 11, MUTED)
        left += text_width(name, 11) + 28
    if more:
        _words(shapes, Box(BODY.left + BODY.width - 150, top, 150, 14), more, 11, MUTED, align=PP_ALIGN.RIGHT)


def add_loadings(deck: Deck, entry: Entry, period: int, subject: str = "") -> None:
    """A few of one period's tankers: the fullest of each type first."""
    itinerary = entry.itinerary
    loaded = sorted(tankers(itinerary, itinerary.shifts(period)), key=lambda each: -each[0].fill)
    if not loaded:
        return
    firsts = {trip.shift.type: trip for trip, _ in reversed(loaded)}.values()
    chosen = sorted(loaded, key=lambda each: all(each[0] is not trip for trip in firsts))[:_MOST_TANKERS]
    which = f"{len(chosen)} of the {len(loaded):,}" if len(loaded) > len(chosen) else "the"
    shapes = deck.slide(f"{subject}{period_label(entry.instance, period)}: how {which} routes are loaded")
    shapes.turbo_add_enabled = True
    largest = max(trip.vehicle.capacity for trip, _ in chosen)
    for (trip, tanker), box in zip(chosen, BODY.grid(1, _MOST_TANKERS), strict=False):
        caption = f"{tanker.title} · {trip.shift.plant} · {itinerary.truck(trip.shift)} · {tanker.remark}"
        _words(shapes, box._replace(height=18), caption, 13, bold=True)
        length = max(trip.vehicle.capacity / largest, min(1, 0.13 * len(tanker.parts) + 0.1))
        _tanker(shapes, box._replace(top=box.top + 22, width=box.width * length), tanker)
    shapes.turbo_add_enabled = False


def _tanker(shapes: Any, box: Box, tanker: Tanker) -> None:
    barrel = Box(box.left + 50, box.top, box.width - 50, 48)
    _block(shapes, Box(box.left, box.top + 10, 46, 40), NEUTRAL, MSO_SHAPE.ROUND_2_SAME_RECTANGLE)
    _block(shapes, Box(box.left + 5, box.top + 16, 24, 14), "#E6EEF8")
    _block(shapes, Box(box.left, box.top + 48, box.width, 4), NEUTRAL)
    _block(shapes, barrel, NEUTRAL)
    for left in (12, 72, box.width - 56, box.width - 38):
        _block(shapes, Box(box.left + left, box.top + 46, 16, 16), "#4A5568", MSO_SHAPE.OVAL)
    for part, hold in zip(tanker.parts, _holds(barrel, tanker.widths), strict=True):
        _block(shapes, hold, WHITE)
        if part.quantity:
            level = hold._replace(
                top=hold.top + hold.height * (1 - part.level), height=hold.height * part.level
            )
            _block(shapes, level, part.colour).name = "Load"
        frame = text_box(shapes, hold._replace(top=box.top + 64, height=40))
        size = 11 if hold.width > 90 else 9
        most = int(hold.width / text_width("n", size))
        for text in filter(None, (part.product, part.in_full, shortened(part.customer, most))):
            ink = INK if part.quantity else MUTED
            write(frame, text, size, ink, bold=text == part.product, align=PP_ALIGN.CENTER)


def _holds(barrel: Box, widths: Sequence[float]) -> list[Box]:
    scale, wall = (barrel.width - 2) / sum(widths), 2
    lefts = [barrel.left + wall + scale * sum(widths[:index]) for index in range(len(widths))]
    return [
        Box(left, barrel.top + wall, scale * width - wall, barrel.height - 2 * wall)
        for left, width in zip(lefts, widths, strict=True)
    ]
