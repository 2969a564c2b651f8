"""The paper's constraints, one function for each family. Bounds and domains are set with the variables."""

import math

import numpy as np

from mdirp.solving.mip.model import Model
from mdirp.solving.mip.program import Expression, Limit, Rows
from mdirp.solving.mip.stocks import StockModel, Stocks, is_nil


def supplier_availability(m: StockModel) -> Rows:
    """(2) Over the horizon a supplier gives at most what it has."""
    for i, available in enumerate(m.availability):
        if math.isfinite(available):
            yield Limit(m.supplied(i), available)


def plant_balance(m: StockModel) -> Rows:
    """(3) Closing input is opening input plus arrivals less what is blended. With (19) it implies (16)."""
    for j, t in m.plant_periods:
        yield m.plants.gain(j, t) == m.plant_rise(j, t) - m.blended(j, t) + m.input_lacking.get((j, t), 0)


def customer_balance(m: StockModel) -> Rows:
    """(5) Closing stock is opening stock plus deliveries less demand."""
    for k, t in m.tank_periods:
        yield m.tanks.gain(k, t) == m.tank_rise(k, t) - m.demand[k][t] + m.product_lacking.get((k, t), 0)


def least_stock(m: StockModel) -> Rows:
    """(6), (19) Every tank ends the period with the stock that it must keep."""
    for tanks, periods in ((m.plants, m.plant_periods), (m.tanks, m.tank_periods)):
        for site, t in periods:
            if tanks.may_run_low[site][t]:
                least_gain = (tanks.floor[site][t] - tanks.initial[site]) * tanks.counts(site)
                yield Limit(least_gain, tanks.gain(site, t), is_floor=True)


def pickup_size(m: Model) -> Rows:
    """(8), (9) Input comes only by a pickup, which fits the tank and the vehicle."""
    for i, j, t in m.pickups:
        useful = min(m.largest_pickup(j, t), m.availability[i] + m.pad)
        yield m.carried(m.r[i, j, t], m.load, useful, m.X[i, j, t])


def pickup_vehicle(m: Model) -> Rows:
    """(10) A pickup needs a vehicle."""
    for j, t in m.plant_periods:
        if m.sources[j]:
            yield m.fetches(j, t) <= m.v[j, t]


def plant_room(m: StockModel) -> Rows:
    """(11) The inflow and the pickup fit the tank before anything is shipped."""
    for j, t in m.plant_periods:
        if m.plants.may_overflow[j][t]:
            yield Limit(m.plant_rise(j, t), m.plants.capacity[j] - m.plants.initial[j])


def one_pickup(m: Model) -> Rows:
    """(12) A plant goes to at most one supplier in a period."""
    for j, t in m.plant_periods:
        if len(m.sources[j]) > 1:
            yield m.fetches(j, t) <= 1


def delivery_size(m: Model) -> Rows:
    """(13), (14) Product comes only by a visit, which fits the tank and the vehicle."""
    for j, k, t in m.visits:
        yield m.within_loads(m.q[j, k, t], [k], t, m.Y[j, k, t])


def customer_room(m: StockModel) -> Rows:
    """(15) A delivery fits the tank before the period's demand is used."""
    for k, t in m.tank_periods:
        if m.tanks.may_overflow[k][t] and not is_nil(m.received(k, t)):
            yield Limit(m.tank_rise(k, t), m.tanks.capacity[k] - m.tanks.initial[k])


def fleet_load(m: Model) -> Rows:
    """(17) A plant's vehicles, taken together, hold what it ships."""
    for j, t in m.plant_periods:
        yield m.within_loads(m.shipped(j, t), m.customers_of[j, t], t, m.v[j, t])


def one_visit(m: Model) -> Rows:
    """(18) A customer is served by at most one plant in a period."""
    for k, t in m.tank_periods:
        if len(m.plants_for[k, t]) > 1:
            yield m.served(k, t) <= 1


def fill_plants(m: StockModel) -> Rows:
    """(25) Under OU a pickup fills the plant's tank."""
    for j, t in m.plant_periods if m.policy.fills_plants else ():
        yield from _filled(m.plants, j, t, m.plant_rise(j, t), m.fetches(j, t))


def fill_customers(m: StockModel) -> Rows:
    """(26) Under OU a visit fills the customer's tank."""
    for k, t in m.tank_periods if m.policy.fills_customers else ():
        yield from _filled(m.tanks, k, t, m.tank_rise(k, t), m.served(k, t))


def _filled(tanks: Stocks, site: int, t: int, rise: Expression, served: Expression) -> Rows:
    if is_nil(served):
        return
    if tanks.may_overflow[site][t]:
        least = tanks.least_opening[site][t]
        yield Limit(least - tanks.initial[site] + (tanks.capacity[site] - least) * served, rise)
    else:
        yield served <= 0


def least_drop(m: StockModel) -> Rows:
    """A tank that a stop lists gets at least its `min_drop`."""
    for k, t in m.tank_periods if "min_drop" in m.net.rules else ():
        least, served = float(m.net.min_drop[k]) / m.unit, m.served(k, t)
        if least and not is_nil(served):
            fits = least <= m.largest_delivery(k, t) + m.pad
            yield Limit(least * served, m.received(k, t), served) if fits else served <= 0


def orders(m: StockModel) -> Rows:
    """One stop in an order's range delivers all of it, and no other stop lists that product."""
    for order in m.net.orders:
        k, quantity = order.tank, order.quantity / m.unit
        yield sum(m.served(k, t) for t in order.periods) + m.order_missed.get(order, 0) == 1
        for t in order.periods:
            if is_nil(served := m.served(k, t)):
                continue
            if quantity > m.largest_delivery(k, t) + m.pad:
                yield served <= 0
            else:
                yield Limit(quantity * served, m.received(k, t), served)
                yield Limit(m.received(k, t), quantity * served, served)
    for k, t in np.argwhere(m.net.ordered[:, None] & (m.net.order_quantity == 0)).tolist():
        yield m.served(k, t) <= 0


def throughput(m: StockModel) -> Rows:
    """A plant's routes carry at most its `max_throughput` in a period."""
    limits, tanks = (m.net.max_throughput / m.unit).tolist(), range(len(m.demand))
    for t in m.periods if "max_throughput" in m.net.rules else ():
        useful = sum(m.largest_delivery(k, t) for k in tanks)
        for j, most in enumerate(limits):
            if most <= useful and not is_nil(shipped := m.shipped(j, t)):
                yield Limit(shipped, most * m.plants.counts(j))


STOCKS = (
    supplier_availability,
    plant_balance,
    customer_balance,
    least_stock,
    plant_room,
    customer_room,
    fill_plants,
    fill_customers,
    least_drop,
    orders,
    throughput,
)
"""These families hold whatever the routes and vehicles are, so every model has them."""
SHARED = (*STOCKS, pickup_size, pickup_vehicle, one_pickup, delivery_size, one_visit)
"""(2)-(26) without (17): what M1, M2, the exact model and the relaxed model have in common."""
