"""Customers that would run short even with every plant and vehicle to themselves."""

import numpy as np

from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.model.rules import Support
from mdirp.solving.diagnose.drops import impossible_drops
from mdirp.solving.diagnose.edits import Edit, resized, tank_record
from mdirp.solving.diagnose.findings import Fault, Finding, Wording, first_few
from mdirp.solving.diagnose.isolation import IsolatedTanks
from mdirp.solving.diagnose.loads import one_stop_for_all_tanks
from mdirp.solving.diagnose.unreachable import why_unreachable
from mdirp.solving.result import Obstacle
from mdirp.wording import listing

SUPPORT = Support(
    "The test of each customer in isolation",
    {"vehicle_types", "max_routes", "max_pickups", "products"}
    | {"fleet", "window", "max_hours", "closed", "access", "plants", "no_road", "compartments"}
    | {"orders", "min_drop", "max_throughput", "optional"},
)


def each_in_isolation(instance: Instance, policy: Policy) -> Finding:
    # Short cuts are slow to work out, and can only help.
    if not _findings(IsolatedTanks(instance, policy, short_cuts=False)).faults:
        return Finding()
    return _findings(IsolatedTanks(instance, policy, short_cuts=True))


def _findings(isolated: IsolatedTanks) -> Finding:
    net, case = isolated.net, _Reasons(isolated)
    short = isolated.runs_short(isolated.short)
    drops = impossible_drops(isolated, ~short)
    if not short.any():
        return drops if drops.faults else one_stop_for_all_tanks(isolated)
    unreachable = short & ~isolated.can_serve[:, net.tank_customer].any(axis=(0, 2))
    tank = (net.demand + net.tanks.floor - net.tanks.capacity[:, None] > isolated.slack).any(axis=1)
    rest, always = short & ~unreachable & ~tank, np.ones_like(isolated.open)
    vehicle = rest & isolated.runs_short(isolated.at_best(False, always)[1])
    fill = rest & ~vehicle & isolated.runs_short(isolated.at_best(isolated.filled, always)[1])
    firsts = np.flatnonzero(unreachable)[np.unique(net.tank_customer[unreachable], return_index=True)[1]]
    faults = first_few(firsts.tolist(), net.tanks.ids, case.unreachable)
    for faulty, describe in (
        (tank, case.tank_too_small),
        (vehicle, case.vehicle_too_small),
        (fill, case.cannot_be_filled),
        (rest & ~vehicle & ~fill, case.closed),
    ):
        faults += first_few(np.flatnonzero(faulty).tolist(), net.tanks.names, describe)
    return Finding(faults + drops.faults, isolated.short + drops.customers_short)


