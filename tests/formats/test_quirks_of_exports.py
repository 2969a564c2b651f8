"""Joins, histories, trucks and units, as other systems export them. All data is made up."""

import json
from datetime import time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from mdirp.formats import load
from tests.formats.planner import refused, xlsx

SETTINGS = {"periods": 2, "vehicle.capacity": 9000}
PLACES = "Name,x,y|Elm,3,0|Oak,0,4"
STATIONS = "Name,x,y,Capacity,Stock|Elm,3,0,5000,900|Oak,0,4,6000,800"
TANKS = (
    "Tank code,Station,Fuel,Capacity,Stock|a,Elm,Diesel,3000,900|b,Elm,Diesel,2000,600|c,Oak,Petrol,900,800"
)


def files(**tables):
    tables = {"depots": "Name,x,y|Yard,0,0"} | tables
    return [(f"{name}.csv", rows.replace("|", "\n").encode()) for name, rows in tables.items()]


def read(settings=SETTINGS, **tables):
    return load(files(**tables), settings=settings)


def stations(heading, first, second):
    return (
        f"Name,x,y,Capacity,Stock,Demand,{heading}|Elm,3,0,5000,900,70,{first}|Oak,0,4,6000,800,80,{second}"
    )


def each(reading, key):
    return [getattr(site, key) for site in reading.instance.customers]


def demands(reading):
    return [site.all_tanks[0].demand for site in reading.instance.customers]


NUMBERED = "Name,x,y,Demand|1,3,0,70|2,0,4,80"


@pytest.mark.parametrize("headings", ["id,customer_id", "Tank ID,Station", "Ref,Site code"])
def test_a_rows_own_number_is_not_its_site(headings):
    reading = read(customers=NUMBERED, tanks=f"{headings},Capacity,Stock|1,2,6000,0|2,1,5000,0")
    assert each(reading, "capacity") == [5000, 6000] and not reading.warnings


def test_two_columns_that_name_different_sites_are_pointed_out():
    reading = read(customers=NUMBERED, tanks="id,code,Capacity,Stock|1,2,6000,0|2,1,5000,0")
    assert '"id" and "code" name different sites' in reading.warnings[0]


@pytest.mark.parametrize(
    "sales",
    [
        "Tank code,Day,Sales|a,1,10|b,1,5|c,1,7|a,2,20|b,2,6|c,2,8",
        "Station,Tank No,Day,Sales|Elm,a,1,10|Elm,b,1,5|Oak,c,1,7|Elm,a,2,20|Elm,b,2,6|Oak,c,2,8",
        "Tank ID,Mon,Tue|a,10,20|b,5,6|c,7,8",
    ],
)
def test_sales_by_tank_add_up_as_the_tanks_do(sales):
    assert demands(read(customers=PLACES, tanks=TANKS, sales=sales)) == [(15, 26), (7, 8)]


def test_one_tank_given_twice_is_still_refused():
    sales = "Tank code,Day,Sales|a,1,10|a,1,5|c,1,7|a,2,20|c,2,8"
    assert "given twice" in str(refused(files(customers=PLACES, tanks=TANKS, sales=sales), SETTINGS))


def test_a_day_on_which_one_of_two_tanks_is_not_read_is_no_fall():
    levels = "Tank code,Day,Level|a,1,900|b,1,600|c,1,800|a,2,800|c,2,750|a,3,700|b,3,500|c,3,700"
    assert demands(read(customers=PLACES, tanks=TANKS, readings=levels)) == [(150, 150), (50, 50)]


def test_a_history_counts_the_days_without_a_sale():
    rows = [f"{name},2027-05-{day:02},500" for day in (3, 4, 7, 12) for name in ("Elm", "Oak")]
    sales = "|".join(["Customer,Date,Litres", *rows])
    assert demands(read(SETTINGS | {"read.history": "average"}, customers=STATIONS, sales=sales)) == [200] * 2


