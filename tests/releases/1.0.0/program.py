"""Uses all that the reference and the what-if page of 1.0.0 offered. It must keep passing as it is.

Run it in an empty folder.
"""

import contextlib
import io
import json
import runpy
import sys
from pathlib import Path

import mdirp
from mdirp import (
    Cost,
    InputError,
    Instance,
    Plan,
    Policy,
    Progress,
    Result,
    Verdict,
    Violation,
    generator,
    sample_data,
)
from mdirp.whatif import (
    Add,
    Close,
    Move,
    SafetyStock,
    Scale,
    Scenario,
    Set,
    rule_of_thumb,
    savings,
    sweep,
    what_if,
)

QUICK = {"iterations": 200, "seed": 1, "threads": 1}
COSTS = ["plant_holding", "customer_holding", "pickup", "delivery", "fleet"]
TINY = sample_data.load("tiny")
TINY_OPTIMUM = 251


def values():
    assert {"parana-fuel", "tiny", "paper-30-high", "paper-40-low", "paper-50-high"} <= {*sample_data.SAMPLES}
    assert isinstance(mdirp.__version__, str)
    assert [Policy.ML_ML, Policy.OU_ML, Policy.ML_OU, Policy.OU_OU] == ["ML-ML", "OU-ML", "ML-OU", "OU-OU"]
    assert Instance.from_dict(TINY.to_dict()) == TINY
    assert (TINY.format, TINY.version, TINY.name) == ("mdirp-instance", 1, "Tiny (made up)")
    assert (TINY.periods, TINY.input_ratio, TINY.distance, TINY.road_factor) == (3, 0.5, "euclidean", 1)
    assert (TINY.period_labels, TINY.distance_matrix, TINY.units.currency) == (None, None, None)
    vehicle, supplier, plant, customer = TINY.vehicle, TINY.suppliers[0], TINY.plants[0], TINY.customers[0]
    assert (vehicle.capacity, vehicle.fixed_cost, vehicle.cost_per_distance) == (100, 20, 1)
    assert (vehicle.max_route_distance, supplier.availability, supplier.x, supplier.lat) == (
        None,
        100,
        -40,
        None,
    )
    assert (plant.id, plant.capacity, plant.inflow, plant.max_vehicles) == ("Plant", 80, 0, None)
    assert (customer.capacity, customer.initial_stock, customer.demand) == (40, 10, 10)
    assert (customer.min_stock, customer.final_stock, customer.holding_cost) == (0, 0, 0.2)
    with contextlib.suppress(Exception):
        TINY.periods = 9
    assert TINY.periods == 3
    drawn = generator.generate(6, periods=4, plants=2, suppliers=3, holding="low", seed=7)
    assert (len(drawn.customers), drawn.periods, len(drawn.plants), len(drawn.suppliers)) == (6, 4, 2, 3)


def solving():
    seen = []
    result = mdirp.solve(TINY, "ML-OU", method="integrated", on_progress=seen.append, stop=bool, **QUICK)
    assert isinstance(result, Result) and isinstance(result.plan, Plan) and isinstance(result.cost, Cost)
    assert (result.status, result.policy, result.method, result.seed) == (
        "feasible",
        "ML-OU",
        "integrated",
        1,
    )
    assert (result.bound, result.gap, result.diagnosis, result.stopped) == (None, None, None, False)
    assert result.seconds > 0 and result.iterations > 0
    assert abs(sum(getattr(result.cost, key) for key in COSTS) - result.cost.total) < 0.01
    news = seen[-1]
    assert isinstance(news, Progress) and (news.policy, news.method) == ("ML-OU", "integrated")
    assert news.phase and news.seconds >= 0 and 0 <= news.fraction <= 1 and news.best == news.plan.cost.total
    assert isinstance(news.weights, dict) and (news.current is None or news.current > 0)

    exact = mdirp.solve(TINY, method="exact", time_limit=100, start=result.plan, **QUICK)
    assert (exact.status, round(exact.cost.total), round(exact.bound)) == (
        "optimal",
        TINY_OPTIMUM,
        TINY_OPTIMUM,
    )
    assert exact.gap < 1e-4
    assert mdirp.check(TINY, mdirp.solve(TINY, Policy.ML_ML, method="three-phase", **QUICK).plan).valid
    assert mdirp.solve(TINY, iterations=10**8, stop=lambda: True).stopped
    assert list(mdirp.compare(TINY, **QUICK)) == list(Policy)
    some = mdirp.compare(TINY, policies=["ML-ML", "ML-OU"], starts=[result.plan], **QUICK)
    assert some["ML-ML"].cost.total <= some[Policy.ML_OU].cost.total <= result.cost.total
    return result.plan


