"""Write a dozen made-up fuel networks for tuning the search: python -m benchmarks.networks FOLDER

Eight are named tune-*. The four named aside-* are for judging a tuning, so nothing is tuned on them.
Units are litres, kilometres, hours and days. With the default seed, each has a plan under every pair.
"""

import argparse
import math
import random
from dataclasses import dataclass
from pathlib import Path

import mdirp

INPUT_RATIOS = {"Petrol": 0.27, "Diesel": 0.0, "Ethanol": 1.0}
SALES_SHARES = {"Petrol": 0.5, "Diesel": 0.35, "Ethanol": 0.15}
WEEKDAY_FACTORS = (0.95, 0.95, 1.0, 1.0, 1.2, 1.15, 0.75)
STATION_WINDOWS = ([6, 12], [7, 18], [8, 17], [12, 20], [6, 22])

TRUCKS = {
    "Bobtail": (9_000, 120, 2.1, 130, 34, [3000, 2000, 2000, 2000]),
    "Rigid": (16_000, 190, 2.9, 210, 42, [5000, 5000, 3000, 3000]),
    "Drawbar": (24_000, 230, 3.7, 310, 46, [6000, 5000, 5000, 4000, 4000]),
    "Artic": (36_000, 270, 4.6, 420, 50, [8000, 7000, 6000, 5000, 4000, 3000, 3000]),
}
"""Each type's capacity, its cost for a shift, a kilometre, a day owned and an hour, and its compartments."""


@dataclass(frozen=True)
class Recipe:
    geography: str
    width: int
    """Kilometres across the area."""
    stations: int
    plants: int
    periods: int
    trucks: str
    """The vehicle types, smallest first."""
    sales: int
    """The median station's litres a day."""
    routes: int = 1
    """The most routes in a shift."""
    products: int = 1
    supply: str = "mills"
    """Input comes from "mills" or by "pipeline", or is "none" where nothing is blended."""
    options: str = ""
    """Any of: compartments, unmetered, hours, windows, closed, standing, fleet, access, territories."""

    def has(self, option):
        return option in self.options.split()


# fmt: off
RECIPES = {
    "tune-clusters-60": Recipe("clusters", 300, 60, 3, 7, "Rigid Artic", 4200, 2, 3, "mills",
                               "compartments unmetered hours windows closed standing fleet access"),
    "tune-clusters-40": Recipe("clusters", 220, 40, 2, 10, "Drawbar", 2500, 1, 1, "mills", "standing"),
    "tune-corridor-45": Recipe("corridor", 480, 45, 2, 6, "Drawbar Artic", 6500, 2, 1, "mills",
                               "hours closed fleet"),
    "tune-corridor-70": Recipe("corridor", 600, 70, 4, 5, "Bobtail Rigid", 900, 1, 2, "pipeline",
                               "compartments hours territories"),
    "tune-coast-50": Recipe("coast", 320, 50, 2, 8, "Rigid Artic", 3500, 3, 2, "mills",
                            "compartments hours windows standing access"),
    "tune-coast-30": Recipe("coast", 200, 30, 1, 7, "Artic", 8000, 3, 3, "none",
                            "compartments unmetered hours closed standing fleet"),
    "tune-city-80": Recipe("city", 50, 80, 1, 6, "Bobtail Rigid", 500, 2, 1, "none",
                           "hours windows closed fleet"),
    "tune-city-55": Recipe("city", 70, 55, 2, 7, "Rigid Drawbar Artic", 7000, 4, 3, "pipeline",
                           "compartments unmetered hours windows standing access"),
    "aside-clusters-75": Recipe("clusters", 380, 75, 4, 6, "Bobtail Drawbar", 1300, 2, 2, "mills",
                                "hours windows closed fleet territories"),
    "aside-corridor-35": Recipe("corridor", 300, 35, 1, 9, "Rigid Artic", 3800, 2, 3, "mills",
                                "compartments unmetered hours standing"),
    "aside-coast-65": Recipe("coast", 420, 65, 3, 7, "Rigid", 800, 1, 1, "pipeline", "closed standing"),
    "aside-city-48": Recipe("city", 60, 48, 2, 5, "Rigid Drawbar", 5500, 3, 2, "mills",
                            "compartments hours windows closed standing fleet access"),
}
# fmt: on


