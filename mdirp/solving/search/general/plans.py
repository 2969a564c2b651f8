"""Plans as the kernels' solutions, and back."""

from collections.abc import Iterator

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Pickup, Plan, Route, Stop
from mdirp.model.policy import Policy
from mdirp.model.shifts import Shift, shifts_of
from mdirp.solving.search.general.kernels import tables
from mdirp.solving.search.general.kernels.tables import Network, Solution
from mdirp.solving.search.machinery.records import NONE, Row, table


def empty_solution(net: Network) -> Solution:
    (tanks, periods), customers, plants = net.bounds.shape, len(net.customers), len(net.plants)
    metered = (net.types["metered"] * net.types["compartments"]).any()
    products = int(net.tanks["product"].max()) + 1 if metered else 0
    owners = np.repeat(np.arange(plants), net.plants["slots"])
    return Solution(
        visits=table(tables.VISIT, periods, customers, shift=NONE, next=NONE),
        quantities=np.zeros((periods, tanks)),
        cargo=np.zeros((periods, customers, products)),
        shifts=table(
            tables.SHIFT,
            periods,
            len(owners),
            plant=owners,
            booked=NONE,
            supplier=NONE,
            first=NONE,
            last=NONE,
        ),
        depots=table(tables.DEPOT, plants, periods),
        counts=np.zeros((plants, len(net.types), periods), dtype=np.int64),
        pickups=table(tables.PICKUP, plants, periods, int(net.plants["max_pickups"].max()) + 1),
        accounts=table(tables.ACCOUNT, plants),
        supplied=np.zeros(len(net.availability)),
        totals=table(tables.TOTALS, 1),
        broken=np.zeros(tables.PENALTIES),
    )


def encode_plan(instance: Instance, net: Network, plan: Plan) -> Solution:
    """As much of the plan as fits the network's sites, periods and slots. The kernels work out the sums."""
    writer = _Writer(instance, net)
    of_pickups, of_routes = shifts_of(arrays_of(instance), plan)
    for shift in dict.fromkeys(of_routes + of_pickups):
        writer.add(shift)
    solution, first = writer.solution, net.customers["first_tank"]
    left = instance.periods - np.arange(instance.periods)[:, None]
    units = {
        "load": 1,
        "drawn": net.tanks["ratio"],
        "holding": net.tanks["holding"] * left - net.tanks["value"],
    }
    for name, unit in units.items():
        solution.visits[name] = np.add.reduceat(solution.quantities * unit, first, axis=1)
    return solution


class _Writer:
    def __init__(self, instance: Instance, net: Network) -> None:
        self.sites, self.net, self.solution = arrays_of(instance), net, empty_solution(net)
        self.customers = dict(
            zip(self.sites.customer_ids, np.argsort(net.customers["original"]).tolist(), strict=True)
        )
        self.tanks = np.argsort(net.tanks["original"]).tolist()

    def add(self, shift: Shift) -> None:
        net, plant, period = self.net, self.sites.plants.index.get(shift.plant), shift.period - 1
        if (
            plant is None
            or not 0 <= period < self.sites.periods
            or net.closed[len(net.customers) + plant, period]
        ):
            return
        depot, site = self.solution.depots[plant, period], net.plants[plant]
        if depot["used"] == site["slots"] or site["max_vehicles"] == 0:
            return
        slot = int(site["first_slot"] + depot["used"])
        depot["used"] += 1
        row = self.solution.shifts[period, slot]
        row["type"] = shift.type if net.fleet[plant, shift.type] else net.fleet[plant].argmax()
        for pickup in shift.pickups[:1]:
            self._add_pickup(pickup, plant, slot)
        for route in shift.routes:
            self._add_route(route, row, slot)

    def _add_pickup(self, pickup: Pickup, plant: int, slot: int) -> None:
        sites, period = self.sites, pickup.period - 1
        supplier, depot = sites.supplier_index.get(pickup.supplier), self.solution.depots[plant, period]
        if supplier is None or depot["pickups"] == self.net.plants[plant]["max_pickups"]:
            return
        if (
            sites.pickup_distance[plant, supplier] < np.inf
            and not sites.closed[sites.supplier_nodes[supplier], period]
        ):
            self.solution.pickups[plant, period, depot["pickups"]] = (
                max(0.0, pickup.quantity),
                slot,
                supplier,
            )
            self.solution.shifts[period, slot]["supplier"] = supplier
            depot["pickups"] += 1

    def _add_route(self, route: Route, shift: Row, slot: int) -> None:
        period, opens = route.period - 1, 1
        visits = self.solution.visits[period]
        for stop in route.stops:
            customer, last = self.customers.get(stop.customer), int(shift["last"])
            if customer is None or visits[customer]["shift"] != NONE or self.net.closed[customer, period]:
                continue
            visit = visits[customer]
            visit["shift"], visit["previous"], visit["opens"], shift["last"], opens = (
                slot,
                last,
                opens,
                customer,
                0,
            )
            if last == NONE:
                shift["first"] = customer
            else:
                visits[last]["next"] = customer
            for product, quantity in stop.drops.items():
                if (tank := self.sites.tank_index.get((stop.customer, product))) is not None:
                    self.solution.quantities[period, self.tanks[tank]] = quantity


