"""What a business keeps for a whole run: its fleet, and the plants that it has opened."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.shifts import shifts_of


@dataclass(frozen=True)
class Resources:
    fleet: Floats
    """[plant, type]: the vehicles that are paid for. It is infinite for a type without a standing cost."""
    is_open: NDArray[np.bool_]

    @classmethod
    def used_by(cls, net: Arrays, plan: Plan, periods: int) -> Self:
        """Return what the plan's first `periods` need."""
        shifts = shifts_by_period(net, plan, periods)
        fleet = np.where(_standing(net) > 0, shifts.max(axis=2), np.inf)
        return cls(fleet, shifts.any(axis=(1, 2)) | ~net.optional)

    @classmethod
    def unlimited(cls, net: Arrays) -> Self:
        return cls(np.full(net.fleet.shape, np.inf), np.ones(len(net.fleet), dtype=bool))

    def joined(self, other: "Resources") -> Self:
        return replace(self, fleet=np.maximum(self.fleet, other.fleet), is_open=self.is_open | other.is_open)

    def steps_towards(self, other: "Resources") -> list[Self]:
        """Return each way to add one vehicle or one plant of the other's."""
        steps = []
        for plant in np.flatnonzero(other.is_open & ~self.is_open):
            own = np.arange(len(self.fleet)) == plant
            fleet = np.where(own[:, None], other.fleet, self.fleet)
            steps.append(replace(self, fleet=fleet, is_open=self.is_open | own))
        for plant, kind in np.argwhere((other.fleet > self.fleet) & self.is_open[:, None]):
            fleet = self.fleet.copy()
            fleet[plant, kind] += 1
            steps.append(replace(self, fleet=fleet))
        return steps

    def standing_cost(self, net: Arrays) -> float:
        """Return what the fleet costs in one period."""
        return float(np.where(_standing(net) > 0, self.fleet, 0).sum(axis=0) @ _standing(net))

    def cost(self, net: Arrays) -> float:
        return self.standing_cost(net) + float(net.running_cost @ self.is_open)

    def applied_to(self, cycle: Instance, *, paid: bool = True) -> Instance:
        """Return the network with this fleet as its limit, and only these plants. A `paid` fleet is free."""
        net = arrays_of(cycle)
        if not has_choices(net):
            return cycle
        ids, plants = [kind.id or "" for kind in net.types], []
        for site, fleet, is_open in zip(
            cycle.plants, np.minimum(self.fleet, net.fleet), self.is_open, strict=True
        ):
            keys = {"optional": False} if is_open else {"max_vehicles": 0}
            limits = {"fleet": dict(zip(ids, fleet.tolist(), strict=True))} if _standing(net).any() else {}
            plants.append(site.model_copy(update={**keys, **limits}))
        types = tuple(kind.model_copy(update={"standing_cost": 0} if paid else {}) for kind in net.types)
        vehicles = {"vehicles": types} if cycle.vehicles else {"vehicle": types[0]}
        return cycle.model_copy(update={"plants": tuple(plants), **vehicles})


def shifts_by_period(net: Arrays, plan: Plan, periods: int) -> Floats:
    """Return the [plant, type, period] number of shifts in the plan's first `periods`."""
    shifts = np.zeros((*net.fleet.shape, periods))
    pickup_shifts, route_shifts = shifts_of(net, plan)
    for shift in dict.fromkeys(pickup_shifts + route_shifts):
        if shift.period <= periods:
            shifts[net.plants.index[shift.plant], shift.type, shift.period - 1] += 1
    return shifts


def has_choices(net: Arrays) -> bool:
    """Return whether the network leaves a fleet to be paid for, or plants to be opened."""
    return bool(net.rules & {"standing_cost", "optional"})


def _standing(net: Arrays) -> Floats:
    return np.array([kind.standing_cost for kind in net.types], dtype=float)
