"""The questions that the dashboard asks: their sentences, their exports, and their saved runs."""

import io
import json
from contextlib import closing
from dataclasses import replace

import openpyxl
import pytest
from pptx import Presentation

import mdirp
from mdirp import reports
from mdirp.reports.long_run import SUFFIXES, bridge_in, export_long_run, headline
from mdirp.runs import Database, Settings, Store, archive, open_archive
from mdirp.runs.long_run_task import answer_in
from mdirp.runs.queue import LONG_RUN, Queue
from mdirp.runs.worker import carry_out
from mdirp.simulation.experiment import Experiment, Options
from mdirp.simulation.questions import AFTER, BEFORE, Answer, Question
from mdirp.simulation.stock_effect import owed_to_stock
from mdirp.views.long_run import sentences, service, tables
from mdirp.views.long_run.bridge import Bridge, Step
from mdirp.views.long_run.settling import settling
from mdirp.whatif import Scenario, Set
from tests.simulation.networks import SHOP, mill, network

DEAR = network(shop={"holding_cost": 3})
PAIRS = ("ML-ML", "ML-OU")


def answer(instance, periods, **asked):
    question = Question(**asked)
    planners = {
        key: replace(planner, parameters=replace(planner.parameters, iterations=30))
        for key, planner in question.planners(instance)[0].items()
    }
    experiment = Experiment(planners, Options(periods, runs=1, threads=1))
    experiment.carry_out(lambda fresh: None, lambda: False)
    return Answer(instance, question, experiment.estimates(), 0, experiment.fraction)


def first_words(data, suffix):
    """The text of the slide after the title, the first sheet, or the web page."""
    if suffix == ".pptx":
        shapes = Presentation(io.BytesIO(data)).slides[1].shapes
        return " ".join(shape.text for shape in shapes if shape.has_text_frame)
    if suffix == ".xlsx":
        rows = openpyxl.load_workbook(io.BytesIO(data)).worksheets[0].values
        return " ".join(str(cell) for row in rows for cell in row)
    return data.decode()


@pytest.fixture(scope="module")
def dearer():
    return answer(DEAR, 90, policies=PAIRS)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_report_leads_with_the_long_run_and_names_the_horizons_figure(dearer, suffix):
    results = mdirp.compare(DEAR, PAIRS, iterations=50, threads=1)
    plain = reports.plans_report([reports.Entry.checked(pair, DEAR, it.plan) for pair, it in results.items()])
    words = first_words(reports.export(replace(plain, long_run=dearer), suffix), suffix)
    gap = dearer.estimates["ML-OU"].against(dearer.estimates["ML-ML"])
    assert gap.amount == pytest.approx(72 - 45, rel=0.03)
    assert f"costs {gap.amount / gap.base:.1%} more" in words
    assert suffix == ".pptx" or words.index("In the long run, ") < words.index("Planned for 3 periods alone")


def test_a_deck_tells_the_long_runs_story_and_keeps_the_horizons_for_its_appendix(dearer):
    results = mdirp.compare(DEAR, PAIRS, iterations=50, threads=1)
    report = replace(reports.results_report(DEAR, results.values()), long_run=dearer)
    titles = [
        slide.shapes.title.text for slide in Presentation(io.BytesIO(reports.export(report, ".pptx"))).slides
    ]
    story = titles[: titles.index("Appendix")]
    assert 6 <= len(story) <= 9 and story[1] == headline(dearer)
    assert not any("Planned for" in title for title in story)
    assert f"Planned for 3 periods alone: {report.headline}" in titles
    bridge = bridge_in(report)
    horizon, stock, rest, long_run = bridge.bars(*bridge.steps)
    assert story[2] == bridge.title and f"{horizon.end:.1%} more" in report.headline
    assert (stock.start, rest.start, rest.end) == (horizon.end, stock.end, long_run.end)
    assert stock.end < stock.start and f"{long_run.end:.1%} more" in story[1]


def test_it_says_when_the_long_run_reverses_the_order_of_the_two_halves(dearer):
    free, filled = dearer.estimates.values()
    answer = replace(dearer, estimates={"ML-ML": free, "OU-ML": filled, "ML-OU": free})
    steps = [Step(mdirp.Policy.OU_ML, 0.02, 0, 0.6, 0), Step(mdirp.Policy.ML_OU, 0.15, 0.15, 0, 0)]
    assert Bridge(answer, mdirp.Policy.ML_ML, steps).change_of_order == (
        "Filling customers' tanks costs more than filling plants' over 3 periods, "
        "but in the long run it costs less."
    )
    agreeing = replace(answer, estimates={"ML-ML": free, "OU-ML": free, "ML-OU": filled})
    assert not Bridge(agreeing, mdirp.Policy.ML_ML, steps).change_of_order


def test_each_estimate_settles_on_its_figure_and_margin(dearer):
    for estimate in dearer.estimates.values():
        *earlier, last = settling(estimate)
        assert len(earlier) > 4 and last == pytest.approx((90, estimate.cost_per_period, estimate.margin))


def test_a_report_keeps_the_horizons_figures_apart_from_the_long_runs(dearer):
    entry = reports.Entry.checked("Plan", DEAR, mdirp.solve(DEAR, iterations=50, threads=1).plan)
    varying = replace(dearer, question=Question(policies=PAIRS, uncertainty=0.1))
    report = replace(reports.plans_report([entry]), long_run=varying)
    summary = openpyxl.load_workbook(io.BytesIO(reports.export(report, ".xlsx")))["Summary"]
    assert summary["A2"].value.startswith("Planned for 3 periods alone: ")
    assert "always met over 3 periods. In the long run it varies" in str(list(summary.values))


