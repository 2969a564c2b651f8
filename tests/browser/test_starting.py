"""Both ways of starting the server, each with Streamlit's address lookups replaced by a note in a file."""

import http.client
import site
import subprocess
import sys
import tomllib
import venv
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from mdirp.limits import MAX_FILE_BYTES
from mdirp.runs import Database, Store
from mdirp.sample_data import load
from tests.browser.driving import Server, chart_in, go_to, map_in, solve

DASHBOARD = Path(__file__).parents[2] / "dashboard"
WITHOUT_LOOKUPS = """
import pathlib, runpy, sys
from streamlit import net_util
def note(*_, **__):
    pathlib.Path("looked-up").touch()
net_util.get_external_ip = net_util.get_internal_ip = net_util._make_blocking_http_get = note
runpy.run_module(sys.argv.pop(1), run_name="__main__")
"""


def streamlit_run(python):
    app = DASHBOARD / "app.py"
    return python, "-c", WITHOUT_LOOKUPS, "streamlit", "run", app, "--server.headless=true", "--server.port"


@pytest.fixture
def python_without_mdirp(tmp_path):
    """It has our libraries. An editable mdirp among them is hooked in by a .pth file, which is not read."""
    venv.create(tmp_path / "venv")
    python = tmp_path / "venv" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    [packages] = (tmp_path / "venv").glob("[Ll]ib/**/site-packages")
    libraries = [path for path in sys.path if Path(path).name in ("site-packages", "dist-packages")]
    (packages / "libraries.pth").write_text("\n".join([*libraries, *site.getsitepackages()]))
    installed = subprocess.run([python, "-I", "-c", "import mdirp"], capture_output=True)
    assert installed.returncode, "these tests need an editable install"
    return python


def assert_foreign_origin_is_refused_without_a_lookup(server):
    url = urlsplit(server.url)
    connection = http.client.HTTPConnection(url.hostname, url.port)
    headers = {
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
        "Origin": "http://elsewhere.invalid",
    }
    connection.request("GET", f"{url.path}/_stcore/stream", headers=headers)
    assert connection.getresponse().status == 403
    connection.close()
    assert not (server.home / "looked-up").exists()


def assert_solves_and_draws(page):
    solve(page, without=["OU-ML", "ML-OU", "OU-OU"], iterations=200)
    expect(chart_in(page, "costs").locator(".bartext").first).to_be_attached()
    expect(map_in(page, "overview").locator("path.route").first).to_be_attached()
    expect(page.locator(".stApp")).to_have_css("color", "rgb(27, 36, 51)")  # the theme's


def test_streamlit_run_works_in_full_from_a_clone_that_is_not_installed(
    visit, tmp_path, python_without_mdirp
):
    network = Store(Database(tmp_path)).add_network(load("tiny"))
    with Server(tmp_path, command=streamlit_run(python_without_mdirp), env={"PYTHONPATH": ""}) as server:
        page = visit(f"{server.url}/saved")
        expect(page.get_by_role("heading", name="0 runs, 1 network")).to_be_visible()
        page.goto(f"{server.url}/?network={network.id}")
        assert_solves_and_draws(page)
        page.close()
        assert_foreign_origin_is_refused_without_a_lookup(server)


def test_streamlit_run_works_under_a_prefix_and_keeps_visitors_apart(visit, tmp_path):
    network = Store(Database(tmp_path)).add_network(load("tiny"))
    prefix, shared = "--server.baseUrlPath=apps/demo", {"MDIRP_SHARED": "1"}
    with Server(tmp_path, prefix, command=streamlit_run(sys.executable), env=shared) as server:
        page = visit(f"{server.url}/saved")
        expect(page.get_by_role("heading", name="0 runs, 0 networks")).to_be_visible()
        page.goto(f"{server.url}?network={network.id}")
        assert_solves_and_draws(page)
        go_to(page, "Study")
        expect(chart_in(page, "study-published").locator(".bartext").first).to_be_attached()
        assert "/apps/demo/study" in page.url
        page.close()


def test_the_mdirp_command_asks_nobody_for_its_address(tmp_path):
    command = sys.executable, "-c", WITHOUT_LOOKUPS, "mdirp", "--no-browser", "--port"
    with Server(tmp_path, command=command) as server:
        assert_foreign_origin_is_refused_without_a_lookup(server)


def test_streamlits_settings_agree_with_our_limit_and_leave_out_its_greeting():
    settings = tomllib.loads((DASHBOARD / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    assert settings["server"]["maxUploadSize"] * 2**20 == MAX_FILE_BYTES
    assert settings["logger"]["hideWelcomeMessage"]  # it looks the address up before our code is loaded
