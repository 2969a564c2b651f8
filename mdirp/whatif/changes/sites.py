"""Closing, adding and moving sites."""

from collections import Counter
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import KW_ONLY, dataclass, field
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.consistency import GROUPS
from mdirp.model.instance import Site, Supplier
from mdirp.places.roads.legs import Legs
from mdirp.whatif.changes.words import Words, joined, members, site_names, some
from mdirp.whatif.draft import Draft, Fields
from mdirp.whatif.settings import SETTINGS
from mdirp.wording import count, listing, number, quantity, quoted

_EMPTY = dict.fromkeys(("initial_stock", "min_stock", "final_stock"), 0)
_Asked = Annotated[Legs | None, Field(exclude_if=lambda legs: legs is None)]
"""A site's legs from a road server. Without them, a network's tables get estimates."""


@dataclass(frozen=True)
class Close:
    """Close a plant or a supplier, or lose a customer. It stays on the map, with nothing to give or take.

    With `move_vehicles`, a plant's vehicles go to the plants that are next nearest to its customers.
    """

    site: str
    _: KW_ONLY
    move_vehicles: Annotated[bool, Field(exclude_if=lambda moved: not moved)] = False
    kind: Literal["close"] = field(default="close", repr=False)

    def apply(self, draft: Draft) -> Words:
        group, site = draft.find(self.site)
        draft.closed.add(self.site)
        tanks = site.get("tanks") or [site]
        stock, unit = sum(tank.get("initial_stock") or 0 for tank in tanks), draft.baseline.units.quantity
        details = self._close_plant(draft, site) if group == "plants" else []
        if group == "suppliers":
            site["availability"] = 0
        elif site.get("orders") is not None:
            site["orders"] = []
        elif group == "customers":
            for tank in tanks:
                tank |= {**_EMPTY, "demand": 0, "demand_sd": 0}
        unused = f"its {quantity(stock, unit)} of stock is not used" if stock else ""
        return Words(f"Close {self.site}", joined(*details, unused))

    def _close_plant(self, draft: Draft, plant: Fields) -> list[str]:
        network, running = draft.baseline, plant["running_cost"]
        cost = SETTINGS["plants.running_cost"].text(network, running * network.periods)
        details = [f"saves {cost} of running costs" if running else "", _untie_customers(draft, self.site)]
        if self.move_vehicles and draft.sites(["plants"]):
            details.append(_hand_over_vehicles(draft, plant))
        elif plant["fleet"] and any(plant["fleet"].values()):
            details.append("its vehicles go with it")
        plant |= {**_EMPTY, "inflow": 0, "max_vehicles": 0, "running_cost": 0}
        plant["fleet"] = plant["fleet"] and {}
        return details


def _untie_customers(draft: Draft, plant: str) -> str:
    tied = [
        site
        for site in draft.sites(["customers"])
        if plant in (site["plants"] or ()) and draft.closed.issuperset(site["plants"])
    ]
    for site in tied:
        site["plants"] = None
    names = some([site["id"] for site in tied], "customer")
    return names and f"any plant may now serve {names}"


def _hand_over_vehicles(draft: Draft, plant: Fields) -> str:
    owned, limit = plant["fleet"], plant["max_vehicles"]
    if owned is None and limit is None:
        return ""
    gains: dict[str, Counter[str | None]] = {}
    for kind, vehicles in ({None: limit} if owned is None else owned).items():
        for name, share in _apportioned(int(vehicles), _heirs(draft, plant["id"], kind)).items():
            gains.setdefault(name, Counter())[kind] += share
    for name, gained in gains.items():
        heir = draft.find(name)[1]
        if heir["max_vehicles"] is not None:
            heir["max_vehicles"] += min(gained.total(), np.inf if limit is None else limit)
        for kind, share in gained.items() if heir["fleet"] is not None else ():
            # Vehicles of no stated type are taken to be of the heir's most common one.
            own = kind or max(heir["fleet"], key=heir["fleet"].get, default=draft.types()[0]["id"])
            heir["fleet"][own] = heir["fleet"].get(own, 0) + share
    moves = [
        f"{listing([f'{n} {kind}' if kind else count(n, 'vehicle') for kind, n in gained.items()])} to {name}"
        for name, gained in gains.items()
    ]
    return ", ".join(moves)


