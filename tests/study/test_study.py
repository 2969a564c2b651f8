import csv
import io
import json
import os
import signal
import subprocess
import sys
import zipfile

import openpyxl
import pytest

import mdirp
from mdirp import InputError, Policy, sample_data
from mdirp.formats import dumps
from mdirp.generator import generate
from mdirp.model.plan import COMPONENTS
from mdirp.runs import Contents, study_task
from mdirp.study import CaseSet, Design, Settings, Study, StudyFolder, from_files, paper_design, solve_tasks
from mdirp.study.export import study_files
from mdirp.study.findings import findings
from mdirp.study.means import PAPER, means_by_source, published
from mdirp.study.tables import paper_tables
from mdirp.study.tasks import perform
from tests.networks import example

BOTH = ("integrated", "three-phase")


def small(name="example", **changes):
    return mdirp.Instance.from_dict(example(name=name, **changes))


def invented(costs, method="three-phase"):
    """A study from {name: (customers, {pair: five components or None})}, without solving."""
    networks = {name: generate(size) for name, (size, _) in costs.items()}
    design, _ = Design.of(CaseSet(networks), Settings((method,)))

    def result(name, pair):
        parts = costs[name][1][pair]
        plan = parts and {"policy": pair, "cost": dict(zip(COMPONENTS, parts, strict=True), total=sum(parts))}
        status = "feasible" if parts else "not_found"
        facts = {"seconds": 2.0, "iterations": 1}
        return {"policy": pair, "method": method, "status": status, "plan": plan, **facts}

    return Study(design, {t.key: {"results": [result(t.case, p) for p in t.policies]} for t in design.tasks})


def table_named(name, sources):
    return next(entry.table for entry in paper_tables(sources) if entry.name == name)


def test_a_share_is_mean_over_mean_among_networks_with_all_four_plans():
    study = invented(
        {
            "a-high": (3, dict.fromkeys(Policy, (0, 0, 10, 90, 0))),
            "b-high": (3, dict.fromkeys(Policy, (0, 0, 150, 150, 0))),
            "c-high": (3, dict.fromkeys(Policy, (0, 0, 999, 1, 0)) | {Policy.OU_OU: None}),
            "d-high": (4, dict.fromkeys(Policy, (0, 0, 20, 80, 0))),
        }
    )
    sources = means_by_source(study, paper=True)
    shares = [(row[1], row[3], row[4]) for row in table_named("Table 11", sources).rows]
    assert shares == [(3, 2, 0.4), (4, 1, 0.2), ("Average", 3, pytest.approx(0.3))]
    assert table_named("Table 5", sources).rows[0][4:] == (0, 0, 80, 120, 0, 200, 2)
    assert study.problems() == [("c-high", "OU-OU (three-phase): No plan was found.")]


@pytest.mark.parametrize(
    ("name", "high", "low"),
    [
        ("Table 9", (1.01, 2.32, 0.67, 2.48), (0.12, 0.28, 0.08, 0.29)),
        ("Table 10", (9.79, 14.79, 15.72, 9.76), (1.31, 1.84, 1.95, 1.33)),
        ("Table 11", (21.43, 21.25, 18.37, 24.22), (21.45, 23.94, 20.11, 24.43)),
        ("Table 12", (54.59, 50.01, 52.61, 51.12), (61.80, 59.81, 62.21, 59.36)),
    ],
)
def test_the_papers_costs_give_its_own_average_rows(name, high, low):
    averages = [row[4:] for row in table_named(name, {PAPER: published()}).rows if row[1] == "Average"]
    assert [100 * share for row in averages for share in row] == pytest.approx([*high, *low], abs=0.011)


def test_verdicts_follow_the_intervals():
    def network(k):
        totals = {"ML-ML": 100, "OU-ML": 103.5, "ML-OU": 130 + k, "OU-OU": 99 + 5 * k}
        return 3, {Policy(pair): (0, 0, 4, total - 4, 0) for pair, total in totals.items()}

    found = {f.claim.key: f for f in findings(invented({f"n{k}": network(k) for k in range(7)}))}
    assert {key: finding.verdict for key, finding in found.items()} == {
        "OU-ML": "Holds",
        "ML-OU": "Does not hold: higher",
        "OU-OU": "Not ruled out",
        "pickup": "Does not hold: lower",
        "delivery": "Does not hold: higher",
        "transport": "Does not hold: higher",
        "mostly": "Holds",
        "not-always": "Holds",
    }
    assert found["ML-OU"].estimate == pytest.approx(0.33)
    assert found["ML-OU"].interval == pytest.approx((0.315, 0.345), abs=0.003)
    assert found["not-always"].estimate == pytest.approx(1 / 7)
    assert findings(invented({"one": network(0)}))[0].verdict == "Too few networks"


def test_the_papers_design_has_five_networks_in_each_of_ten_groups():
    design, _ = Design.of(paper_design(), Settings(BOTH))
    groups = [(case.holding, case.customers) for case in design.cases]
    assert {group: groups.count(group) for group in groups} == dict.fromkeys(published(), 5)
    assert len({case.digest for case in design.cases}) == 50
    assert {task.method: len(task.policies) for task in design.tasks} == {"integrated": 4, "three-phase": 1}


