"""The network as the kernels see it. Nothing here changes during a search.

Nodes are the customers, then the plants. Periods count from 0.
"""

from __future__ import annotations

from mdirp.limits import USABLE_TOLERANCE
from mdirp.solving.search.machinery.records import Constant, Grid, Table

SLACK = USABLE_TOLERANCE
"""How far a load, a length, a time or a plant's stock may be out. The checker forgives a little more."""


class Site(Constant):
    """A place where a vehicle stops."""

    opens: float
    """The earliest hour at which service may start."""
    closes: float
    """The latest hour at which service may start."""
    service: float
    """The hours that a stop takes."""
    admits: int
    """One bit for each vehicle type that may call."""


class Subset(Constant):
    """A set of a vehicle's compartments."""

    size: float
    """What they hold together."""
    members: int
    """Five bits for each size of compartment, which count how many of that size the set has."""


class Level(Constant):
    """A size that some set of compartments has. An amount is packed as the next level up."""

    size: float
    """Infinite for the last level, which stands for an amount that no set holds."""
    code: int
    """A random number. The sum of a load's codes is its key in the cache of packings."""
    first_subset: int
    """The first subset that is at least this large."""


class Compartments(Constant):
    """How a vehicle type is divided."""

    metered: bool
    """With a meter a compartment holds one product. Without one, it goes to one tank of one stop."""
    members: int
    """All the compartments, counted like a subset's."""
    guards: int
    """The top bit of each count. It survives a subtraction only if there were enough of that size."""
    code: int
    """The key of an empty load."""
    subsets: Table[Subset]
    """Every set of compartments, smallest first."""
    levels: Table[Level]
    """Smallest first, beginning with nothing."""
    buckets: Table[int]
    """For equal slices of the capacity, the first level that an amount in that slice can have."""
    buckets_per_unit: float
    """Turns an amount into its slice."""


class VehicleType(Constant):
    index: int
    """Its place among the types, and its bit in `Site.admits`."""
    capacity: float
    """The most that a route or a pickup carries."""
    fixed: float
    """The cost of a shift."""
    standing: float
    """The cost of owning one vehicle for the whole horizon."""
    per_distance: float
    """The cost of a unit of distance."""
    per_hour: float
    """The cost of an hour of a shift."""
    pace: float
    """Turns an entry of `Network.hours` into hours."""
    max_length: float
    """The longest route."""
    max_hours: float
    """The longest shift."""
    max_routes: int
    """The most routes in a shift."""
    compartments: Compartments
    """Null if the vehicle is one tank."""


class Bounds(Constant):
    """Limits on what a tank has received in all, up to and including a period."""

    need: float
    """The least that keeps it above its floor."""
    top: float
    """The amount at which a delivery in this period fills it."""


class Tank(Constant):
    """A customer's tank, or its orders of one product."""

    holding: float
    """The cost of holding a unit for a period."""
    value: float
    """The credit for a unit left at the end."""
    ratio: float
    """The input in a unit of its product."""
    min_drop: float
    """The least delivery."""
    product: int
    """Its product's place among the products."""
    bounds: Table[Bounds]
    """By period."""


class Customer(Constant):
    node: int
    """Its place among the customers."""
    site: Site
    """Its hours, and who may call."""
    tanks: Table[Tank]
    """At most one for each product."""
    closed: Table[bool]
    """By period: whether it is closed, or every plant that may serve it is."""
    served_by: Table[bool]
    """By plant: whether that plant may serve it."""
    near_plants: Table[int]
    """The plants that may serve it, nearest first."""
    neighbours: Table[int]
    """The nearest customers, itself first."""
    need: float
    """What it must receive over the horizon."""
    holding: float
    """Its tanks' holding cost, weighted by their needs."""
    value: float
    """Its tanks' closing value, weighted likewise."""
    ratio: float
    """Its tanks' input ratio, weighted likewise."""
    remoteness: float
    """The round trip from its nearest plant."""
    largest: float
    """The capacity of the largest type that may call."""
    leeway: float
    """About how much another schedule could save in holding and input."""
    ordered: bool
    """Whether it orders. An order is delivered whole, like a tank that is filled."""
    has_min_drop: bool
    """Whether any of its tanks has a least drop."""
    surplus_pays: bool
    """Whether delivering more than it needs can lower the cost."""


class Supplier(Constant):
    index: int
    """Its place among the suppliers."""
    site: Site
    """Its hours, and who may call."""
    availability: float
    """The most that it gives over the horizon."""
    closed: Table[bool]
    """By period."""
    prices: Table[float]
    """By period, for a unit of input."""


class Source(Constant):
    """A plant's round trip to a supplier."""

    supplier: Supplier
    """Where it leads."""
    length: float
    """Infinite if there is no road."""
    out: float
    """The way there, in the unit of `Network.hours`."""
    back: float
    """The way home, likewise."""
    trip_cost: float
    """About what a trip costs, by the type that fetches most cheaply."""
    trip_load: float
    """What that trip can bring, or 0 if no type can make it."""


class Plant(Constant):
    index: int
    """Its place among the plants."""
    node: int
    """Its row in the matrices."""
    loading: Site
    """The plant as the start of a route."""
    passing: Site
    """The plant as the start and end of a shift, which take no time."""
    capacity: float
    """The size of its tank."""
    initial: float
    """Its opening stock."""
    holding: float
    """The cost of holding a unit of input for a period."""
    value: float
    """The credit for a unit of input left at the end."""
    price: float
    """About what a unit of its input costs."""
    throughput: float
    """The most product that its routes carry in a period."""
    optional: bool
    """Whether it may stay closed."""
    running: float
    """What an optional plant costs to run over the horizon. For any other this is 0."""
    max_vehicles: int
    """The most shifts in a period."""
    max_pickups: int
    """The most pickups in a period."""
    fleet: Table[int]
    """By type: the most shifts in a period."""
    sources: Table[Source]
    """By supplier."""
    near_suppliers: Table[int]
    """The suppliers, by what a full load from them costs."""


class Network(Constant):
    periods: int
    """The length of the horizon."""
    products: int
    """How many there are."""
    customers: Table[Customer]
    """Near ones lie together, which suits the processor's cache."""
    plants: Table[Plant]
    """In the instance's order."""
    suppliers: Table[Supplier]
    """In the instance's order."""
    types: Table[VehicleType]
    """In the instance's order."""
    distance: Grid[float]
    """[from][to]"""
    distance_to: Grid[float]
    """[to][from], so that both directions can be read along a row."""
    hours: Grid[float]
    """[from][to]: the driving times, or the distances again where speeds give the times."""
    no_road: float
    """A leg as long as this stands for a missing road. Infinite if none is missing."""
    epsilon: float
    """Quantities closer than this are the same."""
    timed: bool
    """Whether any rule or cost depends on the clock."""
    restricted: bool
    """Whether some road is missing, or some type or plant may not call somewhere."""
    metric: bool
    """Whether a way round by another site is as good as never a short cut."""
    packed: bool
    """Whether some type has compartments."""
    spare_routes: bool
    """Whether a shift in use may have room for another route."""
    replanning: float
    """The share of moves that may change visit days and quantities. One period leaves little to change."""
