"""A plan: the pickups and routes of every period, and what they cost."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ModelWrapValidatorHandler, ValidationError, model_validator

from mdirp.errors import InputError, Path
from mdirp.model.policy import Policy
from mdirp.model.schema import Id, Number, Record, Text, explain, require_format

COMPONENTS = ("plant_holding", "customer_holding", "pickup", "delivery", "fleet")
COMPONENT_NAMES = {
    "plant_holding": "Stock at plants (InvP)",
    "customer_holding": "Stock at customers (InvC)",
    "pickup": "Pickup trips (S-P)",
    "delivery": "Delivery routes (P-C)",
    "fleet": "Vehicles (Fleet)",
}

Money = Annotated[float, Field(allow_inf_nan=False)]


class Cost(Record):
    plant_holding: Money
    customer_holding: Money
    pickup: Money
    delivery: Money
    fleet: Money
    total: Money

    def components(self) -> dict[str, float]:
        return {key: getattr(self, key) for key in COMPONENTS}


# Periods and quantities out of range are broken rules, for the checker to name, not malformed files.
class Pickup(Record):
    period: int
    plant: Id
    supplier: Id
    quantity: Number


class Stop(Record):
    customer: Id
    quantity: Number


class Route(Record):
    period: int
    plant: Id
    stops: tuple[Stop, ...]

    @property
    def load(self) -> float:
        return sum(stop.quantity for stop in self.stops)


class Plan(Record):
    """Decisions with the keys of a plan file. `cost` is what the plan states; `check` gives the truth."""

    format: Literal["mdirp-plan"] = "mdirp-plan"
    version: Literal[1] = 1
    instance: Text = ""
    policy: Annotated[Policy, BeforeValidator(Policy.parse)]
    cost: Cost | None = None
    pickups: tuple[Pickup, ...] = ()
    routes: tuple[Route, ...] = ()

    @model_validator(mode="wrap")
    @classmethod
    def _report_every_problem(cls, raw: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(raw, cls):
            return raw
        require_format(raw, "mdirp-plan", 1)
        try:
            return validate(raw)
        except ValidationError as error:
            raise InputError(explain(error, cls, _place)) from None

    @classmethod
    def from_dict(cls, raw: Mapping[str, Any]) -> Self:
        return cls.model_validate(raw)

    def to_dict(self) -> dict[str, Any]:
        """The content of a plan file."""
        return self.model_dump(mode="json", exclude_none=True)


def _place(path: Path) -> str:
    parts = [f"{str(name)[:-1]} {index + 1}" for name, index in pairwise(path) if isinstance(index, int)]
    return ", ".join(["Plan", *parts])
