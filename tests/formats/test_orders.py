"""Orders, least drops, throughput, optional plants and emissions in workbooks and planners' tables."""

import pytest

import mdirp
from mdirp import InputError, Instance
from mdirp.formats import load, workbook_bytes
from mdirp.model.arrays import arrays_of
from tests.fleet_networks import draw
from tests.order_networks import two_depots

DEPOT = "plants", "Name,x,y|Yard,0,0"
FARMS = "customers", "Name,x,y|Farm,30,0|School,30,40"
MIXED = "customers", "Name,x,y,Capacity,Opening stock,Demand|Farm,30,0,,,|School,30,40,5000,4000,100"


def read(*tables, **settings):
    files = [(f"{name}.csv", rows.replace("|", "\n").encode()) for name, rows in tables]
    return load(files, settings={"vehicle.capacity": 9000, **settings})


def orders(reading):
    net = arrays_of(reading.instance)
    return [(net.tanks.names[k], quantity, first + 1, last + 1) for k, first, last, quantity in net.orders]


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_workbook_gives_the_network_back(seed, full):
    raw = draw(seed, orders=True, products=seed % 2).to_dict()
    if seed > 3:
        raw["customers"] = [
            {"id": site["id"], "x": 1, "y": 2, "orders": site.get("orders", [])} for site in raw["customers"]
        ]
    network = Instance.from_dict(raw)
    assert mdirp.read(("network.xlsx", workbook_bytes(network, full=full))) == network


def test_a_workbook_keeps_an_open_last_period():
    network = Instance.from_dict(two_depots())
    assert mdirp.read(("network.xlsx", workbook_bytes(network))) == network


@pytest.mark.parametrize(
    "table",
    [
        ("orders", "Customer,Quantity,First,Last|Farm,1000,1,2|School,900,2,4|farm,2000,1,2|Total,3900,,"),
        ("orders", "Order no,Client,Litres,Earliest,Latest|7,Farm,3000,Mon,Tue|8,School,900,Tue,Thu"),
        (
            "book",
            "Customer,Qty,From,Deliver by|Farm,3000,2027-03-15,2027-03-16|School,900,2027-03-16,2027-03-18",
        ),
        (
            "pedidos",
            "Cliente;Quantidade;A partir de;Prazo|Farm;3.000,0;15/03/2027;16/03/2027|"
            "School;900;16/03/2027;18/03/2027",
        ),
    ],
)
def test_a_table_of_orders_gives_their_ranges_and_the_horizon(table):
    reading = read(DEPOT, FARMS, table)
    assert orders(reading) == [("Farm", 3000, 1, 2), ("School", 900, 2, 4)]
    assert reading.instance.periods == 4


@pytest.mark.parametrize("name", ["customers", "orders"])
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("Name,x,y,Litres,First day,Last day|Farm,30,0,3000,1,2|Farm,30,0,900,3,3", [(1, 2), (3, 3)]),
        (
            "Name,x,y,Litres,Delivery date|Farm,30,0,3000,2027-03-16|Farm,30,0,900,2027-03-18",
            [(1, 1), (3, 3)],
        ),
    ],
)
def test_the_customers_own_table_may_hold_the_orders(name, rows, expected):
    assert orders(read(DEPOT, (name, rows))) == [("Farm", 3000, *expected[0]), ("Farm", 900, *expected[1])]


def test_a_quantity_and_no_tank_is_an_order_for_any_period():
    assert orders(read(DEPOT, ("customers", "Name,x,y,Litres|Farm,30,0,3000"), periods=3)) == [
        ("Farm", 3000, 1, 3)
    ]
    with pytest.raises(InputError, match="capacity"):
        read(DEPOT, ("customers", "Name,x,y,Demand|Farm,30,0,3000"), periods=3)


def test_some_customers_order_while_others_have_tanks():
    assert orders(read(DEPOT, MIXED, ("orders", "Customer,Quantity|Farm,3000"), periods=5)) == [
        ("Farm", 3000, 1, 5)
    ]


def test_orders_of_customers_with_tanks_are_still_their_demand():
    tanks = "customers", "Name,x,y,Capacity,Opening stock|School,30,40,5000,4000"
    sales = "orders", "Customer,Due date,Quantity|School,2027-03-16,300|School,2027-03-17,400"
    assert read(DEPOT, tanks, sales).instance.customers[0].demand == (300, 400)


def test_orders_name_their_products():
    table = "orders", "Customer,Product,Quantity,First,Last|Farm,Diesel,1000,1,2|Farm,Petrol,500,2,2"
    assert orders(read(DEPOT, FARMS, table)) == [("Farm (Diesel)", 1000, 1, 2), ("Farm (Petrol)", 500, 2, 2)]


def test_dates_go_by_the_start_date_and_an_order_past_the_end_is_named():
    settings = "settings", "key,value|periods,3|Start date,2027-03-15"
    rows = "Customer,Quantity,First,Last|Farm,3000,2027-03-13,2027-03-16|School,900,2027-03-17,2027-03-25"
    reading = read(DEPOT, FARMS, settings, ("orders", f"{rows}|Farm,50,2027-03-20,2027-03-21"))
    assert orders(reading) == [("Farm", 3000, 1, 2), ("School", 900, 3, 3)]
    assert "1 order outside the horizon" in " ".join(reading.warnings)


def test_orders_that_share_a_period_are_asked_about():
    tables = DEPOT, FARMS, ("orders", "Customer,Quantity,First,Last|Farm,1000,1,3|Farm,500,2,4")
    with pytest.raises(InputError, match=r"orders.csv, row 3.*shares period 2") as refusal:
        read(*tables)
    assert "join" in refusal.value.findings.choices["read.overlaps"].options
    assert orders(read(*tables, **{"read.overlaps": "join"})) == [("Farm", 1500, 2, 3)]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Form,10,1,2", 'there is no customer "Form"'),
        ("Farm,-10,1,2", 'quantity is "-10"'),
        ("Farm,,1,2", "quantity is missing"),
        ("Farm,lots,1,2", '"lots"'),
        ("Farm,10,soon,2", 'first is "soon"'),
        ("Farm,10,0,2", "Periods count from 1"),
        ("Farm,10,3,2", "first is 3 but last is 2"),
    ],
)
def test_a_bad_row_is_named(row, words):
    with pytest.raises(InputError) as refusal:
        read(DEPOT, FARMS, ("orders", f"Customer,Quantity,First,Last|School,900,1,3|{row}"))
    assert words in str(refusal.value) and "row 3" in str(refusal.value)


def test_the_new_columns_are_read_in_their_own_units():
    reading = read(
        ("plants", "Name,x,y,Candidate,Max throughput (m3)|Yard,0,0,yes,20|Old,5,5,no,"),
        (
            "customers",
            "Name,x,y,Capacity (L),Opening stock (L),Demand (L),Minimum drop (m3)|Farm,3,0,5000,900,100,1.5",
        ),
        ("vehicles", "Type,Capacity (L),CO2 (g/km)|Rigid,9000,850"),
        periods=2,
    )
    net = arrays_of(reading.instance)
    assert (net.optional.tolist(), net.max_throughput[0], net.min_drop[0]) == ([True, False], 20_000, 1500)
    assert net.types[0].emissions == pytest.approx(0.85)