def _clusters(rng, count):
    towns = [(rng.random(), 0.7 * rng.random()) for _ in range(max(4, count // 8))]
    weights = [1 / rank**0.7 for rank in range(1, len(towns) + 1)]
    return [(rng.gauss(x, 0.025), rng.gauss(y, 0.025)) for x, y in rng.choices(towns, weights, k=count)]


def _corridor(rng, count):
    along = [rng.random() for _ in range(count)]
    return [(x, 0.06 * math.sin(7 * x) + rng.gauss(0, 0.015)) for x in along]


def _coast(rng, count):
    """Stations lie around a bay, and thin out inland."""
    polar = [(rng.uniform(0.1, 0.9) * math.pi, 0.45 + rng.expovariate(16)) for _ in range(count)]
    return [(radius * math.cos(angle), radius * math.sin(angle)) for angle, radius in polar]


def _city(rng, count):
    return [(rng.gauss(0, 0.22), rng.gauss(0, 0.22)) for _ in range(count)]


GEOGRAPHIES = {"clusters": _clusters, "corridor": _corridor, "coast": _coast, "city": _city}


def _rounded(value, step):
    return step * round(value / step)


def _position(point):
    return {"x": round(point[0], 1), "y": round(point[1], 1)}


def _distance(one, other):
    return math.dist((one["x"], one["y"]), (other["x"], other["y"]))


def _sundays(recipe):
    return list(range(7, recipe.periods + 1, 7)) or [recipe.periods - 1]


def _products(recipe):
    names = list(INPUT_RATIOS)[: recipe.products]
    return {name: 0.0 if recipe.supply == "none" else INPUT_RATIOS[name] for name in names}


def _vehicle(recipe, name):
    capacity, fixed, per_km, standing, per_hour, compartments = TRUCKS[name]
    vehicle = {"id": name, "capacity": capacity, "fixed_cost": fixed, "cost_per_distance": per_km}
    vehicle["max_routes"] = recipe.routes
    if recipe.has("hours"):
        vehicle |= {"speed": _speed(recipe), "max_hours": 12, "cost_per_hour": per_hour}
    if recipe.has("standing"):
        vehicle["standing_cost"] = standing
    if recipe.has("compartments"):
        metered = not (recipe.has("unmetered") and name == recipe.trucks.split()[-1])
        vehicle |= {"compartments": compartments, "metered": metered}
    return vehicle


def _speed(recipe):
    return 30 if recipe.geography == "city" else 60


def _tank(rng, recipe, sales, largest):
    """A tank holds four to nine days of sales, and no more than `largest`."""
    days = rng.uniform(4, 9)
    sales = min(sales, largest / 4)
    capacity = min(largest, 500 * math.ceil(days * sales / 500))
    floor = _rounded(0.1 * capacity, 50)
    factors = [WEEKDAY_FACTORS[day % 7] * rng.uniform(0.92, 1.08) for day in range(recipe.periods)]
    return {
        "capacity": capacity,
        "initial_stock": _rounded(rng.uniform(floor + 1.2 * sales, 0.9 * capacity), 10),
        "min_stock": floor,
        "final_stock": _rounded(floor + 0.25 * capacity, 10),
        "holding_cost": 0.003,
        "demand": [_rounded(sales * factor, 10) for factor in factors],
    }


def _station(rng, recipe, number, point):
    station, trucks = {"id": f"Station {number}", **_position(point)}, recipe.trucks.split()
    if recipe.has("access") and rng.random() < 0.25:
        trucks = station["vehicles"] = trucks[:-1]
    if recipe.has("hours"):
        station["service_hours"] = 0.25 if recipe.sales < 2000 else 0.6
    if recipe.has("windows") and rng.random() < 0.6:
        station["window"] = rng.choice(STATION_WINDOWS)
    if recipe.has("closed") and rng.random() < 0.5:
        station["closed"] = _sundays(recipe)
    # One truck can fill all of a station's tanks at once, so that order-up-to has a plan.
    load = TRUCKS[trucks[-1]][0] * (0.8 if recipe.has("compartments") else 1)
    sales = recipe.sales * rng.lognormvariate(0, 0.45)
    whole = sum(SALES_SHARES[name] for name in _products(recipe))
    tanks = {
        name: _tank(rng, recipe, sales * share * rng.uniform(0.8, 1.2), _rounded(load * share, 500))
        for name, share in ((name, SALES_SHARES[name] / whole) for name in _products(recipe))
    }
    if recipe.products == 1:
        return station | tanks["Petrol"]
    return station | {"tanks": [{"product": name, **tank} for name, tank in tanks.items()]}


def _daily_sales(recipe, stations):
    """Return the litres of product that the stations sell in a mean day, and the input in them."""
    tanks = [tank for station in stations for tank in station.get("tanks", [station])]
    sales = [(sum(tank["demand"]) / recipe.periods, tank.get("product", "Petrol")) for tank in tanks]
    ratios = _products(recipe)
    return sum(litres for litres, _ in sales), sum(litres * ratios[name] for litres, name in sales)


def _plant_positions(rng, recipe, points):
    """Each plant lies near the centre of one strip of the stations, from west to east."""
    ordered, size = sorted(points), math.ceil(len(points) / recipe.plants)
    strips = [ordered[first : first + size] for first in range(0, len(ordered), size)]
    spread = recipe.width * (0.15 if recipe.geography == "city" else 0.03)
    return [
        [rng.gauss(sum(axis) / len(strip), spread) for axis in zip(*strip, strict=True)] for strip in strips
    ]


def _fleet(recipe, plant, stations):
    """Return enough vehicles of each type for well over a mean day's work."""
    names = recipe.trucks.split()
    capacity = sum(TRUCKS[name][0] for name in names) / len(names)
    routes = _daily_sales(recipe, stations)[0] / (0.7 * capacity)
    round_trip = 2.5 * sum(_distance(plant, station) for station in stations) / max(1, len(stations))
    hours = routes * (round_trip / _speed(recipe) + 0.75) + 0.25 * len(stations)
    shifts = 1.5 * max(routes / recipe.routes, hours / 10) + (recipe.supply == "mills")
    return dict.fromkeys(names, math.ceil(shifts / len(names)))


def _equip(recipe, plant, stations):
    """Give the plant a tank, a supply and a fleet that suit the stations nearest to it."""
    daily_input = _daily_sales(recipe, stations)[1]
    plant |= {"initial_stock": _rounded(2 * daily_input, 500), "holding_cost": 0.002}
    if recipe.supply == "pipeline":
        plant["inflow"] = _rounded(1.1 * daily_input, 100)
        plant["initial_stock"] *= 2
    if recipe.supply == "mills":
        capacity = max(10_000, 5000 * math.ceil(3.5 * daily_input / 5000))
        pickups = math.ceil(capacity / TRUCKS[recipe.trucks.split()[-1]][0])
        plant |= {"capacity": capacity, "final_stock": _rounded(daily_input, 500), "max_pickups": pickups}
    if recipe.has("hours"):
        plant |= {"window": [4, 23], "service_hours": 0.75}
    if recipe.has("fleet"):
        plant["fleet"] = _fleet(recipe, plant, stations)


def _mills(rng, recipe, plants, stations):
    """There is a mill within 120 km of each plant, and one more. Together they have twice what is needed."""
    mills, needed = [], recipe.periods * _daily_sales(recipe, stations)[1]
    for number, plant in enumerate([*plants, rng.choice(plants)], start=1):
        angle, radius = rng.uniform(0, 2 * math.pi), rng.uniform(40, 120) * _speed(recipe) / 60
        point = plant["x"] + radius * math.cos(angle), plant["y"] + radius * math.sin(angle)
        mill = {"id": f"Mill {number}", **_position(point), "price": rng.choice([0, 0.01, 0.02, 0.04])}
        mill["availability"] = _rounded(rng.uniform(1.7, 2.3) * needed / (len(plants) + 1), 1000)
        if recipe.has("hours"):
            mill |= {"window": [6, 17], "service_hours": 1}
        if recipe.has("closed"):
            mill["closed"] = _sundays(recipe)
        mills.append(mill)
    return mills


def network(name, seed=0, recipe=None):
    """Draw the network of that name. The same name and seed always give the same network."""
    recipe, rng = recipe or RECIPES[name], random.Random(f"{name} {seed}")
    shape = GEOGRAPHIES[recipe.geography](rng, recipe.stations)
    points = [(recipe.width * x, recipe.width * y) for x, y in shape]
    stations = [_station(rng, recipe, number, point) for number, point in enumerate(points, start=1)]
    positions = enumerate(_plant_positions(rng, recipe, points), start=1)
    plants = [{"id": f"Terminal {number}", **_position(point)} for number, point in positions]
    served = {plant["id"]: [] for plant in plants}
    for station in stations:
        nearest = [plant["id"] for plant in sorted(plants, key=lambda plant: _distance(plant, station))]
        served[nearest[0]].append(station)
        if recipe.has("territories"):
            station["plants"] = nearest[:2]
    for plant in plants:
        _equip(recipe, plant, served[plant["id"]])
    products = [{"id": product, "input_ratio": ratio} for product, ratio in _products(recipe).items()]
    return mdirp.Instance.from_dict(
        {
            "name": f"{name} (made up)",
            "periods": recipe.periods,
            "units": {"quantity": "L", "currency": "R$", "distance": "km", "period": "day"},
            **(
                {"products": products} if recipe.products > 1 else {"input_ratio": products[0]["input_ratio"]}
            ),
            "vehicles": [_vehicle(recipe, truck) for truck in recipe.trucks.split()],
            "suppliers": _mills(rng, recipe, plants, stations) if recipe.supply == "mills" else [],
            "plants": plants,
            "customers": stations,
        }
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    for name in RECIPES:
        mdirp.write(network(name, given.seed), given.folder / f"{name}.json")
