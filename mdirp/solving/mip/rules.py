"""The paper's constraints, one function for each family. Bounds and domains are set in `Model`."""

import math

from mdirp.solving.mip.highs import Rows
from mdirp.solving.mip.model import Model


def supplier_availability(m: Model) -> Rows:
    """(2) Over the horizon a supplier gives at most what it has."""
    for i, available in enumerate(m.availability):
        if math.isfinite(available):
            yield sum(m.r[i, j, t] for j, t in m.plant_periods if m.sources[j]) <= available


def plant_balance(m: Model) -> Rows:
    """(3) Closing input is opening input plus arrivals less what is blended. With (19) it implies (16)."""
    for j, t in m.plant_periods:
        left = m.plant_peak(j, t) - m.ratio * m.shipped(j, t)
        yield m.plants.closing[j, t] == left + m.input_lacking.get((j, t), 0)


def customer_balance(m: Model) -> Rows:
    """(5) Closing stock is opening stock plus deliveries less demand."""
    for k, t in m.customer_periods:
        left = m.customers.opening(k, t) + m.received(k, t) - m.demand[k][t]
        yield m.customers.closing[k, t] == left + m.product_lacking.get((k, t), 0)


def pickup_size(m: Model) -> Rows:
    """(8), (9) Input comes only by a pickup, which fits the tank and the vehicle."""
    for i, j, t in m.pickups:
        room = m.plants.capacity[j] - m.plants.least_opening(j, t)
        yield m.r[i, j, t] <= min(room, m.load, m.availability[i]) * m.X[i, j, t]


def pickup_vehicle(m: Model) -> Rows:
    """(10) A pickup needs a vehicle."""
    for j, t in m.plant_periods:
        if m.sources[j]:
            yield m.fetches(j, t) <= m.v[j, t]


def plant_room(m: Model) -> Rows:
    """(11) The inflow and the pickup fit the tank before anything is shipped."""
    for j, t in m.plant_periods:
        if math.isfinite(m.plants.capacity[j]):
            yield m.plant_peak(j, t) <= m.plants.capacity[j] * (1 + 1e-14)


def one_pickup(m: Model) -> Rows:
    """(12) A plant goes to at most one supplier in a period."""
    for j, t in m.plant_periods:
        if len(m.sources[j]) > 1:
            yield m.fetches(j, t) <= 1


def delivery_size(m: Model) -> Rows:
    """(13), (14) Product comes only by a visit, which fits the tank and the vehicle."""
    for j, k, t in m.visits:
        yield m.q[j, k, t] <= m.largest_delivery(k, t) * m.Y[j, k, t]


def customer_room(m: Model) -> Rows:
    """(15) A delivery fits the tank before the period's demand is used."""
    for k, t in m.customer_periods:
        if m.plants_for[k, t]:
            yield m.customers.opening(k, t) + m.received(k, t) <= m.customers.capacity[k]


def fleet_load(m: Model) -> Rows:
    """(17) A plant's vehicles, taken together, hold what it ships."""
    for j, t in m.plant_periods:
        # A vehicle far larger than the tanks would let a sliver of a vehicle carry everything.
        most = sum(m.largest_delivery(k, t) for k in m.customers_of[j, t])
        yield m.shipped(j, t) <= min(m.load, most) * m.v[j, t]


def one_visit(m: Model) -> Rows:
    """(18) A customer is served by at most one plant in a period."""
    for k, t in m.customer_periods:
        if len(m.plants_for[k, t]) > 1:
            yield m.visited(k, t) <= 1


def fill_plants(m: Model) -> Rows:
    """(25) Under OU a pickup fills the plant's tank."""
    for j, t in m.plant_periods if m.policy.fills_plants else ():
        if m.sources[j]:
            least = m.plants.least_opening(j, t)
            yield m.plant_peak(j, t) >= least + (m.plants.capacity[j] - least) * m.fetches(j, t)


def fill_customers(m: Model) -> Rows:
    """(26) Under OU a visit fills the customer's tank."""
    tanks = m.customers
    for k, t in m.customer_periods if m.policy.fills_customers else ():
        if m.plants_for[k, t]:
            least = tanks.least_opening(k, t)
            peak = tanks.opening(k, t) + m.received(k, t)
            yield peak >= least + (tanks.capacity[k] - least) * m.visited(k, t)


SHARED = (
    supplier_availability,
    plant_balance,
    customer_balance,
    pickup_size,
    pickup_vehicle,
    plant_room,
    one_pickup,
    delivery_size,
    customer_room,
    one_visit,
    fill_plants,
    fill_customers,
)
"""(2)-(26) without (17): what M1, M2, the exact model and the relaxed model have in common."""
