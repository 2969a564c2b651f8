"""The customers that could be served in a period, and the quantities that each could get."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdirp.limits import NEGLIGIBLE
from mdirp.model.arrays import Arrays
from mdirp.model.geometry import Floats
from mdirp.whatif.baseline_heuristic.plant_choice import USUAL_LOAD
from mdirp.whatif.baseline_heuristic.shifts import Drops

_PERIODS_AHEAD, _PERIODS_EVENED = 4, 7
_SIZES_OF_DROP = 6
_SHARES_OF_NEED = (0.9, 0.75, 0.5, 0.25, 0.1)
_DUE_SOON, _PRESSING = 0.4, 2.0
"""What a delivery that could wait may cost, as a multiple of the usual cost of that quantity."""


class DeliveryOption(NamedTuple):
    drops: Drops
    load: float
    input: float
    short: float = 0.0
    """The share of what the customer must have that this leaves out."""


@dataclass(frozen=True)
class DeliveryRequest:
    customer: int
    sizes: tuple[DeliveryOption, ...]
    """Largest first."""
    wanted: dict[int, float]
    """The most that each tank takes, the most urgent first."""
    due_in: int
    unit_cost: float
    """What a unit usually costs to bring here."""
    eagerness: float

    @property
    def least(self) -> "DeliveryRequest":
        """The same request without the options that bring more than the customer must have."""
        enough = sum(not size.short for size in self.sizes)
        return replace(self, sizes=self.sizes[enough - 1 :])


class DeliveryNeeds:
    def __init__(self, net: Arrays, avoided: NDArray[np.bool_]) -> None:
        """Work out what each tank needs.

        `avoided` marks the [customer, period] deliveries not to count on.
        """
        self.net, customers = net, np.arange(len(net.customer_ids))
        self._tanks = np.split(
            np.arange(len(net.tank_customer)), np.cumsum(np.bincount(net.tank_customer))[:-1]
        )
        plants = net.plant_nodes[:, None]
        trips = net.geometry.between(plants, customers) + net.geometry.between(customers, plants)
        stationed = (net.fleet > 0) & (net.max_vehicles > 0)[:, None]
        allowed = net.serves & (stationed @ net.admits[customers].T)
        trips = np.nan_to_num(trips, posinf=3 * trips[np.isfinite(trips)].max(initial=1))
        ranked = np.where(allowed, trips, np.inf).argsort(axis=0, kind="stable").T
        self.plants: list[list[int]] = [row[: allowed[:, k].sum()].tolist() for k, row in enumerate(ranked)]
        """For each customer, the plants that can serve it, nearest first."""
        self.home = ranked[:, 0]
        self.reachable = ~net.closed[customers] & (allowed.T @ ~net.closed[net.plant_nodes])
        self._unit_cost = self._usual_costs(trips[self.home, customers])
        self._required = self._required_stock(self.reachable & ~avoided)

    def _usual_costs(self, trips: Floats) -> Floats:
        net, costs = self.net, []
        for kind, admitted in zip(net.types, net.admits[: len(trips)].T, strict=True):
            hours = net.service_hours[: len(trips)] + (trips / kind.speed if kind.speed else 0)
            trip = (
                kind.fixed_cost
                + kind.standing_cost
                + trips * kind.cost_per_distance
                + hours * kind.cost_per_hour
            )
            costs.append(np.where(admitted, trip / (USUAL_LOAD * kind.capacity), np.inf))
        return np.asarray(np.nan_to_num(np.min(costs, axis=0), posinf=0))

    def _required_stock(self, counted_on: NDArray[np.bool_]) -> Floats:
        """Return the least closing stock that bridges the periods with no delivery, or too small a one."""
        net, required = self.net, self.net.lenient_floor.copy()
        largest = (net.admits[: len(counted_on)] * [kind.capacity for kind in net.types]).max(axis=1)
        arrives = (largest[:, None] * counted_on)[net.tank_customer]
        for period in reversed(range(net.periods - 1)):
            ahead = required[:, period + 1] + net.demand[:, period + 1] - arrives[:, period + 1]
            brim = net.tanks.capacity - net.demand[:, period]
            required[:, period] = np.maximum(required[:, period], np.minimum(ahead, brim))
        return required

    def cumulative(self, period: int, stock: Floats) -> Floats:
        """Return [tank, periods from now]: what must have arrived by then."""
        used = np.cumsum(self.net.demand[:, period:], axis=1)
        lacking = self._required[:, period:] + used - stock[:, None]
        return np.asarray(np.maximum.accumulate(np.where(lacking > NEGLIGIBLE, lacking, 0), axis=1))

    def requests(self, period: int, stock: Floats) -> list[DeliveryRequest]:
        net, needs = self.net, self.cumulative(period, stock)
        ordered = np.where(stock > NEGLIGIBLE, 0, net.order_quantity[:, period])
        room = np.where(net.ordered, ordered, np.maximum(0, net.tanks.capacity - stock))
        least = np.where(net.ordered, ordered, net.min_drop)
        room = np.where(least > room + NEGLIGIBLE, 0, room)
        # Stock that outlasts the horizon is carried only where it is worth something.
        most = np.where(net.tanks.closing_value > 0, room, np.minimum(room, needs[:, -1]))
        most = np.where(most > 0, np.maximum(most, least), 0)
        wanting = (needs[:, -1] > 0) & ((most > 0) | ~net.ordered)
        lasts = np.where(wanting, (needs <= 0).sum(axis=1), net.periods + _PERIODS_AHEAD)
        due = np.minimum.reduceat(lasts, [tanks[0] for tanks in self._tanks])
        requests = []
        for customer in np.flatnonzero((due <= _PERIODS_AHEAD) & self.reachable[:, period]).tolist():
            tanks = self._tanks[customer][lasts[self._tanks[customer]].argsort(kind="stable")]
            covers = np.minimum(needs[tanks, due[customer] :], most[tanks, None])
            if sizes := self._sizes(tanks, covers, least[tanks], most[tanks], must=not due[customer]):
                wanted = dict(zip(tanks.tolist(), most[tanks].tolist(), strict=True))
                eagerness = _DUE_SOON if due[customer] else math.inf
                requests.append(
                    DeliveryRequest(
                        customer,
                        sizes,
                        wanted,
                        int(due[customer]),
                        float(self._unit_cost[customer]),
                        eagerness,
                    )
                )
        return self._evened_out(requests, self._usual_work(period, needs))

    def _usual_work(self, period: int, needs: Floats) -> Floats:
        """Each plant's even share of what its customers need over the next periods."""
        net, span = self.net, min(needs.shape[1], _PERIODS_EVENED)
        open_ = self.reachable[net.tank_customer, period : period + span]
        share = needs[:, span - 1] * open_[:, 0] / np.maximum(1, open_.sum(axis=1))
        return np.asarray(np.bincount(self.home[net.tank_customer], share, len(net.plant_nodes)))

    def _sizes(
        self, tanks: NDArray[np.intp], covers: Floats, least: Floats, most: Floats, *, must: bool
    ) -> tuple[DeliveryOption, ...]:
        """Return ever smaller options. The last ones leave the customer short, as a last resort."""
        lasting = np.unique(np.geomspace(1, covers.shape[1], _SIZES_OF_DROP).round().astype(int)) - 1
        need = covers[:, 0]
        rows = [most, *covers[:, lasting[::-1]].T]
        if must:
            rows += [
                share * part for part in (need, need * (tanks == tanks[0])) for share in (1, *_SHARES_OF_NEED)
            ]
        sizes = {}
        for row in (np.where(row > NEGLIGIBLE, np.maximum(row, least), 0) for row in rows):
            drops = tuple(
                (tank, q) for tank, q in zip(tanks.tolist(), row.tolist(), strict=True) if q > NEGLIGIBLE
            )
            short = float(np.maximum(0, need - row).sum() / need.sum()) if must and need.any() else 0.0
            sizes[drops] = DeliveryOption(
                drops, float(row.sum()), float(row @ self.net.tank_ratio[tanks]), short
            )
        return tuple(
            sorted((size for size in sizes.values() if size.drops), key=lambda size: (size.short, -size.load))
        )

    def _evened_out(self, requests: list[DeliveryRequest], usual: Floats) -> list[DeliveryRequest]:
        """Each plant takes on its share of the next periods' work now, the most urgent first."""
        by_plant, evened = defaultdict(list), []
        for request in sorted(requests, key=lambda request: (request.due_in, -request.sizes[0].load)):
            by_plant[self.home[request.customer]].append(request)
        for plant, queue in by_plant.items():
            done = np.cumsum([request.sizes[0].load for request in queue])
            share = max(
                usual[plant],
                *(work / (request.due_in + 1) for work, request in zip(done, queue, strict=True)),
            )
            for work, request in zip(done, queue, strict=True):
                pressing = request.due_in and work - request.sizes[0].load / 2 <= share
                evened.append(replace(request, eagerness=_PRESSING) if pressing else request)
        return evened
