"""Ordinary files of many kinds give the same network."""

import calendar
import io
import zipfile
from datetime import date, datetime

import pytest
import xlwt

from mdirp import read
from mdirp.formats import load
from tests.formats.planner import (
    DEMAND,
    SETTINGS,
    brazilian,
    changed,
    csv_file,
    csv_files,
    english,
    long_demand,
    one_table,
    refused,
    same,
    substance,
    tables,
    with_column,
    xlsx,
    zipped,
)

DAYS = [date(2027, 3, 30), date(2027, 3, 31), date(2027, 4, 1)]
ISO = tuple(day.isoformat() for day in DAYS)


@pytest.mark.parametrize("name", ["clean.xlsx", "planner.xlsx", "brazil", "sites.csv", "sites-unicode.txt"])
@pytest.mark.outside
def test_reference_files(cases, name):
    settings = {**SETTINGS, "road_factor": 1.25, "vehicle.fixed_cost": 650} if "sites" in name else {}
    reading = load([cases / "files" / name], settings=settings)
    assert substance(reading.instance) == substance(read(cases / "files" / "parana.json"))
    assert reading.warnings == ()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    ("delimiter", "style"), [(",", str), (",", english), (";", brazilian), ("\t", brazilian), ("|", str)]
)
def test_csv_dialects(encoding, delimiter, style):
    same(csv_files(tables(), delimiter=delimiter, encoding=encoding, style=style))


@pytest.mark.parametrize(
    ("name", "page"),
    [("Łódź Śródmieście", "cp1250"), ("Москва", "cp1251"), ("São João", "cp850"), ("Şişli Çağ", "cp1254")],
)
def test_other_code_pages_are_recognised_and_said(name, page):
    rows = [row for row in one_table() if row[1].isascii()]
    rows += [["plant", name, -23, -47, "", 9, 1, "", 0, "", "", ""]]
    reading = load([csv_file("all.csv", rows, encoding=page)], settings=SETTINGS)
    assert reading.instance.plants[0].id == name
    assert page in reading.warnings[0] and "read.encoding" in reading.warnings[0]


def test_a_zip_and_a_folder(tmp_path):
    files = csv_files(tables())
    litter = [("__MACOSX/._Demand.csv", b"\0\5"), ("photo.png", b"\x89PNG")]
    assert same(zipped([(f"week/{name}", data) for name, data in files] + litter)).instance.name == "tables"
    for name, data in files:
        (tmp_path / name).write_bytes(data)
    same([tmp_path])


def test_xls():
    book, stream = xlwt.Workbook(), io.BytesIO()
    for name, rows in tables().items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r + 2, c + 1, cell)
    book.save(stream)
    same([("old.xls", stream.getvalue())])


def ods(sheets, repeat=1):
    def cell(value):
        kind = 'string"' if isinstance(value, str) else f'float" office:value="{value}"'
        return f'<table:table-cell office:value-type="{kind}><text:p>{value}</text:p></table:table-cell>'

    start = f'<table:table-row table:number-rows-repeated="{repeat}">'
    body = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    content = (
        f"<office:document-content><office:spreadsheet>{body}</office:spreadsheet></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        [("mimetype", kind), ("META-INF/manifest.xml", "<m/>"), ("content.xml", content)], "open.ods"
    )


def test_ods():
    same(ods(tables()))


def test_an_error_in_an_xls_is_not_an_empty_cell():
    book, stream = xlwt.Workbook(), io.BytesIO()
    for name, rows in changed("Suppliers", 1, 3, None).items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.row(r).set_cell_error(c, "#REF!") if cell is None else sheet.write(r, c, cell)
    book.save(stream)
    assert 'row 2 (Usina Açu): availability is "#REF!"' in str(refused([("old.xls", stream.getvalue())]))


@pytest.mark.parametrize(
    "attributes",
    [
        'office:value-type="string" office:string-value="" calcext:value-type="error"',
        'table:formula="of:=1/0" office:value-type="float" office:value="0"',
    ],
)
def test_nor_is_one_in_an_ods(attributes):
    ((name, data),) = ods(changed("Suppliers", 1, 3, "#DIV/0!"))
    archive, shown = zipfile.ZipFile(io.BytesIO(data)), "><text:p>#DIV"
    parts = [
        (part, archive.read(part).decode().replace(f'office:value-type="string"{shown}', attributes + shown))
        for part in archive.namelist()
    ]
    assert 'row 2 (Usina Açu): availability is "#DIV/0!"' in str(refused(zipped(parts, name)))


