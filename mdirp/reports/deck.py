"""A 16:9 PowerPoint deck in the house style, with text, key figures and tables. Lengths are in points."""

import io
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from mdirp.reports.sheets import FONT, MUTED
from mdirp.reports.summary import Card
from mdirp.views.colours import ACCENT, INK
from mdirp.views.tables import Column, Table

WASH, WHITE = "#F3F5F9", "#FFFFFF"
_PLAIN_TABLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"
ROWS_ON_A_SLIDE = 10
_ROW, _INSET, _GUTTER = 36, 5, 14
_LETTER = 0.54  # a letter's mean width, in font sizes


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def emu(self) -> list[Any]:
        return [Pt(length) for length in self]

    def overlaps(self, other: "Box") -> bool:
        across = self.left < other.left + other.width and other.left < self.left + self.width
        return across and self.top < other.top + other.height and other.top < self.top + self.height

    def is_inside(self, other: "Box") -> bool:
        across = 0 <= self.left - other.left <= other.width - self.width
        return across and 0 <= self.top - other.top <= other.height - self.height

    def split(self, height: float, gap: float = 10) -> tuple["Box", "Box"]:
        """A strip from the top, and the rest."""
        rest = self._replace(top=self.top + height + gap, height=self.height - height - gap)
        return self._replace(height=height), rest

    def grid(self, across: int, down: int = 1, gap: float = 12) -> list["Box"]:
        width, height = (self.width + gap) / across, (self.height + gap) / down
        return [
            Box(self.left + column * width, self.top + row * height, width - gap, height - gap)
            for row in range(down)
            for column in range(across)
        ]


TITLE, BODY, FOOT = Box(44, 22, 872, 70), Box(44, 100, 872, 404), Box(44, 512, 872, 18)


def rgb(colour: str) -> Any:
    return RGBColor(*bytes.fromhex(colour[1:]))  # type: ignore[no-untyped-call]


def printable(text: str) -> str:
    """Return the text on one line, without the control characters that XML cannot hold."""
    return re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def text_width(text: str, size: float) -> float:
    return len(text) * size * _LETTER


def fitting_size(lines: Sequence[str], box: Box, largest: float) -> float:
    """The largest type in which the lines should fit. Viewers shrink text only once it is edited."""
    for size in range(int(largest), 8, -1):
        if sum(math.ceil(text_width(line, size) / box.width) for line in lines) * size * 1.25 <= box.height:
            return size
    return 8


def write(
    frame: Any, text: str, size: float, colour: str = INK, *, bold: bool = False, align: Any = None
) -> None:
    """Add a paragraph to a text frame."""
    paragraph = frame.add_paragraph() if frame.paragraphs[0].runs else frame.paragraphs[0]
    paragraph.alignment = align or PP_ALIGN.LEFT
    run = paragraph.add_run()
    run.text, run.font.name = printable(text), FONT
    run.font.size, run.font.bold, run.font.color.rgb = Pt(size), bold, rgb(colour)


def text_box(shapes: Any, box: Box) -> Any:
    frame = shapes.add_textbox(*box.emu).text_frame
    frame.word_wrap = True
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    return frame


def filled(shape: Any, colour: str) -> Any:
    shape.fill.solid()
    shape.fill.fore_color.rgb = rgb(colour)
    shape.line.fill.background()
    return flat(shape)


def flat(shape: Any) -> Any:
    """Remove the default theme's shadow from the shape, and return it."""
    shape.element.xpath("p:style/a:effectRef")[0].set("idx", "0")
    return shape


class Deck:
    def __init__(self, title: str, subtitle: str) -> None:
        self._file: Any = Presentation()
        self._file.slide_width, self._file.slide_height = Pt(960), Pt(540)
        self._title = title
        facts = self._file.core_properties
        facts.title, facts.author, facts.last_modified_by, facts.comments = printable(title)[:255], "", "", ""
        facts.created = facts.modified = datetime.now(UTC)
        self._widen_layouts()
        self.divider(title, subtitle)

    def finish(self) -> bytes:
        for slide in self._file.slides:
            # Freeforms ignore turbo mode's counter, and PowerPoint offers to repair a repeated id.
            for number, shape in enumerate(slide.element.xpath("//p:cNvPr"), start=1):
                shape.set("id", str(number))
        content = io.BytesIO()
        self._file.save(content)
        return content.getvalue()

    def slide(self, title: str) -> Any:
        """A new slide's shapes."""
        shapes = self._file.slides.add_slide(self._file.slide_layouts.get_by_name("Title Only")).shapes
        _place(shapes.title, TITLE)
        write(shapes.title.text_frame, title, fitting_size([title], TITLE, 25), bold=True)
        write(text_box(shapes, FOOT), f"{self._title[:120]} · {len(self._file.slides)}", 10, MUTED)
        return shapes

    def _widen_layouts(self) -> None:
        """The default template is 4:3, and slides that the user adds should fit too."""
        for holder in (self._file.slide_master, *self._file.slide_layouts):
            for shape in holder.placeholders:
                if shape.element.xpath("p:spPr/a:xfrm"):
                    shape.left, shape.width = shape.left * 4 // 3, shape.width * 4 // 3

    def divider(self, heading: str, subtitle: str) -> None:
        """Add a dark slide, as the cover or to open a part of the deck."""
        slide = self._file.slides.add_slide(self._file.slide_layouts.get_by_name("Title Slide"))
        slide.background.fill.solid()
        slide.background.fill.fore_color.rgb = rgb(INK)
        filled(slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *Box(72, 292, 96, 5).emu), ACCENT)
        above, below = Box(72, 140, 816, 140), Box(72, 312, 816, 90)
        title, text = slide.placeholders
        _place(title, above, MSO_ANCHOR.BOTTOM)
        _place(text, below, MSO_ANCHOR.TOP)
        write(title.text_frame, heading, fitting_size([heading], above, 44), WHITE, bold=True)
        write(text.text_frame, subtitle, 20, "#C5CCD8")


