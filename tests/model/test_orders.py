"""Orders, least drops, throughput, optional plants and emissions: in files and before the checker."""

import json

import pytest

import mdirp
from mdirp import InputError, Instance, Plan, check
from mdirp.model.arrays import arrays_of
from mdirp.model.checker import priced
from tests.order_networks import two_depots


def plan(*routes, policy="ML-ML"):
    """Each route is its period, its plant and what each customer gets."""
    return Plan.from_dict(
        {
            "policy": policy,
            "routes": [
                {
                    "period": t,
                    "plant": plant,
                    "stops": [{"customer": c, "quantity": q} for c, q in drops.items()],
                }
                for t, plant, drops in routes
            ],
        }
    )


def broken(raw, decisions):
    return [
        (each.rule, each.site, each.period) for each in check(Instance.from_dict(raw), decisions).violations
    ]


BEST = plan((2, "South", {"Dairy": 2500, "Shop": 1500}))


def test_a_closed_plant_costs_nothing_and_its_stock_does_not_count():
    raw = two_depots()
    raw["input_ratio"] = 0
    raw["plants"][0] |= {"capacity": 10, "initial_stock": 5, "inflow": 9, "min_stock": 8, "holding_cost": 1}
    verdict = check(Instance.from_dict(raw), BEST)
    assert verdict.valid
    assert (verdict.cost.running, verdict.cost.plant_holding) == (450, 0)
    assert (verdict.cost.total, verdict.emissions) == (450 + 80 + 40, 32)
    from_north = plan((2, "North", {"Dairy": 2500, "Shop": 1500}))
    assert ("capacity", "North", 1) in broken(raw, from_north)


@pytest.mark.parametrize(
    ("routes", "expected"),
    [
        ([(2, "South", {"Dairy": 2500})], [("order_missed", "Shop", 3)]),
        ([(2, "South", {"Dairy": 2500, "Shop": 1499})], [("order_short", "Shop", 2)]),
        ([(2, "South", {"Dairy": 2500, "Shop": 1501})], [("order_over", "Shop", 2)]),
        ([(2, "South", {"Dairy": 2500, "Shop": 1500.00009})], []),
        ([(1, "South", {"Dairy": 2500, "Shop": 0}), (3, "South", {"Shop": 1500})], [("no_order", "Shop", 1)]),
        (
            [(2, "South", {"Dairy": 2500, "Shop": 1500}), (3, "South", {"Shop": 1500})],
            [("order_split", "Shop", 3)],
        ),
        ([(2, "South", {"Dairy": 2499, "Shop": 1500})], [("min_drop", "Dairy", 2)]),
        (
            [(2, "South", {"Dairy": 2500}), (3, "South", {"Dairy": 0, "Shop": 1500})],
            [("min_drop", "Dairy", 3)],
        ),
        ([(2, "South", {"Dairy": 3600, "Shop": 1500})], [("max_throughput", "South", 2)]),
    ],
)
def test_each_new_rule_is_checked(routes, expected):
    assert broken(two_depots(), plan(*routes)) == expected


def test_an_order_is_no_filling_under_ou():
    raw = two_depots()
    raw["plants"][1].pop("max_throughput")
    raw["customers"][1]["orders"].append({"quantity": 4000, "last": 1})
    routes = (1, "South", {"Shop": 4000}), (2, "South", {"Dairy": 4200, "Shop": 1500})
    assert broken(raw, plan(*routes, policy="OU-OU")) == []


def test_co2_is_not_reported_where_a_type_that_drives_has_no_factor():
    raw = two_depots()
    raw["vehicles"] = [{**raw.pop("vehicle"), "id": "Known"}, {"id": "Other", "capacity": 8000}]
    for kind, expected in (("Known", 32), ("Other", None)):
        typed = BEST.model_copy(update={"routes": (BEST.routes[0].model_copy(update={"vehicle": kind}),)})
        assert check(Instance.from_dict(raw), typed).emissions == expected


def test_the_arrays_give_each_period_its_order():
    net = arrays_of(Instance.from_dict(two_depots()))
    assert net.ordered.tolist() == [False, True]
    assert net.order_quantity.tolist() == [[0, 0, 0], [0, 1500, 1500]]
    assert (net.order_first[1].tolist(), net.order_last[1].tolist()) == ([-1, 1, 1], [-1, 2, 2])
    assert net.demand[1].tolist() == [0, 0, 1500]