def test_files_are_sorted_into_networks_rejects_and_other_things():
    network, archive = dumps(small()).encode(), io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        zipped.writestr("set/A.json", network)
        zipped.writestr("set/b.json", network)
    cases = from_files(
        [
            ("a.json", network),
            ("set.zip", archive.getvalue()),
            ("broken.json", b"{"),
            ("plan.json", dumps(mdirp.Plan(policy="ML-ML")).encode()),
            ("costs.csv", b"instance,best\na,1\n"),
        ]
    )
    assert list(cases.networks) == ["a", "A (2)", "b"]
    assert (list(cases.rejected), cases.passed_over) == (["broken.json"], ["plan.json", "costs.csv"])


def test_only_changed_inputs_and_settings_are_solved_afresh(tmp_path):
    def pending(networks, **settings):
        design, texts = Design.of(CaseSet(networks), Settings(iterations=50, **settings))
        folder = StudyFolder(tmp_path, design, texts)
        tasks = folder.study().pending
        plans = len(list(tmp_path.glob("plans/*/*/*.json")))
        for task in tasks:
            folder.keep(task, perform(task, texts[task.case]))
        return [task.case for task in tasks], plans

    first = {"a": small(), "b": small()}
    assert pending(first) == (["a", "b"], 0)
    assert pending(first) == ([], 8)
    assert pending(first | {"b": small(input_ratio=0.4)}) == (["b"], 4)
    assert pending(first, seed=1) == (["a", "b"], 0)
    assert pending(first) == ([], 8)
    for answer in tmp_path.glob("work/*.json"):
        answer.write_text("{")
    assert pending(first)[0] == ["a", "b"]


class Fatal:
    """It ends the process that it is sent to."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_process_that_dies_costs_one_task_only():
    design, texts = Design.of(CaseSet({"a": small(), "b": small()}), Settings(iterations=50))
    texts, answers = {**texts, "a": Fatal()}, {}
    solve_tasks(design.tasks, texts, lambda task, answer: answers.update({task.key: answer}), cores=1)
    study = Study(design, answers)
    assert [(name, "died" in why) for name, why in study.problems()] == [("a", True)]
    assert [task.case for task in study.pending] == ["a"]


def test_names_stay_text_in_a_studys_files():
    study = invented({"=1+1": (3, dict.fromkeys(Policy, (1, 1, 1, 1, 1)))})
    study.design.rejected["<b>x</b>.json"] = "broken"
    files = study_files(study)
    cell = openpyxl.load_workbook(io.BytesIO(files["study.xlsx"]))["Results"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert b"<b>x</b>" not in files["study.html"] and b"&lt;b&gt;x&lt;/b&gt;.json" in files["study.html"]


def test_a_design_from_a_file_cannot_name_a_path():
    raw = Design.of(CaseSet({"a": small()}), Settings())[0].to_dict()
    raw["cases"][0]["name"] = "../a"
    with pytest.raises(InputError, match="damaged"):
        Design.from_dict(raw)


def test_a_saved_study_resumes_and_is_refused_if_a_cost_was_altered():
    design, texts = Design.of(CaseSet({"a": small(), "b": small()}), Settings(iterations=50))
    first, answer = design.tasks[0], perform(design.tasks[0], texts["a"])
    contents = Contents(None, study_task.study_request(design, texts), {first.key: answer})
    study_task.verify(contents)
    resumed = study_task.study_in(Contents(None, study_task.resumed_request(contents)))
    assert [task.case for task in resumed.pending] == ["b"]
    answer["results"][0]["plan"]["cost"]["total"] -= 1
    with pytest.raises(InputError, match="not valid"):
        study_task.verify(contents)


def command(*arguments):
    return [sys.executable, "-c", "from mdirp.cli import main; main()", "study", *map(str, arguments)]


def test_the_command_survives_a_bad_file_and_an_interruption(tmp_path):
    folder, out = tmp_path / "in", tmp_path / "out"
    for name in ("a", "b"):
        mdirp.write(sample_data.load("tiny"), folder / f"{name}.json")
    mdirp.write(small(vehicle={"capacity": 1}), folder / "hopeless.json")
    (folder / "broken.json").write_text("{")
    study = command(folder, "--out", out, "--method", "both", "--iterations", 200, "--threads", 1)

    with subprocess.Popen(
        study, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, process_group=0
    ) as first:
        next(line for line in first.stderr if line.startswith("4/24"))
        os.killpg(first.pid, signal.SIGINT)  # as a terminal does
        farewell = first.stderr.read()
    assert "Run the same command again" in farewell and "Traceback" not in farewell
    assert first.returncode == 130
    finished = {path: path.stat().st_mtime_ns for path in out.glob("work/*.json")}

    second = subprocess.run(study, capture_output=True, text=True)
    assert second.returncode == 0, second.stderr
    assert finished and all(path.stat().st_mtime_ns == then for path, then in finished.items())
    assert "Left out: broken.json" in second.stderr and "Left out: hopeless" in second.stderr
    assert "Table 12" in second.stdout
    with (out / "results.csv").open(encoding="utf-8") as results:
        rows = list(csv.DictReader(results))
    assert [row["status"] == "impossible" for row in rows] == [False] * 16 + [True] * 8
    for row in rows[:16]:
        plan = mdirp.read_plan(out / "plans" / row["method"] / row["instance"] / f"{row['policy']}.json")
        verdict = mdirp.check(mdirp.read(out / "networks" / f"{row['instance']}.json"), plan)
        assert verdict.valid and verdict.cost.total == pytest.approx(float(row["total"]))
    assert {f"table-{n}.csv" for n in range(5, 13)} | {"study.html"} <= {p.name for p in out.iterdir()}
    assert json.loads((out / "study.json").read_text())["version"] == 1
