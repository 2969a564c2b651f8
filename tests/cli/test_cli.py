import json
import os
import pty
import select
import signal
import subprocess
import sys

import pytest

import mdirp
from mdirp.generator import generate
from tests.cli.running import run
from tests.networks import example

COMMAND = [sys.executable, "-m", "mdirp"]


@pytest.fixture
def network(tmp_path):
    path = tmp_path / "network.json"
    path.write_text(json.dumps(example()))
    return path


def test_solve_writes_a_plan_that_check_accepts_until_the_network_changes(network, tmp_path):
    plan = tmp_path / "new" / "plan.json"
    assert "43.00" in run("solve", network, "--iterations", 2000, "--out", plan).stdout
    assert "valid under ML-ML" in run("check", network, plan).stdout
    refusal = run("check", network, plan, "--set", "vehicle.capacity=50", status=1).stdout
    assert "P, period 2: a route carries 60, 10 more than a vehicle's 50." in refusal


def test_compare_writes_a_plan_for_each_pair(network, tmp_path):
    assert "Over ML-ML" in run("compare", network, "--iterations", 1000, "--out", tmp_path / "plans").stdout
    for pair in mdirp.Policy:
        plan = mdirp.read_plan(tmp_path / "plans" / f"{pair}.json")
        assert plan.policy == pair
        assert mdirp.check(mdirp.read(network), plan).valid


def test_an_impossible_network_is_explained_with_names_as_typed(tmp_path):
    raw = example()
    raw["customers"][0].update(id="[bold]R$ 5 *a*[/bold]\x1b[2J", demand=[10, 70, 10])
    (tmp_path / "network.json").write_text(json.dumps(raw))
    said = run("solve", tmp_path / "network.json", "--out", tmp_path / "plan.json", status=1).stdout
    assert "No plan exists" in said
    assert "[bold]R$ 5 *a*[/bold]\\x1b[2J" in said
    assert not (tmp_path / "plan.json").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--policy", "XX"], "ML-ML, OU-ML"),
        (["--method", "magic"], "three-phase"),
        (["--set", "vehicle.capcity=3"], "vehicle.capacity"),
        (["--time-limit", "-1"], "above 0"),
        (["--out", "plan.xlsx"], "mdirp report"),
        (["--nonsense"], "No such option"),
    ],
)
def test_bad_usage_names_the_way_out(network, arguments, words):
    done = run("solve", network, *arguments, status=2)
    assert words in done.stderr
    assert done.stdout == ""


def test_the_input_is_never_overwritten_by_its_plan(network):
    run("solve", network, "--out", network, status=2)
    assert json.loads(network.read_text()) == example()


def test_check_loads_no_solver():
    code = (
        "import sys, mdirp.cli; print({'numba', 'pyomo', 'plotly', 'streamlit', 'folium'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("method", ["integrated", "three-phase"])
def test_a_terminal_shows_a_bar_and_ctrl_c_keeps_the_best_plan(tmp_path, method):
    instance = generate(40, seed=1)
    mdirp.write(instance, tmp_path / "network.json")
    screen, terminal = pty.openpty()
    arguments = ["solve", "network.json", "--method", method, "--time-limit", "600", "--out", "plan.json"]
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "120"}
    with subprocess.Popen([*COMMAND, *arguments], cwd=tmp_path, env=environment, stderr=terminal) as process:
        shown, interrupted = b"", False
        while process.poll() is None:
            if select.select([screen], [], [], 0.1)[0]:
                shown += os.read(screen, 65536)
            if b"best " in shown and not interrupted:
                process.send_signal(signal.SIGINT)
                interrupted = True
    os.close(screen)
    os.close(terminal)
    assert interrupted
    assert process.returncode == 0
    assert mdirp.check(instance, mdirp.read_plan(tmp_path / "plan.json")).valid


@pytest.mark.parametrize("debug", ["", "1"])
def test_a_fault_of_our_own_is_not_taken_for_a_network_without_a_plan(network, monkeypatch, debug):
    monkeypatch.setenv("MDIRP_DEBUG", debug)
    broken = "import mdirp.cli; mdirp.cli.options.read_network = None; mdirp.cli.main()"
    done = subprocess.run([sys.executable, "-c", broken, "solve", network], capture_output=True, text=True)
    assert (done.returncode, "Traceback" in done.stderr) == (70, bool(debug))
    assert "mdirp failed: TypeError" in done.stderr


def test_a_comparisons_headline_gives_the_difference_in_closing_stock(network):
    said = run("compare", network, "--iterations", 200, "--threads", 1).stdout
    network = mdirp.read(network)
    plans = mdirp.compare(network, iterations=200, threads=1)
    least, most = (sum(route.load for route in plans[pair].plan.routes) for pair in ("ML-ML", "OU-OU"))
    assert most > least and f"{most - least:g} more" in said.splitlines()[0]
    left = next(line for line in said.splitlines() if line.startswith("Left at customers")).split()[3:]
    assert len(left) == 4 and float(left[-1]) - float(left[0]) == most - least
    assert not any(word in said for word in ("Purchases", "Working hours", "Logistics", "Vehicles needed"))


def test_check_prints_the_costs_that_a_network_uses_and_the_fleet_that_it_needs(tmp_path):
    raw = example(vehicles=[{"id": "Van", "capacity": 30}, {"id": "Truck", "capacity": 100}], vehicle=None)
    raw["suppliers"][0]["price"] = 2
    trip = {"period": 2, "plant": "P"}
    plan = {
        "policy": "ML-ML",
        "pickups": [trip | {"shift": 1, "vehicle": "Truck", "supplier": "S", "quantity": 50}],
        "routes": [
            trip | {"shift": 2, "vehicle": "Van", "stops": [{"customer": "A", "quantity": 20}]},
            trip | {"shift": 1, "vehicle": "Truck", "stops": [{"customer": "B", "quantity": 60}]},
        ],
    }
    for name, content in (("network", raw), ("plan", plan)):
        (tmp_path / f"{name}.json").write_text(json.dumps(content))
    said = run("check", tmp_path / "network.json", tmp_path / "plan.json").stdout
    rows = {line.split("  ")[0]: line.split("  ", 1)[-1].split() for line in said.splitlines()}
    assert rows["Purchases"][0] == "100.00"
    assert float(rows["Total"][0]) - float(rows["Logistics alone"][0]) == pytest.approx(100)
    assert [rows[name] for name in ("P, Van", "P, Truck", "In all")] == [["1"], ["1"], ["2"]]
    assert "Working hours" not in rows and "Running the plants" not in rows
