"""Write one of everything that a release stores, and what its pages show of it.

Run it once for each release, from that release's checkout: python -m tests.releases.record FOLDER
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from playwright.sync_api import sync_playwright

import mdirp
from mdirp import sample_data
from mdirp.formats.mapping.schema import ImportMapping
from mdirp.runs import Database, Settings, Store, archive
from mdirp.runs.imports import Imports
from mdirp.runs.queue import Queue
from mdirp.runs.study_task import study_request
from mdirp.runs.whatif_task import outcomes_in
from mdirp.runs.worker import carry_out
from mdirp.simulation.questions import Question
from mdirp.study import CaseSet, Design
from mdirp.study import Settings as StudySettings
from mdirp.whatif import (
    Add,
    AddVehicle,
    ChoosePlants,
    Close,
    ClosedOn,
    Compartments,
    Fleet,
    Meters,
    Move,
    OpeningHours,
    OpenLonger,
    OwnOrders,
    RemoveVehicle,
    SafetyStock,
    Scale,
    Scenario,
    Set,
)
from tests.browser.driving import Server, Visitor
from tests.chromium import start_chromium
from tests.formats.company import export, sales
from tests.formats.test_mapping import completed
from tests.releases.kept import SIMULATION, read_json
from tests.releases.seeing import seen_on
from tests.two_trucks import raw_network

PAIRS = ["ML-ML", "OU-ML", "ML-OU", "OU-OU"]
ITERATIONS = 300


def site(name, lat, lon, **keys):
    return {"id": name, "lat": lat, "lon": lon, **keys}


def tank(capacity, initial_stock, holding_cost=0.004):
    return {"capacity": capacity, "initial_stock": initial_stock, "holding_cost": holding_cost}


VALLEY = {
    "name": "Valley (made up)",
    "periods": 3,
    "input_ratio": 0.25,
    "road_factor": 1.3,
    "units": {"quantity": "L", "currency": "R$", "distance": "km", "period": "day"},
    "period_labels": ["Mon", "Tue", "Wed"],
    "vehicle": {"capacity": 20000, "fixed_cost": 400, "cost_per_distance": 3.5, "max_route_distance": 600},
    "suppliers": [site("Mill", -23.2, -51.5, availability=30000), site("Far mill", -22.9, -52.3)],
    "plants": [
        site("North base", -23.4, -51.2, **tank(9000, 500, 0.002), max_vehicles=2, inflow=[0, 200, 0]),
        site("South base", -24.1, -51.0, **tank(7000, 1500, 0.002), min_stock=100),
    ],
    "customers": [
        site("São Bento", -23.6, -51.6, **tank(10000, 3000), demand=[2500, 3000, 3500]),
        site("007", -23.3, -50.8, **tank(8000, 2000), demand=1800, min_stock=200),
        site("Ponte", -24.3, -50.6, **tank(12000, 5000), demand=3100, final_stock=1000),
        site("Serra", -24.4, -51.4, **tank(6000, 1500), demand=1400),
    ],
}
SCENARIOS = [
    Scenario("Close the south", [Close("South base"), Scale("customers.demand", 1.1, ["Ponte"])]),
    Scenario("No room", [SafetyStock(1)]),
    Scenario(
        "New sites",
        [Add("plant", "East base", (-50.7, -23.9)), Move("Serra", (-51.2, -24.3)), Set("input_ratio", 0.3)],
    ),
]
FLEET_SCENARIOS = [
    Scenario(
        "Other trucks",
        [
            AddVehicle("Large", "Artic", {"capacity": 25000}),
            Fleet(1, ["Base"], "Large"),
            RemoveVehicle("Artic"),
            Compartments([5000, 4000], "Rigid"),
            Meters(),
        ],
    ),
    Scenario(
        "Other hours",
        [
            OpeningHours((6, 22), ["East"]),
            OpenLonger(2),
            ClosedOn([2], ["West"]),
            Set("vehicle.max_hours", 9, vehicle="Rigid"),
            Scale("customers.demand", 1.1, product="Diesel"),
        ],
    ),
]
ORDER_SCENARIOS = [
    Scenario(
        "Own orders",
        [OwnOrders(["Farm"]), ChoosePlants(["Town"]), Set("customers.min_drop", 500, ["School"])],
    )
]


def with_orders():
    """Version 3: orders, a least drop, throughput, a plant that may stay closed, and emissions."""
    plant = {"initial_stock": 0, "holding_cost": 0, "max_throughput": 9000}
    orders = [{"quantity": 1200, "first": 1, "last": 2}, {"quantity": 800, "first": 3, "last": 3}]
    return mdirp.Instance.from_dict(
        {
            "name": "Orders (made up)",
            "periods": 3,
            "input_ratio": 0,
            "vehicle": {"capacity": 6000, "fixed_cost": 90, "cost_per_distance": 1.4, "emissions": 0.85},
            "suppliers": [],
            "plants": [
                site("Town", 53.3, -7.5, **plant, running_cost=60),
                site("Harbour", 53.3, -8.9, **plant, running_cost=900, optional=True),
            ],
            "customers": [
                site("Farm", 53.1, -7.3, **tank(4000, 1500), demand=900, min_drop=1000),
                site("School", 53.5, -7.7, **tank(3000, 700), demand=500),
                site("Hotel", 53.2, -7.9, orders=orders),
            ],
        }
    )


def with_credit():
    """Version 3: what a road server gave, with the notice that its data asks for."""
    raw = with_orders().to_dict()
    ids = [each["id"] for each in (*raw["plants"], *raw["customers"])]
    values = [[30 * abs(i - j) for j in range(5)] for i in range(5)]
    roads = {
        "attribution": "Made-up roads",
        "hours_factor": 1.2,
        "ends": [[-7.5, 53.3, 0], [-7.3, 53.1, 1]],
        "stretches": [[0, 1, 1800, "_cidI~zwl@~`f@_af@"]],
    }
    table = {"distance": "matrix", "distance_matrix": {"ids": ids, "values": values}}
    return mdirp.Instance.from_dict(raw | table | {"name": "Credited", "roads": roads})


def with_fleet():
    """Version 2: types, compartments, products, hours, prices and closed days."""
    return mdirp.Instance.from_dict(raw_network())


def with_roads():
    """Version 2: driving hours, a leg that cannot be driven, limits on who may call, uncertain demand."""
    raw = by_table().to_dict()
    ids, values = raw["distance_matrix"].values()
    values[2][4] = None
    hours = [[km and km / 40 for km in row] for row in values]
    raw["vehicle"] |= {"id": "Van", "max_hours": 9}
    raw["plants"][0]["max_pickups"] = 2
    raw["customers"][0] |= {"vehicles": ["Van"], "plants": ["Plant"], "demand_sd": 2}
    return mdirp.Instance.from_dict(raw | {"name": "Roads", "duration_matrix": {"ids": ids, "values": hours}})


def by_table():
    raw = sample_data.load("tiny").to_dict()
    ids = ["Mill", "Plant", "North", "Corner", "East"]
    values = [[0 if i == j else 20 + 7 * abs(i - j) + (i > j) for j in range(5)] for i in range(5)]
    table = {"distance": "matrix", "distance_matrix": {"ids": ids, "values": values}}
    return mdirp.Instance.from_dict(raw | table | {"name": "By table"})


def unpackable():
    """Three drops of 60 in two vehicles of 100: the totals fit, so only a model can refute it."""
    raw = sample_data.load("tiny").to_dict() | {"name": "Unpackable", "periods": 1, "input_ratio": 0}
    raw["plants"][0]["max_vehicles"] = 2
    raw["customers"] = [each | tank(60, 0) | {"demand": 60} for each in raw["customers"]]
    return mdirp.Instance.from_dict(raw)


def write_import(folder):
    """A company's files, their mapping, and the network that they give, with its assumptions."""
    files = export(sales(days=7))
    folder.mkdir()
    for name, data in files:
        (folder / name).write_bytes(data)
    mapping = folder / "import.mapping.json"
    mapping.write_text(completed(files)[1].dumps(), encoding="utf-8")
    return mdirp.read(*sorted(folder.glob("*.csv")), mapping=mapping)