@pytest.mark.parametrize("title", ["Values", "Valores"])
def test_a_title_above_the_settings_is_no_heading(title):
    for rows in (tables()["Settings"], tables()["Settings"][1:]):
        same(csv_files({**tables(), "Settings": [[title], *rows]}))


@pytest.mark.parametrize(
    "headings",
    [
        "Station|Lat.|Long.|Tank size (litres)|Current stock|Minimum level|Storage cost per litre per day",
        "CUSTOMER NAME|LATITUDE|LONGITUDE|MAX STOCK|STARTING INVENTORY|SAFETY STOCK|INVENTORY COST",
        "customerId|lat|lng|tankCapacity|initialStock|minStock|holdingCost",
        "site_name|lat_deg|lon_deg|capacity_l|opening_stock_l|min_stock_l|holding_cost_per_l",
        "Site|Lat (°)|Lon (°)|Stock (max)|Stock (opening)|Stock (min)|Unit holding cost [$/L]",
        "Posto|Latitude|Longitude|Capacidade do tanque (L)|Estoque atual|Estoque de segurança|Armazenagem",
        "Cód. Cliente|LAT|LONG|Cap. tanque|Est. inicial|Est. mín.|Custo estoque (R$/L/dia)",
        "Nome do posto|Lat|Lon|Tancagem em litros|Saldo inicial|Nível mínimo|Custo de manutenção de estoque",
        " Cliente |lat |long|Capacidade\nmáxima|Estoque  Inicial|MINIMO|Custo unitário de estocagem",
    ],
)
def test_usual_column_names(headings):
    sheets = tables()
    sheets["Customers"][0] = headings.split("|")
    same(csv_files(sheets))


@pytest.mark.parametrize(
    "names",
    [
        "Parameters|Mills|Depots|Stations|Sales forecast",
        "Configurações|Usinas|Bases|Postos|Consumo diário",
        "1 - SETTINGS|2 - suppliers|3 - plant list|4 - customer master|5 - customer demand",
        "premissas_2027|cadastro_fornecedores|bases_mar|clientes (1)|demanda_clientes",
    ],
)
def test_usual_table_names(names):
    same(csv_files(dict(zip(names.split("|"), tables().values(), strict=True))))


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Planning horizon (days)", 3],
            ["Blend ratio", "27%"],
            ["Truck capacity", "30,000 L"],
            ["Cost/km", "$4.80"],
        ],
        [
            ["Nº de dias", 3],
            ["Mistura (%)", 27],
            ["Capacidade do caminhão (L)", 30000],
            ["Frete (R$/km)", "R$ 4,80"],
        ],
        [["Valor", "Parâmetro"], [0.27, "Proporção de etanol"], [30000, "Capacidade"], [4.8, "Custo por km"]],
        [["periods", "input ratio", "vehicle.capacity", "cost per distance"], [3, 0.27, 30000, 4.8]],
        [
            ["#", "Setting", "Unit", "Value", "Comment"],
            [1, "Input ratio", "%", 27, "by law"],
            ["", "Vehicles"],
            [2, "Vehicle capacity", "L", 30000, ""],
            [3, "Cost per km:", "R$/km", 4.8, ""],
            [4, "Max route distance", "km", "no limit", ""],
        ],
    ],
)
def test_usual_settings(rows):
    same(csv_files({**tables(), "Settings": rows}, delimiter=";"))


def test_a_sheet_for_the_vehicle():
    vehicle = [["Model", "Capacity (L)", "Cost per km"], ["Tanker", 30000, 4.8]]
    same(csv_files({**tables(), "Settings": [["input ratio", 0.27]], "Fleet": vehicle}))


def test_unnamed_sheets_are_known_by_their_headings():
    sheets = tables()
    sheets["Plants"][0][0], sheets["Customers"][0][0] = "Depot", "Customer"
    same(xlsx({f"Sheet{n}": rows for n, rows in enumerate(sheets.values())}))


def test_tables_stacked_on_one_sheet():
    same([csv_file("week.csv", [row for name, rows in tables().items() for row in ([name], *rows, [])])])


