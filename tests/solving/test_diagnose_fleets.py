"""No plan under the later rules: what is named, and the least change. P, A and B lie on a 3-4-5 triangle."""

import cmath

import pytest

from mdirp import Instance, Policy, solve
from mdirp.solving import feasibility
from mdirp.solving.diagnose import explain
from mdirp.solving.feasibility import find_or_refute
from mdirp.solving.job import Job
from tests.solving.test_diagnose import changed

EMPTY, STOCKED = {"initial_stock": 0}, {"initial_stock": 60}
ONE_TRUCK = STOCKED | {"max_vehicles": 1}


def timed(a=None, b=None, vehicle=None, **others):
    """An hour for each unit of distance."""
    raw = changed(a, vehicle={"speed": 1, **(vehicle or {})}, **others).to_dict()
    raw["customers"][1].update(b or {})
    return Instance.from_dict(raw)


def fuels(demands, **vehicle):
    """One truck, one period, and empty tanks of 60."""
    names, tank = ("Petrol", "Diesel", "Ethanol"), {"capacity": 60, "holding_cost": 0, **EMPTY}

    def customer(name):
        tanks = [{"product": p, "demand": d, **tank} for p, d in zip(names, demands[name], strict=False)]
        return {"id": name, "x": 3, "y": 4, "tanks": tanks}

    return Instance.from_dict(
        {
            "periods": 1,
            "products": [{"id": name, "input_ratio": 0} for name in names],
            "vehicle": {"capacity": 100, **vehicle},
            "plants": [{"id": "P", "x": 0, "y": 0, "holding_cost": 0, **ONE_TRUCK}],
            "customers": list(map(customer, demands)),
        }
    )


CASES = {
    "window": (timed(b={"window": [0, 4]}), "its window closes at 04:00", "open until 05:00"),
    "plant's window": (
        timed(b={"window": [8, 12]}, plant={"window": [0, 12]}),
        "that plant's window closes at 12:00",
        "P open until 13:00",
    ),
    "supplier's window": (timed(supplier={"window": [0, 4]}), "make a pickup", "S open until 06:00"),
    "two windows": (
        timed(EMPTY | {"window": [3, 5]}, EMPTY | {"window": [0, 5]}, plant=ONE_TRUCK),
        "the opening hours and the fleet",
        "B open until 07:00, or with 1 more vehicle at P",
    ),
    "shift": (timed(vehicle={"max_hours": 9}, plant=STOCKED), "shift length is 9 hours", "at least 10 hours"),
    "shift for two": (
        timed(EMPTY, EMPTY, {"max_hours": 11}, plant=ONE_TRUCK),
        "the shift length and the fleet",
        "shifts of 12 hours",
    ),
    "closed": (timed(b={"closed": [1, 2]}), "B is closed in period 2", "Open B in period 2."),
    "closed plant": (timed(plant={"closed": [1, 2]}), "P is closed in period 2", "Open P in period 2."),
    "closed supplier": (timed(supplier={"closed": [1, 2, 3]}), "S closed in period 1", "S open in period 2"),
    "fleet": (
        timed(vehicle={"id": "Van", "capacity": 15}, plant=STOCKED | {"fleet": {"Van": 1}}),
        "the fleet can carry only 45",
        "1 more Van vehicle at P, or with vehicles of 20.",
    ),
    "tank": (fuels({"A": [10, 70]}), "A (Diesel) uses 70", "capacity to 70"),
    "compartments": (
        fuels({"A": [10, 10, 10]}, compartments=[50, 50]),
        "compartments of 50 + 50 cannot hold",
        "compartments of 80 + 10 + 10",
    ),
    "no meter": (
        fuels({"A": [10, 10], "B": [10]}, compartments=[50, 50], metered=False),
        "compartments of 50 + 50",
        "meters on the vehicles",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_rule_in_the_way_is_named_with_the_least_change(name):
    instance, cause, change = CASES[name]
    find_or_refute(job := Job(instance, Policy.ML_ML))
    assert job.impossible
    first = explain(instance, Policy.ML_ML).obstacles[0]
    assert cause in first.message and change in first.remedy
    assert "plan exists" in first.remedy


def test_more_vehicles_are_not_offered_to_a_plant_that_is_closed():
    said = " ".join(explain(CASES["closed plant"][0], Policy.ML_ML).sentences())
    assert "vehicle" not in said


def test_a_change_that_is_not_enough_comes_with_the_other_that_is_needed():
    instance = timed(EMPTY, EMPTY | {"closed": [1]}, {"max_hours": 11}, plant=ONE_TRUCK)
    remedy = explain(instance, Policy.ML_ML).obstacles[0].remedy
    assert remedy == "Open B in period 1. With that change, and also shifts of 12 hours, a plan exists."


def test_without_a_proof_the_fleet_is_suspected_but_no_plan_is_not_claimed(monkeypatch):
    """Twelve stations on a ring, too far apart for a shift to reach two, and eleven trucks."""
    monkeypatch.setattr(feasibility, "SECONDS_WITHOUT_LIMIT", 0)
    tank = {"capacity": 10, "demand": 10, "holding_cost": 0, **EMPTY}
    ring = [cmath.rect(10, n * cmath.pi / 6) for n in range(12)]
    raw = {
        "periods": 1,
        "input_ratio": 0,
        "vehicle": {"capacity": 100, "speed": 1, "max_hours": 21},
        "plants": [{"id": "P", "x": 0, "y": 0, "holding_cost": 0, "max_vehicles": 11, **EMPTY}],
        "customers": [{"id": f"C{n}", "x": z.real, "y": z.imag, **tank} for n, z in enumerate(ring)],
    }
    result = solve(Instance.from_dict(raw), iterations=500, threads=1)
    assert (result.status, result.ran_out_of) == ("not_found", "iterations")
    assert result.diagnosis.sentences()[1] == (
        "What seems to stand in the way is the fleet. A plan exists with 1 more vehicle at P."
    )
