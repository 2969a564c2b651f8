"""Suppliers, plants, customers and their tanks."""

from typing import Annotated

from pydantic import Field

from mdirp.limits import MAX_PRODUCTS
from mdirp.model.fields import Key
from mdirp.model.schema import Amount, Counts, Id, Ids, Number, PerPeriod, Record, Whole

Latitude = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-90, le=90)]
Longitude = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-180, le=180)]

CAPACITY = Key("Tank size", "quantity", "What the tank holds. A plant may leave it empty: no limit.")
INITIAL_STOCK = Key("Opening stock", "quantity", "In the tank before the first period.")
MIN_STOCK = Key("Safety stock", "quantity", "Safety stock, at the end of every period.")
FINAL_STOCK = Key("Closing stock", "quantity", "The least left after the last period.")
HOLDING_COST = Key("Holding cost", "money", "Cost of keeping one unit for one period.")
DEMAND = Key(
    "Demand",
    "quantity",
    "Used in each period. If it varies, leave this empty and use a sheet Demand.",
    per_period=True,
)
DEMAND_SD = Key(
    "Demand's spread",
    "quantity",
    "The standard deviation of one period's demand. Only the long run reads it.",
    per_period=True,
    since=2,
)
VEHICLES = Key(
    "Vehicle types allowed", "text", "The types that may call here. Empty: all.", since=2, rule="access"
)


class Site(Record):
    id: Annotated[Id, Key("Name", "text", "The site's name, different from every other site's.")]
    x: Annotated[Number | None, Key("x", "plain", "Position on a flat map.")] = None
    y: Annotated[Number | None, Key("y", "plain", "Position on a flat map.")] = None
    lat: Annotated[Latitude | None, Key("Latitude", "plain", "Degrees north; south is negative.")] = None
    lon: Annotated[Longitude | None, Key("Longitude", "plain", "Degrees east; west is negative.")] = None


class OpenSite(Site):
    """A site with opening hours."""

    window: Annotated[
        tuple[Amount, Amount] | None,
        Key("Opening hours", "hours", "When it opens and closes. Empty: always.", since=2, rule="window"),
    ] = None
    service_hours: Annotated[
        Amount, Key("Service time", "hours", "Hours that loading or unloading takes here.", since=2)
    ] = 0
    closed: Annotated[
        tuple[Whole, ...], Key("Closed", "text", "The periods in which it is closed.", since=2, rule="closed")
    ] = ()


class Supplier(OpenSite):
    availability: Annotated[
        Amount | None,
        Key("Availability", "quantity", "The most that it gives over the whole horizon. Empty: no limit."),
    ] = None
    price: Annotated[
        PerPeriod, Key("Price", "money", "For a unit of input.", per_period=True, since=2, rule="price")
    ] = 0
    vehicles: Annotated[Ids | None, VEHICLES] = None


class Plant(OpenSite):
    capacity: Annotated[Amount | None, CAPACITY] = None
    initial_stock: Annotated[Amount, INITIAL_STOCK]
    min_stock: Annotated[Amount, MIN_STOCK] = 0
    final_stock: Annotated[Amount, FINAL_STOCK] = 0
    holding_cost: Annotated[Amount, HOLDING_COST]
    inflow: Annotated[
        PerPeriod,
        Key(
            "Inflow",
            "quantity",
            "Input that arrives free in each period. If it varies, use a sheet Inflow.",
            per_period=True,
        ),
    ] = 0
    max_vehicles: Annotated[
        Whole | None, Key("Fleet limit", "count", "The most vehicles in a period. Empty: no limit.")
    ] = None
    fleet: Annotated[
        Counts | None,
        Key(
            "Fleet",
            "count",
            "Vehicles by type; none of a type left out. Empty: no limit.",
            since=2,
            rule="fleet",
        ),
    ] = None
    max_pickups: Annotated[
        Whole, Key("Pickups a period", "count", "The most pickups in a period.", since=2, rule="max_pickups")
    ] = 1
    running_cost: Annotated[
        Amount,
        Key(
            "Running cost",
            "money",
            "Cost of keeping the plant open for a period.",
            since=2,
            rule="running_cost",
        ),
    ] = 0


class Tank(Record):
    """A customer's tank for one product."""

    product: Annotated[Id, Key("Product", "text", "What the tank holds.")]
    capacity: Annotated[Amount, CAPACITY]
    initial_stock: Annotated[Amount, INITIAL_STOCK]
    min_stock: Annotated[Amount, MIN_STOCK] = 0
    final_stock: Annotated[Amount, FINAL_STOCK] = 0
    holding_cost: Annotated[Amount, HOLDING_COST]
    demand: Annotated[PerPeriod, DEMAND]
    demand_sd: Annotated[PerPeriod, DEMAND_SD] = 0


TANK_KEYS = tuple(name for name in Tank.model_fields if name != "product")


class Customer(OpenSite):
    """It has the keys of one tank, or `tanks` where the network has products."""

    capacity: Annotated[Amount | None, CAPACITY] = None
    initial_stock: Annotated[Amount | None, INITIAL_STOCK] = None
    min_stock: Annotated[Amount, MIN_STOCK] = 0
    final_stock: Annotated[Amount, FINAL_STOCK] = 0
    holding_cost: Annotated[Amount | None, HOLDING_COST] = None
    demand: Annotated[PerPeriod | None, DEMAND] = None
    demand_sd: Annotated[PerPeriod, DEMAND_SD] = 0
    vehicles: Annotated[Ids | None, VEHICLES] = None
    plants: Annotated[
        Ids | None,
        Key("Plants allowed", "text", "The plants that may serve it. Empty: all.", since=2, rule="plants"),
    ] = None
    tanks: Annotated[
        Annotated[tuple[Tank, ...], Field(min_length=1, max_length=MAX_PRODUCTS)] | None,
        Key("Tanks", "text", "At most one for each product.", since=2, rule="products"),
    ] = None

    @property
    def all_tanks(self) -> tuple[Tank, ...]:
        """Its tanks in either kind of network. Without products there is one, for the product ``""``."""
        return self.tanks or (
            Tank.model_construct(product="", **{key: vars(self)[key] for key in TANK_KEYS}),
        )


def is_required(record: type[Record], key: str) -> bool:
    """A customer must have what a tank must, unless it has `tanks`."""
    return (Tank if record is Customer and key in TANK_KEYS else record).model_fields[key].is_required()
