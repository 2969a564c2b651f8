"""The compass letter O is east in German and Dutch, and west in the Romance languages."""

import pytest

from mdirp.formats import load
from mdirp.formats.mapping.applying.network import apply
from mdirp.formats.mapping.cells import position_in
from tests.formats.company import table
from tests.formats.test_mapping import completed

SETTINGS = {"periods": 2, "vehicle.capacity": 9000}


def sites(positions):
    """A plant and three customers. `positions` gives the headings, and how each row writes its angles."""
    headings, *forms = (each.split("|") for each in positions)
    rows = [
        (f"S{n}", *(part.format(n=n) for part in forms[n % len(forms)]), 9000, 500, 0, 300) for n in range(4)
    ]
    head = ("Id", *headings, "Capacity", "Initial stock", "Holding cost", "Demand")
    return [table("customers.csv", head, *rows[:3]), table("plants.csv", head[:-1], rows[3][:-1])]


def by_headings(files, settings):
    reading = load(files, settings=SETTINGS | settings)
    return reading.instance, reading.warnings, reading.choices


def by_mapping(files, settings):
    outcome = apply(*completed(files[:1]), settings)
    return outcome.instance, outcome.told()[1], outcome.findings.choices.values()


@pytest.mark.parametrize("read", [by_headings, by_mapping])
@pytest.mark.parametrize(
    ("other", "positions", "first", "is_asked"),
    [
        ("", ["Coordinates", "52.{n}15 N, 13.405 O"], (52.015, -13.405), True),
        ("", ["Lat|Lon", "52.{n}15 N|13.405 O"], (52.015, -13.405), True),
        ("Standort", ["Coordinates", "52.{n}15° N, 13.405° O"], (52.015, 13.405), False),
        ("Klant", ["Lat|Lon", "N 52.{n}15|O 5°30'18\""], (52.015, 5.505), False),
        ("", ["Coordinates", "6.{n}15 Z 106.805 O"], (-6.015, 106.805), False),
        ("", ["Coordenadas", "25.{n}15 S, 49.205 O"], (-25.015, -49.205), False),
        ("", ["Coordinates", "52.{n}15 N, 0.405 O", "52.{n}15 N, 0.305 W"], (52.015, 0.405), True),
        ("", ["Coordinates", "25.{n}15 S, 49.205 O", "25.{n}15 S, 49.305 W"], (-25.015, -49.205), True),
    ],
)
def test_the_letter_o_is_settled_by_evidence_or_asked_about(read, other, positions, first, is_asked):
    if other:
        positions = [f"{positions[0]}|{other} info", *(f"{form}|" for form in positions[1:])]
    files = sites(positions)
    network, warnings, choices = read(files, {})
    assert (network.customers[0].lat, network.customers[0].lon) == pytest.approx(first)
    assert [choice.doubtful for choice in choices if choice.key == "read.letter_o"] == [is_asked]
    assert any("--set read.letter_o" in warning for warning in warnings) == is_asked
    for side, sign in (("east", 1), ("west", -1)):
        network, warnings, _ = read(files, {"read.letter_o": side})
        assert network.customers[0].lon == pytest.approx(sign * abs(first[1]))
        assert not any("letter_o" in warning for warning in warnings)


def test_a_hemisphere_in_words_is_not_dropped():
    assert position_in("25.43 Sul, 49.27 Oeste") is None
    assert position_in("52.52 Nord, 13.41 Ost") == (52.52, 13.41)
