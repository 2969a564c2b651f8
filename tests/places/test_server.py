"""What goes wrong with road servers, played by a stand-in on loopback."""

import json
import threading
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.places.roads import server
from mdirp.places.roads.network import with_roads
from tests.places.networks import network_at

NETWORK = network_at({"Station": (-51, -24)})
TABLE = {"code": "Ok", "distances": [[0, 9000], [9500, 0]], "durations": [[0, 360], [720, 0]]}
HANG, DROP = "hang", "drop"


class Scripted(BaseHTTPRequestHandler):
    """Gives the answers in turn, and then the last one again."""

    def do_GET(self):
        script, asked = self.server.script, self.server.asked
        answer = script[min(len(asked), len(script) - 1)]
        asked.append(self.path)
        if answer == HANG:
            self.server.closing.wait()
        if answer in (HANG, DROP):
            return
        status, body, headers = (*answer, {})[:3]
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write((body if isinstance(body, str) else json.dumps(body)).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def stand_in(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Scripted) as running:
        running.asked, running.waits, running.closing = [], [], threading.Event()
        running.url = f"http://127.0.0.1:{running.server_port}"
        clock = SimpleNamespace(sleep=running.waits.append, monotonic=server.time.monotonic)
        monkeypatch.setattr(server, "time", clock)
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.closing.set()
        running.shutdown()


def test_passing_failures_are_tried_again_after_the_wait_that_the_server_asks_for(stand_in):
    stand_in.script = [(429, "", {"Retry-After": "7"}), (503, ""), DROP, (200, TABLE)]
    network = with_roads(NETWORK, stand_in.url, shapes=False).instance
    assert network.distance_matrix.values == ((0, 9), (9.5, 0))
    assert network.duration_matrix.values == ((0, 0.1), (0.2, 0))
    assert stand_in.waits == [0, 7, 2, 4]


@pytest.mark.parametrize(
    ("answer", "words", "requests"),
    [
        ((500, "oops"), r"failed \(HTTP 500\)", 4),
        ((429, "", {"Retry-After": "3600"}), "is busy", 1),
        (DROP, "broke off", 4),
        ((200, '{"code"', {"Content-Length": "99"}), "broke off", 4),
        ((403, ""), "turns the request away", 1),
        ((302, "", {"Location": "/elsewhere"}), "not followed", 1),
        ((200, "<html>Welcome</html>"), "does not answer as OSRM", 1),
        ((200, "[1]"), "does not answer as OSRM", 1),
        (
            (400, {"code": "NoSegment", "message": "No match for coordinate 1"}),
            "No match for coordinate 1",
            1,
        ),
        ((400, {"code": "TooBig"}), "max-table-size", 2),
        ((200, {"code": "Ok", "durations": TABLE["durations"]}), "no distances", 1),
        ((200, TABLE | {"distances": [[0, 9000]]}), "does not fit", 1),
        ((200, TABLE | {"distances": [[0, 1e12], [1, 0]]}), "does not fit", 1),
        ((200, TABLE | {"durations": [[0, "soon"], [1, 0]]}), "does not fit", 1),
    ],
)
def test_a_failure_is_told_in_plain_words_after_few_requests(stand_in, answer, words, requests):
    stand_in.script = [answer]
    with pytest.raises(InputError, match=words):
        with_roads(NETWORK, stand_in.url)
    assert len(stand_in.asked) == requests


def test_a_silent_server_is_given_up(stand_in, monkeypatch):
    monkeypatch.setattr(server, "TIMEOUT_SECONDS", 0.1)
    stand_in.script = [HANG]
    with pytest.raises(InputError, match="did not answer within"):
        with_roads(NETWORK, stand_in.url)
    assert stand_in.waits == [0, 1]


@pytest.mark.parametrize("route", [(400, {"code": "InvalidService"}), (200, TABLE)])
def test_the_table_service_is_enough(stand_in, route):
    stand_in.script = [(200, TABLE), route]
    found = with_roads(NETWORK, stand_in.url)
    assert found.instance.duration_matrix and not found.instance.roads.stretches
    assert "straight lines" in found.notes[-1]


@pytest.mark.parametrize(
    ("tail", "start"),
    [
        ("/", "/table/v1/driving/"),
        ("/osrm", "/osrm/table/v1/driving/"),
        ("/route/v1/hgv/1,2;3,4?sources=0", "/table/v1/hgv/"),
    ],
)
def test_only_positions_are_sent_to_the_address_as_it_was_pasted(stand_in, tail, start):
    stand_in.script = [(200, TABLE)]
    found = with_roads(NETWORK, stand_in.url.replace("http://", "me:secret@") + tail, shapes=False)
    assert stand_in.asked == [
        f"{start}-51.000000,-24.000000;-51.500000,-24.500000?annotations=distance,duration"
    ]
    assert "secret" not in str(found)


@pytest.mark.parametrize("address", ["", "ftp://127.0.0.1", "http://", "http://127.0.0.1:port", "my server"])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(InputError, match="is not the address of a server"):
        server.Server(address)


def test_nothing_is_sent_for_a_network_that_cannot_use_it(stand_in):
    flat = {"x": 0, "y": 0, "holding_cost": 0, "initial_stock": 0}
    raw = NETWORK.to_dict() | {"distance": "euclidean", "plants": [flat | {"id": "P"}]}
    raw["customers"] = [flat | {"id": "C", "capacity": 1, "demand": 1}]
    many = network_at({str(number): (number / 100, 0) for number in range(1500)})
    for network, factor, words in (
        (type(NETWORK).from_dict(raw), 1, "lat and lon"),
        (many, 1, "at most 1,500"),
        (NETWORK, 25, "cannot be multiplied by 25"),
    ):
        with pytest.raises(InputError, match=words):
            with_roads(network, stand_in.url, hours_factor=factor)
    assert not stand_in.asked


def test_a_wait_may_be_given_as_a_date(stand_in):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=50), usegmt=True)
    stand_in.script = [(429, "", {"Retry-After": later}), (200, TABLE)]
    with_roads(NETWORK, stand_in.url, shapes=False)
    assert 20 < stand_in.waits[1] <= 50


def test_the_address_of_a_service_keeps_its_key(stand_in):
    stand_in.script = [(200, TABLE)]
    with_roads(NETWORK, f"{stand_in.url}/table/v1/truck/1,2;3,4?sources=0&key=abc", shapes=False)
    assert stand_in.asked[0].endswith("?annotations=distance,duration&key=abc")


def test_a_negative_leg_between_distant_sites_is_estimated_and_named(stand_in):
    stand_in.script = [(200, TABLE | {"distances": [[0, -72.5], [9500, 0]]})]
    found = with_roads(NETWORK, stand_in.url, shapes=False)
    straight = arrays_of(NETWORK).geometry.between(0, 1) / NETWORK.road_factor
    assert found.instance.distance_matrix.values[0][1] == pytest.approx(straight, abs=0.01)
    assert 'negative distance or time from "Station"' in found.warnings[0]


def test_a_site_moved_far_names_the_option_for_islands(stand_in):
    stand_in.script = [(200, TABLE | {"sources": [{"distance": 6000}, {"distance": 3}]})]
    assert "--small-component-size=1" in with_roads(NETWORK, stand_in.url, shapes=False).warnings[0]
