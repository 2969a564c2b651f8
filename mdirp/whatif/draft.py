"""A network while changes are being made to it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.consistency import GROUPS
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.wording import nearest, quoted

Fields = dict[str, Any]
_SAMPLED_SITES = 60


class Draft:
    """The content of an instance file with every default spelled out."""

    def __init__(self, baseline: Instance) -> None:
        self.baseline = baseline
        self.raw: Fields = baseline.model_dump(mode="json")
        self.closed: set[str] = set()
        self._by_id = {site["id"]: (group, site) for group in GROUPS for site in self.raw[group]}

    def find(self, name: str) -> tuple[str, Fields]:
        """An open site's group and fields."""
        if name in self.closed:
            raise InputError(f"{name} is closed in this scenario. Take that change back first.")
        if name not in self._by_id:
            raise InputError(
                f"{quoted(name)} is not a site of this network. "
                f"Did you mean {quoted(nearest(name, self._by_id))}?"
            )
        return self._by_id[name]

    def holders(self, key: str, names: Sequence[str]) -> list[Fields]:
        """The records in which a key is to change: these sites, all open ones, the vehicle or the network."""
        section = key.rpartition(".")[0]
        if section not in GROUPS:
            if names:
                raise InputError(f"{key} is the same for the whole network. Leave out the sites.")
            return [self.raw[section] if section else self.raw]
        for name in names:
            if (group := self.find(name)[0]) != section:
                raise InputError(
                    f"{name} is a {group[:-1]}, and {key} is for {section}. Choose one of those."
                )
        chosen = [self.find(name)[1] for name in dict.fromkeys(names)]
        return chosen or [site for site in self.raw[section] if site["id"] not in self.closed]

    def add(self, group: str, site: Fields) -> None:
        if site["id"] in self._by_id:
            raise InputError(f"There is a site called {quoted(site['id'])} already. Choose another name.")
        self.raw[group].append(site)
        self._by_id[site["id"]] = group, site

    def axes(self) -> tuple[str, str]:
        """The keys that hold a position on the map, across and up."""
        sites = self.baseline.sites
        if not self.baseline.distance.startswith("euclidean") and all(s.lat is not None for s in sites):
            return "lon", "lat"
        if all(site.x is not None for site in sites):
            return "x", "y"
        raise InputError(
            "This network has a table of distances but no positions, so a point on the map means nothing. "
            "Edit the distances, or add coordinates to the file."
        )

    def crow_flies(self, site: Fields, others: Sequence[Fields]) -> Floats:
        """Straight distances, in the coordinates' own unit, or in radians on the globe."""
        across, up = self.axes()
        x, y = np.array([(other[across], other[up]) for other in others], dtype=float).T
        if across == "x":
            return np.asarray(np.hypot(x - site["x"], y - site["y"]))
        east, north = np.radians(x - site["lon"]), np.radians(y - site["lat"])
        squeeze = np.cos(np.radians(y)) * np.cos(np.radians(site["lat"]))
        haversine = np.sin(north / 2) ** 2 + squeeze * np.sin(east / 2) ** 2
        return np.asarray(2 * np.arcsin(np.sqrt(np.minimum(haversine, 1))))

    def place(self, site: Fields, point: tuple[float, float]) -> str:
        """Put a site at a point. Returns what the user should know about its distances."""
        across, up = self.axes()
        site[across], site[up] = point
        if across == "lon":
            site["lon"] = round((point[0] + 180) % 360 - 180, 9)
        if self.baseline.distance != "matrix":
            return ""
        self._estimate_distances(site)
        return "its distances are estimated from the map"

    def _estimate_distances(self, site: Fields) -> None:
        ids, rows = self.raw["distance_matrix"]["ids"], self.raw["distance_matrix"]["values"]
        if site["id"] not in ids:
            ids.append(site["id"])
            rows[:] = [*([*row, 0.0] for row in rows), [0.0] * len(ids)]
        own = ids.index(site["id"])
        # The table may list more places than the network has sites.
        others = [self._by_id[name][1] if name in self._by_id else site for name in ids]
        for index, distance in enumerate((self._detour() * self.crow_flies(site, others)).tolist()):
            rows[own][index] = rows[index][own] = distance

    def _detour(self) -> float:
        """The usual ratio of the table's distances to straight ones."""
        sites = self.baseline.sites
        nodes = np.unique(np.linspace(0, len(sites) - 1, _SAMPLED_SITES).astype(int))
        sample = [vars(sites[node]) for node in nodes]
        straight = np.array([self.crow_flies(site, sample) for site in sample])
        listed = arrays_of(self.baseline).geometry.between(nodes[:, None], nodes[None, :])
        apart = straight > 0
        return float(np.median(listed[apart] / straight[apart])) if apart.any() else 1.0
