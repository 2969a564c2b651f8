"""Uses what the manual of 1.1.0 offered beyond that of 1.0.0. It must keep passing as it is.

Run it in an empty folder.
"""

import contextlib
import io
import json
import runpy
import sys
from pathlib import Path

import mdirp
from mdirp import Instance, Plan, sample_data
from mdirp.whatif import (
    AddVehicle,
    Close,
    ClosedOn,
    Compartments,
    Fleet,
    Meters,
    OpeningHours,
    OpenLonger,
    RemoveVehicle,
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
FILE = Path(__file__).with_name("fleet.json")
FLEET = mdirp.read(FILE)
TINY = sample_data.load("tiny")


def values():
    assert "northeast-fuel" in sample_data.SAMPLES
    assert FLEET.version == 2 and Instance.from_dict(FLEET.to_dict()) == FLEET
    assert [(each.id, each.input_ratio) for each in FLEET.products] == [("Petrol", 0.25), ("Diesel", 0)]
    (rigid, artic), (mill,), (base,) = FLEET.vehicles, FLEET.suppliers, FLEET.plants
    assert (rigid.id, list(rigid.compartments), rigid.metered) == ("Rigid", [4000, 3000, 2000], False)
    assert (artic.standing_cost, artic.cost_per_hour, artic.speed) == (50, 6, 30)
    assert (artic.max_hours, artic.max_routes) == (10, 2)
    assert (mill.price, list(mill.window), mill.service_hours, mill.vehicles) == (2, [6, 7], 0.5, None)
    assert (dict(base.fleet), base.running_cost, base.max_pickups) == ({"Rigid": 2, "Artic": 1}, 400, 1)
    north = FLEET.customers[1]
    assert (list(north.closed), north.plants, north.vehicles) == ([2], None, None)
    assert (north.tanks[0].product, north.tanks[0].demand, north.tanks[0].demand_sd) == ("Diesel", 2000, 0)
    roads = mdirp.read(FILE.with_name("roads.json"))
    assert roads.distance_matrix.values[2][4] is None and roads.duration_matrix.ids[0] == "Mill"
    assert roads.roads is None


def solving():
    result = mdirp.solve(FLEET, **QUICK)
    plan, cost = result.plan, result.cost
    assert result.unconfirmed is None and plan.version == 2 and Plan.from_dict(plan.to_dict()) == plan
    assert cost.hours > 0 and cost.purchase > 0 and cost.running >= 800
    route = plan.routes[0]
    assert route.shift >= 1 and route.vehicle in ("Rigid", "Artic") and route.stops[0].quantities
    assert mdirp.check(FLEET, plan).valid and mdirp.check(FLEET, rule_of_thumb(FLEET)).valid
    assert savings(FLEET, plan, **QUICK).verdict.valid


def reading():
    Path("sites.csv").write_text(
        "id,type,town,state,capacity,initial_stock,holding_cost,demand,window\n"
        "Base,plant,Londrina,PR,5000,5000,0,,\n"
        "East,customer,Maringa,PR,6000,900,0.004,800,08:00-17:00\n"
    )
    settings = {"periods": 2, "input_ratio": 0.25, "vehicle.capacity": 9000, "vehicle.speed": 55}
    network = mdirp.read("sites.csv", settings=settings | {"customers.East.closed": "2"})
    east = network.customers[0]
    assert (round(east.lat), round(east.lon), list(east.window), list(east.closed)) == (
        -23,
        -52,
        [8, 17],
        [2],
    )
    changes = {"vehicles.Rigid.max_hours": "9:30", "products.Petrol.input_ratio": 0.3}
    changes |= {"plants.Base.fleet.Rigid": 3, "tanks.Diesel.min_stock": 500}
    network = mdirp.read(FILE, settings=changes | {"customers.East.Diesel.capacity": 20000})
    diesel = network.customers[0].tanks[1]
    assert (network.vehicles[0].max_hours, network.products[0].input_ratio) == (9.5, 0.3)
    assert (network.plants[0].fleet["Rigid"], diesel.min_stock, diesel.capacity) == (3, 500, 20000)


def what_ifs():
    changes = [
        AddVehicle("Large", "Artic", {"capacity": 25000}),
        Fleet(1, ["Base"], "Large"),
        RemoveVehicle("Artic"),
        Set("vehicle.max_hours", 12, vehicle="Rigid"),
        OpeningHours((6, 20), ["East"]),
        OpeningHours(None, groups=["suppliers"]),
        OpenLonger(2),
        ClosedOn([2], ["North"], closed=False),
        Set("suppliers.price", 1, ["Mill"]),
        Scale("customers.demand", 1.2, product="Diesel"),
        SafetyStock(0.1, product="Diesel"),
        Set("input_ratio", 0.3, product="Petrol"),
        Set("customers.capacity", 10000, ["East"], product="Diesel"),
        Compartments([5000, 5000, 5000], "Rigid"),
        Meters(),
    ]
    scenario = Scenario("Everything", changes)
    first = what_if(FLEET, scenario, **QUICK)
    effect = what_if(FLEET, scenario, known=first.outcomes.values(), **QUICK).effect()
    changed = effect.after.instance
    assert effect.finding == "cheaper" and "total" not in effect.noise
    assert [(each.id, each.capacity) for each in changed.vehicles] == [("Rigid", 15000), ("Large", 25000)]
    assert changed.customers[0].tanks[1].demand == 1200 and not changed.customers[1].closed
    raw = FLEET.to_dict()
    raw["plants"].append(raw["plants"][0] | {"id": "Second", "x": 5})
    closing = Scenario("One base", [Close("Second", move_vehicles=True)])
    kept = what_if(Instance.from_dict(raw), closing, **QUICK).effect().after.instance.plants[0]
    assert kept.fleet["Rigid"] == 4
    for key, steps, narrowed in (
        ("customers.safety_share", [0, 0.1], {"product": "Diesel"}),
        ("plants.fleet", [2, 3], {"vehicle": "Rigid", "sites": ["Base"]}),
        ("customers.later_closing", [0, 1], {}),
    ):
        points = sweep(FLEET, key, steps, **narrowed, **QUICK).points("ML-ML")
        assert [point.outcome.result.status for point in points] == ["feasible"] * 2


def long_run():
    seen = []
    options = {"periods": 12, "runs": 2, "uncertainty": 0.1, "on_progress": seen.append, "stop": bool}
    simulation = mdirp.simulate(TINY, policies=["ML-ML", "OU-OU"], **options, **QUICK)
    assert seen[-1].pairs.keys() == simulation.pairs.keys()
    assert (simulation.runs, simulation.seed, simulation.stopped) == (2, 1, False)
    assert simulation.periods >= 12 and simulation.warm_up >= 0 and not simulation.left_out
    free, filled = simulation.pairs["ML-ML"], simulation.pairs["OU-OU"]
    assert free.cost_per_period > 0 and free.cost_per_unit > 0
    assert free.margin >= 0 and free.components and 0.5 < free.served <= 1 and free.run_outs >= 0
    difference = filled.against(free)
    assert abs(difference.amount - (filled.cost_per_period - free.cost_per_period)) < 0.01
    assert difference.margin >= 0 and {difference.too_close, difference.like_for_like} <= {True, False}
    history = simulation.history("OU-OU", run=1)
    assert isinstance(history.network, Instance) and isinstance(history.plan, Plan)
    assert simulation.to_dict()["format"] == "mdirp-simulation"


def command(line, status=0):
    sys.argv = ["mdirp", *line.split()]
    with contextlib.redirect_stdout(io.StringIO()) as said:
        try:
            runpy.run_module("mdirp", run_name="__main__")
        except SystemExit as ending:
            assert (ending.code or 0) == status, line
    return said.getvalue()


def commands():
    assert mdirp.__version__ in command("--version") and "--roads" in command("--help")
    assert all(flag in command("convert --help") for flag in ("--roads", "--hours-factor", "--no-shapes"))
    assert "--scheduler" in command("simulate --help") and "--long-run" in command("report --help")
    mdirp.write(TINY, "tiny.json")
    budget = "--periods 12 --runs 2 --uncertainty 0.1 --iterations 200 --seed 1 --threads 1"
    command(f"simulate tiny.json --policy ML-ML {budget} --set vehicle.fixed_cost=9 --out long")
    summary = json.loads(Path("long/summary.json").read_text())
    assert summary["format"] == "mdirp-simulation" and summary["pairs"]["ML-ML"]["cost_per_period"] > 0
    mdirp.write(FLEET, "fleet.xlsx")
    command("solve fleet.xlsx --iterations 200 --threads 1 --out plan.json")
    command("report fleet.xlsx plan.json --out schedule.xlsx")
    assert "Total" in command("check fleet.xlsx schedule.xlsx")


if __name__ == "__main__":
    values()
    solving()
    reading()
    what_ifs()
    long_run()
    commands()
