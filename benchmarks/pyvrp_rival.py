"""PyVRP on a network of one period whose tanks each take one delivery. Needs `pip install pyvrp`."""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import mdirp

# PyVRP counts in whole numbers.
_SCALE, _PER_RATE = 1000, 100
_FORBIDDEN = 10**12


def solve_with_pyvrp(instance, seconds, seed=0):
    """Its routes as a plan, so that the same checker judges both solvers. None if it found none."""
    raw = instance.to_dict()
    plants, customers = raw["plants"], raw["customers"]
    sites = plants + customers
    points = np.array([[site["x"], site["y"]] for site in sites], dtype=float)
    distances = np.linalg.norm(points[:, None] - points, axis=2) * _SCALE
    fleets = [
        (depot, vehicle, plant["fleet"][vehicle["id"]])
        for depot, plant in enumerate(plants)
        for vehicle in raw["vehicles"]
        if plant["fleet"].get(vehicle["id"])
    ]
    access = {vehicle["id"]: _barred(sites, vehicle) for vehicle in raw["vehicles"]}
    profiles = list(dict.fromkeys(access.values()))
    # Rounded up, so that a route on time here is on time for the checker.
    hours = np.ceil(distances).astype(np.int64) * any("speed" in vehicle for vehicle in raw["vehicles"])
    rate = _PER_RATE if any(vehicle.get("cost_per_distance", 1) % 1 for vehicle in raw["vehicles"]) else 1
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(*point) for point in points],
        clients=[
            pyvrp.Client(
                len(plants) + number,
                delivery=[int(site["demand"] * _SCALE)],
                service_duration=int(site.get("service_hours", 0) * _SCALE),
                **_window(site),
            )
            for number, site in enumerate(customers)
        ],
        depots=[pyvrp.Depot(number, **_window(plant)) for number, plant in enumerate(plants)],
        vehicle_types=[
            _vehicle_type(vehicle, count, depot, plants[depot], profiles.index(access[vehicle["id"]]), rate)
            for depot, vehicle, count in fleets
        ],
        distance_matrices=[_closed_to(barred, distances.round().astype(np.int64)) for barred in profiles],
        duration_matrices=[_closed_to(barred, hours) for barred in profiles],
    )
    result = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, display=False)
    if not result.is_feasible():
        return None
    routes = [
        {
            "period": 1,
            "plant": plants[fleets[route.vehicle_type()][0]]["id"],
            "shift": number,
            "vehicle": fleets[route.vehicle_type()][1]["id"],
            "stops": [
                {"customer": customers[call.idx]["id"], "quantity": customers[call.idx]["demand"]}
                for call in route
                if call.is_client()
            ],
        }
        for number, route in enumerate(result.best.routes(), start=1)
    ]
    return mdirp.Plan.from_dict({"policy": "ML-ML", "pickups": [], "routes": routes})


def _window(site):
    hours = zip(("tw_early", "tw_late"), site.get("window", ()), strict=False)
    return {key: int(hour * _SCALE) for key, hour in hours}


def _barred(sites, vehicle):
    return tuple(vehicle["id"] not in site.get("vehicles", [vehicle["id"]]) for site in sites)


def _closed_to(barred, matrix):
    matrix = np.where(np.array(barred)[None, :] | np.array(barred)[:, None], _FORBIDDEN, matrix)
    np.fill_diagonal(matrix, 0)
    return matrix


def _vehicle_type(vehicle, count, depot, plant, profile, rate):
    shift = {"shift_duration": int(vehicle["max_hours"] * _SCALE)} if "max_hours" in vehicle else {}
    return pyvrp.VehicleType(
        num_available=count,
        capacity=[int(vehicle["capacity"] * _SCALE)],
        start_depot=depot,
        end_depot=depot,
        fixed_cost=round(vehicle.get("fixed_cost", 0) * _SCALE * rate),
        unit_distance_cost=round(vehicle.get("cost_per_distance", 1) * rate),
        profile=profile,
        **shift,
        **_window(plant),
    )