@pytest.mark.parametrize("save", [xlsx, csv_files])
def test_titles_margins_totals_and_remarks(save):
    sheets = tables()
    sheets["Customers"].insert(2, [])
    sheets["Customers"].insert(3, sheets["Customers"][0])
    sheets["Customers"] += [["TOTAL", "", "", 45000, 22250], [], ["Source: tank gauges"]]
    sheets["Demand"] = [[*row, "Total" if not n else sum(row[1:])] for n, row in enumerate(sheets["Demand"])]
    sheets["Demand"] += [["Total geral", 4500, 3100, 4800, 12400]]
    top = [["Week 13"], ["Exported", "2027-03-29"], []]
    dressed = {name: [["", *row] for row in top + rows] for name, rows in sheets.items()}
    notes = "\n".join(same(save({"Read me": [["Hello"]], **dressed})).notes)
    assert "row 10 (a total)" in notes and "row 12 (text alone)" in notes and '"Total"' in notes


@pytest.mark.parametrize("label", ["Total", "", "Soma"])
def test_a_total_of_every_column(label):
    sheets = tables()
    sheets["Customers"] += [
        [label, *map(sum, zip(*(row[1:] for row in sheets["Customers"][1:]), strict=True))]
    ]
    same(csv_files(sheets))


@pytest.mark.parametrize("name", ["Total", "Total Itu", "Posto Soma", "NA", "Name", "1.200"])
def test_a_site_may_have_any_name(name):
    sheets = changed("Customers", 3, 0, name)
    sheets["Demand"][3][0] = name
    customer = read(*csv_files(sheets)).customers[2]
    assert (customer.id, customer.demand) == (name, (800, 1800, 1100))


def test_two_rows_of_headings_and_a_row_of_units():
    sheets = tables()
    del sheets["Demand"]
    sheets["Customers"] = [
        ["Name", "Position", "", "Stock", "", "", "Holding cost", "Demand", "", ""],
        ["", "Lat", "Lon", "Max", "Opening", "Min", "", "Mon", "Tue", "Wed"],
        ["", "", "", "L", "L", "L", "R$/L/day", "L", "L", "L"],
        *([*row, *DEMAND[row[0]]] for row in sheets["Customers"][1:]),
    ]
    instance = same(xlsx(sheets)).instance
    assert (instance.period_labels, instance.units.quantity) == (("Mon", "Tue", "Wed"), "L")


@pytest.mark.parametrize(
    ("periods", "labels"),
    [
        ([1, 2, 3], None),
        (["Day 1", "Day 2", "Day 3"], None),
        (["P1", "P2", "P3"], None),
        (["1º dia", "2º dia", "3º dia"], None),
        (ISO, ISO),
        (["30/03/2027", "31/03/2027", "01/04/2027"], ISO),
        (["3/30/27", "3/31/27", "4/1/27"], ISO),
        (["30.03.2027 00:00", "31.03.2027 00:00", "01.04.2027 00:00"], ISO),
        (["Tue 30 Mar 2027", "Wed 31 Mar 2027", "Thu 1 Apr 2027"], ISO),
        (["March 30, 2027", "March 31, 2027", "April 1, 2027"], ISO),
        (["30 de março de 2027", "31 de março de 2027", "1º de abril de 2027"], ISO),
        ([46476, 46477, 46478], ISO),
        ([20270330, 20270331, 20270401], ISO),
        (["30/dez", "31/dez", "01/jan"], ("30/dez", "31/dez", "01/jan")),
        (["Segunda-feira", "Terça-feira", "Quarta-feira"], ("Segunda-feira", "Terça-feira", "Quarta-feira")),
        (["2027-01", "2027-02", "2027-03"], ("2027-01-01", "2027-02-01", "2027-03-01")),
        (["2027-W09", "2027-W10", "2027-W11"], ("2027-W09", "2027-W10", "2027-W11")),
    ],
)
def test_periods_in_every_layout(periods, labels):
    head, *rows = long_demand(periods)
    layouts = [
        [["", *periods], *tables()["Demand"][1:]],
        [head, *reversed(rows)],
        [["Date", *DEMAND], *([p, *(v[t] for v in DEMAND.values())] for t, p in enumerate(periods))],
    ]
    for layout in layouts:
        assert same(csv_files({**tables(), "Demand": layout})).instance.period_labels == labels


MONTHS = [f"{name}-{26 + n // 12}" for n, name in enumerate([*calendar.month_abbr[1:]] * 3)]


