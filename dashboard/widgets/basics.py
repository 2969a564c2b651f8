"""Shared pieces of pages. All take plain text, and show it exactly as it is."""

import logging
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, Literal

import streamlit as st

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.views.escaping import for_markdown
from mdirp.views.maps import map_around, scene_layer
from mdirp.views.positions import Positions, positions_of
from mdirp.views.scenes import Scene
from mdirp.views.sentences import period_label
from mdirp.views.tables import Column, Table
from mdirp.views.ways import with_ways

from ..shell.web import assets_path
from ..static import STATIC

_PLAIN_TABLE_ROWS = 12
_MOST_PROBLEMS = 30
_CHART_SCRIPT = (STATIC / "chart.js").read_text(encoding="utf-8")


def page_title(title: str, detail: str = "") -> None:
    """What the page is about, such as the network's name and size."""
    st.html(f'<div class="page-title"><h1>{escape(title)}</h1><span>{escape(detail)}</span></div>')


def headline(answer: str, detail: str = "") -> None:
    """The sentence that a screen leads with."""
    st.html(f'<div class="headline"><h2>{escape(answer)}</h2><p>{escape(detail)}</p></div>')


def lead(text: str) -> None:
    """The sentence that a part of a screen leads with."""
    st.html(f'<p class="lead">{escape(text)}</p>')


def caption(text: str) -> None:
    st.html(f'<p class="caption">{escape(text)}</p>')


def notice(
    tone: Literal["info", "warning", "error"],
    lines: str | Sequence[str],
    title: str = "",
    most: int = _MOST_PROBLEMS,
) -> None:
    """A coloured box with one sentence, or a list of them."""
    lines = [lines] if isinstance(lines, str) else list(lines)
    if len(lines) > most:
        lines = [*lines[:most], f"And {len(lines) - most:,} more."]
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    body = f"<p>{escape(lines[0])}</p>" if len(lines) == 1 else f"<ul>{items}</ul>"
    heading = f"<strong>{escape(title)}</strong>" if title else ""
    role = "status" if tone == "info" else "alert"
    st.html(f'<div class="notice {tone}" role="{role}">{heading}{body}</div>')


def show_problems(error: InputError, title: str = "") -> None:
    notice("error", [str(problem) for problem in error.problems], title)


def show_fault(error: Exception) -> bool:
    """Show a plain message in place of a traceback, for whatever a page did not catch."""
    if isinstance(error, InputError):
        show_problems(error)
    else:
        logging.getLogger("mdirp").error("A page failed", exc_info=error)
        advice = "Your saved work is safe. Reload the page; the details are in the server's terminal."
        notice("error", advice, "mdirp met a fault of its own")
    return True


def show_chart(figure: Any, *, key: str, alt: str = "", view: str = "", grow: bool = False) -> None:
    """A Plotly figure in the page's theme. The viewer's zoom lasts until `view` changes.

    With `grow`, it is taller in a tall window.
    """
    chart = st.components.v2.component("mdirp_chart", js=_CHART_SCRIPT, isolate_styles=False)
    data = {"figure": figure.to_json(), "script": f"{assets_path()}/plotly.js", "alt": alt, "view": view}
    chart(data=data | {"grow": grow}, key=f"chart-{key}".replace("__", "-"))


def show_map(
    instance: Instance, scene: Scene, *, key: str, height: int | None = None, clicks: bool = False
) -> tuple[float, float] | None:
    """A map that keeps its zoom when the scene changes. Without a `height` it follows the window's.

    With `clicks`, returns the last point clicked, as (x, y) or (lon, lat).
    """
    scene, unit = with_ways(instance, scene), instance.units.distance or ""
    return show_scene(positions_of(instance), unit, scene, key=key, height=height, clicks=clicks)


