"""Saved work: listing, links, files, and surviving the worst."""

import re
import resource
import subprocess
import sys
from contextlib import closing

import psutil
import pytest
from playwright.sync_api import expect

from mdirp.runs import Database, Store
from tests.browser.driving import ENDLESS, Server, go_to, map_in, sample_url, solve, upload_network
from tests.networks import example

ONLY_ML_ML = ["OU-ML", "ML-OU", "OU-OU"]
ANSWER = re.compile(r"The plan costs")


def test_a_visitor_sees_their_own_work_and_what_they_were_sent(page, visit, server, tmp_path):
    upload_network(page, example(name="Private"))
    solve(page, without=ONLY_ML_ML, iterations=200)
    answer = page.get_by_role("heading", name=ANSWER).text_content()
    link = page.url

    go_to(page, "Saved")
    page.get_by_role("button", name="Rename").click()
    page.get_by_role("textbox", name="Name").fill("R$ 5 *a* <b>")
    page.get_by_role("button", name="Save name").click()
    expect(page.locator(".saved b")).to_have_text(["R$ 5 *a* <b>"])
    with page.expect_download() as download:
        page.get_by_role("button", name="Save to a file").click()
    download.value.save_as(tmp_path / "comparison.json")

    other = visit(f"{server.url}/saved")
    expect(other.get_by_role("heading", name="0 runs, 0 networks")).to_be_visible()
    other.goto(link)
    expect(other.get_by_role("heading", name=answer)).to_be_visible()

    page.get_by_role("button", name="Delete").click()
    page.get_by_role("button", name="Delete for good").click()
    expect(page.get_by_text("There are no runs yet")).to_be_visible()
    other.reload()
    expect(other.get_by_text("has been deleted")).to_be_visible()

    go_to(other, "Saved")
    other.get_by_role("button", name="Open a saved comparison").click()
    other.get_by_test_id("stPopoverBody").locator("input").set_input_files(tmp_path / "comparison.json")
    expect(other.get_by_role("heading", name=answer)).to_be_visible()


def test_a_killed_worker_shows_as_failed_with_its_last_plan(page, server):
    solve(page, without=ONLY_ML_ML, iterations=ENDLESS)
    expect(page.get_by_role("heading", name="so far")).to_be_visible()
    for worker in psutil.Process(server.process.pid).children():
        worker.kill()
    expect(page.get_by_role("alert")).to_contain_text("This run failed")
    expect(map_in(page, "overview").locator("path.route").first).to_be_attached()


def test_a_run_outlives_a_killed_server_and_is_there_after_a_restart(visit, tmp_path):
    with Server(tmp_path) as first:
        page = visit(sample_url(first))
        solve(page, without=ONLY_ML_ML, iterations=ENDLESS)
        expect(page.get_by_role("heading", name="so far")).to_be_visible()
        workers = psutil.Process(first.process.pid).children()
        page.close()
        first.process.kill()
    try:
        with Server(tmp_path) as second:
            page = visit(f"{second.url}/saved")
            expect(page.locator(".saved mark")).to_have_text("Running")
            page.get_by_role("link", name="Open").click()
            page.get_by_role("button", name="Stop").click()
            expect(page.get_by_text("Stopped early: these are the best")).to_be_visible()
            page.close()
    finally:
        with closing(Database(tmp_path)) as database:
            Store(database).stop(Store(database).runs()[0].id)
    _, left = psutil.wait_procs(workers, 10)
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in left)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit another process's files")
def test_a_full_disk_is_explained_and_saved_work_stays_readable(page, server):
    upload_network(page, example())
    solve(page, without=ONLY_ML_ML, iterations=200)
    answer = page.get_by_role("heading", name=ANSWER).text_content()
    page.get_by_role("button", name="New run").click()
    limits = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        page.locator(".st-key-solve button").click()
        expect(page.get_by_role("alert")).to_contain_text("Earlier work is safe")
        go_to(page, "Saved")
        page.get_by_role("link", name="Open").click()
        expect(page.get_by_role("heading", name=answer)).to_be_visible()
    finally:
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, limits)


def test_a_taken_port_is_refused_in_plain_words(server):
    port = server.url.rpartition(":")[2]
    second = subprocess.run([sys.executable, "-m", "mdirp", "--port", port], capture_output=True, text=True)
    assert second.returncode == 2
    assert f"Port {port} is taken" in second.stderr