def test_a_difference_within_its_margin_is_too_close(dearer):
    base = dearer.estimates["ML-ML"]
    noise = [cost + 9 * (-1) ** (period // 12) for period, cost in enumerate(base.costs[0])]
    other = base.model_copy(update={"costs": (noise,), "cost_per_period": base.cost_per_period + 0.5})
    close = replace(dearer, estimates={"ML-ML": base, "ML-OU": other})
    assert "too close to call" in sentences.headline(close)


def test_leaving_tanks_dry_is_not_called_cheaper():
    dry = answer(network(shop={"initial_stock": 0}, truck={"capacity": 40}), 9, policies=PAIRS)
    assert "serves 0.00% of demand" in sentences.headline(dry)
    assert "do not compare" in sentences.headline(dry)


def test_a_pair_that_runs_dry_is_marked_and_does_not_hide_the_others_verdict(dearer):
    dry = dearer.estimates["ML-OU"].model_copy(update={"served": 0.5})
    mixed = replace(dearer, estimates=dearer.estimates | {"OU-OU": dry})
    assert "do not compare" in headline(mixed)
    verdict = headline(dearer).removeprefix("In the long run, ")
    assert sentences.remark(mixed) == f"Among those that serve alike, {verdict}"
    assert [label.partition(")")[2] for label, _ in tables.labelled_costs(mixed)] == [
        "",
        "",
        ", 50.00% served",
    ]


def test_a_network_that_lives_on_its_opening_stock_gets_no_verdict_on_cost(dearer):
    starved = answer(network(plant={"initial_stock": 70}, input_ratio=1), 36, policies=["ML-ML", "OU-ML"])
    assert sentences.falls_behind(starved) and not sentences.falls_behind(dearer)
    assert (
        headline(starved) == "In the long run, the tanks cannot be kept up: only 25.00% of demand is served."
    )
    assert "takes 30 of input, and suppliers and inflow bring none" in sentences.remark(starved)
    assert all("Runs dry" in row for row in tables.figures_table(starved).rows)


def test_a_fuller_tank_at_the_start_saves_only_over_the_horizon():
    instance, scenario = network(), Scenario("Full", [Set("customers.initial_stock", 50)])
    sides = [(side, mdirp.solve(side, iterations=50).plan) for side in (instance, scenario.apply(instance))]
    saving = sides[1][1].cost.total - sides[0][1].cost.total
    assert saving == -60
    assert "owed to opening or closing stock" in sentences.stock_warning(
        instance, saving, owed_to_stock(*sides)
    )
    judged = answer(instance, 90, about="scenario", policies=["ML-ML"], scenario=scenario.to_dict())
    assert [it.cost_per_period for it in judged.estimates.values()] == pytest.approx([12, 12], rel=0.02)


def test_the_rule_of_thumb_is_rolled_forward_and_fills_the_tank():
    estimates = answer(DEAR, 90, about="savings", policies=["ML-ML"]).estimates
    assert estimates[BEFORE].cost_per_period == pytest.approx(72, rel=0.03)
    assert estimates[AFTER].cost_per_period == pytest.approx(45, rel=0.03)


def test_the_dispatcher_keeps_a_fleets_tanks_supplied_when_demand_varies():
    shops = [SHOP | {"id": f"Shop {k}", "y": 4 * k, "initial_stock": 40, "demand_sd": 1} for k in range(9)]
    mills, truck = [mill("Mill", 20)], {"max_routes": 2}
    instance = network(customers=shops, input_ratio=0.5, suppliers=mills, truck=truck)
    planner = Question(about="savings", policies=["ML-ML"]).planners(instance)[0][BEFORE]
    experiment = Experiment({BEFORE: planner}, Options(15, runs=1, threads=1))
    experiment.carry_out(lambda fresh: None, lambda: False)
    assert experiment.estimates()[BEFORE].served > 0.995
    assert 1 <= len(experiment.history(BEFORE, 1).plan.pickups) <= 3


def test_more_safety_stock_serves_more_and_costs_more():
    instance = network(shop={"holding_cost": 9, "demand_sd": 3})
    curve = answer(instance, 15, about="service", policies=["ML-ML"])
    (points,) = service.curves(curve).values()
    assert points[0].served < 0.97 < points[-1].served
    assert points[0].cost_per_period < service.cost_of_serving(points, 0.995) < points[-1].cost_per_period
    for suffix in SUFFIXES:
        assert headline(curve) in first_words(export_long_run(curve, suffix), suffix)


def test_a_long_run_gives_way_to_other_runs_and_is_queued_once():
    with closing(Database()) as database:
        store, queue = Store(database), Queue(database)
        plan = store.queue_run("plan", "Plan", store.add_network(DEAR).id, {}, Settings())
        for _ in range(2):
            queue.follow(plan.id, "Long run", {}, Settings())
        (follower,) = (run for run in store.runs() if run.kind == LONG_RUN)
        assert queue.is_held_back(follower.id)
        queue.report(plan.id, {}, "done")
        assert not queue.is_held_back(follower.id)


def test_a_saved_long_run_opens_whole_unless_its_figures_were_changed():
    with closing(Database()) as database:
        store, request = Store(database), Question(policies=["OU-OU"]).model_dump(mode="json")
        run = store.queue_run(LONG_RUN, "Long run", store.add_network(DEAR).id, request, Settings())
        carry_out(database, run.id)
        saved = archive(store.run(run.id), store.contents(run))
        opened = answer_in(store.contents(open_archive(store, "file.json", saved)), 0)
        assert opened.complete and opened.estimates == answer_in(store.contents(run), 0).estimates
        raw = json.loads(saved)
        raw["parts"]["findings"]["estimates"]["OU-OU"]["cost_per_period"] /= 2
        with pytest.raises(mdirp.InputError, match="contradict"):
            open_archive(store, "file.json", json.dumps(raw).encode())
