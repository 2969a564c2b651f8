"""Each sample brings rules of its own, and with them rows that the commands must be able to print."""

import pytest

import mdirp
from mdirp import sample_data
from tests.cli.running import run


@pytest.mark.parametrize("name", ["heating-oil", "northeast-fuel"])
def test_a_sample_is_solved_and_checked(name, tmp_path):
    network, plan = tmp_path / "network.json", tmp_path / "plan.json"
    mdirp.write(sample_data.load(name), network)
    solved = run("solve", network, "--iterations", 300, "--threads", 1, "--out", plan)
    for said in (solved.stdout, run("check", network, plan).stdout):
        assert "Share of total" in said and ("CO2, kg" in said) == (name == "heating-oil")
