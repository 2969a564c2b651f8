"""Several products, in each layout that distributors keep them in."""

import pytest

from mdirp import read
from mdirp.formats import load
from tests.formats.planner import advice, csv_files, refused, tables, text_rows

TANKS = {
    ("Itu", "Gasolina"): (15000, 6000, [1200, 1300, 950]),
    ("Itu", "Diesel S10"): (10000, 4000, [700, 0, 800]),
    ("São Roque", "Diesel S10"): (20000, 12000, [2500, 2400, 2750]),
}
PLACES = {"Itu": [-23.2642, -47.299], "São Roque": [-23.5292, -47.1353]}
FUELS = ("Gasolina", "Diesel S10")
PRODUCTS = text_rows("Produto|Teor de etanol (%)\nGasolina|27\nDiesel S10|0")


def of(name, product, part):
    return TANKS.get((name, product), ("", "", [""] * 3))[part]


BARE = [["Posto", "Lat", "Lon", "Holding cost"], *([name, *place, 0.004] for name, place in PLACES.items())]
SITES = {
    "a table of tanks": {
        "Customers": BARE,
        "Tanques": [
            ["Posto", "Combustível", "Capacidade", "Estoque"],
            *([*key, *t[:2]] for key, t in TANKS.items()),
        ],
    },
    "a row for each tank": {
        "Customers": [
            [*BARE[0], "Grade", "Tank size", "Opening stock"],
            *([name, *PLACES[name], 0.004, product, *t[:2]] for (name, product), t in TANKS.items()),
        ]
    },
    "the station written once": {
        "Customers": [
            [*BARE[0], "Holds", "Tank size", "Opening stock"],
            [*BARE[1], "Gasolina", 15000, 6000],
            ["", "", "", 0.004, "Diesel S10", 10000, 4000],
            [*BARE[2], "Diesel S10", 20000, 12000],
        ]
    },
    "a column for each product": {
        "Customers": [
            [
                *BARE[0],
                "Gasolina capacity (L)",
                "Gasolina stock",
                "Capacidade Diesel S10",
                "Estoque inicial - Diesel S10",
            ],
            *([*row, *(of(row[0], fuel, part) for fuel in FUELS for part in (0, 1))] for row in BARE[1:]),
        ]
    },
    "headings with underscores, and numbered tanks": {
        "Customers": [
            [*BARE[0], "Tank no", "cap_Gasolina", "stock_Gasolina", "cap_Diesel_S10", "stock_Diesel_S10"],
            *([*row, 2, *(of(row[0], fuel, part) for fuel in FUELS for part in (0, 1))] for row in BARE[1:]),
        ]
    },
    "a table of tanks for each product": {
        "Customers": BARE,
        **{
            f"Tanques {fuel}": [
                ["Posto", "Capacidade", "Estoque"],
                *([name, *t[:2]] for (name, product), t in TANKS.items() if product == fuel),
            ]
            for fuel in FUELS
        },
    },
    "products above their columns": {
        "Customers": [
            [*BARE[0], "Gasolina", "", "Diesel S10", ""],
            ["", "", "", "", "Capacity", "Stock", "Capacity", "Stock"],
            *(
                [*row, *(of(row[0], fuel, part) or 0 for fuel in FUELS for part in (0, 1))]
                for row in BARE[1:]
            ),
        ]
    },
}
LONG = [
    [name, t + 1, product.upper(), values[t]]
    for (name, product), (*_, values) in TANKS.items()
    for t in range(3)
]
SALES = {
    "rows": [["Cliente", "Dia", "Produto", "Litros"], *LONG],
    "an unknown heading": [["Cliente", "Dia", "Item", "Litros"], *LONG],
    "periods across": [["Customer", "Fuel", 1, 2, 3], *([*key, *t[2]] for key, t in TANKS.items())],
    "products across": [
        ["Customer", "Day", "Gasolina (L)", "Vendas Diesel S10"],
        *([name, t + 1, *(of(name, fuel, 2)[t] for fuel in FUELS)] for name in PLACES for t in range(3)),
    ],
}


def files(sites="a table of tanks", sales="rows", **more):
    sheets = {**tables(), **SITES[sites], "Demand": SALES[sales], "Produtos": PRODUCTS, **more}
    return csv_files({name: rows for name, rows in sheets.items() if rows})


def tanks_of(instance):
    return {
        (site.id, tank.product): (tank.capacity, tank.initial_stock, list(tank.demand))
        for site in instance.customers
        for tank in site.all_tanks
    }


@pytest.mark.parametrize("sales", SALES)
@pytest.mark.parametrize("sites", SITES)
def test_every_layout_gives_the_same_tanks(sites, sales):
    reading = load(files(sites, sales))
    assert (tanks_of(reading.instance), reading.warnings) == (TANKS, ())
    assert [(product.id, product.input_ratio) for product in reading.instance.products] == [
        ("Gasolina", 0.27),
        ("Diesel S10", 0),
    ]


