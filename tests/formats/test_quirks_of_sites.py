"""Tables of sites and of settings with one quirk each, in other words and layouts."""

import pytest

from mdirp import read
from mdirp.formats import load
from tests.formats.planner import (
    DEMAND,
    advice,
    changed,
    csv_files,
    long_demand,
    one_table,
    refused,
    same,
    substance,
    tables,
    truth,
    with_column,
    xlsx,
)

SITES = ("Suppliers", "Plants", "Customers")


def both_angles(heading, form):
    sheets = tables()
    for name in SITES:
        head, *rows = sheets[name]
        sheets[name] = [[head[0], heading, *head[3:]]]
        sheets[name] += [
            [site, form.format(lat=lat, lon=lon, s=-lat, w=-lon), *rest] for site, lat, lon, *rest in rows
        ]
    return sheets


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Long/Lat", "{lon}/{lat}"),
        ("Coordenadas (longitude, latitude)", "{lon}, {lat}"),
        ("Location (lon lat)", "{lon} {lat}"),
        ("LngLat", "[{lon},{lat}]"),
        ("Coordinates (x, y)", "{lon}; {lat}"),
        ("WKT", "POINT ({lon} {lat})"),
        ("GPS", "{w} W, {s} S"),
        ("Localização (lat, long)", "{lat}, {lon}"),
        ("Location", "{lat}, {lon}"),
        ("Map link", "https://maps.example/place/@{lat},{lon},15z"),
    ],
)
def test_both_angles_follow_their_heading(heading, form):
    same(csv_files(both_angles(heading, form)))


@pytest.mark.parametrize(
    "rows", [[("Customers", 1), ("Customers", 3)], [("Customers", n) for n in (1, 2, 3)], [("Plants", 1)]]
)
def test_swapped_angles_are_asked_about_and_can_be_turned(rows):
    sheets = tables()
    for name, row in rows:
        sheets[name][row][1:3] = sheets[name][row][2:0:-1]
    (warning,) = load(csv_files(sheets)).warnings
    assert all(sheets[name][row][0] in warning for name, row in rows) and "swapped" in warning
    same(csv_files(sheets), advice(warning))


@pytest.mark.parametrize("axes", [("Y", "X"), ("Coordenada Y", "Coordenada X")])
def test_x_and_y_in_degrees(axes):
    sheets = tables()
    for name in SITES:
        sheets[name][0][1:3] = axes
    (warning,) = load(csv_files(sheets)).warnings
    same(csv_files(sheets), advice(warning))
    sheets["Settings"][4][0] = "Custo por km"
    reading = same(csv_files(sheets), warns="read as degrees of longitude and latitude")
    assert read(*csv_files(sheets), settings=advice(reading.warnings[0])).distance == "euclidean"


def test_x_for_latitude_is_noticed_where_the_other_way_is_sea():
    sheets = changed("Settings", 4, 0, "Cost per km")
    for name in SITES:
        sheets[name][0][1:3] = "x", "y"
    same(csv_files(sheets), warns="degrees of latitude and longitude")


@pytest.mark.parametrize(
    "row",
    [
        ["Cost per 100 km", 480],
        ["Custo por 100km (R$)", 480],
        ["Frete (R$/100 km)", 480],
        ["Custo variável a cada 100 km", 480],
        ["cost_per_1000_km", 4800],
        ["Transport cost", "480 per 100 km"],
        ["Running cost", 480, "EUR/100km"],
        ["Cost per km (cents)", 480],
    ],
)
def test_a_cost_for_many_kilometres(row):
    sheets = tables()
    sheets["Settings"][4] = row
    assert any("divided by" in note for note in same(csv_files(sheets, delimiter=";")).notes)


def test_a_holding_cost_for_a_thousand_litres():
    sheets = changed("Customers", 0, 6, "Holding cost (per 1,000 L per day)")
    for row in sheets["Customers"][1:]:
        row[6] = round(1000 * row[6], 6)
    same(csv_files(sheets))


