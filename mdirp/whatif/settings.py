"""The values that a scenario can change, under the keys that ``--set`` uses, and their names in words."""

from dataclasses import dataclass
from typing import Literal

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.wording import nearest, number, quantity, quoted

Measure = Literal["quantity", "money", "distance", "plain"]


@dataclass(frozen=True)
class Setting:
    name: str
    measure: Measure = "plain"

    def unit(self, instance: Instance) -> str | None:
        units = instance.units
        return {"quantity": units.quantity, "money": units.currency, "distance": units.distance}.get(
            self.measure
        )

    def text(self, instance: Instance, value: float | None) -> str:
        unit = self.unit(instance)
        if value is None:
            return "no limit"
        return f"{unit} {number(value)}" if unit and self.measure == "money" else quantity(value, unit)


_POSITION = {"x": Setting("x"), "y": Setting("y"), "lat": Setting("Latitude"), "lon": Setting("Longitude")}
_TANK = {
    "capacity": Setting("Tank size", "quantity"),
    "initial_stock": Setting("Opening stock", "quantity"),
    "min_stock": Setting("Safety stock", "quantity"),
    "final_stock": Setting("Closing stock", "quantity"),
    "holding_cost": Setting("Holding cost", "money"),
}
SITE_SETTINGS = {
    "customers": {"demand": Setting("Demand", "quantity"), **_TANK, **_POSITION},
    "plants": {
        **_TANK,
        "inflow": Setting("Inflow", "quantity"),
        "max_vehicles": Setting("Fleet limit"),
        **_POSITION,
    },
    "suppliers": {"availability": Setting("Availability", "quantity"), **_POSITION},
}
NETWORK_SETTINGS = {
    "vehicle.capacity": Setting("Vehicle size", "quantity"),
    "vehicle.fixed_cost": Setting("Fixed cost per vehicle", "money"),
    "vehicle.cost_per_distance": Setting("Cost per distance", "money"),
    "vehicle.max_route_distance": Setting("Longest route", "distance"),
    "input_ratio": Setting("Blend ratio"),
    "road_factor": Setting("Road factor"),
}
SETTINGS = NETWORK_SETTINGS | {
    f"{group}.{field}": setting
    for group, fields in SITE_SETTINGS.items()
    for field, setting in fields.items()
}
PER_PERIOD = ("customers.demand", "plants.inflow")


def setting_for(key: str) -> Setting:
    if key not in SETTINGS:
        raise InputError(f'A scenario cannot change {quoted(key)}. Did you mean "{nearest(key, SETTINGS)}"?')
    return SETTINGS[key]
