"""Small seeded networks that mix every rule. Not all of them have a plan."""

import math
import random

from mdirp import Instance
from mdirp.model.sites import TANK_KEYS

PRODUCTS = {"Petrol": 0.27, "Diesel": 0, "Ethanol": 1}


def draw(seed, *, orders=False, **shape):
    """With `orders`, the keys of version 3 are mixed in too."""
    raw = draw_raw(seed, **shape)
    return Instance.from_dict(with_orders(raw, seed) if orders else raw)


def with_orders(raw, seed):
    rng, periods = random.Random(f"orders-{seed}"), raw["periods"]

    def orders(tank):
        starts = sorted(rng.sample(range(1, periods + 1), rng.randint(1, min(2, periods))))
        product = {"product": tank["product"]} if "product" in tank else {}
        return [
            {**product, "quantity": rng.randint(5, 40), "first": first, "last": rng.randint(first, end - 1)}
            for first, end in zip(starts, [*starts[1:], periods + 1], strict=True)
        ]

    for site in raw["customers"]:
        tanks = site.get("tanks") or [site]
        if rng.random() < 0.4:
            site["orders"] = [order for tank in tanks for order in orders(tank)]
            for key in ("tanks", *TANK_KEYS):
                site.pop(key, None)
        else:
            for tank in (tank for tank in tanks if rng.random() < 0.5):
                tank["min_drop"] = round(tank["capacity"] * rng.uniform(0.1, 0.6))
    for plant in raw["plants"]:
        if rng.random() < 0.6:
            plant |= {"optional": True, "running_cost": rng.choice([0, 20, 80])}
        if rng.random() < 0.4:
            plant["max_throughput"] = rng.randint(15, 40) * len(raw["customers"])
    for kind in raw["vehicles"]:
        kind["emissions"] = rng.choice([0.6, 0.9])
    return raw


def draw_raw(seed, *, products=False, customers=4, plants=2, periods=3):
    rng = random.Random(seed)
    timed, names = rng.random() < 0.75, rng.sample(list(PRODUCTS), rng.randint(2, 3))
    types = ["Large", "Small"][: rng.choice([1, 2, 2])]
    scale = len(names) * 0.75 if products else 1
    share = max(1, customers // (2 * plants))

    def some(chance, **keys):
        return {key: value for key, value in keys.items() if rng.random() < chance}

    def site(name, window):
        hours = some(0.4, window=window, service_hours=rng.choice([0.25, 0.5, 1])) if timed else {}
        closed = some(0.15, closed=[rng.randint(1, periods)])
        return {"id": name, "x": rng.randint(0, 120), "y": rng.randint(0, 120), **hours, **closed}

    def tank():
        use = rng.randint(10, 40)
        capacity = use * rng.randint(2, 4)
        demand = rng.choice([use, [rng.randint(0, use) for _ in range(periods)]])
        stock = {
            "initial_stock": rng.randint(use, capacity),
            **some(0.3, min_stock=use // 3, final_stock=use // 2),
        }
        return {"capacity": capacity, "holding_cost": rng.choice([0.02, 0.2, 0.6]), "demand": demand, **stock}

    def vehicle(name):
        size = (rng.randint(22, 40) if name == "Large" else rng.randint(10, 20)) * scale // 1
        parts = [size * part for part in rng.choice([(2, 2, 2, 2), (3, 2, 2, 1), (4, 3, 1)])]
        hours = {"speed": rng.choice([45, 60]), **some(0.6, max_hours=rng.randint(8, 12), cost_per_hour=12)}
        return {
            "id": name,
            "capacity": sum(parts),
            "fixed_cost": rng.randint(10, 90),
            "cost_per_distance": round(rng.uniform(0.6, 1.5), 2),
            **some(0.4, standing_cost=rng.randint(10, 50), max_routes=rng.randint(2, 3)),
            **some(0.2, max_route_distance=rng.randint(280, 400)),
            **(hours if timed else {}),
            **(
                {"compartments": parts, "metered": rng.random() < 0.5}
                if rng.random() < 0.2 + 0.5 * products
                else {}
            ),
        }

    def plant(name):
        capacity = int(rng.randint(60, 160) * scale * share)
        return {
            **site(name, [rng.choice([0, 5]), 22]),
            "capacity": capacity,
            "initial_stock": rng.randint(0, capacity // 2),
            "holding_cost": rng.choice([0.02, 0.3]),
            **some(0.4, fleet={kind: rng.randint(1, 2) * share for kind in types}, max_pickups=2 * share),
            **some(0.2, max_vehicles=2 * share, inflow=rng.randint(1, 8), min_stock=4, running_cost=70),
        }

    def customer(name):
        opens = rng.randint(6, 14)
        held = rng.sample(names, rng.randint(1, len(names)))
        return {
            **site(name, [opens, opens + rng.randint(2, 8)]),
            **({"tanks": [{"product": product, **tank()} for product in held]} if products else tank()),
            **some(0.15, vehicles=[rng.choice(types)], plants=[f"P{rng.randint(1, plants)}"]),
        }

    def supplier(name):
        price = rng.choice([2.5, [rng.randint(1, 4) for _ in range(periods)]])
        limits = some(0.25, availability=rng.randint(20, 60) * customers, vehicles=[rng.choice(types)])
        return {**site(name, [6, 16]), **some(0.7, price=price), **limits}

    blend = [{"id": name, "input_ratio": PRODUCTS[name]} for name in names]
    raw = {
        "name": f"drawn-{seed}",
        "periods": periods,
        **({"products": blend} if products else {"input_ratio": rng.choice([0.27, 0.5])}),
        "vehicles": [vehicle(name) for name in types],
        "suppliers": [supplier(f"S{number}") for number in (1, 2)],
        "plants": [plant(f"P{number + 1}") for number in range(plants)],
        "customers": [customer(f"C{number + 1}") for number in range(customers)],
    }
    sites = [*raw["suppliers"], *raw["plants"], *raw["customers"]]
    for key, factor in some(0.25, distance_matrix=1, duration_matrix=1 / 50).items():
        raw[key] = _matrix(rng, sites, factor)
    return raw


def _matrix(rng, sites, factor):
    def leg(a, b):
        straight = math.dist((a["x"], a["y"]), (b["x"], b["y"]))
        return (
            None if a is not b and rng.random() < 0.06 else round(straight * factor * rng.uniform(1, 1.5), 2)
        )

    return {"ids": [site["id"] for site in sites], "values": [[leg(a, b) for b in sites] for a in sites]}