@pytest.mark.parametrize("is_wide", [False, True])
def test_sales_by_the_hour_add_up_to_days_or_are_said_not_to(is_wide):
    stamps = [f"2027-05-0{day} {hour}:00" for day in (3, 4) for hour in (10, 15)]
    long = ["Site,Time,Litres", *(f"{name},{stamp},40" for stamp in stamps for name in ("Elm", "Oak"))]
    sales = "|".join(["Time,Elm,Oak", *(f"{stamp},40,40" for stamp in stamps)] if is_wide else long)
    assert (
        demands(read(SETTINGS | {"units.period": "day"}, customers=STATIONS, sales=sales)) == [(80, 80)] * 2
    )
    assert "shorter than a day" in read(customers=STATIONS, sales=sales).warnings[0]


@pytest.mark.parametrize("inflow", ["Deliveries", "Receipts"])
def test_a_daily_stock_sheet_gives_its_sales(inflow):
    rows = [f"2027-05-0{day},{name},900,50,{day}0,800" for day in (3, 4) for name in ("Elm", "Oak")]
    reading = read(customers=STATIONS, book="|".join([f"Date,Station,Opening,{inflow},Sold,Closing", *rows]))
    assert demands(reading) == [(30, 40)] * 2 and not reading.warnings


@pytest.mark.parametrize(
    ("cells", "window", "words"),
    [
        (("540,1020", "450,900"), (9, 17), "minutes from midnight"),
        (("630,1050", "450,1140"), (10.5, 17.5), "minutes from midnight"),
        (("600,1200", "900,1230"), (6, 12), "If these are minutes"),
        (("0630,1050", "0450,1140"), (6.5, 10 + 50 / 60), None),
    ],
)
def test_bare_times_are_minutes_or_digits(cells, window, words):
    reading = read(SETTINGS | {"vehicle.speed": 50}, customers=stations("Opens,Closes", *cells))
    assert each(reading, "window")[0] == pytest.approx(window, abs=0.01)
    assert [words in line for line in reading.warnings] == [True] * bool(words)


@pytest.mark.parametrize("headings", ["Site A,Site B", "Customer 1,Customer 2", "From station,To station"])
def test_two_tables_of_legs_make_one_matrix_and_days_are_24_hours(headings):
    reading = read(
        customers=stations("Notes", "", ""),
        outward="Depot,Customer,km,Transit time (days)|Yard,Elm,3,1|Yard,Oak,4,0.5",
        between=f"{headings},km,Transit time (days)|Elm,Oak,5,2",
    )
    assert reading.instance.distance_matrix.values == ((0, 3, 4), (3, 0, 5), (4, 5, 0))
    assert reading.instance.duration_matrix.values == ((0, 24, 12), (24, 0, 48), (12, 48, 0))


def test_availability_of_1_or_0_is_a_flag():
    mills = "Name,x,y,Availability|Near,1,1,0|Far,9,9,1"
    reading = read(SETTINGS | {"input_ratio": 1}, customers=stations("Notes", "", ""), suppliers=mills)
    assert [(mill.id, mill.availability) for mill in reading.instance.suppliers] == [("Far", None)]


TRUCKS = "Plate,Type,Capacity|K1,Van,3000|K2,Rigid,9000|K3,Rigid,12000|K4,Artic,30000"


@pytest.mark.parametrize(
    ("heading", "cell", "allowed"),
    [
        ("Allowed vehicles", "rigid", ("Rigid A", "Rigid B")),
        ("Allowed vehicles", "no Rigid", ("Van", "Artic")),
        ("Allowed vehicles", "Rigid A or smaller", ("Van", "Rigid A")),
        ("Max truck", "Rigid", ("Van", "Rigid A", "Rigid B")),
        ("Biggest vehicle type", "Van", ("Van",)),
        ("Largest truck", "any", None),
    ],
)
def test_access_by_family_and_by_size(heading, cell, allowed):
    reading = read({"periods": 2}, customers=stations(heading, cell, ""), trucks=TRUCKS)
    assert each(reading, "vehicles") == [allowed, None]