@pytest.mark.parametrize("name", ["{} sales", "Vendas {}", "{}"])
def test_a_table_of_sales_for_each_product(name):
    sales = {
        name.format(fuel): [["Customer", 1, 2, 3], *([k[0], *t[2]] for k, t in TANKS.items() if k[1] == fuel)]
        for fuel in FUELS
    }
    assert tanks_of(read(*files(Demand=None, **sales))) == TANKS
    assert "several products" in str(
        refused(csv_files({k: v for k, v in tables().items() if k != "Demand"} | sales))
    )


@pytest.mark.parametrize("stock", [6150.5, 2027.5, 12.5])
def test_a_stock_that_looks_like_a_date(stock):
    headings, *rows = SITES["a table of tanks"]["Tanques"]
    instance = read(*files(Tanques=[headings, *([*row[:3], stock] for row in rows)]))
    assert {tank[1] for tank in tanks_of(instance).values()} == {stock}


def test_one_ratio_for_all_products_is_doubted_and_none_is_asked_for():
    reading = load(files(Produtos=None))
    assert [product.input_ratio for product in reading.instance.products] == [0.27, 0.27]
    mended = read(*files(Produtos=None), settings=advice(reading.warnings[0]))
    assert [product.input_ratio for product in mended.products] == [0.27, 0]
    error = refused(files(Produtos=None, Settings=[["vehicle_capacity", 30000], ["periods", 3]]))
    assert error.findings.missing == ["products.Gasolina.input_ratio", "products.Diesel S10.input_ratio"]


ONE_TANK = {"Customers": tables()["Customers"][:3], "Tanques": None, "Produtos": None}


@pytest.mark.parametrize("sales", SALES)
def test_two_fuels_and_one_tank_ask_for_what_is_lacking(sales):
    given = files(sales=sales, **ONE_TANK)
    error = refused(given, {"read.repeats": "sum"})
    assert len(error.problems) == 1 and "gasolina" in str(error).lower() and "Add a Tanks table" in str(error)
    assert read(*given, settings={"read.product": "together"}).customers[0].demand == (1900, 1300, 1750)
    diesel = read(*given, settings={"read.product": "diesel s10"})
    assert (diesel.version, diesel.customers[0].demand) == (1, (700, 0, 800))


def test_fuels_that_never_share_a_day_are_not_merged():
    sales = text_rows("Customer|Day|Grade|Qty\nItu|1|A|5\nItu|2|B|6\nItu|3|A|7\nSão Roque|1|A|5")
    assert '"A" and "B"' in str(refused(files(**ONE_TANK, Demand=sales)))


def test_an_unknown_column_that_tells_repeats_apart_is_named():
    sales = [
        ["Customer", "Day", "Line", "Qty"],
        *([n, t, line, 500] for n in PLACES for t in (1, 2, 3) for line in ("Red", "Blue")),
    ]
    assert 'differ in "Line" (Red and Blue)' in str(refused(files(**ONE_TANK, Demand=sales)))
    assert (
        "Red and Blue" in load(files(**ONE_TANK, Demand=sales), settings={"read.repeats": "sum"}).warnings[0]
    )


def test_one_product_named_throughout_is_the_plain_problem():
    sheets = tables()
    sheets["Customers"][0][3:5] = "Diesel capacity", "Diesel stock"
    sheets["Demand"] = [
        [row[0], "Diesel" if n else "Product", *row[1:]] for n, row in enumerate(sheets["Demand"])
    ]
    assert read(*csv_files(sheets)) == read(*csv_files(tables()))


def test_two_tanks_of_one_product_add_up():
    tanks = [*SITES["a table of tanks"]["Tanques"], ["Itu", "gasolina", 5000, 1000]]
    reading = load(files(Tanques=tanks))
    assert (
        tanks_of(reading.instance)["Itu", "Gasolina"][:2] == (20000, 7000)
        and "added up" in reading.warnings[0]
    )


@pytest.mark.parametrize(
    ("row", "sale", "words"),
    [
        (
            ["Itu", "Etanol", 5000, 9000],
            ["Itu", 1, "Etanol", 5],
            "row 5 (Itu, Etanol): initial_stock is 9,000 but",
        ),
        (["Itu", "Etanol", 5000, 900], [], "row 5 (Itu, Etanol): demand is missing"),
        (["Iut", "Gasolina", 5000, 900], [], 'row 5 (Iut): there is no site "Iut"'),
        ([], ["São Roque", 1, "Gasolina", 5], '"São Roque" has no tank for "Gasolina"'),
    ],
)
def test_one_fault_in_a_tank_gives_one_problem(row, sale, words):
    more = {"Tanques": [*SITES["a table of tanks"]["Tanques"], row], "Demand": [*SALES["rows"], sale]}
    (problem,) = refused(files(**more)).problems
    assert words in str(problem)
