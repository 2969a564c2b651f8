import os
from pathlib import Path

import pytest
from hypothesis import settings

# It would keep both cores busy after every comparison. The long run's own tests turn it on.
os.environ["MDIRP_LONG_RUN"] = "0"

from tests.osrm import build_map, grid_roads, routed

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_report_header():
    return (
        f"reference cases: {os.environ.get('MDIRP_CASES') or 'none (set MDIRP_CASES to run those tests too)'}"
    )


@pytest.fixture(scope="session")
def cases():
    """The folder of networks with known answers, which is not part of the project."""
    if not os.environ.get("MDIRP_CASES"):
        pytest.skip("MDIRP_CASES does not point to a folder of reference cases")
    return Path(os.environ["MDIRP_CASES"]).resolve()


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