def show_scene(
    positions: Positions, unit: str, scene: Scene, *, key: str, height: int | None, clicks: bool
) -> tuple[float, float] | None:
    """Show a map of sites that are not a network yet."""
    # Streamlit registers the component only if its first import happens inside a page's run.
    from streamlit_folium import st_folium

    # Relative to the map's frame, which Streamlit serves two folders below the root.
    assets = f"../../{assets_path()}"
    base = map_around(positions, unit, assets)
    base.default_css.append(("font", f"{assets}/map_font.css"))
    with st.container(key=f"{'map' if height else 'tallmap'}-{key}"):
        state = st_folium(
            base,
            key=key,
            height=height or 420,
            width=None,
            feature_group_to_add=scene_layer(scene),
            returned_objects=["last_clicked"] if clicks else [],
            wrap_longitude=base.crs != "Simple",
        )
    point = (state or {}).get("last_clicked")
    return (point["lng"], point["lat"]) if point else None


def period_picker(instance: Instance, *, key: str, compact: bool = False, only_one: int = 0) -> int | None:
    """A period from 1, or None for all of them. With `only_one`, it starts there and "all" is no choice."""
    names = ["All", *(period_label(instance, period) for period in range(1, instance.periods + 1))]
    options, key = range(len(names)), f"{key}-{instance.periods}"
    if only_one:
        kept: dict[str, Any] = {"label_visibility": "collapsed", "width": 150, "persist_state": "session"}
        return int(st.selectbox("Period", options[1:], only_one - 1, names.__getitem__, key, **kept))
    if compact or sum(len(name) + 4 for name in names) > 100:
        names[0] = "All periods"
        chosen = st.selectbox(
            "Period", options, format_func=names.__getitem__, key=key, label_visibility="collapsed", width=170
        )
        return chosen or None
    # Streamlit tells options apart by their labels, and a network's labels may repeat.
    if len(set(names)) < len(names):
        names[1:] = [f"{period}: {name}" for period, name in enumerate(names[1:], start=1)]
    return (
        st.segmented_control(
            "Period",
            options,
            default=0,
            required=True,
            format_func=lambda period: for_markdown(names[period]),
            key=key,
            label_visibility="collapsed",
        )
        or None
    )


def show_table(table: Table, *, height: int | None = None) -> None:
    """A short table is set in type; a long one scrolls, sorts and searches."""
    if len(table.rows) <= _PLAIN_TABLE_ROWS and height is None:
        show_typeset(table)
        return
    cells = {str(index): [row[index] for row in table.rows] for index in range(len(table.columns))}
    formats = {str(index): _grid_column(column) for index, column in enumerate(table.columns)}
    for index, column in enumerate(table.columns):
        if column.kind in ("share", "change"):
            cells[str(index)] = [cell if cell is None else 100 * float(cell) for cell in cells[str(index)]]
    st.dataframe(cells, column_config=formats, height=height or "auto", placeholder="", alt=table.title)


def show_typeset(table: Table) -> None:
    """A table of any length set in type, in which text wraps."""
    st.html(_typeset(table))


def _grid_column(column: Column) -> Any:
    if column.kind == "text":
        return st.column_config.TextColumn(column.heading)
    formats = {
        "share": "%.1f%%",
        "change": "%+.1f%%",
        "money": "%,.2f",
        "distance": "%,.1f",
        "tenths": "%,.1f",
    }
    return st.column_config.NumberColumn(column.heading, format=formats.get(column.kind, "localized"))


def _typeset(table: Table) -> str:
    def line(tag: str, contents: Iterable[str]) -> str:
        pairs = zip(table.columns, contents, strict=True)
        return f"<tr>{''.join(f'<{tag} class={column.kind}>{html}</{tag}>' for column, html in pairs)}</tr>"

    head = line("th", (f"{escape(c.name)} <small>{escape(c.unit or '')}</small>" for c in table.columns))
    body = "".join(line("td", map(escape, map(Column.text, table.columns, row))) for row in table.rows)
    return (
        f'<div class="typeset"><table aria-label="{escape(table.title)}">'
        f"<thead>{head}</thead><tbody>{body}</tbody></table></div>"
    )
