"""A network while changes are being made to it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.consistency import GROUPS
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.rules import Support, rules_used
from mdirp.places.roads.legs import Legs
from mdirp.whatif.leg_estimates import inherited, is_driven
from mdirp.whatif.settings import is_by_product
from mdirp.wording import listing, nearest, quoted

SUPPORT = Support(
    "A what-if",
    {"vehicle_types", "fleet", "standing_cost", "max_routes", "max_pickups", "window", "max_hours"}
    | {"cost_per_hour", "closed", "access", "plants", "no_road", "price", "running_cost"}
    | {"products", "compartments", "orders", "min_drop", "max_throughput", "optional"},
)
EDITION = 2
"""The edition of what changes mean. A saved run keeps its own, or its plans would not fit its networks.

Edition 1 estimated a placed site's legs from straight lines alone, and took opening hours as typed.
"""
Fields = dict[str, Any]
_SAMPLED_SITES = 60


class Draft:
    """The content of an instance file with every default spelled out."""

    def __init__(self, baseline: Instance, edition: int = EDITION) -> None:
        SUPPORT.require(rules_used(baseline))
        self.baseline, self.edition = baseline, edition
        self.raw: Fields = baseline.model_dump(mode="json")
        self.closed: set[str] = set()
        self.ordering: set[str] = set()
        """The customers with tanks who are to order for themselves."""
        self._placed = False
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

    def sites(self, groups: Sequence[str], names: Sequence[str] = (), what: str = "this") -> list[Fields]:
        """The named sites, or all open ones of these groups."""
        for group in groups:
            if group not in GROUPS:
                raise InputError(f"{quoted(group)} is no group of sites. Use {listing(GROUPS, last='or')}.")
        for name in names:
            if (group := self.find(name)[0]) not in groups:
                raise InputError(
                    f"{name} is a {group[:-1]}, and {what} is for {listing(groups)}. Choose one of those."
                )
        chosen = [self.find(name)[1] for name in dict.fromkeys(names)]
        return chosen or [site for g in groups for site in self.raw[g] if site["id"] not in self.closed]

    def with_tanks(self, names: Sequence[str], what: str = "this") -> list[Fields]:
        """Return the named customers, or all open ones, without those who order and have no tank."""
        sites = self.sites(["customers"], names, what)
        owners = [site for site in sites if site["orders"] is None]
        if sites and not owners:
            who = listing(names) or "every customer"
            raise InputError(f"There is no tank to change, since {who} orders. Choose another change.")
        return owners

    def orders(self, names: Sequence[str], product: str | None) -> list[Fields]:
        """Return the orders of the named customers, or of all open ones, for one product or for all."""
        sites = self.sites(["customers"], names, "customers.demand")
        return [o for site in sites for o in site["orders"] or () if product in (None, o["product"])]

    def types(self, name: str | None = None) -> list[Fields]:
        """Return the fields of the named vehicle type, or of all types."""
        return _named(self.raw["vehicles"] or [self.raw["vehicle"]], name, "vehicle type")

    def one_type(self, name: str | None) -> Fields:
        types = self.types(name)
        if len(types) > 1:
            names = listing([quoted(kind["id"]) for kind in types], last="or")
            raise InputError(f"The network has several vehicle types. Name one: {names}.")
        return types[0]

    def holders(
        self, key: str, names: Sequence[str], product: str | None = None, vehicle: str | None = None
    ) -> list[Fields]:
        """The records in which a key is to change: sites, tanks, vehicle types, products or the network."""
        section = key.rpartition(".")[0]
        if product is not None and not is_by_product(key):
            raise InputError(f"{key} is the same for every product. Leave out the product.")
        if vehicle is not None and section != "vehicle":
            raise InputError(f"{key} is the same for every vehicle type. Leave out the type.")
        if names and section not in GROUPS:
            raise InputError(f"{key} is the same for the whole network. Leave out the sites.")
        products = _named(self.raw["products"] or [], product, "product")
        if section not in GROUPS:
            return (
                self.types(vehicle)
                if section
                else products
                if products and is_by_product(key)
                else [self.raw]
            )
        of_tanks = section == "customers" and is_by_product(key)
        sites = self.with_tanks(names, key) if of_tanks else self.sites([section], names, key)
        if not (products and is_by_product(key)):
            return sites
        tanks = [tank for site in sites for tank in site["tanks"] if product in (None, tank["product"])]
        if sites and not tanks:
            where = listing(names, last="or") or "any customer"
            raise InputError(f"There is no tank of {product} at {where}. Choose another product or site.")
        return tanks

    def mapped(self) -> Instance:
        """A network with the draft's sites in their places, for its distances."""
        return Instance.from_dict(self.raw) if self._placed else self.baseline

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

    def place(self, site: Fields, point: tuple[float, float], legs: Legs | None = None) -> str:
        """Put a site at a point. Returns what the user should know about its distances."""
        (across, up), before = self.axes(), dict(site)
        site[across], site[up] = point
        if across == "lon":
            site["lon"] = round((point[0] + 180) % 360 - 180, 9)
        self._placed, geometry = True, arrays_of(self.baseline).geometry
        if self.raw["distance_matrix"]:
            self._estimate("distance_matrix", site, before, self._per_straight_unit(geometry.between))
        if self.raw["duration_matrix"]:
            rate = self._per_straight_unit(partial(geometry.hours, speed=None))
            self._estimate("duration_matrix", site, before, rate)
        if legs and self.baseline.roads and across == "lon":
            return legs.write(self.raw, site["id"])
        tables = {
            "distances": self.baseline.distance == "matrix",
            "driving times": self.raw["duration_matrix"],
        }
        estimated = listing([name for name, table in tables.items() if table])
        return estimated and f"its {estimated} are estimated from the map"

    def _estimate(self, table: str, site: Fields, before: Fields, rate: float) -> None:
        """Write a site's legs into a table. `before` is the site as it was, with no position if it is new."""
        ids, rows = self.raw[table]["ids"], self.raw[table]["values"]
        if site["id"] not in ids:
            ids.append(site["id"])
            rows[:] = [*([*row, 0.0] for row in rows), [0.0] * len(ids)]
        own = ids.index(site["id"])
        # The table may list more places than the network has sites.
        known = [index for index, name in enumerate(ids) if name in self._by_id and index != own]
        groups, others = zip(*(self._by_id[ids[index]] for index in known), strict=True)
        places = [(own, self._by_id[site["id"]][0], before)] * (before[self.axes()[0]] is not None)
        places += zip(known, groups, others, strict=True)
        nearest_first = self.crow_flies(site, [place for *_, place in places]).argsort(kind="stable")
        anchor, group, place = places[nearest_first[0]]
        from_site, from_anchor = self.crow_flies(site, others), self.crow_flies(place, others)
        unused = np.array([not is_driven(group, other) for other in groups]) | (np.array(known) == anchor)

        def estimated(legs: list[float | None]) -> list[float | None]:
            listed = np.array(legs, dtype=float)
            listed = np.where(unused & ~(listed > 0), rate * from_anchor, listed)
            values = inherited(listed, from_anchor, from_site, rate) if self.edition > 1 else rate * from_site
            return [None if np.isnan(value) else value for value in values.tolist()]

        outward = estimated([rows[anchor][index] for index in known])
        inward = estimated([rows[index][anchor] for index in known])
        for index, out, back in zip(known, outward, inward, strict=True):
            rows[own][index], rows[index][own] = out, back

    def _per_straight_unit(self, legs: Callable[[Any, Any], Floats]) -> float:
        """The usual ratio of a table's entries to straight distances."""
        sites = self.baseline.sites
        nodes = np.unique(np.linspace(0, len(sites) - 1, _SAMPLED_SITES).astype(int))
        sample = [vars(sites[node]) for node in nodes]
        straight = np.array([self.crow_flies(site, sample) for site in sample])
        listed = legs(nodes[:, None], nodes[None, :])
        apart = (straight > 0) & np.isfinite(listed)
        return float(np.median(listed[apart] / straight[apart])) if apart.any() else 1.0


def _named(records: list[Fields], name: str | None, noun: str) -> list[Fields]:
    chosen = [record for record in records if name in (None, record["id"])]
    if name is not None and not chosen:
        known = [record["id"] for record in records if record["id"]]
        hint = f"Did you mean {quoted(nearest(name, known))}?" if known else f"Leave out the {noun}."
        raise InputError(f"{quoted(name)} is not a {noun} of this network. {hint}")
    return chosen
