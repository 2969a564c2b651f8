"""A network: suppliers, plants, customers and vehicles, frozen and validated."""

from collections.abc import Mapping
from functools import partial
from itertools import islice
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, ValidationError, model_validator

from mdirp.errors import InputError
from mdirp.limits import MAX_PERIODS, MAX_PROBLEMS, MAX_PRODUCTS, MAX_VEHICLE_TYPES
from mdirp.model import consistency, versions
from mdirp.model.defaults import with_defaults
from mdirp.model.fields import Key
from mdirp.model.orders import Order
from mdirp.model.policy import Policy
from mdirp.model.roads import Roads
from mdirp.model.schema import Amount, Id, Ids, Positive, Record, Text, Whole, explain, require_format
from mdirp.model.sites import Customer, OpenSite, Plant, Site, Supplier, Tank
from mdirp.model.vehicles import Vehicle

__all__ = [
    "Customer",
    "DistanceKind",
    "DistanceMatrix",
    "Instance",
    "Order",
    "Plant",
    "Product",
    "Site",
    "Supplier",
    "Tank",
    "Units",
    "Vehicle",
]

VERSION = 3
DistanceKind = Literal["euclidean", "euclidean_rounded", "great_circle", "matrix"]
INPUT_RATIO = Key(
    "Blend ratio",
    "plain",
    "Units of input in one unit of product.",
    "input per product, percent ethanol, etanol, etanol na mistura, blend ratio, blend, "
    "blending ratio, mix ratio, ratio, blend rate, input share, blend share, ethanol share, "
    "ethanol content, blend percentage, input per unit of product, input fraction, proporcao, "
    "proporcao de mistura, mistura, percentual de mistura, teor de etanol, teor de anidro, teor "
    "de mistura, taxa de mistura, razao de insumo, razao de mistura, fracao de insumo, "
    "percentual de insumo, percentual de etanol, taxa de insumo",
)


class Product(Record):
    id: Annotated[Id, Key("Product", "text", "The product's name.")]
    input_ratio: Annotated[Amount, INPUT_RATIO]


class Units(Record):
    quantity: Annotated[
        Text | None,
        Key(
            "Unit of quantity",
            "text",
            "For display, such as L.",
            "units quantity, volume unit, unit of measure, unit, unidade de medida",
        ),
    ] = None
    currency: Annotated[
        Text | None,
        Key("Currency", "text", "For display, such as R$.", "currency unit, moeda, unidade monetaria"),
    ] = None
    distance: Annotated[Text | None, Key("Unit of distance", "text", "For display, such as km.")] = None
    period: Annotated[
        Text | None, Key("Period", "text", "For display, such as day.", "time unit, unidade de tempo")
    ] = None


class DistanceMatrix(Record):
    """Distances or driving hours, row = from. None is a leg that cannot be driven."""

    ids: Ids
    values: Annotated[
        tuple[Annotated[tuple[Amount | None, ...], Field(fail_fast=True)], ...], Field(fail_fast=True)
    ]


