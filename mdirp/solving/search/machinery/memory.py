"""Allocating records from Python, and pointing their fields at other arrays."""

from dataclasses import dataclass
from typing import Any, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

from mdirp.solving.search.machinery.records import NUMBERS, Grid, Pointers, dtype_of, fields_of

Array = NDArray[Any]


@dataclass(frozen=True)
class Slices:
    """Tables of different lengths, cut from one array."""

    array: Array
    first: Array
    length: Array


def addresses(array: Array, inner_axes: int = 0) -> Array:
    """Return where each item begins, or each block of the last `inner_axes` axes."""
    outer = array.ndim - inner_axes
    found = np.array(array.ctypes.data, dtype=np.int64)
    for length, stride in zip(array.shape[:outer], array.strides[:outer], strict=True):
        found = found[..., None] + stride * np.arange(length)
    return found


class Memory:
    """Keeps alive every array that its records point to."""

    def __init__(self) -> None:
        self._arrays: list[Array] = []

    def new(self, kind: type, /, *shape: int, **fields: object) -> Array:
        """Allocate zeroed numbers or records. Pages that are never written take up no memory."""
        array = np.zeros(shape, dtype=dtype_of(kind))
        self._arrays.append(array)
        if kind not in NUMBERS:
            defaults = {name: value for name, value in vars(kind).items() if name in fields_of(kind)}
            self.set(kind, array, **(defaults | fields))
        return array

    def set(self, kind: type, records: Array, /, **fields: Any) -> None:
        """Set fields, by NumPy's broadcasting.

        A pointer takes records or their addresses. A table takes an array whose last axis is the table,
        and a grid one whose last two axes are.
        """
        for name, value in fields.items():
            field = fields_of(kind)[name]
            if get_origin(field) not in (None, tuple):
                self._point(field, records[name], value)
            elif isinstance(value, np.ndarray) and value.dtype.names:
                assert value.dtype == dtype_of(field), f"{kind.__name__}.{name} points to {field.__name__}"
                records[name] = addresses(value)
            else:
                records[name] = value

    def _point(self, field: Any, headers: Array, value: Array | Slices) -> None:
        container, (item,) = get_origin(field), get_args(field)
        given = value.array if isinstance(value, Slices) else value
        array = np.ascontiguousarray(given, dtype=dtype_of(int if container is Pointers else item))
        self._arrays.append(array)
        if isinstance(value, Slices):
            headers["address"] = array.ctypes.data + value.first * array.itemsize
            headers["length"] = value.length
        elif container is Grid:
            headers["address"] = addresses(array, 2)
            headers["length"], headers["width"] = array.shape[-2:]
        else:
            headers["address"], headers["length"] = addresses(array, 1), array.shape[-1]