class _Reasons:
    def __init__(self, isolated: IsolatedTanks) -> None:
        self.isolated, self.net, self.say = isolated, isolated.net, Wording(isolated.instance)

    def _first_short(self, k: int) -> int:
        return int(np.argmax(self.isolated.short[k] > self.isolated.slack))

    def _keeping(self, k: int, t: int) -> str:
        floor = self.net.tanks.floor[k, t]
        return f" and must keep {self.say.amount(floor)}" if floor else ""

    def _larger_vehicle(self, k: int, size: float) -> list[Edit]:
        return [resized(self.net.types[self.isolated.largest_type[self.net.tank_customer[k]]], size)]

    def _that_may_call(self, k: int) -> str:
        return (
            " that can call there" if self.isolated.load[k] < max(v.capacity for v in self.net.types) else ""
        )

    def unreachable(self, k: int) -> Fault:
        isolated = self.isolated
        return why_unreachable(
            isolated.instance, isolated.reach, int(self.net.tank_customer[k]), self._first_short(k)
        )

    def tank_too_small(self, k: int) -> Fault:
        say, net, tanks = self.say, self.net, self.net.tanks
        needed = net.demand[k] + tanks.floor[k]
        t = int(needed.argmax())
        excess = float(needed[t] - tanks.capacity[k])
        message = (
            f"{tanks.names[k]} uses {say.amount(net.demand[k, t])} {say.during(t)}{self._keeping(k, t)}, "
            f"but its tank holds {say.amount(tanks.capacity[k])}."
        )
        remedy = (
            f"Raise its capacity to {say.enough(needed[t])}, or lower that demand by {say.enough(excess)}."
        )
        record = tank_record(
            self.isolated.instance, net.tank_customer[k], net.product_ids[net.tank_product[k]]
        )
        obstacle = Obstacle("tank", message, remedy, tanks.ids[k], t + 1, excess)
        return Fault(obstacle, [Edit(record, {"capacity": float(needed[t])})])

    def vehicle_too_small(self, k: int) -> Fault:
        """Describe the run of periods that asks the most of each visit."""
        say, tanks, demand = self.say, self.net.tanks, self.net.demand[k]
        opening = np.append(tanks.initial[k], tanks.capacity[k] - demand[:-1])
        used, periods = np.cumsum(demand), np.arange(len(demand))
        needed = (used + tanks.floor[k])[None, :] - (used - demand + opening)[:, None]
        visits = periods[None, :] - periods[:, None] + 1
        each = np.where(visits > 0, needed / np.maximum(visits, 1), -np.inf)
        first, last = (int(t) for t in np.unravel_index(each.argmax(), each.shape))
        most = self.isolated.load[k] * int(visits[first, last])
        carries = f"one vehicle{self._that_may_call(k)}{'' if first == last else ' in each period'} carries"
        starts = f"{'at most ' if first else ''}{say.amount(opening[first])}"
        message = (
            f"{tanks.names[k]} uses {say.amount(demand[first : last + 1].sum())} {say.during(first, last)}"
            f"{self._keeping(k, last)}. It starts with {starts}, so it needs "
            f"{say.amount(needed[first, last])}, but {carries} {say.amount(most)}."
        )
        size, excess = float(each[first, last]), float(needed[first, last] - most)
        remedy = f"Use vehicles of at least {say.enough(size)}, or lower that demand by {say.enough(excess)}."
        obstacle = Obstacle("vehicle", message, remedy, tanks.ids[k], last + 1, excess)
        return Fault(obstacle, self._larger_vehicle(k, size))

    def cannot_be_filled(self, k: int) -> Fault:
        say, tanks, load = self.say, self.net.tanks, float(self.isolated.load[k])
        t = int(
            np.argmax(
                self.isolated.at_best(True, np.ones_like(self.isolated.open))[1][k] > self.isolated.slack
            )
        )
        # A tank is filled in every period until its room first exceeds a load, and never again.
        rooms = np.append(tanks.capacity[k] - tanks.initial[k], self.net.demand[k, :t])
        first = int(np.argmax(rooms > load + self.isolated.slack))
        room = float(rooms[first])
        message = (
            f"{tanks.names[k]} needs a delivery by {say.period(t)}. OU must fill its tank, which "
            f"takes at least {say.amount(room)}{f' from {say.period(first)} on' if first else ''}, "
            f"but a vehicle{self._that_may_call(k)} carries {say.amount(load)}."
        )
        remedy = f"Use vehicles of at least {say.enough(room)}, or allow any quantity (ML) at customers."
        return Fault(
            Obstacle("fill", message, remedy, tanks.ids[k], t + 1, room - load), self._larger_vehicle(k, room)
        )

    def closed(self, k: int) -> Fault:
        say, net, t = self.say, self.net, self._first_short(k)
        customer, periods = int(net.tank_customer[k]), self._periods_to_open(k)
        nodes: dict[int, list[int]] = {}
        for period in periods:
            plants = net.plant_nodes[self.isolated.can_serve[:, customer].any(axis=1)]
            for node in (customer, *plants[: int(net.closed[plants, period].all())].tolist()):
                nodes.setdefault(node, []).extend([period] * int(net.closed[node, period]))
        sites = [(self.isolated.instance.sites[node], shut) for node, shut in nodes.items() if shut]
        told = [(site.id, listing([say.during(period) for period in shut])) for site, shut in sites]
        short = float(self.isolated.short[k, t])
        message = (
            f"{net.tanks.names[k]} runs {say.amount(short)} short {say.during(t)}, even with all that can be "
            f"delivered: {listing([f'{name} is closed {when}' for name, when in told])}."
        )
        remedy = f"Open {listing([f'{name} {when}' for name, when in told])}."
        edits = [
            Edit(site, {"closed": tuple(p for p in site.closed if p - 1 not in shut)}) for site, shut in sites
        ]
        return Fault(Obstacle("closed", message, remedy, net.tanks.ids[k], t + 1, short), edits)

    def _periods_to_open(self, k: int) -> list[int]:
        """Closed periods of which none can be spared."""
        is_open = np.ones_like(self.isolated.open)
        shut = np.flatnonzero(~self.isolated.open[k]).tolist()
        for period in shut:
            is_open[k, period] = False
            short: Floats = self.isolated.at_best(self.isolated.filled, is_open, [k])[1]
            is_open[k, period] = self.isolated.runs_short(short).any()
        return [period for period in shut if is_open[k, period]]
