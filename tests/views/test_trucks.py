"""What people see of fleets, hours and products, against the plan worked by hand in two_trucks.py."""

import json
import re

import plotly.graph_objects as go
import pytest

from mdirp import Instance, Plan, Policy
from mdirp.model.checker import priced
from mdirp.solving import diagnose
from mdirp.views import fleet, markup, scenes, schedules, sentences, stocks, tables
from mdirp.views.colours import COMPONENT_COLOURS, product_colours
from mdirp.views.figures import cost_bars
from mdirp.views.inputs import input_tables
from mdirp.views.itinerary import itinerary_of
from mdirp.views.loadings import tankers
from mdirp.views.stock_figures import product_figure, stock_figure
from mdirp.views.timeline import Timeline, timeline_figure, timeline_sentence
from mdirp.views.trip_sheets import trip_sheet
from mdirp.views.waterfall import Waterfall
from mdirp.wording import clock
from tests.fleet_networks import draw
from tests.two_trucks import FULLER, NETWORK, PLAN, raw_network, raw_plan

WORK = itinerary_of(NETWORK, PLAN)
RIGID, ARTIC = WORK.shifts()


def records(table):
    return [dict(zip((column.name for column in table.columns), row, strict=True)) for row in table.rows]


def test_the_timeline_accounts_for_every_minute_of_a_shift():
    bar = Timeline.of(WORK, [RIGID]).bars[0]
    assert [(activity.kind, activity.site, clock(activity.end)) for activity in bar.activities] == [
        ("Driving on a pickup", "Mill", "07:00"),
        ("Loading", "Mill", "07:30"),
        ("Driving on a pickup", "Base", "08:30"),
        ("Loading", "Base", "09:00"),
        ("Driving", "East", "10:00"),
        ("Unloading", "East", "10:30"),
        ("Driving", "North", "12:10"),
        ("Waiting", "North", "14:00"),
        ("Unloading", "North", "14:30"),
        ("Driving", "Base", "15:50"),
    ]
    assert [activity.start for activity in bar.activities] == [
        6,
        *(activity.end for activity in bar.activities[:-1]),
    ]
    assert [(w.opens, w.closes, w.calls) for w in bar.windows] == [
        (6, 7, (("Mill", 7),)),
        (14, 17, (("North", 14),)),
    ]
    assert (
        timeline_sentence(WORK, WORK.shifts(1)) == "2 trucks from 05:00 to 15:50; the longest shift is 9.8 h."
    )


def test_the_schedule_and_the_map_give_trucks_and_clock_times():
    assert [row[1:7] + row[-1:] for row in schedules.schedule_table(NETWORK, PLAN).rows] == [
        ("Pickup", "Base", "1", "Rigid", "06:00", "08:30", "Mill (07:00)"),
        ("Route 1", "Base", "1", "Rigid", "08:30", "15:50", "East (10:00) → North (14:00)"),
        ("Route 2", "Base", "2", "Artic", "05:00", "10:00", "West (07:30)"),
    ]
    assert [row[3:] for row in schedules.stop_table(NETWORK, PLAN).rows[:3]] == [
        (1, "Rigid", 2, 1, "East", "Petrol", 3000, 6000, 30, "10:00", "10:30"),
        (1, "Rigid", 2, 1, "East", "Diesel", 2000, 4000, None, "10:00", "10:30"),
        (1, "Rigid", 2, 2, "North", "Diesel", 4000, 0, 50, "12:10", "14:30"),
    ]
    route = scenes.plan_scene(NETWORK, PLAN)["routes"][0]
    assert (
        route["drops"][0] == "Monday 10:00: gets 3,000 L Petrol and 2,000 L Diesel, leaving 4,000 L on board"
    )
    assert route["lines"][1:] == ["Carries 9,000 L, 100% full", "Truck 1 (Rigid) · 08:30 to 15:50"]


