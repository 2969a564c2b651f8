"""Tiny networks in whole numbers, and their optima by trying everything. It uses no code of the product.

With one plant and a blend ratio of 1, the quantities on given trips are a flow, so whole ones are best.
"""

import math
import random
from collections import Counter
from itertools import combinations, pairwise, permutations, product

LAST_START = 24


def small_network(seed, later_rules=False):
    """Raw data, in version 1 or with `later_rules`. Distances are asymmetric and have short cuts."""
    rng = random.Random(seed)
    periods, products = rng.choice([2, 3]), later_rules and seed % 2
    names = ["A", "B"] if products else ["A", "B", "C"]

    def some(chance, **keys):
        return {key: value for key, value in keys.items() if rng.random() < chance}

    def later(chance, **keys):
        return some(chance * later_rules, **keys)

    def tank():
        size = rng.randint(2, 3)
        return {
            "capacity": size,
            "initial_stock": rng.randint(1, size),
            "holding_cost": rng.choice([0, 0.5, 3]),
            "demand": [rng.choice([0, 1, 1, 2]) for _ in range(periods)],
            **some(0.15, final_stock=1),
        }

    def site(name):
        opens = rng.randint(0, 6)
        hours = later(0.3, window=[opens, opens + rng.randint(3, 9) + 10 * (name == "P")], service_hours=1)
        return {"id": name, **hours, **later(0.15, closed=[rng.randint(1, periods)])}

    def vehicle(name):
        parts = rng.choice([[1, 2], [2, 2], [3, 1, 1]] if name == "Large" else [[1, 1], [2]])
        named = {"id": name, "max_routes": rng.choice([1, 2])} if later_rules else {}
        return {
            "capacity": sum(parts),
            "fixed_cost": rng.choice([0, 4, 15]),
            "cost_per_distance": rng.choice([1, 1.5]),
            **named,
            **some(0.25, max_route_distance=rng.randint(14, 24)),
            **later(0.4, max_hours=rng.randint(6, 12), cost_per_hour=2, standing_cost=3),
            **later(0.5, compartments=parts, metered=False),
        }

    def customer(name):
        held = ["Petrol", "Diesel"][: 2 if name == "A" else 1]
        tanks = {"tanks": [{"product": each, **tank()} for each in held]} if products else tank()
        return {**site(name), **tanks, **later(0.15, vehicles=["Small"])}

    def table(longest):
        ids = ["P", "S", *names]
        missing = 0.04 * later_rules
        legs = [
            [0 if a == b else None if rng.random() < missing else rng.randint(1, longest) for b in ids]
            for a in ids
        ]
        return {"ids": ids, "values": legs}

    plant = {
        "capacity": rng.randint(3, 5),
        "initial_stock": rng.randint(0, 3),
        "holding_cost": rng.choice([0, 1]),
    }
    plant |= some(0.25, max_vehicles=rng.randint(1, 2), inflow=1)
    plant |= later(0.35, max_pickups=2, running_cost=5, fleet={"Large": 1, "Small": rng.randint(0, 2)})
    prices = [rng.randint(0, 3) for _ in range(periods)]
    blend = [{"id": name, "input_ratio": 1} for name in ("Petrol", "Diesel")]
    fleet = {"vehicles": [vehicle("Large"), vehicle("Small")], "duration_matrix": table(3)}
    return {
        "periods": periods,
        **({"products": blend} if products else {"input_ratio": 1}),
        **(fleet if later_rules else {"vehicle": vehicle("Large")}),
        "suppliers": [
            {**site("S"), **some(0.25, availability=rng.randint(2, 6)), **later(0.6, price=prices)}
        ],
        "plants": [{**site("P"), **plant}],
        "customers": [customer(name) for name in names],
        "distance_matrix": table(9),
    }


