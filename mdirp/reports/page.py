"""One HTML file that needs no internet: sections of text, charts, maps and tables."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from mdirp.model.instance import Instance
from mdirp.reports.summary import Card
from mdirp.version import __version__
from mdirp.views import markup
from mdirp.views.land import land_script
from mdirp.views.tables import Table

MOST_ROWS = 500
_FONT = '"Segoe UI", Helvetica, Arial, sans-serif'


@dataclass(frozen=True)
class Chart:
    """A figure, or several views of it behind buttons with these names. The first one is printed."""

    views: dict[str, go.Figure]
    caption: str = ""


@dataclass(frozen=True)
class Map:
    document: str
    caption: str
    network: Instance


@dataclass(frozen=True)
class Grid:
    """A table. Rows that hold the text `muted` are set in grey, and those that hold `strong` in bold."""

    table: Table
    muted: str | None = None
    strong: str | None = None
    folded: bool = False


@dataclass(frozen=True)
class Beside:
    """Blocks in two columns."""

    blocks: Sequence[Chart | Map | Grid]


@dataclass(frozen=True)
class Drawing:
    """HTML from `mdirp.views.markup`, in which users' text is already escaped."""

    html: str


@dataclass(frozen=True)
class Sheets:
    """Trip sheets, folded away, with a button that prints them alone."""

    title: str
    pages: Sequence[str]


Block = str | list[str] | Chart | Map | Grid | Beside | Drawing | Sheets
"""A string is a paragraph, and a list of them has bullets."""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


def _restyled(figure: go.Figure) -> Any:
    """The figure as JSON, in a font that needs no download."""
    plain = json.loads(figure.to_json(validate=False))
    plain["layout"]["font"] |= {"family": _FONT, "size": 13}
    plain["layout"]["legend"].pop("xref", None)
    return plain


def _mapped(blocks: Sequence[Block]) -> list[Instance]:
    flat = [part for block in blocks for part in (block.blocks if isinstance(block, Beside) else [block])]
    return [block.network for block in flat if isinstance(block, Map)]


def page_bytes(
    title: str,
    subtitle: str,
    headline: str,
    cards: Sequence[Card],
    sections: Sequence[Section],
    remark: str = "",
) -> bytes:
    templates = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    templates.filters["kind"] = lambda block: type(block).__name__
    templates.filters["plotly"] = _restyled
    page = templates.get_template("page.html.j2").render(
        title=title,
        subtitle=subtitle,
        headline=headline,
        remark=remark,
        cards=cards,
        sections=sections,
        most_rows=MOST_ROWS,
        version=__version__,
        style=files(__package__).joinpath("page.css").read_text("utf-8") + markup.STYLE.read_text("utf-8"),
        land=land_script(_mapped([block for section in sections for block in section.blocks])),
        plotly=get_plotlyjs(),
    )
    return page.encode(errors="replace")