def write_files(folder):
    def command(line):
        subprocess.run([sys.executable, "-m", "mdirp", *line.split()], cwd=folder, check=True)

    budget = f"--iterations {ITERATIONS} --threads 1"
    valley = mdirp.Instance.from_dict(VALLEY)
    networks = {"valley": valley, "by-table": by_table(), "fleet": with_fleet(), "roads": with_roads()}
    networks |= {
        "orders": with_orders(),
        "credited": with_credit(),
        "imported": write_import(folder / "import"),
    }
    for name, network in networks.items():
        mdirp.write(network, folder / f"{name}.json")
        mdirp.write(network, folder / f"{name}.xlsx")
    texts = {name: json.dumps(sample_data.load(name).to_dict()) for name in sample_data.SAMPLES}
    digests = {name: hashlib.sha256(text.encode()).hexdigest() for name, text in texts.items()}
    (folder / "samples.json").write_text(json.dumps(digests, indent=1))
    for name, prefix, pair in (
        ("valley", "", "ML-OU"),
        ("fleet", "fleet-", "ML-ML"),
        ("orders", "orders-", "ML-ML"),
    ):
        command(f"solve {name}.json --policy {pair} {budget} --out {prefix}plan.json")
        command(f"report {name}.json {prefix}plan.json --out {prefix}schedule.xlsx")
        command(f"report {name}.json {prefix}plan.json --out {prefix}routes.csv")
    command(f"simulate orders.json {SIMULATION} --out simulation")
    with tempfile.TemporaryDirectory() as networks:
        mdirp.write(with_orders(), Path(networks) / "orders.json")
        mdirp.write(unpackable(), Path(networks) / "unpackable.json")
        command(f"study {networks} --method integrated --method exact {budget} --out study")
    # What is only written, and never read again, need not be kept.
    for file in (folder / "study").iterdir():
        if file.is_file() and file.name not in ("study.json", "results.csv"):
            file.unlink()


