"""The guided import's frame: its tabs, its messages, and the map and totals that follow each change."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from textwrap import shorten

import streamlit as st

from mdirp.errors import InputError
from mdirp.formats import Reading
from mdirp.formats.mapping.applying.outcome import Message, Outcome
from mdirp.formats.mapping.meanings import SHORTCUTS
from mdirp.formats.mapping.proposing import propose
from mdirp.formats.mapping.schema import ImportMapping
from mdirp.model.instance import Instance
from mdirp.views.escaping import for_file_name, for_markdown
from mdirp.views.imports import sites_so_far, totals
from mdirp.views.scenes import network_scene
from mdirp.wording import count, listing

from ...plan import form as plan_form
from ...shell.navigation import open_run
from ...static import STATIC
from ...widgets.basics import caption, lead, notice, page_title, show_map, show_problems, show_scene
from .. import upload
from . import codes, controls, demand, depots, questions, state, stock, tables, trucks
from .state import Draft

_MOST_MESSAGES = 4


def show(draft: Draft) -> None:
    st.html(STATIC / "import.css")
    with st.container(key="import", gap="xsmall"):
        bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
        with bar:
            page_title("Import", listing(list(draft.files), 3)[:60])
            _file_actions(draft)
        instance = _guided(draft) if draft.mapping.tables else _by_own_headings(draft)
        with bar:
            _finishing(draft, instance)


def _file_actions(draft: Draft) -> None:
    st.button(
        "Undo", icon=":material/undo:", type="tertiary", on_click=draft.undo, disabled=not draft.earlier
    )
    with st.popover("Add files", icon=":material/upload_file:", type="tertiary"):
        upload.add_files(draft)
    name = f"{for_file_name(draft.mapping.name or 'import')}.mapping.json"
    about = "Reads next week's files with no questions: upload it with them, or give it to --mapping."
    st.download_button(
        "Mapping",
        draft.mapping.dumps(),
        name,
        help=about,
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
    st.button(
        "Close", icon=":material/close:", type="tertiary", on_click=state.leave, help="The import is kept."
    )


def _finishing(draft: Draft, instance: Instance | None) -> None:
    uses = st.button("Use this network", disabled=not instance)
    solves = st.button(
        "Solve", type="primary", icon=":material/play_arrow:", disabled=not instance, key="import-solve"
    )
    if instance and (uses or solves):
        upload.finish(draft)
        state.leave()
        if solves:
            open_run(plan_form.start())
        st.rerun()


def _by_own_headings(draft: Draft) -> Instance | None:
    """Show files that mdirp reads without a mapping, but for a question or a bad cell."""
    reading = draft.reading
    choices = reading.choices if isinstance(reading, Reading) else list(reading.choices.values())
    left, right = st.columns([3, 2], gap="medium")
    with left:
        if not isinstance(reading, Reading):
            title = 'Answer below, or mend the file and give it again under "Add files":'
            notice("error", questions.for_page(map(str, reading.problems)), title)
        if reading.warnings:
            notice("warning", questions.for_page(reading.warnings), "Please check:")
        questions.ask(draft, choices)
        if st.button("Go through the tables and columns", icon=":material/table_chart:"):
            try:
                draft.change(lambda: propose(draft.tables, draft.mapping))
                st.rerun()
            except InputError as error:
                show_problems(error)
        questions.show_notes(reading.notes, choices)
    if not isinstance(reading, Reading):
        return None
    with right:
        show_map(reading.instance, network_scene(reading.instance), key="import")
    return reading.instance


def _guided(draft: Draft) -> Instance | None:
    outcome, step = draft.outcome, state.step()
    left, right = st.columns([3, 1] if step == "Tables" else [2, 1.2], gap="small")
    with left, st.container(gap="xsmall"):
        _tabs(draft, outcome, step)
        with st.container(gap="xxsmall"):
            _messages(draft, outcome, step)
        with st.container(key=f"import-{step}", gap="xsmall"):
            _STEPS[step](draft)
    with right, st.container(gap="xsmall"):
        figures = "".join(f"<li><b>{escape(v)}</b>{escape(k)}</li>" for k, v in totals(outcome).items())
        st.html(f'<ul class="import-totals" aria-label="Totals">{figures}</ul>')
        with st.container():
            _map(draft, outcome, is_placing=step == "Plants")
        _to_do(draft, outcome, step)
    return outcome.instance


def _doubted(draft: Draft) -> list[str]:
    return [table.name for table in draft.mapping.tables if tables.has_doubt(table)]


def _tabs(draft: Draft, outcome: Outcome, current: str) -> None:
    wrong = {problem.step for problem in outcome.problems}
    doubted = {warning.step for warning in outcome.warnings} | ({"Tables"} if _doubted(draft) else set())
    with st.container(horizontal=True, gap=None, key="import-tabs"):
        for name in state.STEPS:
            mark = controls.WRONG if name in wrong else controls.DOUBTED * (name in doubted)
            label = mark + name + f" ({len(outcome.assumed)})" * (name == "Assumed")
            key = f"import-tab-{name}" + "-chosen" * (name == current)
            st.button(label, key, type="tertiary", on_click=state.open_step, args=(name,))


def _lines(messages: Sequence[Message], step: str) -> list[str]:
    return questions.for_page(str(message) for message in messages if message.step == step)


def _messages(draft: Draft, outcome: Outcome, step: str) -> None:
    if problems := _lines(outcome.problems, step):
        notice("error", problems, most=_MOST_MESSAGES)
    if warnings := _lines(outcome.warnings, step):
        notice("warning", warnings, most=_MOST_MESSAGES)
    allowed = draft.mapping.allowed
    offered = [problem.shortcut for problem in outcome.problems if problem.step == step and problem.shortcut]
    for key in dict.fromkeys([*offered, *(allowed if step == "Assumed" else ())]):
        tie = controls.bound(draft, key, key in allowed, partial(_allow, allowed, key))
        st.checkbox(SHORTCUTS[key], **tie)
    if step == "Tables":
        questions.ask(
            draft, (c for key, c in outcome.findings.choices.items() if not key.startswith("town."))
        )


def _allow(allowed: list[str], key: str, is_allowed: bool) -> None:
    allowed[:] = [each for each in allowed if each != key] + [key] * is_allowed


def _assumed(draft: Draft) -> None:
    outcome = draft.outcome
    lead("What the files do not say, and the plan rests on")
    st.html(
        f'<ul class="import-assumed">{"".join(f"<li>{escape(line)}.</li>" for line in outcome.assumed)}</ul>'
    )
    caption("Reports, workbooks and decks list these among their assumptions.")
    about = "Forget all corrections and added values, and make a new proposal."
    controls.button(
        draft, "Start afresh", partial(_start_afresh, draft), help=about, icon=":material/restart_alt:"
    )
    if outcome.findings.notes:
        with st.expander("Notes on the reading"):
            questions.show_notes(outcome.findings.notes, ())


def _start_afresh(draft: Draft) -> None:
    kept = {key: value for key, value in draft.mapping.settings.items() if key == "read.encoding"}
    draft.mapping = propose(draft.tables, ImportMapping(settings=kept))
    state.open_step("Tables")


def _map(draft: Draft, outcome: Outcome, is_placing: bool) -> None:
    drawn, height = sites_so_far(outcome), 330 if is_placing else 240
    if drawn:
        key = "placing" if is_placing else "import"  # a map that is drawn does not start to report clicks
        click = show_scene(drawn[0], "km", drawn[1], key=key, height=height, clicks=is_placing)
        if click and click != st.session_state.get("import_click"):
            st.session_state["import_click"] = click
            draft.change(lambda: depots.place(draft, *click))
            st.rerun()
    elif outcome.instance:
        show_map(outcome.instance, network_scene(outcome.instance), key="import", height=height)
    else:
        caption("The map appears once the sites have positions or distances.")


def _brief(message: str) -> str:
    return for_markdown(shorten(message.partition(". ")[0].rstrip("."), 90, placeholder="…"))


def _to_do(draft: Draft, outcome: Outcome, step: str) -> None:
    """List what is left on the other tabs, each as a button that leads there."""
    if not outcome.problems:
        horizon = count(outcome.periods, draft.mapping.demand.period)
        notice("info", f"Ready to solve {horizon}, on {count(len(outcome.assumed), 'assumption')}.")
    doubts = [Message("Tables", name, "check the guesses") for name in _doubted(draft)]
    told = {step}
    for mark, messages in (
        (controls.WRONG, outcome.problems),
        (controls.DOUBTED, [*outcome.warnings, *doubts]),
    ):
        for message in messages:
            if message.step not in told:
                told.add(message.step)
                table = message.place.partition(", row ")[0]
                label, key = (
                    f"{mark}**{message.step}:** {_brief(str(message))}",
                    f"import-todo-{message.step}",
                )
                st.button(label, key, on_click=state.open_step, args=(message.step, table), width="stretch")
    if outcome.findings.warnings:
        notice("warning", questions.for_page(dict.fromkeys(outcome.findings.warnings)), most=_MOST_MESSAGES)


_STEPS: dict[str, Callable[[Draft], None]] = {
    "Tables": tables.show,
    "Codes": codes.show,
    "Demand": demand.show,
    "Plants": depots.show,
    "Trucks": trucks.show,
    "Stock": stock.show,
    "Assumed": _assumed,
}
