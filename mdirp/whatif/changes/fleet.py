"""Changes to the vehicles: how many, of which types, and with what compartments."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Literal

from mdirp.errors import InputError
from mdirp.whatif.changes.values import fit_compartments
from mdirp.whatif.changes.words import Words, joined, members, narrowed, site_names, some
from mdirp.whatif.draft import Draft, Fields
from mdirp.whatif.settings import setting_for
from mdirp.wording import number, quantity, quoted

UNNAMED_TYPE = "Standard"
"""What a network's one vehicle is called once there is a second type."""


@dataclass(frozen=True)
class Fleet:
    """Give some plants, or each, that `number` of vehicles of a type."""

    number: int
    sites: Sequence[str] = ()
    vehicle: str | None = None
    kind: Literal["fleet"] = field(default="fleet", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        if not (self.number >= 0 and float(self.number).is_integer()):
            raise InputError(f"A plant cannot have {quoted(self.number)} vehicles. Use 0, 1, 2 and so on.")
        name, plants = draft.one_type(self.vehicle)["id"], draft.sites(["plants"], site_names(self.sites))
        before = {self._swap(draft, plant, name) for plant in plants}
        noun, where = name or "vehicle", some(self.sites, "plant") or "each plant"
        capped = any(
            name and p["max_vehicles"] is not None and p["max_vehicles"] < sum(p["fleet"].values())
            for p in plants
        )
        details = members(self.sites), "the limit on all types together still holds" if capped else ""
        title, now = (
            f"{noun[0].upper()}{noun[1:]} fleet at {where}: {number(self.number)}",
            number(self.number),
        )
        if len(before) != 1:
            return Words(title, joined(*details))
        if (old := before.pop()) is not None and abs(self.number - old) == 1:
            title = f"One {noun} {'more' if self.number > old else 'fewer'} at {where}"
            return Words(title, joined(f"{now}, was {number(old)}", *details))
        return Words(title, joined(f"was {'no limit' if old is None else number(old)}", *details))

    def _swap(self, draft: Draft, plant: Fields, name: str | None) -> int | None:
        if name is None:
            old, plant["max_vehicles"] = plant["max_vehicles"], int(self.number)
            return None if old is None else int(old)
        old = None if plant["fleet"] is None else plant["fleet"].get(name, 0)
        if plant["fleet"] is None:
            # A fleet names every type that it has, so the others get as many as could ever be busy.
            ample = len(draft.raw["customers"]) + plant["max_pickups"]
            plant["fleet"] = {kind["id"]: ample for kind in draft.types()}
        plant["fleet"][name] = int(self.number)
        return old


@dataclass(frozen=True)
class AddVehicle:
    """Add a type that is `like` another but for its `figures`, such as ``{"capacity": 45000}``.

    It may call wherever that one may. Each plant with a fleet by type gets `number` of them.
    """

    vehicle: str
    like: str | None = None
    figures: Mapping[str, float | None] = field(default_factory=dict)
    number: int = 1
    kind: Literal["add_vehicle"] = field(default="add_vehicle", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        model, types = draft.one_type(self.like), draft.types()
        model["id"] = model["id"] or UNNAMED_TYPE
        if any(kind["id"] == self.vehicle for kind in types):
            raise InputError(f"There is a type called {quoted(self.vehicle)} already. Choose another name.")
        added, differences = deepcopy(model) | {"id": self.vehicle}, []
        for name, value in self.figures.items():
            setting = setting_for(f"vehicle.{name}")
            if value is None and not setting.is_limit:
                raise InputError(f"{setting.name} cannot be left empty. Give a number.")
            added[name] = value
            differences.append(f"{setting.name.lower()} {setting.text(draft.baseline, value)}")
        fit_compartments(added)
        draft.raw |= {"vehicle": None, "vehicles": [*types, added]}
        for site in draft.sites(["customers", "suppliers"]):
            if model["id"] in (site["vehicles"] or ()):
                site["vehicles"].append(self.vehicle)
        fleets = [plant["fleet"] for plant in draft.sites(["plants"]) if plant["fleet"] is not None]
        for fleet in fleets:
            fleet[self.vehicle] = self.number
        stationed = f"{number(self.number)} at each plant" if fleets else ""
        return Words(f"Add the type {self.vehicle}", joined(f"like {model['id']}", *differences, stationed))


@dataclass(frozen=True)
class RemoveVehicle:
    """Do without a type. A site that takes no other type can then not be visited."""

    vehicle: str
    kind: Literal["remove_vehicle"] = field(default="remove_vehicle", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        gone = draft.one_type(self.vehicle)
        if len(draft.types()) == 1:
            raise InputError(f"{self.vehicle} is the only vehicle type. Add another before removing it.")
        draft.raw["vehicles"].remove(gone)
        for plant in draft.raw["plants"]:
            (plant["fleet"] or {}).pop(self.vehicle, None)
        stranded = []
        for site in (*draft.raw["customers"], *draft.raw["suppliers"]):
            if self.vehicle in (site["vehicles"] or ()):
                site["vehicles"] = [name for name in site["vehicles"] if name != self.vehicle]
                stranded += [] if site["vehicles"] or site["id"] in draft.closed else [site["id"]]
        names = some(stranded, "site")
        return Words(f"Do without the {self.vehicle}", names and f"no other type may call at {names}")


@dataclass(frozen=True)
class Compartments:
    """Give a type these compartments, and their sum as its capacity. With none, it carries any mix."""

    sizes: Sequence[float]
    vehicle: str | None = None
    kind: Literal["compartments"] = field(default="compartments", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        kind, unit = draft.one_type(self.vehicle), draft.baseline.units.quantity
        old, capacity = kind["compartments"], kind["capacity"]
        kind |= {"compartments": list(self.sizes) or None, "capacity": sum(self.sizes) or capacity}
        was, now = (" + ".join(map(number, sizes or ())) or "none" for sizes in (old, self.sizes))
        resized = f"now carries {quantity(kind['capacity'], unit)}" if kind["capacity"] != capacity else ""
        return Words(f"{narrowed('Compartments', self.vehicle)}: {now}", joined(f"was {was}", resized))


@dataclass(frozen=True)
class Meters:
    """Fit a type, or all, with meters, so that a compartment can serve several tanks; or take them off."""

    metered: bool = True
    vehicle: str | None = None
    kind: Literal["meters"] = field(default="meters", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        types = [kind for kind in draft.types(self.vehicle) if kind["compartments"]]
        if not types:
            raise InputError("Meters matter only on a vehicle with compartments. Give it some first.")
        for kind in types:
            kind["metered"] = self.metered
        which = f"the {self.vehicle}" if self.vehicle else "all vehicles"
        serves = "several tanks; what meters cost is not counted" if self.metered else "one tank"
        return Words(
            f"{'Meters' if self.metered else 'No meters'} on {which}", f"a compartment serves {serves}"
        )
