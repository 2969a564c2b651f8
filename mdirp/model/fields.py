"""What is declared about each key, beside its type and default. Files, tables and pages derive from it."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel

Unit = Literal["quantity", "money", "distance", "hours", "speed", "count", "plain", "text"]


@dataclass(frozen=True)
class Key:
    label: str
    unit: Unit
    help: str
    headings: str = ""
    """What tables call it. Commas part the names; after a bar come the less certain ones."""
    per_period: bool = False
    """Whether it may be a list, with a value for each period."""
    since: int = 1
    """The version of the instance file that brought it."""


@cache
def keys_of(record: type[BaseModel]) -> dict[str, Key]:
    """The declared keys of a record, in the order of its file."""
    fields = record.model_fields.items()
    return {name: mark for name, field in fields for mark in field.metadata if isinstance(mark, Key)}


def first_keys(record: type[BaseModel]) -> list[str]:
    """The keys that version 1 has."""
    return [name for name, key in keys_of(record).items() if key.since == 1]


def default_of(record: type[BaseModel], name: str) -> Any:
    """What an absent key stands for, or None."""
    field = record.model_fields[name]
    return None if field.is_required() else field.default


@cache
def later_keys(record: type[BaseModel]) -> tuple[tuple[str, Key, Any], ...]:
    """The keys that version 1 lacks, with their defaults."""
    later = {name: key for name, key in keys_of(record).items() if key.since > 1}
    return tuple((name, key, default_of(record, name)) for name, key in later.items())
