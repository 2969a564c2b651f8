"""Starting the dashboard and a browser, for tests and for the manual's pictures."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import closing
from pathlib import Path

from mdirp.runs import Database, Store
from mdirp.sample_data import load

PATIENCE = 120
"""Seconds to wait for anything. The first run may have to wait for the solver to compile."""
ENDLESS = 50_000_000
"""Iterations that outlast any test, yet end by themselves if the test is killed."""
MDIRP = (sys.executable, "-m", "mdirp", "--no-browser", "--port")


class Server:
    """The `mdirp` command on a free port of 127.0.0.1, with its saved work in `home`.

    Another `command` must end in its flag for the port.
    """

    def __init__(self, home, *flags, port=None, env=None, command=MDIRP):
        self.home, self.log = Path(home), Path(home) / "server.log"
        self.home.mkdir(parents=True, exist_ok=True)
        command = [*command, str(port or free_port()), *flags]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                command,
                cwd=self.home,
                env={**os.environ, "MDIRP_HOME": str(home), **(env or {})},
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        greeting = self.process.stdout.readline()
        assert "http://" in greeting, self.log.read_text()
        self.url = greeting.split()[-1]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGINT)
        try:
            self.process.communicate(timeout=20)
        finally:
            self.process.kill()


def sample_url(server, name="parana-fuel", path=""):
    """The address of a page with one of the samples on it."""
    with closing(Database(server.home)) as database:
        network = Store(database, "test").add_network(load(name))
    return f"{server.url.rstrip('/')}/{path}?network={network.id}"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Visitor:
    """A browser profile of its own, which records every request beyond loopback. The browser refuses them."""

    def __init__(self, browser, size=(1280, 720), **options):
        self.troubles = []
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
        self.context.set_default_timeout(PATIENCE * 1000)
        self.context.on("request", self._note_if_outside)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.troubles.append(f"script error: {error}"))
        self.page.on("dialog", lambda dialog: self.troubles.append(f"dialog: {dialog.message}"))

    def _note_if_outside(self, request):
        if re.match(r"(https?|wss?)://(?!127\.0\.0\.1[:/])", request.url):
            self.troubles.append(f"outside request: {request.url}")

    def leave(self):
        if not self.page.is_closed() and self.page.get_by_text("met a fault of its own").count():
            self.troubles.append("the page showed a fault")
        self.context.close()
        return self.troubles


def map_in(page, key):
    """The frame of the map that was shown with this key."""
    return page.frame_locator(f".st-key-map-{key} iframe, .st-key-tallmap-{key} iframe")


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()


def chart_in(page, key):
    """The chart that was shown with this key."""
    return page.locator(f".st-key-chart-{key} .chart")


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def upload_network(page, raw):
    file = {"name": "network.json", "mimeType": "application/json", "buffer": json.dumps(raw).encode()}
    page.locator("input[type=file]").set_input_files(file)
    page.get_by_text('Loaded "network.json"').wait_for()


def choose(page, *, without=(), iterations=None, method=None):
    """Fill in the Plan page's form, leaving out the pairs in `without`."""
    for pair in without:
        page.locator(f".st-key-pair-{pair}").get_by_text(pair).click()
    if iterations or method:
        page.get_by_text("Solver settings").click()
    if method:
        page.locator(".st-key-method").get_by_text(method).click()
    if iterations:
        page.get_by_role("spinbutton", name="Iterations").fill(str(iterations))
        page.keyboard.press("Enter")


def solve(page, **choices):
    choose(page, **choices)
    page.locator(".st-key-solve button").click()