def decode(instance: Instance, net: Network, policy: Policy, solution: Solution) -> Plan:
    reader, sites = _Reader(instance, net, solution), arrays_of(instance)
    pickups: list[Pickup] = []
    routes: list[Route] = []
    for period, shifts in enumerate(solution.shifts):
        numbers = [0] * len(net.plants)
        used = np.flatnonzero(shifts["booked"] != NONE)
        for slot in used[np.lexsort((shifts["type"][used], shifts["plant"][used]))].tolist():
            plant, supplier = int(shifts["plant"][slot]), int(shifts["supplier"][slot])
            numbers[plant] += 1
            keys = {
                "period": period + 1,
                "plant": sites.plants.ids[plant],
                "shift": numbers[plant],
                "vehicle": sites.types[shifts["type"][slot]].id,
            }
            if supplier != NONE:
                trips = solution.pickups[plant, period]
                quantity = _tidy(float(trips["fetched"][trips["shift"] == slot][0]))
                pickups.append(Pickup(**keys, supplier=sites.supplier_ids[supplier], quantity=quantity))
            routes += [
                Route(**keys, stops=stops) for stops in reader.routes(period, int(shifts["first"][slot]))
            ]
    return Plan(instance=instance.name, policy=policy, pickups=tuple(pickups), routes=tuple(routes))


class _Reader:
    def __init__(self, instance: Instance, net: Network, solution: Solution) -> None:
        sites = arrays_of(instance)
        self.names = [sites.customer_ids[index] for index in net.customers["original"].tolist()]
        self.products = [sites.product_ids[index] for index in net.tanks["product"].tolist()]
        self.tanks = [
            range(first, first + count) for first, count in net.customers[["first_tank", "tanks"]].tolist()
        ]
        self.links = solution.visits[["next", "opens"]].tolist()
        self.quantities = solution.quantities.tolist()
        self.room = net.bounds["top"].T - np.cumsum(solution.quantities, axis=0)

    def routes(self, period: int, customer: int) -> Iterator[tuple[Stop, ...]]:
        stops, links = [], self.links[period]
        while customer != NONE:
            stops.append(self._stop(period, customer))
            customer = links[customer][0]
            if customer == NONE or links[customer][1]:
                yield tuple(stops)
                stops = []

    def _stop(self, period: int, customer: int) -> Stop:
        """A stop that delivers nothing lists its fullest tank, which OU then counts as filled."""
        quantities, tanks = self.quantities[period], self.tanks[customer]
        served = [tank for tank in tanks if _tidy(quantities[tank])]
        served = served or [min(tanks, key=lambda tank: self.room[period, tank])]
        return Stop.of(
            self.names[customer], {self.products[tank]: _tidy(quantities[tank]) for tank in served}
        )


def _tidy(quantity: float) -> float:
    """Without the float noise, so that a plan file says 34 and not 33.99999999999999."""
    return max(0.0, round(quantity, 7))
