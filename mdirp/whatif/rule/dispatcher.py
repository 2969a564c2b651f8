"""The rule of thumb for fleets, hours and products: a dispatcher who plans one period at a time."""

import random
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from mdirp.model.arrays import arrays_of
from mdirp.model.checker import check
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Pickup, Plan, Route, Stop
from mdirp.model.policy import Policy
from mdirp.whatif.rule.board import Board, Morning
from mdirp.whatif.rule.orders import Order, OrderBook
from mdirp.whatif.rule.shifts import SLACK, Hold, Roads

_CAUTIONS = (1.0, 1.0, 1.5, 1.5, 2.5, 2.5)
"""In each attempt, how far above the usual use of input the plants provide for."""
_NEAREST_PLANTS = 3
_TRIES_PER_ORDER, _MOST_TRIES, _MOST_TAKEN_OFF = 3, 400, 6


def dispatch(instance: Instance, until: int | None = None) -> Plan:
    """Where a customer cannot be served in time, the dispatcher starts again and serves it sooner.

    If that fails too, tanks are left short. No rule about vehicles, roads or hours is ever broken.
    With `until`, later periods are kept in view and get no trips.
    """
    net, attempts, last = arrays_of(instance), [], until or instance.periods
    roads, avoided = Roads(net), np.zeros((len(net.customer_ids), net.periods), dtype=bool)
    for caution in _CAUTIONS:
        dispatcher = _Dispatcher(roads, OrderBook(net, avoided), caution)
        plan = dispatcher.plan(instance.name, last)
        plan = _without_surplus(instance, plan) if last == net.periods else plan
        verdict = check(instance, plan)
        violations = [broken for broken in verdict.violations if (broken.period or 0) <= last]
        attempts.append((sum(broken.amount for broken in violations), plan, verdict.cost))
        if all(broken.period == 1 for broken in violations):
            break
        avoided |= dispatcher.missed
    _, plan, cost = min(attempts, key=lambda attempt: attempt[0])
    return plan.model_copy(update={"cost": cost})