@pytest.mark.parametrize(
    "change",
    [
        lambda raw: raw["vehicle"].update(emissions=0),
        lambda raw: raw["plants"][0].update(optional=True),
        lambda raw: raw["plants"][0].update(max_throughput=9000),
        lambda raw: raw["customers"][0].update(min_drop=1),
        lambda raw: raw["customers"].append({"id": "Shop", "x": 1, "y": 1, "orders": []}),
    ],
)
def test_only_a_new_key_makes_a_network_and_its_plans_version_3(change, tmp_path):
    raw = {
        "version": 3,
        "periods": 1,
        "vehicle": {"capacity": 9},
        "plants": [{"id": "South", "x": 0, "y": 0, "optional": False}],
        "customers": [{"id": "Dairy", "x": 3, "y": 4, "capacity": 9, "initial_stock": 0, "demand": 5}],
    }
    assert Instance.from_dict(raw).version == 1
    change(raw)
    network = Instance.from_dict(raw)
    mdirp.write(network, tmp_path / "network.json")
    mdirp.write(priced(network, plan((1, "South", {"Dairy": 5}))), tmp_path / "plan.json")
    assert (network.version, mdirp.read(tmp_path / "network.json")) == (3, network)
    assert mdirp.read_plan(tmp_path / "plan.json").version == 3
    assert json.loads((tmp_path / "plan.json").read_text())["routes"][0]["shift"] == 1


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"orders": [{"quantity": 0}]}, "(Shop), order 1: quantity is 0. Use a number above 0."),
        ({"orders": [{"quantity": 5, "last": 4}]}, "last is 4, but periods run from 1 to 3"),
        ({"orders": [{"quantity": 5, "first": 0}]}, "first is 0. Use 1 or more."),
        ({"orders": [{"quantity": 5, "first": 3, "last": 2}]}, "first is 3 but last is 2"),
        (
            {"orders": [{"quantity": 5, "last": 2}, {"quantity": 5, "first": 2}]},
            "shares period 2 with order 1",
        ),
        ({"orders": [{"quantity": 5, "product": "Feed"}]}, '"Feed" is not a product of this network'),
        ({"orders": [{"quantity": 5, "frist": 2}]}, 'Did you mean "first"?'),
        ({"capacity": 900}, "it has orders, and also capacity"),
        ({"min_drop": 2000}, "quantity is 1,500 but the customer's min_drop is 2,000"),
    ],
)
def test_a_bad_order_is_named(keys, words):
    raw = two_depots()
    raw["customers"][1] |= keys
    with pytest.raises(InputError) as refusal:
        Instance.from_dict(raw)
    assert words in str(refusal.value)


def read(raw, tmp_path, **settings):
    (tmp_path / "network.json").write_text(json.dumps(raw))
    return mdirp.read(tmp_path / "network.json", settings=settings)


@pytest.mark.parametrize(
    ("periods", "ranges"),
    [(1, []), (2, [(2, 2)]), (4, [(2, 3)]), (5, [(2, 3), (5, 5)]), (6, [(2, 3), (5, 6)])],
)
def test_orders_repeat_with_the_cycle(periods, ranges, tmp_path):
    shop = read(two_depots(), tmp_path, periods=periods).customers[1]
    assert [(order.first, order.last) for order in shop.orders] == ranges


def test_a_reader_adds_up_orders_with_the_same_range(tmp_path):
    raw = two_depots()
    raw["customers"][1]["orders"].append({"quantity": 200, "first": 2, "last": 3})
    assert [order.quantity for order in read(raw, tmp_path).customers[1].orders] == [1700]


def test_the_new_keys_can_be_set(tmp_path):
    settings = {
        "customers.min_drop": "2000",
        "plants.North.optional": "no",
        "plants.South.max_throughput": "none",
        "vehicle.emissions": "1.1",
    }
    net = arrays_of(read(two_depots(), tmp_path, **settings))
    assert (net.min_drop.tolist(), net.optional.tolist()) == ([2000, 0], [False, True])
    assert net.types[0].emissions == 1.1
    assert "max_throughput" not in net.rules
