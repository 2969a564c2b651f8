"""Distances between an instance's sites, numbered as in `Instance.sites`."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mdirp.model.instance import DistanceMatrix, Instance

Floats = NDArray[np.float64]
EARTH_RADIUS_KM = 6371.0088
_ROWS_AT_ONCE = 256


class Geometry:
    def __init__(self, instance: Instance) -> None:
        self._kind, self._road_factor = instance.distance, instance.road_factor
        sites = instance.sites
        distances, self._hours = (
            _in_site_order(table, instance) for table in (instance.distance_matrix, instance.duration_matrix)
        )
        gaps = [np.isnan(table) for table in (distances, self._hours) if table is not None]
        self._roadless = np.any(gaps, axis=0) if any(gap.any() for gap in gaps) else None
        if self._kind == "matrix":
            assert distances is not None
            self._table = distances
        elif self._kind == "great_circle":
            self._table = np.radians(np.array([(site.lat, site.lon) for site in sites], dtype=float))
        else:
            self._table = np.array([(site.x, site.y) for site in sites], dtype=float)

    def between(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Distances from node to node, element by element, with NumPy's broadcasting. No road is infinity."""
        start, end = np.asarray(origins, dtype=np.intp), np.asarray(destinations, dtype=np.intp)
        length = self._length(start, end)
        return length if self._roadless is None else np.where(self._roadless[start, end], np.inf, length)

    def hours(self, origins: ArrayLike, destinations: ArrayLike, speed: float | None) -> Floats:
        """Driving times likewise: by the table of durations, or else by `speed`, or else none."""
        start, end = np.asarray(origins, dtype=np.intp), np.asarray(destinations, dtype=np.intp)
        length = self.between(start, end)
        time = self._hours[start, end] if self._hours is not None else length / speed if speed else 0.0
        return np.where(start == end, 0.0, np.where(np.isinf(length), np.inf, time))

    def _length(self, start: NDArray[np.intp], end: NDArray[np.intp]) -> Floats:
        if self._kind == "matrix":
            return np.asarray(self._table[start, end])
        a, b = self._table[start], self._table[end]
        first, second = a[..., 0] - b[..., 0], a[..., 1] - b[..., 1]
        if self._kind == "great_circle":
            haversine = (
                np.sin(first / 2) ** 2 + np.cos(a[..., 0]) * np.cos(b[..., 0]) * np.sin(second / 2) ** 2
            )
            angle = 2 * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
            return np.asarray(angle * EARTH_RADIUS_KM * self._road_factor)
        straight = np.sqrt(first**2 + second**2)
        return np.asarray(np.floor(straight + 0.5) if self._kind == "euclidean_rounded" else straight)

    def matrix(self, nodes: NDArray[np.integer]) -> Floats:
        """The distances among these nodes, row = from. Built in blocks, to need little more memory."""
        result = np.empty((len(nodes), len(nodes)))
        for first in range(0, len(nodes), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            result[rows] = self.between(nodes[rows, None], nodes[None, :])
        np.fill_diagonal(result, 0)
        return result


def _in_site_order(matrix: DistanceMatrix | None, instance: Instance) -> Floats | None:
    """Null becomes NaN, except from a site to itself."""
    if matrix is None:
        return None
    row_of = {name: row for row, name in enumerate(matrix.ids)}
    order = [row_of[site.id] for site in instance.sites]
    table: Floats = np.array(matrix.values, dtype=float)[np.ix_(order, order)]
    np.fill_diagonal(table, np.nan_to_num(table.diagonal()))
    return table
