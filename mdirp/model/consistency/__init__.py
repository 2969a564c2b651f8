"""Rules that tie an instance's keys together.

They read the raw data and pass over values of the wrong type, so that one attempt reports these
problems together with the malformed values.
"""

from collections.abc import Iterator

from mdirp.errors import Path, Problem
from mdirp.model.consistency import basics, orders, references
from mdirp.model.consistency.basics import distance_kind, require_size
from mdirp.model.consistency.raw import GROUPS, Raw, fields, items, name_of
from mdirp.wording import quoted

__all__ = ["GROUPS", "contradictions", "distance_kind", "in_file_order", "place", "require_size"]


def contradictions(raw: Raw) -> Iterator[Problem]:
    for validate in (*references.ALL, *orders.ALL, *basics.ALL):
        for path, message in validate(raw):
            yield Problem(place(raw, path), message, path)


def place(raw: Raw, path: Path) -> str:
    """``Customers, entry 14 (Ponta Grossa)`` for a path into the raw data."""
    if len(path) < 2:
        return "Settings"
    section, entries = str(path[0]).replace("_", " ").capitalize(), items(raw.get(str(path[0])))
    if path[0] in (*GROUPS, "vehicles", "products") and isinstance(path[1], int) and path[1] < len(entries):
        entry = fields(entries[path[1]])
        where = f"{section}, entry {path[1] + 1}{_bracketed(entry.get('id'))}"
        if len(path) > 3 and path[2] == "tanks" and isinstance(path[3], int):
            product = fields(items(entry["tanks"])[path[3]]).get("product")
            where += f", tank {path[3] + 1}{_bracketed(product)}"
        if len(path) > 3 and path[2] == "orders" and isinstance(path[3], int):
            where += f", order {path[3] + 1}"
        return where
    if str(path[0]).endswith("_matrix") and path[1] == "values" and len(path) > 2:
        return f"{section}, row {int(path[2]) + 1}"
    return section


def _bracketed(value: object) -> str:
    return f" ({quoted(name_of(value))[1:-1]})" if name_of(value) else ""


def in_file_order(problems: list[Problem]) -> list[Problem]:
    def position(problem: Problem) -> tuple[int, int]:
        path = problem.path
        in_group = len(path) > 1 and path[0] in GROUPS
        return (GROUPS.index(str(path[0])), int(path[1])) if in_group else (-1, 0)

    return sorted(problems, key=position)
