"""Lists of trucks, opening hours and weekdays, as people type them."""

from datetime import time, timedelta

import pytest

from mdirp import read
from mdirp.formats import load
from tests.formats.planner import (
    advice,
    csv_files,
    long_demand,
    refused,
    tables,
    text_rows,
    with_column,
    xlsx,
)

SPEED = {"vehicle.speed": 60}
WEEKEND = ("2027-04-02", "2027-04-03", "2027-04-04")


def with_trucks(text, name="Frota", plants=1, **more):
    sheets = {**tables(), name: text_rows(text), **more}
    sheets["Settings"] = [row for row in sheets["Settings"] if row[0] != "vehicle_capacity"]
    sheets["Plants"] += [["Cubatão", -23.88, -46.42, 28000, 9500, 0.002]] * (plants - 1)
    return csv_files(sheets, delimiter=";")


@pytest.mark.parametrize(
    ("name", "text", "trucks"),
    [
        ("Frota", "Placa|Capacidade (L)|Motorista\nABC1D23|30.000|A\nEFG4H56|30.000|B", 2),
        (
            "Trucks",
            "Reg|Payload|Status\nAB12 CDE|30000|Active\nAB13 CDE|30000|Workshop\nAB14 CDE|30000|Active",
            2,
        ),
        ("Sheet4", "Truck|Volume (L)\nBlue|30000\nRed|30000\nGreen|30000", 3),
        ("Veículos", "Tipo|Quantidade|Capacidade\nCarreta|4|30000", 4),
        ("Vehicles", "Model|Capacity\nTanker|30000", None),
    ],
)
def test_trucks_of_one_size_are_the_vehicle(name, text, trucks):
    instance = read(*with_trucks(text, name), settings={"read.decimal": "comma"})
    assert (instance.version, instance.vehicle.capacity, instance.vehicle.cost_per_distance) == (
        1,
        30000,
        4.8,
    )
    assert instance.plants[0].max_vehicles == trucks


def test_trucks_of_two_sizes_become_types_and_fleets():
    text = """Placa|Tipo|Base|Compartimentos|Medidor|Custo por km|Velocidade média (km/h)|Jornada
        AAA1|Toco|Paulínia|5+5+3|sim|3,1|55|10h
        AAA2|Toco|cubatao|5+5+3|sim|3,1|55|10h
        AAA3|Toco|Paulínia|5+5+3|sim|3,1|55|10h
        BBB1|Carreta|Paulínia|3x10000|não||50|10:30"""
    instance = read(*with_trucks(text, plants=2))
    small, large = (kind.model_dump(exclude_defaults=True) for kind in instance.vehicles)
    assert small == {
        "id": "Toco",
        "capacity": 13000,
        "compartments": (5000, 5000, 3000),
        "cost_per_distance": 3.1,
        "speed": 55,
        "max_hours": 10,
    }
    assert (large["capacity"], large["metered"], large["cost_per_distance"], large["max_hours"]) == (
        30000,
        False,
        4.8,
        10.5,
    )
    assert [dict(plant.fleet) for plant in instance.plants] == [{"Toco": 2, "Carreta": 1}, {"Toco": 1}]


def test_trucks_with_no_plant_set_no_limit_and_say_so():
    reading = load(with_trucks("Truck|Capacity\nT-1|15000\nT-2|30000\nT-3|15000", plants=2))
    assert [(kind.id, kind.capacity) for kind in reading.instance.vehicles] == [
        ("Truck 15000", 15000),
        ("T-2", 30000),
    ]
    assert reading.instance.plants[0].fleet is None and "sets no limit" in reading.warnings[0]


TYPES = "Type|Capacity|Trips per day\nRigid|15000|3\nArtic|36000|"


@pytest.mark.parametrize(
    "more",
    [
        {"Fleet": text_rows("Plant|Vehicle|Number\nPaulínia|rigid|2\nPaulínia|Artic|1")},
        {"Fleet by depot": text_rows("Depot|Rigid|Artic|Total\nPaulínia|2|1|3")},
        {"Trucks": text_rows("Plate|Type|Depot\nA1|Rigid|Paulínia\nA2|Rigid|Paulínia\nA3|Artic|Paulínia")},
        {"Plants": with_column("Plants", "Fleet", "2 Rigids + Artic x1")["Plants"]},
    ],
)
def test_a_fleet_by_plant(more):
    reading = load(with_trucks(TYPES, "Vehicle types", **more))
    assert (dict(reading.instance.plants[0].fleet), reading.warnings) == ({"Rigid": 2, "Artic": 1}, ())


