"""Draw the tiny networks again, and record their proven optima: python -m tests.cases.record

The exact method proves them, and tests/solving/brute_force.py checks that method. Run this only to add
cases: an optimum that changes is a fault.
"""

import csv
from functools import partial

import mdirp
from tests.cases import OWN
from tests.fleet_networks import draw
from tests.networks import random_network

DRAWS = {
    "tiny": (partial(random_network, customers=4, periods=3), (902, 910, 915)),
    "tiny-fleet": (partial(draw, customers=3), (901, 914, 915)),
    "tiny-products": (partial(draw, customers=3, products=True), (906, 911, 914)),
    "tiny-orders": (partial(draw, customers=3, orders=True), (901, 912, 914)),
}


def record(folder, network):
    """Write the network and its best plans, and yield a row for each pair."""
    mdirp.write(network, folder / f"{network.name}.json")
    for pair, result in mdirp.compare(network, method="exact", iterations=20, threads=1).items():
        assert result.status in ("optimal", "impossible"), (network.name, pair)
        if result.plan:
            mdirp.write(result.plan, folder / "plans" / f"{network.name}.{pair}.json")
        yield network.name, pair.value, f"{result.cost.total:.2f}" if result.plan else "none"


if __name__ == "__main__":
    for name, (drawn, seeds) in DRAWS.items():
        (OWN / name / "plans").mkdir(parents=True, exist_ok=True)
        rows = [row for seed in seeds for row in record(OWN / name, drawn(seed))]
        with (OWN / name / "reference.csv").open("w", newline="") as table:
            csv.writer(table, lineterminator="\n").writerows([("instance", "policy", "optimum"), *rows])
