"""The function and the command."""

import json

import pytest

import mdirp
from benchmarks.loopback import cluster
from tests.cli.running import run
from tests.simulation.networks import SHOP, mill, network

SHOPS = [SHOP | {"id": name, "y": y, "demand_sd": 4} for name, y in (("North", 20), ("South", -9))]
UNCERTAIN = network(customers=SHOPS, input_ratio=0.5, suppliers=[mill("Mill", 40)], plant={"capacity": 90})
SHORT = {"policies": ["ML-ML", "OU-OU"], "periods": 9, "runs": 2, "iterations": 30}


def test_the_same_seed_gives_the_same_result_on_any_cores_and_on_a_cluster():
    alone = mdirp.simulate(UNCERTAIN, **SHORT, seed=3, threads=1)
    assert mdirp.simulate(UNCERTAIN, **SHORT, seed=3, threads=3) == alone
    with cluster(1) as (address, _):
        assert mdirp.simulate(UNCERTAIN, **SHORT, seed=3, scheduler=address) == alone
    assert mdirp.simulate(UNCERTAIN, **SHORT, seed=4).pairs != alone.pairs


def test_the_planner_sees_no_draw_before_it_happens():
    """Its search is seeded too, so this needs a network with one best plan."""
    instance = network(shop={"demand_sd": 4, "initial_stock": 0, "holding_cost": 3})
    simulation = mdirp.simulate(instance, "ML-ML", periods=2, runs=3)
    histories = [simulation.history("ML-ML", run) for run in (1, 2, 3)]
    assert len({history.network.customers[0].demand[0] for history in histories}) == 3
    assert len({history.plan.routes[0].load for history in histories}) == 1


def test_stopping_keeps_the_periods_that_every_pair_has_finished():
    seen = []
    options = {
        "periods": 300,
        "iterations": 30,
        "threads": 1,
        "on_progress": seen.append,
        "stop": lambda: bool(seen),
    }
    simulation = mdirp.simulate(UNCERTAIN, ["ML-ML", "ML-OU"], **options)
    assert (simulation.stopped, simulation.runs, simulation.periods) == (True, 1, 14)
    assert simulation.pairs == seen[0].pairs


def test_a_pair_that_means_nothing_is_left_out_with_the_reason():
    instance = network(input_ratio=1, plant={"capacity": None}, suppliers=[mill("Mill", 5)])
    simulation = mdirp.simulate(instance, periods=1, iterations=10)
    assert list(simulation.pairs) == ["ML-ML", "ML-OU"]
    assert "no capacity for Base" in simulation.to_dict()["left_out"]["OU-OU"]


def test_the_command_writes_runs_that_check_accepts(tmp_path):
    file, out = tmp_path / "network.json", tmp_path / "out"
    mdirp.write(UNCERTAIN, file)
    flags = "--periods", 9, "--runs", 2, "--iterations", 30, "--out", out
    done = run("simulate", file, "--policy", "ML-ML", "--policy", "ou-ou", *flags)
    assert "In the long run, " in done.stdout
    summary = json.loads((out / "summary.json").read_text())
    assert summary == mdirp.simulate(UNCERTAIN, **SHORT).to_dict()
    assert (summary["format"], summary["periods"], summary["warm_up"]) == ("mdirp-simulation", 9, 3)
    for pair in summary["pairs"]:
        for number in "12":
            long_network, plan = (
                mdirp.read(out / pair / number / "network.json"),
                out / pair / number / "plan.json",
            )
            assert mdirp.check(long_network, mdirp.read_plan(plan)).valid
            assert (long_network.periods, long_network.version) == (9, 1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"periods": 367}, "periods is 367. Give a whole number, from 1 to 366"),
        ({"runs": 0}, "runs is 0"),
        ({"uncertainty": 15}, "The uncertainty is 15. Give a share"),
        ({"uncertainty": 0.1}, "gives its own demand_sd"),
    ],
)
def test_bad_options_are_explained(options, words):
    with pytest.raises(mdirp.InputError, match=words):
        mdirp.simulate(UNCERTAIN, **options)
