"""Demand against tanks, tanks against vehicles, and money against distance."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from mdirp.model.instance import Instance
from mdirp.wording import listing, number, quoted

_SAME_UNIT = "Check that both are in the same unit"


class _Tank(NamedTuple):
    customer: str
    capacity: float
    initial_stock: float
    holding_cost: float
    demand: Sequence[float]
    usual: float


def size_warnings(instance: Instance) -> Iterator[str]:
    tanks = [
        _Tank(site.id, tank.capacity, tank.initial_stock, tank.holding_cost, demand, fmean(demand))
        for site in instance.customers
        for tank in site.all_tanks
        if tank.capacity
        and any(demand := tank.demand if isinstance(tank.demand, tuple) else (tank.demand or 0,))
    ]
    if tanks:
        yield from list(_demand(tanks)) or _vehicles(instance, tanks)
        yield from _small_tanks(tanks)
        yield from _money(instance, tanks)


def _demand(tanks: list[_Tank]) -> Iterator[str]:
    tank = sorted(tanks, key=lambda each: each.usual / each.capacity)[len(tanks) // 2]
    example = (
        f"{quoted(tank.customer)} uses {number(tank.usual)} a period from a tank of {number(tank.capacity)}"
    )
    steps = [after < before for each in tanks[:500] for before, after in pairwise(each.demand)]
    starts_at_stock = fmean(each.initial_stock in (each.demand[0], each.demand[-1]) for each in tanks) > 0.7
    if tank.usual > tank.capacity:
        yield (
            f"Most customers use more in a period than their tanks hold: {example}. {_SAME_UNIT}, "
            "and that demand is for one period."
        )
    elif tank.usual * 1000 < tank.capacity:
        yield f"Most tanks would last over a thousand periods: {example}. {_SAME_UNIT}."
    elif (
        steps
        and fmean(steps) > 0.7
        and ((len(steps) >= 10 and tank.usual > tank.capacity / 4) or starts_at_stock)
    ):
        yield (
            f"Demand is large and keeps falling, as a tank's level does: {example}. If these are readings of "
            'the level, head them "Level".'
        )


def _vehicles(instance: Instance, tanks: list[_Tank]) -> Iterator[str]:
    largest, usual = (
        max(kind.capacity for kind in instance.vehicle_types),
        median(tank.usual for tank in tanks),
    )
    room = median(tank.capacity for tank in tanks)
    if usual > 5 * largest:
        yield (
            f"A vehicle carries {number(largest)}, but a usual customer uses {number(usual)} a period. "
            f"{_SAME_UNIT}."
        )
    elif instance.distance == "great_circle" and 500 * room < largest < 1e6:
        yield (
            f"A vehicle carries {number(largest)}, but a usual tank holds only {number(room)}. {_SAME_UNIT}."
        )
    for plant in instance.plants if instance.distance == "great_circle" and instance.suppliers else ():
        if plant.capacity and plant.capacity * 100 < min(largest, room) and largest < 1e6:
            yield (
                f"The tank of {quoted(plant.id)} holds only {number(plant.capacity)}, "
                f"but a vehicle carries {number(largest)}. {_SAME_UNIT}."
            )
            return


def _small_tanks(tanks: list[_Tank]) -> Iterator[str]:
    """Warn if the tanks fall into two sizes hundreds of times apart, as litres and cubic metres do."""
    ordered = sorted((tank for tank in tanks if tank.capacity < 1e7), key=lambda tank: tank.capacity)
    for at, (below, above) in enumerate(pairwise(ordered), 1):
        if above.capacity > 200 * below.capacity and 2 * at < 2 * len(ordered) - 2:
            names = listing(list(dict.fromkeys(quoted(tank.customer) for tank in ordered[:at])))
            yield (
                f"The tanks of {names} hold at most {number(below.capacity)}, and all others at least "
                f"{number(above.capacity)}. Check that all rows are in the same unit."
            )
            return


def _money(instance: Instance, tanks: list[_Tank]) -> Iterator[str]:
    """Warn of costs that are out of proportion. Only real distances give a scale to judge by."""
    if instance.distance != "great_circle" and instance.units.distance not in ("km", "mi"):
        return
    for kind in instance.vehicle_types:
        whose = f" of {quoted(kind.id)}" if kind.id else ""
        daily = kind.fixed_cost + kind.standing_cost + 8 * kind.cost_per_hour
        if 20 <= daily < 8 * kind.cost_per_distance:
            yield (
                f"cost_per_distance{whose} is {number(kind.cost_per_distance)}, "
                "so a few km cost as much as a vehicle "
                f"for a whole period ({number(daily)}). Is it for 100 km? Then say so in its name, "
                "or divide it."
            )
        if kind.speed is not None and not 5 <= kind.speed <= 130:
            yield f"speed{whose} is {number(kind.speed)} an hour, which is not a truck's. Check its unit."
    kind = max(instance.vehicle_types, key=lambda each: each.capacity)
    trip = kind.fixed_cost + kind.standing_cost + 4 * kind.cost_per_hour + 200 * kind.cost_per_distance
    keeping = median(tank.holding_cost * min(tank.capacity, kind.capacity) for tank in tanks)
    if keeping > 10 * trip > 0 and kind.cost_per_distance != 1:
        yield (
            f"Keeping a usual tank full for one period costs {number(keeping)}, "
            "far more than a trip of 200 km "
            f"({number(trip)}). Check that holding_cost is for one unit and one period, "
            "and not a price or a yearly rate."
        )