class Instance(Record):
    """A network with the keys of an instance file. Anything invalid raises `InputError`."""

    format: Literal["mdirp-instance"] = "mdirp-instance"
    version: Literal[1, 2, 3] = 1
    """The lowest that has all the keys in use, whatever the file said."""
    name: Annotated[
        Text,
        Key(
            "Name",
            "text",
            "What the network is called.",
            "network, network name, instance, instance name, scenario, title, nome da rede, cenario",
        ),
    ] = "network"
    periods: Annotated[
        Whole,
        Field(ge=1, le=MAX_PERIODS),
        Key(
            "Periods",
            "count",
            "How many periods to plan.",
            "days in plan, number of periods, horizon, planning horizon, horizon length, time horizon, "
            "days, number of days, planning days, planning periods, weeks, number of weeks, days to "
            "plan, horizonte, horizonte de planejamento, dias, numero de dias, dias de planejamento, "
            "semanas, numero de semanas, n periods, quantidade de periodos, quantidade de dias",
        ),
    ]
    input_ratio: Annotated[Amount | None, INPUT_RATIO] = None
    distance: Annotated[
        DistanceKind,
        Key(
            "Distances",
            "text",
            "great_circle (lat, lon), euclidean or euclidean_rounded (x, y), or matrix (a sheet).",
            "distance type, distance kind, distance metric, distance method, tipo de distancia, metrica "
            "de distancia, calculo de distancia",
        ),
    ] = "euclidean"
    road_factor: Annotated[
        Positive,
        Key(
            "Road factor",
            "plain",
            "Road distance over straight distance, for great_circle.",
            "detour factor, circuity factor, circuity, winding factor, route factor, distance factor, "
            "road distance factor, fator de estrada, fator rodoviario, fator de desvio, fator de "
            "circuito, fator de sinuosidade, fator de correcao, fator de correcao de distancia, fator "
            "de tortuosidade, fator de correcao rodoviario, road correction factor",
        ),
    ] = 1
    units: Units = Units()
    period_labels: Annotated[tuple[Text, ...], Field(fail_fast=True)] | None = None
    products: Annotated[
        Annotated[tuple[Product, ...], Field(min_length=1, max_length=MAX_PRODUCTS)] | None,
        Key("Products", "text", "What is sold, in place of input_ratio.", since=2),
    ] = None
    vehicle: Vehicle | None = None
    vehicles: Annotated[
        Annotated[tuple[Vehicle, ...], Field(min_length=1, max_length=MAX_VEHICLE_TYPES)] | None,
        Key("Vehicle types", "text", "The types, in place of vehicle.", since=2),
    ] = None
    suppliers: tuple[Supplier, ...] = ()
    plants: Annotated[tuple[Plant, ...], Field(min_length=1)]
    customers: Annotated[tuple[Customer, ...], Field(min_length=1)]
    distance_matrix: DistanceMatrix | None = None
    duration_matrix: Annotated[
        DistanceMatrix | None, Key("Driving hours", "hours", "Laid out like distance_matrix.", since=2)
    ] = None
    roads: Roads | None = None
    assumed: Annotated[tuple[Text, ...], Field(fail_fast=True)] = ()
    """What an import took for granted where the files were silent, in words. No plan depends on it."""

    @model_validator(mode="wrap")
    @classmethod
    def _report_every_problem(cls, raw: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(raw, cls):
            return raw
        require_format(raw, "mdirp-instance", VERSION)
        consistency.require_size(raw)
        raw = {**with_defaults(raw), "version": 1, "distance": consistency.distance_kind(raw)}
        problems = list(islice(consistency.contradictions(raw), MAX_PROBLEMS))
        try:
            instance = validate(raw)
        except ValidationError as error:
            problems = explain(error, cls, partial(consistency.place, raw)) + problems
        if problems:
            raise InputError(consistency.in_file_order(problems))
        is_credited = instance.roads and instance.roads.attribution
        least = 3 if instance.assumed or is_credited else 2 if instance.roads else 1
        vars(instance)["version"] = max(least, versions.version_needed(instance))
        return instance

    @classmethod
    def from_dict(cls, raw: Mapping[str, Any]) -> Self:
        return cls.model_validate(raw)

    def to_dict(self) -> dict[str, Any]:
        """The content of an instance file, without the keys that hold their default."""
        body = self.model_dump(mode="json", exclude_defaults=True)
        head = {"format": self.format, "version": self.version, "name": self.name, "periods": self.periods}
        blend = {} if self.input_ratio is None else {"input_ratio": self.input_ratio}
        return {**head, **blend, "distance": self.distance, "suppliers": [], **body}

    @property
    def sites(self) -> tuple[OpenSite, ...]:
        """Customers, then plants, then suppliers: the order in which nodes are numbered."""
        return (*self.customers, *self.plants, *self.suppliers)

    @property
    def vehicle_types(self) -> tuple[Vehicle, ...]:
        """The types of vehicle, whether the file gives `vehicles` or one `vehicle`."""
        return self.vehicles or ((self.vehicle,) if self.vehicle else ())

    @property
    def needs_input(self) -> bool:
        """Whether a product takes input, or a plant must fetch some to reach its own safety stock."""
        return (
            bool(self.input_ratio)
            or any(product.input_ratio for product in self.products or ())
            or any(max(plant.min_stock, plant.final_stock) > plant.initial_stock for plant in self.plants)
        )

    @property
    def is_plain_distribution(self) -> bool:
        """Whether input plays no part at all: none is needed, and none can be fetched or arrives."""
        return not (self.needs_input or self.suppliers or any(plant.inflow for plant in self.plants))

    @property
    def policies(self) -> tuple[Policy, ...]:
        """The pairs that people are shown. A pair's halves mean nothing without input, or without tanks."""
        at_plants, at_customers = self.needs_input, any(site.orders is None for site in self.customers)
        return tuple(
            pair
            for pair in Policy
            if (at_plants or not pair.fills_plants) and (at_customers or not pair.fills_customers)
        )

    def period_name(self, period: int) -> str:
        """What a sentence calls period 1..T: its label, or ``day 3``, or ``period 3``."""
        if self.period_labels and 1 <= period <= self.periods:
            return self.period_labels[period - 1]
        return f"{self.units.period or 'period'} {period}"
