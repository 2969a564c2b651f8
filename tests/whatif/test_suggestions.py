"""Finding savings on networks with planted answers."""

import io
import json
import math
import subprocess
import sys

import pytest
from openpyxl import load_workbook
from pptx import Presentation

from mdirp import InputError, Instance, Policy, check, sample_data, write
from mdirp.reports import export
from mdirp.reports.whatif import suggestions_report
from mdirp.runs import Database, Settings, Store, archive, long_run_task, open_archive, suggest_task
from mdirp.runs.queue import Queue
from mdirp.runs.worker import carry_out
from mdirp.views import suggestions as words
from mdirp.whatif import Add, Close, suggest, what_if
from mdirp.whatif.searches import Search
from mdirp.whatif.suggesting.ideas import ideas_for, package_of
from tests.fleet_networks import draw

SMALL = {"iterations": 200, "threads": 1}


def cluster(name, x, customers=4):
    """Customers around a point who use a whole tank each day, so that no stock can be built up."""
    angles = [2 * math.pi * n / customers for n in range(customers)]
    tank = {"capacity": 10, "initial_stock": 0, "demand": 10}
    return [
        {"id": f"{name}{n}", "x": x + 3 * math.cos(a), "y": 3 * math.sin(a), **tank}
        for n, a in enumerate(angles)
    ]


def network(plants, customers, **keys):
    vehicle = {"capacity": 40, "fixed_cost": 5, "emissions": 1}
    sites = [{"id": name, "x": x, "y": 0, "running_cost": cost} for name, (x, cost) in plants.items()]
    return Instance.from_dict(
        {"periods": 2, "vehicle": vehicle, "plants": sites, "customers": customers, **keys}
    )


def names(found):
    return [each.scenario.name for each in found]


def idle_plant_and_far_cluster():
    return network({"Home": (0, 50), "Idle": (-90, 50)}, cluster("Near", 0) + cluster("Far", 200))


def test_an_idle_plant_is_closed_for_its_running_cost():
    first, *_ = suggest(network({"Home": (0, 50), "Idle": (-90, 70)}, cluster("Near", 0)), **SMALL)
    assert (list(first.scenario.changes), first.priced) == ([Close("Idle")], True)
    assert (first.effect.finding, first.effect.difference) == ("cheaper", pytest.approx(-140))


def test_a_far_cluster_gets_a_plant_unless_it_cannot_pay_for_one():
    far = network({"Home": (0, 50)}, cluster("Near", 0) + cluster("Far", 200))
    first = suggest(far, **SMALL)[0]
    added = first.scenario.changes[0]
    assert isinstance(added, Add) and abs(added.at[0] - 200) <= 3 and "assumed to be 50" in first.note
    assert first.saving == pytest.approx(2 * (2 * 197 - 50), abs=10)
    dear = suggest(far, running_cost=500, **SMALL)
    assert not any(name.startswith("Open") for name in names(dear))
    assert any(s.scenario.name.startswith("Open") and s.saving < 0 for s in dear.tried)


def test_where_nothing_helps_nothing_is_called_a_saving():
    found = suggest(network({"Home": (0, 50)}, cluster("Near", 0, 8)), **SMALL | {"iterations": 20})
    assert not found and found.tried
    tight = network({"Home": (0, 50)}, cluster("Near", 0, 1) + cluster("Other", -6, 1))
    found = suggest(tight, **SMALL)
    assert (list(found), found.recommended) == ([], None) and words.headline(found).startswith("No saving")


def test_the_best_changes_are_solved_together_and_each_is_an_ordinary_scenario():
    baseline, glimpses = idle_plant_and_far_cluster(), []
    found = suggest(baseline, on_progress=glimpses.append, **SMALL)
    assert [each.saving for each in found] == sorted((each.saving for each in found), reverse=True)
    assert "Close Idle" in names(found.parts_of(found.recommended)) and found.recommended is found.together
    assert found.together.saving > found[0].saving + 99
    assert any(so_far.promising and not so_far for so_far in glimpses)
    for each in (*found, found.together):
        assert check(each.scenario.apply(baseline), each.effect.after.result.plan).valid
    again = what_if(baseline, found[0].scenario, known=found.comparison.outcomes.values(), **SMALL).effect()
    assert (again.difference, again.spread) == (found[0].effect.difference, found[0].effect.spread)


def test_a_change_with_no_known_price_is_listed_apart():
    found = suggest(network({"Home": (0, 0)}, cluster("Near", 0) + cluster("Far", 200)), **SMALL)
    assert names(words.listed(found, priced=False)) == names(found)
    assert "up to" in words.headline(found) and "before paying for running" in words.remark(found)


def test_the_tornado_moves_each_factor_both_ways():
    tank = {"id": "A", "x": 50, "y": 0, "capacity": 30, "initial_stock": 0, "demand": 10, "holding_cost": 1}
    found = suggest(network({"Home": (0, 0)}, [tank]), **SMALL)
    rows = [(row.factor, round(row.down, 6), round(row.up, 6)) for row in found.sensitivities]
    assert sorted(rows) == [
        ("Cost per unit of distance", -10, 10),
        ("Demand", -1, 1),
        ("Holding cost", -1, 1),
        ("Vehicles' fixed cost", -0.5, 0.5),
    ]
    assert rows[0][0].startswith("Cost per")


