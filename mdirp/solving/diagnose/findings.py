"""What the checks hand back, and the words that they share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from mdirp.model.arrays import TankOrder, arrays_of
from mdirp.model.checker import TOLERANCE
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance, Vehicle
from mdirp.solving.diagnose.edits import Edit
from mdirp.solving.result import Diagnosis, Obstacle, Shortfall
from mdirp.wording import clock, listing, number, quantity

_MOST_OF_A_KIND = 5
_MOST_SHORTFALLS = 10_000


@dataclass(frozen=True)
class Fault:
    obstacle: Obstacle
    edits: Sequence[Edit] = ()
    """Its first remedy, where that is definite enough to try."""


@dataclass
class Finding:
    faults: list[Fault] = field(default_factory=list)
    customers_short: Floats | float = 0.0
    """[tank, period], like `plants_short`."""
    plants_short: Floats | float = 0.0


class Wording:
    """Amounts and periods in the network's own units and labels."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    def amount(self, value: float) -> str:
        return quantity(float(value), self._instance.units.quantity)

    def enough(self, value: float) -> str:
        """Word a lower limit for a remedy. It is rounded up, so that typing it in does mend the fault."""
        return self.amount(_rounded_up(value))

    def at_most(self, value: float) -> str:
        """Word an upper limit for a remedy. It is rounded down, so that typing it in does mend the fault."""
        return self.amount(math.floor(value * 100 + 1e-6) / 100 if value >= 1 else value)

    def order(self, order: TankOrder, capital: bool = False) -> str:
        """Return words such as ``the order of 3,000 L at Farm for day 2 to day 3``."""
        span = " to ".join(dict.fromkeys((self.period(order.first), self.period(order.last))))
        name = arrays_of(self._instance).tanks.names[order.tank]
        return f"{'The' if capital else 'the'} order of {self.amount(order.quantity)} at {name} for {span}"

    def distance(self, value: float) -> str:
        return quantity(_rounded_up(value), self._instance.units.distance)

    def hours(self, value: float) -> str:
        return f"{number(_rounded_up(value))} hour{'' if value == 1 else 's'}"

    def time(self, hours: float) -> str:
        """Word a time of day, rounded up to the minute."""
        return clock(math.ceil(hours * 60 - 1e-6) / 60)

    def vehicle(self, kind: int) -> str:
        return f"one {self._type(kind)}vehicle"

    def vehicles(self, kind: int) -> str:
        return f"{self._type(kind)}vehicles"

    def of(self, kind: int) -> str:
        return f" for {self.vehicles(kind)}" if self._type(kind) else ""

    def compartments(self, vehicle: Vehicle) -> str:
        sizes = " + ".join(map(number, vehicle.compartments or ()))
        return f"{sizes} ({vehicle.id})" if vehicle.id else sizes

    def closures(self, nodes: Sequence[int], first: int, last: int) -> list[tuple[str, str]]:
        """Each of these sites that is closed in some of the periods, and when."""
        closed, sites = arrays_of(self._instance).closed[:, first : last + 1], self._instance.sites
        shut = {sites[node].id: np.flatnonzero(closed[node]) + first for node in nodes if closed[node].any()}
        return [(name, listing([self.during(t) for t in periods.tolist()])) for name, periods in shut.items()]

    def _type(self, kind: int) -> str:
        types = self._instance.vehicle_types
        return f"{types[kind].id} " if len(types) > 1 else ""

    def period(self, t: int) -> str:
        return self._instance.period_name(t + 1)

    def during(self, first: int, last: int | None = None) -> str:
        if last is not None and last != first:
            return f"from {self.period(first)} to {self.period(last)}"
        return f"{'on' if self._instance.units.period == 'day' else 'in'} {self.period(first)}"


def _rounded_up(value: float) -> float:
    return math.ceil(value * 100 - 1e-6) / 100 if value >= 1 else float(value)


def first_few(sites: Sequence[int], names: Sequence[str], describe: Callable[[int], Fault]) -> list[Fault]:
    """A fault for each site; in a long list the later ones share one."""
    if len(sites) <= _MOST_OF_A_KIND:
        return [describe(site) for site in sites]
    told = [describe(site) for site in sites[: _MOST_OF_A_KIND - 1]]
    others = listing([names[site] for site in sites[_MOST_OF_A_KIND - 1 :]])
    return [*told, Fault(Obstacle(told[0].obstacle.kind, f"The same kind of fault holds for {others}.", ""))]


def diagnosis_of(instance: Instance, findings: Sequence[Finding]) -> Diagnosis:
    """Merge the findings.

    Where they overlap the larger shortfall counts, and of very many the earliest are kept.
    """
    net = arrays_of(instance)
    customers, plants = np.zeros(net.demand.shape), np.zeros(net.inflow.shape)
    for finding in findings:
        np.maximum(customers, finding.customers_short, out=customers)
        np.maximum(plants, finding.plants_short, out=plants)
    tanks = [*net.tank_index, *((plant, "") for plant in net.plants.ids)]
    short = np.vstack([customers, plants]).T
    places = np.argwhere(short > TOLERANCE)[:_MOST_SHORTFALLS].tolist()
    return Diagnosis(
        tuple(fault.obstacle for finding in findings for fault in finding.faults),
        tuple(Shortfall(tanks[k][0], t + 1, round(float(short[t, k]), 6), tanks[k][1]) for t, k in places),
    )
