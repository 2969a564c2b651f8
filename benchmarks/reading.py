"""Reading time and memory against the size of the file: python benchmarks/reading.py

Each file is read in a fresh process. Times are processor seconds, with those of the workbook parser's own
process. The baseline, in the same process, only splits the same file into values and validates nothing.
"""

import argparse
import csv
import json
import random
import resource
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

from python_calamine import CalamineWorkbook

import mdirp

SETTINGS = {"input_ratio": 0.27, "vehicle.capacity": 30000}
COLUMNS = ("id", "lat", "lon", "capacity", "initial_stock", "holding_cost")


def network(sites, periods):
    rng = random.Random(sites)

    def site(name):
        position = round(rng.uniform(-26, -23), 4), round(rng.uniform(-54, -49), 4)
        return dict(zip(COLUMNS, (name, *position, 30000, rng.randrange(30000), 0.0035), strict=True))

    plants = [site(f"Base {n}") for n in range(sites // 50)]
    customers = [
        {**site(f"Posto {n}"), "demand": [rng.randrange(500, 6000) for _ in range(periods)]}
        for n in range(sites - len(plants))
    ]
    top = {"periods": periods, "input_ratio": 0.27, "vehicle": {"capacity": 30000}}
    return {**top, "plants": plants, "customers": customers}


def save_brazilian(raw, folder):
    """Semicolons, decimal commas, and a row for each customer and date."""
    days = [f"{date(2027, 1, 1) + timedelta(n):%d/%m/%Y}" for n in range(raw["periods"])]
    demand = (
        (c["id"], day, used) for c in raw["customers"] for day, used in zip(days, c["demand"], strict=True)
    )
    tables = {
        "plantas": [COLUMNS, *([site[key] for key in COLUMNS] for site in raw["plants"])],
        "clientes": [COLUMNS, *([site[key] for key in COLUMNS] for site in raw["customers"])],
        "demanda": [("Cliente", "Data", "Quantidade"), *demand],
    }
    swap = str.maketrans(",.", ".,")
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="cp1252") as stream:
            writer = csv.writer(stream, delimiter=";")
            writer.writerows(
                [c if isinstance(c, str) else f"{c:,}".translate(swap) for c in row] for row in rows
            )


def split_only(path):
    if path.suffix == ".json":
        json.loads(path.read_bytes())
    elif path.suffix == ".xlsx":
        book = CalamineWorkbook.from_path(path)
        for name in book.sheet_names:
            book.get_sheet_by_name(name).to_python()
    else:
        for file in path.iterdir():
            with file.open(newline="", encoding="cp1252") as stream:
                list(map(tuple, csv.reader(stream, delimiter=";")))


def usage():
    """Processor seconds, and the peak megabytes of this process and its child together."""
    both = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return sum(u.ru_utime + u.ru_stime for u in both), sum(u.ru_maxrss for u in both) / unit


def measure(path):
    start, _ = usage()
    sites = len(mdirp.read(path, settings=SETTINGS).sites)
    middle, memory = usage()
    split_only(path)
    size = sum(file.stat().st_size for file in (path.iterdir() if path.is_dir() else [path])) / 2**20
    kind = path.suffix[1:] or "CSV, long demand"
    figures = f"{size:.1f} | {middle - start:.2f} | {usage()[0] - middle:.2f} | {memory:,.0f}"
    print(f"| {kind} | {sites:,} | {figures} |")


def save(folder, sites, periods):
    raw = network(sites, periods)
    for suffix in ("json", "xlsx"):
        mdirp.write(mdirp.Instance.from_dict(raw), folder / f"{sites}.{suffix}")
    save_brazilian(raw, folder / str(sites))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, nargs="+", default=[100, 1000, 5000])
    parser.add_argument("--periods", type=int, default=366)
    parser.add_argument("--save", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        measure(options.measure)
    elif options.save:
        for sites in options.sites:
            save(options.save, sites, options.periods)
    else:
        print(
            "| file | sites | MB | seconds | baseline, seconds | peak memory, MB |",
            "|---" * 6 + "|",
            sep="\n",
            flush=True,
        )
        with tempfile.TemporaryDirectory() as folder:
            # This process stays small, since a child's peak memory starts from its parent's.
            subprocess.run([sys.executable, __file__, *sys.argv[1:], "--save", folder], check=True)
            for name in (f"{sites}{suffix}" for suffix in (".json", ".xlsx", "") for sites in options.sites):
                subprocess.run([sys.executable, __file__, "--measure", Path(folder, name)], check=True)


if __name__ == "__main__":
    main()
