"""Proposing a mapping, applying it, and using it again on later files."""

import json
import random
from datetime import timedelta

import pytest

import mdirp
from mdirp.formats import load
from mdirp.formats.mapping.applying.network import apply
from mdirp.formats.mapping.meanings import ROLES, meanings_for
from mdirp.formats.mapping.proposing import give_meaning, propose, reconsider, replace_column
from mdirp.formats.mapping.schema import ImportMapping, Place, RowRule
from mdirp.reports import results_report
from mdirp.reports.assumptions import assumptions
from tests.cli.running import run
from tests.formats.company import (
    FIRST_DAY,
    STATIONS,
    TANKS,
    by_tank,
    export,
    mean_demands,
    sales,
    table,
    tables_of,
)
from tests.formats.outside_exports import EXPORTS, assert_is_the_truth, files_of


def completed(files):
    """The proposal, with what only the user can know."""
    tables = tables_of(files)
    mapping = propose(tables)
    mapping.depots, mapping.places = ["Depot"], {"Depot": Place(across=9.3, up=45.3)}
    mapping.trucks, mapping.values = {"": {"load": 30_000, "cost_per_distance": 2}}, {"opening_share": 50}
    return tables, mapping


def network(tables, mapping):
    outcome = apply(tables, mapping)
    assert outcome.problems == []
    return outcome.instance


def meanings(mapping, name):
    return [column.meaning for column in mapping.table(name).columns.values()]


def test_values_alone_give_the_roles_and_a_join_through_the_tanks_id():
    tables, mapping = completed(export())
    assert [each.role for each in mapping.tables] == ["customers", "tanks", "sales"]
    assert meanings(mapping, "bb.csv") == ["tank", "site", "product", "capacity"]
    assert mapping.table("cc.csv").columns["vrel"].doubt
    instance = network(tables, mapping)
    assert by_tank(instance, "demand") == pytest.approx(mean_demands(sales(), 28), abs=1e-4)
    assert by_tank(instance, "capacity")["S2", "red"] == 25_000
    assert by_tank(instance, "initial_stock")["S2", "red"] == 12_500
    assert {site.id: (site.lat, site.lon) for site in instance.customers} == STATIONS


def test_what_the_files_lack_is_asked_for_on_the_tab_that_gives_it():
    tables = tables_of(export())
    outcome = apply(tables, propose(tables))
    assert {problem.step for problem in outcome.problems} == {"Stock", "Plants", "Trucks"}
    assert not any(word in str(p) for p in outcome.problems for word in ("_", "--set", "ratio", "supplier"))


def test_the_dates_and_the_method_decide_the_demand():
    tables, mapping = completed(export())
    own = [(day, sold) for day, tank, sold in sales() if tank == "T14"]

    def demand(**choices):
        changed = mapping.model_copy(update={"demand": mapping.demand.model_copy(update=choices)})
        return by_tank(network(tables, changed), "demand")["S3", "blue"]

    total = sum(sold for _, sold in own)
    assert demand(over="recorded") == pytest.approx(total / len(own))
    assert demand(period="week") == pytest.approx(total / 4)
    third_week = sum(sold for day, sold in own if 14 <= (day - FIRST_DAY).days < 21)
    assert demand(days=7, skip_last=7) == pytest.approx(third_week / 7)
    by_weekday = [sum(sold for day, sold in own if day.weekday() == n) / 4 for n in range(7)]
    assert demand(method="weekday") == pytest.approx(by_weekday)
    assert demand(method="as given")[:7] == tuple(
        dict(own).get(FIRST_DAY + timedelta(n), 0) for n in range(7)
    )


def test_levels_give_demand_and_opening_stock_across_a_delivery_that_is_not_listed():
    levels = [7000, 6500, 6000, 7900, 7400, 6900]
    rows = [(FIRST_DAY + timedelta(n), tank[0], level) for n, level in enumerate(levels) for tank in TANKS]
    instance = network(*completed(export(rows, "Level")))
    assert by_tank(instance, "demand")["S2", "red"] == pytest.approx(1000)
    assert by_tank(instance, "initial_stock")["S1", "blue"] == 6900
    assert any("no delivery" in line for line in instance.assumed)