def test_a_column_for_each_type_and_who_may_call():
    customers = with_column("Customers", "Veículos permitidos", "Rigid only", "todos", "no rigid")[
        "Customers"
    ]
    instance = read(
        *with_trucks("|Rigid|Artic\nCapacity|15000|36000\nFixed cost|200|300", Customers=customers)
    )
    assert [(kind.id, kind.fixed_cost) for kind in instance.vehicles] == [("Rigid", 200), ("Artic", 300)]
    assert [site.vehicles for site in instance.customers] == [("Rigid",), None, ("Artic",)]


@pytest.mark.parametrize(
    "typed",
    [
        "5+5+3",
        "5000/5000/3000",
        "5.000 / 5.000 / 3.000",
        "5,000; 5,000; 3,000",
        "2x5000 + 3000",
        "5000,5000,3000",
        "5 m³ + 5 m³ + 3 m³",
        "5-5-3",
        "5000 5000 3000",
    ],
)
@pytest.mark.parametrize("capacity", ["13000", ""])
def test_compartments(typed, capacity):
    vehicle = read(*with_trucks(f"Type|Capacity|Compartments\nRigid|{capacity}|{typed}")).vehicle
    assert (vehicle.capacity, vehicle.compartments) == (13000, (5000, 5000, 3000))


def test_compartments_in_columns_or_only_counted():
    assert read(*with_trucks("Type|C1|C2|C3\nRigid|5000|4000|")).vehicle.compartments == (5000, 4000)
    reading = load(with_trucks("Type|Capacity|Compartments\nRigid|15000|3"))
    assert reading.instance.vehicle.compartments == (5000,) * 3 and "only their number" in reading.warnings[0]


def first_customer(*columns, save=csv_files, periods=WEEKEND, **settings):
    sheets = {**tables(), "Demand": long_demand(periods)}
    for heading, cell in columns:
        sheets["Customers"][0].append(heading)
        sheets["Customers"][1].append(cell)
    reading = load(save(sheets), settings=SPEED | settings)
    return reading.instance.customers[0], reading.warnings


@pytest.mark.parametrize(
    ("typed", "window"),
    [
        ("08:00-17:30", (8, 17.5)),
        ("8:00 – 17:30", (8, 17.5)),
        ("das 8h às 17h30", (8, 17.5)),
        ("8 a 17", (8, 17)),
        ("8am to 5:30pm", (8, 17.5)),
        ("0800-1730", (8, 17.5)),
        ("8.30-17.00", (8.5, 17)),
        ("6h-24h", (6, 24)),
        ("06:00 às 00:00", (6, 24)),
        ("até 11h", (0, 11)),
        ("after 2 pm", (14, 24)),
        ("22:00-30:00", (22, 30)),
        ("24h", None),
        ("24 horas", None),
        ("24/7", None),
    ],
)
def test_opening_hours(typed, window):
    site, warnings = first_customer(("Horário de entrega", typed))
    assert (site.window, warnings) == (window, ())


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (("Opens", "Closes"), (time(8, 30), time(17))),
        (("Abertura", "Fechamento"), ("8h30", "17h")),
        (("Hora de abertura", "Hora de fechamento"), ("08:30", "17:00")),
        (("Window start", "Window end"), (8.5 / 24, 17 / 24)),
        (("Earliest", "Latest"), (830, 1700)),
        (("From", "To"), ("8:30 AM", "5:00 PM")),
    ],
)
def test_opening_and_closing_in_two_columns(headings, cells):
    save = xlsx if isinstance(cells[0], time) else csv_files
    site, warnings = first_customer(*zip(headings, cells, strict=True), save=save)
    assert (site.window, warnings) == ((8.5, 17), ())


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Unloading time", "45 min"),
        ("Tempo de descarga (min)", 45),
        ("service_hours", 0.75),
        ("Service time", "0:45"),
        ("Descarga", "0h45"),
        ("Service minutes", 45),
        ("Stop time", timedelta(minutes=45)),
    ],
)
def test_service_times(heading, cell):
    site, warnings = first_customer((heading, cell), save=xlsx if isinstance(cell, timedelta) else csv_files)
    assert (site.service_hours, warnings) == (0.75, ())


def test_a_bare_45_is_minutes_and_without_a_speed_is_no_reason_to_refuse():
    site, (warning,) = first_customer(("Service time", 45))
    assert site.service_hours == 0.75 and "read as minutes" in warning
    reading = load(csv_files(with_column("Customers", "Unloading (min)", 30, 45, 30)))
    assert reading.instance.version == 1 and advice(reading.warnings[0]) == SPEED


