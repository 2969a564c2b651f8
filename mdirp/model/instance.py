"""A network: suppliers, plants, customers and the vehicle, frozen and validated."""

from collections.abc import Mapping
from functools import partial
from itertools import islice
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Discriminator,
    Field,
    ModelWrapValidatorHandler,
    Tag,
    ValidationError,
    model_validator,
)

from mdirp.errors import InputError
from mdirp.limits import MAX_PERIODS, MAX_PROBLEMS
from mdirp.model import consistency
from mdirp.model.schema import Amount, Id, Number, Positive, Record, Text, Whole, explain, require_format

DistanceKind = Literal["euclidean", "euclidean_rounded", "great_circle", "matrix"]
PerPeriod = Annotated[
    Annotated[Amount, Tag("<one>")] | Annotated[tuple[Amount, ...], Field(fail_fast=True), Tag("<each>")],
    Discriminator(lambda value: "<each>" if isinstance(value, list | tuple) else "<one>"),
]


class Site(Record):
    id: Id
    x: Number | None = None
    y: Number | None = None
    lat: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-180, le=180)] | None = None


class Supplier(Site):
    availability: Amount | None = None


class Plant(Site):
    capacity: Amount | None = None
    initial_stock: Amount
    min_stock: Amount = 0
    final_stock: Amount = 0
    holding_cost: Amount
    inflow: PerPeriod = 0
    max_vehicles: Whole | None = None


class Customer(Site):
    capacity: Amount
    initial_stock: Amount
    min_stock: Amount = 0
    final_stock: Amount = 0
    holding_cost: Amount
    demand: PerPeriod


class Vehicle(Record):
    capacity: Positive
    fixed_cost: Amount = 0
    cost_per_distance: Amount = 1
    max_route_distance: Amount | None = None


class Units(Record):
    quantity: Text | None = None
    currency: Text | None = None
    distance: Text | None = None
    period: Text | None = None


class DistanceMatrix(Record):
    ids: Annotated[tuple[Id, ...], Field(fail_fast=True)]
    values: Annotated[tuple[Annotated[tuple[Amount, ...], Field(fail_fast=True)], ...], Field(fail_fast=True)]


class Instance(Record):
    """A network with the keys of an instance file. Anything invalid raises `InputError`."""

    format: Literal["mdirp-instance"] = "mdirp-instance"
    version: Literal[1] = 1
    name: Text = "network"
    periods: Annotated[Whole, Field(ge=1, le=MAX_PERIODS)]
    input_ratio: Amount
    distance: DistanceKind = "euclidean"
    road_factor: Positive = 1
    units: Units = Units()
    period_labels: Annotated[tuple[Text, ...], Field(fail_fast=True)] | None = None
    vehicle: Vehicle
    suppliers: tuple[Supplier, ...] = ()
    plants: Annotated[tuple[Plant, ...], Field(min_length=1)]
    customers: Annotated[tuple[Customer, ...], Field(min_length=1)]
    distance_matrix: DistanceMatrix | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _report_every_problem(cls, raw: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(raw, cls):
            return raw
        require_format(raw, "mdirp-instance", 1)
        consistency.require_size(raw)
        raw = {**raw, "distance": consistency.distance_kind(raw)}
        problems = list(islice(consistency.contradictions(raw), MAX_PROBLEMS))
        try:
            instance = validate(raw)
        except ValidationError as error:
            problems = explain(error, cls, partial(consistency.place, raw)) + problems
        if problems:
            raise InputError(consistency.in_file_order(problems))
        return instance

    @classmethod
    def from_dict(cls, raw: Mapping[str, Any]) -> Self:
        return cls.model_validate(raw)

    def to_dict(self) -> dict[str, Any]:
        """The content of an instance file, without the keys that hold their default."""
        body = self.model_dump(mode="json", exclude_defaults=True)
        head = {"format": self.format, "version": self.version, "name": self.name, "periods": self.periods}
        return {**head, "input_ratio": self.input_ratio, "distance": self.distance, "suppliers": [], **body}

    @property
    def sites(self) -> tuple[Site, ...]:
        """Customers, then plants, then suppliers: the order in which nodes are numbered."""
        return (*self.customers, *self.plants, *self.suppliers)

    def period_name(self, period: int) -> str:
        """What a sentence calls period 1..T: its label, or ``day 3``, or ``period 3``."""
        if self.period_labels and 1 <= period <= self.periods:
            return self.period_labels[period - 1]
        return f"{self.units.period or 'period'} {period}"
