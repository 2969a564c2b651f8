"""A type of vehicle."""

from typing import Annotated

from pydantic import Field

from mdirp.limits import MAX_COMPARTMENTS
from mdirp.model.fields import Key
from mdirp.model.schema import Amount, Id, Positive, Record, Whole


class Vehicle(Record):
    id: Annotated[Id | None, Key("Vehicle type", "text", "The type's name.", since=2)] = None
    capacity: Annotated[Positive, Key("Vehicle size", "quantity", "What one vehicle carries.")]
    fixed_cost: Annotated[
        Amount, Key("Fixed cost per vehicle", "money", "Cost of using a vehicle for a period.")
    ] = 0
    cost_per_distance: Annotated[
        Amount, Key("Cost per distance", "money", "Cost of one unit of distance.")
    ] = 1
    max_route_distance: Annotated[
        Amount | None, Key("Longest route", "distance", "Longest delivery route. Empty: no limit.")
    ] = None
    standing_cost: Annotated[
        Amount,
        Key(
            "Standing cost",
            "money",
            "Cost of having a vehicle for a period, used or not.",
            since=2,
            rule="standing_cost",
        ),
    ] = 0
    cost_per_hour: Annotated[
        Amount, Key("Cost per hour", "money", "Cost of one hour of a shift.", since=2, rule="cost_per_hour")
    ] = 0
    speed: Annotated[Positive | None, Key("Speed", "speed", "Distance driven in an hour.", since=2)] = None
    max_hours: Annotated[
        Amount | None,
        Key("Shift length", "hours", "The longest shift. Empty: no limit.", since=2, rule="max_hours"),
    ] = None
    max_routes: Annotated[
        Whole, Key("Routes a shift", "count", "The most routes in one shift.", since=2, rule="max_routes")
    ] = 1
    compartments: Annotated[
        Annotated[tuple[Positive, ...], Field(min_length=1, max_length=MAX_COMPARTMENTS)] | None,
        Key("Compartments", "quantity", "Sizes that add up to the capacity.", since=2, rule="compartments"),
    ] = None
    metered: Annotated[
        bool,
        Field(strict=True),
        Key("Metered", "text", "Whether one compartment can serve several tanks.", since=2),
    ] = True