def test_a_stopped_search_claims_nothing_that_was_not_judged():
    glimpses = []
    found = suggest(
        idle_plant_and_far_cluster(), on_progress=glimpses.append, stop=lambda: len(glimpses) > 6, **SMALL
    )
    assert not found and found.promising and not found.complete
    assert Presentation(io.BytesIO(export(suggestions_report(found), ".pptx"))).slides
    assert not suggest(idle_plant_and_far_cluster(), stop=lambda: True, **SMALL)


def test_a_network_with_no_plan_gets_the_reason_and_bad_input_a_message():
    found = suggest(network({"Home": (0, 0)}, [cluster("A", 9)[0] | {"demand": 11}]), **SMALL)
    assert not found and words.headline(found).startswith("No plan exists")
    with pytest.raises(InputError, match="cannot be -1"):
        suggest(idle_plant_and_far_cluster(), running_cost=-1)


def test_ideas_follow_the_networks_rules():
    sample = sample_data.load("northeast-fuel")
    ideas = ideas_for(sample, Search(sample, Policy.ML_ML, 2000, 0).run(), None)
    kinds = {"Close", "Open", "Move", "Allow", "Fit", "Customers", "Plants", "Suppliers", "Tanks", "Buy"}
    assert kinds <= {idea.scenario.name.split()[0] for idea in ideas}
    for seed in range(12):
        drawn = draw(seed, products=seed % 2, orders=seed % 3 == 0)
        if plan := Search(drawn, Policy.ML_ML, 200, 0).run():
            ideas = ideas_for(drawn, plan, None)
            assert all(idea.scenario.apply(drawn) != drawn for idea in ideas), seed
            eased = [index for index, idea in enumerate(ideas) if not idea.touches]
            package_of(ideas, eased).scenario.apply(drawn)


def test_a_run_is_followed_by_its_long_run_reopens_elsewhere_and_is_exported(tmp_path, monkeypatch):
    monkeypatch.delenv("MDIRP_LONG_RUN")
    database = Database(tmp_path / "here")
    store, elsewhere = Store(database), Store(Database(tmp_path / "there"))
    saved = store.add_network(idle_plant_and_far_cluster())
    store.queue_run("suggest", "Find savings", saved.id, {"policy": "ML-ML"}, Settings(iterations=200))
    for _ in range(2):
        carry_out(database, Queue(database).claim("worker", 1))
    runs = {run.kind: run for run in store.runs()}
    assert [(run.state, run.error) for run in runs.values()] == [("done", None)] * 2
    file = archive(runs["suggest"], store.contents(runs["suggest"]))
    found = suggest_task.suggestions_in(elsewhere.contents(open_archive(elsewhere, "saved.json", file)))
    judged = long_run_task.answer_in(store.contents(runs["longrun"]), 0)
    assert found.complete and found.together and words.confirms(judged)

    report = suggestions_report(found, judged)
    slides = list(Presentation(io.BytesIO(export(report, ".pptx"))).slides)
    titles = [slide.shapes.title.text for slide in slides]
    assert titles[1] == report.headline and "in place of" in titles[2] and "assumes" in titles[4]
    assert any("one-off cost" in shape.text for shape in slides[1].shapes if shape.has_text_frame)
    assert any(shape.has_chart for shape in slides[3].shapes)
    swings = {row.factor: row.up for row in found.sensitivities}
    assert swings["Plants' running cost"] == pytest.approx(found.baseline.result.cost.running / 10)
    assert "Close Idle" in export(report, ".html").decode()
    assert "Close Idle" in [
        row[0] for row in load_workbook(io.BytesIO(export(report, ".xlsx")))["Savings"].values
    ]

    for key, value in (("package", 99), ("ideas", json.loads(file)["parts"]["comparison"]["ideas"][::-1])):
        tampered = json.loads(file)
        tampered["parts"]["comparison"][key] = value
        with pytest.raises(InputError, match="cannot be opened"):
            open_archive(elsewhere, "saved.json", json.dumps(tampered).encode())


def test_a_cluster_finds_what_one_core_does():
    from distributed import LocalCluster

    baseline = network({"Home": (0, 50), "Idle": (-90, 70)}, cluster("Near", 0))
    alone = suggest(baseline, **SMALL)
    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as local:
        remote = suggest(baseline, scheduler=local.scheduler_address, **SMALL)
    assert remote.comparison.outcomes == alone.comparison.outcomes


def test_the_command_prints_the_list_and_writes_the_deck(tmp_path):
    write(idle_plant_and_far_cluster(), tmp_path / "network.json")
    command = "suggest", "network.json", "--iterations", "100", "--no-long-run", "--out", "savings.pptx"
    done = subprocess.run(
        [sys.executable, "-m", "mdirp", *command], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "Close Idle" in done.stdout and "not been judged in the long run" in done.stdout
    assert Presentation(tmp_path / "savings.pptx").slides
