"""Tables of distances and of driving times."""

import numpy as np
import pytest

from mdirp import read
from mdirp.formats import load
from mdirp.model.geometry import Geometry
from tests.formats.planner import advice, brazilian, csv_files, one_table, refused, tables, truth

NAMES = [site.id for site in truth().sites]
KM = np.round(1.3 * Geometry(truth()).matrix(np.arange(5)), 1)


def square(values, corner=""):
    return [
        [corner, *NAMES],
        *([name, *row] for name, row in zip(NAMES, np.asarray(values, object).tolist(), strict=True)),
    ]


def legs(*headings, values):
    pairs = [(a, b) for a in range(5) for b in range(5) if a != b]
    return [list(headings), *([NAMES[a], NAMES[b], *(each[a][b] for each in values)] for a, b in pairs)]


def in_order(matrix):
    order = [matrix.ids.index(name) for name in NAMES]
    return np.array(matrix.values, dtype=float)[np.ix_(order, order)]


def reading_of(name, rows, **settings):
    return load(csv_files({**tables(), name: rows}), settings=settings)


@pytest.mark.parametrize(
    "rows", [square(np.triu(KM)), square(np.tril(KM)), legs("De", "Para", "km", values=[np.tril(KM)])]
)
def test_a_triangle_of_zeros_counts_both_ways(rows):
    reading = reading_of("Distâncias", rows)
    assert (in_order(reading.instance.distance_matrix) == KM).all()
    assert ["both ways" in line for line in reading.warnings] == [True]


@pytest.mark.parametrize("has_positions", [True, False])
def test_a_zero_between_far_sites_is_no_road(has_positions):
    values, sheets = KM.copy(), tables()
    values[0, 2] = values[2, 0] = 0
    for name in () if has_positions else ("Suppliers", "Plants", "Customers"):
        sheets[name] = [row[:1] + row[3:] for row in sheets[name]]
    files = csv_files({**sheets, "Distances": square(values)})
    reading = load(files)
    assert np.argwhere(np.isnan(in_order(reading.instance.distance_matrix))).tolist() == [[0, 2], [2, 0]]
    assert '"Itu" and "007"' in reading.warnings[0]
    assert read(*files, settings=advice(reading.warnings[0])).version == 1


def test_a_zero_between_neighbours_stays():
    sheets, values = tables(), KM.copy()
    sheets["Customers"][1][1:3] = sheets["Plants"][1][1:3]
    values[0], values[:, 0] = values[3], values[:, 3]
    values[0, 0] = 0
    reading = load(csv_files({**sheets, "Distances": square(values)}))
    assert (reading.instance.version, reading.warnings) == (1, ())


@pytest.mark.parametrize("word", ["no road", "Sem estrada", "X", "N/A", ""])
def test_no_road_in_words(word):
    rows = square(KM)
    rows[1][2] = rows[2][1] = word
    answers = {} if word else advice(refused(csv_files({**tables(), "Distances": rows})))
    reading = reading_of("Distances", rows, **answers)
    assert (reading.instance.distance_matrix.values[0][1], reading.warnings) == (None, ())


HOURS = np.round(KM / 50 * 60) / 60
CLOCK = [[f"{int(h)}:{round(h % 1 * 60):02d}" for h in row] for row in HOURS]


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Distances", legs("origin", "destination", "duration_s", values=[HOURS * 3600])),
        ("Matriz", legs("Origem", "Destino", "Tempo (min)", values=[HOURS * 60])),
        ("drive-minutes", legs("From", "To", "Value", values=[HOURS * 60])),
        ("Distances", square(HOURS * 3600, "seconds")),
        ("Matrix", [["Travel time in minutes"], *square(HOURS * 60)]),
        ("Tempos de viagem", square(CLOCK)),
        ("Durations", square(HOURS)),
    ],
)
def test_times_are_not_distances(name, rows):
    reading = reading_of(name, rows)
    assert (reading.instance.distance, reading.warnings) == ("great_circle", ())
    assert in_order(reading.instance.duration_matrix) == pytest.approx(HOURS)


def test_both_in_one_table_and_times_with_no_unit():
    reading = reading_of("Legs", legs("From", "To", "Distance (km)", "Travel time", values=[KM, HOURS * 60]))
    assert (in_order(reading.instance.distance_matrix) == KM).all()
    assert in_order(reading.instance.duration_matrix) == pytest.approx(HOURS)
    assert ["read as minutes" in line for line in reading.warnings] == [True]


@pytest.mark.parametrize(
    ("factor", "words"), [(72, "metres, or driving times"), (1000, "metres"), (0.62, "miles")]
)
def test_distances_that_do_not_suit_the_positions(factor, words):
    (warning,) = reading_of("Distances", square(KM * factor)).warnings
    assert words in warning


@pytest.mark.parametrize("name", ["Distances", "Plan3"])
@pytest.mark.parametrize("edges", ["", "top", "left", "counted", "title"])
def test_a_square_without_ids(name, edges):
    listed = [row[1] for row in one_table()[1:]]
    order = [NAMES.index(each) for each in listed]
    body = KM[np.ix_(order, order)].tolist()
    rows = {
        "top": [listed, *body],
        "left": [[site, *row] for site, row in zip(listed, body, strict=True)],
        "counted": [["", *range(1, 6)], *([n, *row] for n, row in enumerate(body, 1))],
        "title": [["Km de estrada"], [], *(["", *row] for row in body)],
    }.get(edges, body)
    sheets = {"Settings": tables()["Settings"], "Sites": one_table(), name: rows}
    reading = load(csv_files(sheets, delimiter=";", style=brazilian))
    assert (in_order(reading.instance.distance_matrix) == KM).all()
    assert ["order of the sites" in line for line in reading.warnings] == [True] * (
        edges not in ("top", "left")
    )


def test_positions_tell_which_table_of_sites_comes_first():
    assert (in_order(reading_of("Distances", KM.tolist()).instance.distance_matrix) == KM).all()
    (problem,) = refused(csv_files({**tables(), "Distances": KM[:4, :4].tolist()})).problems
    assert "4 rows, but there are 5 sites" in str(problem)
