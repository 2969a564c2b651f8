"""What cannot be read is refused with its place, its value and a way out that works."""

import pytest

from mdirp import read
from mdirp.formats import load, parse_settings
from tests.formats.planner import (
    SETTINGS,
    advice,
    brazilian,
    changed,
    csv_file,
    csv_files,
    long_demand,
    one_table,
    refused,
    same,
    tables,
    with_column,
    xlsx,
)


def test_all_problems_come_at_once():
    sheets = changed("Customers", 1, 4, 18000)
    sheets["Customers"][2][3] = "big"
    sheets["Customers"][3][4] = ""
    sheets["Plants"][1][1] = 95
    sheets["Demand"][1][2] = -5
    sheets["Demand"].append(["Iut", 1, 1, 1])
    del sheets["Settings"][2]
    assert sorted(str(refused(xlsx(sheets))).splitlines()) == [
        "Customers, row 2 (Itu): initial_stock is 18,000 but capacity is 15,000. "
        "Lower the stock or raise the capacity.",
        'Customers, row 3 (São Roque): capacity is "big". Write a finite number.',
        "Customers, row 4 (007): initial_stock is missing. Add it.",
        'Demand, row 2 (Itu): demand in "2" is -5. Use 0 or more.',
        'Demand, row 5: there is no customer "Iut". Correct the name (the nearest is "Itu"), '
        "or add the customer.",
        "Plants, row 2 (Paulínia): lat is 95. Use at most 90.",
        "Settings: input_ratio is missing. Add a row input_ratio to a Settings table, "
        "or give it as in --set input_ratio=0.27.",
    ]


@pytest.mark.parametrize(
    "cell", ["NaN", "inf", "1e999", "#N/A", "about 5", "5k", "1,2,3", "10%", "2 days", "1_000", "-1", "5-6"]
)
def test_a_bad_cell_never_becomes_a_default(cell):
    (problem,) = refused(csv_files(changed("Customers", 2, 5, cell))).problems
    assert problem.place == "Customers.csv, row 3 (São Roque)" and cell in problem.message


@pytest.mark.parametrize(
    ("cell", "words"), [("#DIV/0!", "Mend the formula"), ("=1+1", "no saved value"), (True, "True")]
)
def test_nor_does_a_workbooks_error(cell, words):
    (problem,) = refused(xlsx(changed("Suppliers", 1, 3, cell))).problems
    assert problem.place == "Suppliers, row 2 (Usina Açu)" and words in problem.message


def whole_numbers(capacity):
    rows = [["type", "id", "x", "y", "capacity", "initial_stock", "holding_cost", "demand_1"]]
    return [*rows, ["plant", "P", 0, 0, "", 5, 0, ""], ["customer", "C", 1, 1, capacity, 1, 0, 1]]


def test_an_unsettled_number_is_asked_about():
    files = [csv_file("all.csv", whole_numbers("1.200"), delimiter=";")]
    error = refused(files, SETTINGS)
    assert 'all.csv, row 3: "1.200" can be 1.2 (decimal point) or 1200 (decimal comma)' in str(error)
    assert error.findings.choices["read.decimal"].taken is None
    for mark, value in (("point", 1.2), ("comma", 1200)):
        assert read(*files, settings={**SETTINGS, "read.decimal": mark}).customers[0].capacity == value


def test_a_likely_number_is_taken_with_a_warning():
    reading = load([csv_file("all.csv", whole_numbers("1,200"))], settings=SETTINGS)
    assert reading.instance.customers[0].capacity == 1200 and "read.decimal=comma" in reading.warnings[0]
    same(xlsx(changed("Customers", 1, 3, "15.000")), warns="the numbers beside it")
    same(xlsx(changed("Settings", 3, 1, "30,000")), warns="the numbers beside it")


def test_dates_that_change_the_order_are_asked_about():
    files = csv_files({**tables(), "Demand": long_demand(["03/04/2027", "04/04/2027", "02/05/2027"])})
    error = refused(files)
    assert '"03/04/2027" can be 3 April or 4 March' in str(error)
    same(files, advice(error), warns="jump from 2027-04-04 to 2027-05-02")


def test_dates_that_change_only_labels_are_taken_with_a_warning():
    files = csv_files({**tables(), "Demand": long_demand(["03/04/2027", "04/04/2027", "05/04/2027"])})
    reading = same(files, warns="read as 3 April")
    assert same(files, advice(reading.warnings[0])).instance.period_labels[0] == "2027-03-04"


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (changed("Customers", 0, 5, "Safty stock"), 'Did you mean "min_stock"'),
        (changed("Settings", 4, 0, "vehicle_cost_per_distanse"), 'Did you mean "vehicle_cost_per_distance"'),
        (with_column("Plants", "Capacity", 28000), "both give capacity"),
    ],
)
def test_the_way_out_works(sheets, words):
    error = refused(csv_files(sheets))
    assert words in str(error)
    same(csv_files(sheets), advice(error))


def test_an_unknown_column_can_be_picked():
    files = csv_files(changed("Customers", 0, 4, "Dip at 6 am"))
    error = refused(files)
    assert len(error.problems) == 1 and error.findings.missing == ["customers.initial_stock"]
    (choice,) = [choice for choice in error.findings.choices.values() if choice.doubtful]
    same(files, {choice.key: "initial_stock"})
    same(files, parse_settings(["column.dip at 6 am=initial_stock"]))


