"""The Codes tab: what the values in a column stand for."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from mdirp.formats.mapping.meanings import KINDS, PARAMETERS, UNITS
from mdirp.formats.mapping.schema import ColumnMap, TableMap
from mdirp.wording import count, quoted

from ...widgets.basics import caption, lead
from . import controls
from .state import Draft

_MOST_CODES, _MOST_SITES, _WIDTH = 40, 2_000, 168
_ALL_TRUCKS, _LEFT_OUT = "All trucks", "Leave out"
_QUESTIONS = {
    "product": "Which product is each code",
    "kind": "What kind of site is each value",
    "access": "Which trucks may call, for each value",
    "class": "Which class of truck is each value",
    "parameter": "What is each parameter",
    "unit": "Which unit is each value",
    "metered": "Does the truck have a meter, for each value",
    "optional": "May the plant stay closed, for each value",
}
_FIXED = {
    "kind": KINDS,
    "parameter": {"": "Not used"} | PARAMETERS,
    "unit": {unit: unit for unit in UNITS["quantity"]},
    "metered": {"yes": "Yes", "no": "No"},
    "optional": {"yes": "Yes", "no": "No"},
}


def show(draft: Draft) -> None:
    columns = [
        (table, heading, column)
        for table, heading, column in draft.mapping.columns(*_QUESTIONS)
        if table.name in draft.tables.grids and heading in draft.tables.sheet(table).columns
    ]
    if not columns and not draft.outcome.unmatched:
        caption('No column holds codes, such as products or kinds of site. "Tables" says what each holds.')
    if any(column.meaning == "product" for _, _, column in columns):
        caption("Codes that get the same name become one product. Pick a name, or type one.")
    values = {(table.name, heading): _values(draft, table, heading) for table, heading, _ in columns}
    for table, heading, column in columns:
        lead(f"{_QUESTIONS[column.meaning]} under {quoted(heading)} in {table.name}?")
        akin = [(values[t.name, h], c) for t, h, c in columns if c.meaning == column.meaning]
        meant = [str(c.codes.get(text, text)) for texts, c in akin for text in list(texts)[:_MOST_CODES]]
        own = values[table.name, heading]
        with controls.row():
            for text, detail in list(own.items())[:_MOST_CODES]:
                _code(
                    draft, column, text, f"{text or '(empty)'} ({detail})", meant, (table.name, heading, text)
                )
        if len(own) > _MOST_CODES:
            caption(f"These are the commonest of {len(own):,} values.")
        if column.meaning == "product":
            _leave_out_strays(draft, table, column, list(own))
    for table, heading, column in draft.mapping.columns():
        if strays := draft.outcome.unmatched.get((table.name, heading)):
            _sites(draft, table, heading, column, strays)


def _sites(draft: Draft, table: TableMap, heading: str, column: ColumnMap, strays: list[str]) -> None:
    lead(f"Which site is each unknown value under {quoted(heading)} in {table.name}?")
    options = {"": _LEFT_OUT} | {name: name for name in list(draft.outcome.sites)[:_MOST_SITES]}
    with controls.row():
        for text in strays[:_MOST_CODES]:
            setter, about = controls.entry(column.codes, text), (table.name, heading)
            controls.pick(draft, text, options, column.codes.get(text), setter, about, width=_WIDTH)


def _values(draft: Draft, table: TableMap, heading: str) -> dict[str, str]:
    """Return each value of a column, with its number of rows, or for a parameter the rest of its row."""
    sheet = draft.tables.sheet(table)
    cells = sheet.columns[heading]
    if table.role == "parameters":
        others = [each for name, each in sheet.columns.items() if name != heading][:3]
        rows = list(enumerate(cells.codes.tolist()))
        return {
            cells.texts[c]: " ".join(o.texts[o.codes[at]] for o in others).strip()[:40] for at, c in rows if c
        }
    sizes = np.bincount(cells.codes, minlength=len(cells.texts))
    order = np.argsort(-sizes, kind="stable") if len(sizes) > _MOST_CODES else range(len(sizes))
    has_empty = table.columns[heading].meaning in ("product", "kind")
    return {cells.texts[at]: count(int(sizes[at]), "row") for at in order if sizes[at] and (at or has_empty)}


def _code(draft: Draft, column: ColumnMap, text: str, label: str, names: list[str], about: object) -> None:
    meant = column.codes.get(text)

    def setter(translate: Callable[[object], object] = lambda value: value) -> controls.Setter:
        def put(value: object) -> None:
            controls.entry(column.codes, text)(translate(value))
            column.doubt = ""

        return put

    if column.meaning == "access":
        shown = [] if meant is None else list(meant) or [_ALL_TRUCKS]
        options = [_ALL_TRUCKS, *draft.outcome.classes]
        controls.pick_several(draft, label, options, shown, setter(_classes), about, width=2 * _WIDTH)
    elif fixed := _FIXED.get(column.meaning):
        controls.pick(
            draft,
            label,
            fixed,
            meant or ("" if column.meaning == "parameter" else meant),
            setter(),
            about,
            width=_WIDTH,
        )
    else:
        named = {name: name for name in (*names, text) if name} | {_LEFT_OUT: _LEFT_OUT}
        value = _LEFT_OUT if meant == "" else meant or text
        own = setter(lambda name: "" if name == _LEFT_OUT else name)
        controls.pick(draft, label, named, value, own, about, width=_WIDTH, accept_new_options=True)


def _classes(chosen: object) -> list[str] | None:
    """Return the classes picked: None for none, and [] if the last pick was all trucks."""
    assert isinstance(chosen, list)
    if not chosen:
        return None
    return [] if chosen[-1] == _ALL_TRUCKS else [name for name in chosen if name != _ALL_TRUCKS]


def _leave_out_strays(draft: Draft, table: TableMap, column: ColumnMap, texts: list[str]) -> None:
    held = {product for _, product in draft.outcome.tanks}
    strays = [text for text in texts if column.codes.get(text, text) not in (*held, "")]
    if table.role == "sales" and "" not in held and 1 < len(strays) < len(texts) - ("" in texts):
        action = partial(column.codes.update, dict.fromkeys(strays, ""))
        with st.container():
            controls.button(
                draft, f"Leave out the {len(strays):,} codes that no tank holds", action, table.name
            )
