"""What comes of reading files: the network, what was understood, and what the user may decide."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mdirp.errors import InputError, Path, Problem
from mdirp.limits import MAX_PROBLEMS
from mdirp.model.instance import Instance


@dataclass(frozen=True)
class Choice:
    """A question about a file. The answer is the setting `key`, with one of `options` as its value."""

    key: str
    question: str
    options: Mapping[str, str]
    """Each value, with the words that a person picks it by."""
    taken: str | None = None
    """The answer that reading went on with; None if it cannot go on without one."""
    doubtful: bool = True
    """False if the file itself gave the answer."""


@dataclass(frozen=True)
class Reading:
    """A network, with lines on what was understood, left out and defaulted, and on likely mistakes."""

    instance: Instance
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    choices: tuple[Choice, ...] = ()
    placed: Mapping[str, str] = field(default_factory=dict)
    """The town of each site that was placed by it."""


@dataclass
class Findings:
    """The user's settings, and all that the readers have to say so far."""

    settings: Mapping[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    choices: dict[str, Choice] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    """Settings that would fill a gap in the files."""
    defaulted: list[str] = field(default_factory=list)
    """Settings that tables left to their default."""
    placed: dict[str, str] = field(default_factory=dict)
    answered: set[str] = field(default_factory=set)
    """The settings that named a table, column or row and were used."""

    def refuse(self, place: str, message: str, path: Path = ()) -> None:
        """Record a problem and go on, so that all come at once; a flood of them ends the reading."""
        self.problems.append(Problem(place, message, path))
        if len(self.problems) >= MAX_PROBLEMS:
            raise InputError(f"Reading stopped after {MAX_PROBLEMS:,} problems. Mend these first.")

    def offer(self, choice: Choice) -> None:
        if choice.key not in self.choices or choice.taken is None:
            self.choices[choice.key] = choice


class ReadingError(InputError):
    """Files that give no network, with what was understood of them and what would mend them."""

    def __init__(self, findings: Findings) -> None:
        super().__init__(dict.fromkeys(findings.problems))
        self.findings = findings

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.findings,)
