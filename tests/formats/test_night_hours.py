"""Hours over midnight, and shifts that outlast their period."""

import pytest

import mdirp
from mdirp.solving import claims
from mdirp.views.sentences import comparison_remark, no_plan_headline, outcome
from mdirp.views.sweeps import gaps
from mdirp.whatif import sweep


def network(depot, customer, **settings):
    rows = f"id,type,x,y,capacity,initial_stock,demand,window\nYard,plant,0,0,,,,{depot}\n"
    rows += f"Inn,customer,50,0,900,0,100,{customer}\n"
    settings = {"periods": 1, "vehicle.capacity": 900, "vehicle.speed": 50} | settings
    return mdirp.read(("sites.csv", rows.encode()), settings=settings)


def solved(instance):
    return mdirp.solve(instance, iterations=100, threads=1)


@pytest.mark.parametrize(
    ("depot", "customer", "window"),
    [
        ("21:00-05:00", "01:00-03:00", (25, 27)),
        ("21:00-05:00", "22:00-23:30", (22, 23.5)),
        ("21:00-05:00", "23:00-02:00", (23, 26)),
        ("20:00-08:00", "05:00-20:30", (29, 44.5)),
        ("04:00-18:00", "22:00-07:00", (0, 7)),
        ("", "22:00-07:00", (22, 31)),
    ],
)
def test_a_window_goes_where_the_plant_can_reach_it(depot, customer, window):
    instance = network(depot, customer)
    assert instance.customers[0].window == window
    assert solved(instance).cost.total == pytest.approx(100)


def test_a_proof_says_that_it_rests_on_the_reading():
    result = solved(network("22:00-06:00", "10:00-12:00"))
    assert result.status == "not_found"
    assert "reading of the hours over midnight" in outcome(result)
    assert "No plan exists" not in no_plan_headline([result])
    assert "write 00:00-06:00" in result.diagnosis.sentences()[-1]


def test_the_early_hours_are_a_reading_too_where_the_evening_would_do():
    instance = network("03:00-23:30", "22:00-06:00", **{"vehicle.speed": 10})
    assert instance.customers[0].window == (0, 6)
    result = solved(instance)
    assert result.status == "not_found"
    assert "not in the evening" in result.diagnosis.sentences()[-1]


def test_a_proof_that_holds_at_any_hour_stands():
    result = solved(network("22:00-06:00", "23:00-02:00", **{"vehicle.capacity": 50}))
    assert (result.status, outcome(result)) == ("impossible", "No plan exists")


def test_sweeps_and_saved_results_claim_no_more_than_solve():
    instance = network("22:00-06:00", "10:00-12:00")
    swept = sweep(instance, "vehicle.capacity", [900, 1000], ["ML-ML"], iterations=100, threads=1)
    assert gaps(swept) == ["No plan was found at 900 and 1,000."]
    saved = mdirp.Result(mdirp.Policy.ML_ML, "integrated", "impossible").to_dict()
    claims.doubt(saved)
    claims.confirm([(instance, saved)], solving=False)
    assert saved["status"] == "not_found"


@pytest.mark.parametrize(
    ("settings", "is_too_long"),
    [
        ({"vehicle.speed": 4}, True),
        ({"vehicle.speed": 5}, False),
        ({"vehicle.speed": 4, "units.period": "week"}, False),
    ],
)
def test_a_shift_longer_than_a_period_is_pointed_out(settings, is_too_long):
    instance = network("", "", periods=2, **settings)
    remark = comparison_remark(instance, {"plan": solved(instance).plan})
    assert ("lasts 25 hours, longer than a day" in remark) if is_too_long else not remark
