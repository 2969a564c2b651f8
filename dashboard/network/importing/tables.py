"""The Tables tab: each table's first rows, with what each column is taken for above it."""

from collections.abc import Iterable
from functools import partial
from html import escape

import streamlit as st

from mdirp.formats.mapping import proposing
from mdirp.formats.mapping.applying.rows import matching
from mdirp.formats.mapping.meanings import (
    DATES,
    DAYS_IN,
    JOINING,
    MEANINGS,
    ROLES,
    SITE_ROLES,
    SQUARES,
    TIME_FORMS,
    UNITS,
    meanings_for,
)
from mdirp.formats.mapping.schema import ColumnMap, Join, RowRule, TableMap
from mdirp.formats.mapping.sheets import Sheet
from mdirp.views.escaping import for_markdown
from mdirp.wording import count, quoted

from ...widgets.basics import caption, notice
from . import controls
from .state import Draft

_ROWS_SHOWN, _COLUMNS_SHOWN, _MOST_VALUES, _MOST_BUTTONS = 4, 24, 3_000, 12
_BARE = {"label_visibility": "collapsed"}
_BRIEF = {
    "sales": "history",
    "legs": "distances",
    "durations": "times",
    "depots": "plants",
    "unused": "not used",
}
_ORDERS = {
    "ids": "By the ids on its edges",
    "listed": "In their table's order",
    "depots first": "In order, plants first",
}
_ACTIONS = {"leave out": "Leave out", "keep only": "Keep only", "depot": "Make a plant of"}


def has_doubt(table: TableMap) -> bool:
    return bool(table.doubt) or any(column.doubt for column in table.columns.values())


def show(draft: Draft) -> None:
    table = _chosen_table(draft)
    if table.name not in draft.tables.grids:
        controls.button(draft, "Stop using this table", lambda: draft.mapping.tables.remove(table))
        return
    sheet = draft.tables.sheet(table)
    with controls.row():
        relaid = partial(_change_layout, draft, table)
        controls.pick(
            draft, "This table holds", ROLES, table.role, partial(relaid, "role"), table.name, width=230
        )
        if table.role in SQUARES:
            units = {unit: unit for unit in UNITS["time" if table.role == "durations" else "distance"]}
            controls.pick(
                draft, "In", units, table.unit, controls.attribute(table, "unit"), table.name, width=120
            )
            controls.pick(
                draft,
                "Sites go",
                _ORDERS,
                table.order,
                controls.attribute(table, "order"),
                table.name,
                width=190,
            )
        with st.popover(
            "Rows" + f" ({len(table.rows)})" * bool(table.rows),
            icon=":material/filter_alt:",
            key="import-rows",
        ):
            _row_rules(draft, table, sheet)
        with st.popover("Layout", icon=":material/table_rows:", key="import-layout"):
            _layout(draft, table)
        if has_doubt(table):
            controls.button(draft, "Looks right", table.confirm, icon=":material/check:")
        caption(count(len(sheet), "row"))
    if table.doubt:
        notice("warning", table.doubt)
    elif meanings_for(table.role):
        caption("Above each column is what it is taken for. Change what is wrong; orange marks a guess.")
    _replacements(draft, table, sheet)
    headings = _page_of(draft, table, list(sheet.columns))
    with st.container(horizontal=True, gap=None, key="import-columns"):
        for heading in headings:
            with st.container(width=146, gap=None):
                _column(draft, table, sheet, heading)


def _chosen_table(draft: Draft) -> TableMap:
    tables = draft.mapping.tables
    places = [problem.place.partition(", row ")[0] for problem in draft.outcome.problems]
    troubled = [table.name for table in tables if table.name in places]
    first = [*troubled, *(table.name for table in tables if table.role == "customers"), tables[0].name][0]
    chosen = draft.mapping.table(st.session_state.get("import_table", "")) or draft.mapping.table(first)
    assert chosen
    st.session_state["import_table"] = chosen.name
    if len(tables) > _MOST_BUTTONS:
        options = {table.name: f"{table.name}: {ROLES[table.role]}" for table in tables}
        setter = partial(st.session_state.__setitem__, "import_table")
        controls.pick(draft, "Table", options, chosen.name, setter, **_BARE)
        return chosen
    with st.container(horizontal=True, gap="xxsmall", key="import-tables"):
        for table in tables:
            is_wrong = table.name in troubled
            mark = controls.WRONG if is_wrong else controls.DOUBTED * has_doubt(table)
            is_of_orders = table.role == "tanks" and table.headed("order")
            role = "orders" if is_of_orders else _BRIEF.get(table.role, table.role)
            st.button(
                f"{mark}{for_markdown(table.name)} :gray[· {role}]",
                key=controls.key_for(table.name) + "-chosen" * (table is chosen),
                on_click=st.session_state.__setitem__,
                args=("import_table", table.name),
            )
    return chosen


