"""Small networks for tests."""

import random

import numpy as np

from mdirp import Instance


def example(**changes):
    """One supplier, one plant and two customers on a 3-4-5 grid, as raw data."""
    return {
        "name": "example",
        "periods": 3,
        "input_ratio": 0.5,
        "vehicle": {"capacity": 100, "fixed_cost": 10},
        "suppliers": [{"id": "S", "x": -6, "y": 0, "availability": 80}],
        "plants": [{"id": "P", "x": 0, "y": 0, "capacity": 60, "initial_stock": 10, "holding_cost": 0.1}],
        "customers": [
            {
                "id": "A",
                "x": 3,
                "y": 0,
                "capacity": 40,
                "initial_stock": 10,
                "holding_cost": 0.2,
                "demand": 10,
            },
            {
                "id": "B",
                "x": 3,
                "y": 4,
                "capacity": 60,
                "initial_stock": 20,
                "holding_cost": 0.3,
                "demand": 20,
            },
        ],
        **changes,
    }


def random_network(seed, customers=5, periods=None):
    """A network that draws on every optional rule and kind of distance. Some have no plan."""
    rng = random.Random(seed)
    periods = periods or rng.randint(1, 4)
    kind = rng.choice(["euclidean", "euclidean_rounded", "great_circle", "matrix"])
    ratio = rng.choice([0.1, 0.27, 1])

    def sometimes(value, chance=0.3):
        return value if rng.random() < chance else None

    def site(name, **keys):
        if kind == "great_circle":
            return {"id": name, "lat": rng.uniform(-26, -24), "lon": rng.uniform(-51, -49), **keys}
        return {"id": name, "x": rng.randint(0, 250), "y": rng.randint(0, 250), **keys}

    def customer(name):
        use = rng.randint(10, 60)
        tank = use * rng.randint(2, 4)
        return site(
            name,
            capacity=tank,
            initial_stock=rng.randint(0, tank),
            holding_cost=rng.choice([0, 0.02, 0.2, 0.6]),
            demand=sometimes([rng.choice([0, use / 2, use]) for _ in range(periods)]) or use,
            min_stock=sometimes(use // 3),
            final_stock=sometimes(use // 2),
        )

    need = 35 * customers * ratio

    def plant(name):
        tank = round(need * rng.uniform(0.6, 2), 1)
        return site(
            name,
            capacity=tank,
            initial_stock=round(tank * rng.uniform(0, 0.7), 1),
            holding_cost=rng.choice([0.02, 0.3, 0.9]),
            inflow=sometimes(rng.choice([tank / 8, [rng.choice([0, tank / 5]) for _ in range(periods)]])),
            min_stock=sometimes(tank / 20),
            final_stock=sometimes(tank / 5),
            max_vehicles=sometimes(rng.randint(1, 1 + customers // 4)),
        )

    raw = {
        "name": f"random-{seed}",
        "periods": periods,
        "input_ratio": ratio,
        "distance": kind,
        "road_factor": 1.25 if kind == "great_circle" else None,
        "vehicle": {
            "capacity": rng.randint(150, 320),
            "fixed_cost": rng.choice([0, 40, 150]),
            "cost_per_distance": sometimes(2.5),
            "max_route_distance": sometimes(rng.randint(400, 700)),
        },
        "suppliers": [
            site(f"S{i}", availability=sometimes(round(need * periods * rng.uniform(0.3, 0.9)), 0.6))
            for i in range(rng.choice([0, 1, 2, 2, 2, 3]))
        ],
        "plants": [plant(f"P{j}") for j in range(rng.randint(1, 3))],
        "customers": [customer(f"C{k}") for k in range(customers)],
    }
    if kind == "matrix":
        ids = [entry["id"] for group in ("suppliers", "plants", "customers") for entry in raw[group]]
        rng.shuffle(ids)
        values = [[0 if a == b else rng.randint(10, 260) for b in ids] for a in ids]
        raw["distance_matrix"] = {"ids": ids, "values": values}
    return Instance.from_dict(raw)


def rescaled(instance, quantity, money):
    """The same network in other units."""
    raw = instance.to_dict()
    for site in (*raw["suppliers"], *raw["plants"], *raw["customers"]):
        for key in (
            "availability",
            "capacity",
            "initial_stock",
            "min_stock",
            "final_stock",
            "demand",
            "inflow",
        ):
            if key in site:
                site[key] = (np.array(site[key]) * quantity).tolist()
        if "holding_cost" in site:
            site["holding_cost"] *= money / quantity
    vehicle = instance.vehicle
    raw["vehicle"].update(
        capacity=vehicle.capacity * quantity,
        fixed_cost=vehicle.fixed_cost * money,
        cost_per_distance=vehicle.cost_per_distance * money,
    )
    return Instance.from_dict(raw)