def test_a_window_over_midnight():
    site, (warning,) = first_customer(("Window", "22:00-06:00"))
    assert site.window == (22, 30) and "over midnight" in warning
    assert first_customer(("Window", "22:00-06:00"), **advice(warning))[0].window == (0, 6)


@pytest.mark.parametrize(
    ("heading", "typed", "closed"),
    [
        ("Closed", "Sunday", (3,)),
        ("Closed on", "Sat & Sun", (2, 3)),
        ("Dias sem entrega", "sábados e domingos", (2, 3)),
        ("Fechado", "fim de semana", (2, 3)),
        ("No deliveries", "Fri/Sun", (1, 3)),
        ("Closed", "Monday", ()),
        ("Closed", "1; 3", (1, 3)),
        ("Closed", "03/04/2027", (2,)),
        ("Delivery days", "Mon-Fri", (2, 3)),
        ("Dias de entrega", "2ª a sábado", (3,)),
        ("Dias de funcionamento", "segunda-feira a sexta-feira", (2, 3)),
        ("Open", "every day", ()),
        ("Open", "weekdays", (2, 3)),
        ("Opening hours", "Seg a Sáb 7h-19h", (3,)),
        ("Opening hours", "08:00-17:00 (Mon-Fri)", (2, 3)),
    ],
)
def test_weekdays(heading, typed, closed):
    site, warnings = first_customer((heading, typed))
    assert (site.closed, warnings) == (closed, ())


def test_weekdays_follow_the_horizon_and_ask_for_its_first_day():
    assert first_customer(("Closed", "Sunday"), periods=WEEKEND)[0].closed == (3,)
    sheets = {**with_column("Customers", "Closed", "Sunday", "2", ""), "Demand": long_demand(WEEKEND)}
    longer = read(*csv_files(sheets), settings={"periods": 10})
    assert [site.closed for site in longer.customers] == [(3, 10), (2, 5, 8), ()]
    site, (warning,) = first_customer(("Closed", "Tuesday"), periods=(1, 2, 3))
    assert site.closed == (2,) and "taken to be a Monday" in warning
    assert first_customer(("Closed", "Tuesday"), periods=(1, 2, 3), **{"read.first_day": "sunday"})[
        0
    ].closed == (3,)


def test_settings_for_all_sites_and_the_first_date():
    sheets = tables()
    sheets["Settings"] += text_rows(
        "Start date|2027-04-02\nDias sem entrega|domingo\nLoading time|40 min\nAverage speed|50 "
        "km/h\nShift length|9 h"
    )
    reading = load(csv_files(sheets))
    instance = reading.instance
    assert (instance.period_labels, instance.customers[2].closed, reading.warnings) == (WEEKEND, (3,), ())
    assert (instance.plants[0].service_hours, instance.vehicle.speed, instance.vehicle.max_hours) == (
        40 / 60,
        50,
        9,
    )


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("Window", "17:00-08:00", "It closes before it opens. Put the opening hour first"),
        ("Window", "8-12, 14-18", "A site has one window"),
        ("Window", "mornings", "as in 08:00-17:00"),
        ("Window", "8:75-17:00", "An hour has 60 minutes"),
        ("Closed", "Funday", "Write weekdays, dates or"),
        ("Allowed vehicles", "Bike", 'There is no vehicle type "Bike". Write "Rigid" or "Artic"'),
        ("Service time", "1 coffee", "Write a length of time"),
    ],
)
def test_nonsense_gets_the_place_the_value_and_the_way_out(heading, cell, words):
    customers = with_column("Customers", heading, "", cell, "")["Customers"]
    (problem,) = refused(with_trucks(TYPES, Customers=customers), SPEED).problems
    assert (
        problem.place == "Customers.csv, row 3 (São Roque)"
        and cell in problem.message
        and words in problem.message
    )


def test_hours_with_no_speed_ask_for_one():
    files = csv_files(with_column("Customers", "Window", "8-17", "", ""))
    error = refused(files)
    assert 'window at "Itu"' in str(error) and error.findings.missing == ["vehicle.speed"]
    assert read(*files, settings=advice(error)).customers[0].window == (8, 17)


def test_compartments_that_do_not_add_up():
    (problem,) = refused(
        with_trucks(f"{TYPES}".replace("Trips per day", "Compartments").replace("|3\n", "|5000+4000\n"))
    ).problems
    assert problem.place == "Frota.csv, row 2 (Rigid)" and "add up to 9,000" in problem.message
