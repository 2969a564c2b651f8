"""What a comparison file or a study folder says is not taken on trust, and a later release's is refused."""

import json
import shutil
from contextlib import closing

import pytest

import mdirp
from mdirp import InputError, Policy
from mdirp.formats import migrations
from mdirp.runs import Database, Store, open_archive
from mdirp.runs.plan_task import Entry, PlanRun
from mdirp.solving import claims
from mdirp.study import Design, Settings, StudyFolder, from_folder
from mdirp.views.sentences import outcome
from tests.releases.kept import RELEASES, read_json
from tests.releases.test_releases import prove_again

RELEASE = RELEASES[0]


def opened(name, spoil=lambda result, raw: None):
    """What is said of a file's ML-ML result at once, and after a worker's second look."""
    raw = read_json(RELEASE / "comparisons" / f"{name}.mdirp.json")
    entry = Entry(raw["settings"]["method"], Policy.ML_ML)
    spoil(raw["parts"][entry.key("best")], raw)
    with closing(Database()) as database:
        store = Store(database)
        run = open_archive(store, "file.json", json.dumps(raw).encode())
        first = PlanRun.of(store.contents(run)).results[entry]
        prove_again(database)
        assert run.rechecking and not store.run(run.id).rechecking
        second = PlanRun.of(store.contents(run)).results[entry]
    assert first.status in ("feasible", "not_found") and first.bound is None and first.plan == second.plan
    return outcome(first), outcome(second)


def test_true_proofs_are_unconfirmed_until_they_are_done_again():
    assert opened("exact") == ("Saved as optimal, which is unconfirmed", "Proven optimal")
    assert opened("impossible") == ("Saved as impossible, which is unconfirmed", "No plan exists")


def test_a_proof_that_there_is_no_time_for_stays_unconfirmed(monkeypatch):
    monkeypatch.setattr(claims, "SECONDS_IN_ALL", 0)
    assert opened("exact")[1] == "Saved as optimal, which is unconfirmed"


def test_false_claims_are_called_wrong():
    dearer = read_json(RELEASE / "study/plans/exact/by-table/OU-OU.json") | {"policy": "ML-ML"}
    assert (
        opened("exact", lambda result, _: result.update(plan=dearer))[1] == "Saved as optimal, which is wrong"
    )
    bounded = {"plan": dearer, "status": "feasible", "bound": 240}
    assert opened("exact", lambda result, _: result.update(bounded))[1].endswith(
        "lower bound, which is wrong"
    )
    roomy = opened("impossible", lambda _, raw: raw["network"]["vehicle"].update(capacity=200))
    assert roomy[1] == "Saved as impossible, which is wrong"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(RELEASE / "study", tmp_path / "study")


def resumed(folder):
    settings = Settings(("integrated",), iterations=300)
    return StudyFolder(folder, *Design.of(from_folder(folder / "networks"), settings)).study()


def edit_answer(folder, change):
    """Of the search, for the network that has plans."""
    [file] = [f for f in (folder / "work").iterdir() if '"feasible"' in f.read_text()]
    change(raw := read_json(file))
    file.write_text(json.dumps(raw))


def test_a_study_folders_claims_are_doubted_and_a_wrong_cost_is_solved_again(folder, monkeypatch):
    monkeypatch.setattr(claims, "SECONDS_IN_ALL", 0)
    edit_answer(folder, lambda raw: raw["results"][0].update(status="optimal"))
    outcomes = resumed(folder).outcomes
    assert {each.status for each in outcomes} == {"feasible", "not_found"}
    assert all("unconfirmed" in each.note for each in (outcomes[0], outcomes[-1]))
    edit_answer(folder, lambda raw: raw["results"][1]["plan"]["cost"].update(total=1))
    assert [task.case for task in resumed(folder).pending] == ["by-table"]


@pytest.mark.parametrize("part", ["design", "answer"])
def test_a_later_releases_study_folder_is_refused_and_left_alone(folder, part):
    if part == "design":
        (folder / "study.json").write_text(json.dumps({"format": "mdirp-study", "version": 99}))
    else:
        edit_answer(folder, lambda raw: raw.update(version=99))
    before = {file: file.read_bytes() for file in folder.rglob("*.json")}
    with pytest.raises(InputError, match=r"version 99.*later mdirp.*Upgrade"):
        resumed(folder)
    assert {file: file.read_bytes() for file in folder.rglob("*.json")} == before


@pytest.mark.parametrize(("name", "read"), [("valley.json", mdirp.read), ("plan.json", mdirp.read_plan)])
def test_a_later_releases_file_is_refused_before_its_keys_are_looked_at(name, read, tmp_path):
    (tmp_path / name).write_text(json.dumps(read_json(RELEASE / name) | {"version": 99, "novelty": 1}))
    with pytest.raises(InputError, match=rf"^{name} has version 99.*later mdirp.*Upgrade mdirp.$"):
        read(tmp_path / name)


def test_an_earlier_file_takes_each_later_step_in_turn(monkeypatch):
    steps = [lambda raw, n=n: raw | {"name": f"{raw['name']} {n}"} for n in (2, 3)]
    monkeypatch.setitem(migrations.STEPS, "mdirp-instance", steps)
    assert mdirp.read(RELEASE / "by-table.json").name == "By table 2 3"
    assert migrations.upgraded({"version": 2, "name": "at"}, "mdirp-instance")["name"] == "at 3"