def test_hours_add_up_to_days_and_units_are_converted():
    sites = table(
        "sites.csv", ("Site", "Lat", "Lon", "Tank (m3)"), ("A", 45.1, 9.1, 20), ("B", 45.2, 9.4, 10)
    )
    hours = [(site, hour, 10 + hour // 24) for site in "AB" for hour in range(72)]
    instance = network(*completed([sites, table("use.csv", ("Site", "Hour", "Use (L)"), *hours)]))
    assert (instance.periods, instance.units.quantity) == (3, "m³")
    assert instance.customers[0].demand == pytest.approx((0.24, 0.264, 0.288))


def test_codes_are_translated_and_rows_left_out_or_made_the_depot():
    invoices = [
        (f"{day}/3/2031", site, code, 140) for day in range(1, 15) for site in STATIONS for code in "RX"
    ]
    files = [*export()[:2], table("invoices.csv", ("Date", "Station", "Product", "Litres"), *invoices)]
    tables, mapping = completed(files)
    assert 'The files name "R" and "X"' in str(apply(tables, mapping).problems[0])
    mapping.table("invoices.csv").columns["Product"].codes = {"R": "red", "X": ""}
    mapping.table("bb.csv").columns["tuv"].codes = {"blue": "red"}
    mapping.depots, mapping.places = [], {}
    mapping.table("aa.csv").rows = [
        RowRule(action="leave out", column="quon", values=["S4"]),
        RowRule(action="depot", column="quon", values=["S5"]),
    ]
    instance = network(tables, mapping)
    assert by_tank(instance, "capacity") == {
        ("S1", "red"): 32_000,
        ("S2", "red"): 25_000,
        ("S3", "red"): 30_000,
    }
    assert set(by_tank(instance, "demand").values()) == {140}
    assert [plant.id for plant in instance.plants] == ["S5"]


def test_a_long_list_of_trucks_is_grouped_into_classes_that_all_their_trucks_can_serve():
    trucks = [
        (f"V{n}", base + 7 * n, kind)
        for n, (base, kind) in enumerate([(9000, "rigid"), (30_000, "semi")] * 20)
    ]
    tables, mapping = completed([*export(), table("fleet.csv", ("Plate", "Payload", "Type"), *trucks)])
    instance = network(tables, mapping)
    assert {kind.id: kind.capacity for kind in instance.vehicles} == {"rigid": 9000, "semi": 30_007}
    assert dict(instance.plants[0].fleet) == {"rigid": 20, "semi": 20}


def test_a_bad_cell_is_named_by_its_row_and_heading_and_can_be_passed_over():
    rows = sales()
    rows[5] = (*rows[5][:2], "broken")
    tables, mapping = completed(export(rows))
    (problem,) = apply(tables, mapping).problems
    assert str(problem).startswith('cc.csv, row 7: "vrel" is "broken"')
    mapping.allowed = [problem.shortcut]
    assert any("broken" in line for line in network(tables, mapping).assumed)


def test_a_saved_mapping_reads_next_weeks_files_under_other_names_and_names_a_changed_column():
    saved = json.loads(completed(export())[1].dumps())
    later = sales(35, FIRST_DAY + timedelta(7), seed=1)
    files = [(f"week 11 {name}", data) for name, data in export(later)]
    assert by_tank(mdirp.read(*files, mapping=saved), "demand") == pytest.approx(
        mean_demands(later, 35), abs=1e-4
    )
    with pytest.raises(mdirp.InputError, match=r'cc\.csv: the column "vrel" is gone.*New here: "Menge"'):
        mdirp.read(*export(amount="Menge"), mapping=saved)
    mapping = ImportMapping.from_dict(saved)
    replace_column(mapping, mapping.table("cc.csv"), "vrel", "Menge")
    assert (
        mdirp.read(*export(amount="Menge"), mapping=mapping).customers
        == mdirp.read(*export(), mapping=saved).customers
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "later mdirp"),
        ({"format": "other"}, "this is no mapping"),
        ({"values": {"opening": 3}}, 'Did you mean "opening_share"'),
    ],
)
def test_a_wrong_mapping_is_explained(change, message):
    with pytest.raises(mdirp.InputError, match=message):
        mdirp.read(*export(), mapping=json.loads(completed(export())[1].dumps()) | change)


