"""The solution that a chain is working on.

A shift is a ring of visits: its end, the start of its first route, that route's stops, the start of the next
route, and so on back to its end. Links, loads and lengths are kept up to date by `routes.py`. All else about
a shift is worked out by `shifts.flush`, and all about a plant's stock by `stock.settle`.
"""

from __future__ import annotations

from mdirp.solving.search.kernels.network import Plant, Site, Source, VehicleType
from mdirp.solving.search.machinery.records import Grid, Record, Table, null

Span = tuple[float, float, float, float]
"""A stretch of a shift: its least hours, its lateness, and the earliest and latest start that give those."""

UNTIMED, FORWARD, BOTH_WAYS = range(3)
"""Which of a shift's spans are up to date."""
FREE, BARRED, SUNK = range(3)
"""How a chain sees an optional plant: at its true cost, as not there, or as paid for already."""
SAME_ROUTE, NEW_ROUTE, NEW_SHIFT = range(3)
"""What a call begins."""
DROPPED = -2
"""In place of a call's customer: the stop is left out, but what it begins is not."""


class Logged(Record):
    """A record that must be given to `journal.save` before it is changed."""

    stamp: int
    """The journal's stamp when the record was last saved."""


class Drop(Logged):
    quantity: float
    """What one visit puts into one tank."""


class Clock(Record):
    """A visit's place in its shift's timetable. It is a cache, valid as far as `Shift.spans` says."""

    up_to: Span
    """From the start of the shift to the end of this stop."""
    onward: Span
    """From the start of this stop to the end of the shift."""


class Visit(Logged):
    """A customer in a period, the start of a route, or the end of a shift."""

    next: Visit
    """The next in the shift's ring."""
    node: int
    """The customer's or the plant's row in the matrices."""
    leg: float
    """The distance to the next."""
    route: Route
    """Null for a customer who is not visited, and for the end of a shift."""
    previous: Visit
    """The one before in the ring."""
    load: float
    """The sum of its drops."""
    drawn: float
    """The input in its load."""
    holding: float
    """What its drops add to the customer's holding cost, less their closing value."""
    small_drops: int
    """How many of its drops are below their tank's least."""
    period: int
    """For a customer, the period that this record stands for."""
    site: Site
    """Where it is."""
    clock: Clock
    """Its spans, if the network is timed."""
    drops: Table[Drop]
    """By tank."""


class Cargo(Logged):
    amount: float
    """What a route carries of one product."""


class Route(Logged):
    start: Visit
    """The loading at the plant."""
    next: Route
    """The shift's next route, or the next free record."""
    shift: Shift
    """The shift that drives it."""
    stops: int
    """How many customers it visits."""
    load: float
    """The product that it carries."""
    length: float
    """From the plant and back."""
    room: float
    """The most that it could carry besides."""
    overload: float
    """What does not fit the vehicle or its compartments."""
    key: int
    """The key of its drops in the cache of packings, if its vehicle has compartments and no meter."""
    reloaded: bool
    """Whether `room`, `overload`, `key` and the cargo are out of date."""
    index: int
    """Its row in `Work.cargo`."""


class Supply(Logged):
    left: float
    """What a supplier has not yet given."""


class Pickup(Logged):
    """The trip that a shift may begin with."""

    source: Source
    """Null if the shift makes none."""
    supply: Supply
    """The account of the source's supplier."""
    price: float
    """What a unit costs there in this period."""
    fetched: float
    """The quantity."""
    shift: Shift
    """The shift that this record belongs to."""
    next: Pickup
    """The plant's next pickup in the period."""


class Shift(Logged):
    """One vehicle, working for one plant in one period."""

    depot: Depot
    """Null while the record is free."""
    type: VehicleType
    """The vehicle."""
    next: Shift
    """The depot's next shift, or the next free record."""
    first: Route
    """Its first route, if it has any."""
    end: Visit
    """Closes the ring of its visits."""
    pickup: Pickup
    """Always there, whether the trip is made or not."""
    routes: int
    """How many it drives."""
    stops: int
    """How many customers it visits."""
    admits: int
    """One bit for each type that all its sites admit."""
    length: float
    """Of its routes and its pickup."""
    heaviest: float
    """The largest load of any of its routes."""
    hours: float
    """From start to end, with all waiting."""
    wait: float
    """The part of its hours that it spends waiting."""
    cost: float
    """Of its distance and hours."""
    overload: float
    """Its share of `Totals.overload`."""
    late: float
    """Its share of `Totals.late`."""
    overlength: float
    """Its share of `Totals.overlength`."""
    forbidden: int
    """Its calls that are not allowed, and its legs without a road."""
    breaches: int
    """Its share of `Totals.breaches`."""
    spans: int
    """UNTIMED, FORWARD or BOTH_WAYS."""
    move: int
    """The last move that listed it in `Work.changed`."""
    seen: int
    """The last scan that looked at it; see `Work.scan`."""
    dirty: bool
    """Whether it waits for `shifts.flush`."""
    rerouted: bool
    """Whether its stops, its pickup or its type have changed since the last flush."""


