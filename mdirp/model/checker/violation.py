"""A broken rule, and the words for each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Violation:
    """A broken rule. `amount` is how far past its limit the plan goes."""

    rule: str
    site: str | None
    period: int | None
    amount: float
    message: str

    def __str__(self) -> str:
        return self.message


WORDS = {
    "pickup_load": "the pickup of {high} is {by} more than a vehicle's {low}",
    "negative_quantity": "a quantity is {low}, below zero",
    "empty_route": "a route has no stops",
    "route_load": "a route carries {high}, {by} more than a vehicle's {low}",
    "route_length": "a route is {high} long, {by} more than the {low} allowed",
    "one_pickup": "there are {high} pickups, but a plant makes at most one in a period",
    "max_pickups": "there are {high} pickups, {by} more than the {low} allowed",
    "max_vehicles": "it uses {high} vehicles, {by} more than the {low} it has",
    "one_visit": "it is visited {high} times, but at most once is allowed",
    "availability": "it gives {high} in all, {by} more than the {low} available",
    "capacity": "stock reaches {high}, {by} more than the tank's {low}",
    "min_stock": "stock ends at {low}, {by} short of the {high} required",
    "order_up_to": "stock reaches {low}, but OU must fill the tank to {high}: {by} short",
    "no_capacity": "OU must fill the tank at a pickup, but the plant has no capacity",
    "fleet": "it uses {high} of the type {what}, {by} more than the {low} it has",
    "shift_type": "{what} is made by more than one type of vehicle",
    "shift_pickups": "{what} makes {high} pickups, but at most one is allowed",
    "max_routes": "{what} runs {high} routes, {by} more than the {low} allowed",
    "max_hours": "{what} lasts {high} hours, {by} more than the {low} allowed",
    "window": "{what}",
    "closed": "it is closed, but {what}",
    "access": "the type {what} may not call there",
    "plants": "it may not be served from {what}",
    "no_road": "there is no road {what}",
    "compartments": "no assignment of the compartments {what}",
    "min_drop": "the drop of {low} is {by} below the least drop of {high}",
    "max_throughput": "its routes carry {high}, {by} more than its throughput of {low}",
    "no_order": "a stop lists it, but it has no order that may be delivered then",
    "order_short": "the stop delivers {low}, {by} less than the order of {high}",
    "order_over": "the stop delivers {high}, {by} more than the order of {low}",
    "order_missed": "the order of {what} is not delivered",
    "order_split": "the order of {what} has {high} stops, but one must deliver it whole",
}