def test_the_command_takes_a_mapping_and_set_wins_over_it(tmp_path):
    for name, data in [*export(), ("saved.json", completed(export())[1].dumps().encode())]:
        (tmp_path / name).write_bytes(data)
    out, flags = tmp_path / "out" / "network.json", ("--mapping", tmp_path / "saved.json")
    done = run("convert", *tmp_path.glob("*.csv"), *flags, "--set", "vehicle.capacity=9000", "--out", out)
    assert "Assumed: Every tank starts 50% full." in done.stderr
    assert mdirp.read(out).vehicle.capacity == 9000
    assert "vehicle.capacity" in mdirp.read(out).assumed[-1]
    assert load(tmp_path).instance.vehicle.capacity == 30_000


def test_reports_list_what_was_assumed():
    instance = network(*completed(export()))
    report = results_report(instance, [mdirp.solve(instance, iterations=50)])
    listed = [text for subject, text in assumptions(report).rows if subject == "Assumed in the import"]
    assert "Every tank starts 50% full" in listed
    assert any("30,000" in text for text in listed)


@pytest.mark.parametrize("seed", range(8))
def test_whatever_the_user_picks_gives_a_network_or_a_message_and_can_be_saved(seed):
    draw = random.Random(seed)
    legs = table("dd.csv", ("a", "b", "km"), *((a, b, 9) for a in STATIONS for b in STATIONS))
    tables, mapping = completed([*export(sales(4)), legs])
    for _ in range(25):
        chosen = draw.choice(mapping.tables)
        if draw.random() < 0.25:
            chosen.role, chosen.heading_row = draw.choice(list(ROLES)), draw.choice([0, 1, 1, 1, 2])
            reconsider(mapping, chosen, tables)
        else:
            meaning = draw.choice(["", *meanings_for(chosen.role)])
            give_meaning(mapping, chosen, draw.choice(list(chosen.columns)), meaning, tables)
        outcome = apply(tables, mapping)
        assert bool(outcome.problems) != bool(outcome.instance)
    assert ImportMapping.from_dict(json.loads(mapping.dumps())) == mapping


def what_the_user_knows(name, mapping):
    def depot(lat, lon, load, day, km):
        mapping.depots, mapping.places = ["Depot"], {"Depot": Place(across=lon, up=lat)}
        mapping.trucks = {"": {"load": load, "fixed_cost": day, "cost_per_distance": km}}

    if name == "invoices":
        depot(-38.08, 144.36, 36_000, 450, 2.4)
        mapping.values = {"opening_share": 50}
        mapping.table("Storage.csv").columns["Vessel Grade"].codes = {
            "ULP91": "MS",
            "PULP98": "MS",
            "ADF": "DIST",
        }
    elif name == "wet-stock":
        depot(51.74, 19.82, 32_000, 900, 5.5)
    elif name == "day-orders":
        mapping.table("coefficients.csv").columns["Sym"].codes["k_0"] = "fixed_cost"
    elif name == "other-script":
        mapping.values = {"periods": 5}
    elif name == "two-fleets":
        mapping.values = {"periods": 6, "opening_share": 40}
        mapping.trucks["heavy_lorries"] = {"fixed_cost": 320, "cost_per_distance": 1.5}
        mapping.trucks["light_lorries"] = {"fixed_cost": 210, "cost_per_distance": 1.1}
    else:
        mapping.trucks = {"": {"max_hours": 11}}


@pytest.mark.parametrize("name", EXPORTS)
@pytest.mark.outside
def test_the_reference_exports_need_only_what_their_user_knows(cases, name):
    mapping = propose(tables_of(files_of(cases, name)))
    what_the_user_knows(name, mapping)
    instance = mdirp.read(*files_of(cases, name), mapping=json.loads(mapping.dumps()))
    assert_is_the_truth(instance, cases, name)


def test_a_repeated_reading_is_not_a_second_tank():
    rows = [(FIRST_DAY + timedelta(n), tank[0], 7000 - 500 * n) for n in (0, 1, 1, 2, 2) for tank in TANKS]
    instance = network(*completed(export(rows, "Level")))
    assert by_tank(instance, "demand")["S3", "blue"] == pytest.approx(500)
    assert by_tank(instance, "initial_stock")["S3", "blue"] == 6000


def test_stray_dates_a_long_gap_and_overlapping_files_are_told():
    def warnings(files):
        outcome = apply(*completed(files))
        return outcome.instance, " ".join(map(str, outcome.warnings))

    instance, told = warnings(export([*sales(), ("1900-01-01", "T10", 5), ("2099-12-31", "T10", 5)]))
    assert "years from the others: 2 rows" in told
    assert by_tank(instance, "demand") == pytest.approx(mean_demands(sales(), 28), abs=1e-4)
    assert (
        "between 2031-03-30 and 2031-06-01"
        in warnings(export(sales() + sales(first=FIRST_DAY + timedelta(90))))[1]
    )
    assert "If they overlap" in warnings([*export(), ("dd.csv", export()[2][1])])[1]
    assert warnings(export())[1] == ""


