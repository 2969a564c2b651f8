"""The links of an earlier release lead to the same figures and the same buttons."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.browser.driving import Server
from tests.releases.kept import RELEASES, read_json
from tests.releases.seeing import seen_on


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_old_links_show_their_own_figures_and_labels(release, visit, tmp_path):
    shutil.copy(release / "mdirp.sqlite", tmp_path)
    pages, missing = read_json(release / "pages.json"), []
    with Server(tmp_path) as server:
        page = visit("about:blank")
        for name, then in pages.items():
            page.goto(server.url + then["link"])
            missing += [f"{name}: {text}" for text in _missing(page, then)]
            if name == "impossible":
                expect(page.get_by_role("heading", name="No plan exists")).to_be_visible()
        page.close()
    assert not missing


def _missing(page, then):
    """Parts of a page are drawn a little after it has arrived."""
    for _ in range(20):
        now = seen_on(page)
        if not (lacking := [text for kind in now for text in then[kind] if text not in now[kind]]):
            break
        page.wait_for_timeout(250)
    return lacking
