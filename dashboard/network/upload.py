"""Uploaded files: a network at once if they leave nothing open, and otherwise the guided import."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import streamlit as st

from mdirp.errors import InputError
from mdirp.formats import Choice, Reading, ReadingError, load
from mdirp.formats.loading import are_tables, is_mapping, open_tables, without_mapping
from mdirp.formats.mapping.fitting import fitted, likeness
from mdirp.formats.mapping.proposing import propose
from mdirp.formats.mapping.schema import ImportMapping
from mdirp.formats.reading import Findings
from mdirp.formats.sources import gather
from mdirp.wording import count, listing, quoted

from ..shell import session
from ..shell.navigation import go_to
from ..widgets.basics import notice, show_problems
from .importing import questions
from .importing.state import Draft

_MOST_PROBLEMS_IN_VIEW = 6
_LEAST_LIKENESS = 0.7
"""How much of a saved mapping new files must have, for it to be tried on them."""


@dataclass
class Upload:
    """What came of the files that the visitor gave last. It is shown until another network is current."""

    names: list[str]
    problems: Sequence[str] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    choices: Sequence[Choice] = ()
    placed: Mapping[str, str] = field(default_factory=dict)
    how: str = ""
    network_id: str = field(default_factory=lambda: session.current_network().id)


def _new_files(label: str, key: str) -> dict[str, bytes]:
    """Show the upload widget. It is emptied after each upload, so that the next is not mixed up with it."""
    turn = st.session_state.setdefault("upload_turn", 0)
    files = st.file_uploader(label, accept_multiple_files=True, key=f"{key}-{turn}")
    if files:
        st.session_state["upload_turn"] = turn + 1
    return {file.name: file.getvalue() for file in files or ()}


def uploader() -> None:
    if not (files := _new_files("Your workbook, CSV files, zip, JSON or .dat file", "upload")):
        return
    try:
        with st.spinner("Reading"):
            unfinished = _take(files)
    except InputError as error:
        unfinished = None
        st.session_state["upload"] = Upload(list(files), [str(problem) for problem in error.problems])
    if unfinished:
        go_to("network", **{"import": unfinished.id})
    st.rerun()


def _take(files: dict[str, bytes]) -> Draft | None:
    """Open the files' network, or return the import that they need."""
    sources, enclosed = without_mapping(gather(files.items(), []))
    if not enclosed and not are_tables(sources):
        try:
            reading = load(files.items())
            if not any(choice.doubtful for choice in reading.choices):
                _open(reading, list(files))
                return None
        except ReadingError as error:
            if not error.findings.choices:
                raise
    imports = session.store().imports
    draft = _draft(imports.add(_data_files(files), ImportMapping()))
    try:
        is_settled = _start(draft, enclosed, are_tables(sources))
    except InputError:
        imports.delete(draft.id)
        raise
    draft.save()
    if is_settled:
        finish(draft, "by the saved mapping" * bool(draft.mapping.tables))
    return None if is_settled else draft


def _data_files(files: dict[str, bytes]) -> dict[str, bytes]:
    return {name: data for name, data in files.items() if not is_mapping(data)}


def _draft(import_id: str) -> Draft:
    saved = session.store().imports.get(import_id)
    assert saved
    return Draft.of(saved)


def _start(draft: Draft, saved: ImportMapping | None, has_tables: bool) -> bool:
    """Give the import its first mapping, and return whether that leaves nothing to ask."""
    saved = saved or (_likeliest_mapping(draft) if has_tables else None)
    if saved and saved.tables:
        draft.mapping.settings = saved.settings
        draft.mapping = fitted(saved, draft.tables)
        is_whole = all(draft.mapping.table(name) for name in draft.tables.grids)
        propose(draft.tables, draft.mapping)
        return is_whole and draft.outcome.instance is not None
    draft.mapping.settings = saved.settings if saved else {}
    if isinstance(reading := draft.reading, Reading):
        return True
    if has_tables and not _is_nearly_read(reading):
        propose(draft.tables, draft.mapping)
    return False


def _likeliest_mapping(draft: Draft) -> ImportMapping | None:
    """Return the mapping of the latest finished import whose files were like these."""
    finished = {saved.body: saved for saved in session.store().imports.latest() if saved.network_id}
    mappings = [mapping for saved in finished.values() if (mapping := saved.mapping).tables]
    try:
        scores = [round(likeness(mapping, draft.tables), 1) for mapping in mappings]
    except InputError:
        return None
    return mappings[scores.index(max(scores))] if max(scores, default=0) >= _LEAST_LIKENESS else None


