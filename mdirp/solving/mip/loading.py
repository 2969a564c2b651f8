"""M1 with each delivery on one vehicle, where a plant has few. (17) alone bounds only the total load."""

from collections import defaultdict
from collections.abc import Sequence

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan, Route, Stop
from mdirp.model.policy import Policy
from mdirp.solving.construction.savings import joined
from mdirp.solving.mip import m1
from mdirp.solving.mip.model import Model, Visit
from mdirp.solving.mip.program import Rows
from mdirp.solving.mip.stocks import chosen
from mdirp.solving.reach import Pairs

Group = tuple[int, frozenset[int]]
"""A plant, and customers that may not all ride on one of its vehicles."""


def assignment_count(instance: Instance, pairs: Pairs) -> int:
    """Return how many variables of each kind the model adds to M1."""
    fleets, served = arrays_of(instance).max_vehicles, pairs.sum(axis=1)
    scarce = fleets < served
    return int(fleets[scarce] @ served[scarce]) * instance.periods


class AssignmentModel(Model):
    """`aboard[j, k, t, n]` puts a visit on vehicle n. With nothing kept `apart` it is a relaxation."""

    def __init__(
        self, instance: Instance, policy: Policy, visits: Sequence[Visit], apart: Sequence[Group] = ()
    ) -> None:
        super().__init__(instance, policy, visits)
        self.apart = apart
        self.vehicles_for: dict[Visit, range] = {}
        self.riders: dict[tuple[int, int, int], list[int]] = defaultdict(list)
        for (j, t), customers in self.customers_of.items():
            fleet = self.net.max_vehicles[j]
            for rank, k in enumerate(customers) if fleet < len(customers) else ():
                # Vehicles are alike, so the first customer may as well take the first, and so on.
                self.vehicles_for[j, k, t] = range(int(min(fleet, rank + 1)))
                for n in self.vehicles_for[j, k, t]:
                    self.riders[j, t, n].append(k)
        assignments = [(*visit, n) for visit, vehicles in self.vehicles_for.items() for n in vehicles]
        self.aboard, self.on_board = (
            self.choices("aboard", assignments),
            self.amounts("on_board", assignments),
        )

    def solved_plan(self) -> tuple[Plan, list[Group]]:
        """The solution with routes, and the groups for which no route was found that is short enough."""
        vehicle = {(j, k, t): n for j, k, t, n in chosen(self.aboard)}
        groups: dict[tuple[int, int, int], list[int]] = defaultdict(list)
        for j, k, t in chosen(self.Y):
            if self.quantity(self.q[j, k, t]) > 0:
                groups[t, j, vehicle.get((j, k, t), -1)].append(k)
        routes, too_long = [], []
        for (t, j, n), customers in sorted(groups.items()):
            load = self.solved_route(j, t, customers)
            tours = joined(self.instance, load.plant, load.stops)
            routes += [Route(period=load.period, plant=load.plant, stops=tour) for tour in tours]
            if n >= 0 and len(tours) > 1:
                too_long.append((j, self._fewest_too_long(load)))
        return Plan(policy=self.policy, pickups=self.solved_pickups(), routes=tuple(routes)), too_long

    def _fewest_too_long(self, load: Route) -> frozenset[int]:
        stops: Sequence[Stop] = load.stops
        for stop in load.stops:
            fewer = [other for other in stops if other is not stop]
            if len(joined(self.instance, load.plant, fewer)) > 1:
                stops = fewer
        return frozenset(self.net.customer_index[stop.customer] for stop in stops)


def one_vehicle(m: AssignmentModel) -> Rows:
    """A visit's whole delivery rides on one vehicle."""
    for (j, k, t), vehicles in m.vehicles_for.items():
        yield sum(m.aboard[j, k, t, n] for n in vehicles) == m.Y[j, k, t]
        yield sum(m.on_board[j, k, t, n] for n in vehicles) == m.q[j, k, t]
        for n in vehicles:
            yield m.within_loads(m.on_board[j, k, t, n], [k], t, m.aboard[j, k, t, n])


def vehicle_load(m: AssignmentModel) -> Rows:
    """(29) Each vehicle carries at most one load."""
    for (j, t, n), customers in m.riders.items():
        yield m.within_loads(sum(m.on_board[j, k, t, n] for k in customers), customers, t, 1)


def kept_apart(m: AssignmentModel) -> Rows:
    """No vehicle takes all of a group that was too long a drive."""
    for j, t, n in m.riders:
        for plant, group in m.apart:
            if plant == j:
                yield sum(m.aboard.get((j, k, t, n), 0) for k in sorted(group)) <= len(group) - 1


CONSTRAINTS = (*m1.CONSTRAINTS, one_vehicle, vehicle_load, kept_apart)
