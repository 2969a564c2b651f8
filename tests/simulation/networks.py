"""Networks whose long run can be worked out on paper. A round trip to a customer costs 60."""

from mdirp import Instance

PLANT = {"id": "Base", "x": 0, "y": 0, "capacity": 500, "initial_stock": 0, "holding_cost": 0}
SHOP = {"id": "Shop", "x": 30, "y": 0, "capacity": 50, "initial_stock": 20, "holding_cost": 0, "demand": 10}


def network(*, shop=None, plant=None, truck=None, **keys):
    raw = {
        "periods": 3,
        "input_ratio": 0,
        "vehicle": {"capacity": 400, **(truck or {})},
        "plants": [PLANT | (plant or {})],
        "customers": [SHOP | (shop or {})],
    }
    return Instance.from_dict(raw | keys)


def mill(name, y, **keys):
    return {"id": name, "x": 0, "y": y, **keys}