@pytest.mark.parametrize(
    ("heading", "kept", "out"),
    [
        ("Active?", "Y", "N"),
        ("Ativo", "Sim", "Não"),
        ("Status", "Open", "Closed"),
        ("Situação cadastral", "ATIVO", "BAIXADO"),
        ("Inactive", "", "x"),
        ("Closed", "no", "yes"),
        ("is_active", 1, 0),
        ("Include in plan", "TRUE", "FALSE"),
        ("Account", "Active", "Suspended"),
        ("Status", "", "Out of service"),
        ("Em operação", "S", "N"),
        ("Status", "A", "I"),
    ],
)
def test_rows_that_are_not_in_use(heading, kept, out):
    sheets = with_column("Customers", heading, kept, kept, kept)
    sheets["Customers"].insert(2, ["Salto", "", "", "?", "", "", "", out])
    sheets["Demand"].append(["Salto", 5, 5, 5])
    same(csv_files(sheets), warns='left out "Salto"')


@pytest.mark.parametrize(
    "cells",
    [
        ("Has shop", "Yes", "No", "No"),
        ("Open 24h", "Yes", "No", "Yes"),
        ("Telefone", 1140231000, 1147121000, 1145211000),
    ],
)
def test_other_flags_and_contacts_change_nothing(cells):
    same(csv_files(with_column("Customers", *cells)))


def test_an_unknown_state_is_pointed_out():
    same(
        csv_files(with_column("Customers", "Status", "Active", "Pending", "Active")),
        warns='"Pending" are planned',
    )


@pytest.mark.parametrize("table", ["Customers", "Postos", "Sheet3"])
@pytest.mark.parametrize("cells", [("Type", "C", "P", "S"), ("Categoria", "Posto", "Fábrica", "Depósito")])
def test_customers_have_types_of_their_own(table, cells):
    sheets = with_column("Customers", *cells)
    sheets[table] = sheets.pop("Customers")
    same(csv_files(sheets))


@pytest.mark.parametrize(
    ("heading", "big"), [("UoM", "m³"), ("Unidade", "M3"), ("Measured in", "kL"), ("Unit", "cubic metres")]
)
def test_each_row_in_its_own_unit(heading, big):
    sheets = with_column("Customers", heading, "litres", big, "L")
    sheets["Customers"][2][3:7] = 20, 12, 0.5, 3.5
    assert substance(read(*csv_files(sheets))) == substance(truth())
    sheets["Customers"][2][6] = 0.0035  # per litre, like the rest
    same(csv_files(sheets), warns="multiplied by 1,000")


@pytest.mark.parametrize(("unit", "litres"), [("hl", 100), ("US gal", 3.785411784), ("imp gal", 4.54609)])
def test_units_of_nearly_the_same_size(unit, litres):
    instance = read(*csv_files(with_column("Customers", "Unit", "L", unit, "L")))
    assert [site.capacity for site in instance.customers] == pytest.approx([15000, 20000 * litres, 10000])


def test_an_unknown_unit_is_named():
    same(csv_files(with_column("Customers", "Unit", "L", "drums", "L")), warns='"drums" under "Unit"')


@pytest.mark.parametrize("units", [("L", "m3", "L"), ("m3", "m3", "m3")])
def test_sales_in_their_own_unit(units):
    rows = [["Cliente", "Dia", "Qtd", "UM"]]
    for (name, values), unit in zip(DEMAND.items(), units, strict=True):
        rows += [[name, t, v / (1000 if unit == "m3" else 1), unit] for t, v in enumerate(values, 1)]
    same(csv_files({**tables(), "Demand": rows}), warns="multiplied by 1,000")


@pytest.mark.parametrize("heading", ["Litros vendidos/dia", "Typical daily draw", "Galonagem", "Rate"])
def test_demand_under_an_unknown_heading(heading):
    sheets = with_column("Customers", heading, 1200, 2500, 800)
    del sheets["Demand"]
    reading = load(csv_files(sheets))
    assert [site.demand for site in reading.instance.customers] == [1200, 2500, 800]
    assert [heading in line and "demand" in line for line in reading.warnings] == [True]


def test_the_likely_columns_are_offered():
    sheets = with_column("Customers", "Pumps", 4, 6, 2)
    del sheets["Demand"]
    assert "Is it" not in str(refused(csv_files(sheets)))
    sheets["Customers"] = [
        [*row, *cells]
        for row, cells in zip(sheets["Customers"], [("Summer", "Winter"), *[(900, 700)] * 3], strict=True)
    ]
    error = refused(csv_files(sheets))
    assert 'Is it "Summer" or "Winter"?' in str(error)
    assert read(*csv_files(sheets), settings=advice(error)).customers[0].demand == 900


