"""A study's Tables 5 to 12, in which a cell leads to the plans and maps behind it."""

from dataclasses import replace

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.runs import Contents, Run
from mdirp.runs.plan_task import Entry, plan_request
from mdirp.runs.study_task import network_in
from mdirp.study import Study
from mdirp.study.means import SOURCE_NAMES, Means
from mdirp.study.tables import AVERAGE, PaperTable, paper_tables
from mdirp.views.scenes import plan_scene
from mdirp.views.sentences import price
from mdirp.views.tables import Cell, Row

from ..shell import navigation, session
from ..widgets.basics import caption, show_map

_METHODS = {name: method for method, name in SOURCE_NAMES.items()}


def show_tables(run: Run, contents: Contents, study: Study, sources: dict[str, Means]) -> None:
    by_title = {entry.table.title: entry for entry in paper_tables(sources)}
    left, right = st.columns([2, 1])
    with left:
        shown = by_title[st.selectbox("Table", by_title, key="study-table", label_visibility="collapsed")]
        caption("Click any cell to see the plans behind it.")
        row, pair = _pick_cell(shown, f"study-cells-{run.id}-{shown.name}", len(sources) > 1)
    with right:
        _plans_behind(run, contents, study, row, pair)


def _pick_cell(shown: PaperTable, key: str, with_source: bool) -> tuple[Row, Policy]:
    """The row and pair of the cell last clicked. It is remembered by content, since rows keep arriving."""
    table, memory = shown.table, f"{key}-picked"

    def remember() -> None:
        for line, name in st.session_state[key].selection.cells:
            st.session_state[memory] = st.session_state[f"{key}-rows"][line], name

    cells: dict[str, list[Cell]] = {}
    formats = {}
    for index, column in enumerate(table.columns):
        values = [row[index] for row in table.rows]
        if column.kind == "share":
            cells[column.name] = [100 * float(value or 0) for value in values]
        elif with_source or column.name != "Source":
            cells[column.name] = [*map(str, values)] if column.kind == "text" else values
        if digits := {"share": "%.2f%%", "money": "%,.1f"}.get(column.kind):
            formats[column.name] = st.column_config.NumberColumn(format=digits)
    st.session_state[f"{key}-rows"] = table.rows
    st.dataframe(
        cells,
        column_config=formats,
        key=key,
        on_select=remember,
        selection_mode="single-cell",
        alt=table.title,
    )
    picked, name = st.session_state.get(memory, ((), ""))
    row = next((row for row in table.rows if row[:3] == picked[:3]), table.rows[0])
    return row, shown.policy or (Policy(name) if name in list(Policy) else Policy.ML_ML)


def _plans_behind(run: Run, contents: Contents, study: Study, row: Row, pair: Policy) -> None:
    holding, size, method = row[0], row[1], _METHODS[str(row[2])]
    cases = study.complete.get(method, {})
    names = [case.name for case in cases if case.holding == holding and size in (AVERAGE, case.customers)]
    if not names:
        caption("The paper's networks and plans are not published. Click a cell in one of our rows.")
        return
    with st.container(horizontal=True, wrap=False):
        name = st.selectbox("Network", names, label_visibility="collapsed")
        opened = st.button("Open its plans", icon=":material/open_in_new:")
    instance, plan = network_in(contents, name), study.results(name, method)[pair].plan
    assert plan is not None and plan.cost is not None
    caption(f"{pair} by the {method} method: {price(instance, plan.cost.total)}")
    show_map(instance, plan_scene(instance, plan), key="study", height=340)
    if opened:
        navigation.open_run(_as_plan_run(run, study, name, instance, method))


def _as_plan_run(run: Run, study: Study, name: str, instance: Instance, method: str) -> Run:
    """One network's results as a saved run of its own, made only once."""
    store, key = session.store(), f"study-opened-{run.id}-{name}-{method}"
    if opened := store.run(st.session_state.get(key, "")):
        return opened
    results = study.results(name, method)
    parts = {Entry(method, pair).key("best"): result.to_dict() for pair, result in results.items()}
    about = replace(
        run,
        name=f"{name}, from a study",
        kind="plan",
        settings=run.settings.model_copy(update={"method": method}),
        state="done",
        error=None,
        rechecking=any(result.unconfirmed for result in results.values()),
        seconds=sum(result.seconds for result in results.values()),
    )
    opened = store.add_finished_run(about, Contents(instance, plan_request(results, [method]), parts))
    st.session_state[key] = opened.id
    return opened
