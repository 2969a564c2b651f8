"""Tiny networks in which input is scarce, so that customers compete for what the plants can give."""

import random

from mdirp import Instance
from tests.networks import random_network


def tight_network(seed):
    """Three to six customers under every optional rule, with small plant tanks and inflow."""
    rng = random.Random(f"tight {seed}")
    customers = rng.choice([3, 3, 4, 4, 5, 5, 6])
    raw = random_network(seed, customers, periods=rng.randint(3, 4 if customers > 4 else 5)).to_dict()
    used = 0
    for site in raw["customers"]:
        site["initial_stock"] = rng.choice([0, site["initial_stock"] // 2, site["initial_stock"]])
        demand = site["demand"]
        used += sum(demand) / raw["periods"] if isinstance(demand, list) else demand
    used *= raw["input_ratio"]
    for plant in raw["plants"]:
        tank = round(used * rng.uniform(1.1, 2.6) / len(raw["plants"]) ** 0.7, 1)
        plant.update(
            capacity=tank,
            initial_stock=round(tank * rng.choice([0, 0.3, 0.8]), 1),
            inflow=rng.choice([0, round(tank * rng.uniform(0.1, 0.35), 1)]),
            min_stock=rng.choice([0, 0, round(tank / 20, 1)]),
            final_stock=rng.choice([0, 0, round(tank / 5, 1)]),
        )
    for supplier in raw["suppliers"]:
        share = rng.uniform(0.8, 1.3) / len(raw["suppliers"])
        supplier["availability"] = rng.choice([None, round(used * raw["periods"] * share)])
    return Instance.from_dict(raw)
