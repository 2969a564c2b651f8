"""Someone with a depot, tanks and a truck sees two policies, and is asked and told nothing about input."""

from playwright.sync_api import expect

from tests.browser.driving import chart_in, go_to, upload_network
from tests.reports.test_plain_exports import ABOUT_INPUT, TRUCKS


def settled(page):
    page.wait_for_timeout(250)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def words_on_every_tab(page):
    """Return what the page, its maps and its charts say about input, on each of its tabs."""
    found = []
    for tab in [None, *page.get_by_role("tab").all_inner_texts()]:
        if tab in ("Samples", "Generator"):  # These offer other networks.
            continue
        if tab:
            page.get_by_role("tab", name=tab, exact=True).first.click()
        settled(page)
        shown = [frame.evaluate("document.body?.innerText ?? ''") for frame in page.frames]
        headings = page.locator("canvas th").all_text_contents()
        found += ABOUT_INPUT.findall("\n".join([*shown, *headings]))
    return found


def test_no_page_speaks_of_input(page):
    upload_network(page, TRUCKS)
    go_to(page, "Plan")
    expect(page.get_by_role("checkbox")).to_have_count(2)
    found = words_on_every_tab(page)
    page.get_by_role("button", name="Solve both policies").click()
    expect(page.get_by_role("button", name="Export")).to_be_visible()
    expect(chart_in(page, "costs").locator(".legendtext").first).to_contain_text("Stock at customers")
    found += words_on_every_tab(page)
    for title in ("Network", "Long run", "What if"):
        go_to(page, title)
        settled(page)
        found += words_on_every_tab(page)
    for control in ("Blend", "Supply"):
        expect(page.get_by_role("button", name=control)).to_have_count(0)
    page.get_by_role("button", name="Demand up 10%").click()
    expect(page.get_by_role("button", name="Export")).to_be_visible()
    found += words_on_every_tab(page)
    go_to(page, "Present")
    assert not found + words_on_every_tab(page)
