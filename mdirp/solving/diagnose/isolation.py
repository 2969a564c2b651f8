"""The best that each tank could do, if it had every plant and vehicle to itself."""

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.needs import margin
from mdirp.solving.reach import Mask, Reach, limits_of


class IsolatedTanks:
    """Each tank's best case, in arrays of [tank] or [tank, period]. It is a bound only with `short_cuts`."""

    def __init__(self, instance: Instance, policy: Policy, short_cuts: bool) -> None:
        net = self.net = arrays_of(instance)
        self.instance, self.filled, self.slack = instance, policy.fills_customers, margin(net)
        self.reach = Reach(instance, short_cuts)
        # A network without any vehicle is explained once, with the fleet.
        self.can_serve = self.reach.can_serve(() if self.reach.allowed["fleet"].any() else ("fleet",))
        """[plant, customer, type]"""
        sizes = np.where(self.can_serve.any(axis=0), limits_of(net, "capacity"), 0)
        self.largest_type = sizes.argmax(axis=1)
        """By customer."""
        self.load: Floats = sizes.max(axis=1)[net.tank_customer]
        reached = self.can_serve.any(axis=2).T.astype(np.float32) @ ~net.closed[net.plant_nodes] > 0
        self.open: Mask = (reached & ~net.closed[: len(reached)])[net.tank_customer]
        throughput = np.where(self.can_serve.any(axis=2), net.max_throughput[:, None], 0)
        self.throughput: Floats = throughput.max(axis=0)[net.tank_customer]
        """The largest throughput of a plant that can serve the tank."""
        self.opening, self.short = self.at_best(self.filled, self.open)

    def at_best(self, filled: bool, is_open: Mask, some: list[int] | None = None) -> tuple[Floats, Floats]:
        """The opening stock and what is lacking, if each is given the most that it can take, every period."""
        rows, tanks = slice(None) if some is None else some, self.net.tanks
        capacity, load, demand = tanks.capacity[rows], self.load[rows], self.net.demand[rows]
        floor, is_open = tanks.floor[rows], is_open[rows]
        stock, opening, short = tanks.initial[rows].copy(), np.zeros(demand.shape), np.zeros(demand.shape)
        for t in range(self.net.periods):
            opening[:, t], room = stock, capacity - stock
            most = room * (room <= load + self.slack) if filled else np.minimum(room, load)
            stock += most * is_open[:, t] - demand[:, t]
            short[:, t] = np.maximum(0, floor[:, t] - stock)
            stock += short[:, t]
        short[self.net.ordered[rows]] = 0  # orders are tested one by one, in `drops.py`
        return opening, short

    def runs_short(self, short: Floats) -> Mask:
        return np.asarray((short > self.slack).any(axis=1))
