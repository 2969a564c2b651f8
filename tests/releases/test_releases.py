"""All that an earlier release stored opens whole, and a program written for it still runs."""

import csv
import hashlib
import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest

import mdirp
from mdirp import sample_data
from mdirp.runs import Database, Store, archive, open_archive
from mdirp.runs.database import SCHEMA_VERSION
from mdirp.runs.queue import Queue
from mdirp.runs.tasks import kind_named
from mdirp.runs.worker import recheck
from mdirp.solving import claims, search
from mdirp.study import Design, Settings, StudyFolder, from_folder
from mdirp.study.export import csv_files
from mdirp.whatif import Scenario
from tests.releases.kept import RELEASES, read_json

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@pytest.fixture(autouse=True)
def unhurried_proofs(monkeypatch):
    """What is proven again must not depend on how busy the machine is."""
    monkeypatch.setattr(claims, "SECONDS_EACH", 300)
    monkeypatch.setattr(claims, "SECONDS_IN_ALL", 300)


def holds(new, old):
    """Whether `new` has all of `old`. Reasons for having no plan may be worded anew."""
    if isinstance(old, dict):
        return all(key == "diagnosis" or holds(new.get(key), value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == (pytest.approx(old) if isinstance(old, float) else old)


def prove_again(database):
    search.compile_kernels()
    while run_id := Queue(database).claim_recheck():
        recheck(database, run_id)


def test_networks_are_read_and_written_as_they_were(release, tmp_path):
    files = [file for file in release.glob("*.json") if file.with_suffix(".xlsx").exists()]
    assert len(files) >= 2
    for file in files:
        network = mdirp.read(file)
        # A workbook holds the tables of roads, but not their shapes.
        assert mdirp.read(file.with_suffix(".xlsx")) == network.model_copy(update={"roads": None})
        # To the byte: studies and the store know a network by the digest of its text.
        mdirp.write(network, tmp_path / "again.json")
        assert (tmp_path / "again.json").read_bytes() == file.read_bytes()


def test_a_plan_and_its_exported_schedule_keep_their_cost(release):
    for file in [release / "plan.json", *release.glob("*-plan.json")]:
        prefix = file.name.removesuffix("plan.json")
        network, plan = mdirp.read(release / f"{prefix[:-1] or 'valley'}.json"), mdirp.read_plan(file)
        assert plan.to_dict() == read_json(file)
        assert mdirp.check(network, plan).valid
        schedule = release / f"{prefix}schedule.xlsx"
        assert mdirp.read(schedule) == network
        verdict = mdirp.check(network, mdirp.read_plan(schedule, network), plan.policy)
        assert verdict.valid and verdict.cost.total == pytest.approx(plan.cost.total)
        table, routes = release / f"{prefix}routes.csv", plan.routes
        if b"Truck" not in table.read_bytes():  # Each route is a shift of its own.
            routes = tuple(route.model_copy(update={"shift": None}) for route in routes)
        assert mdirp.read_plan(table, network).routes == routes


def test_the_samples_keep_their_contents(release):
    for name, digest in read_json(release / "samples.json").items():
        assert hashlib.sha256(json.dumps(sample_data.load(name).to_dict()).encode()).hexdigest() == digest


def test_comparison_files_open_whole_and_are_saved_in_their_own_version(release):
    files = sorted((release / "comparisons").iterdir())
    with closing(Database()) as database:
        store = Store(database)
        runs = [open_archive(store, file.name, file.read_bytes()) for file in files]
        prove_again(database)
        for file, run in zip(files, runs, strict=True):
            assert holds(json.loads(archive(run, store.contents(run))), read_json(file)), file.name


def test_the_database_is_migrated_with_every_run_and_scenario(release, tmp_path):
    shutil.copy(release / "mdirp.sqlite", tmp_path)
    saved = {raw["name"]: raw for raw in map(read_json, (release / "comparisons").iterdir())}
    with closing(Database(tmp_path)) as database:
        store = Store(database)
        # The database of 1.0.0 does not say whether a proof was made here or came from a file.
        unproven = {"exact", "impossible", "whatif", "sweep"} if release.name == "1.0.0" else set()
        assert {run.name for run in store.runs() if run.rechecking} == unproven
        prove_again(database)
        assert {run.name for run in store.runs()} == saved.keys()
        for run in store.runs():
            kind_named(run.kind).verify(store.contents(run))
            assert holds(json.loads(archive(run, store.contents(run))), saved[run.name]), run.name
        for network in store.networks():
            assert store.add_network(store.instance(network.id)) == network
        scenarios = {each.id: {"name": each.name, "changes": each.changes} for each in store.scenarios()}
        asked = [raw["request"]["scenarios"] for name, raw in saved.items() if name.endswith("whatif")]
        assert scenarios == {key: raw for each in asked for key, raw in each.items()}
        assert all(holds(Scenario.from_dict(raw).to_dict(), raw) for raw in scenarios.values())
    with closing(sqlite3.connect(tmp_path / "mdirp.sqlite")) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (SCHEMA_VERSION,)


def test_a_study_folder_resumes_in_a_later_release_with_nothing_left_to_solve(release, tmp_path):
    search.compile_kernels()
    folder = shutil.copytree(release / "study", tmp_path / "study")
    settings = Settings(("integrated", "exact"), iterations=300)
    design, networks = Design.of(from_folder(folder / "networks"), settings)
    study = StudyFolder(folder, replace(design, mdirp="99.0"), networks).study()
    assert not study.pending
    now, then = (
        [row | {"note": ""} for row in csv.DictReader(table.decode("utf-8-sig").splitlines())]
        for table in (csv_files(study)["results.csv"], (folder / "results.csv").read_bytes())
    )
    assert holds(now, then)


def test_a_program_written_for_the_release_runs(release, tmp_path):
    done = subprocess.run(
        [sys.executable, release / "program.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
