import math
from itertools import permutations

import pytest

from mdirp import InputError, Instance, Plan, Policy, check, read, solve
from mdirp.generator import generate
from mdirp.model.arrays import arrays_of
from mdirp.model.rules import RULES
from mdirp.solving.construction.savings import Weights
from mdirp.solving.effort import Effort
from mdirp.solving.job import Job
from mdirp.solving.progress_reporter import ProgressReporter
from mdirp.solving.three_phase.parameters import OPERATORS, savings_weights
from mdirp.solving.three_phase.routing import PeriodSearch
from mdirp.solving.three_phase.scheduling import Scheduler
from tests.cases import reference
from tests.fleet_networks import draw
from tests.hard_networks import drops, short_cut
from tests.networks import random_network
from tests.solving.brute_force import optimum, small_network


def three_phase(instance, policy="ML-ML", **options):
    return solve(instance, policy, method="three-phase", **{"iterations": 300, **options})


@pytest.mark.parametrize("seed", range(24))
def test_there_is_a_valid_plan_exactly_where_brute_force_finds_one(seed):
    raw, policy = small_network(seed), list(Policy)[seed % 4]
    instance, least = Instance.from_dict(raw), optimum(raw, policy)
    result = three_phase(instance, policy)
    assert result.status == ("feasible" if least < math.inf else "impossible")
    assert result.plan is None or (check(instance, result.plan).valid and result.cost.total >= least - 1e-6)


def test_each_later_rule_is_refused_by_name():
    named = set()
    for seed in range(40):
        instance = draw(seed, products=seed % 2, orders=seed % 3 == 0)
        with pytest.raises(InputError, match=r"paper's method does not know.*integrated") as refusal:
            three_phase(instance)
        rules = {name for name, rule in RULES.items() if rule.words in str(refusal.value)}
        assert rules == arrays_of(instance).rules
        named |= rules
    assert named == RULES.keys()


def test_a_vehicle_is_added_and_paid_for_when_the_drops_do_not_pack():
    assert three_phase(drops(None)).cost.fleet == 3 * 7


def test_m1_is_tightened_when_the_fleet_cannot_grow():
    raw = drops(2).to_dict()
    raw["plants"].append({**raw["plants"][0], "id": "Far", "x": 100})
    job = Job(Instance.from_dict(raw), Policy.ML_ML)
    scheduler = Scheduler(job, ProgressReporter(job, ""))
    crowded = scheduler.schedule(Effort())
    assert [route.plant for route in crowded.routes] == ["P", "P", "P"] and job.best is None
    assert scheduler.tighten(crowded)
    assert sorted(route.plant for route in scheduler.schedule(Effort()).routes) == ["Far", "P", "P"]
    assert job.best is not None


def test_customers_stay_with_the_plants_that_have_the_input():
    raw = drops(None, quantity=30).to_dict() | {"input_ratio": 1}
    plant = {**raw["plants"][0], "initial_stock": 60}
    raw["plants"] = [plant, {**plant, "id": "Far", "x": 100}]
    result = three_phase(Instance.from_dict(raw))
    assert {route.plant for route in result.plan.routes} == {"P", "Far"}
    assert result.iterations > 300, "the period is routed a second time"


def test_a_customer_within_reach_only_by_a_short_cut_is_served():
    assert three_phase(short_cut(max_route_distance=20)).cost.delivery == 15


@pytest.mark.parametrize("seed", range(4))
def test_a_seed_repeats_and_the_weights_stay_chances(seed):
    instance, seen = generate(6, plants=2, suppliers=2, seed=seed), []
    result = three_phase(instance, "OU-OU", seed=seed, iterations=20_000, on_progress=seen.append)
    assert result.plan == three_phase(instance, "OU-OU", seed=seed, iterations=20_000).plan
    last = [progress for progress in seen if progress.weights][-1]
    assert tuple(last.weights) == OPERATORS and sum(last.weights.values()) == pytest.approx(1)
    assert min(last.weights.values()) > 0.01
    assert last.draft and last.current == pytest.approx(result.cost.total, rel=0.5)
    assert [progress.fraction for progress in seen] == sorted(progress.fraction for progress in seen)


def test_stop_goes_on_to_m2():
    seen = []
    result = three_phase(generate(30, seed=1), stop=lambda: True, on_progress=seen.append)
    assert result.stopped and result.status == "feasible" and result.iterations == 0
    assert "M2" in seen[-1].phase


def one_period(instance):
    """Every customer on a route of its own, from the plants in turn."""
    plants = instance.plants
    routes = [
        {
            "period": 1,
            "plant": plants[k % len(plants)].id,
            "stops": [{"customer": site.id, "quantity": 5 + 7 * k}],
        }
        for k, site in enumerate(instance.customers)
    ]
    return PeriodSearch(instance, Plan.from_dict({"policy": "ML-ML", "routes": routes}), 1, False, seed=7)


@pytest.mark.parametrize("seed", range(12))
def test_the_kernels_books_match_the_routes(seed):
    instance = random_network(seed, customers=14)
    search = one_period(instance)
    list(search.run(400, Effort()))
    for tours in (search.current, search.best):
        routes = search.plan(tours).routes
        assert sorted(stop.customer for route in routes for stop in route.stops) == sorted(
            f"C{k}" for k in range(14)
        )
        assert tours.length.sum() == pytest.approx(sum(map(arrays_of(instance).route_length, routes)))
        assert sorted(tours.load[tours.load > 0]) == pytest.approx(sorted(route.load for route in routes))
        assert tours.fleet.sum() == len(routes) and tours.load.max() <= instance.vehicle.capacity


def test_the_lns_finds_the_shortest_tour_of_a_few_stops():
    raw = generate(6, plants=1, seed=3).to_dict()
    instance = Instance.from_dict(raw | {"vehicle": {"capacity": 1000}})
    search = one_period(instance)
    list(search.run(2000, Effort()))
    (route,) = search.plan(search.best).routes
    length = arrays_of(instance).route_length
    assert length(route) == min(
        length(route.model_copy(update={"stops": o})) for o in permutations(route.stops)
    )


def test_table_4_is_read_by_the_nearest_size():
    assert savings_weights(5) == Weights(1.3, 0.10, 1.10)
    assert savings_weights(44) == Weights(1.0, 0.23, 1.28)


def test_a_network_too_large_is_refused_with_a_pointer():
    with pytest.raises(InputError, match="integrated"):
        three_phase(generate(400, periods=200, seed=1))


def test_the_tiny_reference_cases_have_plans_where_they_should(cases):
    for row in reference(cases / "tiny", most=30):
        result = three_phase(read(cases / f"tiny/{row['instance']}.json"), row["policy"])
        assert result.status == ("impossible" if row["optimum"] == "none" else "feasible"), row
