"""What the readers have to say, and the few things that they ask: a town, a code page, a night's hours."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from mdirp.formats import Choice
from mdirp.views.sentences import capitalised
from mdirp.views.tables import Column, Row, Table

from ...widgets.basics import show_typeset
from . import controls
from .state import Draft

_MOST_QUESTIONS = 24


def for_page(lines: Iterable[str]) -> list[str]:
    """Return the lines without the clause on --set that ends some of them."""

    def shortened(line: str) -> str:
        head, option, _ = line.removeprefix("--set ").partition("--set ")
        breaks = [found.start() for found in re.finditer(r", |\. |(?<=\?) | \($", head)]
        clause = head[: breaks[-1]] if option and breaks else head
        return clause if not option or clause.endswith("?") else f"{clause}."

    return [shortened(line) for line in lines]


def ask(draft: Draft, choices: Iterable[Choice]) -> None:
    """Show the choices that are in doubt, and those that the user has answered."""
    answers = draft.mapping.settings
    asked = [choice for choice in choices if choice.doubtful or choice.key in answers]
    with controls.row():
        for choice in sorted(asked, key=lambda choice: choice.taken is not None)[:_MOST_QUESTIONS]:
            setter = controls.entry(answers, choice.key)
            controls.pick(draft, choice.question, choice.options, choice.taken, setter, choice.key, width=330)


def show_notes(notes: Sequence[str], choices: Iterable[Choice]) -> None:
    names = [choice.key.removeprefix("table.") for choice in choices]
    by_table: dict[str, list[str]] = defaultdict(list)
    for note in for_page(notes):
        name = next((name for name in names if note.startswith((f"{name}: ", f"{name}, row"))), "")
        by_table[name or "All"].append(capitalised(note.removeprefix(name).lstrip(":, ")))
    rows: list[Row] = [(name, "\n".join(lines)) for name, lines in by_table.items()]
    show_typeset(Table("What was understood", (Column("Table"), Column("What was understood")), rows))
