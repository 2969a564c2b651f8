"""The records that the kernels work on.

A shift is a linked list of visits, some of which open a route. All that follows from the links and the
quantities is worked out by `shifts.refresh`, so a move only has to relink.
"""

from typing import NamedTuple

from mdirp.solving.search.machinery.records import Table, record

OVERLOAD, LATE, OVERLENGTH, MISSING, BREACH = range(5)
"""The rules that may be broken at a price. A breach is a vehicle or route too many, or a forbidden call."""
PENALTIES = 5
JOIN, LEAD, ALONE = range(3)
"""How a visit is linked in: onto the route before it, at the head of the one after it, or as a route."""
SLACK = 9e-5
"""What a load, a length, a time or a plant's stock may be out by: just within the checker's tolerance."""
MAX_OPTIONS = 6
MAX_FRONT = 6

RULES = record(
    "epsilon base_cost gap standing",  # a leg as long as `gap` has no road
    "customers plants periods fills_plants fills_customers timed restricted "
    "spare_routes "  # whether a shift in use may have a route to spare
    "rigid",  # one period, in which every quantity is settled beforehand
)
SITE = record("opens closes service", "admits")
"""`admits` has a bit for each type that may call."""
CUSTOMER = record("need holding remoteness largest", "first_tank tanks original")
TANK = record("holding value ratio", "product original")
BOUNDS = record("need top")
"""The least and the most that a tank can have received in all, up to and including a period."""
TYPE = record(
    "capacity fixed standing per_distance per_hour pace max_length max_hours",
    "max_routes metered compartments guards first_subset end_subset",
)
"""`pace` turns `Network.hours` into hours. `compartments` is all of them as a set, or 0: see `packing`."""
SUBSET = record("size", "members")
PLANT = record("capacity initial holding value price", "max_vehicles max_pickups first_slot slots")
"""`price` is about what its input costs. Its shifts lie in `slots` slots from `first_slot`."""
PLANT_PERIOD = record("inflow floor")
SOURCE = record("length out back")
"""A plant's round trip to a supplier. Without a road its length is infinite."""


class Network(NamedTuple):
    """What never changes. Nodes are the customers, then the plants, then the suppliers."""

    rules: Table
    sites: Table  # [node]
    closed: Table  # [node, period]
    customers: Table
    tanks: Table
    bounds: Table  # [tank, period]
    serves: Table  # [customer, plant]
    types: Table
    subsets: Table  # each type's sets of compartments, by size
    plants: Table
    plant_periods: Table  # [plant, period]
    fleet: Table  # [plant, type]
    availability: Table
    prices: Table  # [supplier, period]
    sources: Table  # [plant, supplier]
    distance: Table  # [from, to], among customers and plants
    distance_to: Table  # [to, from], so that both directions are read along a row
    hours: Table  # [from, to]
    neighbours: Table  # [customer, rank]: the nearest customers, itself first
    near_plants: Table  # [customer, rank]
    near_suppliers: Table  # [plant, rank]


VISIT = record(
    "load drawn holding leg "  # `drawn` is the input in its load, and `leg` the way to the next node
    "route_load route_length route_overload "  # only on a route's first visit, like `tail` and `free`
    "upto_hours upto_late upto_earliest upto_latest from_hours from_late from_earliest from_latest",
    "shift next previous opens head tail free",
)
SHIFT = record(
    "cost drawn length heaviest hours overload late overlength breach",
    "plant type booked supplier first last routes stops admits",
)
"""`booked` is the type that the fleet's counts have it under, or NONE while the slot is free."""
DEPOT = record("drawn", "used shifts pickups")
"""No shift lies past the plant's first `used` slots."""
PICKUP = record("fetched", "shift supplier")
ACCOUNT = record("cost missing")
TOTALS = record("cost bias")
"""`bias` is what the search adds to the true cost: see `fleet`."""


class Solution(NamedTuple):
    visits: Table  # [period, customer]
    quantities: Table  # [period, tank]
    cargo: Table  # [period, first customer, product]: a route's load, where compartments have a meter
    shifts: Table  # [period, slot]
    depots: Table  # [plant, period]
    counts: Table  # [plant, type, period]: shifts
    pickups: Table  # [plant, period, index]
    accounts: Table  # [plant]: the cost of its input and stock
    supplied: Table  # [supplier]
    totals: Table
    broken: Table  # [penalty]


RUN = record(
    "temperature cooling best_cost "
    "noise "  # by what share the cost of an option may be misjudged in this repair
    "ceiling ceiling_unit "  # the cheapest option so far that can take any quantity
    "lack",  # what the plant last settled lacks in all
    "failed "  # a customer was not put back, so the move must be undone
    "iteration fresh focus short "  # `short` is the first period in which that plant lacks input
    "noted_visits noted_shifts dirty touched removed "  # the lengths of the lists in `Work`
    "stamp shift_stamp "  # what bears the stamp is listed already
    "whole first last "  # whether whole schedules are planned anew, and in which periods visits may move
    "gift_plant gift_period gift_type",  # where one new shift looks free, so that it can get started
    random="u8",
)
PENALTY = record("price usual", "met")
PLACE = record("", "period index")
SHIFT_FLAGS = record("", "noted dirty stamp")
PLANT_FLAGS = record("relief", "touched stale unsettled")
OUTLOOK = record("unit supply more headroom stock lacking spare")
"""What it means for a plant to ship more in a period; see `outlook.refresh_outlook`."""
OPTION = record(
    "fixed room sure unit supply more relief surcharge excess",
    "plant shift after mode type head free spent",
)
"""One way to visit a customer in a period. `sure` is the room that compartments cannot take away."""
STEP = record("least most most_drawn all_drawn", "options chosen hint")
LABEL = record("cost key total drawn", "lasts parent option plant")
FRAME = record("amount left excess", "index free cursor start tried subset best")
OPERATOR = record("weight base gains effort")


class Work(NamedTuple):
    """One chain's state and scratch space."""

    run: Table
    penalties: Table
    operators: Table
    usage: Table  # [periods in use]: the share of a vehicle's standing cost that the search sees
    noted_visits: Table  # what has changed since the last accepted solution
    noted_shifts: Table
    touched: Table
    dirty: Table  # the shifts that wait for a refresh
    visit_flags: Table  # [period, customer]
    shift_flags: Table  # [period, slot]
    plant_flags: Table
    outlook: Table  # [plant, period]
    customer_stamps: Table
    removed: Table  # the customers waiting to be reinserted
    keys: Table  # their sort keys
    dues: Table  # see `hope.set_dues`
    sequence: Table
    candidates: Table
    steps: Table  # [period]
    options: Table  # [period, option]
    labels: Table  # [period + 1, label]
    received: Table  # [period + 1, label, tank]: a label's totals
    discounts: Table  # [period, tank]
    lots: Table  # [period, tank]: the answer
    leads: Table  # [tank]: for how many periods more than the others it is stocked
    trials: Table  # [row, tank]: quantities being weighed
    amounts: Table  # what is to be packed into compartments
    holds: Table  # the room that each amount was given
    frames: Table
