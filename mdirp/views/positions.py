"""Where to draw each site."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance

_LANDMARKS = 60


@dataclass(frozen=True)
class Positions:
    """Each site's (across, up): (lon, lat), (x, y), or a sketch that keeps the distances roughly."""

    kind: Literal["geographic", "plane", "sketch"]
    points: dict[str, tuple[float, float]]

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top."""
        across, up = zip(*self.points.values(), strict=True)
        return min(across), min(up), max(across), max(up)


def positions_of(instance: Instance) -> Positions:
    sites = instance.sites
    globe = {s.id: (s.lon, s.lat) for s in sites if s.lon is not None and s.lat is not None}
    plane = {s.id: (s.x, s.y) for s in sites if s.x is not None and s.y is not None}
    if len(globe) == len(sites) and not instance.distance.startswith("euclidean"):
        return Positions("geographic", _on_one_side(globe))
    if len(plane) == len(sites):
        return Positions("plane", plane)
    sketch = zip(sites, _sketch(instance).tolist(), strict=True)
    return Positions("sketch", {site.id: (across, up) for site, (across, up) in sketch})


def _on_one_side(points: dict[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
    """Keep a network that straddles the date line in one piece."""
    longitudes = np.array([lon for lon, _ in points.values()])
    if np.ptp(longitudes) <= 180 or np.ptp(longitudes % 360) >= np.ptp(longitudes):
        return points
    return {name: (lon % 360, lat) for name, (lon, lat) in points.items()}


def _sketch(instance: Instance) -> Floats:
    """Landmark multidimensional scaling, whose time grows only in step with the number of sites."""
    between, nodes = arrays_of(instance).geometry.between, np.arange(len(instance.sites))
    marks = np.unique(np.linspace(0, nodes[-1], _LANDMARKS).astype(int))
    distance = (between(nodes[:, None], marks) + between(marks, nodes[:, None])) / 2
    distance[marks, np.arange(len(marks))] = 0
    # A huge number that stands for "no road" would otherwise crush the rest into a dot.
    squared = np.minimum(distance, 10 * np.median(distance) or np.inf) ** 2
    centring = np.eye(len(marks)) - 1 / len(marks)
    values, vectors = np.linalg.eigh(-centring @ squared[marks] @ centring / 2)
    values, vectors = values[:-3:-1], vectors[:, :-3:-1]
    scale = np.where(values > 1e-9 * values[0], values, np.inf) ** -0.5
    return np.asarray((squared[marks].mean(axis=0) - squared) @ vectors * scale / 2)
