"""Road tables from a real OSRM."""

import json
import subprocess
import sys
from itertools import permutations
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pytest

import mdirp
from mdirp.errors import InputError
from mdirp.formats import dumps
from mdirp.formats.workbook_writer import workbook_bytes
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.places.globe import km_between
from mdirp.places.roads.drawing import along_roads
from mdirp.places.roads.legs import legs_from
from mdirp.places.roads.network import with_roads
from mdirp.places.roads.polyline import decoded, encoded
from mdirp.reports import export
from mdirp.views.itinerary import NetworkTraits
from mdirp.whatif import Add, Move, Scenario
from tests.osrm import ISLAND, SIDE, junction, routed
from tests.places.networks import STATIONS, network_at, report_on
from tests.reports.test_plain_exports import words_in


@pytest.fixture(scope="module")
def by_road(osrm):
    return with_roads(network_at(), osrm)


def route_between(url, a, b):
    with build_opener(ProxyHandler({})).open(
        f"{url}/route/v1/driving/{a.lon},{a.lat};{b.lon},{b.lat}"
    ) as answer:
        return json.load(answer)["routes"][0]


def test_the_tables_agree_with_the_servers_routes_in_each_direction(osrm, by_road):
    network = by_road.instance
    geometry, sites = arrays_of(network).geometry, network.sites
    for a, b in permutations([0, 6, 12, 16], 2):
        route = route_between(osrm, sites[a], sites[b])
        assert geometry.between(a, b) == pytest.approx(route["distance"] / 1000, abs=0.02)
        assert geometry.hours(a, b, None) == pytest.approx(route["duration"] / 3600, abs=0.001)
    assert geometry.between(0, 16) > 1.5 * geometry.between(16, 0)  # against the one-way street
    assert (network.distance, network.road_factor, network.units.distance) == ("matrix", 1, "km")
    assert not arrays_of(network).rules and not by_road.warnings
    assert (
        not NetworkTraits.of(network).hours and not NetworkTraits.of(network).trucks
    )  # its pages stay simple
    assert "a car's" in by_road.notes[1]


def test_a_server_with_low_limits_gives_the_same_network(osrm_map, by_road):
    with routed(osrm_map, "--max-table-size=5", "--max-viaroute-size=6") as url:
        tiled = with_roads(network_at(), url).instance
    assert tiled.distance_matrix == by_road.instance.distance_matrix
    assert tiled.duration_matrix == by_road.instance.duration_matrix
    assert len(along_roads(tiled, 16, 7))


def test_more_sites_than_one_request_holds_are_asked_in_tiles(osrm, by_road):
    everywhere = {f"S{x}-{y}": junction(x, y) for x in range(SIDE) for y in range(SIDE)}
    shares = []
    large = with_roads(network_at(everywhere), osrm, shapes=False, on_progress=lambda _, s: shares.append(s))
    nodes = np.array([arrays_of(large.instance).node[site.id] for site in by_road.instance.sites])
    assert arrays_of(large.instance).geometry.matrix(nodes).tolist() == [
        list(row) for row in by_road.instance.distance_matrix.values
    ]
    assert len(shares) == 4 and shares == sorted(shares) and shares[-1] == 1


def test_an_island_has_no_road_and_a_site_off_the_roads_is_named(osrm):
    found = with_roads(network_at(STATIONS | {"Isle": ISLAND[0], "Farm": junction(5, 12)}), osrm)
    ids = found.instance.distance_matrix.ids
    for table in (found.instance.distance_matrix, found.instance.duration_matrix):
        assert [
            name for name, leg in zip(ids, table.values[ids.index("Isle")], strict=True) if leg is not None
        ] == ["Isle"]
    assert 'road: "Farm" (10.' in found.warnings[0]
    assert 'No road joins "Isle" to a plant' in found.warnings[1]


def test_a_map_of_another_region_is_refused(osrm):
    with pytest.raises(InputError, match=r'no roads near most of the sites: .*"Warsaw"'):
        with_roads(network_at({"Warsaw": (21, 52.2)}, {"Łódź": (19.5, 51.8)}), osrm)