def optimum(raw, policy):
    """Infinity if there is no plan. Period by period, it keeps the cheapest way to each state."""
    world, plant = _World(raw), raw["plants"][0]
    start = plant["initial_stock"], tuple(tank["initial_stock"] for _, tank in world.tanks)
    states = {(*start, raw["suppliers"][0].get("availability", math.inf), (0,) * len(world.types)): 0.0}
    for t in range(raw["periods"]):
        following, doings = {}, world.doings(t, policy)
        for state, cost in states.items():
            for doing, price in doings.items():
                if step := world.after(state, doing, t, policy):
                    following[step[0]] = min(following.get(step[0], math.inf), cost + price + step[1])
        states = following

    def standing(fleet):
        return sum(n * kind.get("standing_cost", 0) for n, kind in zip(fleet, world.types, strict=True))

    totals = (
        cost + raw["periods"] * (standing(state[3]) + plant.get("running_cost", 0))
        for state, cost in states.items()
    )
    return min(totals, default=math.inf)


class _World:
    def __init__(self, raw):
        self.raw, self.types = raw, raw.get("vehicles") or [raw["vehicle"]]
        self.sites = {
            site["id"]: site for group in ("plants", "suppliers", "customers") for site in raw[group]
        }
        self.tanks = [(site["id"], tank) for site in raw["customers"] for tank in site.get("tanks", [site])]

    def after(self, state, doing, t, policy):
        """The next state and its holding cost, or None."""
        (stock, stocks, available, fleet), (drops, fetched, shifts) = state, doing
        plant, closing = self.sites["P"], []
        stock += plant.get("inflow", 0) + fetched
        if (
            stock > plant["capacity"]
            or fetched > available
            or (fetched and policy[0] == "O" and stock < plant["capacity"])
        ):
            return None
        for (_, tank), level, drop in zip(self.tanks, stocks, drops, strict=True):
            level, stock = level + (drop or 0), stock - (drop or 0)
            if level > tank["capacity"] or (
                drop is not None and policy[3] == "O" and level < tank["capacity"]
            ):
                return None
            closing.append(level - tank["demand"][t])
            if stock < 0 or closing[-1] < tank.get("final_stock", 0) * (t == self.raw["periods"] - 1):
                return None
        held = sum(level * tank["holding_cost"] for level, (_, tank) in zip(closing, self.tanks, strict=True))
        following = stock, tuple(closing), available - fetched, tuple(map(max, fleet, shifts))
        return following, held + stock * plant["holding_cost"]

    def doings(self, t, policy):
        """(each tank's drop or None, the amount fetched, the standing shifts by type) -> its least cost."""
        plant, cheapest = self.sites["P"], {}
        for shifts in self._teams(self._shifts(t), 0, [], set()):
            counts = Counter(kind for kind, _, _, _ in shifts)
            fleet = [plant["fleet"][kind["id"]] if "fleet" in plant else math.inf for kind in self.types]
            if any(counts[kind] > most for kind, most in enumerate(fleet)):
                continue
            routes = tuple(
                sorted((kind, tuple(sorted(tour))) for kind, _, tours, _ in shifts for tour in tours)
            )
            room = sum(self.types[kind]["capacity"] for kind, fetches, _, _ in shifts if fetches)
            standing = tuple(counts[n] * ("standing_cost" in kind) for n, kind in enumerate(self.types))
            key = routes, min(room, plant["capacity"]), standing
            cheapest[key] = min(cheapest.get(key, math.inf), sum(shift[3] for shift in shifts))
        doings, price = {}, self.sites["S"].get("price", [0] * (t + 1))[t]
        for (routes, room, standing), cost in cheapest.items():
            for loads in product(*(self._loads(*route, policy) for route in routes)):
                given = {tank: drop for load in loads for tank, drop in load}
                for fetched in range(bool(room), room + 1):
                    key = tuple(map(given.get, range(len(self.tanks)))), fetched, standing
                    doings[key] = min(doings.get(key, math.inf), cost + price * fetched)
        return doings

    def _teams(self, shifts, first, team, served):
        yield team
        plant = self.sites["P"]
        for n in range(first, len(shifts)) if len(team) < plant.get("max_vehicles", math.inf) else ():
            stops, larger = {name for tour in shifts[n][2] for name in tour}, [*team, shifts[n]]
            if not stops & served and sum(shift[1] for shift in larger) <= plant.get("max_pickups", 1):
                yield from self._teams(shifts, n, larger, served | stops)

    def _loads(self, kind, names, policy):
        vehicle = self.types[kind]
        tanks = [n for n, (owner, _) in enumerate(self.tanks) if owner in names]
        unlisted = [None] if policy[3] == "O" else []
        for drops in product(*([*unlisted, *range(self.tanks[n][1]["capacity"] + 1)] for n in tanks)):
            load = [(n, drop) for n, drop in zip(tanks, drops, strict=True) if drop is not None]
            listed = {self.tanks[n][0] for n, _ in load} == set(names)
            if listed and sum(drop for _, drop in load) <= vehicle["capacity"] and self._fits(vehicle, load):
                yield load

    def _fits(self, vehicle, load):
        apart = Counter()
        for n, drop in load:
            apart[self.tanks[n][1].get("product") if vehicle.get("metered", True) else n] += drop
        sizes = vehicle.get("compartments", [])
        return not sizes or any(
            all(sum(s for s, o in zip(sizes, owners, strict=True) if o == key) >= apart[key] for key in apart)
            for owners in product(apart, repeat=len(sizes))
        )

    def _shifts(self, t):
        """(type, whether it fetches, its routes, its cost)"""
        names, found = [site["id"] for site in self.raw["customers"]], []
        orders = [order for size in range(len(names) + 1) for order in permutations(names, size)]
        for (kind, vehicle), fetches, order in product(enumerate(self.types), (0, 1), orders):
            calls = [self.sites[name] for name in ("P", *"S" * fetches, *order)]
            if any(
                t + 1 in c.get("closed", ())
                or vehicle.get("id") not in c.get("vehicles", [vehicle.get("id")])
                for c in calls
            ):
                continue
            for breaks in range(vehicle.get("max_routes", 1)) if order or fetches else ():
                for cuts in combinations(range(1, len(order)), breaks):
                    tours = [order[a:b] for a, b in pairwise((0, *cuts, len(order))) if a < b]
                    if (cost := self._cost(vehicle, fetches, tours)) < math.inf:
                        found.append((kind, fetches, tours, cost))
        return found

    def _leg(self, key, a, b):
        tables = [self.raw[name] for name in ("distance_matrix", "duration_matrix") if name in self.raw]
        values = [table["values"][table["ids"].index(a)][table["ids"].index(b)] for table in tables]
        return math.inf if None in values else [*values, 0][key]

    def _cost(self, vehicle, fetches, tours):
        trips = [("P", *stops, "P") for stops in ([("S",)] * fetches + tours)]
        lengths = [sum(self._leg(0, a, b) for a, b in pairwise(trip)) for trip in trips]
        if math.inf in lengths or max(lengths[fetches:], default=0) > vehicle.get(
            "max_route_distance", math.inf
        ):
            return math.inf
        opens = self.sites["P"].get("window", [0])[0]
        hours = min(self._end(trips, start) - start for start in range(opens, LAST_START))
        if hours == math.inf or hours > vehicle.get("max_hours", math.inf):
            return math.inf
        return (
            vehicle["fixed_cost"]
            + vehicle["cost_per_distance"] * sum(lengths)
            + vehicle.get("cost_per_hour", 0) * hours
        )

    def _end(self, trips, clock):
        for trip in trips:
            clock += self.sites["P"].get("service_hours", 0) * (trip[1] != "S")
            for a, b in pairwise(trip):
                opens, closes = self.sites[b].get("window", (0, math.inf))
                clock = max(opens, clock + self._leg(1, a, b))
                if clock > closes:
                    return math.inf
                clock += self.sites[b].get("service_hours", 0) * (b != "P")
        return clock
