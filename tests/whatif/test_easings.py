"""An easing never costs more, and a small move changes little."""

import json
import random

import numpy as np
import pytest

from mdirp import Instance, Policy, check, solve
from mdirp.model.arrays import arrays_of
from mdirp.runs import Contents, whatif_task
from mdirp.whatif import (
    Add,
    AddVehicle,
    ChoosePlants,
    ClosedOn,
    Compartments,
    Fleet,
    Meters,
    Move,
    OpeningHours,
    OpenLonger,
    SafetyStock,
    Scale,
    Scenario,
    Set,
    what_if,
)
from mdirp.whatif.searches import Search
from tests.fleet_networks import draw

SMALL = {"iterations": 200, "threads": 1}


def station(name, x, y, **keys):
    return {"id": name, "x": x, "y": y, "capacity": 50, "initial_stock": 0, "demand": 20, **keys}


def shore(plant=None, customers=None, **keys):
    return Instance.from_dict(
        {
            "periods": 1,
            "vehicle": {"capacity": 80, "fixed_cost": 30, "speed": 60},
            "plants": [{"id": "Port", "x": 0, "y": 0, "window": plant}],
            "customers": [
                station("Cape", 40, 0, window=customers),
                station("Bay", 48, 0, window=customers),
                station("Island", 44, 6, window=customers),
            ],
            **keys,
        }
    )


def with_ferry():
    """The island has one long way in, from the port."""
    values = [[0, 50, 60, 170], [50, 0, 10, None], [60, 10, 0, None], [170, None, None, 0]]
    return shore(distance_matrix={"ids": ["Port", "Cape", "Bay", "Island"], "values": values})


def easings(network, rng):
    kind, group = rng.choice(network.vehicle_types), rng.choice(["customers", "plants", "suppliers"])
    changes = [
        Scale("vehicle.capacity", rng.uniform(1, 2)),
        Scale("vehicle.max_route_distance", 1.2),
        Scale("suppliers.availability", 1.5),
        Scale("plants.capacity", 1.5),
        Scale("plants.max_throughput", 1.5),
        Set("plants.max_vehicles", None),
        Set("customers.vehicles", None),
        Set("customers.plants", None),
        Compartments([], kind.id),
        AddVehicle("New", kind.id, {"capacity": 2 * kind.capacity}),
        Fleet(9, vehicle=kind.id),
        ClosedOn(range(1, network.periods + 1), groups=[group], closed=False),
        OpeningHours(None, groups=[group]),
        ChoosePlants(),
        Add("supplier", "New", (rng.randint(0, 120), rng.randint(0, 120))),
    ]
    if any(site.orders is None for site in network.customers):
        changes += [Scale("customers.capacity", 1.3), SafetyStock(0), Set("customers.min_drop", 0)]
    changes += [Meters(vehicle=kind.id)] * bool(kind.compartments)
    changes += [Scale("vehicle.max_hours", 1.2)]
    for site in (site for site in network.sites if site.window):
        opens, closes = site.window
        earlier = rng.uniform(0, 24 - (closes - opens))
        later = rng.uniform(0, 24 - (closes - opens) - earlier)
        changes.append(OpeningHours(((opens - earlier) % 24, (closes + later) % 24), [site.id]))
        changes.append(OpenLonger(later, [site.id]))
    return changes


def test_after_any_easing_the_old_plan_is_still_valid_and_no_dearer():
    tried = 0
    for seed in range(24):
        network = draw(seed, products=seed % 2, orders=seed % 3 == 0)
        scenarios = [Scenario(repr(change), [change]) for change in easings(network, random.Random(seed))]
        start = Search(network, Policy.ML_ML, 200, seed).run()
        if start:
            for scenario in scenarios:
                verdict = check(scenario.apply(network), start.model_copy(update={"cost": None}))
                assert verdict.valid and verdict.cost.total <= start.cost.total + 1e-6, (seed, scenario.name)
                tried += 1
    assert tried > 200


@pytest.mark.parametrize(
    ("plant", "old", "typed", "window"),
    [
        ((5, 15), (6, 12), (20, 12), (0, 12)),
        ((5, 23), (6, 12), (13, 12), (0, 12)),
        ((22, 30), (26, 29), (1, 6), (25, 30)),
        ((22, 30), (23, 28), (0, 24), None),
        ((5, 15), None, (21, 9), (0, 9)),
    ],
)
def test_daily_hours_are_put_on_the_plants_clock(plant, old, typed, window):
    effect = what_if(shore(plant, old), Scenario("x", [OpeningHours(typed)]), **SMALL).effect()
    assert (effect.finding, effect.after.instance.customers[0].window) == ("same", window)


def test_customers_hours_follow_a_plant_into_the_night():
    scenario = Scenario("x", [OpeningHours((22, 7), groups=["plants"])])
    assert what_if(shore((0, 9), (2, 5)), scenario, **SMALL).effect().finding == "same"
    late = Scenario("x", [OpeningHours((22, 30), ["Port"])]).apply(shore((12, 20), (2, 5)))
    assert check(late, solve(late, **SMALL).plan).valid


@pytest.mark.parametrize("seed", range(40))
def test_a_small_move_changes_no_leg_by_much_and_builds_no_road(seed):
    network, rng = draw(seed), random.Random(seed)
    site = rng.choice(network.sites)
    moved = Scenario("x", [Move(site.id, (site.x + 0.01, site.y - 0.01))]).apply(network)
    plants, nodes = arrays_of(network).plant_nodes, np.arange(len(network.sites))
    customers = nodes[: len(network.customers)]
    for origins, destinations in ((plants, nodes), (nodes, plants), (customers, customers)):
        driven = ~(np.isin(origins, plants)[:, None] & np.isin(destinations, plants))
        old, new = (arrays_of(side).geometry for side in (network, moved))
        ends = origins[:, None], destinations
        assert new.between(*ends)[driven] == pytest.approx(old.between(*ends)[driven], abs=0.05)
        assert new.hours(*ends, 50)[driven] == pytest.approx(old.hours(*ends, 50)[driven], abs=0.001)


def test_neither_a_move_nor_a_new_site_builds_a_bridge():
    effect = what_if(with_ferry(), Scenario("x", [Move("Island", (44.1, 6))]), **SMALL).effect()
    assert abs(effect.difference) < 0.01 * effect.before.total
    net = arrays_of(Scenario("x", [Add("plant", "New", (44, 5.5))]).apply(with_ferry()))
    legs = net.geometry.between(net.node["New"], [net.node[name] for name in ("Island", "Cape", "Port")])
    assert legs == pytest.approx([0.625, np.inf, 170], abs=0.2)


def test_a_run_saved_before_roads_were_kept_still_opens_with_its_own_network():
    scenario = Scenario("x", [Move("Island", (44.1, 6))], edition=1)
    outcomes = what_if(with_ferry(), scenario, **SMALL).outcomes
    part = {"progress": 1, "outcomes": {f"{n}/{pair}": o.to_dict() for (n, pair), o in outcomes.items()}}
    request = json.loads(json.dumps({"policies": ["ML-ML"], "scenarios": {"a": scenario.to_dict()}}))
    whatif_task.verify(Contents(with_ferry(), request, {"comparison": part}))
    assert whatif_task.blank_of(Contents(with_ferry(), request)).networks[1] != scenario.apply(with_ferry())