@pytest.mark.parametrize(
    "periods",
    [["Fri", "Mon", "Tue"], MONTHS[6:18], MONTHS[3:30], [f"01/{month[:3]}" for month in MONTHS[6:18]]],
)
def test_periods_without_a_year_keep_their_order(periods):
    demand = [["customer", *periods], *([name, *range(len(periods))] for name in DEMAND)]
    instance = read(*csv_files({**tables(), "Demand": demand}), settings={"periods": len(periods)})
    assert (instance.period_labels, instance.customers[0].demand) == (
        tuple(periods),
        tuple(range(len(periods))),
    )


def test_settings_above_the_one_table():
    same([csv_file("all.csv", [*tables()["Settings"][1:], [], *one_table()])])


def test_what_only_describes_the_file():
    sheets = tables()
    sheets["Settings"] += [
        ["Week", "13 to 14"],
        ["Distance", "km"],
        ["Prepared by", "Planning"],
        ["Version", 4],
    ]
    sheets["Demand"] = [
        [*row, day] for row, day in zip(long_demand([1, 2, 3]), ["Date", *ISO * 3], strict=True)
    ]
    same(csv_files({**sheets, "Sales": tables()["Demand"]}), warns="Sales.csv: left out")


def test_names_under_an_unknown_heading():
    same(csv_files(changed("Customers", 0, 0, "Garage")), warns="taken for the sites' names")


def test_real_dates_and_merged_cells():
    def merge(book):
        for first in (2, 5, 8):
            book["Demand"].merge_cells(f"A{first}:A{first + 2}")

    days = [datetime(day.year, day.month, day.day) for day in DAYS]
    sheets = {**tables(), "Demand": long_demand(days, ("Posto", "Data", "Vendas (L)"))}
    assert same(xlsx(sheets, merge)).instance.period_labels == ISO


def test_weeks_that_start_later_and_periods_with_names():
    for periods, warning in (([52, 1, 2], "start at 52"), (["Early", "Peak", "Late"], "file's order")):
        sheets = {**tables(), "Demand": [["customer", *periods], *tables()["Demand"][1:]]}
        assert same(csv_files(sheets), warns=warning).instance.period_labels == tuple(map(str, periods))


@pytest.mark.parametrize(
    ("types", "periods"),
    [
        (("supplier", "plant", "customer"), ("demand_1", "demand_2", "demand_3")),
        (("Usina", "Base", "Posto"), ("Demanda dia 1", "Demanda dia 2", "Demanda dia 3")),
        (("S", "P", "C"), ("D1", "D2", "D3")),
        (
            ("Ethanol mill", "DEPOT", " Customers. "),
            ("Sales 30/03 (L)", "Sales 31/03 (L)", "Sales 01/04 (L)"),
        ),
    ],
)
def test_one_table(types, periods):
    rows = one_table(types, periods)
    same([csv_file("export.csv", rows)], SETTINGS)
    same([csv_file("customers.csv", [row[::-1] for row in rows])], SETTINGS)


def test_a_missing_period_counts_as_nothing_and_says_so():
    rows = [row for row in long_demand([1, 2, 3]) if row[2] != 0]
    same(csv_files({**tables(), "Demand": rows}), warns='no demand is given for "São Roque" in period 2')


def test_one_demand_for_all_periods():
    sheets = with_column("Customers", "Daily consumption (L/day)", 10, 20, 30)
    del sheets["Demand"]
    apart = {**tables(), "Demand": [["Customer", "Demand"], ["Itu", 10], ["São Roque", 20], ["007", 30]]}
    for files in (csv_files(sheets), csv_files(apart)):
        assert [customer.demand for customer in read(*files).customers] == [10, 20, 30]


def test_inflow_on_some_dates():
    sheets = {
        **tables(),
        "Demand": long_demand(ISO),
        "Inflow": [["Plant", "Date", "Qty"], ["Paulínia", "31/03/2027", 500]],
    }
    assert read(*csv_files(sheets)).plants[0].inflow == (0, 500, 0)


def test_names_are_matched_across_tables():
    sheets = tables()
    sheets["Demand"][2][0], sheets["Demand"][3][0] = "SAO  ROQUE", 7
    assert any('"SAO  ROQUE" for "São Roque"' in note for note in same(xlsx(sheets)).notes)
    sheets = with_column("Customers", "Name", "First", "Second", "Third")
    for row, name in zip(sheets["Demand"][1:], ("First", "Second", "Third"), strict=True):
        row[0] = name
    same(csv_files(sheets))