def _change_layout(draft: Draft, table: TableMap, name: str, value: object) -> None:
    setattr(table, name, value)
    proposing.reconsider(draft.mapping, table, draft.tables)


def _layout(draft: Draft, table: TableMap) -> None:
    grid, relaid = draft.tables.grids[table.name], partial(_change_layout, draft, table)
    rows = {0: "There are none"} | {
        at + 1: f"Row {grid.first_row + at}" for at in range(min(len(grid.rows), 60))
    }
    controls.pick(draft, "Headings", rows, table.heading_row, partial(relaid, "heading_row"), table.name)
    tie = controls.bound(draft, ("two", table.name), table.two_rows, partial(relaid, "two_rows"))
    st.checkbox("They go on in the next row", **tie)
    marks = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
    controls.pick(
        draft, "Decimal mark", marks, table.decimal, controls.attribute(table, "decimal"), table.name
    )


def _row_rules(draft: Draft, table: TableMap, sheet: Sheet) -> None:
    actions = {key: words for key, words in _ACTIONS.items() if key != "depot" or table.role == "customers"}
    for at, rule in enumerate(table.rows):
        about, cells = (table.name, at), sheet.columns.get(rule.column)
        with controls.row():
            controls.pick(
                draft, "Do", actions, rule.action, controls.attribute(rule, "action"), about, width=150
            )
            headings = {heading: heading for heading in sheet.columns}
            controls.pick(
                draft, "rows whose", headings, rule.column, partial(_move_rule, rule), about, width=160
            )
            values = [text or "(empty)" for text in (cells.texts[:_MOST_VALUES] if cells else ())]
            shown = [text or "(empty)" for text in rule.values]
            setter = partial(_set_values, rule)
            controls.pick_several(
                draft, "is", values, shown, setter, about, width=230, accept_new_options=True
            )
            controls.button(draft, "Remove", partial(table.rows.pop, at), about, type="tertiary")
        if cells and rule.values:
            caption(f"That is {count(int(matching(sheet, rule).sum()), 'row')}.")
    if sheet.columns:
        new = RowRule(action="leave out", column=next(iter([*table.headed("site"), *sheet.columns])))
        words = "Leave rows out" + ", or make one the plant" * ("depot" in actions)
        controls.button(draft, words, partial(table.rows.append, new), table.name, icon=":material/add:")


def _move_rule(rule: RowRule, heading: str) -> None:
    rule.column, rule.values = heading, []


def _set_values(rule: RowRule, values: list[str]) -> None:
    rule.values = ["" if text == "(empty)" else text for text in values]


def _replacements(draft: Draft, table: TableMap, sheet: Sheet) -> None:
    """Ask about the columns of a saved mapping that the files no longer have."""
    options = {heading: heading for heading in sheet.columns} | {"": "None: do without it"}
    for heading in draft.mapping.needed(table):
        if heading not in sheet.columns:
            setter = partial(proposing.replace_column, draft.mapping, table, heading)
            label = f"Which column takes the place of {quoted(heading)}?"
            controls.pick(draft, label, options, None, setter, table.name, width=400)


def _page_of(draft: Draft, table: TableMap, headings: list[str]) -> list[str]:
    if len(headings) <= _COLUMNS_SHOWN or table.role in SQUARES:
        return headings[: 12 if table.role in SQUARES else None]
    starts = range(0, len(headings), _COLUMNS_SHOWN)
    first = st.selectbox(
        "Columns",
        starts,
        format_func=lambda at: (
            f"Columns {at + 1} to {min(at + _COLUMNS_SHOWN, len(headings))} of {len(headings)}"
        ),
        key=controls.key_for(draft.id, table.name, "page"),
        label_visibility="collapsed",
        width=260,
    )
    return headings[first : first + _COLUMNS_SHOWN]


def _column(draft: Draft, table: TableMap, sheet: Sheet, heading: str) -> None:
    column, cells = table.columns.get(heading, ColumnMap()), sheet.columns[heading]
    if meanings := meanings_for(table.role):
        options = {"": "Not used"} | {key: MEANINGS[key].label for key in meanings}
        setter = partial(proposing.give_meaning, draft.mapping, table, heading, tables=draft.tables)
        controls.pick(draft, f"{heading} is", options, column.meaning, setter, table.name, **_BARE)
    tone = "doubted" if column.doubt else "used" if column.meaning or table.role in SQUARES else "unused"
    texts = [escape(cells.texts[code][:200]) for code in cells.codes[:_ROWS_SHOWN].tolist()]
    body = "".join(f'<li title="{text}">{text}</li>' for text in texts)
    title = f'<b title="{escape(heading)}">{escape(heading)}</b>'
    st.html(f'<div class="import-column {tone}">{title}<ul>{body}</ul></div>')
    if column.meaning:
        _details(draft, table, heading, column)
    if column.doubt:
        st.html(f'<p class="import-doubt">{escape(column.doubt)}</p>')


