"""Small networks that each hold one trap for a solver."""

import math

from mdirp import Instance


def drops(vehicles, customers=3, quantity=60, **vehicle):
    """Customers on a circle, each needing one drop. Three of 60 fit two vehicles of 100 only in total."""
    tank = {"capacity": quantity, "initial_stock": 0, "holding_cost": 0, "demand": quantity}
    angles = [2 * math.pi * k / customers for k in range(customers)]
    return Instance.from_dict(
        {
            "periods": 1,
            "input_ratio": 0,
            "vehicle": {"capacity": 100, "fixed_cost": 7, **vehicle},
            "plants": [
                {"id": "P", "x": 0, "y": 0, "initial_stock": 0, "holding_cost": 0, "max_vehicles": vehicles}
            ],
            "customers": [
                {"id": f"C{k}", "x": 10 * math.cos(angle), "y": 10 * math.sin(angle), **tank}
                for k, angle in enumerate(angles)
            ],
        }
    )


def short_cut(direct=100, **vehicle):
    """B needs a drop and A has no room, but the way to B through A is 10 long."""
    tank = {"capacity": 10, "holding_cost": 1}
    return Instance.from_dict(
        {
            "periods": 1,
            "input_ratio": 0,
            "vehicle": {"capacity": 100, **vehicle},
            "plants": [{"id": "P", "initial_stock": 0, "holding_cost": 0}],
            "customers": [
                {"id": "A", "initial_stock": 10, "demand": 0, **tank},
                {"id": "B", "initial_stock": 0, "demand": 10, **tank},
            ],
            "distance_matrix": {"ids": ["P", "A", "B"], "values": [[0, 5, direct], [5, 0, 5], [5, 5, 0]]},
        }
    )


def in_other_units(instance, quantity, money):
    raw = instance.to_dict()
    raw["vehicle"].setdefault("cost_per_distance", 1)
    amounts = ("capacity", "initial_stock", "min_stock", "final_stock", "availability", "demand", "inflow")
    factors = dict.fromkeys(amounts, quantity)
    factors |= {"holding_cost": money / quantity, "fixed_cost": money, "cost_per_distance": money}
    for entry in (raw["vehicle"], *raw["suppliers"], *raw["plants"], *raw["customers"]):
        for key in entry.keys() & factors:
            value = entry[key]
            entry[key] = (
                [each * factors[key] for each in value] if isinstance(value, list) else value * factors[key]
            )
    return Instance.from_dict(raw)