def test_the_fleet_is_told_by_type_with_how_full_and_how_busy():
    rigid, artic = fleet.fleet_table(NETWORK, PLAN).rows
    assert rigid == pytest.approx(("Base", "Rigid", 1, 2, 1, 1, 1, 1, 0.5, 59 / 6, 59 / 60))
    assert artic == pytest.approx(("Base", "Artic", 1, 1, 1, 1, 0, 0.25, 0.5, 5, 0.5))
    assert fleet.fleet_sentence(NETWORK, PLAN) == (
        "The plant needs 2 vehicles: 1 Rigid and 1 Artic. Routes leave 48% full on average."
    )


def test_a_tanker_shows_each_compartment_and_without_a_meter_its_station():
    (_, rigid), (_, artic) = tankers(WORK, WORK.shifts())
    assert [(part.product, part.in_full, part.customer) for part in rigid.parts] == [
        ("Diesel", "4,000 L", "North"),
        ("Petrol", "3,000 L", "East"),
        ("Diesel", "2,000 L", "East"),
    ]
    assert [(part.product, part.size) for part in artic.parts] == [("Petrol", 5000), ("Empty", 15000)]


def test_neighbouring_compartments_for_one_station_share_its_name():
    drawn = markup.tanker_html(tankers(WORK, [RIGID])[0][1])
    assert re.findall(r'span (\d)">(\w+)</em>', drawn) == [("1", "North"), ("2", "East")]


def test_a_trip_sheet_goes_call_by_call():
    sheet = trip_sheet(WORK, RIGID)
    assert sheet.title == "Monday · Base · Truck 1 (Rigid)"
    assert sheet.calls.rows == [
        ("Pickup", None, "06:00", "Base", "Set out", None, None, None, None, None),
        (None, "07:00", "07:30", "Mill", "Load", "06:00–07:00", 1000, None, None, 30),
        (None, "08:30", None, "Base", "Unload", None, 1000, None, None, 30),
        ("Route 1", "08:30", "09:00", "Base", "Load", None, None, 3000, 6000, None),
        (None, "10:00", "10:30", "East", "Unload", None, None, 3000, 2000, 30),
        (None, "12:10", "14:30", "North", "Unload", "14:00–17:00", None, None, 4000, 50),
        (None, "15:50", None, "Base", "Return", None, None, None, None, 40),
    ]


def test_names_stay_text_on_a_trip_sheet():
    def renamed(raw):
        text = json.dumps(raw)
        for name in ("East", "Diesel", "Rigid", "Base", "Monday", "L"):
            text = text.replace(f'"{name}"', f'"<u>{name}"')
        return json.loads(text)

    network = Instance.from_dict(renamed(raw_network()))
    itinerary = itinerary_of(network, priced(network, Plan.from_dict(renamed(raw_plan()))))
    html = markup.trip_sheet_html(trip_sheet(itinerary, itinerary.shifts()[0]), "<u>")
    assert "<u>" not in html and "&lt;u&gt;East" in html
    assert "<u>" not in json.dumps(json.loads(timeline_figure(itinerary, itinerary.shifts()).to_json()))


def test_a_product_has_one_colour_and_each_tank_its_own_stock():
    colours = [product_colours(NETWORK)[name] for name in ("Petrol", "Diesel")]
    east = scenes.tank_scene(NETWORK, PLAN, 1)["sites"][0]
    assert (east["fills"], east["levels"]) == (colours, [0, 0.333, 0.167, 0, 0.222, 0.111])
    for figure in (stock_figure(NETWORK, PLAN, "East"), product_figure(NETWORK, PLAN)):
        assert [trace.line.color for trace in figure.data if trace.fill] == colours
    assert [part.colour for part in tankers(WORK, [RIGID])[0][1].parts[1:]] == colours
    assert [row[1:7] for row in stocks.stock_table(NETWORK, PLAN, "East").rows[::2]] == [
        ("Petrol", "Monday", 0, 3000, 1500, 1500),
        ("Diesel", "Monday", 0, 2000, 1000, 1000),
    ]