def test_hours_can_be_slowed_and_miles_stay_miles(osrm, by_road):
    raw = by_road.instance.to_dict() | {"units": {"distance": "Miles"}}
    slow = with_roads(Instance.from_dict(raw), osrm, hours_factor=1.25).instance
    hours, km = (
        np.array(t.values) for t in (by_road.instance.duration_matrix, by_road.instance.distance_matrix)
    )
    assert np.array(slow.duration_matrix.values) == pytest.approx(1.25 * hours, abs=1e-5)
    assert np.array(slow.distance_matrix.values) == pytest.approx(km / 1.609344, abs=1e-3)
    assert len(along_roads(slow, 16, 7))


def test_legs_are_drawn_along_roads_as_long_as_the_table_says(by_road):
    network, ratios = by_road.instance, []
    for a, b in permutations(range(len(network.sites)), 2):
        way = along_roads(network, a, b)
        assert way[[0, -1]] == pytest.approx(
            np.array([(s.lon, s.lat) for s in (network.sites[a], network.sites[b])])
        )
        ratios.append(km_between(*way[:-1].T, *way[1:].T).sum() / arrays_of(network).geometry.between(a, b))
    assert np.median(ratios) == pytest.approx(1, abs=0.01)
    assert min(ratios) > 0.85 and max(ratios) < 1.21


def test_a_what_if_asks_for_its_legs_or_says_that_they_are_estimates(osrm):
    network, there = with_roads(network_at(), osrm, hours_factor=1.2).instance, junction(4, 8)
    truth = with_roads(network_at(STATIONS | {"S2-0": there}), osrm, hours_factor=1.2, shapes=False).instance
    asked = Scenario("asked", [Move("S2-0", there, legs=legs_from(network, there, osrm))])
    saved = Scenario.from_dict(json.loads(json.dumps(asked.to_dict())))
    moved = saved.apply(network)
    assert (moved.distance_matrix, moved.duration_matrix) == (truth.distance_matrix, truth.duration_matrix)
    assert "road server's" in saved.describe(network)[0].detail
    assert not len(along_roads(moved, 0, 1)) and len(along_roads(moved, 1, 2))
    guessed = Scenario("guessed", [Add("plant", "New", there), *asked.changes])
    assert "legs" not in guessed.to_dict()["changes"][0]
    added, after = (words.detail for words in guessed.describe(network))
    assert "estimated from the map" in added and "those to New are estimated" in after


def test_every_file_that_holds_road_data_credits_openstreetmap_and_its_licence(osrm):
    network = with_roads(network_at(dict(list(STATIONS.items())[:3]), {"P": junction(0, 0)}), osrm).instance
    texts = [
        words_in(export(report_on(network), kind), kind) for kind in (".geojson", ".xlsx", ".pptx", ".html")
    ]
    for text in (*texts, dumps(network), words_in(workbook_bytes(network), ".xlsx")):
        assert all(
            words in text for words in ("© OpenStreetMap contributors", "ODbL", "openstreetmap.org/copyright")
        )
    assert mdirp.read(("roads.xlsx", workbook_bytes(network))).distance_matrix == network.distance_matrix
    assert b"OpenStreetMap" not in export(
        report_on(network_at(plants={"P": junction(0, 0)}, vehicle={"capacity": 500})), ".geojson"
    )


def test_a_line_survives_its_encoding():
    points = np.array([(-120.2, 38.5), (-120.95, 40.7), (179.99999, -0.00001), (-180, 0)])
    assert decoded(encoded(points)) == pytest.approx(points)
    assert encoded(points[:1]) == "_p~iF~ps|U"


def test_the_command_writes_a_network_that_then_works_offline(osrm_map, tmp_path):
    source, out = tmp_path / "in.json", tmp_path / "out.json"
    mdirp.write(network_at(), source)
    command = [sys.executable, "-m", "mdirp", "convert", source, "--out", out, "--roads"]
    with routed(osrm_map) as url:
        done = subprocess.run([*command, url, "--hours-factor", "1.3"], capture_output=True, text=True)
    assert done.returncode == 0 and "Distances: 100%" in done.stderr and "times 1.3" in done.stderr
    written, network = out.read_bytes(), mdirp.read(out)
    assert network.version == 3 and network.duration_matrix and len(along_roads(network, 0, 1))
    failed = subprocess.run([*command, url], capture_output=True, text=True)
    assert failed.returncode == 2 and "cannot be reached" in failed.stderr
    assert out.read_bytes() == written