def test_zeros_that_only_the_cell_format_shows():
    def pad(book):
        book["Customers"]["A4"].number_format = "000"

    same(xlsx(changed("Customers", 3, 0, 7), pad))
    same(csv_files(changed("Customers", 3, 0, '="007"')))


def test_columns_that_only_look_familiar():
    sheets = with_column("Customers", "Type", "Urban", "Highway", "Urban")
    for row, *cells in zip(
        sheets["Customers"], ["Depot", *["Paulínia"] * 3], ["City", "Itu", "Itu", "Jundiaí"], strict=True
    ):
        row[:0] = cells
    sheets["Customers"][0][2] = "Name"
    same(csv_files(sheets))


@pytest.mark.parametrize(
    "cell",
    ["15 000", "15'000", "15,000.00", "15.000,00", "1.5e4", " 15000 L", "１５０００", "'15000", "+15000"],
)
def test_a_number_as_text(cell):
    same(csv_files(changed("Customers", 1, 3, cell)))


@pytest.mark.parametrize("cell", ["−23.2642", "(23.2642)", "23.2642-", "23,2642 S", "23°15'51.12\"S"])
def test_a_latitude_as_text(cell):
    assert read(*csv_files(changed("Customers", 1, 1, cell))).customers[0].lat == pytest.approx(
        -23.2642, 1e-12
    )


def test_both_coordinates_in_one_cell():
    sheets = tables()
    sheets["Customers"] = [[name, f"{lat}, {lon}", *rest] for name, lat, lon, *rest in sheets["Customers"]]
    same(csv_files(sheets))


def test_positions_pasted_with_points_among_decimal_commas():
    sheets = tables()
    for row in sheets["Customers"][1:] + sheets["Suppliers"][1:]:
        row[1:3] = map(str, row[1:3])
    same(csv_files(sheets, delimiter=";", style=brazilian))


def test_differing_units_are_converted_and_said():
    sheets = tables()
    sheets["Customers"][0][3:5] = "Capacity (L)", "Opening stock (L)"
    sheets["Settings"][3] = ["Vehicle capacity (m³)", 30]
    same(csv_files(sheets), warns="multiplied by 1,000")


def test_formulas_give_their_values():
    ((name, data),) = xlsx(changed("Customers", 1, 3, "=5000*3"))
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = [(part, archive.read(part)) for part in archive.namelist()]
    saved = [
        (part, xml.replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>").replace(b"<v/>", b"<v>15000</v>"))
        for part, xml in parts
    ]
    same(zipped(saved, name))


NAMES = ["Usina Açu", "Paulínia", "Itu", "São Roque", "007"]
KM = [[0 if a == b else 10 * a + b + 0.5 for b in range(5)] for a in range(5)]


@pytest.mark.parametrize(
    "rows",
    [
        [["Road km"], ["", *NAMES], *([name, *row] for name, row in zip(NAMES, KM, strict=True))],
        [
            ["De/Para", *NAMES],
            *([name, *(km or "-" for km in row)] for name, row in zip(NAMES, KM, strict=True)),
        ],
        [
            ["Origem", "Destino", "Distância (km)"],
            *([NAMES[a], NAMES[b], KM[a][b]] for a in range(5) for b in range(5) if a != b),
        ],
    ],
)
@pytest.mark.parametrize("name", ["Distances", "Sheet9"])
def test_distances(rows, name):
    instance = read(*csv_files({**tables(), name: rows}, delimiter=";", style=brazilian))
    assert instance.distance == "matrix"
    assert instance.to_dict()["distance_matrix"] == {"ids": NAMES, "values": KM}


def test_half_a_table_of_distances_counts_both_ways():
    rows = [["", *NAMES], *([name, *KM[at][:at]] for at, name in enumerate(NAMES))]
    reading = load(csv_files({**tables(), "Distances": rows}))
    assert reading.instance.distance_matrix.values[1][3] == KM[3][1]
    assert "count both ways" in reading.warnings[0]


def test_old_and_hidden_copies_are_left_out_and_said():
    def hide(book):
        book["Plants (2)"].sheet_state = "hidden"

    sheets = {
        **tables(),
        "Customers old": changed("Customers", 1, 3, 7000)["Customers"],
        "Plants (2)": tables()["Plants"],
    }
    same(xlsx(sheets, hide), warns="Customers old: left out")


def test_customers_in_several_files():
    sheets = tables()
    head, *rows = sheets.pop("Customers")
    same(csv_files({**sheets, "Customers north": [head, rows[0]], "Customers south": [head, *rows[1:]]}))