def test_each_table_numbers_its_own_sites():
    sheets = tables()
    for name in (*SITES, "Demand"):
        for number, row in enumerate(sheets[name][1:], 1):
            row[0] = f"{number:02d}"
    sheets["Inflow"] = [["plant", 1, 2, 3], ["01", 0, 50, 0]]
    reading = load(csv_files(sheets))
    assert [site.id for site in reading.instance.sites] == ["01", "02", "03", "Plant 01", "Supplier 01"]
    assert reading.instance.plants[0].inflow == (0, 50, 0) and "made unique" in reading.warnings[0]


@pytest.mark.parametrize(
    ("name", "headings"),
    [
        ("Estoque inicial", ["Posto", "Litros"]),
        ("Customer stock", ["Station", "Stock on hand"]),
        ("Sheet7", ["Local", "Saldo atual"]),
        ("Tank levels", ["Site", "Level"]),
        ("Dips", ["Site", "Litres"]),
        ("Inventory", ["Who", "Opening stock (L)"]),
    ],
)
def test_a_column_in_a_table_of_its_own(name, headings):
    sheets = tables()
    sheets[name] = [headings]
    for group in ("Plants", "Customers"):
        sheets[name][1:1] = [[row[0].upper(), row[4]] for row in sheets[group][1:]]
        sheets[group] = [row[:4] + row[5:] for row in sheets[group]]
    same(csv_files(sheets))


def test_positions_in_a_table_of_their_own():
    sheets = tables()
    sheets["Locations"] = [
        ["Name", "Latitude", "Longitude"],
        *(row[:3] for n in SITES for row in sheets[n][1:]),
    ]
    same(csv_files(sheets | {name: [row[:1] + row[3:] for row in sheets[name]] for name in SITES}))


def test_two_tables_that_disagree():
    extra = [["Customer", "Opening stock", "Closing stock", "Service time"], ["Itu", 10, 0, ""]]
    assert "row 2 (Itu): initial_stock is given twice, as 6,000 and 10" in str(
        refused(csv_files({**tables(), "Stock": extra}))
    )


def beside(*parts, gap=1):
    height = max(map(len, parts))
    widths = [max(map(len, part)) + gap for part in parts]
    padded = [[*part, *[[]] * (height - len(part))] for part in parts]
    return [
        [cell for row, width in zip(rows, widths, strict=True) for cell in [*row, *[""] * (width - len(row))]]
        for rows in zip(*padded, strict=True)
    ]


@pytest.mark.parametrize("gap", [0, 1, 3])
def test_tables_side_by_side_under_titles(gap):
    titles = ("Parâmetros", "Nossas usinas", "Bases", "Lista de postos", "Demanda")
    parts = [[[title], *rows] for title, rows in zip(titles, tables().values(), strict=True)]
    same(csv_files({"Rede": [["Plano da semana"], [], *beside(*parts, gap=gap)]}))


def test_tables_side_by_side_with_no_titles_or_at_different_heights():
    sheets = tables()
    sheets["Plants"][0][0], sheets["Customers"][0][0] = "Depot", "Station"
    same(xlsx({"Sites": beside(sheets.pop("Plants"), sheets.pop("Customers")), **sheets}))
    sheets = tables()
    left = [["Mills"], *sheets.pop("Suppliers"), [], ["Depots"], *sheets.pop("Plants")]
    same(csv_files({"Network": beside(left, [[], ["Stations"], *sheets.pop("Customers")]), **sheets}))


def test_an_empty_column_within_one_table_splits_nothing():
    rows = [[*row[:4], "", *row[4:9], "", *row[9:]] for row in one_table()]
    same(csv_files({"Settings": tables()["Settings"], "Sites": rows}))


def test_the_depot_that_serves_a_customer_is_a_question():
    sheets = with_column("Customers", "Base", "Paulínia", "Cubatão", "Cubatão")
    sheets["Plants"].append(["Cubatão", -23.88, -46.42, 28000, 9500, 0.002])
    (warning,) = load(csv_files({**sheets, "Demand": long_demand([1, 2, 3])})).warnings
    assert read(*csv_files(sheets), settings=advice(warning)).customers[1].plants == ("Cubatão",)
