"""Demand as sales systems, forecasts and tank gauges give it."""

import statistics
from datetime import date, timedelta

import pytest

from mdirp import read
from mdirp.formats import load
from tests.formats.planner import DEMAND, advice, brazilian, csv_files, refused, same, tables

DAYS = ("2027-03-30", "2027-03-31", "2027-04-01")


def instead(name, rows):
    sheets = {**tables(), name: rows}
    return {key: value for key, value in sheets.items() if key == name or key != "Demand"}


def invoices(headings):
    lines = [(name, day, v[t]) for t, day in enumerate(DAYS) for name, v in DEMAND.items()]
    return [
        headings.split("|"),
        *([7100 + n, day, name, q, 5.75, 5.75 * q] for n, (name, day, q) in enumerate(lines)),
    ]


@pytest.mark.parametrize(
    ("name", "headings"),
    [
        ("Faturamento", "Nº NF|Data de emissão|Destinatário|Qtd faturada|Preço unit.|Valor total"),
        ("export", "Doc|Posting date|Ship-to party|Billed qty|Net price|Amount"),
        ("Sales", "Ticket|Sale date|Account name|Litres sold|Price|Sales"),
        ("Invoices", "Invoice #|Billed on|Bill To|Volume delivered (L)|Rate|Net"),
    ],
)
def test_invoices(name, headings):
    assert same(csv_files(instead(name, invoices(headings)))).instance.period_labels == DAYS


def test_headings_that_say_nothing():
    rows = [row[1:4] for row in invoices("|When|Who|How much||")]
    same(csv_files(instead("dump", rows)), warns='"How much" is an unknown heading')


def test_invoices_of_one_day_add_up_unless_cancelled():
    head, *rows = [[*row, "Paid"] for row in invoices("Invoice|Invoice date|Customer|Qty|Price|Total")]
    rows[0][3:6] = 1000, 5.75, 5750
    rows += [[9, DAYS[0], "Itu", 200, 5.75, 1150, "Open"], [10, DAYS[1], "Itu", 400, 5.75, 2300, "Cancelled"]]
    same(csv_files(instead("Sales", [[*head[:-1], "Status"], *rows])))


@pytest.mark.parametrize(
    ("headings", "periods", "labels"),
    [
        (["Mês", "Dia"], [(12, 30), (12, 31), (1, 1)], ("30 Dec", "31 Dec", "1 Jan")),
        (["Dia", "Mês"], [(30, "março"), (31, "março"), (1, "abril")], ("30 março", "31 março", "1 abril")),
        (["Day", "Month", "Year"], [(30, 3, 2027), (31, 3, 2027), (1, 4, 2027)], DAYS),
        (["Ano", "Semana"], [(2026, 52), (2026, 53), (2027, 1)], ("2026-W52", "2026-W53", "2027-W01")),
        (["Wk", "Yr"], [("W51", 27), ("W52", 27), ("W1", 28)], ("2027-W51", "2027-W52", "2028-W01")),
        (
            ["Year", "Month"],
            [(2026, "Nov"), (2026, "Dec"), (2027, "Jan")],
            ("2026-11-01", "2026-12-01", "2027-01-01"),
        ),
        (["Week", "Weekday"], [(9, "Sat"), (9, "Sun"), (10, "Mon")], ("W09 Sat", "W09 Sun", "W10 Mon")),
        (["Year", "Month", "Date"], [(2027, 3, DAYS[0]), (2027, 3, DAYS[1]), (2027, 4, DAYS[2])], DAYS),
        (
            ["Year", "Month", "Week"],
            [(2026, 12, 51), (2026, 12, 52), (2027, 1, 1)],
            ("2026-W51", "2026-W52", "2027-W01"),
        ),
    ],
)
def test_a_period_in_several_columns(headings, periods, labels):
    rows = [[name, *period, v[t]] for name, v in DEMAND.items() for t, period in enumerate(periods)]
    across = [[*period, *(v[t] for v in DEMAND.values())] for t, period in enumerate(periods)]
    for layout in ([["Cliente", *headings, "Litros"], *rows[::-1]], [[*headings, *DEMAND], *across[::-1]]):
        assert same(csv_files(instead("Demand", layout))).instance.period_labels == labels