@pytest.mark.parametrize(
    ("heading", "levels"), [("Stock %", (25, 50)), ("Stock", (0.25, 0.5)), ("Stock", ("25%", "50%"))]
)
def test_stock_may_be_a_share_of_the_tank(heading, levels):
    rows = [
        (name, 45.123, lon, 8000, level, 300)
        for name, lon, level in zip("AB", (9.123, 9.456), levels, strict=True)
    ]
    instance = network(
        *completed([table("sites.csv", ("Site", "Lat", "Lon", "Capacity", heading, "Demand"), *rows)])
    )
    assert [customer.initial_stock for customer in instance.customers] == [2000, 4000]


def test_each_product_may_have_a_column_of_its_own():
    rows = [(FIRST_DAY + timedelta(n), site, 300, 700) for n in range(10) for site in STATIONS]
    tables, mapping = completed([export()[0], table("sales.csv", ("Date", "Site", "Oro", "Plata"), *rows)])
    mapping.values["tank_days"] = 10
    mapping.table("sales.csv").columns["Oro"].product = "Oro"
    give_meaning(mapping, mapping.table("sales.csv"), "Plata", "sold", tables)
    sizes = by_tank(network(tables, mapping), "capacity")
    assert (sizes["S1", "Oro"], sizes["S1", "Plata"]) == (3000, 7000)


def test_a_misspelt_site_is_counted_in_a_warning_until_a_code_names_it_and_outflows_may_be_negative():
    rows = [
        (FIRST_DAY + timedelta(n), site, -90) for n in range(9) for site in ("S1", "S2", "S3", "S4", "S-five")
    ]
    tables, mapping = completed([*export()[:2], table("sales.csv", ("Date", "Site", "Sold"), *rows)])
    assert 'in 9 of 45 rows, "Site" names no site in aa.csv: "S-five"' in str(
        apply(tables, mapping).warnings[0]
    )
    mapping.table("sales.csv").columns["Site"].codes = {"S-five": "S5"}
    assert by_tank(network(tables, mapping), "demand")["S5", "red"] == 90


SITES = [("Site", "Capacity", "Demand"), ("A", 9000, 500), ("B", 9000, 600), ("C", 9000, 700)]
KM = [(0, 11, 12, 13), (11, 0, 4, 5), (12, 4, 0, 6), (13, 5, 6, 0)]


@pytest.mark.parametrize(
    ("files", "between"),
    [
        ([table("sites.csv", *SITES), table("km.csv", *KM)], 4),
        (
            [
                table("sites.csv", *SITES),
                table("km.csv", ("", 0, 1, 2, 3), *((n, *r) for n, r in enumerate(KM))),
            ],
            4,
        ),
        ([table("sites.csv", *SITES), table("km.csv", ("Depot", *"ABC"), *KM)], 4),
        ([table("sites.csv", *SITES), table("km.csv", ("From", *"ABC"), ("Depot", 11, 12, 13))], None),
        (
            [table("sites.csv", *((*row, km) for row, km in zip(SITES, ("Km", 11, 12, 13), strict=True)))],
            None,
        ),
    ],
)
def test_distances_may_be_a_bare_square_an_oblong_or_a_column(files, between):
    tables, mapping = completed(files)
    mapping.places = {}
    matrix = network(tables, mapping).distance_matrix
    km = {
        (a, b): value
        for a, row in zip(matrix.ids, matrix.values, strict=True)
        for b, value in zip(matrix.ids, row, strict=True)
    }
    assert (km["Depot", "A"], km["C", "Depot"], km["A", "B"]) == (11, 13, between)


def test_opening_hours_may_count_minutes_from_midnight():
    rows = [("A", 45.123, 9.123, 9000, 500, 480, 1050), ("B", 45.456, 9.456, 9000, 500, 360, 720)]
    tables, mapping = completed(
        [table("sites.csv", ("Site", "Lat", "Lon", "Capacity", "Demand", "Opens", "Closes"), *rows)]
    )
    mapping.trucks[""]["speed"] = 50
    assert [customer.window for customer in network(tables, mapping).customers] == [(8, 17.5), (6, 12)]
