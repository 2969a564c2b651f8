"""The last plan, moved on, as the start of the next search."""

import numpy as np
from numpy.typing import NDArray

from mdirp.model.arrays import Arrays
from mdirp.model.geometry import Floats
from mdirp.model.plan import Plan, Stop
from mdirp.model.policy import Policy


def moved_on(plan: Plan, periods: int) -> Plan:
    """Return what is left of the plan after so many periods, with its periods counted from 1 again."""
    keys = {
        key: tuple(t.model_copy(update={"period": t.period - periods}) for t in trips if t.period > periods)
        for key, trips in (("pickups", plan.pickups), ("routes", plan.routes))
    }
    return plan.model_copy(update={**keys, "cost": None})


def refitted(net: Arrays, policy: Policy, plan: Plan) -> Plan:
    """Return the same visits, with quantities for today's stocks.

    The search plans a customer anew if its tank is out of bounds, which a day's luck does to most.
    """
    planned, served = np.zeros(net.demand.shape), np.zeros(net.demand.shape, dtype=bool)
    for route in plan.routes:
        for stop in route.stops:
            for product, quantity in stop.drops.items():
                if (tank := net.tank_index.get((stop.customer, product))) is not None:
                    planned[tank, route.period - 1], served[tank, route.period - 1] = quantity, True
    amounts = np.where(net.ordered[:, None], planned, _amounts(net, policy, planned, served))

    def fitted(stop: Stop, period: int) -> Stop:
        tanks = {product: net.tank_index.get((stop.customer, product)) for product in stop.drops}
        drops = {
            key: 0.0 if tank is None else float(amounts[tank, period - 1]) for key, tank in tanks.items()
        }
        return Stop.of(stop.customer, drops)

    routes = (
        r.model_copy(update={"stops": tuple(fitted(s, r.period) for s in r.stops)}) for r in plan.routes
    )
    return plan.model_copy(update={"routes": tuple(routes)})


def _amounts(net: Arrays, policy: Policy, planned: Floats, served: NDArray[np.bool_]) -> Floats:
    lasting = net.tanks.floor + net.demand
    """What a tank must hold after a period's delivery, to last until the next."""
    for period in reversed(range(net.periods - 1)):
        onward = np.where(served[:, period + 1], 0, lasting[:, period + 1]) + net.demand[:, period]
        lasting[:, period] = np.maximum(lasting[:, period], onward)
    amounts, stock = np.zeros(planned.shape), net.tanks.initial
    for period in range(net.periods):
        room = np.maximum(0, net.tanks.capacity - stock)
        enough = np.minimum(room, np.maximum(planned[:, period], lasting[:, period] - stock))
        amounts[:, period] = served[:, period] * (room if policy.fills_customers else enough)
        stock = stock + amounts[:, period] - net.demand[:, period]
    return amounts
