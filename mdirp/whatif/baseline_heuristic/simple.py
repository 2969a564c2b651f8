"""The rule of thumb for the paper's problem."""

from collections.abc import Sequence

import numpy as np

from mdirp.limits import NEGLIGIBLE
from mdirp.model.arrays import arrays_of
from mdirp.model.checker import check
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Pickup, Plan, Route
from mdirp.model.policy import Policy
from mdirp.solving import search
from mdirp.solving.job import Job

_FILLS = (1.0, 0.5, 0.2, 0.0)
"""How much of the room beyond its need a tank gets, in the order tried."""
_ITERATIONS_PER_STOP = 150


def plan_simply(instance: Instance) -> Plan:
    """Plan the paper's problem by the simple rule. It never looks ahead, so a tight network can defeat it."""
    attempts = []
    for first in range(len(_FILLS)):
        routes = _Dispatcher(instance, _FILLS[first:]).routes()
        plan = Plan(instance=instance.name, policy=Policy.ML_ML, routes=tuple(routes))
        plan = plan.model_copy(update={"pickups": tuple(_pickups(instance, plan))})
        verdict = check(instance, plan)
        attempts.append(plan.model_copy(update={"cost": verdict.cost}))
        if verdict.valid:
            return attempts[-1]
    return attempts[0]


class _Dispatcher:
    """Goes through the periods, serving the customers that cannot wait."""

    def __init__(self, instance: Instance, fills: Sequence[float]) -> None:
        net = arrays_of(instance)
        self.instance, self.net, self.fills = instance, net, fills
        customers, plants = np.arange(len(instance.customers))[:, None], net.plant_nodes[None, :]
        trips = net.geometry.between(customers, plants) + net.geometry.between(plants, customers)
        self.nearest = np.where(net.max_vehicles > 0, trips, np.inf).argmin(axis=1)
        self.stock = net.tanks.initial.copy()
        self.input = net.plants.initial.copy()
        """What each plant could have in its tank, had it fetched all it can."""

    def routes(self) -> list[Route]:
        net, instance, routes = self.net, self.instance, []
        load = min(arrays_of(instance).only_type.capacity, net.availability.max(initial=0))
        for period in range(instance.periods):
            self.input = np.minimum(net.plants.capacity, self.input + net.inflow[:, period] + load)
            for route in self._serve(period):
                routes.append(route.model_copy(update={"period": period + 1}))
                self.input[net.plants.index[route.plant]] -= self.net.only_ratio * route.load
                for stop in route.stops:
                    self.stock[net.tanks.index[stop.customer]] += stop.quantity
            self.stock -= net.demand[:, period]
        return routes

    def _serve(self, period: int) -> list[Route]:
        net, spare = self.net, np.maximum(0, self.input - self.net.plants.floor[:, period])
        need = net.tanks.floor[:, period] + net.demand[:, period] - self.stock
        room = np.minimum(net.tanks.capacity - self.stock, net.only_type.capacity)
        due, plants = np.flatnonzero((need > NEGLIGIBLE) & (room > 0)), range(len(spare))
        for fill in self.fills:
            drops = np.minimum(room, need + fill * (room - need))
            own = [self._route([plant], due[self.nearest[due] == plant], drops, spare) for plant in plants]
            if all(routes is not None for routes in own):
                return [route for routes in own for route in routes or ()]
            if (shared := self._route(plants, due, drops, spare)) is not None:
                return shared
        return self._route(plants, due, drops, None) or []

    def _route(
        self, plants: Sequence[int], due: np.ndarray, drops: Floats, spare: Floats | None
    ) -> list[Route] | None:
        """Route one period's drops as a network of its own. Without `spare`, limits are ignored."""
        if not due.size:
            return []
        instance, bare = (
            self.instance,
            dict.fromkeys(("initial_stock", "min_stock", "final_stock", "holding_cost"), 0),
        )
        if (
            spare is not None
            and self.net.only_ratio * drops[due].sum() > spare[list(plants)].sum() + NEGLIGIBLE
        ):
            return None
        depots = [
            instance.plants[plant].model_copy(
                update={**bare, "capacity": None, "inflow": 0}
                | ({"max_vehicles": None} if spare is None else {"initial_stock": float(spare[plant])})
            )
            for plant in plants
        ]
        stops = [
            instance.customers[k].model_copy(
                update=bare | dict.fromkeys(("capacity", "demand"), float(drops[k]))
            )
            for k in due
        ]
        day: dict[str, object] = {
            "periods": 1,
            "period_labels": None,
            "suppliers": (),
            "plants": (*depots,),
            "customers": (*stops,),
        }
        if spare is None:
            unlimited = self.net.only_type.model_copy(update={"max_route_distance": None})
            day |= {"input_ratio": 0, "vehicle": unlimited, "vehicles": None}
        job = Job(instance.model_copy(update=day), Policy.ML_ML, iterations=_ITERATIONS_PER_STOP * due.size)
        search.run(job, with_mip=False)
        return list(job.best.routes) if job.best else None


def _pickups(instance: Instance, deliveries: Plan) -> list[Pickup]:
    """Fetch as late as possible, as much as fits, and no more than the horizon still needs."""
    net, ledger, load = (
        arrays_of(instance),
        Ledger(instance, deliveries),
        arrays_of(instance).only_type.capacity,
    )
    # All three are totals fetched up to a period.
    need = np.maximum.accumulate(np.maximum(0, net.plants.floor - ledger.plant_stock), axis=1)
    room = np.minimum.accumulate((net.plants.capacity[:, None] - ledger.plant_peak)[:, ::-1], axis=1)[:, ::-1]
    for period in reversed(range(instance.periods - 1)):
        need[:, period] = np.maximum(
            need[:, period], need[:, period + 1] - min(load, net.availability.max(initial=0))
        )
    fetched, left, pickups = np.zeros(len(need)), net.availability.copy(), []
    for period, plant in np.ndindex(instance.periods, len(need)):
        lacking = need[plant, period] - fetched[plant]
        wanted = min(load, min(room[plant, period], need[plant, -1]) - fetched[plant])
        if lacking <= NEGLIGIBLE or wanted <= 0 or not left.any():
            continue
        enough = left >= min(lacking, left.max())
        supplier = int(np.where(enough, net.pickup_distance[plant], np.inf).argmin())
        amount = float(min(wanted, left[supplier]))
        fetched[plant] += amount
        left[supplier] -= amount
        here, there = net.plants.ids[plant], net.supplier_ids[supplier]
        pickups.append(Pickup(period=period + 1, plant=here, supplier=there, quantity=round(amount, 8)))
    return pickups
