"""A real server on loopback and a real Chromium that can reach nothing else."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import PATIENCE, Server, Visitor, sample_url
from tests.chromium import start_chromium

expect.set_options(timeout=PATIENCE * 1000)


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="package")
def chromium():
    with sync_playwright() as playwright:
        browser = start_chromium(playwright)
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    """One server for all tests. It runs with --shared, so each visitor starts with nothing saved."""
    with Server(tmp_path_factory.mktemp("home"), "--shared") as running:
        yield running


@pytest.fixture
def visit(chromium):
    """Opens a URL as a new visitor and gives the page. An outside request or a fault fails the test."""
    visitors = []

    def open_page(url, **options):
        visitors.append(Visitor(chromium, **options))
        visitors[-1].page.goto(url)
        return visitors[-1].page

    yield open_page
    troubles = [trouble for visitor in visitors for trouble in visitor.leave()]
    assert not troubles


@pytest.fixture
def page(visit, server):
    """The Plan page with the Paraná sample, at 1280×720."""
    return visit(sample_url(server))
