"""A plan: the pickups and routes of every period, and what they cost."""

from collections.abc import Generator, Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    SerializerFunctionWrapHandler,
    ValidationError,
    model_serializer,
    model_validator,
)
from pydantic_core import PydanticCustomError

from mdirp.errors import InputError, Path
from mdirp.model.policy import Policy
from mdirp.model.schema import Id, Number, Quantities, Record, Text, explain, require_format

VERSION = 3
COMPONENTS = ("plant_holding", "customer_holding", "pickup", "delivery", "fleet")
"""The paper's, which every network shows."""
LATER_COMPONENTS = ("hours", "purchase", "running")
COMPONENT_NAMES = {
    "plant_holding": "Stock at plants (InvP)",
    "customer_holding": "Stock at customers (InvC)",
    "pickup": "Pickup trips (S-P)",
    "delivery": "Delivery routes (P-C)",
    "fleet": "Vehicles (Fleet)",
    "hours": "Working hours",
    "purchase": "Purchases",
    "running": "Running the plants",
}

Money = Annotated[float, Field(allow_inf_nan=False)]
LaterMoney = Annotated[float, Field(allow_inf_nan=False, exclude_if=lambda value: not value)]
_UNLESS_NONE = Field(exclude_if=lambda value: value is None)
"""Version 1 has no such keys, not even as null."""


class Cost(Record):
    plant_holding: Money
    customer_holding: Money
    pickup: Money
    delivery: Money
    fleet: Money
    hours: LaterMoney = 0.0
    purchase: LaterMoney = 0.0
    running: LaterMoney = 0.0
    total: Money

    def __iter__(self) -> Generator[tuple[str, float], None, None]:
        yield from {**self.components(), "total": self.total}.items()

    @property
    def logistics(self) -> float:
        """The total without purchases and the plants' running costs."""
        return self.total - self.purchase - self.running

    def components(self) -> dict[str, float]:
        """Return the paper's five costs, and each later one that is not zero."""
        later = [key for key in LATER_COMPONENTS if getattr(self, key)]
        return {key: getattr(self, key) for key in (*COMPONENTS, *later)}


# Periods and quantities out of range are broken rules, for the checker to name, not malformed files.
class Pickup(Record):
    period: int
    plant: Id
    shift: Annotated[int | None, _UNLESS_NONE] = None
    vehicle: Annotated[Id | None, _UNLESS_NONE] = None
    supplier: Id
    quantity: Number


class Stop(Record):
    """A visit to a customer. It has `quantity`, or `quantities` where the network has products."""

    customer: Id
    quantity: Annotated[Number | None, _UNLESS_NONE] = None
    quantities: Annotated[Quantities | None, _UNLESS_NONE] = None

    @model_validator(mode="after")
    def _one_of_the_two(self) -> Self:
        if self.quantity is None and self.quantities is None:
            raise PydanticCustomError("worded", "quantity is missing. Add it.")
        if self.quantity is not None and self.quantities is not None:
            raise PydanticCustomError("worded", "quantity and quantities are both given. Keep one.")
        return self

    @classmethod
    def of(cls, customer: str, drops: Mapping[str, float]) -> Self:
        """Return the stop that delivers these amounts, which are keyed by product as in `drops`."""
        if "" in drops:
            return cls(customer=customer, quantity=drops[""])
        return cls(customer=customer, quantities=dict(drops))

    @property
    def drops(self) -> Mapping[str, float]:
        """What it delivers of each product. Without products there is one, called ``""``."""
        return {"": self.quantity or 0.0} if self.quantities is None else self.quantities

    @property
    def load(self) -> float:
        return self.quantity or 0.0 if self.quantities is None else sum(self.quantities.values())


class Route(Record):
    period: int
    plant: Id
    shift: Annotated[int | None, _UNLESS_NONE] = None
    vehicle: Annotated[Id | None, _UNLESS_NONE] = None
    stops: tuple[Stop, ...]

    @property
    def load(self) -> float:
        return sum(stop.load for stop in self.stops)


class Plan(Record):
    """Decisions with the keys of a plan file. `cost` is what the plan states; `check` gives the truth."""

    format: Literal["mdirp-plan"] = "mdirp-plan"
    version: Literal[1, 2, 3] = 1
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
        require_format(raw, "mdirp-plan", VERSION)
        try:
            plan = validate(raw)
        except ValidationError as error:
            raise InputError(explain(error, cls, _place)) from None
        by_product = any(stop.quantities is not None for route in plan.routes[:1] for stop in route.stops)
        if plan.names_shifts or by_product or (plan.cost and len(plan.cost.components()) > len(COMPONENTS)):
            vars(plan)["version"] = max(2, plan.version)
        return plan

    @model_serializer(mode="wrap")
    def _in_its_version(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        raw: dict[str, Any] = serialize(self)
        if self.version > 1 and self.cost and raw.get("cost"):
            raw["cost"] = {key: getattr(self.cost, key) for key in Cost.model_fields}
        return raw

    @property
    def names_shifts(self) -> bool:
        trips: tuple[Pickup | Route, ...] = (*self.pickups, *self.routes)
        return any(trip.shift is not None or trip.vehicle is not None for trip in trips)

    @classmethod
    def from_dict(cls, raw: Mapping[str, Any]) -> Self:
        return cls.model_validate(raw)

    def to_dict(self) -> dict[str, Any]:
        """The content of a plan file."""
        return self.model_dump(mode="json", exclude_none=True)


def _place(path: Path) -> str:
    parts = [f"{str(name)[:-1]} {index + 1}" for name, index in pairwise(path) if isinstance(index, int)]
    return ", ".join(["Plan", *parts])
