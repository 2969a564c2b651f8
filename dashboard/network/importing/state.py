"""The import being worked on. Each change goes to the database at once, so a reload loses nothing."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import get_args

import streamlit as st

from mdirp.errors import InputError
from mdirp.formats import Reading, ReadingError, load
from mdirp.formats.loading import open_tables
from mdirp.formats.mapping.applying.network import apply
from mdirp.formats.mapping.applying.outcome import Outcome
from mdirp.formats.mapping.meanings import Step
from mdirp.formats.mapping.schema import ImportMapping
from mdirp.formats.mapping.sheets import Tables
from mdirp.formats.reading import Findings
from mdirp.formats.sources import gather
from mdirp.runs.imports import SavedImport

from ...shell import session

STEPS = (*get_args(Step), "Assumed")
_MOST_UNDONE = 50


@dataclass
class Draft:
    id: str
    files: dict[str, str]
    """Each file's digest, by its name."""
    mapping: ImportMapping
    earlier: list[str] = field(default_factory=list)
    """The mapping before each change."""

    @classmethod
    def of(cls, saved: SavedImport) -> "Draft":
        return cls(saved.id, dict(saved.files), saved.mapping)

    @property
    def _content(self) -> str:
        return json.dumps([sorted(self.files.items()), self.mapping.settings.get("read.encoding")])

    @property
    def tables(self) -> Tables:
        return _tables(self._content, self)

    @property
    def outcome(self) -> Outcome:
        return _outcome(self._content, self.mapping.dumps(), self)

    @property
    def reading(self) -> Reading | Findings:
        """What comes of reading the files by their own headings."""
        return _reading(self._content, json.dumps(self.mapping.settings), self)

    def change(self, action: Callable[[], object]) -> None:
        before = self.mapping.dumps()
        action()
        if self.mapping.dumps() != before:
            self.earlier = [*self.earlier[-_MOST_UNDONE:], before]
            self.save()

    def undo(self) -> None:
        if self.earlier:
            self.mapping = ImportMapping.from_dict(json.loads(self.earlier.pop()))
            self.save()

    def save(self, network_id: str | None = None) -> None:
        session.store().imports.save(self.id, self.mapping, network_id)

    def data(self) -> dict[str, bytes]:
        return session.store().imports.files(self.id)


@st.cache_resource(max_entries=3, show_spinner="Reading the tables")
def _tables(content: str, _draft: Draft) -> Tables:
    return open_tables(gather(_draft.data().items(), []), _draft.mapping.settings)


@st.cache_resource(max_entries=6, show_spinner=False)
def _outcome(content: str, mapping: str, _draft: Draft) -> Outcome:
    own = _draft.mapping.model_copy(deep=True)
    try:
        return apply(_draft.tables, own)
    except InputError as error:
        outcome = Outcome(own, Findings())
        for problem in error.problems:
            outcome.refuse("Tables", problem.place, problem.message)
        return outcome


@st.cache_resource(max_entries=3, show_spinner="Reading")
def _reading(content: str, settings: str, _draft: Draft) -> Reading | Findings:
    try:
        return load(_draft.data().items(), settings=_draft.mapping.settings)
    except ReadingError as error:
        return error.findings


def current() -> Draft | None:
    """Return the import that the URL names."""
    if "import" not in st.query_params:
        return None
    saved = session.store().imports.get(st.query_params["import"])
    if not saved or not saved.files:
        st.toast("That import's files are no longer kept, or are someone else's. Upload them again.")
        leave()
        return None
    draft: Draft | None = st.session_state.get("import_draft")
    if not draft or (draft.id, draft.files, draft.mapping.dumps()) != (saved.id, saved.files, saved.body):
        draft = st.session_state["import_draft"] = Draft.of(saved)
        st.session_state.pop("import_table", None)
    return draft


def leave() -> None:
    for key in ("import", "step"):
        st.query_params.pop(key, None)


def step() -> str:
    named = st.query_params.get("step", "").capitalize()
    return named if named in STEPS else STEPS[0]


def open_step(name: str, table: str = "") -> None:
    st.query_params["step"] = name.lower()
    if table:
        st.session_state["import_table"] = table