def levels(heading, *more):
    rows = [["Posto", "Data", heading, *more]]
    for site in tables()["Customers"][1:]:
        used = [sum(DEMAND[site[0]][:t]) for t in range(4)]
        rows += [[site[0], day, site[4] - u] for day, u in zip(("2027-03-29", *DAYS), used, strict=True)]
    return rows


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("Demand", "Closing stock"),
        ("Medições", "Volume (L)"),
        ("dump", "Nível do tanque"),
        ("Sales", "Dip"),
        ("ATG", "Litres in tank"),
    ],
)
def test_levels_are_not_demand(name, heading):
    assert same(csv_files(instead(name, levels(heading))), warns="levels").instance.period_labels == DAYS


def test_levels_give_the_opening_stock_and_count_deliveries():
    sheets = instead("Readings", levels("Level", "Delivered"))
    sheets["Customers"] = [row[:4] + row[5:] for row in sheets["Customers"]]
    for row in sheets["Readings"][3:5]:
        row[2] += 5000
    assert any("a level rises" in line for line in load(csv_files(sheets)).warnings)
    sheets["Readings"][3].append(5000)
    same(csv_files(sheets), warns="the first is the opening stock")


def test_levels_with_a_column_for_each_day_and_meters_that_rise():
    rows = levels("Level")[1:]
    wide = [
        ["Station", *(row[1] for row in rows[:4])],
        *([rows[n][0], *(row[2] for row in rows[n : n + 4])] for n in (0, 4, 8)),
    ]
    same(csv_files(instead("Tank levels", wide)), warns="levels")
    meters = [["Posto", "Data", "Encerrante"], *([name, day, 90_000 - level] for name, day, level in rows)]
    same(csv_files(instead("Bombas", meters)), warns="meters that only rise")


def history(days):
    weekly = (900, 1000, 1000, 1100, 1500, 700, 300)
    values = [weekly[t % 7] + 40 * (t // 7 % 3 - 1) for t in range(days)]
    rows = [[date(2027, 1, 4) + timedelta(t), *[value] * 3] for t, value in enumerate(values)]
    sheets = instead("Vendas", [["Data", *DEMAND], *rows])
    del sheets["Settings"][1]
    return sheets, values


def test_a_long_forecast_is_cut_to_the_horizon():
    sheets, values = history(730)
    files = csv_files(sheets, delimiter=";", style=brazilian)
    error = refused(files)
    assert error.findings.missing == ["periods"]
    instance = read(*files, settings=advice(error))
    assert (instance.customers[0].demand, instance.period_labels[-1], instance.version) == (
        tuple(values[:7]),
        "2027-01-10",
        1,
    )
    sheets["Settings"].append(["Horizonte", 7])
    reading = load(csv_files(sheets))
    assert reading.instance == instance and "cut to the first 7" in reading.warnings[0]


def test_a_longer_history_is_offered_for_the_spread():
    sheets, values = history(63)
    reading = load(csv_files(sheets), settings={"periods": 5})
    (offer,) = [choice for choice in reading.choices if choice.doubtful]
    assert reading.instance.customers[0].demand_sd == 0 and any("demand_sd" in note for note in reading.notes)
    # The weekly pattern is known in advance, so only the spread within a weekday is uncertainty.
    spread = pytest.approx(statistics.stdev(values[::7]), rel=1e-3)
    first = read(*csv_files(sheets), settings={"periods": 5, offer.key: "spread"}).customers[0]
    assert (first.demand, first.demand_sd) == (tuple(values[:5]), spread)
    ahead = read(*csv_files(sheets), settings={"periods": 5, offer.key: "average"})
    assert (ahead.customers[0].demand, ahead.customers[0].demand_sd) == (
        (900, 1000, 1000, 1100, 1500),
        spread,
    )
    assert ahead.period_labels[0] == "2027-03-08"


def test_a_short_history_has_one_mean():
    sheets, values = history(10)
    site = read(*csv_files(sheets), settings={"periods": 3, "read.history": "average"}).customers[0]
    assert (site.demand, site.demand_sd) == pytest.approx(
        (statistics.mean(values), statistics.stdev(values)), rel=1e-3
    )
