"""Uploaded files: reading them, saying how that went, and asking what they leave open."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from mdirp.formats import Choice, ReadingError, load
from mdirp.formats.keys import SHEET_KEYS, declared
from mdirp.formats.reading import Findings
from mdirp.formats.tables.readers.gaps import default_in_words
from mdirp.formats.tables.recognising.answers import IGNORE, MEANINGS
from mdirp.model.consistency import GROUPS
from mdirp.views.escaping import for_markdown
from mdirp.views.sentences import capitalised
from mdirp.views.tables import Column, Row, Table
from mdirp.wording import count, listing, quoted

from ..shell import session
from ..widgets.basics import notice, show_typeset

_MOST_QUESTIONS = 24
_MOST_PROBLEMS_IN_VIEW = 6
_FORM_HELP = {
    "holding_cost": "Cost of keeping one unit in the tank for one period, such as 0.003 a litre a day.",
    "input_ratio": "0.27 if a litre of product takes 0.27 litres of input.",
    "periods": "Demand by period is cut or repeated to fit.",
    "speed": "Distance driven in an hour.",
    "road_factor": "Road distance over straight distance.",
}
_DEFAULTS = {"periods": "all", "vehicle.speed": "none", "vehicle.max_route_distance": "no limit"}

Entry = str | Choice
"""On the form: the key of a number to type, or a choice."""


@dataclass
class Upload:
    """The files that the visitor gave last, their answers, and what came of reading with those."""

    files: dict[str, bytes]
    answers: dict[str, Any] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)
    network_id: str | None = None
    """The network that was current after the reading. The outcome is shown until another is."""

    @property
    def tables(self) -> set[str | None]:
        kinds = {choice.taken for choice in self.findings.choices.values() if choice.key.startswith("table.")}
        return (kinds | set(GROUPS) if "sites" in kinds else kinds) - {IGNORE}


def uploader() -> None:
    """Show the upload widget. It is emptied after each upload, so that the next is not mixed up with it."""
    turn = st.session_state.setdefault("upload_turn", 0)
    files = st.file_uploader(
        "Your workbook, CSV files, zip, JSON or .dat file", accept_multiple_files=True, key=f"upload-{turn}"
    )
    if files:
        with st.spinner("Reading"):
            _take({file.name: file.getvalue() for file in files})
        st.session_state["upload_turn"] = turn + 1
        st.rerun()


def _current() -> Upload | None:
    upload: Upload | None = st.session_state.get("upload")
    return upload if upload and upload.network_id == session.current_network().id else None


def _take(files: dict[str, bytes]) -> None:
    earlier, upload = _current(), Upload(files)
    _read(upload)
    if earlier and earlier.findings.problems and upload.findings.problems:
        # Tables may arrive one at a time, and a mended one takes the place of its namesake.
        kept = {name: data for name, data in earlier.files.items() if name not in files}
        is_mended = len(kept) < len(earlier.files)
        if kept and earlier.tables and upload.tables and (is_mended or not earlier.tables & upload.tables):
            _read(Upload(kept | files, earlier.answers))


def _read(upload: Upload) -> None:
    try:
        reading = load(upload.files.items(), settings=upload.answers)
    except ReadingError as error:
        upload.findings = error.findings
    else:
        upload.findings = Findings(notes=list(reading.notes), warnings=list(reading.warnings))
        upload.findings.choices = {choice.key: choice for choice in reading.choices}
        upload.findings.defaulted = list(reading.defaulted)
        upload.findings.placed = dict(reading.placed)
        session.open_network(reading.instance)
    upload.network_id = session.current_network().id
    st.session_state["upload"] = upload


def show_outcome() -> list[str]:
    """Show what came of the upload. Return the notes on the loaded network, if it came from there."""
    if not (upload := _current()):
        return []
    findings = upload.findings
    names = listing([quoted(name) for name in upload.files], 4)
    if findings.problems:
        title = f"{count(len(findings.problems), 'problem')} with {names}. The loaded network is unchanged."
        with st.container(
            height=260 if len(findings.problems) > _MOST_PROBLEMS_IN_VIEW else "content", border=False
        ):
            notice("error", _for_page(map(str, findings.problems)), title, most=len(findings.problems))
    elif findings.warnings:
        notice("warning", _for_page(findings.warnings), f"Loaded {names}. Please check:")
    else:
        notice("info", f"Loaded {names}.")
    _questions(upload)
    if findings.problems and findings.notes:
        with st.expander("What was understood so far"):
            show_notes([*findings.warnings, *findings.notes])
    return [] if findings.problems else findings.notes


def placed_by_town() -> dict[str, str]:
    upload = _current()
    return upload.findings.placed if upload and not upload.findings.problems else {}


def show_notes(notes: Sequence[str]) -> None:
    upload = _current()
    names = [key.removeprefix("table.") for key in (upload.findings.choices if upload else ())]
    by_table: dict[str, list[str]] = defaultdict(list)
    for note in _for_page(notes):
        name = next((name for name in names if note.startswith((f"{name}: ", f"{name}, row"))), "")
        by_table[name or "All"].append(capitalised(note.removeprefix(name).lstrip(":, ")))
    rows: list[Row] = [(name, "\n".join(lines)) for name, lines in by_table.items()]
    show_typeset(Table("What was understood", (Column("Table"), Column("What was understood")), rows))


def _for_page(lines: Iterable[str]) -> list[str]:
    """Remove the clause on --set that ends some lines, since the page has a form for that."""

    def shortened(line: str) -> str:
        head, option, _ = line.removeprefix("--set ").partition("--set ")
        breaks = [found.start() for found in re.finditer(r", |\. |(?<=\?) | \($", head)]
        clause = head[: breaks[-1]] if option and breaks else head
        return clause if not option or clause.endswith("?") else f"{clause}."

    return [shortened(line) for line in lines]


def _questions(upload: Upload) -> None:
    findings = upload.findings
    if not findings.choices:
        return
    first, rest = _entries(upload)
    is_needed = bool(findings.problems and first)
    is_doubtful = any(choice.doubtful for choice in findings.choices.values())
    box = st.container(border=True) if is_needed else st.expander("Change how it is read", is_doubtful)
    turn = f"{st.session_state['upload_turn']}-{st.session_state.setdefault('answer_turn', 0)}"
    with box, st.form(f"answers-{turn}", border=False):
        answers = _inputs(upload, first, turn)
        with st.expander("Every sheet, column and setting") if first else st.container():
            answers |= _inputs(upload, rest, turn)
        if st.form_submit_button("Read again", type="primary" if is_needed else "secondary"):
            given = upload.answers | answers
            upload.answers = {key: value for key, value in given.items() if value is not None}
            _read(upload)
            st.session_state["answer_turn"] += 1
            st.rerun()


def _entries(upload: Upload) -> tuple[list[Entry], list[Entry]]:
    """What wants an answer or was given one, and all else that can be changed."""
    findings = upload.findings
    choices = list(findings.choices.values())
    typed = [key for key, value in upload.answers.items() if isinstance(value, float)]
    # Files that lack a required setting have most likely not thought of the optional ones.
    optional = findings.defaulted if any(key in SHEET_KEYS for key in findings.missing) else []
    asked = [choice for choice in choices if choice.doubtful or choice.key in upload.answers]
    first: list[Entry] = [*asked[:_MOST_QUESTIONS], *dict.fromkeys([*findings.missing, *typed, *optional])]
    rest: list[Entry] = [*findings.defaulted, *choices]
    return first, [entry for entry in rest if entry not in first][: 5 * _MOST_QUESTIONS]


def _inputs(upload: Upload, entries: Sequence[Entry], turn: str) -> dict[str, Any]:
    """What the visitor typed, and the choices that they changed."""
    answers: dict[str, Any] = {}
    for first in range(0, len(entries), 3):
        row = st.columns(3, gap="small", vertical_alignment="bottom")
        for cell, entry in zip(row, entries[first : first + 3], strict=False):
            with cell:
                if isinstance(entry, str):
                    answers[entry] = _number(upload, entry, turn)
                elif (picked := _pick(entry, turn)) != entry.taken or _is_confirmed_by_sight(entry):
                    answers[entry.key] = picked
    return answers


def _is_confirmed_by_sight(choice: Choice) -> bool:
    """Return whether leaving the choice standing confirms it.

    An offered town must not shift with other answers.
    """
    return choice.doubtful and choice.key.startswith("town.")


def _number(upload: Upload, key: str, turn: str) -> float | None:
    label = MEANINGS.get(key) or _label(key)
    placeholder = _default(key) if key in upload.findings.defaulted else "needed"
    value: float | None = upload.answers.get(key)
    return st.number_input(
        for_markdown(label),
        0.0,
        None,
        value,
        format="%g",
        placeholder=placeholder,
        help=_FORM_HELP.get(key) or _FORM_HELP.get(key.rpartition(".")[2]),
        key=f"{turn}-{key}",
    )


def _label(key: str) -> str:
    """Return the label for a setting of a group of sites, or of one product or vehicle type."""
    (group, _, rest), about = key.partition("."), declared(key)
    whose, _, name = rest.rpartition(".")
    return f"{MEANINGS.get(name) or (about and about.label)}, {whose or f'all {group}'}"


def _default(key: str) -> str:
    if key in _DEFAULTS or key not in SHEET_KEYS:
        return _DEFAULTS.get(key, "as the network's")
    return default_in_words(key)


def _pick(choice: Choice, turn: str) -> str | None:
    options = list(choice.options)
    return st.selectbox(
        for_markdown(choice.question),
        options,
        options.index(choice.taken) if choice.taken in options else None,
        choice.options.__getitem__,
        key=f"{turn}-{choice.key}",
    )