def _place(shape: Any, box: Box, anchor: Any = MSO_ANCHOR.MIDDLE) -> None:
    shape.left, shape.top, shape.width, shape.height = box.emu
    frame = shape.text_frame
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    frame.vertical_anchor = anchor


def add_cards(shapes: Any, box: Box, cards: Sequence[Card]) -> None:
    cells = box.grid(len(cards))
    room = Box(0, 0, cells[0].width - 24, 32)
    label_size = min(fitting_size([card.label], room._replace(height=20), 14) for card in cards)
    value_size = min(fitting_size([card.value], room, 24) for card in cards)
    remark_size = min(fitting_size([card.remark], room._replace(height=20), 13) for card in cards)
    for card, cell in zip(cards, cells, strict=True):
        frame = filled(shapes.add_shape(MSO_SHAPE.RECTANGLE, *cell.emu), WASH).text_frame
        frame.word_wrap, frame.margin_left, frame.margin_top = True, Pt(12), Pt(11)
        frame.vertical_anchor = MSO_ANCHOR.TOP
        write(frame, card.label, max(11, label_size), MUTED)
        write(frame, card.value, value_size, bold=True)
        write(frame, card.remark or " ", max(10, remark_size), MUTED)
        if card.footnote:
            write(frame, card.footnote, 11, MUTED)


def add_lines(shapes: Any, box: Box, lines: Sequence[str], largest: float = 15) -> None:
    frame = text_box(shapes, box)
    for line in lines:
        write(frame, line, fitting_size(lines, box, largest), MUTED)


class _Typeset(NamedTuple):
    """A table's texts and lengths, with the headings as its first row."""

    texts: list[list[str]]
    size: float
    widths: list[float]
    insets: list[int]
    """Each column's left margin. Text keeps its distance from a column of numbers before it."""
    heights: list[float]
    """The least that each row needs. A viewer stretches a row that is given less."""

    @classmethod
    def of(cls, table: Table, width: float, size: float) -> "_Typeset":
        columns = table.columns
        body = [list(map(Column.text, columns, row)) for row in table.rounded().rows]
        needs = [
            3 + min(70, max(*map(len, column.heading.split()), *(len(row[index]) for row in body)))
            for index, column in enumerate(columns)
        ]
        size = max(9, min(size, int(width / (sum(needs) * _LETTER))))
        widths = [width * need / sum(needs) for need in needs]
        insets = [_INSET, *(_GUTTER if b.kind == "text" != a.kind else _INSET for a, b in pairwise(columns))]
        letters = [
            max(1, int((room - inset - _INSET) / (size * _LETTER)))
            for room, inset in zip(widths, insets, strict=True)
        ]
        texts = [[column.heading for column in columns], *body]
        lines = [max(1, *map(len, map(textwrap.wrap, row, letters))) for row in texts]
        return cls(texts, size, widths, insets, [8 + 1.2 * size * count for count in lines])

    def heights_in(self, room: float) -> list[float]:
        """Return row heights that are as even and as generous as the room allows."""
        options = ([max(least, even) for least in self.heights] for even in range(_ROW, 0, -1))
        return next((heights for heights in options if sum(heights) <= room), self.heights)


def rows_that_fit(box: Box, table: Table, size: float) -> int:
    """Return how many of the table's first rows fit in the box, and at least one."""
    feet = accumulate(_Typeset.of(table, box.width, size).heights)
    return max(1, sum(foot <= box.height for foot in feet) - 1)


def add_table(shapes: Any, box: Box, table: Table, size: float = 12) -> None:
    laid = _Typeset.of(table, box.width, size)
    grid = shapes.add_table(len(laid.texts), len(laid.widths), *box.emu).table
    grid._tbl.tblPr[0].text = _PLAIN_TABLE
    for row, height in zip(grid.rows, laid.heights_in(box.height), strict=True):
        row.height = Pt(height)
    for index, column in enumerate(table.columns):
        grid.columns[index].width = Pt(laid.widths[index])
        align = PP_ALIGN.LEFT if column.kind == "text" else PP_ALIGN.RIGHT
        for line, text in enumerate(row[index] for row in laid.texts):
            cell = grid.cell(line, index)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            cell.margin_left, cell.margin_right = Pt(laid.insets[index]), Pt(_INSET)
            cell.fill.solid()
            cell.fill.fore_color.rgb = rgb(INK if line == 0 else WHITE if line % 2 else WASH)
            write(cell.text_frame, text or " ", laid.size, INK if line else WHITE, bold=not line, align=align)


def add_tables(deck: Deck, title: str, table: Table, note: str = "") -> None:
    """Add the table, on as many slides as its rows need."""
    above, below = BODY.split(BODY.height - 30)
    box, most, rows = above if note else BODY, ROWS_ON_A_SLIDE - 2 * bool(note), table.rows
    while rows:
        shapes, fit = deck.slide(title), rows_that_fit(box, replace(table, rows=rows[:most]), 14)
        add_table(shapes, box, replace(table, rows=rows[:fit]), 14)
        if note:
            add_lines(shapes, below, [note], 13)
        rows = rows[fit:]
