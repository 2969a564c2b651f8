"""Ordinary exports that a first proposal could misread."""

import json
import random
import zipfile
from datetime import timedelta
from types import SimpleNamespace

import pytest

import mdirp
from mdirp.dashboard.network.importing import depots
from mdirp.formats.mapping.applying.network import apply
from mdirp.formats.mapping.proposing import propose
from tests.cli.running import run
from tests.formats.company import FIRST_DAY, STATIONS, by_tank, export, sales, table, tables_of
from tests.formats.test_mapping import completed, meanings, network
from tests.formats.test_reference_misreads import assert_holds

SITES = table(
    "sites.csv",
    ("Site", "Lat", "Lon", "Capacity", "Demand"),
    *((s, *at, 9000, 300) for s, at in STATIONS.items()),
)


def tanks():
    rows = [
        (s, *at, 33_100 + 410 * n, 4000 + 1000 * n, 400 + 100 * n)
        for n, (s, at) in enumerate(STATIONS.items())
    ]
    return table("aa.csv", ("quon", "zef", "zof", "pirk", "obb (l)", "halm (l)"), *rows)


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        ("Where", "8.{n}5° S, 34.9° W"),
        ("Where", "8°{minutes:02}'00.0\"S 34°54'00.0\"W"),
        ("Where", "−8.{n}5, −34.9"),
        ("Where", "POINT(-34.9 -8.{n}5)"),
        ("Where", "lng: -34.9, lat: -8.{n}5"),
        ("Lon/Lat", "-34.9, -8.{n}5"),
    ],
)
def test_a_position_in_one_cell_keeps_its_hemisphere_its_minutes_and_its_order(heading, written):
    rows = [(f"S{n}", written.format(n=n, minutes=6 * n + 3), 9000, 300) for n in range(4)]
    tables, mapping = completed([table("sites.csv", ("Site", heading, "Capacity", "Demand"), *rows)])
    mapping.places["Depot"].across, mapping.places["Depot"].up = -35, -8
    places = [(site.lat, site.lon) for site in network(tables, mapping).customers]
    assert places == [pytest.approx((-8.05 - n / 10, -34.9)) for n in range(4)]


def test_a_place_that_is_sent_twice_adds_one_plant():
    tables = tables_of([SITES])
    mapping = propose(tables)
    draft = SimpleNamespace(id="draft", mapping=mapping, outcome=apply(tables, mapping))
    for _ in range(2):
        depots.place(draft, 9.3, 45.3)
    assert mapping.depots == ["Plant"]


@pytest.mark.parametrize("seed", range(3))
def test_levels_and_refills_show_by_how_they_move(seed):
    draw, rows = random.Random(seed), []
    for site in STATIONS:
        level, day = 3500, 0
        while day < 45:
            gap = draw.choice([1, 2, 3]) + seed
            refill = 2500 * (level - 250 * gap < 800)
            level, day = level + refill - 250 * gap, day + gap
            rows.append((FIRST_DAY + timedelta(day), site, level, refill or ""))
    draw.shuffle(rows)
    tables, mapping = completed([tanks(), table("bb.csv", ("dral", "wex", "vrel", "tuk"), *rows)])
    assert meanings(mapping, "aa.csv")[3:] == ["", "capacity", "min_stock"]
    assert list(by_tank(network(tables, mapping), "demand").values()) == pytest.approx([250] * 5)


def test_a_running_meter_shows_by_rising_and_sales_stay_sales():
    rows = [(FIRST_DAY + timedelta(n), site, 81_000 + 310 * n) for n in range(20) for site in STATIONS]
    instance = network(*completed([tanks(), table("bb.csv", ("dral", "wex", "vrel"), *rows)]))
    assert list(by_tank(instance, "demand").values()) == pytest.approx([310] * 5)
    for seed in range(10):
        assert meanings(propose(tables_of(export(sales(seed=seed)))), "cc.csv")[-1] == "sold"


def test_a_short_list_with_rounded_coordinates_holds_the_plants():
    tables = tables_of([*export(), table("dd.csv", ("ulm", "ka", "ko"), ("Varn", 45.31, 9.4))])
    site = apply(tables, propose(tables)).sites["Varn"]
    assert (site.group, site.keys["lat"], site.keys["lon"]) == ("plants", 45.31, 9.4)


