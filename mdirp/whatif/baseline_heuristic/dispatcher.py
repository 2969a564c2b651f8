"""The rule of thumb for fleets, hours and products: a dispatcher who plans one period at a time."""

import random
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from mdirp.limits import NEGLIGIBLE
from mdirp.model.arrays import arrays_of
from mdirp.model.checker import check, priced
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Pickup, Plan, Route, Stop
from mdirp.model.policy import Policy
from mdirp.model.rules import Support
from mdirp.whatif.baseline_heuristic.delivery_requests import DeliveryNeeds, DeliveryRequest
from mdirp.whatif.baseline_heuristic.period_plan import PeriodPlan, PeriodStart
from mdirp.whatif.baseline_heuristic.plant_choice import plants_to_open
from mdirp.whatif.baseline_heuristic.shifts import LoadSpace, ShiftCosts

SUPPORT = Support(
    "The rule of thumb",
    {"vehicle_types", "fleet", "standing_cost", "max_routes", "max_pickups", "window", "max_hours"}
    | {"cost_per_hour", "closed", "access", "plants", "no_road", "price", "running_cost"}
    | {"products", "compartments", "orders", "min_drop", "max_throughput", "optional"},
    "Give a plan of your own to compare with.",
)
_CAUTIONS = (1.0, 1.0, 1.5, 1.5, 2.5, 2.5)
"""In each attempt, how far above the usual use of input the plants provide for."""
_NEAREST_PLANTS = 3
_TRIES_PER_REQUEST, _MOST_TRIES, _MOST_TAKEN_OFF = 3, 400, 6


def dispatch(instance: Instance, until: int | None = None) -> Plan:
    """Return the dispatcher's priced plan. With `until`, later periods are kept in view but get no trips.

    It may leave tanks short or miss orders, but breaks no rule about vehicles, roads, hours or drops.
    """
    net = arrays_of(instance)
    SUPPORT.require(net.rules)
    if net.optional.any() and not (is_open := plants_to_open(net)).all():
        fewer = instance.model_copy(update={"plants": tuple(compress(instance.plants, is_open))})
        if plan := priced(instance, _dispatched(fewer, until)):
            return plan
    return _dispatched(instance, until)


def _dispatched(instance: Instance, until: int | None) -> Plan:
    """Plan period by period. Where a customer is not served in time, start again and serve it sooner."""
    net, attempts, last = arrays_of(instance), [], until or instance.periods
    costs, avoided = ShiftCosts(net), np.zeros((len(net.customer_ids), net.periods), dtype=bool)
    for caution in _CAUTIONS:
        dispatcher = _Dispatcher(costs, DeliveryNeeds(net, avoided), caution)
        plan = dispatcher.plan(instance.name, last)
        plan = _without_surplus(instance, plan) if last == net.periods else plan
        verdict = check(instance, plan)
        violations = [broken for broken in verdict.violations if (broken.period or 0) <= last]
        attempts.append((sum(broken.amount for broken in violations), plan, verdict.cost))
        if all(broken.period == 1 for broken in violations):
            break
        avoided |= dispatcher.missed
    _, plan, cost = min(attempts, key=lambda attempt: attempt[0])
    return plan.model_copy(update={"cost": cost, "version": max(2, instance.version)})


