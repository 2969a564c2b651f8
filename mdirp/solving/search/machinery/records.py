"""Records and tables: the data that the kernels work on, declared as annotated classes.

A `Record` subclass describes a C struct and is never instantiated. A field is a float, an int, a bool, a
tuple of floats, a pointer to another record, or one of the three kinds of table. NumPy owns the bytes
(`memory.py`), and a kernel sees plain pointers (`pointers.py`).
"""

from collections.abc import Iterator
from functools import cache
from typing import Any, Protocol, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

NONE = -1
"""Stands for no index."""

Item = TypeVar("Item")


class Record:
    """A struct that kernels may change. A pointer to one is false when it is null."""


class Constant(Record):
    """A struct that no kernel changes, and nor do its tables of numbers. Threads may share it."""


class Table(Protocol[Item]):
    """A row of numbers or records. Negative indices do not count from the end."""

    def __getitem__(self, index: int) -> Item: ...
    def __setitem__(self, index: int, item: Item) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Item]: ...


class Pointers(Table[Item], Protocol[Item]):
    """A row of pointers to records that live elsewhere."""


class Grid(Protocol[Item]):
    """Rows of equal length, read as `grid[row][column]`."""

    def __getitem__(self, index: int) -> Table[Item]: ...


AnyRecord = TypeVar("AnyRecord", bound=Record)
NUMBERS: dict[object, str] = {float: "f8", int: "i8", bool: "?"}
TABLE = np.dtype([("address", "i8"), ("length", "i8")])
GRID = np.dtype([("address", "i8"), ("length", "i8"), ("width", "i8")])


def null(kind: type[AnyRecord]) -> AnyRecord:
    """Return the null pointer of a kind of record. Keep it in a global, where a kernel can read it."""
    return kind()


@cache
def fields_of(kind: type[Record]) -> dict[str, Any]:
    return get_type_hints(kind)


@cache
def dtype_of(kind: Any) -> np.dtype[Any]:
    """Return the layout of a number or of a whole record."""
    if kind in NUMBERS:
        return np.dtype(NUMBERS[kind])
    return np.dtype([(name, _stored_as(field)) for name, field in fields_of(kind).items()], align=True)


def _stored_as(field: Any) -> np.dtype[Any]:
    container = get_origin(field)
    if container is None:
        return np.dtype(NUMBERS.get(field, "i8"))
    if container is tuple:
        return np.dtype(("f8", len(get_args(field))))
    return np.dtype((GRID if container is Grid else TABLE).descr, align=True)