def fill_store(database, folder):
    """Returns the links to what was saved."""
    store, links = Store(database), {}

    def run(name, page, kind, network, request, method="integrated"):
        settings = Settings(method=method, iterations=ITERATIONS, seed=3)
        queued = store.queue_run(kind, name, network and network.id, request, settings)
        carry_out(database, Queue(database).claim("worker", 1))
        done = store.run(queued.id)
        assert done.state == "done", done.error
        (folder / "comparisons" / f"{name}.mdirp.json").write_bytes(archive(done, store.contents(done)))
        links[name] = f"/{page}?" + (f"network={network.id}&" if network else "") + f"run={done.id}"
        return store.parts(done.id)

    networks = mdirp.Instance.from_dict(VALLEY), by_table(), unpackable()
    valley, table, impossible = map(store.add_network, networks)
    plans = run("policies", "", "plan", valley, {"policies": PAIRS, "methods": ["integrated"]})
    run("race", "", "plan", table, {"policies": PAIRS[:1], "methods": ["integrated", "three-phase"]})
    run("exact", "", "plan", table, {"policies": PAIRS[:1], "methods": ["exact"]}, "exact")
    run("impossible", "", "plan", impossible, {"policies": PAIRS[:1], "methods": ["integrated"]})

    best, own = (plans[f"best/integrated/{pair}"]["plan"] for pair in ("ML-ML", "OU-OU"))
    saved = {store.add_scenario(valley.id, s.name, s.to_dict()["changes"]).id: s.to_dict() for s in SCENARIOS}
    asked = {"policies": PAIRS[:1], "starts": [best]}
    known = list(
        outcomes_in(run("whatif", "whatif", "whatif", valley, asked | {"scenarios": saved})).values()
    )
    links["scenario"] = f"/whatif?network={valley.id}&scenario={next(iter(saved))}"
    axis = {"key": "customers.demand", "values": [0.8, 1.2, 5], "scale": True}
    run("sweep", "whatif", "sweep", valley, asked | {"axis": axis, "known": known[:1]})
    run("savings", "whatif", "savings", valley, {"policy": "ML-ML", "own": None, "start": best})
    run("own-plan", "whatif", "savings", valley, {"policy": "ML-ML", "own": own, "start": None})

    fleet = store.add_network(with_fleet())
    plans = run("fleet", "", "plan", fleet, {"policies": PAIRS[:1], "methods": ["integrated"]})
    asked = {"policies": PAIRS[:1], "starts": [plans["best/integrated/ML-ML"]["plan"]]}
    saved = {
        store.add_scenario(fleet.id, s.name, s.to_dict()["changes"]).id: s.to_dict() for s in FLEET_SCENARIOS
    }
    run("fleet-whatif", "whatif", "whatif", fleet, asked | {"scenarios": saved})
    question = Question(policies=PAIRS[::2], uncertainty=0.1)
    run("longrun", "longrun", "longrun", table, question.model_dump(mode="json"))

    orders = store.add_network(with_orders())
    plans = run("orders", "", "plan", orders, {"policies": PAIRS[::2], "methods": ["integrated"]})
    starts = {"starts": [plans["best/integrated/ML-ML"]["plan"]]}
    saved = {
        store.add_scenario(orders.id, s.name, s.to_dict()["changes"]).id: s.to_dict() for s in ORDER_SCENARIOS
    }
    run("orders-whatif", "whatif", "whatif", orders, starts | {"policies": PAIRS[:1], "scenarios": saved})
    run("suggest", "whatif", "suggest", orders, starts | {"policy": "ML-ML", "running_cost": 10})

    imported = store.add_network(mdirp.read(folder / "imported.json"))
    files = {file.name: file.read_bytes() for file in (folder / "import").glob("*.csv")}
    mapping = ImportMapping.from_dict(read_json(folder / "import" / "import.mapping.json"))
    links["import"] = f"/network?import={Imports(database, None).add(files, mapping, imported.id)}"

    design = Design.of(CaseSet({"valley": networks[0]}), StudySettings(iterations=ITERATIONS, seed=3))
    run("study", "study", "study", None, study_request(*design))
    return links | {
        "start": f"/?network={valley.id}",
        "network": f"/network?network={valley.id}",
        "present": links["policies"].replace("/", "/present"),
        "saved": "/saved",
    }


def write_pages(folder, links):
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        shutil.copy(folder / "mdirp.sqlite", home)
        with Server(home) as server:
            page, pages = Visitor(start_chromium(playwright)).page, {}
            for name, link in links.items():
                page.goto(server.url + link)
                pages[name] = {"link": link, **seen_on(page)}
    (folder / "pages.json").write_text(json.dumps(pages, indent=1, ensure_ascii=False), encoding="utf-8")


def record(folder):
    os.environ["MDIRP_LONG_RUN"] = "0"  # Otherwise a comparison queues a long run of its own.
    (folder / "comparisons").mkdir(parents=True)
    write_files(folder)
    with closing(Database(folder)) as database:
        links = fill_store(database, folder)
    write_pages(folder, links)


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