def test_unknown_numbers_are_left_out_with_a_warning():
    same(csv_files(with_column("Customers", "Pumps", 4, 6, 2)), warns='"Pumps" holds numbers')
    same(csv_files({**tables(), "Settings": [*tables()["Settings"], ["Diesel price", 6.1]]}), warns="Diesel")
    same(csv_files(tables()), {"column.Pumps": "ignore"}, warns="has no effect")


def test_an_unknown_table_or_type_can_be_named():
    sheets = tables()
    sheets["Folha"] = sheets.pop("Plants")
    assert "No plants were found" in str(refused(csv_files(sheets)))
    same(csv_files(sheets), {"table.Folha": "plants"})
    files = [csv_file("all.csv", one_table(("supplier", "plant", "Garage")))]
    same(files, {**SETTINGS, **advice(refused(files, SETTINGS))})


def test_repeated_demand_is_added_only_on_request():
    rows = long_demand([1, 2, 3])
    rows[1][2] -= 200
    files = csv_files({**tables(), "Demand": [*rows, ["Itu", 1, 200]]})
    error = refused(files)
    assert "row 11 (Itu)" in str(error)
    same(files, advice(error))


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (changed("Customers", 0, 5, "Safety stock (days)"), "is not a quantity"),
        (changed("Customers", 0, 4, "Opening stock (days)"), "is not a quantity"),
        (changed("Customers", 0, 1, "Remark"), "the customers have no lat"),
        (
            {**tables(), "Plants": [*tables()["Plants"], tables()["Plants"][1]]},
            'the id "Paulínia" already names a plant',
        ),
        (changed("Plants", 1, 0, ""), "Plants.csv, row 2: id is missing"),
        (changed("Customers", 0, 4, "Figure"), 'initial_stock of the customers (not known: "Figure")'),
        (changed("Settings", 1, 1, 4), "periods is 4, but Demand.csv gives demand for 3"),
        (changed("Settings", 1, 1, "three"), 'periods is "three"'),
        (changed("Demand", 0, 3, 4), "3 is missing"),
        (changed("Demand", 1, 1, "n/a"), 'Demand.csv, row 2 (Itu): demand in "1" is "n/a"'),
        (
            {**tables(), "Demand": tables()["Demand"][:-1]},
            "row 4 (007): demand is missing. Give it in Demand.csv",
        ),
        (
            {**tables(), "Demand": long_demand(["2027-02-27", "2027-02-28", "2027-02-30"])},
            '"2027-02-30" is not',
        ),
        ({**tables(), "Demand": long_demand(["30/03/2027", "03/31/2027", "01/04/2027"])}, "Write all alike"),
        (
            {**tables(), "Distances": [["from", "to", "km"], ["Itu", "007", 5]]},
            'no distances for "Usina Açu"',
        ),
        ({**tables(), "Customers": tables()["Customers"][:1]}, "No customers were found"),
    ],
)
def test_one_fault_gives_one_problem(sheets, words):
    (problem,) = refused(csv_files(sheets)).problems
    assert words in str(problem)


def test_a_row_with_demand_and_no_name():
    rows = one_table()
    rows[3][1] = rows[3][9] = ""
    assert str(refused([csv_file("all.csv", rows)], SETTINGS)) == "all.csv, row 4: id is missing. Add it."


def test_broken_rows():
    name, data = csv_file("all.csv", one_table())
    assert "row 4 (customer): the row has 13 cells" in str(
        refused([(name, data.replace(b"0.0042", b"0,0042"))], SETTINGS)
    )
    assert "row 4: a cell never ends" in str(refused([(name, data.replace(b"Itu", b'"Itu'))], SETTINGS))
    files = [("Settings.csv", b"key,value\ninput_ratio,0,27\n"), (name, data)]
    assert "has two values" in str(refused(files, {"vehicle.capacity": 1}))


def test_missing_settings_are_named_for_a_form():
    error = refused([csv_file("all.csv", one_table(), delimiter=";", style=brazilian)])
    assert error.findings.missing == ["input_ratio", "vehicle.capacity"] and len(error.problems) == 2


def test_a_name_with_no_numbers_is_not_dropped_in_silence():
    same(
        csv_files({**tables(), "Customers": [*tables()["Customers"], ["Salto"]]}), warns='holds only "Salto"'
    )


@pytest.mark.parametrize(
    ("position", "words"),
    [((-47.299, -23.2642), "swapped"), ((23.2642, -47.299), "minus sign"), ((0, 0), "Check its position")],
)
def test_a_misplaced_site_is_pointed_out(position, words):
    sheets = tables()
    sheets["Customers"][1][1:3] = position
    (warning,) = load(csv_files(sheets)).warnings
    assert '"Itu"' in warning and words in warning


def test_swapped_columns_are_pointed_out():
    rows = one_table()
    rows[0][2:4] = "lon", "lat"
    (warning,) = load([csv_file("all.csv", rows)], settings=SETTINGS).warnings
    assert "swapped" in warning