def test_an_unknown_column_about_access_is_named():
    reading = read({"periods": 2}, customers=stations("Access class", "B", "C"), trucks=TRUCKS)
    assert '"Access class"' in reading.warnings[0]


def test_a_type_without_a_cost_that_others_have_is_named():
    vehicles = "Type,Capacity,Cost per km|Van,3000,n/a|Artic,30000,4"
    reading = read({"periods": 2}, customers=stations("Notes", "", ""), vehicles=vehicles)
    assert '"Van" has no cost_per_distance' in reading.warnings[0]


@pytest.mark.parametrize("name", ["trailers", "units"])
def test_a_list_of_trailers_is_the_fleet(name):
    fleet = {name: "index,capacity,cost_per_km,fixed_cost|1,7000,2,90|2,7000,2,90"}
    network = read({"periods": 2}, customers=stations("Notes", "", ""), **fleet).instance
    assert (network.vehicle.capacity, network.plants[0].max_vehicles) == (7000, 2)


@pytest.mark.parametrize(
    ("headings", "cells"), [("Pump House Lat,Pump House Long", "52.2,0.1"), ("Town or city", "Cambridge UK")]
)
def test_positions_under_longer_headings(headings, cells):
    customers = f"Name,{headings},Capacity,Stock,Demand|Elm,{cells},5000,900,70"
    reading = read(depots="Name,lat,lon|Yard,52.3,0.2", customers=customers)
    assert each(reading, "lat") == [pytest.approx(52.2, abs=0.05)]


@pytest.mark.parametrize(("heading", "cell"), [("Level (%)", "40"), ("Stock %", "0.4"), ("Stock", "40%")])
def test_a_stock_in_per_cent_is_a_share_of_the_tank(heading, cell):
    reading = read(customers=f"Name,x,y,Capacity,Demand,{heading}|Elm,3,0,5000,70,{cell}")
    assert each(reading, "initial_stock") == [2000]


def test_a_share_past_the_tank_is_refused():
    customers = "Name,x,y,Capacity,Demand,Level %|Elm,3,0,5000,70,400"
    assert "Write 0 to 100" in str(refused(files(customers=customers), SETTINGS))


@pytest.mark.parametrize("shown", ["h:mm", "[h]:mm"])
def test_24_hours_in_a_workbook_with_1904_dates(shown):
    def as_1904(book):
        book.epoch = CALENDAR_MAC_1904
        book["Vehicles"]["D2"].number_format = book["Customers"]["H2"].number_format = shown

    sheets = {
        "Plants": [["Name", "x", "y"], ["Yard", 0, 0]],
        "Customers": [
            ["Name", "x", "y", "Capacity", "Stock", "Demand", "Opens", "Closes"],
            ["Elm", 3, 0, 5000, 900, 70, time(6), timedelta(1)],
        ],
        "Vehicles": [["Type", "Capacity", "Speed", "Max hours"], ["Van", 3000, 50, timedelta(1)]],
    }
    network = load(xlsx(sheets, as_1904), settings={"periods": 2}).instance
    assert (network.vehicle.max_hours, network.customers[0].window) == (24, (6, 24))


@pytest.mark.parametrize(
    "content",
    [
        {"vehicles": [{"id": 1, "start": [2, 4]}], "jobs": [{"id": 1, "location": [1, 4], "delivery": [3]}]},
        {"depots": [{"idx": 0}], "customers": [{"idx": 1, "tankSize": 5, "usage": 1, "pos": [0, 1]}]},
    ],
)
def test_another_tools_json_gets_one_sentence(content):
    (problem,) = refused([("problem.json", json.dumps(content).encode())]).problems
    assert "not an mdirp instance file" in problem.message
