"""Widgets that show a value of the mapping, and change the mapping when the user changes them."""

import hashlib
import re
from collections.abc import Callable, Iterable, Mapping, MutableMapping
from typing import Any

import streamlit as st

from mdirp.formats.mapping.meanings import VALUES
from mdirp.limits import MAX_NUMBER
from mdirp.views.escaping import for_markdown

from .state import Draft

Setter = Callable[[Any], object]
WRONG, DOUBTED = ":red[:material/error:] ", ":orange[:material/help:] "
_INERT = re.compile(r"(?!\d+[.)] )(?:[^\W_]|(?<=.)[ ,.%'?()/\"]|(?<=[^\W_])[_-](?=[^\W_]))+")


def key_for(*parts: object) -> str:
    """Return a key that is safe as a CSS class, whatever the user's headings hold."""
    return "import-" + hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:16]


def as_label(text: str) -> str:
    """Escape a label only if Markdown would change it, since a screen reader is given the escapes too."""
    return text if _INERT.fullmatch(text) and "www." not in text.lower() else for_markdown(text)


def bound(draft: Draft, about: object, value: object, setter: Setter) -> dict[str, Any]:
    """Return the arguments that tie a widget to a value."""
    key = key_for(draft.id, about)
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: draft.change(lambda: setter(st.session_state[key]))}


def attribute(owner: object, name: str) -> Setter:
    return lambda value: setattr(owner, name, value)


def entry(owner: MutableMapping[str, Any], name: str) -> Setter:
    """Return a setter of this entry, which removes it when given None."""
    return lambda value: owner.pop(name, None) if value is None else owner.__setitem__(name, value)


def pick(
    draft: Draft,
    label: str,
    options: Mapping[Any, str],
    value: object,
    setter: Setter,
    about: object = None,
    **more: Any,
) -> None:
    tie = bound(draft, (label, about, value in options), value if value in options else None, setter)
    index = 0 if value in options else None
    st.selectbox(as_label(label), list(options), index, lambda it: options.get(it, it), **tie, **more)


def pick_several(
    draft: Draft,
    label: str,
    options: Iterable[str],
    value: list[str],
    setter: Setter,
    about: object,
    **more: Any,
) -> None:
    tie = bound(draft, (label, about), list(value), setter)
    st.multiselect(as_label(label), list(dict.fromkeys([*options, *value])), **tie, **more)


def amount(
    draft: Draft, label: str, value: float | None, setter: Setter, about: object = None, **more: Any
) -> None:
    limits: dict[str, Any] = {"min_value": 0.0, "max_value": MAX_NUMBER, "format": "%.10g"}
    shown = None if value is None else float(value)
    st.number_input(
        as_label(label), value=None, **bound(draft, (label, about), shown, setter), **limits | more
    )


def added_value(draft: Draft, key: str, placeholder: str = "", **more: Any) -> None:
    """Show a value that fills gaps. One that the files give as a parameter cannot be changed here."""
    given, values = draft.outcome.values, draft.mapping.values
    more |= {"disabled": True, "help": "A parameter in the files gives it."} if key in given else {}
    value = given.get(key, values.get(key))
    amount(draft, VALUES[key], value, entry(values, key), placeholder=placeholder, **more)


def button(draft: Draft, label: str, action: Callable[[], object], about: object = None, **more: Any) -> None:
    st.button(as_label(label), key_for(label, about), on_click=draft.change, args=(action,), **more)


def row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
