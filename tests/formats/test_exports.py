"""Tables as pivot tables and sales systems export them."""

from datetime import datetime

import pytest

from mdirp.formats import load
from tests.formats.planner import (
    DEMAND,
    SETTINGS,
    csv_file,
    long_demand,
    one_table,
    refused,
    same,
    tables,
    with_column,
    xlsx,
)

HEADINGS = ["customer", "period", "quantity"]


def with_demand(rows):
    return xlsx({**tables(), "Demand": rows})


def test_a_customer_written_once_above_its_rows():
    rows = [HEADINGS]
    for name, values in DEMAND.items():
        rows += [["" if t else name, t + 1, value] for t, value in enumerate(values)]
        rows.append([f"{name} Total", "", sum(values)])
    same(with_demand(rows), warns="repeat the one above")


def test_a_period_written_once_above_its_rows():
    rows = [[name, t + 1 if name == "Itu" else "", v[t]] for t in range(3) for name, v in DEMAND.items()]
    same(with_demand([HEADINGS, *rows]), warns="repeat the one above")


@pytest.mark.parametrize("column", [0, 1])
def test_one_forgotten_cell_is_not_filled_in(column):
    rows = long_demand([1, 2, 3])
    rows[4][column] = ""
    assert f"the {HEADINGS[column]} is missing" in str(refused(with_demand(rows)))


@pytest.mark.parametrize("corner", ["Row Labels", "Rótulos de Linha"])
def test_a_pivot_table_with_its_own_headings(corner):
    rows = [[name, *values, sum(values)] for name, values in DEMAND.items()]
    same(with_demand([["Sum of Qty", "Column Labels"], [corner, 1, 2, 3, "Grand Total"], *rows]))


@pytest.mark.parametrize("style", [lambda stamp: stamp, lambda stamp: f"{stamp:%d/%m/%Y %H:%M}"])
def test_time_stamps_do_not_multiply_the_periods(style):
    rows = [
        [name, style(datetime(2027, 3, 20 + t, 8 + hour)), value]
        for hour, (name, values) in enumerate(DEMAND.items())
        for t, value in enumerate(values)
    ]
    same(with_demand([HEADINGS, *rows]), warns="times of day are left out")


def test_shifts_stay_periods():
    same(
        with_demand(long_demand([datetime(2027, 3, 20, hour) for hour in (6, 14, 22)])),
        warns="shorter than a day",
    )


def test_days_that_run_into_the_next_month():
    same(with_demand([["customer", 30, 31, 1], *tables()["Demand"][1:]]), warns="start at 30")


def test_one_capacity_column_limits_suppliers_too():
    rows = one_table()
    rows[1][5] = rows[1][4]
    files = [csv_file("all.csv", [row[:4] + row[5:] for row in rows])]
    same(files, SETTINGS, warns="read as availability")
    assert not any("availability unlimited" in line for line in load(files, settings=SETTINGS).notes)


def test_a_customer_on_a_row_of_its_own():
    rows = [HEADINGS]
    for name, values in DEMAND.items():
        rows += [[name], *(["", t + 1, value] for t, value in enumerate(values))]
    same(with_demand(rows), warns="repeat the one above")


@pytest.mark.parametrize("heading", ["Litres", "Volume (L)"])
def test_sales_in_money_give_way_to_the_quantity(heading):
    rows = [[*row, 6 * row[2]] for row in long_demand([1, 2, 3])[1:]]
    same(with_demand([["customer", "period", heading, "Sales (R$)"], *rows]))


def test_stock_in_money_gives_way_to_the_quantity():
    sheets = with_column("Customers", "Estoque inicial (R$)", 100, 200, 300)
    sheets["Customers"][0][4] = "Estoque"
    same(xlsx(sheets))


def test_a_quantity_in_money_alone_is_read_with_a_warning():
    same(with_demand(long_demand([1, 2, 3], ("customer", "period", "Sales ($)"))), warns="is money")


@pytest.mark.parametrize(("heading", "warns"), [("Qty", "with no unit count as that"), ("Qty (m³)", None)])
def test_a_column_of_units_is_not_dropped_in_silence(heading, warns):
    rows = [[*row, "m3"] for row in long_demand([1, 2, 3])[1:]]
    same(with_demand([["customer", "period", heading, "UoM"], *rows]), warns=warns)


def test_a_fixed_cost_per_month_is_pointed_out():
    sheets = tables()
    sheets["Settings"].append(["Fixed cost per truck (R$/month)", 0])
    same(xlsx(sheets), warns="is per month")
