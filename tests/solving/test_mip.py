import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from mdirp import Instance, Plan, Policy, check
from mdirp.generator import generate
from mdirp.solving.effort import Effort
from mdirp.solving.feasibility import find_or_refute
from mdirp.solving.job import Job
from mdirp.solving.mip import cuts, m1, routed
from mdirp.solving.mip.m2 import best_quantities
from mdirp.solving.mip.model import Model
from mdirp.solving.progress_reporter import ProgressReporter
from tests.hard_networks import drops, in_other_units, short_cut
from tests.networks import example, random_network


def routes(*tours):
    """Each tour is a period and the customers in order."""
    raw = [
        {"period": period, "plant": "P", "stops": [{"customer": name, "quantity": 0} for name in names]}
        for period, names in tours
    ]
    return Plan.from_dict({"policy": "ML-ML", "routes": raw}).routes


def solve_m1(instance, effort, on_solution=None):
    model = Model(instance, Policy.ML_ML, m1.all_visits(instance, m1.possible_pairs(instance)))
    return model.solve(m1.CONSTRAINTS, m1.cost(model), effort, on_solution)


def test_m2_gives_the_quantities_and_pickup_worked_out_by_hand():
    plan = best_quantities(Job(Instance.from_dict(example()), Policy.ML_ML), routes((2, "AB")))
    assert [stop.quantity for stop in plan.routes[0].stops] == [20, 40]
    assert [(pickup.period, pickup.quantity) for pickup in plan.pickups] == [(2, 20)]
    assert plan.cost.total == pytest.approx(1 + 8 + 12 + 12 + 10)


def test_m2_has_no_plan_for_routes_that_come_too_late():
    assert best_quantities(Job(Instance.from_dict(example()), Policy.ML_ML), routes((3, "AB"))) is None


@pytest.mark.parametrize("policy", [Policy.ML_ML, Policy.ML_OU])
def test_m2_drops_an_idle_stop_unless_it_is_a_short_cut(policy):
    kept = best_quantities(Job(short_cut(), policy), routes((1, "AB")))
    dropped = best_quantities(Job(short_cut(direct=5), policy), routes((1, "AB")))
    assert [stop.customer for stop in kept.routes[0].stops] == ["A", "B"]
    assert [stop.customer for stop in dropped.routes[0].stops] == ["B"]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("policy", [Policy.ML_ML, Policy.OU_OU])
def test_m2_is_as_exact_in_large_units(seed, policy):
    job = Job(generate(8, periods=4, plants=2, suppliers=2, seed=seed), policy)
    find_or_refute(job)
    small = best_quantities(job, job.best.routes)
    large = best_quantities(Job(in_other_units(job.instance, 300_000.7, 100), policy), job.best.routes)
    assert large.cost.total == pytest.approx(100 * small.cost.total, rel=1e-5)


def test_solves_on_several_threads_repeat_and_leave_the_output_alone(capfd):
    instance = generate(6, plants=2, suppliers=2, seed=1)

    def work(number):
        print(number)
        return solve_m1(instance, Effort(nodes=5))

    with ThreadPoolExecutor(3) as pool:
        outcomes = set(pool.map(work, range(3)))
    assert len(outcomes) == 1 and outcomes.pop().found
    assert sorted("".join(capfd.readouterr().out.split())) == ["0", "1", "2"]


def test_stop_keeps_the_solution_so_far_with_a_true_bound():
    instance, threads = generate(20, periods=4, seed=1), []
    outcome = solve_m1(
        instance, Effort(stop=lambda: bool(threads)), lambda: threads.append(threading.get_ident())
    )
    assert threads == [threading.get_ident()]
    assert outcome.found and outcome.bound < outcome.objective


def test_no_time_proves_nothing():
    outcome = solve_m1(drops(1), Effort().within(0))
    assert not outcome.found and not outcome.infeasible


@pytest.mark.parametrize("seed", range(16))
def test_the_added_inequalities_cut_off_no_optimum(seed):
    instance, policy = random_network(seed, customers=2), list(Policy)[seed % 4]
    outcomes = []
    for rules in (routed.CONSTRAINTS, (*routed.CONSTRAINTS, *cuts.ALL)):
        model = routed.ArcFlowModel(instance, policy)
        outcomes.append(model.solve(rules, model.cost(), Effort()))
    assert outcomes[0].objective == pytest.approx(outcomes[1].objective, rel=1e-6)


@pytest.mark.parametrize(
    ("instance", "exists"),
    [
        (drops(3), True),
        (drops(2), False),
        (drops(2, quantity=10, max_route_distance=25), False),
        (drops(3, quantity=10, max_route_distance=25), True),
        (drops(4, customers=12, quantity=5, max_route_distance=32), True),
        (short_cut(max_route_distance=20), True),
        (short_cut(max_route_distance=10), False),
    ],
)
def test_a_plan_is_found_or_refuted(instance, exists):
    job = Job(instance, Policy.ML_ML)
    find_or_refute(job)
    assert job.impossible != exists
    assert (job.best is not None and check(instance, job.best).valid) == exists


def test_a_network_too_large_for_the_models_is_not_called_impossible():
    job = Job(generate(400, periods=200, seed=1), Policy.ML_ML)
    find_or_refute(job)
    assert job.best is None and not job.impossible


def test_a_failing_progress_callback_reaches_the_caller():
    called = threading.Event()

    def broken(_):
        called.set()
        raise OSError("disk full")

    with (
        pytest.raises(OSError, match="disk full"),
        ProgressReporter(Job(drops(3), Policy.ML_ML, on_progress=broken), "Working"),
    ):
        called.wait()
