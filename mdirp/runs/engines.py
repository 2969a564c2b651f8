"""The search's two engines, each of which is compiled once per install."""

from mdirp.model.instance import Instance

_SITE = {"x": 0, "y": 0, "capacity": 1, "initial_stock": 0, "holding_cost": 0}
ENGINES: dict[str, Instance | None] = {
    "plain": None,
    "general": Instance.from_dict(
        {
            "periods": 1,
            "input_ratio": 0,
            "vehicle": {"capacity": 1, "max_routes": 2},
            "plants": [{"id": "plant", **_SITE}],
            "customers": [{"id": "customer", "demand": 1, **_SITE}],
        }
    ),
}
"""For each, a network with which to ask the search for it."""
