"""A made-up company's export, whose headings are in no language, and the network that it stands for."""

import csv
import io
import random
from collections import defaultdict
from datetime import date, timedelta

from mdirp.formats.loading import open_tables
from mdirp.formats.sources import gather

FIRST_DAY = date(2031, 3, 3)
STATIONS = {
    "S1": (45.1234, 9.1512),
    "S2": (45.4711, 9.8523),
    "S3": (44.9142, 8.6231),
    "S4": (45.5563, 10.2174),
    "S5": (45.0527, 9.6935),
}
TANKS = [
    *(("T10", "S1", "red", 20_000), ("T11", "S1", "blue", 12_000), ("T12", "S2", "red", 15_000)),
    *(("T13", "S2", "red", 10_000), ("T14", "S3", "blue", 30_000), ("T15", "S4", "red", 25_000)),
    *(("T16", "S4", "blue", 8_000), ("T17", "S5", "red", 18_000)),
]


def table(name, *rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return name, text.getvalue().encode()


def sales(days=28, first=FIRST_DAY, seed=0):
    """Each tank sells on most days."""
    draw = random.Random(seed)
    return [
        (first + timedelta(day), tank, round(size * draw.uniform(0.04, 0.12)))
        for day in range(days)
        for tank, _, _, size in TANKS
        if day in (0, days - 1) or draw.random() < 0.9
    ]


def export(rows=None, amount="vrel"):
    return [
        table("aa.csv", ("quon", "zef", "zof"), *((name, *at) for name, at in STATIONS.items())),
        table("bb.csv", ("mip", "gral", "tuv", "obb"), *TANKS),
        table("cc.csv", ("dral", "wex", amount), *(rows or sales())),
    ]


def mean_demands(rows, days):
    owners, totals = {tank: (site, fuel) for tank, site, fuel, _ in TANKS}, defaultdict(float)
    for _, tank, sold in rows:
        totals[owners[tank]] += sold / days
    return dict(totals)


def tables_of(files):
    return open_tables(gather(files, []), {})


def by_tank(instance, key):
    return {(c.id, tank.product): getattr(tank, key) for c in instance.customers for tank in c.all_tanks}
