"""What comes of applying a mapping: the network as far as it goes, and all that there is to say."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mdirp.errors import Problem
from mdirp.formats.mapping.cells import Floats
from mdirp.formats.mapping.meanings import DAYS_IN, SHORTCUTS, Step
from mdirp.formats.mapping.schema import ImportMapping
from mdirp.formats.reading import Findings, Reading
from mdirp.model.instance import Instance
from mdirp.wording import listing, quoted

Record = dict[str, Any]
Holder = tuple[str, str]
"""A site and a product, which is "" where the tables name none."""


class Message(NamedTuple):
    step: Step
    place: str
    text: str
    shortcut: str = ""
    """The key of the shortcut that would let the import go on."""

    def __str__(self) -> str:
        return str(Problem(self.place, self.text))


class Order(NamedTuple):
    quantity: float
    first: int
    last: int


@dataclass
class Site:
    group: str
    """customers, plants or suppliers."""
    place: str
    keys: Record = field(default_factory=dict)
    """What the tables say of it, by meaning."""


@dataclass
class History:
    """What each tank used on each day from `first`, of which the days in `chosen` count."""

    first: int
    """A date's ordinal if `is_dated`, else 1."""
    is_dated: bool
    used: dict[Holder, Floats]
    chosen: slice
    sources: list[str]
    """The meanings that demand could come from, with the one that it does come from first."""
    days: int


@dataclass
class Outcome:
    mapping: ImportMapping
    findings: Findings
    """The user's settings, and what the readers of towns, hours and plausibility have to say."""
    unit: str = ""
    values: dict[str, float] = field(default_factory=dict)
    """The files' parameters."""
    problems: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    sites: dict[str, Site] = field(default_factory=dict)
    tanks: dict[Holder, Record] = field(default_factory=dict)
    orders: dict[Holder, list[Order]] = field(default_factory=dict)
    history: History | None = None
    periods: int = 1
    start: int | None = None
    """The ordinal of the plan's first day, if it has a date."""
    types: list[Record] = field(default_factory=list)
    classes: dict[str, list[Record]] = field(default_factory=dict)
    """The types in each class of truck."""
    lacking: dict[str, set[str]] = field(default_factory=dict)
    """For each class of truck, the values that the files do not give."""
    matrices: dict[str, Record] = field(default_factory=dict)
    strangers: list[str] = field(default_factory=list)
    """Names in the tables of distances that are no site's."""
    unmatched: dict[tuple[str, str], list[str]] = field(default_factory=dict)
    """By table and heading, the values that name no site without the column's codes."""
    instance: Instance | None = None

    @property
    def period_days(self) -> int:
        return int(DAYS_IN[self.mapping.demand.period])

    @property
    def products(self) -> list[str]:
        return list(dict.fromkeys(product for _, product in (*self.tanks, *self.orders) if product))

    def value(self, key: str) -> float | None:
        """Return a parameter from the files, or else the value that the user added."""
        return self.values.get(key, self.mapping.values.get(key))

    def named(self, group: str) -> list[str]:
        return [name for name, site in self.sites.items() if site.group == group]

    def told(self) -> tuple[list[str], list[str]]:
        """Return the notes, which include what was assumed, and the warnings."""
        notes = [*self.findings.notes, *(f"Assumed: {line}." for line in self.assumed)]
        return notes, list(dict.fromkeys([*map(str, self.warnings), *self.findings.warnings]))

    def reading(self) -> Reading | None:
        notes, warnings = self.told()
        if self.instance is None:
            return None
        return Reading(self.instance, tuple(notes), tuple(warnings), placed=self.findings.placed)

    def refuse(self, step: Step, place: str, text: str, shortcut: str = "") -> None:
        text += f' Or tick "{SHORTCUTS[shortcut]}".' if shortcut else ""
        if (message := Message(step, place, text, shortcut)) not in self.problems:
            self.problems.append(message)

    def warn(self, step: Step, place: str, text: str) -> None:
        if (message := Message(step, place, text)) not in self.warnings:
            self.warnings.append(message)

    def assume(self, line: str) -> None:
        if line not in self.assumed:
            self.assumed.append(line)


def some(names: Sequence[str], most: int = 4) -> str:
    """Return ``"a", "b" and 12 more``, with each name once."""
    return listing([quoted(name) for name in dict.fromkeys(names)], most)


def tank_names(holders: Sequence[Holder]) -> str:
    return some([" ".join(filter(None, holder)) for holder in holders])
