"""Positions on the Earth, and on the square that web maps flatten it to."""

import numpy as np
from numpy.typing import ArrayLike

from mdirp.model.geometry import EARTH_RADIUS_KM, Floats

_EDGE_LATITUDE = 85.0511287798


def flattened(lon: ArrayLike, lat: ArrayLike) -> Floats:
    """Return the Mercator projection as (across, down), each from 0 to 1."""
    angle = np.radians(np.clip(np.asarray(lat, dtype=float), -_EDGE_LATITUDE, _EDGE_LATITUDE))
    down = 0.5 - np.arcsinh(np.tan(angle)) / (2 * np.pi)
    return np.stack([np.asarray(lon, dtype=float) / 360 + 0.5, down], axis=-1)


def km_between(lon: ArrayLike, lat: ArrayLike, other_lon: ArrayLike, other_lat: ArrayLike) -> Floats:
    """Return great-circle distances, with NumPy's broadcasting."""
    a, b, c, d = (np.radians(np.asarray(angle, dtype=float)) for angle in (lon, lat, other_lon, other_lat))
    haversine = np.sin((b - d) / 2) ** 2 + np.cos(b) * np.cos(d) * np.sin((a - c) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))