class _Dispatcher:
    def __init__(self, roads: Roads, book: OrderBook, caution: float) -> None:
        net = self.net = roads.net
        self.roads, self.book, self.random = roads, book, random.Random(0)
        self.holds = [Hold(net, type_) for type_ in range(len(net.types))]
        self.stock, self.input = net.tanks.initial.copy(), net.plants.initial.copy()
        self.supply, self.owned = net.availability.copy(), np.zeros(net.fleet.shape)
        self.missed: NDArray[np.bool_] = np.zeros(book.reachable.shape, dtype=bool)
        self.reserve = self._reserves(caution)

    def _by_home(self, by_tank: Floats) -> Floats:
        """The input that so much product takes, at each customer's nearest plant."""
        net = self.net
        return np.asarray(
            np.bincount(self.book.home[net.tank_customer], by_tank * net.tank_ratio, len(self.input))
        )

    def _reserves(self, caution: float) -> Floats:
        """[plant, period]: closing stock above the floor, for periods in which too little can be fetched."""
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
        trips = [trip for period in range(periods) for trip in self._carry_out(self._board(period))]
        pickups = tuple(trip for trip in trips if isinstance(trip, Pickup))
        routes = tuple(trip for trip in trips if isinstance(trip, Route))
        return Plan(version=2, instance=name, policy=Policy.ML_ML, pickups=pickups, routes=routes)

    def _board(self, period: int) -> Board:
        net, orders = self.net, self.book.orders(period, self.stock)
        held = self.input + net.inflow[:, period]
        spare, room = held - net.plants.floor[:, period], net.plants.capacity - held
        morning = Morning(period, self.roads, self.holds, spare, room, self.supply, self.owned)
        to_come = self._by_home(self.book.needs(period, self.stock)[:, -1]) - net.inflow[:, period + 1 :].sum(
            axis=1
        )
        # Input is fetched by the full load, until the horizon needs no more.
        self.enough = np.where(
            net.plants.closing_value > 0,
            np.inf,
            to_come + net.plants.floor[:, -1] - net.plants.floor[:, period],
        )
        board, musts = (
            self._filled(Board(morning), orders, fetch_first=True),
            [o.least for o in orders if not o.due_in],
        )
        for fetch_first in (True, False):
            if self._shortfall(board, musts):
                lean = self._filled(Board(morning), musts, fetch_first=fetch_first)
                board = min(board, lean, key=lambda each: self._shortfall(each, musts))
        board.top_up(orders, self.reserve[:, period])
        for order in musts:
            self.missed[order.customer, period] = _unmet(board, order) > 0
        return board

    def _shortfall(self, board: Board, musts: Sequence[Order]) -> float:
        return sum(_unmet(board, order) for order in musts) + sum(spare < -SLACK for spare in board.spare) / 2

    def _filled(self, board: Board, orders: Sequence[Order], *, fetch_first: bool) -> Board:
        use = np.zeros(len(self.input))
        for order in orders:
            use[self.book.home[order.customer]] += order.sizes[0].input * (order.eagerness > 1)
        if fetch_first:
            self._restock(board, use)
        for order in sorted(orders, key=lambda order: (order.due_in, -order.unit_cost * order.sizes[0].load)):
            self._place(board, order)
        board = self._improved(board, orders)
        self._restock(board, 0 * use)
        return board

    def _fetch(self, board: Board, plant: int, lacking: float) -> bool:
        fetched = sum(shift.fetched for shift in board.shifts if shift.plant == plant)
        return board.fetch(plant, lacking, self.enough[plant] - board.morning.spare[plant] - fetched)

    def _restock(self, board: Board, use: Floats) -> None:
        for plant, wanted in enumerate(use + self.reserve[:, board.morning.period]):
            while (lacking := wanted - board.spare[plant]) > SLACK and self._fetch(board, plant, lacking):
                pass

    def _place(self, board: Board, order: Order, favourite: int | None = None) -> None:
        """An order that cannot wait is also tried from farther plants, and with more input."""
        plants = self.book.plants[order.customer]
        if board.place(order, plants[:_NEAREST_PLANTS], favourite) or order.due_in:
            return
        for plant in plants:
            trial, lacking = board.copy(), order.least.sizes[0].input
            trial.take_off({order.customer})
            while lacking > trial.spare[plant] + SLACK and self._fetch(
                trial, plant, lacking - trial.spare[plant]
            ):
                pass
            if trial.place(order, [plant]) and trial.served.keys() >= board.served.keys():
                board.shifts, board.served, board.spare = trial.shifts, trial.served, trial.spare
                return

    def _improved(self, board: Board, orders: Sequence[Order]) -> Board:
        """Take a few neighbours off, or a whole shift, and place them again. Keep what is cheaper."""
        rng, score = self.random, board.score(orders)
        for _ in range(min(_MOST_TRIES, _TRIES_PER_ORDER * len(orders))):
            centre, trial = rng.choice(orders).customer, board.copy()
            away = self.roads.distances(centre)
            near = sorted(orders, key=lambda order: away[order.customer])[: rng.randint(2, _MOST_TAKEN_OFF)]
            taken = {order.customer for order in near}
            for shift in trial.shifts if rng.random() < 0.5 else ():
                taken.update(*(shift.routes if any(centre in route for route in shift.routes) else ()))
            trial.take_off(taken)
            again = [
                o
                for o in orders
                if o.customer not in trial.served and (o.customer in taken or o.customer in board.served)
            ]
            favourite = rng.randrange(-1, len(self.holds))
            for order in sorted(again, key=lambda order: (order.due_in > 0, rng.random())):
                self._place(trial, order, favourite)
            if (cost := trial.score(orders)) < score:
                board, score = trial, cost
        return board

    def _carry_out(self, board: Board) -> Iterator[Pickup | Route]:
        net, period, counts = self.net, board.morning.period, np.zeros(self.owned.shape)
        for shift in board.shifts:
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
                yield Route.model_validate(who | {"stops": [self._stop(board, stop) for stop in stops]})
        self.owned = np.maximum(self.owned, counts)
        self.input = np.array(board.spare) + net.plants.floor[:, period]
        self.stock -= net.demand[:, period]

    def _stop(self, board: Board, customer: int) -> Stop:
        net, drops = self.net, {}
        for tank, amount in board.served[customer][1].drops:
            self.stock[tank] += amount
            drops[net.product_ids[net.tank_product[tank]]] = round(amount, 8)
        return Stop.of(net.customer_ids[customer], drops)


def _unmet(board: Board, order: Order) -> float:
    return board.served[order.customer][1].short if order.customer in board.served else 1.0


def _without_surplus(instance: Instance, plan: Plan) -> Plan:
    """Cut the last pickups to what the plants turned out to need, so that no unused input is charged."""
    net, pickups = arrays_of(instance), []
    surplus = Ledger(instance, plan).plant_stock - net.plants.floor
    for pickup in reversed(plan.pickups):
        plant = net.plants.index[pickup.plant]
        later = surplus[plant, pickup.period - 1 :]
        cut = 0.0 if net.plants.closing_value[plant] > 0 else float(np.clip(later.min(), 0, pickup.quantity))
        later -= cut
        if pickup.quantity - cut > SLACK:
            pickups.append(pickup.model_copy(update={"quantity": round(pickup.quantity - cut, 8)}))
    return plan.model_copy(update={"pickups": tuple(reversed(pickups))})