def files(plan):
    assert Plan.from_dict(plan.to_dict()) == plan
    assert (plan.format, plan.version, plan.instance, plan.policy) == ("mdirp-plan", 1, TINY.name, "ML-OU")
    assert list(plan.to_dict()["cost"]) == [*COSTS, "total"]
    route, pickup = plan.routes[0], plan.pickups[0]
    assert (
        route.period >= 1 and route.plant == "Plant" and route.stops[0].customer and route.stops[0].quantity
    )
    assert pickup.period >= 1 and (pickup.plant, pickup.supplier) == ("Plant", "Mill") and pickup.quantity > 0
    for name in ("tiny.json", Path("tiny.xlsx")):
        mdirp.write(TINY, name)
        assert mdirp.read(name) == TINY
    mdirp.write(value=plan, file="plan.json")
    assert mdirp.read_plan("plan.json") == mdirp.read_plan(file="plan.json", instance=TINY) == plan

    verdict = mdirp.check(instance=TINY, plan=plan, policy="ML-ML")
    assert isinstance(verdict, Verdict) and verdict.valid and verdict.cost == plan.cost
    small = mdirp.read("tiny.xlsx", settings={"vehicle.capacity": 5})
    broken = mdirp.check(small, plan).violations[0]
    assert isinstance(broken, Violation) and broken.rule and broken.site and broken.period
    assert broken.amount > 0 and broken.message

    hopeless = mdirp.solve(small, **QUICK)
    assert (hopeless.status, hopeless.plan, hopeless.cost) == ("impossible", None, None)
    diagnosis = hopeless.diagnosis
    obstacle, shortfall = diagnosis.obstacles[0], diagnosis.shortfalls[0]
    assert diagnosis.sentences() and obstacle.message and obstacle.remedy and not diagnosis.workable
    assert obstacle.site and obstacle.period and obstacle.amount > 0
    assert shortfall.site and shortfall.period and shortfall.amount > 0
    try:
        mdirp.read("tiny.json", settings={"vehicle.capacity": -1})
    except InputError as error:
        assert isinstance(error.problems[0].place, str) and error.problems[0].message
    else:
        raise AssertionError("a negative capacity was accepted")


