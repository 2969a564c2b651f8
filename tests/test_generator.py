import subprocess
import sys
from statistics import fmean

import pytest

import mdirp
from mdirp import InputError, sample_data
from mdirp.generator import generate, holding_class


def table_3_ratios(network):
    """Each drawn figure over what Table 3 multiplies it by."""
    plants, suppliers, vehicle = network.plants, network.suppliers, network.vehicle
    need = sum(c.demand for c in network.customers) * network.periods * network.input_ratio
    tanks = sum(c.capacity for c in network.customers)
    largest = max([p.capacity for p in plants] + [s.availability for s in suppliers])
    return {
        "F": [s.availability / (need / len(suppliers)) for s in suppliers],
        "W": [p.capacity / (tanks / len(plants)) for p in plants],
        "I": [p.initial_stock / p.capacity for p in plants],
        "h": [p.holding_cost * (1 if holding_class(network) == "high" else 10) for p in plants],
        "L": [vehicle.capacity / largest],
        "f": [vehicle.fixed_cost / vehicle.capacity],
    }


@pytest.mark.parametrize("holding", ["high", "low"])
@pytest.mark.parametrize(("customers", "periods"), [(30, 3), (50, 3), (200, 30), (1000, 6)])
def test_figures_lie_in_table_3s_ranges(customers, periods, holding):
    network = generate(customers, periods=periods, holding=holding, seed=customers)
    ranges = {"F": (2, 3), "L": (2, 2)}
    for key, values in table_3_ratios(network).items():
        low, high = ranges.get(key, (0.2, 0.3))
        assert low * 0.98 <= min(values) <= max(values) <= high * 1.02, key
    assert holding_class(network) == holding
    assert all(500 <= s.x <= 1000 and 0 <= s.y <= 1000 for s in network.suppliers)
    assert all(c.capacity / c.demand in (2, 3) for c in network.customers)
    assert all(c.initial_stock == c.capacity - c.demand for c in network.customers)


def test_draws_centre_on_table_3s_ranges():
    drawn = [table_3_ratios(generate(50, seed=seed)) for seed in range(60)]
    for key, middle in {"F": 2.5, "W": 0.25, "I": 0.25, "h": 0.25, "f": 0.25}.items():
        assert fmean(value for ratios in drawn for value in ratios[key]) == pytest.approx(middle, rel=0.05), (
            key
        )


@pytest.mark.outside
def test_statistics_match_the_reference_cases(cases):
    theirs = [mdirp.read(path) for path in sorted((cases / "paper").glob("*.json"))]
    ours = [generate(len(n.customers), holding=holding_class(n), seed=i) for i, n in enumerate(theirs)]
    for key in "FWIhLf":
        means = [fmean(v for n in group for v in table_3_ratios(n)[key]) for group in (ours, theirs)]
        assert means[0] == pytest.approx(means[1], rel=0.05), key
    loads = [fmean(n.vehicle.capacity for n in group) for group in (ours, theirs)]
    assert loads[0] == pytest.approx(loads[1], rel=0.08)


def test_plants_and_suppliers_grow_with_the_network():
    counts = [(len(n.plants), len(n.suppliers)) for n in map(generate, (30, 50, 100, 1000))]
    assert counts == [(4, 5), (4, 5), (8, 10), (80, 100)]


def test_the_seed_decides_the_network():
    assert generate(seed=3) == generate(seed=3)
    assert generate(seed=3).customers != generate(seed=-3).customers


def test_given_customers_are_kept_with_their_horizon_and_class():
    source = generate(12, periods=6, holding="low")
    network = generate(source, seed=5)
    assert (network.customers, network.periods) == (source.customers, 6)
    assert max(p.holding_cost for p in network.plants) <= 0.03


def test_every_bad_setting_is_named_at_once():
    with pytest.raises(InputError) as refusal:
        generate(0, periods=400, holding="medium")
    assert [p.message.split()[0] for p in refusal.value.problems] == ["customers", "periods", "holding"]


def test_customers_off_the_grid_are_refused():
    with pytest.raises(InputError, match="has no x and y"):
        generate(sample_data.load("parana-fuel"))


def test_the_command_builds_around_a_benchmark_files_customers(tmp_path):
    (tmp_path / "two.dat").write_text(
        "3 6 100 1\n0 0 0 50 30 0.03\n1 10 20 20 30 0 10 0.02\n2 30 40 20 40 0 20 0.04\n"
    )
    flags = ["--customers", "two.dat", "--plants", "2", "--set", "vehicle.fixed_cost=7", "--out", "out.json"]
    command = [sys.executable, "-c", "from mdirp.cli import main; main()", "generate", *flags]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    network = mdirp.read(tmp_path / "out.json")
    assert network.customers == mdirp.read(tmp_path / "two.dat").customers
    assert (network.periods, len(network.plants), network.vehicle.fixed_cost) == (6, 2, 7)