def _details(draft: Draft, table: TableMap, heading: str, column: ColumnMap) -> None:
    about, meaning = (table.name, heading, column.meaning), MEANINGS[column.meaning]
    units = {unit: unit for unit in UNITS[meaning.measure]}
    units = {"": "Unit not stated"} | units if "L" in units else units
    if units := TIME_FORMS if column.meaning in DATES else units:
        setter = partial(_set_unit, table, column)
        controls.pick(draft, f"Unit of {heading}", units, column.unit, setter, about, **_BARE)
    if column.meaning == "demand":
        spans = {span: f"a {span}" for span in DAYS_IN}
        controls.pick(
            draft, f"{heading} is for", spans, column.per, controls.attribute(column, "per"), about, **_BARE
        )
    if column.meaning in JOINING and not (column.meaning == "site" and table.role in SITE_ROLES):
        _join(draft, table, heading, column)
    if column.meaning == "tank" and (table.role == "sales" or not table.headed("site")):
        _tank_join(draft, table, heading)
    if meaning.of_tank and table.role != "depots":
        _product(draft, table, heading, column)
    headings = list(draft.tables.sheet(table).columns)
    later = headings[headings.index(heading) + 1 :]
    if (
        column.meaning in ("in_period", "at_site")
        and later
        and not set(later) & {*table.headed(column.meaning)}
    ):
        copies = {each: column.model_copy(deep=True) for each in later}
        controls.button(
            draft, "Same to the right", partial(table.columns.update, copies), about, type="tertiary"
        )


def _product(draft: Draft, table: TableMap, heading: str, column: ColumnMap) -> None:
    about, setter = (table.name, heading), controls.attribute(column, "product")
    if column.product:
        tie = controls.bound(draft, ("product", about), column.product, setter)
        label = controls.as_label(f"Product of {heading}")
        st.text_input(label, max_chars=60, icon=":material/water_drop:", label_visibility="collapsed", **tie)
    elif not table.headed("product") and not table.headed("tank"):
        hint = "For a table in which each product has a column of its own."
        action = partial(setter, proposing.product_for(draft.mapping, heading))
        controls.button(draft, "Only one product?", action, about, type="tertiary", help=hint)


def _set_unit(table: TableMap, column: ColumnMap, unit: str) -> None:
    is_one_of_many = column.meaning in ("in_period", "at_site")
    for each in table.columns.values():
        if each is column or (is_one_of_many and each.meaning == column.meaning):
            each.unit, each.doubt = unit, ""


def _tank_join(draft: Draft, table: TableMap, heading: str) -> None:
    """Ask which column of another table holds these tanks' ids, and give it that meaning."""
    lists = {t.name: t for t in draft.mapping.tables if t is not table and t.role in ("tanks", "customers")}
    value = next(((name, each) for name in lists for each in lists[name].headed("tank")), None)

    def join(key: tuple[str, str] | None) -> None:
        if key and key[0] in draft.tables.grids and key[1] in draft.tables.sheet(lists[key[0]]).columns:
            proposing.give_meaning(draft.mapping, lists[key[0]], key[1], "tank", draft.tables)

    _pick_match(draft, heading, lists.values(), value, join, (table.name, "tank"))


def _join(draft: Draft, table: TableMap, heading: str, column: ColumnMap) -> None:
    others = [other for other in draft.mapping.tables if other is not table and other.role not in SQUARES]
    others = [other for other in others if column.meaning == "link" or other.role in SITE_ROLES]
    value = (column.joins.table, column.joins.column) if column.joins else None

    def join(key: tuple[str, str] | None) -> None:
        target = Join(table=key[0], column=key[1]) if key else None
        proposing.give_join(draft.mapping, column, target, draft.tables)

    _pick_match(draft, heading, others, value, join, (table.name, column.meaning))


def _pick_match(
    draft: Draft,
    heading: str,
    tables: Iterable[TableMap],
    value: tuple[str, str] | None,
    join: controls.Setter,
    about: object,
) -> None:
    """Ask which column of these tables a column matches. The box is narrow, so its answer is drawn on it."""
    options = {(t.name, each): f"= {each} ({t.name})" for t in tables for each in list(t.columns)[:100]}
    if not options:
        return
    with st.container(key=controls.key_for(heading, about) + "-match"):
        controls.pick(
            draft, f"{heading} matches", options, value, join, about, placeholder="Matches…", **_BARE
        )
        if value and value in options:
            st.html(f'<p class="import-match">= {escape(value[1])}<small>in {escape(value[0])}</small></p>')
