"""What can be told about a network without planning it: reach, pace, and what stock is worth."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mdirp.limits import MAX_NUMBER, TOLERANCE
from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.simulation.cycles import shortest_cycle


@dataclass(frozen=True)
class NetworkProfile:
    largest_drop: Floats
    """[tank, period]: the most that one visit can bring; 0 where none can be made."""
    largest_intake: Floats
    """[plant, period]: likewise, for all of a period's pickups."""
    steady_intake: Floats
    """[plant, period]: the same, if the suppliers spread their availability over their open periods."""
    home: NDArray[np.intp]
    """[tank]: the plant that serves it most cheaply."""
    blending: Floats
    """[plant, period]: the input that it uses, if each customer is served from home."""
    net_usage: Floats
    """[plant]: the mean of that, less its inflow. It is what pickups must bring."""
    tank_safety: Floats
    plant_safety: Floats
    delivery_worth: Floats
    """[tank]: about what it costs to bring a unit there, in full vehicles."""
    input_worth: float
    """About what a unit of input costs at a plant; 0 where inflow covers the need."""
    lasts: float
    """The periods for which most tanks, at customers and plants, get by on one delivery."""
    cycle: int
    """The fewest periods after which the network repeats itself."""

    @classmethod
    def of(cls, instance: Instance) -> Self:
        net = arrays_of(instance)
        customers, suppliers = np.arange(len(net.customer_ids)), net.supplier_nodes
        rounds, fetches = _trip_costs(instance, customers), _trip_costs(instance, suppliers)
        loads = np.array([kind.capacity for kind in net.types])[None, :, None]
        safety = np.array([tank.min_stock for site in instance.customers for tank in site.all_tanks])
        tank_safety = np.zeros(len(net.demand))
        tank_safety[~net.ordered] = safety
        room = np.maximum(net.tanks.capacity - tank_safety, TOLERANCE)
        per_unit = (rounds / np.minimum(loads, room.sum())).min(axis=1)[:, net.tank_customer]
        drop = np.minimum(_largest(net, rounds, customers), net.max_throughput[:, None, None])
        drop = drop.max(axis=0)[net.tank_customer]
        use = net.demand.mean(axis=1) * drop.any(axis=1)
        home, blending = per_unit.argmin(axis=0), np.zeros(net.inflow.shape)
        np.add.at(blending, home, net.demand * (net.tank_ratio * drop.any(axis=1))[:, None])
        one_pickup = _largest(net, fetches, suppliers).max(axis=1, initial=0)
        wanted = np.maximum(0, (blending - net.inflow).mean(axis=1))
        lot = np.maximum(np.minimum(net.plants.capacity, one_pickup.max(axis=1)), TOLERANCE)
        per_input = (fetches / np.minimum(loads, lot[:, None, None])).min(axis=1)
        intake = _most_fetched(net, fetches)
        return cls(
            largest_drop=drop,
            largest_intake=intake,
            steady_intake=np.minimum(intake, _supply_pace(net, wanted)),
            home=home,
            blending=blending,
            net_usage=wanted,
            tank_safety=tank_safety,
            plant_safety=np.array([site.min_stock for site in instance.plants], dtype=float),
            delivery_worth=np.nan_to_num(per_unit.min(axis=0), posinf=0),
            input_worth=_input_worth(net, per_input, wanted),
            lasts=max(_most_last(np.minimum(room, drop.max(axis=1)), use), _most_last(lot, wanted)),
            cycle=shortest_cycle(net),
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


def _most_fetched(net: Arrays, costs: Floats) -> Floats:
    """Return [plant, period]: the loads of the largest vehicles that can fetch, one for each pickup."""
    fetched = np.zeros(net.inflow.shape)
    left = np.minimum(net.max_pickups, net.max_vehicles)[:, None] * ~net.closed[net.plant_nodes]
    for kind in np.argsort([-kind.capacity for kind in net.types]):
        able = np.isfinite(costs[:, kind]) @ ~net.closed[net.supplier_nodes]
        trips = np.minimum(left, net.fleet[:, kind, None]) * able
        fetched, left = fetched + trips * net.types[kind].capacity, left - trips
    return fetched


def _supply_pace(net: Arrays, wanted: Floats) -> Floats:
    """Return [plant, period]: its share, by need, of what the open suppliers give at an even pace."""
    is_open = ~net.closed[net.supplier_nodes]
    pace = np.minimum(net.availability, MAX_NUMBER) / np.maximum(is_open.sum(axis=1), 1)
    return np.outer(wanted / max(wanted.sum(), TOLERANCE), pace @ is_open)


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
