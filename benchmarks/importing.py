"""The guided import against the number of rows of sales: python -m benchmarks.importing [ROWS...]

Times are processor seconds. Each sale has a time of day of its own, which is the slow case. The baseline
only splits the same file into cells.
"""

import csv
import io
import random
import sys
import time
from datetime import datetime, timedelta

from mdirp.formats.mapping.applying.network import apply
from mdirp.formats.mapping.proposing import give_meaning, propose
from mdirp.formats.mapping.schema import Place
from tests.formats.company import table, tables_of

STATIONS, FUELS = [f"S{n}" for n in range(200)], ("E5", "B7")


def export(rows):
    draw, start = random.Random(0), datetime(2031, 1, 1)
    sites = [(name, round(50 + draw.random(), 5), round(8 + draw.random(), 5)) for name in STATIONS]
    times = sorted(start + timedelta(seconds=draw.randrange(250 * 86_400)) for _ in range(rows))
    sales = [(at, draw.choice(STATIONS), draw.choice(FUELS), round(draw.uniform(5, 900), 2)) for at in times]
    return [
        table("stations.csv", ("Code", "Lat", "Lon"), *sites),
        table(
            "tanks.csv", ("Station", "Fuel", "Capacity"), *((s, f, 30_000) for s in STATIONS for f in FUELS)
        ),
        table("sales.csv", ("Time", "Station", "Fuel", "Litres"), *sales),
    ]


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def measure(rows):
    files = export(rows)
    _, baseline = timed(lambda: list(csv.reader(io.StringIO(files[2][1].decode()))))
    tables, opening = timed(lambda: tables_of(files))
    mapping, proposing = timed(lambda: propose(tables))
    mapping.depots, mapping.places = ["Depot"], {"Depot": Place(across=8.5, up=50.5)}
    mapping.trucks, mapping.values = {"": {"load": 30_000}}, {"opening_share": 50}
    outcome, first = timed(lambda: apply(tables, mapping))
    assert outcome.instance, outcome.problems

    def change():
        give_meaning(mapping, mapping.table("sales.csv"), "Station", "site", tables)
        apply(tables, mapping)

    print(f"{rows:>10,} {baseline:9.2f} {opening + proposing + first:11.2f} {timed(change)[1]:9.2f}")


if __name__ == "__main__":
    print(f"{'rows':>10} {'baseline':>9} {'first view':>11} {'a change':>9}")
    for size in map(int, sys.argv[1:] or (10_000, 100_000, 500_000)):
        measure(size)
