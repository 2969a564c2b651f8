"""Uses what the manual of 1.2.0 offered beyond that of 1.1.0. It must keep passing as it is.

Run it in an empty folder. What it asks of a plan holds for any sensible one, whatever the seed.
"""

import contextlib
import io
import json
import runpy
import shutil
import sys
from pathlib import Path

import mdirp
from mdirp import Instance, sample_data
from mdirp.whatif import ChoosePlants, OwnOrders, Scenario, Set, rule_of_thumb, suggest, what_if

QUICK = {"iterations": 200, "seed": 1, "threads": 1}
HERE = Path(__file__).parent
ORDERS = mdirp.read(HERE / "orders.json")


def values():
    assert "heating-oil" in sample_data.SAMPLES and isinstance(mdirp.__version__, str)
    assert ORDERS.version == 3 and Instance.from_dict(ORDERS.to_dict()) == ORDERS
    (town, harbour), (farm, _, hotel) = ORDERS.plants, ORDERS.customers
    assert (town.optional, harbour.optional, town.max_throughput) == (False, True, 9000)
    assert (farm.min_drop, farm.orders, ORDERS.vehicle.emissions) == (1000, None, 0.85)
    assert [(each.quantity, each.first, each.last) for each in hotel.orders] == [(1200, 1, 2), (800, 3, 3)]
    assert mdirp.read(HERE / "credited.json").roads.attribution == "Made-up roads"


def solving():
    plan = mdirp.solve(ORDERS, **QUICK).plan
    verdict = mdirp.check(ORDERS, plan)
    assert plan.version == 3 and verdict.valid and verdict.emissions > 0
    assert mdirp.check(ORDERS, rule_of_thumb(ORDERS)).valid
    shares = mdirp.cost_to_serve(ORDERS, plan)
    assert shares.keys() == {"Farm", "School", "Hotel"} and abs(sum(shares.values()) - plan.cost.total) < 0.01
    tiny = sample_data.load("tiny")
    assert mdirp.check(tiny, mdirp.solve(tiny, **QUICK).plan).emissions is None


def reading():
    files, mapping = sorted((HERE / "import").glob("*.csv")), HERE / "import" / "import.mapping.json"
    network = mdirp.read(*files, mapping=mapping, settings={"periods": 3})
    assert (network.periods, len(network.customers)) == (3, 5) and network.assumed
    assert mdirp.read(*files, mapping=json.loads(mapping.read_text()), settings={"periods": 3}) == network
    changes = {"customers.Farm.min_drop": 700, "plants.Town.optional": "yes", "plants.max_throughput": 8000}
    network = mdirp.read(HERE / "orders.xlsx", settings=changes | {"vehicle.emissions": 1})
    town = network.plants[0]
    assert (network.customers[0].min_drop, town.optional, town.max_throughput) == (700, True, 8000)


def what_ifs():
    changes = [OwnOrders(["Farm"]), ChoosePlants(["Town"]), Set("customers.min_drop", 500, ["School"])]
    scenario = Scenario("Everything", changes)
    changed = scenario.apply(ORDERS)
    assert what_if(ORDERS, scenario, **QUICK).effect().after.result.plan
    assert changed.customers[0].orders and changed.customers[1].min_drop == 500 and changed.plants[0].optional

    # The far plant must now stay open, at several times the cost of all else.
    wasteful, seen = mdirp.read(HERE / "orders.json", settings={"plants.Harbour.optional": "no"}), []
    options = {
        "running_cost": 5000,
        "scheduler": None,
        "starts": [],
        "on_progress": seen.append,
        "stop": bool,
    }
    found = suggest(wasteful, policy="ML-ML", **options, **QUICK)
    best = found[0]
    assert seen and found.complete and len(found) >= 1 and not found.promising
    assert best.saving > 2000 and best.effect.finding == "cheaper" and best.effect.spread >= 0
    assert best.priced and isinstance(best.note, str) and isinstance(best.scenario.name, str)
    assert found.together is None or found.together.saving > 0
    assert found.recommended.saving >= best.saving and best not in found.tried
    assert isinstance(found.recommended.scenario.apply(wasteful), Instance)
    assert any(each.factor and each.down < 0 < each.up for each in found.sensitivities)


def long_run():
    estimate = mdirp.simulate(ORDERS, policies=["ML-ML"], periods=9, **QUICK).pairs["ML-ML"]
    assert list(estimate.closed_plants) == ["Harbour"] and estimate.emissions > 0
    assert estimate.vehicles >= 1 and estimate.shortfall >= 0


def command(line, status=0):
    sys.argv = ["mdirp", *line.split()]
    with contextlib.redirect_stdout(io.StringIO()) as said:
        try:
            runpy.run_module("mdirp", run_name="__main__")
        except SystemExit as ending:
            assert (ending.code or 0) == status, line
    return said.getvalue()


def commands():
    for name in ("solve", "compare", "simulate", "suggest", "check", "convert", "report", "study"):
        assert "--mapping" in command(f"{name} --help")
    assert "--scheduler" in command("suggest --help")
    shutil.copytree(HERE / "import", ".", dirs_exist_ok=True)
    command("convert aa.csv bb.csv cc.csv --mapping import.mapping.json --set periods=2 --out imported.json")
    assert mdirp.read("imported.json").periods == 2
    mdirp.write(ORDERS, "orders.json")
    budget = "--iterations 100 --seed 1 --threads 1"
    command(f"compare orders.json {budget} --out plans")
    assert len(list(Path("plans").iterdir())) == 4
    command(f"suggest orders.json --policy ML-ML --running-cost 10 {budget} --no-long-run --out savings.xlsx")
    assert Path("savings.xlsx").stat().st_size


if __name__ == "__main__":
    values()
    solving()
    reading()
    what_ifs()
    long_run()
    commands()
