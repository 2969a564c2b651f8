"""Random networks by the paper's Table 3, around customers in the style of Archetti et al. (2007)."""

import math
import os
import random
from itertools import cycle, islice
from statistics import fmean
from typing import Any

from mdirp.errors import InputError, Problem
from mdirp.formats import read
from mdirp.limits import MAX_PERIODS, MAX_SITES
from mdirp.model.fields import first_keys
from mdirp.model.instance import Customer, Instance
from mdirp.wording import quoted

INPUT_RATIO = 0.1
HOLDING_SCALE = {"high": 1.0, "low": 0.1}


def generate(
    customers: int | Instance | str | os.PathLike[str] = 30,
    *,
    periods: int | None = None,
    plants: int | None = None,
    suppliers: int | None = None,
    holding: str | None = None,
    seed: int = 0,
) -> Instance:
    """A network around that many new customers, or around those of a benchmark file or an instance.

    The defaults are the paper's: 3 periods, high holding costs, 4 plants and 5 suppliers. Given customers
    bring their own horizon and holding class. Past 50 customers, plants and suppliers grow in proportion.
    """
    source = read(customers) if isinstance(customers, str | os.PathLike) else customers
    size = source if isinstance(source, int) else len(source.customers)
    if periods is None:
        periods = 3 if isinstance(source, int) else source.periods
    if holding is None:
        holding = "high" if isinstance(source, int) else holding_class(source)
    plants = max(4, size * 4 // 50) if plants is None else plants
    suppliers = max(5, plants * 5 // 4) if suppliers is None else suppliers
    _require_sense({"customers": size, "periods": periods, "plants": plants, "suppliers": suppliers}, holding)

    rng, scale = random.Random(str(seed)), HOLDING_SCALE[holding]
    if isinstance(source, int):
        name, served = f"n{size}", [_new_customer(rng, k + 1, scale) for k in range(size)]
    else:
        name, served = source.name, [_kept_customer(site, periods) for site in source.customers]
    plant_sites = _plants(rng, plants, served, scale)
    supplier_sites = _suppliers(rng, suppliers, served, periods)
    return Instance.from_dict(
        {
            "name": f"{name}-{holding}-seed{seed}",
            "periods": periods,
            "input_ratio": INPUT_RATIO,
            "distance": "euclidean_rounded",
            "vehicle": _vehicle(rng, served, plant_sites, supplier_sites),
            "suppliers": supplier_sites,
            "plants": plant_sites,
            "customers": served,
        }
    )


def holding_class(instance: Instance) -> str:
    """The paper's class: customers' holding costs are 0.1 to 0.5 in "high" and 0.01 to 0.05 in "low"."""
    costs = [tank.holding_cost for site in instance.customers for tank in site.all_tanks]
    return "high" if fmean(costs or [0]) > 0.075 else "low"


def _require_sense(counts: dict[str, int], holding: str) -> None:
    problems = []
    for key, value in counts.items():
        most = MAX_PERIODS if key == "periods" else MAX_SITES
        if not 1 <= value <= most:
            problems.append(Problem("", f"{key} is {quoted(value)}. Use a number from 1 to {most:,}."))
    sites = counts["customers"] + counts["plants"] + counts["suppliers"]
    if not problems and sites > MAX_SITES:
        message = f"That makes {sites:,} sites with plants and suppliers; the limit is {MAX_SITES:,}."
        problems.append(Problem("", f"{message} Ask for fewer."))
    if holding not in HOLDING_SCALE:
        problems.append(Problem("", f'holding is {quoted(holding)}. Use "high" or "low".'))
    if problems:
        raise InputError(problems)


def _new_customer(rng: random.Random, number: int, scale: float) -> Customer:
    demand = rng.randint(10, 100)
    capacity = demand * rng.randint(2, 3)
    return Customer(
        id=f"C{number}",
        x=rng.randint(0, 500),
        y=rng.randint(0, 500),
        capacity=capacity,
        initial_stock=capacity - demand,
        holding_cost=round(rng.randint(10, 50) / 100 * scale, 3),
        demand=demand,
    )


def _kept_customer(site: Customer, periods: int) -> Customer:
    """Return the customer with the paper's keys alone. The others refer to things that are not kept."""
    if site.x is None:
        raise InputError(
            f"{quoted(site.id)} has no x and y, and Table 3 places plants and suppliers on a grid. "
            "Give a benchmark .dat file, or a number of customers."
        )
    if site.tanks or site.orders is not None:
        kind = "tanks by product" if site.tanks else "orders"
        raise InputError(
            f"{quoted(site.id)} has {kind}, and Table 3 is for one tank at each customer. "
            "Give a benchmark .dat file, or a number of customers."
        )
    kept = {key: getattr(site, key) for key in first_keys(Customer)}
    if isinstance(site.demand, tuple):
        kept["demand"] = tuple(islice(cycle(site.demand), periods))
    return Customer(**kept)


def _plants(rng: random.Random, count: int, customers: list[Customer], scale: float) -> list[dict[str, Any]]:
    """W = U[0.2, 0.3] × the customers' tanks per plant, but enough to fill the largest of them."""
    tanks = [tank.capacity for site in customers for tank in site.all_tanks]
    least = math.ceil(INPUT_RATIO * max(tanks))
    plants = []
    for number in range(1, count + 1):
        position = {"x": rng.randint(0, 500), "y": rng.randint(0, 500)}
        capacity = max(least, round(rng.uniform(0.2, 0.3) * sum(tanks) / count))
        plants.append(
            {
                "id": f"P{number}",
                **position,
                "capacity": capacity,
                "initial_stock": round(rng.uniform(0.2, 0.3) * capacity),
                "holding_cost": round(round(rng.uniform(0.2, 0.3), 3) * scale, 4),
            }
        )
    return plants


def _suppliers(
    rng: random.Random, count: int, customers: list[Customer], periods: int
) -> list[dict[str, Any]]:
    """F = U[2, 3] × the input that the whole horizon's demand takes, per supplier."""
    uses = [tank.demand for site in customers for tank in site.all_tanks]
    demand = sum(sum(use) if isinstance(use, tuple) else use * periods for use in uses)
    return [
        {
            "id": f"S{number}",
            "x": rng.randint(500, 1000),
            "y": rng.randint(0, 1000),
            "availability": round(rng.uniform(2, 3) * demand * INPUT_RATIO / count),
        }
        for number in range(1, count + 1)
    ]


def _vehicle(
    rng: random.Random,
    customers: list[Customer],
    plants: list[dict[str, Any]],
    suppliers: list[dict[str, Any]],
) -> dict[str, float]:
    """L = 2 × the largest W or F, but enough to fill any customer; its fixed cost is U[0.2, 0.3] × L."""
    largest = max([site["capacity"] for site in plants] + [site["availability"] for site in suppliers])
    capacity = max(2 * largest, 1, *(tank.capacity for site in customers for tank in site.all_tanks))
    return {"capacity": capacity, "fixed_cost": round(rng.uniform(0.2, 0.3) * capacity)}
