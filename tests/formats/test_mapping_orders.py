"""Orders, least drops, throughput, optional plants and emissions through the guided import."""

import json
from datetime import timedelta

import pytest

import mdirp
from mdirp.formats.mapping.applying.network import apply
from mdirp.formats.mapping.proposing import propose, reconsider
from mdirp.formats.workbook_writer import workbook_bytes
from mdirp.views.imports import orders_by_period, totals
from tests.formats.company import FIRST_DAY, STATIONS, by_tank, export, table, tables_of
from tests.formats.test_mapping import completed, meanings, network

BOOK = [
    ("S1", 4, 0, 1),
    ("S2", 6.5, 1, 1),
    ("S3", 8, 0, 3),
    ("S4", 3, 2, 4),
    ("S5", 5, 1, 2),
    ("S1", 7, 3, 4),
]
WANTED = {(site, size, first + 1, last + 1) for site, size, first, last in BOOK}


def day(number):
    return FIRST_DAY + timedelta(number)


def order_files(
    headings=("Order date", "Customer", "Tonnes", "Deliver from", "Deliver by"), name="orders.csv", book=BOOK
):
    rows = [
        (day(-9 + n), site, size, day(first), day(last)) for n, (site, size, first, last) in enumerate(book)
    ]
    return [export()[0], table(name, headings, *rows)]


def orders_of(instance):
    return {(c.id, o.quantity, o.first, o.last) for c in instance.customers for o in c.orders or ()}


@pytest.mark.parametrize(
    ("name", "headings"),
    [
        ("orders.csv", ("Order date", "Customer", "Tonnes", "Deliver from", "Deliver by")),
        ("SalesOrders.csv", ("Created", "Ship-to", "Order Qty", "Available", "Deadline")),
        ("pedidos.csv", ("Data do pedido", "Cliente", "Quantidade", "Entrega a partir de", "Prazo")),
        ("Aufträge.csv", ("Erfasst", "Kunde", "Menge", "Lieferung ab", "Lieferung bis")),
    ],
)
def test_dated_orders_span_their_own_horizon(name, headings):
    outcome = apply(*completed(order_files(headings, name)))
    assert orders_of(outcome.instance) == WANTED
    assert outcome.instance.period_labels == tuple(day(n).isoformat() for n in range(5))
    assert totals(outcome)["orders"] == "6"
    assert sum(row[-1] for row in orders_by_period(outcome).rows) == 33.5


def test_orders_in_an_unknown_language_need_only_their_tables_role():
    tables, mapping = completed(order_files(("ak", "bel", "cor", "dum", "eft"), "bb.csv"))
    mapping.table("bb.csv").role = "tanks"
    reconsider(mapping, mapping.table("bb.csv"), tables)
    assert orders_of(network(tables, mapping)) == WANTED


@pytest.mark.parametrize(("heading", "is_deadline"), [("Delivery date", False), ("Due date", True)])
def test_one_list_with_one_date_is_enough(heading, is_deadline):
    rows = [
        (f"A{n}", site, *STATIONS[site], size, day(first))
        for n, (site, size, first, _) in enumerate(BOOK[:5])
    ]
    files = [table("export.csv", ("Order no", "Customer", "Lat", "Lon", "Quantity", heading), *rows)]
    wanted = {(site, size, 1 if is_deadline else first + 1, first + 1) for site, size, first, _ in BOOK[:5]}
    assert orders_of(network(*completed(files))) == wanted


@pytest.mark.parametrize("amount", ["Tonnes", "Pallets"])
@pytest.mark.parametrize("step", [1, 7])
def test_an_orders_number_is_not_its_quantity(amount, step):
    rows = [(500 + step * n, site, size, day(first)) for n, (site, size, first, _) in enumerate(BOOK)]
    files = [export()[0], table("orders.csv", ("Order", "Customer", amount, "Delivery date"), *rows)]
    assert orders_of(network(*completed(files))) == {(*order[:3], order[2]) for order in WANTED}


