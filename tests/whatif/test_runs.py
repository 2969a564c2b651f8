"""Each kind of run goes through a worker's steps, into one file, and back without solving."""

import json

import pytest

from mdirp import InputError, Instance
from mdirp.reports import export
from mdirp.reports.whatif import comparison_report, savings_report, sweep_report
from mdirp.runs import Database, Settings, Store, archive, open_archive, savings_task, sweep_task, whatif_task
from mdirp.runs.queue import Queue
from mdirp.runs.worker import carry_out
from mdirp.whatif import Close, Scale, Scenario
from tests.networks import example

SCENARIOS = {
    "a": Scenario("Dearer", [Scale("vehicle.cost_per_distance", 2)]).to_dict(),
    "b": Scenario("No supply", [Close("S")]).to_dict(),
}
KINDS = {
    "whatif": (
        {"policies": ["ML-ML", "OU-OU"], "scenarios": SCENARIOS},
        lambda c: comparison_report(whatif_task.filled(whatif_task.blank_of(c), c.parts)),
        "Dearer — costs",
    ),
    "sweep": (
        {"policies": ["ML-ML"], "axis": {"key": "vehicle.fixed_cost", "values": [0, 50]}},
        lambda c: sweep_report(sweep_task.filled_sweep(sweep_task.blank_of(c), c)),
        "Fixed cost per vehicle — cost runs from",
    ),
    "savings": ({"policy": "ML-ML"}, lambda c: savings_report(savings_task.savings_in(c)), "Planning saves"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_reopens_elsewhere_with_the_same_report_but_not_if_tampered_with(kind, tmp_path):
    request, report_of, answer = KINDS[kind]
    database = Database(tmp_path / "here")
    store, elsewhere = Store(database), Store(Database(tmp_path / "there"))
    network = store.add_network(Instance.from_dict(example()))
    store.queue_run(kind, "run", network.id, request, Settings(iterations=100))
    carry_out(database, run_id := Queue(database).claim("worker", 1))
    run = store.run(run_id)
    assert (run.state, run.error) == ("done", None)

    file = archive(run, store.contents(run))
    report = report_of(elsewhere.contents(open_archive(elsewhere, "saved.json", file)))
    assert report == report_of(store.contents(run)) and report.headline.startswith(answer)
    assert answer in export(report, ".html").decode()

    tampered = json.loads(file)
    tampered["network"]["customers"][0]["holding_cost"] = 0
    tampered["network"]["plants"][0]["x"] = 1
    with pytest.raises(InputError, match="cannot be opened"):
        open_archive(elsewhere, "saved.json", json.dumps(tampered).encode())
