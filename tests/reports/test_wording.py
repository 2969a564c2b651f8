"""What a report says of its assumptions, of several methods, and of pairs without a plan."""

from dataclasses import replace

import pytest

import mdirp
from mdirp import InputError, Instance, Policy, Result
from mdirp.reports import Entry, export, plans_report, results_report
from mdirp.reports.assumptions import assumptions
from mdirp.solving.result import Diagnosis, Obstacle
from tests.reports.test_plain_exports import words_in
from tests.reports.test_reports import by_hand, network, one_plan

IDLE = {"x": 5, "y": 0, "capacity": 50, "initial_stock": 50, "demand": 1}


def test_every_limit_of_the_network_is_among_the_assumptions():
    truck = {"capacity": 90, "speed": 40, "emissions": 0.8, "max_route_distance": 300}
    depots = [
        {"id": "North", "x": 0, "y": 0, "fleet": {"Van": 2}, "max_throughput": 70, "running_cost": 15},
        {"id": "South", "x": 0, "y": -9, "optional": True, "running_cost": 15},
    ]
    raw = {
        "periods": 2,
        "units": {"quantity": "L", "distance": "km", "period": "day"},
        "vehicles": [truck | {"id": "Van"}, truck | {"id": "Lorry"}],
        "plants": depots,
        "customers": [
            IDLE | {"id": "A", "vehicles": ["Van"], "plants": ["North"], "min_drop": 12, "closed": [2]}
        ],
        "assumed": ["Every tank starts full"],
    }
    report = one_plan(Instance.from_dict(raw), mdirp.Plan(policy="ML-ML"))
    said = dict(assumptions(report).rows)
    assert said["Limits"].split("; ") == [
        "Fleets of 2 vehicles in all at 1 plant",
        "only some types may call at 1 site",
        "only some plants may serve 1 customer",
        "least drops of 12 L at 1 tank",
        "at most 70 L per day from one plant",
    ]
    assert "emit 0.8 kg of CO₂ per km; routes of at most 300 km" in said["Vehicles: Van"]
    assert "may leave South closed" in said["Plants"] and "closed periods at 1 site" in said["Hours"]
    for suffix in (".pptx", ".html", ".xlsx"):
        assert "Every tank starts full" in words_in(export(report, suffix), suffix)


def test_many_vehicle_types_are_summed_up():
    vehicles = [{"id": f"T{size}", "capacity": size} for size in range(10, 70, 10)]
    raw = {"periods": 1, "vehicles": vehicles, "plants": [{"id": "P", "x": 0, "y": 0}]}
    report = one_plan(
        Instance.from_dict(raw | {"customers": [IDLE | {"id": "A"}]}), mdirp.Plan(policy="ML-ML")
    )
    assert dict(assumptions(report).rows)["Vehicles"].startswith("6 types that carry 10")


def test_two_methods_are_named_and_a_pair_without_a_plan_is_a_note():
    ours = Result(Policy.ML_ML, "integrated", "feasible", by_hand())
    dearer = by_hand().model_copy(
        update={"pickups": (by_hand().pickups[0].model_copy(update={"quantity": 25}),)}
    )
    papers = replace(ours, method="three-phase", plan=dearer)
    why = Diagnosis((Obstacle("fill", "B's tank is larger than a vehicle.", "Choose ML."),))
    none = Result(Policy.ML_OU, "integrated", "impossible", diagnosis=why)
    report = results_report(network(), [ours, papers, none])
    assert report.headline.startswith("“ML-ML, integrated search” costs")
    for suffix in (".pptx", ".html", ".xlsx"):
        assert "no plan exists. B's tank is larger" in words_in(export(report, suffix), suffix)
    with pytest.raises(InputError, match="no plan to report on"):
        results_report(network(), [none])


def test_plans_of_equal_cost_are_called_the_same():
    report = plans_report([Entry.checked(name, network(), by_hand()) for name in ("ours", "theirs")])
    assert report.headline.startswith("These plans cost the same: 55.00")