class Outlook(Record):
    """What it means for a plant to draw more input in a period. It is a cache; see `Account.stale`."""

    unit: float
    """The change in the plant's purchases and holding cost for each unit drawn."""
    supply: float
    """How much more can be drawn if today's pickups fetch all that they can."""
    more: float
    """What one more pickup would add to the supply."""
    trip_cost: float
    """About what that pickup would cost."""
    surcharge: float
    """What a unit past the supply costs beyond `unit`."""
    unused: float
    """What the period's pickups could bring, but the tank could not take."""
    headroom: float
    """The space left in the tank once the period's input is in, as of the last `settle`."""
    lacking: float
    """The input that the period lacks, as of the last `settle`."""


class Depot(Logged):
    """One plant in one period."""

    account: Account
    """The plant's stock over the horizon."""
    plant: Plant
    """The plant."""
    period: int
    """The period."""
    closed: bool
    """Whether it can have no shifts."""
    inflow: float
    """The input that arrives free of charge."""
    floor: float
    """The least closing stock."""
    outlook: Outlook
    """The price and the supply of input."""
    first: Shift
    """The first of its shifts."""
    shifts: int
    """How many it has."""
    pickup: Pickup
    """The first of its pickups."""
    pickups: int
    """How many it has."""
    load: float
    """The product that its routes carry."""
    drawn: float
    """The input in that product."""


class Roster(Logged):
    shifts: int
    """How many shifts of one type a plant works in one period."""


class Account(Logged):
    """One plant over the whole horizon."""

    plant: Plant
    """The plant."""
    depots: Table[Depot]
    """By period."""
    rosters: Grid[Roster]
    """[type][period]"""
    status: int
    """FREE, BARRED or SUNK."""
    shifts: int
    """How many it works in all. An optional plant with none is closed."""
    pickups: int
    """How many it makes in all."""
    cost: float
    """Its purchases and holding cost, and its running cost if it is optional."""
    bias: float
    """Its share of `Totals.bias`."""
    missing: float
    """Its share of `Totals.missing`."""
    lack: float
    """The part of that which is lacking, and not overflowing."""
    short: int
    """The first period that lacks input, or NONE."""
    pending: float
    """Its share of `Totals.pending`."""
    move: int
    """The last move that listed it in `Work.touched`."""
    unsettled: bool
    """Whether it waits for `stock.settle`."""
    stale: bool
    """Whether its depots' outlooks are out of date."""


class Totals(Logged):
    """The solution's cost, the rules that it breaks, and its free records."""

    cost: float
    """The true cost, less the part that no decision changes."""
    bias: float
    """What the search adds to the true cost, to guide itself. Only its change within a move counts."""
    pending: float
    """An estimate of how the cost will change when the plants are settled."""
    overload: float
    """The product that does not fit its vehicles, and a toll for each such route."""
    late: float
    """The hours past closing times and past the longest shift, and a toll for each such shift."""
    overlength: float
    """The distance past the longest route."""
    missing: float
    """The input that plants lack, or that overflows their tanks."""
    overflow: float
    """The product past the plants' throughput."""
    breaches: int
    """Vehicles and routes too many, forbidden calls, missing roads, and drops that are too small."""
    free_route: Route
    """The first of the routes that were used and are free again."""
    free_shift: Shift
    """Likewise for shifts."""
    routes_made: int
    """How many records of `Work.routes` have ever been used."""
    shifts_made: int
    """Likewise for `Work.shifts`."""


class Call(Record):
    """A pickup or a stop. A list of calls in driving order is how a solution leaves and enters a chain."""

    period: int
    """When it is made."""
    plant: int
    """Whose vehicle makes it."""
    type: int
    """That vehicle's type."""
    begins: int
    """SAME_ROUTE, NEW_ROUTE or NEW_SHIFT."""
    customer: int
    """NONE for a pickup."""
    supplier: int
    """NONE for a stop."""


class Snapshot(Record):
    calls: Table[Call]
    """The first `count` are in use."""
    quantities: Grid[float]
    """[call][tank]. A pickup has one quantity."""
    count: int
    """How many calls there are."""


NO_VISIT, NO_ROUTE, NO_SHIFT, NO_PICKUP = null(Visit), null(Route), null(Shift), null(Pickup)
NO_DEPOT, NO_ACCOUNT, NO_SOURCE, NO_TYPE = null(Depot), null(Account), null(Source), null(VehicleType)
