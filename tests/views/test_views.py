import json
import math
import re

import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from mdirp import Cost, Instance, Plan, Policy, Result
from mdirp.model.checker import priced
from mdirp.solving.result import Shortfall
from mdirp.views import figures, fleet, scenes, schedules, sentences, stock_figures, stocks, tables
from mdirp.views.costs import components_in
from mdirp.views.escaping import for_markdown, for_script
from mdirp.views.maps import map_document
from mdirp.views.positions import positions_of
from tests.networks import example

NETWORK = Instance.from_dict(example(units={"quantity": "L", "currency": "R$", "period": "day"}))
PLAN = priced(
    NETWORK,
    Plan.from_dict(
        {
            "policy": "ML-ML",
            "pickups": [{"period": 1, "plant": "P", "supplier": "S", "quantity": 20}],
            "routes": [
                {
                    "period": 2,
                    "plant": "P",
                    "stops": [{"customer": "A", "quantity": 20}, {"customer": "B", "quantity": 40}],
                }
            ],
        }
    ),
)


def costing(total):
    cost = Cost(plant_holding=0, customer_holding=0, pickup=0, delivery=total, fleet=0, total=total)
    return PLAN.model_copy(update={"cost": cost})


def test_the_schedule_and_stops_match_a_plan_worked_by_hand():
    assert schedules.schedule_table(NETWORK, PLAN).rows == [
        ("Day 1", "Pickup", "P", 20, 0.2, 12, "S"),
        ("Day 2", "Route 1", "P", 60, 0.6, 12, "A → B"),
    ]
    assert schedules.stop_table(NETWORK, PLAN).rows == [
        ("Day 2", 1, "P", 1, "A", 20, 40, 3),
        ("Day 2", 1, "P", 2, "B", 40, 0, 4),
    ]
    assert schedules.pickup_table(NETWORK, PLAN).rows == [("Day 1", "P", "S", 20, 0.2, 12)]
    assert tables.activity_table(NETWORK, [("x", PLAN)]).rows == [("x", 1, 2, 1, 1, 24, 0.6, 60, 0, 0)]


def test_stock_moves_add_up_in_every_tank():
    rows = stocks.stock_table(NETWORK, PLAN).rows
    assert [row[2:6] for row in rows if row[0] == "P"] == [(10, 20, 0, 30), (30, 0, 30, 0), (0, 0, 0, 0)]
    assert [row[2:6] for row in rows if row[0] == "B"] == [(20, 0, 20, 0), (0, 40, 20, 20), (20, 0, 20, 0)]


def test_premiums_are_over_the_first_row_and_survive_a_free_plan():
    rows = tables.cost_table(NETWORK, [("a", costing(200).cost), ("b", costing(230).cost)]).rows
    assert [row[-2:] for row in rows] == [(None, None), (30, 0.15)]
    free = tables.cost_table(NETWORK, [("a", costing(0).cost), ("b", costing(5).cost)], shares=True).rows
    assert free == [("a", 0, 0, 0, 0, 0, 0, None, None), ("b", 0, 0, 0, 1, 0, 5, 5, None)]


@pytest.mark.parametrize(
    ("totals", "expected"),
    [
        ((20000, 22800), "Filling customers' tanks costs 14.0% more than delivering any quantity: R$ 2,800"),
        ((110, 100), "Delivering any quantity costs 10.0% more than filling customers' tanks: R$ 10.00"),
        ((100, 100.01), "These policies all cost about the same: R$ 100.00 over 3 days."),
        ((0, 5), "Filling customers' tanks costs more than delivering any quantity: R$ 5.00"),
        ((50,), "The plan costs R$ 50.00 over 3 days, with 1 route and 1 pickup."),
    ],
)
def test_the_headline_says_what_a_policy_costs(totals, expected):
    plans = dict(zip([Policy.ML_ML, Policy.ML_OU], map(costing, totals), strict=False))
    assert sentences.comparison_headline(NETWORK, plans).startswith(expected)


def test_extra_stock_in_the_tanks_is_told_beside_the_cost():
    (route,), (pickup,) = PLAN.routes, PLAN.pickups
    stops = route.stops[0].model_copy(update={"quantity": 30}), route.stops[1]
    trips = {"routes": (route.model_copy(update={"stops": stops}),)}
    trips["pickups"] = (pickup.model_copy(update={"quantity": 32}),)
    assert sentences.leftover_sentence(NETWORK, PLAN.model_copy(update=trips), PLAN) == (
        "That includes leftover stock: "
        "ML-ML ends with 10 L more in customers' tanks and 7 L more input at the plants."
    )
    assert sentences.leftover_sentence(NETWORK, PLAN, PLAN) == ""


def test_only_a_proof_says_that_no_plan_exists():
    unproven = Result(Policy.ML_ML, "integrated", "not_found")
    proven = Result(Policy.OU_OU, "integrated", "impossible")
    assert sentences.no_plan_headline([unproven]) == "No plan was found."
    assert sentences.no_plan_headline([unproven, proven]) == "No plan exists under OU-OU."