def _is_nearly_read(findings: Findings) -> bool:
    """Return whether mdirp knows all the tables and columns, and only a cell or an answer is amiss."""
    open_ones = [choice for choice in findings.choices.values() if choice.doubtful]
    if findings.missing or any(choice.key.startswith(("column.", "table.")) for choice in open_ones):
        return False
    is_asking = any(choice.taken is None for choice in open_ones)
    return all(", row " in problem.place or (is_asking and problem.place) for problem in findings.problems)


def _open(reading: Reading, names: list[str]) -> str:
    network = session.open_network(reading.instance)
    st.session_state["upload"] = Upload(
        names, (), reading.warnings, reading.notes, reading.choices, reading.placed
    )
    return network.id


def finish(draft: Draft, how: str = "") -> None:
    """Make an import's network the current one, and keep its mapping for the next files like these."""
    reading = draft.outcome.reading() if draft.mapping.tables else draft.reading
    assert isinstance(reading, Reading)
    draft.save(_open(reading, list(draft.files)))
    st.session_state["upload"].how = how


def add_files(draft: Draft) -> None:
    """Tables may arrive one at a time, and a mended file takes the place of its namesake."""
    if problem := st.session_state.pop("import_refusal", None):
        show_problems(problem)
    if not (files := _new_files("More tables, a mended file, or a saved mapping", "more")):
        return
    try:
        sources, enclosed = without_mapping(gather((draft.data() | files).items(), []))
        if draft.mapping.tables or enclosed:
            open_tables(sources, draft.mapping.settings)
    except InputError as error:
        st.session_state["import_refusal"] = error
        st.rerun()
    is_proposal = bool(draft.mapping.tables) and draft.mapping.dumps() == propose(draft.tables).dumps()
    session.store().imports.add_files(draft.id, _data_files(files))
    draft.files = _draft(draft.id).files
    draft.change(lambda: _refit(draft, enclosed, is_proposal))
    st.rerun()


def _refit(draft: Draft, enclosed: ImportMapping | None, is_proposal: bool) -> None:
    """Fit the mapping to added files. The user's corrections stay; an untouched proposal is made anew."""
    if enclosed or not is_proposal:
        draft.mapping = enclosed or draft.mapping
        if draft.mapping.tables:
            draft.mapping = propose(draft.tables, fitted(draft.mapping, draft.tables))
    else:
        draft.mapping = ImportMapping()
        _start(draft, None, has_tables=True)


def _current() -> Upload | None:
    upload: Upload | None = st.session_state.get("upload")
    return upload if upload and upload.network_id == session.current_network().id else None


def show_outcome() -> Sequence[str]:
    """Return the notes on the network that is loaded, if it came from the upload."""
    if upload := _current():
        names = listing([quoted(name) for name in upload.names], 4)
        loaded = f"Loaded {names} {upload.how}".strip()
        doubts = [c.question for c in upload.choices if c.doubtful and not upload.warnings]
        if upload.problems:
            title = f"{count(len(upload.problems), 'problem')} with {names}. The loaded network is unchanged."
            is_long = len(upload.problems) > _MOST_PROBLEMS_IN_VIEW
            with st.container(height=260 if is_long else "content", border=False):
                notice("error", questions.for_page(upload.problems), title, most=len(upload.problems))
        elif upload.warnings or doubts:
            notice("warning", questions.for_page([*upload.warnings, *doubts]), f"{loaded}. Please check:")
        else:
            notice("info", f"{loaded}.")
        if upload.how and (assumed := session.current_instance().assumed):
            with st.expander(f"It adds {count(len(assumed), 'assumption')}"):
                notice("info", [f"{line}." for line in assumed])
    _ways_back()
    return upload.notes if upload else ()


def _ways_back() -> None:
    """Offer the import that the current network came from, and the last one if it is unfinished."""
    imports, network = session.store().imports, session.current_network()
    kept = [saved for saved in imports.latest() if saved.files]
    own = next((saved for saved in kept if saved.network_id == network.id), None)
    unfinished = kept[0] if kept and not kept[0].network_id else None
    if not own and not unfinished:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="ways-back"):
        if own and st.button("Change how the files are read", icon=":material/edit:", type="tertiary"):
            go_to("network", **{"import": own.id})
        if unfinished and st.button(
            "Continue the unfinished import", icon=":material/resume:", type="tertiary"
        ):
            go_to("network", **{"import": unfinished.id})
        if unfinished:
            st.button("Discard it", type="tertiary", on_click=imports.delete, args=(unfinished.id,))


def placed_by_town() -> Mapping[str, str]:
    return upload.placed if (upload := _current()) else {}


def show_notes(notes: Sequence[str]) -> None:
    questions.show_notes(notes, upload.choices if (upload := _current()) else ())
