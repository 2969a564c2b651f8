"""One made-up network, and the ways in which a planner may save it."""

import csv
import io
import re
import shlex
import zipfile

import openpyxl
import pytest

from mdirp import Instance
from mdirp.formats import ReadingError, load, parse_settings

DEMAND = {"Itu": [1200, 1300, 950], "São Roque": [2500, 0, 2750], "007": [800, 1800, 1100]}
SETTINGS = {"input_ratio": 0.27, "vehicle.capacity": 30000, "vehicle.cost_per_distance": 4.8}


def tables():
    """The network in the documented layout. Each call gives new lists, free to change."""
    return {
        "Settings": [
            ["key", "value"],
            ["periods", 3],
            ["input_ratio", 0.27],
            ["vehicle_capacity", 30000],
            ["vehicle_cost_per_distance", 4.8],
        ],
        "Suppliers": [["id", "lat", "lon", "availability"], ["Usina Açu", -22.7253, -47.649, 40000]],
        "Plants": [
            ["id", "lat", "lon", "capacity", "initial_stock", "holding_cost"],
            ["Paulínia", -22.7611, -47.1542, 28000, 9500, 0.002],
        ],
        "Customers": [
            ["id", "lat", "lon", "capacity", "initial_stock", "min_stock", "holding_cost"],
            ["Itu", -23.2642, -47.299, 15000, 6000, 1500, 0.0042],
            ["São Roque", -23.5292, -47.1353, 20000, 12000, 500, 0.0035],
            ["007", -23.1857, -46.8978, 10000, 4250, 1000, 0.0035],
        ],
        "Demand": [["customer", 1, 2, 3], *([name, *values] for name, values in DEMAND.items())],
    }


def truth():
    sheets = tables()
    raw = {
        name.lower(): [dict(zip(sheets[name][0], row, strict=True)) for row in sheets[name][1:]]
        for name in ("Suppliers", "Plants", "Customers")
    }
    for customer in raw["customers"]:
        customer["demand"] = DEMAND[customer["id"]]
    vehicle = {"capacity": 30000, "cost_per_distance": 4.8}
    return Instance.from_dict({"periods": 3, "input_ratio": 0.27, "vehicle": vehicle, **raw})


def substance(instance):
    return instance.model_dump(exclude={"name", "units", "period_labels"})


def long_demand(periods, headings=("customer", "period", "quantity")):
    return [list(headings), *([name, p, v[t]] for name, v in DEMAND.items() for t, p in enumerate(periods))]


def one_table(types=("supplier", "plant", "customer"), periods=("demand_1", "demand_2", "demand_3")):
    keys = ["id", "lat", "lon", "availability", "capacity", "initial_stock", "min_stock", "holding_cost"]
    rows = [["type", *keys, *periods]]
    for kind, name in zip(types, ("Suppliers", "Plants", "Customers"), strict=True):
        headings, *sites = tables()[name]
        for site in (dict(zip(headings, row, strict=True)) for row in sites):
            rows.append([kind, *(site.get(key, "") for key in keys), *DEMAND.get(site["id"], [""] * 3)])
    return rows


def english(cell):
    return f"{cell:,}" if isinstance(cell, int | float) else cell


def brazilian(cell):
    return english(cell).translate(str.maketrans(",.", ".,")) if isinstance(cell, int | float) else cell


def csv_file(name, rows, delimiter=",", encoding="utf-8", style=str):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([[style(cell) for cell in row] for row in rows])
    return name, text.getvalue().encode(encoding)


def csv_files(sheets, **options):
    return [csv_file(f"{name}.csv", rows, **options) for name, rows in sheets.items()]


def xlsx(sheets, touch=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    touch(book)
    stream = io.BytesIO()
    book.save(stream)
    return [("plan.xlsx", stream.getvalue())]


def zipped(files, name="tables.zip"):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, data in files:
            archive.writestr(member, data)
    return [(name, stream.getvalue())]


def changed(sheet, row, column, value):
    sheets = tables()
    sheets[sheet][row][column] = value
    return sheets


def with_column(sheet, *cells):
    sheets = tables()
    sheets[sheet] = [[*row, cell] for row, cell in zip(sheets[sheet], cells, strict=True)]
    return sheets


def same(files, settings=None, warns=None):
    """Assert that the files give the network, with this one warning or none."""
    reading = load(files, settings=settings)
    assert substance(reading.instance) == substance(truth())
    assert [warns in line for line in reading.warnings] == [True] if warns else reading.warnings == ()
    return reading


def refused(files, settings=None):
    with pytest.raises(ReadingError) as caught:
        load(files, settings=settings)
    return caught.value


def advice(message):
    """The first --set that a message proposes, as the command line would take it."""
    option = re.search(r"""--set ("[^"]*"|\S+)""", str(message))[1].rstrip(".")
    return parse_settings(shlex.split(option))


def text_rows(text):
    return [line.strip().split("|") for line in text.splitlines()]
