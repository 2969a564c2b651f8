"""A network with products, types and hours, and a plan for it that is small enough to work out by hand.

At 30 km an hour, Monday's Rigid leaves at 06:00, is at the mill 07:00-07:30, is back at 08:30, loads until
09:00, unloads at East 10:00-10:30, waits at North from 12:10 to 14:00, and is back at 15:50.
The Artic loads at 05:00, is at West 07:30-08:00, and is back at 10:00.
"""

from mdirp import Instance, Plan
from mdirp.model.checker import priced


def raw_network(**changes):
    def tank(product, demand):
        return {
            "product": product,
            "capacity": 9000,
            "initial_stock": 0,
            "holding_cost": 0.01,
            "demand": demand,
        }

    rigid = {"id": "Rigid", "capacity": 9000, "compartments": [4000, 3000, 2000], "metered": False}
    artic = {"id": "Artic", "capacity": 20000, "standing_cost": 50}
    hours = {"speed": 30, "max_hours": 10, "cost_per_hour": 6, "max_routes": 2}
    base = {"id": "Base", "x": 0, "y": 0, "initial_stock": 1000, "holding_cost": 0, "running_cost": 400}
    base |= {"fleet": {"Rigid": 2, "Artic": 1}, "window": [5, 22], "service_hours": 0.5}
    mill = {"id": "Mill", "x": 0, "y": -30, "price": 2, "window": [6, 7], "service_hours": 0.5}
    customers = [
        {"id": "East", "x": 30, "y": 0, "tanks": [tank("Petrol", 1500), tank("Diesel", 1000)]},
        {"id": "North", "x": 0, "y": 40, "window": [14, 17], "tanks": [tank("Diesel", 2000)], "closed": [2]},
        {"id": "West", "x": -60, "y": 0, "tanks": [tank("Petrol", [2000, 3000])]},
    ]
    return {
        "name": "Two trucks",
        "periods": 2,
        "period_labels": ["Monday", "Tuesday"],
        "units": {"quantity": "L", "currency": "R$", "distance": "km", "period": "day"},
        "products": [{"id": "Petrol", "input_ratio": 0.25}, {"id": "Diesel", "input_ratio": 0}],
        "vehicles": [rigid | hours, artic | hours],
        "suppliers": [mill],
        "plants": [base],
        "customers": [site | {"service_hours": 0.5} for site in customers],
        **changes,
    }


def raw_plan(to_west=5000):
    def trip(shift, vehicle, **rest):
        return {"period": 1, "plant": "Base", "shift": shift, "vehicle": vehicle, **rest}

    east = {"customer": "East", "quantities": {"Petrol": 3000, "Diesel": 2000}}
    return {
        "policy": "ML-ML",
        "pickups": [trip(1, "Rigid", supplier="Mill", quantity=(3000 + to_west) / 4 - 1000)],
        "routes": [
            trip(2, "Artic", stops=[{"customer": "West", "quantities": {"Petrol": to_west}}]),
            trip(1, "Rigid", stops=[east, {"customer": "North", "quantities": {"Diesel": 4000}}]),
        ],
    }


NETWORK = Instance.from_dict(raw_network())
PLAN = priced(NETWORK, Plan.from_dict(raw_plan()))
FULLER = priced(NETWORK, Plan.from_dict(raw_plan(to_west=9000)))