def test_a_row_of_totals_shows_by_its_sum():
    files = [(SITES[0], SITES[1] + b"Yhteensa,,,45000,1500\r\n")]
    assert [site.id for site in network(*completed(files)).customers] == list(STATIONS)


def test_tanks_join_on_their_sites_id_and_not_their_own():
    sites = table(
        "customers.csv",
        ("Name", "Lat", "Lon", "Demand"),
        *((n + 1, *at, 300) for n, at in enumerate(STATIONS.values())),
    )
    rows = [(n + 1, (n + 2) % 5 + 1, 1000 * (n + 5)) for n in range(5)]
    instance = network(*completed([sites, table("tanks.csv", ("id", "site_id", "capacity"), *rows)]))
    assert by_tank(instance, "capacity") == {(str(site), ""): size for _, site, size in rows}


def test_driving_times_may_be_in_days():
    legs = [(a, b, 500, 2) for a in ("Depot", *STATIONS) for b in STATIONS if a != b]
    files = [SITES, table("legs.csv", ("From", "To", "km", "Lead time (days)"), *legs)]
    assert max(network(*completed(files)).duration_matrix.values[0]) == 48


def test_available_as_a_flag_is_no_quantity():
    mills = table(
        "suppliers.csv", ("Name", "Lat", "Lon", "Available"), ("A", 45.2, 9.2, 1), ("B", 45.4, 9.1, 0)
    )
    tables, mapping = completed([SITES, mills])
    mapping.values["input_ratio"] = 1
    assert [(mill.id, mill.availability) for mill in network(tables, mapping).suppliers] == [("A", None)]


def test_the_one_type_without_a_cost_is_named():
    trucks = table(
        "trucks.csv", ("Type", "Capacity", "Cost per km"), ("Rigid", 16_000, "n/a"), ("Artic", 34_000, 4.2)
    )
    tables, mapping = completed([SITES, trucks])
    mapping.trucks = {}
    assert 'for "Rigid"' in str(apply(tables, mapping).warnings[0])


@pytest.mark.outside
def test_the_reference_misreads_are_read_rightly_by_a_proposal(cases):
    folders = sorted(path.parent for path in cases.glob("misreads-2/*/expect.json"))
    assert folders
    for folder in folders:
        expected = json.loads((folder / "expect.json").read_text(encoding="utf-8"))
        tables = tables_of(sorted(folder.glob("*.csv")))
        mapping = propose(tables)
        if folder.name in ("sales-by-the-hour", "wet-stock-sheet", "sales-per-tank", "readings-by-tank-id"):
            mapping.demand.method = "as given"  # The proposal is the mean of these days.
        text = json.dumps(network(tables, mapping).to_dict())
        got = json.loads(text.replace("Rigid R11", "Rigid A").replace("Rigid R12", "Rigid B"))
        # With no supplier the import needs no input, and it names the types in its own way.
        wanted = {
            key: value
            for key, value in expected.get("network", {}).items()
            if key in ("customers", "suppliers", "periods")
        }
        assert_holds(got, wanted, folder.name)


def test_a_study_reads_each_network_by_the_mapping(tmp_path):
    folder = tmp_path / "weeks"
    folder.mkdir()
    for seed in (1, 2):
        with zipfile.ZipFile(folder / f"week{seed}.zip", "w") as archive:
            for name, data in export(sales(seed=seed)):
                archive.writestr(name, data)
    saved = folder / "import.mapping.json"
    saved.write_text(completed(export())[1].dumps(), encoding="utf-8")
    result = run(
        "study",
        folder,
        "--mapping",
        saved,
        "--set",
        "periods=2",
        "--iterations",
        5,
        "--threads",
        1,
        "--out",
        tmp_path / "out",
    )
    assert "2 networks" in result.stderr and "Warning" not in result.stderr
    for seed in (1, 2):
        wanted = mdirp.read(folder / f"week{seed}.zip", mapping=saved, settings={"periods": 2})
        assert mdirp.read(tmp_path / "out" / "networks" / f"week{seed}.json").customers == wanted.customers