def test_cost_bars_stack_to_the_whole():
    for shares, whole in ((True, 1), (False, PLAN.cost.total)):
        bars = figures.cost_bars([("2024", PLAN.cost), ("2024", PLAN.cost)], shares=shares)
        assert sum(trace.x[1] for trace in bars.data) == pytest.approx(whole)


@pytest.mark.parametrize("plan", [PLAN, PLAN.model_copy(update={"routes": (), "pickups": ()})])
def test_figures_pass_the_validation_that_they_skip_for_speed(plan):
    curve = figures.Curve("ML-ML", "#2671D9", [(0.1, None, 90), (0.2, 80, 85)])
    for figure in (
        figures.cost_bars([("ML-ML", plan.cost)]),
        figures.cost_bars([("a", plan.cost), ("b", plan.cost)], shares=False, narrow=True),
        stock_figures.stock_figure(NETWORK, plan, "P"),
        fleet.vehicle_figure(NETWORK, plan),
        fleet.fill_figure(NETWORK, plan),
        figures.convergence_figure(NETWORK, [curve]),
        figures.weights_figure({"swap": 1.0}),
    ):
        assert len(go.Figure(json.loads(figure.to_json())).data) == len(figure.data)


def test_a_scene_holds_one_periods_trips_and_tank_levels():
    first, second = (scenes.tank_scene(NETWORK, PLAN, period) for period in (1, 2))
    assert (len(first["routes"]), len(first["pickups"])) == (0, 1)
    assert second["routes"][0]["drops"][0] == "Day 2: gets 20 L, leaving 40 L on board"
    assert second["sites"][0]["levels"] == [0, 0.5, 0.25]


def test_a_shortfall_scene_says_that_it_is_no_plan():
    scene = scenes.shortfall_scene(NETWORK, [Shortfall("B", 2, 5), Shortfall("B", 3, 20)])
    assert scene["warning"].startswith("Not a valid plan")
    assert [site.get("shortText") for site in scene["sites"]] == [None, "−25 L", None, None]


def test_sites_without_coordinates_are_sketched_at_their_distances():
    raw, true = example(), positions_of(NETWORK).points
    for site in (*raw["suppliers"], *raw["plants"], *raw["customers"]):
        del site["x"], site["y"]
    values = [[math.dist(a, b) for b in true.values()] for a in true.values()]
    sketch = positions_of(
        Instance.from_dict(raw | {"distance_matrix": {"ids": list(true), "values": values}})
    )
    assert sketch.kind == "sketch"
    for row, a in zip(values, true, strict=True):
        assert [math.dist(sketch.points[a], sketch.points[b]) for b in true] == pytest.approx(row, abs=1e-6)


def test_a_network_across_the_date_line_stays_in_one_piece():
    raw = example()
    sites = (*raw["suppliers"], *raw["plants"], *raw["customers"])
    for site, lon in zip(sites, (178, 179, -179, -178), strict=True):
        site.update(x=None, y=None, lat=-17, lon=lon)
    assert positions_of(Instance.from_dict(raw)).bounds == (178, -17, 182, -17)


def test_a_map_document_links_to_nothing_outside():
    links = re.findall(r'(?:src|href)="([^"]{5})', map_document(NETWORK, PLAN))
    assert set(links) == {"data:"}


@given(st.text(alphabet='ab_{}%#$`<>/\\"é\n'))
def test_text_in_a_script_is_inert_and_unchanged(text):
    script = for_script({"name": text})
    assert json.loads(script) == {"name": text}
    assert not re.search(r"[{}<>$`_]", script[1:-1])


@given(st.text(alphabet="ab1*_`[]()#$!&;\\|.", min_size=1))
def test_text_in_markdown_is_shown_as_typed(text):
    tokens = MarkdownIt().parse(for_markdown(text))
    assert [(child.type, child.content) for child in tokens[1].children] == [("text", text)]


def test_the_papers_five_costs_stay_where_a_plan_happens_to_need_no_pickup():
    assert len(components_in([costing(5).cost], NETWORK)) == 5
    assert components_in([costing(5).cost]) == ["delivery"]


def test_a_cost_or_count_that_the_network_cannot_have_is_not_shown():
    raw = example(suppliers=[])
    raw["plants"][0]["inflow"] = 20
    raw["customers"] = [customer | {"holding_cost": 0} for customer in raw["customers"]]
    network = Instance.from_dict(raw)
    plan = priced(network, PLAN.model_copy(update={"pickups": (), "cost": None}))
    costs = [column.name for column in tables.cost_table(network, [("x", plan.cost)]).columns]
    assert costs[1:-1] == ["Stock at plants (InvP)", "Delivery routes (P-C)", "Vehicles (Fleet)"]
    counts = [column.name for column in tables.activity_table(network, [("x", plan)]).columns]
    assert "Left at plants" in counts and "Pickups" not in counts
