"""Cost to serve, from no plan to the long run's list."""

from playwright.sync_api import expect

from mdirp import Instance
from mdirp.runs import Database, Store
from tests.allocation.test_cost_to_serve import site
from tests.browser.driving import map_in


def test_the_long_run_ranks_a_customer_that_the_plan_does_not_visit(visit, server):
    customers = [site("Near", 10, demand=50), site("<b>Far</b>", -200, demand=25, initial_stock=100)]
    raw = {"periods": 2, "vehicle": {"capacity": 100}, "plants": [{"id": "P", "x": 0, "y": 0}]}
    saved = Store(Database(server.home), "test").add_network(
        Instance.from_dict(raw | {"customers": customers})
    )
    page = visit(f"{server.url.rstrip('/')}/whatif?network={saved.id}")
    page.get_by_text("Cost to serve", exact=True).click()
    page.get_by_role("button", name="Plan, and share the cost").click()
    expect(page.locator(".headline")).to_contain_text("1 customer without a delivery is not ranked")
    expect(map_in(page, "serve").locator(".legend")).to_contain_text("No delivery")
    page.get_by_role("button", name="Judge in the long run").click()
    expect(page.locator(".headline h2")).to_contain_text("<b>Far</b> is the dearest to serve: 4.00 per unit")
    expect(page.get_by_role("row").nth(1)).to_contain_text("Far away: 200")
