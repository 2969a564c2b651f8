"""Plans as the kernels' lists of calls, and back."""

from collections import Counter
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from mdirp.model.plan import Pickup, Plan, Route, Stop
from mdirp.model.policy import Policy
from mdirp.model.shifts import shifts_of
from mdirp.solving.search.encoding import Encoding
from mdirp.solving.search.kernels.solution import NEW_ROUTE, NEW_SHIFT, SAME_ROUTE, Call
from mdirp.solving.search.machinery.memory import Array
from mdirp.solving.search.machinery.records import NONE, dtype_of


class Solution(NamedTuple):
    """A copy of a `Snapshot`."""

    calls: Array
    quantities: Array
    """[call, tank]"""

    def only(self, kept: Array) -> "Solution":
        """Return some of its whole shifts, by a mask on the calls."""
        return Solution(self.calls[kept], self.quantities[kept])


def empty_solution(encoding: Encoding) -> Solution:
    return Solution(np.zeros(0, dtype_of(Call)), np.zeros((0, encoding.tank_counts.max())))


def encode_plan(encoding: Encoding, plan: Plan) -> Solution:
    """Return as much of the plan as fits the network's sites and periods."""
    net, width = encoding.arrays, int(encoding.tank_counts.max())
    nodes = dict(zip(net.customer_ids, np.argsort(encoding.order).tolist(), strict=True))
    places = (
        np.argsort(encoding.tank_order) - encoding.first_tanks[np.argsort(encoding.order)[net.tank_customer]]
    ).tolist()
    calls, quantities = list[tuple[int, ...]](), list[list[float]]()
    visited, pickups = set[tuple[int, int]](), Counter[tuple[int, int]]()
    of_pickups, of_routes = shifts_of(net, plan)
    for shift in dict.fromkeys(of_routes + of_pickups):
        plant, period, begins = net.plants.index.get(shift.plant), shift.period - 1, NEW_SHIFT
        if plant is None or not 0 <= period < net.periods:
            continue
        kind = shift.type if encoding.fleet[plant, shift.type] else int(encoding.fleet[plant].argmax())
        for pickup in shift.pickups[:1]:
            supplier = net.supplier_index.get(pickup.supplier)
            if supplier is not None and pickups[plant, period] < encoding.plants["max_pickups"][plant]:
                calls.append((period, plant, kind, begins, NONE, supplier))
                quantities.append([pickup.quantity] + [0.0] * (width - 1))
                pickups[plant, period], begins = pickups[plant, period] + 1, NEW_ROUTE
        for route in shift.routes:
            begins = max(begins, NEW_ROUTE)
            for stop in route.stops:
                if (node := nodes.get(stop.customer)) is not None and (period, node) not in visited:
                    visited.add((period, node))
                    calls.append((period, plant, kind, begins, node, NONE))
                    quantities.append([0.0] * width)
                    begins = SAME_ROUTE
                    for product, quantity in stop.drops.items():
                        if (tank := net.tank_index.get((stop.customer, product))) is not None:
                            quantities[-1][places[tank]] = max(0.0, quantity)
    return Solution(np.array(calls, dtype=dtype_of(Call)), np.array(quantities).reshape(-1, width))


def decode(encoding: Encoding, policy: Policy, solution: Solution, numbered: bool) -> Plan:
    net, calls = encoding.arrays, solution.calls
    shifts, routes = np.cumsum(calls["begins"] == NEW_SHIFT), np.cumsum(calls["begins"] != SAME_ROUTE)
    stops = _Stops(encoding, solution)
    rows = np.lexsort((routes, calls["type"], calls["plant"], calls["period"])).tolist()
    fields, shift_of, route_of = calls.tolist(), shifts.tolist(), routes.tolist()
    numbers: dict[tuple[int, int], dict[int, int]] = {}
    made_pickups, made_routes = list[Pickup](), list[Route]()
    for _, group in groupby(rows, route_of.__getitem__):
        trip = list(group)
        period, plant, kind, _, customer, supplier = fields[trip[0]]
        keys: dict[str, Any] = {"period": period + 1, "plant": net.plants.ids[plant]}
        if numbered:
            of_depot = numbers.setdefault((period, plant), {})
            keys |= {
                "shift": of_depot.setdefault(shift_of[trip[0]], len(of_depot) + 1),
                "vehicle": net.types[kind].id,
            }
        if customer == NONE:
            quantity = stops.quantities[trip[0]][0]
            made_pickups.append(Pickup(**keys, supplier=net.supplier_ids[supplier], quantity=quantity))
        else:
            made_routes.append(
                Route(**keys, stops=tuple(stops.stop(row, period, fields[row][4]) for row in trip))
            )
    return Plan(
        instance=encoding.instance.name, policy=policy, pickups=tuple(made_pickups), routes=tuple(made_routes)
    )


class _Stops:
    def __init__(self, encoding: Encoding, solution: Solution) -> None:
        net = encoding.arrays
        self._encoding, self._solution = encoding, solution
        self._names = [net.customer_ids[index] for index in encoding.order.tolist()]
        products = [net.product_ids[index] for index in encoding.tanks["product"].tolist()]
        ends = zip(encoding.first_tanks.tolist(), encoding.tank_counts.tolist(), strict=True)
        self._products = [products[first : first + count] for first, count in ends]
        self.quantities: list[list[float]] = np.maximum(0.0, solution.quantities.round(7)).tolist()
        """Without the float noise, so that a plan file says 34 and not 33.99999999999999."""

    def stop(self, row: int, period: int, customer: int) -> Stop:
        drops = zip(self._products[customer], self.quantities[row], strict=False)
        served = {product: quantity for product, quantity in drops if quantity}
        return Stop.of(self._names[customer], served or {self._fullest(period, customer): 0.0})

    def _fullest(self, period: int, customer: int) -> str:
        """An empty stop lists its fullest tank with no least drop, which OU then counts as filled."""
        encoding, (calls, quantities), net = self._encoding, self._solution, self._encoding.arrays
        first, count = encoding.first_tanks[customer], encoding.tank_counts[customer]
        tanks = encoding.tank_order[first : first + count]
        received = quantities[(calls["customer"] == customer) & (calls["period"] <= period), :count].sum(
            axis=0
        )
        room = (
            net.tanks.capacity[tanks]
            - net.tanks.initial[tanks]
            + net.demand[tanks, :period].sum(axis=1)
            - received
        )
        return str(self._products[customer][np.where(net.min_drop[tanks] > 0, np.inf, room).argmin()])
