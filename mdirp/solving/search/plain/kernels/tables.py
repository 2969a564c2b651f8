"""The records that the kernels work on."""

from typing import NamedTuple

from mdirp.solving.search.machinery.records import Table, record

LARGE = 300
"""Past this many customers, the search takes short cuts that keep an iteration's cost from growing."""
SHORT_HORIZON = 8
"""Past this many periods, a repair leaves a customer's far-off deliveries as they are."""
MAX_OPTIONS = 8
"""Ways to fill a tank that are weighed in one period."""
MAX_FRONT = 12
"""Stock levels that the lot-sizing keeps from one period to the next."""
SPARE_CREDIT = 2_000
"""With more effort than this saved up for `balancing`, as in a tiny network, it is used on a mere hope."""
TAKE_UP, SETTLE = 1, 2
"""Values of `fresh`: a new solution is taken as it is, or with its quantities balanced."""


RULES = record(
    "capacity fixed_cost per_distance max_length longest_road ratio "
    "epsilon length_epsilon base_holding allowance",
    "customers plants periods fills_plants fills_customers",
)
"""`allowance` is the effort that each iteration earns for `balancing`."""
CUSTOMER = record("holding worth need remoteness", "original")
"""Numbered so that neighbours lie close in memory. `worth` is the credit for a unit of closing stock."""
BOUNDS = record("need top")
"""The least and the most that a tank can have received in all, up to and including a period."""
PLANT = record("capacity initial holding worth", "max_vehicles")
PLANT_PERIOD = record("inflow floor")


class Network(NamedTuple):
    """What never changes. Shared by all chains."""

    rules: Table
    customers: Table
    bounds: Table  # [customer, period]
    plants: Table
    plant_periods: Table  # [plant, period]
    availability: Table
    trips: Table  # [plant, supplier]: a pickup's cost
    distance: Table  # [from, to]; plant p is node customers + p
    distance_to: Table  # [to, from], so that both directions are read along a row
    neighbours: Table  # [customer, rank]: the nearest customers, itself first
    near_plants: Table  # [customer, rank]
    near_suppliers: Table  # [plant, rank]


VISIT = record("quantity leg", "route next previous")
"""`leg` is the distance onward, to the next customer or back to the plant."""
ROUTE = record("load length", "plant stops first last")
DEPOT = record("shipped fetched missing", "routes supplier")
ACCOUNT = record("cost missing")
TOTALS = record("cost overload overlength missing")
"""`missing` is input that is lacking, overflows a tank, or exceeds a vehicle or a supplier's stock."""


class Solution(NamedTuple):
    visits: Table  # [period, customer]
    routes: Table  # [period, slot]; a slot without stops is free
    depots: Table  # [plant, period]
    accounts: Table  # [plant]: its holding, pickup and fleet costs
    supplied: Table  # [supplier]
    totals: Table


RUN = record(
    "temperature cooling best_cost visit_cost credit "
    "overload_price overlength_price missing_price "  # the penalties, per unit
    "unit_price length_price input_price",  # their usual sizes
    "iteration fresh focus next_keep schedules "
    "fit_load fit_length fit_input "  # how often each rule has lately been kept
    "changes touched removed places arcs targets "  # the lengths of the lists in `Work`
    "stamp route_stamp "  # a customer or route that bears the stamp is listed already
    "whole first last "  # whether whole schedules are planned anew, and in which periods visits may move
    "gift_plant gift_period",  # where one new route looks free of charge, so that it can get started
    random="u8",
)
CHANGE = record("", "is_route period index")
PLANT_FLAGS = record("trip drawn", "touched stale drawer")
"""`drawn` is what the schedule numbered `drawer` takes from the plant."""
OUTLOOK = record("unit supply deficit more spare", "source")
"""What it means for a plant to ship more in a period; see `plants.refresh_outlook`."""
PLACE = record("fixed room", "plant route after")
OPTION = record("fixed unit room supply relief more", "source place")
"""One way to fill a tank in a period; see `lot_sizing.option_cost`."""
STEP = record("need top full most unit discount quantity", "places options chosen")
LABEL = record("total cost spent key quantity", "parent period option source")
SPAN = record("", "begin end")
NODE = record("potential", "parent link below edition mark")
ARC = record("cost up down change", "tail head period site")
"""An arc that stands for a delivery or a pickup has its `period`, and the node of its `site`."""
OPERATOR = record("weight base gains effort")


class Work(NamedTuple):
    """One chain's state and scratch space."""

    run: Table
    operators: Table
    journal: Table  # the visits and routes changed since the last accepted solution
    touched: Table  # the plants likewise
    flags: Table  # [plant]
    outlook: Table  # [plant, period]
    slots: Table  # [period]: no route lies at or past this slot
    route_stamps: Table
    customer_stamps: Table
    relieved: Table  # [period, slot]: stamps
    removed: Table  # the customers waiting to be reinserted
    keys: Table  # their sort keys
    dues: Table  # see `hope.set_dues`
    held: Table  # [customer]: a quantity kept aside while its visit moves
    spans: Table  # [customer]: the periods that are planned anew
    regrets: Table  # [customer]: what its schedules have lately cost; see `insertion._regret`
    sequence: Table
    candidates: Table
    anchors: Table
    places: Table
    steps: Table  # [period]: the lot-sizing problem and its answer
    options: Table  # [period, option]
    labels: Table
    amounts: Table
    nodes: Table  # the flow problem
    arcs: Table
    route_nodes: Table  # [period, slot]
    targets: Table  # the customers that iterations start from, if not all
