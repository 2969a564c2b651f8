"""The long run, from a comparison's end to the export."""

from playwright.sync_api import expect
from pptx import Presentation

from mdirp.runs import Database, Store
from tests.browser.driving import Server, chart_in, solve, tab
from tests.browser.test_whatif import answer, button, download
from tests.simulation.networks import network


def test_it_follows_a_comparison_is_offered_by_a_switch_and_can_be_made_uncertain(visit, tmp_path):
    with Server(tmp_path / "home", env={"MDIRP_LONG_RUN": "1"}) as server:
        saved = Store(Database(server.home), "test").add_network(network(shop={"holding_cost": 3}))
        page = visit(f"{server.url.rstrip('/')}/?network={saved.id}")
        solve(page, iterations=100)
        expect(page.get_by_text("The long run is ready.")).to_be_visible()
        expect(answer(page)).to_contain_text("extra over 3 periods")
        expect(page.locator(".headline")).to_contain_text("That includes leftover stock")
        page.get_by_text("In the long run", exact=True).click()
        expect(answer(page)).to_contain_text("In the long run, filling customers' tanks costs")
        expect(chart_in(page, "bridge")).to_contain_text("Leftover stock")
        sentence = answer(page).inner_text()
        page.reload()
        button(page, "Present").click()
        expect(page.get_by_role("link", name="Leave")).to_be_visible()
        expect(answer(page)).to_have_text(sentence)
        page.get_by_role("link", name="Leave").click()
        button(page, "Export").click()
        first = Presentation(download(page, "PowerPoint deck", tmp_path)).slides[1]
        assert first.shapes.title.text == sentence
        page.keyboard.press("Escape")

        page.get_by_role("link", name="Details").click()
        expect(chart_in(page, "settling").locator(".annotation")).to_have_text(["ML-ML", "ML-OU"])
        page.reload()
        expect(answer(page)).to_have_text(sentence)

        page.get_by_role("slider").press("End")
        expect(answer(page)).to_contain_text("First estimate")
        button(page, "Stop").click()
        expect(button(page, "Run again")).to_be_visible()
        tab(page, "Run-outs and stock")
        expect(chart_in(page, "band")).to_contain_text("Lowest to highest")
        expect(page.get_by_text("demand that varies by 50%")).to_be_visible()
