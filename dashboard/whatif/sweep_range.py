"""Choosing what to sweep, and over what range."""

from dataclasses import replace

import numpy as np
import streamlit as st

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.whatif.settings import is_by_product, is_used, values_of
from mdirp.whatif.sweeping import FLEET, LATER_CLOSING, SAFETY_SHARE, Axis

from ..widgets.basics import caption
from .inputs import labelled

CHOICES = {
    "vehicle.capacity": "Vehicle size",
    "customers.demand": "Demand",
    "vehicle.fixed_cost": "Fixed cost per vehicle",
    "vehicle.cost_per_distance": "Cost per distance",
    "plants.max_vehicles": "Fleet limit per plant",
    "input_ratio": "Blend ratio",
    "customers.capacity": "Customers' tank sizes",
    "plants.capacity": "Plants' tank sizes",
    SAFETY_SHARE: "Safety stock",
    "customers.holding_cost": "Holding cost at customers",
    "plants.holding_cost": "Holding cost at plants",
    "suppliers.availability": "Supplier availability",
    FLEET: "Vehicles of one type",
    "vehicle.max_hours": "Shift length",
    LATER_CLOSING: "Customers' closing time",
    "suppliers.price": "Supplier's price",
    "vehicle.standing_cost": "Standing cost",
    "vehicle.cost_per_hour": "Cost per hour",
    "plants.running_cost": "Plants' running cost",
    "customers.min_drop": "Least drop",
    "plants.max_throughput": "Plants' throughput",
}
_IN_PERCENT = "Change in %"
_FIXED_RANGES = {
    "plants.max_vehicles": ("Vehicles", (1, 5), 5),
    SAFETY_SHARE: ("% of the tank", (0, 50), 6),
    LATER_CLOSING: ("Hours later", (-2, 6), 5),
}


def applies(instance: Instance, key: str) -> bool:
    if key == FLEET:
        return "fleet" in arrays_of(instance).rules
    if key == LATER_CLOSING:
        return any(site.window for site in instance.customers)
    if key in (SAFETY_SHARE, "customers.min_drop"):
        return not arrays_of(instance).ordered.all()
    return key == "customers.demand" or is_used(instance, key)


def subject_of(instance: Instance, key: str) -> Axis:
    """Ask which vehicle type, product and site are meant, where the network has several."""

    def choice(label: str, names: list[str], everything: str | None) -> str | None:
        if len(names) < 2:
            return None
        return st.selectbox(
            label,
            names,
            None if everything else 0,
            placeholder=everything,
            key=f"whatif-sweep-{label}-{key}",
            label_visibility="collapsed",
        )

    axis, types = Axis(key, ()), [kind.id or "" for kind in instance.vehicle_types]
    if key.startswith("vehicle.") or key == FLEET:
        axis = replace(axis, vehicle=choice("Vehicle type", types, None if key == FLEET else "All types"))
    if is_by_product(key) or key == SAFETY_SHARE:
        products = [product.id for product in instance.products or ()]
        axis = replace(
            axis, product=choice("Product", products, None if key == "input_ratio" else "All products")
        )
    if key in (FLEET, "suppliers.price"):
        group = key.partition(".")[0]
        site = choice("Site", [site.id for site in getattr(instance, group)], None)
        axis = replace(axis, sites=(site,) if site else ())
    return axis


def _usual_range(instance: Instance, axis: Axis) -> tuple[str, tuple[float, float], int]:
    """The label, the ends and the number of points. A setting with several values goes by percent."""
    key, net = axis.key, arrays_of(instance)
    if key == FLEET:
        now = net.fleet[
            net.plants.index[axis.sites[0]] if axis.sites else 0, net.type_index.get(axis.vehicle, 0)
        ]
        least = max(0, int(now) - 3) if np.isfinite(now) else 0
        return "Vehicles", (least, least + 4), 5
    if key in _FIXED_RANGES:
        return _FIXED_RANGES[key]
    if key == "suppliers.price":
        prices = net.price[[net.supplier_index[name] for name in axis.sites] or slice(None)]
        reach = float(np.ptp(net.price)) or 0.1 * float(net.price.max())
        return (
            labelled(instance, key),
            (max(0.0, prices.mean() - 1.5 * reach), prices.mean() + 1.5 * reach),
            7,
        )
    if key == "customers.min_drop":
        smallest = (net.tanks.capacity - net.tanks.floor[:, 0])[~net.ordered].min()
        return labelled(instance, key), (0, float(f"{0.6 * smallest:.2g}")), 7
    values = set(values_of(instance, key, axis.product or axis.vehicle))
    if key == "vehicle.max_hours":
        usual = max(filter(None, values), default=10)
        return labelled(instance, key), (0.75 * usual, 1.25 * usual), 7
    if len(values) == 1 and key.rpartition(".")[0] in ("", "vehicle"):
        now = values.pop()
        return labelled(instance, key), (0.25 * now, 1.75 * now or (1 if key == "input_ratio" else 100)), 7
    return _IN_PERCENT, (-30, 30), 7


def axis_over(instance: Instance, subject: Axis) -> Axis:
    key, (label, ends, points) = subject.key, _usual_range(instance, subject)
    scale = label == _IN_PERCENT
    unit = 100 if scale or key == SAFETY_SHARE else 1
    caption(label)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        least = -100.0 if scale or key == LATER_CLOSING else 0.0
        low, high = (
            st.number_input(
                name,
                least,
                1e12,
                float(f"{end:.6g}"),
                format="%.10g",
                key=f"whatif-{name}-{key}-{end}",
                width=100,
            )
            for name, end in zip(("From", "To"), ends, strict=True)
        )
        points = st.number_input("Points", 2, 25, points, width=70)
    values = np.linspace(low, high, points) / unit + scale
    values = values.round() if key in ("plants.max_vehicles", FLEET) else values
    return replace(subject, values=[float(f"{value:.6g}") for value in values], scale=scale)