class _Dispatcher:
    def __init__(self, costs: ShiftCosts, needs: DeliveryNeeds, caution: float) -> None:
        net = self.net = costs.net
        self.costs, self.needs, self.random = costs, needs, random.Random(0)
        self.load_spaces = [LoadSpace(net, type_) for type_ in range(len(net.types))]
        self.stock, self.input = net.tanks.initial.copy(), net.plants.initial.copy()
        self.supply, self.owned = net.availability.copy(), np.zeros(net.fleet.shape)
        self.missed: NDArray[np.bool_] = np.zeros(needs.reachable.shape, dtype=bool)
        self.reserve = self._reserves(caution)

    def _by_home(self, by_tank: Floats) -> Floats:
        """The input that so much product takes, at each customer's nearest plant."""
        net = self.net
        return np.asarray(
            np.bincount(self.needs.home[net.tank_customer], by_tank * net.tank_ratio, len(self.input))
        )

    def _reserves(self, caution: float) -> Floats:
        """Return [plant, period]: the stock to keep above the floor, for periods when too little can be
        fetched.
        """
        net, floor = self.net, self.net.plants.floor
        open_ = ~net.closed[net.plant_nodes]
        use = caution * self._by_home(net.demand.mean(axis=1))[:, None] * open_
        admitted = (~net.closed[net.supplier_nodes]).T @ net.admits[net.supplier_nodes]
        loads = ((net.fleet > 0)[:, None, :] * admitted * [kind.capacity for kind in net.types]).max(axis=2)
        trips = np.minimum(net.max_pickups, np.ceil(np.minimum(net.max_vehicles, net.fleet.sum(axis=1)) / 2))
        gain = net.inflow - use + open_ * loads * trips[:, None] / caution
        least = floor.copy()
        for period in reversed(range(net.periods - 1)):
            ahead = np.minimum(least[:, period + 1] - gain[:, period + 1], net.plants.capacity)
            least[:, period] = np.maximum(floor[:, period], ahead)
        return np.asarray(least - floor)

    def plan(self, name: str, periods: int) -> Plan:
        trips = [trip for period in range(periods) for trip in self._carry_out(self._plan_period(period))]
        pickups = tuple(trip for trip in trips if isinstance(trip, Pickup))
        routes = tuple(trip for trip in trips if isinstance(trip, Route))
        return Plan(instance=name, policy=Policy.ML_ML, pickups=pickups, routes=routes)

    def _plan_period(self, period: int) -> PeriodPlan:
        net, requests = self.net, self.needs.requests(period, self.stock)
        held = self.input + net.inflow[:, period]
        spare, room = held - net.plants.floor[:, period], net.plants.capacity - held
        start = PeriodStart(period, self.costs, self.load_spaces, spare, room, self.supply, self.owned)
        to_come = self._by_home(self.needs.cumulative(period, self.stock)[:, -1]) - net.inflow[
            :, period + 1 :
        ].sum(axis=1)
        # Input is fetched by the full load, until the horizon needs no more.
        self.enough = np.where(
            net.plants.closing_value > 0,
            np.inf,
            to_come + net.plants.floor[:, -1] - net.plants.floor[:, period],
        )
        period_plan, urgent = (
            self._filled(PeriodPlan(start), requests, fetch_first=True),
            [o.least for o in requests if not o.due_in],
        )
        for fetch_first in (True, False):
            if self._shortfall(period_plan, urgent):
                lean = self._filled(PeriodPlan(start), urgent, fetch_first=fetch_first)
                period_plan = min(period_plan, lean, key=lambda each: self._shortfall(each, urgent))
        period_plan.top_up(requests, self.reserve[:, period])
        for request in urgent:
            self.missed[request.customer, period] = _unmet(period_plan, request) > 0
        return period_plan

    def _shortfall(self, period_plan: PeriodPlan, urgent: Sequence[DeliveryRequest]) -> float:
        return (
            sum(_unmet(period_plan, request) for request in urgent)
            + sum(spare < -NEGLIGIBLE for spare in period_plan.spare) / 2
        )

    def _filled(
        self, period_plan: PeriodPlan, requests: Sequence[DeliveryRequest], *, fetch_first: bool
    ) -> PeriodPlan:
        use = np.zeros(len(self.input))
        for request in requests:
            use[self.needs.home[request.customer]] += request.sizes[0].input * (request.eagerness > 1)
        if fetch_first:
            self._restock(period_plan, use)
        for request in sorted(
            requests, key=lambda request: (request.due_in, -request.unit_cost * request.sizes[0].load)
        ):
            self._place(period_plan, request)
        period_plan = self._improved(period_plan, requests)
        self._restock(period_plan, 0 * use)
        return period_plan

    def _fetch(self, period_plan: PeriodPlan, plant: int, lacking: float) -> bool:
        fetched = sum(shift.fetched for shift in period_plan.shifts if shift.plant == plant)
        return period_plan.fetch(
            plant, lacking, self.enough[plant] - period_plan.start.spare[plant] - fetched
        )

    def _restock(self, period_plan: PeriodPlan, use: Floats) -> None:
        for plant, wanted in enumerate(use + self.reserve[:, period_plan.start.period]):
            while (lacking := wanted - period_plan.spare[plant]) > NEGLIGIBLE and self._fetch(
                period_plan, plant, lacking
            ):
                pass

    def _place(self, period_plan: PeriodPlan, request: DeliveryRequest, favourite: int | None = None) -> None:
        """Insert a delivery. One that cannot wait is also tried from farther plants, and with more input."""
        plants = self.needs.plants[request.customer]
        if period_plan.place(request, plants[:_NEAREST_PLANTS], favourite) or request.due_in:
            return
        for plant in plants:
            trial, lacking = period_plan.copy(), request.least.sizes[0].input
            trial.take_off({request.customer})
            while lacking > trial.spare[plant] + NEGLIGIBLE and self._fetch(
                trial, plant, lacking - trial.spare[plant]
            ):
                pass
            if trial.place(request, [plant]) and trial.served.keys() >= period_plan.served.keys():
                period_plan.shifts, period_plan.served, period_plan.spare = (
                    trial.shifts,
                    trial.served,
                    trial.spare,
                )
                return

    def _improved(self, period_plan: PeriodPlan, requests: Sequence[DeliveryRequest]) -> PeriodPlan:
        """Take a few neighbours off, or a whole shift, and place them again. Keep what is cheaper."""
        rng, score = self.random, period_plan.score(requests)
        for _ in range(min(_MOST_TRIES, _TRIES_PER_REQUEST * len(requests))):
            centre, trial = rng.choice(requests).customer, period_plan.copy()
            away = self.costs.distances(centre)
            near = sorted(requests, key=lambda request: away[request.customer])[
                : rng.randint(2, _MOST_TAKEN_OFF)
            ]
            taken = {request.customer for request in near}
            for shift in trial.shifts if rng.random() < 0.5 else ():
                taken.update(*(shift.routes if any(centre in route for route in shift.routes) else ()))
            trial.take_off(taken)
            again = [
                o
                for o in requests
                if o.customer not in trial.served
                and (o.customer in taken or o.customer in period_plan.served)
            ]
            favourite = rng.randrange(-1, len(self.load_spaces))
            for request in sorted(again, key=lambda request: (request.due_in > 0, rng.random())):
                self._place(trial, request, favourite)
            if (cost := trial.score(requests)) < score:
                period_plan, score = trial, cost
        return period_plan

    def _carry_out(self, period_plan: PeriodPlan) -> Iterator[Pickup | Route]:
        net, period, counts = self.net, period_plan.start.period, np.zeros(self.owned.shape)
        for shift in period_plan.shifts:
            counts[shift.plant, shift.type] += 1
            who = {
                "period": period + 1,
                "plant": net.plants.ids[shift.plant],
                "shift": int(counts[shift.plant].sum()),
                "vehicle": net.types[shift.type].id,
            }
            if shift.supplier is not None:
                supplier = shift.supplier - int(net.supplier_nodes[0])
                self.supply[supplier] -= shift.fetched
                yield Pickup.model_validate(
                    who | {"supplier": net.supplier_ids[supplier], "quantity": round(shift.fetched, 8)}
                )
            for stops in shift.routes:
                yield Route.model_validate(who | {"stops": [self._stop(period_plan, stop) for stop in stops]})
        self.owned = np.maximum(self.owned, counts)
        self.input = np.array(period_plan.spare) + net.plants.floor[:, period]
        self.stock -= net.demand[:, period]
        self.stock[net.ordered] = self.stock[net.ordered].clip(0)  # a missed order is not made up later

    def _stop(self, period_plan: PeriodPlan, customer: int) -> Stop:
        net, drops = self.net, {}
        for tank, amount in period_plan.served[customer][1].drops:
            self.stock[tank] += amount
            drops[net.product_ids[net.tank_product[tank]]] = round(amount, 8)
        return Stop.of(net.customer_ids[customer], drops)


def _unmet(period_plan: PeriodPlan, request: DeliveryRequest) -> float:
    return period_plan.served[request.customer][1].short if request.customer in period_plan.served else 1.0


def _without_surplus(instance: Instance, plan: Plan) -> Plan:
    """Cut the last pickups to what the plants turned out to need, so that no unused input is charged."""
    net, pickups = arrays_of(instance), []
    surplus = Ledger(instance, plan).plant_stock - net.plants.floor
    for pickup in reversed(plan.pickups):
        plant = net.plants.index[pickup.plant]
        later = surplus[plant, pickup.period - 1 :]
        cut = 0.0 if net.plants.closing_value[plant] > 0 else float(np.clip(later.min(), 0, pickup.quantity))
        later -= cut
        if pickup.quantity - cut > NEGLIGIBLE:
            pickups.append(pickup.model_copy(update={"quantity": round(pickup.quantity - cut, 8)}))
    return plan.model_copy(update={"pickups": tuple(reversed(pickups))})
