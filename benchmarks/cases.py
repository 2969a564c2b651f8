"""Made-up cases, for a benchmark that is given no folder of them.

The tiny ones, the traps and the long runs are the tests' own. The others are drawn on first use and kept in
build/benchmarks/cases. Their "best known" plan is only this checkout's, from a search ten times as long, so
a gap to it shows what the budget costs, and not how mdirp compares with other solvers.
"""

import csv
import random
import sys
from pathlib import Path

import mdirp
from benchmarks.networks import Recipe, network
from benchmarks.release import HERE
from mdirp import sample_data
from mdirp.generator import generate
from mdirp.whatif import rule_of_thumb
from tests.cases import OWN

KEPT = HERE / "build" / "benchmarks" / "cases"


class MadeUp:
    """Stands in for the folder of cases: `MadeUp() / "paper"` is a folder that is filled when first named."""

    def __truediv__(self, kind):
        if kind not in _WRITERS:
            return OWN / kind
        folder = KEPT / kind
        if not (folder / "reference.csv").exists():
            print(f"Making up {kind} in {folder}, once.", file=sys.stderr, flush=True)
            folder.mkdir(parents=True, exist_ok=True)
            rows = list(_WRITERS[kind](folder))
            with (folder / "reference.csv").open("w", newline="") as file:
                table = csv.DictWriter(file, rows[0])
                table.writeheader()
                table.writerows(rows)
        return folder


def take_folder(words, rows):
    """Take the folder of cases off the front of a command's words. If it names none, cases are made up."""
    if words and words[0] not in rows and Path(words[0]).is_dir():
        return Path(words.pop(0))
    print("No folder of cases was named, so these are made up.", file=sys.stderr, flush=True)
    return MadeUp()


def _best_known(instance, policy="ML-ML"):
    usual = mdirp.solve(instance, policy, seed=98)
    longer = mdirp.solve(instance, policy, seed=99, iterations=10 * usual.iterations)
    return round(min(usual.cost.total, longer.cost.total), 2)


def _paper(folder):
    for seed, (customers, holding) in enumerate(((30, "high"), (40, "low"), (50, "high"))):
        name, instance = f"drawn{seed}n{customers}-{holding}", generate(customers, holding=holding, seed=seed)
        mdirp.write(instance, folder / f"{name}.json")
        for pair in map(str, mdirp.Policy):
            papers = mdirp.solve(instance, pair, method="three-phase", seed=99).cost.total
            yield {
                "instance": name,
                "policy": pair,
                "three_phase": papers,
                "best_known": _best_known(instance, pair),
            }


def _dimacs(folder):
    """Yield files in the challenge's format, with its recipe for tanks, stocks and vehicles."""
    for size, customers, vehicles in (("S", 15, 2), ("S", 30, 3), ("S", 45, 2), ("L", 100, 3)):
        name = f"{size}_drawn{customers}_{vehicles}"
        rng, lines = random.Random(name), []
        for number in range(1, customers + 1):
            use, days = rng.randint(10, 100), rng.choice([2, 3])
            at = rng.randint(0, 500), rng.randint(0, 500)
            lines.append((number, *at, use * (days - 1), use * days, 0, use, rng.randint(10, 50) / 100))
        tanks, used = (sum(line[column] for line in lines) for column in (4, 6))
        head = [(customers + 1, 6, int(1.5 * used / vehicles), vehicles), (0, 250, 250, tanks, used, 0.3)]
        file = folder / f"{name}.dat"
        file.write_text("".join(" ".join(map(str, line)) + "\n" for line in head + lines))
        yield {"instance": name, "best_known": _best_known(mdirp.read(file))}


def _routing(folder):
    for customers, has_windows in ((100, False), (100, True), (200, True)):
        name = f"drawn-{customers}{'-windows' * has_windows}"
        rng, sites = random.Random(name), []
        for number in range(customers):
            use, opens = rng.randint(1, 30), rng.randint(100, 500)
            hours = {"window": [opens, opens + 150], "service_hours": 10} if has_windows else {}
            at = {"x": rng.randint(-50, 50), "y": rng.randint(-50, 50)}
            sites.append(
                {"id": f"C{number}", **at, "capacity": use, "initial_stock": 0, "demand": use, **hours}
            )
        speed = {"speed": 1} if has_windows else {}
        vehicles = [
            {"id": f"T{size}", "capacity": size, "fixed_cost": size // 3, **speed} for size in (90, 200)
        ]
        depot = {"id": "Depot", "x": 0, "y": 0, "fleet": {"T90": customers // 5, "T200": customers // 20}}
        instance = mdirp.Instance.from_dict(
            {"periods": 1, "vehicles": vehicles, "plants": [depot], "customers": sites}
        )
        mdirp.write(instance, folder / f"{name}.json")
        yield {"instance": name, "best_known": _best_known(instance)}


def _location(folder):
    for customers, depots in ((50, 5), (100, 10)):
        name, rng = f"drawn-{customers}-{depots}", random.Random(customers)

        def site(kind, number, rng=rng):
            return {"id": f"{kind}{number}", "x": rng.randint(0, 50), "y": rng.randint(0, 50)}

        choice = {"optional": True, "running_cost": 100, "max_throughput": 7 * customers}
        instance = mdirp.Instance.from_dict(
            {
                "periods": 1,
                "vehicle": {"capacity": 70, "fixed_cost": 10},
                "plants": [site("P", number) | choice for number in range(depots)],
                "customers": [
                    site("C", n) | {"orders": [{"quantity": rng.randint(10, 20)}]} for n in range(customers)
                ],
            }
        )
        mdirp.write(instance, folder / f"{name}.json")
        yield {"instance": name, "best_known": _best_known(instance)}


def _fuel(folder):
    for name in ("fleet-50", "products-50", "fleet-200", "products-150", "products-500"):
        kind, stations = name.split("-")[0], int(name.split("-")[1])
        options = "hours windows closed standing" + " compartments" * (kind == "products")
        products, plants = 3 if kind == "products" else 1, max(2, stations // 40)
        recipe = Recipe(
            "clusters", 300, stations, plants, 7, "Rigid Artic", 4200, 2, products, "mills", options
        )
        instance = network(name, recipe=recipe)
        mdirp.write(instance, folder / f"{name}.json")
        yield {"instance": name, "dispatcher": rule_of_thumb(instance).cost.total}


def _files(folder):
    mdirp.write(sample_data.load("parana-fuel"), folder / "parana.json")
    yield {"instance": "parana"}


_WRITERS = {
    "paper": _paper,
    "dimacs": _dimacs,
    "routing": _routing,
    "location": _location,
    "fuel": _fuel,
    "files": _files,
}