def what_ifs(plan):
    changes = [
        Add("plant", "Second", (30, 10)),
        Close("Plant"),
        Scale("customers.demand", 1.1, ["North"]),
        Scale("customers.capacity", 0.8),
        Set("vehicle.capacity", 300),
        Set("suppliers.availability", None),
        Set("customers.demand", 5, ["East"], period=2),
        SafetyStock(0.2, ["Corner"]),
        Move("East", (35, 5)),
    ]
    scenarios = [
        Scenario("Diesel up", [Scale("vehicle.cost_per_distance", 1.2)]),
        Scenario("Diesel down", [Scale("vehicle.cost_per_distance", 0.5)]),
        Scenario("Nothing", []),
        Scenario("No supply", [Close("Mill")]),
        Scenario("Everything", changes),
    ]
    comparison = what_if(TINY, scenarios, **QUICK)
    assert [comparison.effect(n).finding for n in range(4)] == ["dearer", "cheaper", "same", "no_plan"]
    assert comparison.effect().difference > comparison.effect().spread >= 0
    changed = comparison.effect(4).after
    north, corner, east = changed.instance.customers
    assert (north.demand, north.capacity, corner.min_stock) == (11, 32, 9.6)
    assert (list(east.demand), east.x, changed.instance.vehicle.capacity) == ([10, 5, 10], 35, 300)
    assert {route.plant for route in changed.result.plan.routes} == {"Second"}

    ids = ["Mill", "Plant", "North", "Corner", "East"]
    table = {"ids": ids, "values": [[30 * (a != b) for a in ids] for b in ids]}
    by_table = Instance.from_dict(TINY.to_dict() | {"distance": "matrix", "distance_matrix": table})
    longer = Scenario("Detour", [Set("distance", 120, ["Plant", "Mill"])])
    assert round(what_if(by_table, longer, **QUICK).effect().difference) == 90

    curve = sweep(TINY, "customers.demand", [0.8, 1, 10], ["ML-ML", "ML-OU"], scale=True, **QUICK)
    statuses = [point.outcome.result.status for point in curve.points("ML-ML")]
    assert statuses == ["feasible", "feasible", "impossible"]
    assert mdirp.check(TINY, rule_of_thumb(TINY)).valid
    by_rule, own = savings(TINY, **QUICK), savings(TINY, plan, **QUICK)
    assert by_rule.verdict.valid and by_rule.amount >= 0
    assert round(own.amount) == round(plan.cost.total - TINY_OPTIMUM)


def command(line, status=0):
    sys.argv = ["mdirp", *line.split()]
    with contextlib.redirect_stdout(io.StringIO()) as said:
        try:
            runpy.run_module("mdirp", run_name="__main__")
        except SystemExit as ending:
            assert (ending.code or 0) == status, line
    return said.getvalue()


def commands():
    budget = "--method integrated --time-limit 100 --iterations 200 --seed 1 --threads 1 --set periods=3"
    assert all(flag in command("--help") for flag in ("--port", "--host", "--no-browser", "--shared"))
    assert all(flag in command("study --help") for flag in ("--quick", "--scheduler"))
    recipe = "--periods 4 --plants 2 --suppliers 2 --holding low --seed 7 --set vehicle.fixed_cost=9"
    command(f"generate --customers 5 {recipe} --out drawn/a.json")
    Path("two.dat").write_text("3 3 100 1\n0 0 0 50 20 0.1\n1 9 9 10 30 0 10 0.2\n2 5 1 10 30 0 10 0.2\n")
    command("generate --customers two.dat --out b.xlsx")
    command("convert b.xlsx --out b.json --set periods=2")
    command("convert tiny.json --out tiny.xlsx")
    assert mdirp.read("b.json").periods == 2
    assert "Total" in command(f"solve tiny.xlsx --policy OU-ML --start plan.json {budget} --out p.json")
    assert "Total" in command("check tiny.json p.json --policy ML-ML")
    command(f"compare tiny.json --policy ML-ML --policy OU-OU {budget} --out plans")
    assert round(json.loads(Path("plans/ML-ML.json").read_text())["cost"]["total"]) == TINY_OPTIMUM
    for suffix in ("html", "xlsx", "pptx", "csv"):
        command(f"report tiny.json plans/ML-ML.json plans/OU-OU.json --set periods=3 --out r.{suffix}")
        assert Path(f"r.{suffix}").stat().st_size > 200
    command("report tiny.json plan.json --out r.geojson", 2)  # it has no latitudes
    command(f"study drawn {budget} --out study")
    assert Path("study/study.html").exists()
    command("check tiny.json p.json --set vehicle.capacity=5", 1)
    command("solve tiny.json --set vehicle.capacity=5", 1)
    command("solve missing.json", 2)


if __name__ == "__main__":
    values()
    found = solving()
    files(found)
    what_ifs(found)
    commands()
