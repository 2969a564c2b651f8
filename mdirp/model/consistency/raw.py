"""Walking an instance's raw data, whose values may be of any type."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeGuard

from pydantic import BaseModel

from mdirp.errors import Path
from mdirp.wording import nearest, quoted

Raw = Mapping[str, Any]
Findings = Iterator[tuple[Path, str]]
GROUPS = ("suppliers", "plants", "customers")


def fields(value: object) -> Raw:
    if type(value) is dict:
        return value
    if isinstance(value, BaseModel):
        return vars(value)
    return value if isinstance(value, Mapping) else {}


def items(value: object) -> Sequence[Any]:
    return value if isinstance(value, (list, tuple)) else ()


def is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def name_of(value: object) -> str:
    return str(value) if isinstance(value, str) or type(value) is int else ""


def unknown_name(name: str, kind: str, known: list[str]) -> str:
    """Return the message for a name that stands for nothing, with the nearest one that does."""
    known = [other for other in known if other]
    hint = f"Did you mean {quoted(nearest(name, known))}?" if known else f"Add that {kind}, or remove this."
    return f"{quoted(name)} is not a {kind} of this network. {hint}"


def sites(raw: Raw, *groups: str) -> Iterator[tuple[Path, Raw]]:
    for group in groups or GROUPS:
        for index, site in enumerate(items(raw.get(group))):
            if keys := fields(site):
                yield (group, index), keys


def tanks(path: Path, site: Raw) -> Iterator[tuple[Path, Raw]]:
    for index, tank in enumerate(items(site.get("tanks"))):
        if keys := fields(tank):
            yield (*path, "tanks", index), keys


def sites_and_tanks(raw: Raw) -> Iterator[tuple[Path, Raw]]:
    for path, site in sites(raw):
        yield path, site
        if "tanks" in site:
            yield from tanks(path, site)
