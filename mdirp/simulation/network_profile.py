"""What can be told about a network without planning it: reach, pace, and what stock is worth."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance


@dataclass(frozen=True)
class NetworkProfile:
    largest_drop: Floats
    """[tank, period]: the most that one visit can bring; 0 where none can be made."""
    largest_intake: Floats
    """[plant, period]: likewise, for all of a period's pickups."""
    usage: Floats
    """[plant]: the input that it blends in a period, if each customer is served by its cheapest plant."""
    delivery_worth: Floats
    """[tank]: about what it costs to bring a unit there, in full vehicles."""
    input_worth: float
    """About what a unit of input costs at a plant; 0 where inflow covers the need."""
    lasts: float
    """The periods for which most tanks, at customers and plants, get by on one delivery."""
    opening_lasts: float
    """The periods for which most of the opening stocks last."""

    @classmethod
    def of(cls, instance: Instance) -> Self:
        net = arrays_of(instance)
        customers, suppliers = np.arange(len(net.customer_ids)), net.supplier_nodes
        rounds, fetches = _trip_costs(instance, customers), _trip_costs(instance, suppliers)
        loads = np.array([kind.capacity for kind in net.types])[None, :, None]
        room = np.maximum(net.tanks.capacity - net.tanks.floor.min(axis=1), TOLERANCE)
        per_unit = (rounds / np.minimum(loads, room.sum())).min(axis=1)[:, net.tank_customer]
        drop = _largest(net, rounds, customers).max(axis=0)[net.tank_customer]
        use = net.demand.mean(axis=1) * drop.any(axis=1)
        usage = np.bincount(per_unit.argmin(axis=0), use * net.tank_ratio, len(net.plants.ids))
        pickups = np.minimum(net.max_pickups, np.minimum(net.max_vehicles, net.fleet.sum(axis=1)))
        one_pickup = _largest(net, fetches, suppliers).max(axis=1, initial=0)
        wanted = np.maximum(0, usage - net.inflow.mean(axis=1))
        lot = np.maximum(np.minimum(net.plants.capacity, one_pickup.max(axis=1)), TOLERANCE)
        per_input = (fetches / np.minimum(loads, lot[:, None, None])).min(axis=1)
        return cls(
            largest_drop=drop,
            largest_intake=one_pickup * pickups[:, None],
            usage=usage.astype(float),
            delivery_worth=np.nan_to_num(per_unit.min(axis=0), posinf=0),
            input_worth=_input_worth(net, per_input, wanted),
            lasts=max(_most_last(np.minimum(room, drop.max(axis=1)), use), _most_last(lot, wanted)),
            opening_lasts=max(_most_last(net.tanks.initial, use), _most_last(net.plants.initial, wanted)),
        )


def _trip_costs(instance: Instance, sites: NDArray[np.integer]) -> Floats:
    """Return [plant, type, site]: the cost of a shift with that one call, or infinity if none can make it."""
    net, delivers = arrays_of(instance), bool(len(sites)) and sites[0] == 0
    plants = net.plant_nodes[:, None]
    detours = delivers and (instance.distance == "matrix" or instance.duration_matrix is not None)
    detours = detours or (delivers and instance.distance == "euclidean_rounded" and len(sites) <= 1000)
    out, back = net.geometry.between(plants, sites), net.geometry.between(sites, plants)
    if detours:
        out, back = _by_way_of_others(out, back, net.geometry.between(sites[:, None], sites))
    costs = np.full((len(plants), len(net.types), len(sites)), np.inf)
    for index, kind in enumerate(net.types):
        if instance.duration_matrix is None:
            there, home = (np.nan_to_num(way, posinf=0) / (kind.speed or np.inf) for way in (out, back))
        else:
            there, home = net.driving_hours(index, plants, sites), net.driving_hours(index, sites, plants)
            if detours:
                there, home = _by_way_of_others(there, home, net.driving_hours(index, sites[:, None], sites))
        there = there + delivers * net.service_hours[plants]
        starts = np.maximum(net.opens[plants] + there, net.opens[sites])
        hours = there + net.service_hours[sites] + home
        with np.errstate(invalid="ignore"):  # where there is no road, which rules the trip out below
            late = np.maximum(starts - net.closes[sites], starts + hours - there - net.closes[plants])
        longest = kind.max_route_distance if delivers else None
        possible = (
            (out + back < (np.inf if longest is None else longest + TOLERANCE))
            & (hours < (np.inf if kind.max_hours is None else kind.max_hours + TOLERANCE))
            & (late <= TOLERANCE)
            & net.admits[sites, index]
            & (np.minimum(net.fleet[:, index], net.max_vehicles) > 0)[:, None]
            & (net.serves if delivers else (net.max_pickups > 0)[:, None])
        )
        driving = kind.cost_per_distance * (out + back)[possible] + kind.cost_per_hour * hours[possible]
        costs[:, index][possible] = driving + (kind.fixed_cost + kind.standing_cost) / kind.max_routes
    return costs


def _by_way_of_others(out: Floats, back: Floats, between: Floats) -> tuple[Floats, Floats]:
    """Return the shortest ways out and back, which in a table may lead through other customers."""

    def shortest(best: Floats, legs: Floats) -> Floats:
        while ((better := np.minimum(best, (best[:, None] + legs).min(axis=0))) < best * (1 - 1e-9)).any():
            best = better
        return best

    return np.array([shortest(row, between) for row in out]), np.array([shortest(r, between.T) for r in back])


def _largest(net: Arrays, costs: Floats, sites: NDArray[np.integer]) -> Floats:
    """Return [plant, site, period]: the largest vehicle that can make the trip while both ends are open."""
    loads = np.array([kind.capacity for kind in net.types])[None, :, None]
    largest = np.where(np.isfinite(costs), loads, 0).max(axis=1)
    return np.asarray(largest[:, :, None] * ~net.closed[net.plant_nodes, None] * ~net.closed[None, sites])


def _input_worth(net: Arrays, per_input: Floats, wanted: Floats) -> float:
    """The mean over the cheapest suppliers that cover a cycle's need. `per_input` is [plant, supplier]."""
    offers = per_input + net.price.mean(axis=1)
    lacking, left = wanted * net.periods, net.availability.copy()
    paid = bought = 0.0
    for plant, supplier in zip(*np.unravel_index(offers.argsort(axis=None), offers.shape), strict=True):
        amount = min(lacking[plant], left[supplier])
        if amount > 0 and offers[plant, supplier] < np.inf:
            paid, bought = paid + amount * offers[plant, supplier], bought + amount
            lacking[plant] -= amount
            left[supplier] -= amount
    return float(paid / bought) if bought else 0.0


def _most_last(stock: Floats, use: Floats) -> float:
    """The periods that the stock lasts in the tanks that make up three quarters of all use."""
    used = use > 0
    if not used.any():
        return 1.0
    return float(np.quantile(stock[used] / use[used], 0.75, weights=use[used], method="inverted_cdf"))