@pytest.mark.parametrize(("heading", "meaning"), [("Demand", "order"), ("Daily demand", "demand")])
def test_a_demand_with_no_tank_is_an_order_unless_it_is_a_rate(heading, meaning):
    sites = table("sites.csv", ("Site", "Lat", "Lon", heading), *((s, *at, 30) for s, at in STATIONS.items()))
    assert meanings(propose(tables_of([sites])), "sites.csv")[-1] == meaning


def test_a_shorter_plan_tells_of_the_orders_that_it_leaves():
    tables, mapping = completed(order_files())
    mapping.values["periods"] = 3
    outcome = apply(tables, mapping)
    assert orders_of(outcome.instance) == {(*o[:3], min(o[3], 3)) for o in WANTED if o[2] <= 3}
    assert "1 order" in str(outcome.warnings[0])


def test_overlapping_orders_are_asked_about_and_backward_ones_refused():
    tables, mapping = completed(order_files(book=[*BOOK, ("S3", 2, 2, 4)]))
    outcome = apply(tables, mapping)
    assert ["share some of their days" in problem.text for problem in outcome.problems] == [True]
    assert "read.overlaps" in outcome.findings.choices
    mapping.settings["read.overlaps"] = "join"
    assert ("S3", 10, 3, 4) in orders_of(network(tables, mapping))
    problems = apply(*completed(order_files(book=[*BOOK, ("S2", 2, 4, 3)]))).problems
    assert problems[0].place == "orders.csv, row 8"


def test_months_of_orders_are_a_history():
    book = [(site, 500, n, n) for n in range(0, 120, 4) for site in STATIONS]
    assert propose(tables_of(order_files(book=book))).table("orders.csv").role == "sales"


def test_customers_with_tanks_stand_beside_those_with_orders():
    rows = [("S1", 9000, 300, ""), ("S2", 8000, 200, ""), ("S3", "", "", 700)]
    headings = ("Site", "Lat", "Lon", "Capacity", "Demand", "Quantity ordered")
    instance = network(
        *completed([table("sites.csv", headings, *((r[0], *STATIONS[r[0]], *r[1:]) for r in rows))])
    )
    assert orders_of(instance) == {("S3", 700, 1, 1)}
    assert by_tank(instance, "demand") == {("S1", ""): 300, ("S2", ""): 200}


def test_least_drops_throughput_optional_plants_and_emissions_have_columns():
    tanks = [(site, 9000, 300, 1500) for site in (*STATIONS, "S1")]
    files = [
        export()[0],
        table("tanks.csv", ("Site", "Capacity", "Demand", "Minimum delivery"), *tanks),
        table(
            "depots.csv",
            ("Depot", "Lat", "Lon", "Daily throughput", "Candidate"),
            ("N", 45.3, 9.3, 40_000, "no"),
            ("S", 45.0, 9.4, "", "yes"),
        ),
        table(
            "trucks.csv", ("Type", "Capacity", "CO2 (g/km)"), ("Rigid", 14_000, 780), ("Artic", 30_000, 1050)
        ),
    ]
    tables = tables_of(files)
    mapping = propose(tables)
    mapping.values["opening_share"] = 50
    assert meanings(mapping, "tanks.csv")[-1] == "min_drop"
    instance = network(tables, mapping)
    assert (instance.customers[0].capacity, instance.customers[0].min_drop) == (18_000, 1500)
    assert [(p.max_throughput, p.optional) for p in instance.plants] == [(40_000, False), (None, True)]
    assert [kind.emissions for kind in instance.vehicle_types] == pytest.approx([0.78, 1.05])


@pytest.mark.parametrize("files", [export(), order_files()])
def test_what_was_assumed_survives_a_workbook(files):
    instance = mdirp.read(*files, mapping=json.loads(completed(files)[1].dumps()))
    instance = mdirp.Instance.from_dict(instance.to_dict() | {"assumed": [*instance.assumed, "=1+1", "12"]})
    for full in (False, True):
        assert mdirp.read(("network.xlsx", workbook_bytes(instance, full=full))).assumed == instance.assumed
