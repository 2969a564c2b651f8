"""Any bytes give a network or our own error, and what is past a limit is refused."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mdirp import InputError, read, read_plan
from mdirp.formats import dumps
from mdirp.limits import MAX_FILE_BYTES, MAX_PERIODS, MAX_PROBLEMS, MAX_SITES
from tests.formats.planner import (
    SETTINGS,
    csv_file,
    csv_files,
    long_demand,
    one_table,
    refused,
    tables,
    truth,
    xlsx,
    zipped,
)
from tests.formats.test_files import AWKWARD, DIMACS, PICKUPS, ROUTES
from tests.formats.test_tables import KM, NAMES, ods

SAMPLES = [
    ("a.json", dumps(truth()).encode()),
    ("a.dat", DIMACS.encode()),
    csv_file("a.csv", one_table()),
    csv_file("a.txt", one_table(), "\t", "utf-16"),
    csv_file("routes.csv", ROUTES),
    *zipped(csv_files(tables())),
]
WORDS = [
    "",
    "",
    "lat",
    "type",
    "demand_2",
    "Date",
    "quantity",
    "coordinates",
    "periods",
    "from",
    "km",
    "plant",
]
CELLS = st.one_of(
    st.sampled_from(
        [*AWKWARD, *WORDS, *NAMES, "03/04", "31/12/9999", "1,5", "27%", "5 m3", "²", "٣", "1e400"]
    ),
    st.integers(-1, 400),
    st.text(max_size=6),
    st.text("0123456789.,-/: e%", max_size=10),
)


def attempt(files):
    with suppress(InputError):
        assert read(*files, settings=SETTINGS).customers
    with suppress(InputError):
        assert read_plan(files, truth()).policy


@st.composite
def damaged(draw, samples):
    name, data = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(st.binary(max_size=3)) + data[at + draw(st.integers(0, 3)) :]
    return name, data


@settings(max_examples=300)
@given(damaged(SAMPLES) | st.tuples(st.sampled_from(["a", "a.json", "a.dat", "a.xlsx"]), st.binary()))
def test_any_bytes(file):
    attempt([file])


@settings(max_examples=12)
@given(damaged([*xlsx(tables()), *ods(tables()), ("a.xls", b"\xd0\xcf\x11\xe0" + bytes(600))]))
def test_any_damaged_workbook(file):
    attempt([file])


@settings(max_examples=120)
@given(st.data())
def test_any_cells(data):
    square = [["", *NAMES], *([name, *row] for name, row in zip(NAMES, KM, strict=True))]
    extras = [
        {"Demand": long_demand(["1/2/27", "2/2/27", "3/2/27"])},
        {"Distances": square, "Periods": [[1, "a"], [2, "b"], [3, "c"]]},
        {"Distances": [["from", "to", "km"], ["Itu", "007", 5]], "Inflow": [["plant", 1], ["Paulínia", 4]]},
        {"Sites": one_table(), "Routes": [*map(list, ROUTES)], "Pickups": [*map(list, PICKUPS)]},
    ]
    sheets = tables() | data.draw(st.sampled_from(extras))
    for _ in range(data.draw(st.integers(1, 6))):
        rows = sheets[data.draw(st.sampled_from(sorted(sheets)))]
        at = data.draw(st.integers(0, len(rows) - 1))
        column = data.draw(st.integers(0, len(rows[at])))
        rows[at][column : column + data.draw(st.sampled_from([0, 1, 1, 1, 20]))] = data.draw(
            st.lists(CELLS, max_size=2)
        )
    attempt(csv_files(sheets))


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.sampled_from(["", "matrix", "\ud800", 10**400]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["id", "ids", "values"]), inner)
    ),
    max_leaves=5,
)


@settings(max_examples=200)
@given(st.data())
def test_any_json_values(data):
    raw = truth().to_dict()
    owner = data.draw(st.sampled_from([raw, raw["vehicle"], raw["customers"][0], raw["plants"][0]]))
    owner[data.draw(st.sampled_from([*owner, "distance_matrix", "period_labels", "units"]))] = data.draw(JSON)
    file = ("a.json", json.dumps(raw).encode())
    attempt([file])
    with suppress(InputError):
        assert (
            read(file, settings={"periods": 5, "customers.min_stock": 1, "units.period": "day"}).periods == 5
        )


def sites(count, periods=1, cell=1):
    head = ["type", "id", "x", "y", "capacity", "initial_stock", "holding_cost", *range(1, periods + 1)]
    head[7:] = [f"demand_{period}" for period in head[7:]]
    rows = [["customer", f"C{n}", n % 100, n // 100, 9, 1, 0, *[cell] * periods] for n in range(count - 1)]
    return [csv_file("all.csv", [head, ["plant", "P", 0, 0, "", 5, 0], *rows])]


def test_sites_and_periods_up_to_the_limit():
    assert len(read(*sites(MAX_SITES), settings=SETTINGS).sites) == MAX_SITES
    assert read(*sites(3, MAX_PERIODS), settings=SETTINGS).periods == MAX_PERIODS
    assert f"{MAX_SITES:,} sites" in str(refused(sites(MAX_SITES + 1), SETTINGS))
    assert f"{MAX_PERIODS} periods" in str(refused(sites(3, MAX_PERIODS + 1), SETTINGS))


def test_a_flood_of_problems_ends_the_reading():
    assert len(refused(sites(300, 9, "x"), SETTINGS).problems) == MAX_PROBLEMS + 1


def test_files_that_are_or_become_too_large():
    big = bytes(MAX_FILE_BYTES + 1)
    assert "limit of 64 MB" in str(refused([("a.csv", big)]))
    assert "limit of 64 MB" in str(refused(zipped([("a.csv", big)])))
    assert "cells" in str(refused([("a.csv", b"id,lat" + b"," * 17_000_000)]))
    assert "columns" in str(refused([("a.csv", b"id,lat" + b"," * 20_000)]))
    assert "more lists and objects" in str(refused([("a.json", b"[" + b"[]," * 3_000_000)]))


def test_workbooks_that_swell():
    def stray(book):
        book["Demand"]["XFD1048576"] = 1

    assert "Delete stray cells" in str(refused(xlsx(tables(), stray)))
    assert "workbook" in str(refused(ods({"Demand": [[1] * 2000]}, repeat=10**9)))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"%PDF-1.7 ...", "not a workbook, a CSV or JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "not a workbook, a CSV or JSON"),
        (b"<html><table><tr><td>1", "web page"),
        (xlsx(tables())[0][1][:900], "damaged or cut short"),
        (zipped([("a.docx", b"")])[0][1], "holds no CSV"),
        (b"Dear planner,\nsee you soon", "No plants or customers were found"),
    ],
    ids=["pdf", "picture", "page", "cut", "zip", "letter"],
)
def test_other_kinds_of_file(data, words):
    assert words in str(refused([("a.xls", data)]))
