"""The cycle as it really repeats, which may be shorter than the network writes it."""

import numpy as np

from mdirp.model.arrays import Arrays, TankOrder


def shortest_cycle(net: Arrays) -> int:
    """Return the fewest periods after which everything comes round again."""
    if rationed(net).any():
        return net.periods
    phases = np.arange(net.periods)
    ranges = np.where(net.order_quantity > 0, (phases - net.order_first, net.order_last - phases), 0)
    series = np.vstack(
        [net.demand, net.demand_sd, net.inflow, net.price, net.closed, net.order_quantity, *ranges]
    )
    lengths = (length for length in range(1, net.periods + 1) if net.periods % length == 0)
    return next(length for length in lengths if (series == np.roll(series, length, axis=1)).all())


def rationed(net: Arrays) -> np.ndarray:
    """Return for each supplier whether the plants could use up its availability within a cycle."""
    by_vehicles = net.max_pickups.sum() * net.periods * max(kind.capacity for kind in net.types)
    by_tanks = net.plants.capacity.sum() + net.tank_ratio @ (net.tanks.capacity + 2 * net.demand.sum(axis=1))
    return np.asarray(net.availability < min(by_vehicles, by_tanks))


def orders_within(net: Arrays, start: int, periods: int) -> list[TankOrder]:
    """Return the repeated orders whose range meets these periods. Their periods count from `start`."""
    return [
        order._replace(first=order.first + shift, last=order.last + shift)
        for order in net.orders
        for shift in range(-(start % net.periods), periods, net.periods)
        if order.last + shift >= 0 and order.first + shift < periods
    ]


def rows_of(net: Arrays, other: Arrays, values: np.ndarray) -> np.ndarray:
    """Return `values`, which has a row for each of `net`'s tanks, with a row for each of `other`'s.

    Two stretches of one cycle differ in their tanks where a product is ordered in only one of them.
    """
    padded = np.concatenate([values, np.zeros_like(values[:1])])
    return np.asarray(padded[[net.tank_index.get(tank, -1) for tank in other.tank_index]])
