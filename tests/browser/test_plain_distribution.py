"""Someone with a depot, tanks and a truck sees two policies, and is asked nothing about input."""

from playwright.sync_api import expect

from tests.browser.driving import go_to, upload_network
from tests.formats.test_plain_distribution import PLAIN


def test_two_policies_and_no_controls_for_input(page):
    upload_network(page, PLAIN)
    go_to(page, "Plan")
    expect(page.get_by_role("checkbox")).to_have_count(2)
    page.get_by_role("button", name="Solve both policies").click()
    expect(page.get_by_role("tab").first).to_be_visible()
    go_to(page, "What if")
    expect(page.get_by_role("button", name="Holding cost")).to_be_visible()
    for control in ("Blend", "Supply"):
        expect(page.get_by_role("button", name=control)).to_have_count(0)
