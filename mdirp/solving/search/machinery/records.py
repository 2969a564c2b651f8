"""NumPy record arrays, whose fields Numba reads as attributes."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

Table = Any
Row = Any
NONE = -1


def record(floats: str, integers: str = "", **others: str) -> np.dtype[np.void]:
    fields = [(name, "f8") for name in floats.split()] + list(others.items())
    return np.dtype(fields + [(name, "i8") for name in integers.split()], align=True)


def table(kind: DTypeLike, *shape: int, **columns: object) -> Table:
    rows = np.zeros(shape, dtype=kind)
    for name, values in columns.items():
        rows[name] = values
    return rows