def test_every_percentage_of_cost_says_what_it_is_of():
    plans = {Policy.ML_ML: PLAN, Policy.ML_OU: FULLER}
    assert "costs 61.8% more in total than" in sentences.comparison_headline(NETWORK, plans)
    assert sentences.comparison_remark(NETWORK, plans) == (
        "That includes leftover stock: ML-OU ends with 4,000 L more in customers' tanks. "
        "Its logistics alone cost 14.2% more."
    )
    costs = [("a", PLAN.cost), ("b", FULLER.cost)]
    row = records(tables.cost_table(NETWORK, costs, closing=[(0, 0), (4000, 0)]))[1]
    wanted = {"Logistics alone": 644, "Change in total": 2080 / 3364, "Change in logistics": 80 / 564}
    assert {key: row[key] for key in wanted} == pytest.approx(wanted)
    assert row["Extra left at customers"] == 4000 and "Extra left at plants" not in row
    assert not any(plant.holding_cost for plant in NETWORK.plants), "so the first component has no bar"
    for logistics, parts, base in ((False, 8, "total"), (True, 6, "logistics")):
        bars = cost_bars(costs, NETWORK, logistics=logistics)
        assert [trace.marker.color for trace in bars.data] == list(COMPONENT_COLOURS.values())[1:parts]
        assert sum(trace.x[1] for trace in bars.data) == pytest.approx(1)
        assert all(trace.hovertext[0].endswith(f"of the {base} cost") for trace in bars.data)


def test_a_cost_that_only_one_side_has_is_in_the_waterfall():
    closed = PLAN.cost.model_copy(update={"running": 0, "total": PLAN.cost.total - 800})
    fall = Waterfall.of(NETWORK, ("Open", PLAN.cost), ("Closed", closed))
    assert (fall.names[-2], fall.texts[-2]) == ("Running the plants", "−R$ 800")


def test_the_new_figures_pass_the_validation_that_they_skip_for_speed():
    for figure in (
        timeline_figure(WORK, WORK.shifts()),
        stock_figure(NETWORK, PLAN, "East"),
        cost_bars([("a", PLAN.cost)]),
    ):
        assert len(go.Figure(json.loads(figure.to_json())).data) == len(figure.data)


def test_the_networks_tables_show_the_keys_in_use_and_no_others():
    built = {title: build() for title, build in input_tables(NETWORK).items()}
    assert " ".join(built) == "Customers Tanks Plants Suppliers Products Vehicles Demand Settings"
    north = records(built["Customers"])[1]
    assert (north["Opening hours"], north["Closed"], north["Tanks"]) == ("14:00–17:00", "Tuesday", "Diesel")
    assert "Plants allowed" not in north
    assert ("Fleet", "2 Rigid and 1 Artic") in built["Plants"].rows
    assert ("Compartments, L", "4,000 + 3,000 + 2,000", "") in built["Vehicles"].rows
    assert built["Products"].rows[0] == ("Petrol", "0.25", 2, 18000, 8000)


@pytest.mark.parametrize("products", [False, True])
def test_any_network_has_its_tables_and_its_map(products):
    for seed in range(25):
        network = draw(seed, products=products)
        for table in (build() for build in input_tables(network).values()):
            assert all(len(row) == len(table.columns) for row in table.rows) and table.rows
        json.dumps(scenes.network_scene(network), allow_nan=False)


def test_a_network_with_no_plan_shows_which_tank_runs_short():
    raw = raw_network()
    raw["customers"][0]["tanks"][1]["demand"] = [1000, 9500]
    network = Instance.from_dict(raw)
    shortfalls = diagnose.obvious(network, Policy.ML_ML).shortfalls
    assert tables.shortfall_table(network, shortfalls).rows == [("East", "Diesel", "Tuesday", 500)]
    assert scenes.shortfall_scene(network, shortfalls)["sites"][0]["shortText"] == "−500 L Diesel"
