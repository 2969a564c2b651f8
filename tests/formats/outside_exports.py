"""Holding an imported network against the `truth.json` of an export among the reference cases."""

import numpy as np
import pytest

from mdirp import Instance, read

EXPORTS = ["invoices", "wet-stock", "day-orders", "other-script", "two-fleets", "by-the-hour"]


def files_of(cases, name):
    return [path for path in sorted((cases / "exports" / name).iterdir()) if path.name != "truth.json"]


def figures(instance, degrees):
    """Every figure that a plan depends on, under a key that does not depend on the names of truck types."""
    sizes = {kind.id: kind.capacity for kind in instance.vehicle_types}
    found = {"periods": instance.periods, "distance": instance.distance, "roads": instance.road_factor}
    found |= {kind.capacity: kind.model_dump(exclude={"id"}) for kind in instance.vehicle_types}
    for site in instance.sites:
        keys = site.model_dump(exclude={"tanks", "demand", "lat", "lon"})
        keys["fleet"] = keys.get("fleet") and {sizes[name]: n for name, n in keys["fleet"].items()}
        keys["vehicles"] = keys.get("vehicles") and {sizes[name] for name in keys["vehicles"]}
        keys["service_hours"] = pytest.approx(site.service_hours)
        if instance.plants == (site,):  # A plant that the user adds may have any name.
            keys["id"] = "the only plant"
        found[keys["id"]] = keys | {"at": site.lat and pytest.approx((site.lat, site.lon), abs=degrees)}
    for customer in instance.customers:
        for tank in customer.all_tanks:
            demand = pytest.approx(np.broadcast_to(tank.demand, instance.periods).tolist(), abs=1e-3)
            found[customer.id, tank.product] = tank.model_dump() | {"demand": demand}
    for key in ("distance_matrix", "duration_matrix"):
        if matrix := getattr(instance, key):
            for start, row in zip(matrix.ids, matrix.values, strict=True):
                found[key, start] = pytest.approx(dict(zip(matrix.ids, row, strict=True)), abs=1e-4)
    return found


def as_tanks(instance):
    """The truth writes a day's order as an empty tank of its size, which allows the same plans."""
    raw = instance.to_dict()
    for site in raw["customers"]:
        for order in site.pop("orders", ()):
            assert instance.periods == 1 and "capacity" not in site
            site |= {"capacity": order["quantity"], "demand": order["quantity"], "initial_stock": 0}
    return Instance.from_dict(raw)


def _plain(value):
    value = getattr(value, "expected", value)
    return {key: _plain(each) for key, each in value.items()} if isinstance(value, dict) else value


def assert_is_the_truth(instance, cases, name):
    truth, degrees = read(cases / "exports" / name / "truth.json"), 0.05 if name == "wet-stock" else 1e-6
    assert _plain(figures(as_tanks(instance), degrees)) == figures(truth, degrees)
