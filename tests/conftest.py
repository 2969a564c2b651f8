import os

import pytest
from hypothesis import settings

# It would keep both cores busy after every comparison. The long run's own tests turn it on.
os.environ["MDIRP_LONG_RUN"] = "0"

from tests.cases import OUTSIDE, OWN
from tests.osrm import build_map, grid_roads, routed

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_report_header():
    return f"cases with known answers: our own, and {OUTSIDE or 'no others (MDIRP_CASES names more)'}"


def pytest_collection_modifyitems(items):
    """A test marked `outside` names files of the outside folder, so it has no variant for our own."""
    items[:] = [
        item
        for item in items
        if not (item.get_closest_marker("outside") and item.callspec.params["cases"] == OWN)
    ]


@pytest.fixture(
    params=[OWN, *filter(None, [OUTSIDE])], ids=lambda folder: "own" if folder == OWN else "outside"
)
def cases(request):
    """A folder of networks with known answers."""
    return request.param


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test touches the user's saved work."""
    monkeypatch.setenv("MDIRP_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="session")
def osrm_map(tmp_path_factory):
    return build_map(tmp_path_factory.mktemp("roads"), grid_roads())


@pytest.fixture(scope="session")
def osrm(osrm_map):
    """The URL of a real OSRM that knows `tests.osrm.grid_roads`."""
    with routed(osrm_map) as url:
        yield url