def _heirs(draft: Draft, plant: str, kind: str | None) -> dict[str, float]:
    """How much of a closed plant's work each open plant is next nearest to, for one vehicle type."""
    net, names = arrays_of(draft.mapped()), [site["id"] for site in draft.sites(["plants"])]
    nodes, customers = np.array([net.node[name] for name in (plant, *names)]), len(net.customer_ids)
    away = net.geometry.between(nodes[:, None], np.arange(customers))
    work = np.bincount(net.tank_customer, net.demand.sum(axis=1)) * (away.argmin(axis=0) == 0)
    if kind in net.type_index:
        work = work * net.admits[:customers, net.type_index[kind]]
    shares = np.bincount(away[1:].argmin(axis=0), work, len(names))
    if not shares.any():
        shares[net.geometry.between(nodes[0], nodes[1:]).argmin()] = 1
    return dict(zip(names, (shares / shares.sum()).tolist(), strict=True))


def _apportioned(vehicles: int, shares: dict[str, float]) -> dict[str, int]:
    given = {name: int(vehicles * share) for name, share in shares.items()}
    by_remainder = sorted(shares, key=lambda name: given[name] - vehicles * shares[name])
    for name in by_remainder[: vehicles - sum(given.values())]:
        given[name] += 1
    return {name: share for name, share in given.items() if share}


@dataclass(frozen=True)
class ChoosePlants:
    """Let the plan choose which of these plants, or of all, to open. A closed one costs nothing."""

    sites: Sequence[str] = ()
    kind: Literal["choose_plants"] = field(default="choose_plants", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        plants = draft.sites(["plants"], site_names(self.sites))
        for plant in plants:
            plant["optional"] = True
        among = "whether to open" if len(site_names(self.sites)) == 1 else "among"
        owned = any(plant["fleet"] or plant["max_vehicles"] for plant in plants)
        details = members(self.sites), "a closed plant's vehicles go with it" * owned
        return Words(
            f"Let mdirp choose {among} {some(self.sites, 'plant') or 'all plants'}", joined(*details)
        )


@dataclass(frozen=True)
class Add:
    """Add a site at (x, y) or (lon, lat), with the figures of the nearest one of its kind.

    A new plant starts empty and a new supplier asks its neighbour's price, so that nothing comes free.
    """

    role: Literal["customer", "plant", "supplier"]
    site: str
    at: tuple[float, float]
    legs: _Asked = field(default=None, kw_only=True, repr=False)
    kind: Literal["add"] = field(default="add", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        group = f"{self.role}s"
        if group not in GROUPS:
            raise InputError(f"{quoted(self.role)} is not a kind of site. Use customer, plant or supplier.")
        models = list(draft.raw[group]) if group == "suppliers" else draft.sites([group])
        if not models and group != "suppliers":
            raise InputError(
                f"There is no open {self.role} to model a new one on. Add it before closing one."
            )
        site: Fields = dict.fromkeys(Site.model_fields) | {"id": self.site}
        draft.add(group, site)
        caveat = draft.place(site, self.at, self.legs)
        plain = Supplier(id=self.site).model_dump(mode="json")
        model = models[int(draft.crow_flies(site, models).argmin())] if models else plain
        site |= {key: deepcopy(value) for key, value in model.items() if key not in site}
        like = f"like {model['id']}"
        if group == "suppliers":
            site["availability"] = None
            has_terms = any(site[key] != plain[key] for key in plain if key not in Site.model_fields)
            like = f"{like}, but with no limit" if has_terms else "with no limit"
        elif group == "plants":
            site |= {**_EMPTY, "inflow": 0}
            like += ", but starting empty"
            for customer in draft.raw["customers"]:
                if model["id"] in (customer["plants"] or ()):
                    customer["plants"].append(self.site)
        return Words(f"Add the {self.role} {self.site}", joined(like, caveat))


@dataclass(frozen=True)
class Move:
    """Move a site to (x, y) or (lon, lat)."""

    site: str
    to: tuple[float, float]
    legs: _Asked = field(default=None, kw_only=True, repr=False)
    kind: Literal["move"] = field(default="move", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        _, site = draft.find(self.site)
        caveat = draft.place(site, self.to, self.legs)
        axes = ("lat", "lon") if draft.axes()[0] == "lon" else ("x", "y")
        position = ", ".join(f"{axis} {number(site[axis])}" for axis in axes)
        return Words(f"Move {self.site}", joined(f"to {position}", caveat))
