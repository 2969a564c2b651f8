"""Tankers and trip sheets as HTML, the same on the dashboard and in the web page. See trips.css."""

from collections.abc import Iterable
from html import escape
from itertools import groupby
from pathlib import Path

from mdirp.views.loadings import Part, Tanker
from mdirp.views.trip_sheets import TripSheet

STYLE = Path(__file__).with_name("trips.css")


def tanker_html(tanker: Tanker, whose: str = "") -> str:
    widths = " ".join(f"minmax(0,{width:.3f}fr)" for width in tanker.widths)
    holds = "".join(
        f'<span style="--colour:{part.colour};--level:{part.level:.1%}">'
        f"{f'<i>{index}</i>' * tanker.divided}</span>"
        for index, part in enumerate(tanker.parts, start=1)
    )
    sizes = "".join(f"<span>{escape(part.room)}</span>" for part in tanker.parts)
    remark = " · ".join(filter(None, (whose, tanker.remark)))
    return (
        f'<figure class="tanker" style="--widths:{widths}">'
        f"<figcaption><b>{escape(tanker.title)}</b> · {escape(remark)}</figcaption>"
        f'<div class="sizes">{sizes}</div><div class="cab"></div>'
        f'<div class="barrel{" divided" * tanker.divided}">{holds}</div>'
        '<div class="chassis"><i></i><i></i><i></i><i></i></div>'
        f'<div class="contents">{"".join(map(_contents, tanker.parts))}{_customers(tanker)}</div></figure>'
    )


def _contents(part: Part) -> str:
    lines = f'<b title="{escape(part.product)}">{escape(part.product)}</b><span>{escape(part.amount)}</span>'
    return f"<div{'' if part.quantity else ' class=vacant'}>{lines}</div>"


def _customers(tanker: Tanker) -> str:
    """Name each customer once beneath its neighbouring compartments, which leaves room for a long name."""
    spans = [(escape(name), len(list(parts))) for name, parts in groupby(p.customer for p in tanker.parts)]
    return "".join(f'<em title="{name}" style="grid-column:span {span}">{name}</em>' for name, span in spans)


def tankers_html(drawn: Iterable[str]) -> str:
    return f'<div class="tankers">{"".join(drawn)}</div>'


def trip_sheet_html(sheet: TripSheet, network: str = "") -> str:
    """The heading names the `network` on paper, where the sheet stands alone."""
    columns = sheet.calls.columns
    head = "".join(f"<th class={column.kind}>{escape(column.heading)}</th>" for column in columns)
    body = "".join(
        ("<tr class=first>" if row[0] else "<tr>")
        + "".join(
            f"<td class={c.kind}>{escape(c.text(cell))}</td>" for c, cell in zip(columns, row, strict=True)
        )
        + "<td class=signed></td></tr>"
        for row in sheet.calls.rounded().rows
    )
    return (
        f'<article class="trip-sheet"><p class="on-paper">Trip sheet · {escape(network)}</p>'
        f"<h4>{escape(sheet.title)}</h4><p>{escape(sheet.summary)}</p>"
        f"<table><thead><tr>{head}<th class=signed>Signed</th></tr></thead><tbody>{body}</tbody></table>"
        f"{tankers_html(map(tanker_html, sheet.tankers))}"
        '<p class="on-paper blanks"><span>Driver</span><span>Number plate</span><span>Checked by</span></p>'
        "</article>"
    )
