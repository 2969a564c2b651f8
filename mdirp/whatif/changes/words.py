"""How a change says what it did."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

from pydantic import Field

from mdirp.wording import count, listing

_MOST_NAMED = 2

Only = Annotated[str | None, Field(exclude_if=lambda value: value is None)]
"""A product or vehicle type. Unless one is named, a change is saved as it was before there were any."""


class Words(NamedTuple):
    title: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.title} ({self.detail})" if self.detail else self.title


def site_names(sites: Sequence[str]) -> tuple[str, ...]:
    return (sites,) if isinstance(sites, str) else tuple(sites)


def joined(*details: str) -> str:
    return "; ".join(filter(None, details))


def some(sites: Sequence[str], noun: str) -> str:
    """A few sites by name, and more by their number."""
    names = site_names(sites)
    return listing(names) if len(names) <= _MOST_NAMED else count(len(names), noun)


def members(sites: Sequence[str]) -> str:
    """The names that `some` leaves out."""
    names = site_names(sites)
    return listing(names, 8) if len(names) > _MOST_NAMED else ""


def narrowed(label: str, only: str | None) -> str:
    """``Diesel demand``, from ``Demand``."""
    return f"{only} {label[0].lower()}{label[1:]}" if only else label
