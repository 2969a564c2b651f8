"""Mappings, imports and simulations that a release stored. The record has them from 1.2.0 on."""

import shutil
from contextlib import closing

import pytest

import mdirp
from mdirp.runs import Database, Store
from mdirp.runs.imports import Imports
from tests.cli.running import run
from tests.releases.kept import RELEASES, SIMULATION, read_json

pytestmark = pytest.mark.parametrize(
    "release", [each for each in RELEASES if (each / "import").exists()], ids=lambda folder: folder.name
)


def figures(network):
    """Assumptions may be worded anew."""
    return network.to_dict() | {"assumed": bool(network.assumed)}


def keys_in(raw):
    if not isinstance(raw, dict):
        return set()
    return {(key, *path) for key, value in raw.items() for path in {(), *keys_in(value)}}


def test_a_mapping_reads_its_files_as_it_did(release):
    folder = release / "import"
    network = mdirp.read(*sorted(folder.glob("*.csv")), mapping=folder / "import.mapping.json")
    assert figures(network) == figures(mdirp.read(release / "imported.json"))


def test_the_database_keeps_an_import_with_its_files(release, tmp_path):
    shutil.copy(release / "mdirp.sqlite", tmp_path)
    with closing(Database(tmp_path)) as database:
        imports = Imports(database, None)
        (saved,) = imports.latest()
        files = imports.files(saved.id)
        assert files == {file.name: file.read_bytes() for file in (release / "import").glob("*.csv")}
        network = mdirp.read(*files.items(), mapping=saved.mapping.model_dump(mode="json"))
        assert figures(network) == figures(Store(database).instance(saved.network_id))


def test_a_simulations_runs_still_check_and_its_summary_loses_no_key(release, tmp_path):
    history = release / "simulation" / "ML-ML" / "1"
    assert mdirp.check(mdirp.read(history / "network.json"), mdirp.read_plan(history / "plan.json")).valid
    run("simulate", release / "orders.json", *SIMULATION.split(), "--out", tmp_path / "again")
    now, then = (
        read_json(folder / "summary.json") for folder in (tmp_path / "again", release / "simulation")
    )
    assert keys_in(now) >= keys_in(then)
