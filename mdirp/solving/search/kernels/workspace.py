"""One chain's state and scratch space. Every kernel takes the chain's `Work` as its first argument."""

from __future__ import annotations

from mdirp.solving.search.kernels.network import Compartments, Customer, Network, VehicleType
from mdirp.solving.search.kernels.parameters import Parameters
from mdirp.solving.search.kernels.solution import (
    Account,
    Cargo,
    Clock,
    Depot,
    Pickup,
    Route,
    Shift,
    Snapshot,
    Supply,
    Totals,
    Visit,
)
from mdirp.solving.search.machinery.records import Grid, Pointers, Record, Table, null

MOST_OPTIONS, MOST_LABELS, MOST_GRADES = 12, 24, 32
"""The room that a period has for each of these."""
TINY = 8
"""With so few customers, no shortcut is taken that may miss the best plan."""


class Penalty(Record):
    """The price of breaking one kind of rule."""

    price: float
    """For a unit of the excess."""
    usual: float
    """About what it costs to mend a unit. The price keeps within a range around this."""
    toll: float
    """What is added to any excess, so that a small one which cannot be mended does not look cheap."""
    kept: int
    """In how many of the latest iterations the rule held."""


class Operator(Record):
    """One way to ruin a solution; see `moves`."""

    base: float
    """Its first weight."""
    weight: float
    """The chance that it is picked."""
    gains: float
    """How often it has lately changed the solution."""
    effort: float
    """About how much work it has lately taken."""


class Removal(Record):
    """A customer who waits to be put back."""

    customer: Customer
    """Who it is."""
    key: float
    """Its place in the order of reinsertion."""
    begin: int
    """The first period whose deliveries are planned anew."""
    end: int
    """The period after the last such."""
    detours: float
    """What its visits are expected to cost in distance and hours."""
    stock: float
    """What its deliveries are expected to cost in holding and input."""


class Option(Record):
    """One way to visit a customer in a period."""

    fixed: float
    """The cost of the visit, whatever it delivers."""
    unit: float
    """The cost of a unit delivered, in holding and input."""
    room: float
    """The most that it can deliver without overload."""
    sure: float
    """The part of the room that compartments cannot take away."""
    depot: Depot
    """The plant and the period."""
    type: VehicleType
    """The vehicle. If it is not the shift's, the shift changes type."""
    shift: Shift
    """Null for a new shift."""
    route: Route
    """Null for a new route."""
    after: Visit
    """What the stop or the new route follows. Null for a new shift, and for a visit that stays in place."""
    key: int
    """The route's key in the cache of packings, for this type."""


class Range(Record):
    """Limits on what one tank receives from the start of the periods being planned up to one of them."""

    before: float
    """The need up to the period before."""
    need: float
    """The least."""
    top: float
    """The most that is allowed and of use."""
    fills: bool
    """Whether a delivery up to `top` fills the tank. Later deliveries may leave no room for that."""


class Label(Record):
    """A partial schedule: a customer's visits up to a period, and what they cost."""

    key: float
    """The cost, less what the spare product is sure to save later. Labels are compared by it."""
    spare: float
    """The product that its visits bring, or could bring, beyond the need so far."""
    expires: int
    """The last period that can pass without another visit."""
    promise: float
    """The key, and an estimate of what the later visits cost."""
    cost: float
    """Of its visits, and of the product that is settled."""
    fixed: float
    """The part of the cost that is in distance, hours and vehicles."""
    cheap: float
    """The cheaper part of the spare product, where quantities are still open."""
    cheap_unit: float
    """What a unit of that part costs."""
    dear_unit: float
    """What a unit of the rest costs."""
    outlay: float
    """The key, and the least that the rest of the schedule costs in holding and input."""
    tried: int
    """One bit for each of the next period's options that it needs no longer be extended by."""
    passed: bool
    """The same for passing the next period without a visit."""
    pinned: bool
    """Whether later labels may refer to it, so that its record must be kept."""
    last: Label
    """The label made at the latest visit. The fields below are set on such labels only."""
    parent: Label
    """The label made at the visit before."""
    step: Step
    """The period of the visit."""
    option: Option
    """How the visit is made. Null for the label that a schedule starts from."""
    account: Account
    """The plant that makes it."""
    drawn: float
    """The input that the schedule's latest visits take from that plant, less what new pickups bring."""
    with_trip: bool
    """Whether it counts on a new pickup."""
    room: float
    """The most that it can deliver, where quantities are still open."""
    shortage_price: float
    """The penalty for a unit more than that."""
    early: float
    """The share of the earlier visits' spare product that is cheaper than this visit's."""
    received: Table[float]
    """By tank: what it has received in all, or the most that it could have."""


class Step(Record):
    """One period of the schedule being planned."""

    period: int
    """Which one."""
    ranges: Table[Range]
    """By tank."""
    before: float
    """The sum of `Range.before`."""
    need: float
    """The sum of `Range.need`."""
    top: float
    """The sum of `Range.top`."""
    covers: int
    """The last period that tanks filled in this one would last through."""
    least: float
    """About the smallest delivery that is worth a visit."""
    most: float
    """The largest delivery."""
    unit: float
    """The cost of holding a unit from this period on, less its closing value."""
    later_unit: float
    """The cheapest unit of any later period."""
    to_come: float
    """What the later periods need."""
    with_visit: Table[float]
    """By the grade of what was received before: the least cost of a visit now and of those that follow."""
    after_visit: Table[float]
    """By the grade of what is received after a visit now: the least cost of the visits that follow."""
    top_grade: int
    """The highest such grade."""
    options: Pointers[Option]
    """The first `option_count` are in use, and the next is free for a candidate."""
    option_count: int
    """How many there are."""
    labels: Pointers[Label]
    """The first `label_count` are in use, and the next is free for a candidate."""
    label_count: int
    """How many there are."""
    cutoff: float
    """A label whose promise is this high or higher is not kept."""
    chosen: Option
    """The answer: how the customer is visited, or null."""
    with_trip: bool
    """Whether the answer counts on a new pickup."""
    lots: Table[float]
    """The answer's quantities, by tank."""


class Item(Record):
    """An amount that needs compartments of its own."""

    amount: float
    """How much it is."""
    base: float
    """The part of it that the route carries already."""
    size: float
    """Its level's size."""
    code: int
    """Its level's code."""


class Frame(Record):
    """One depth of the branch and bound that packs items."""

    level: int
    """The level of the item that is placed here."""
    subset: int
    """The next subset to try for it."""
    free: int
    """The compartments that the larger items have left."""
    least: float
    """The room that they take, plus the least that this item and the smaller ones can."""


class Work(Record):
    net: Network
    """What is being planned."""
    parameters: Parameters
    """The settings."""
    fills_plants: bool
    """Whether a period with a pickup must leave the plant's tank full."""
    fills_customers: bool
    """Whether a delivery must fill its tank."""
    random: int
    """The state of the random numbers."""

    totals: Totals
    """The solution's sums."""
    visits: Grid[Visit]
    """[period][customer]"""
    accounts: Table[Account]
    """By plant."""
    supplies: Table[Supply]
    """By supplier."""
    routes: Table[Route]
    """The records that routes are made from."""
    shifts: Table[Shift]
    """The records that shifts are made from."""
    pickups: Table[Pickup]
    """One for each of `shifts`."""
    plant_visits: Table[Visit]
    """The starts of routes and the ends of shifts, by turns."""
    plant_clocks: Table[Clock]
    """One for each of those."""
    cargo: Grid[Cargo]
    """[route][product], if some type has compartments."""
    complete: bool
    """Whether every customer has a schedule. One may have none if the network has no plan."""
    current: Snapshot
    """The way in and out for the current solution."""
    best: Snapshot
    """The cheapest valid solution so far."""
    best_cost: float
    """Its `Totals.cost`, or infinity."""
    next_snapshot: int
    """The first iteration at which `best` may be written again."""

    journal: Table[int]
    """The old contents of the records that the move has changed."""
    journal_length: int
    """How many words are in use."""
    stamp: int
    """A record with an older stamp has not been saved yet."""
    newest_stamp: int
    """The highest stamp that was ever given out."""
    move: int
    """Counts the moves."""
    dirty: Pointers[Shift]
    """The shifts that wait for `shifts.flush`."""
    dirty_count: int
    """How many there are."""
    changed: Pointers[Shift]
    """The shifts that the move has changed. Some may have been closed since."""
    changed_count: int
    """How many there are."""
    touched: Pointers[Account]
    """The plants whose stock the move has changed."""
    touched_count: int
    """How many there are."""

    iteration: int
    """Counts the iterations."""
    temperature: float
    """A move that costs this much is accepted one time in e."""
    cooling: float
    """The factor on the temperature after each iteration."""
    operators: Table[Operator]
    """In the order of `moves`."""
    overload: Penalty
    """For `Totals.overload`."""
    late: Penalty
    """For `Totals.late`."""
    overlength: Penalty
    """For `Totals.overlength`."""
    missing: Penalty
    """For `Totals.missing`."""
    overflow: Penalty
    """For `Totals.overflow`."""
    breach: Penalty
    """For `Totals.breaches`."""
    visit_cost: float
    """What a visit costs on average."""
    usage: Table[float]
    """By the number of periods that a vehicle works: the share of its standing cost that the search sees."""
    targets: Table[int]
    """The customers that moves start from, if the chain works on a part of the network."""
    target_count: int
    """How many there are, or 0 for all customers."""
    focus: int
    """In a large network, the customer around whom moves start for now."""
    given_up: int
    """Counts the moves that ended early."""
    ejected: int
    """Counts the customers that were planned again because of overload."""

    removals: Table[Removal]
    """The customers who wait to be put back."""
    removal_count: int
    """How many there are."""
    marks: Table[int]
    """By customer: the last move that listed it among the removals."""
    scan: int
    """Counts the scans over shifts, so that a scan can skip a shift that it has seen."""
    sequence: Pointers[Visit]
    """The stops of routes that are being rebuilt."""
    replans: bool
    """Whether the move chooses visit days and quantities anew, or only the visits' places."""
    first: int
    """The first period in which the move may add or move visits."""
    last: int
    """The last such period."""
    gift: Depot
    """Where one new shift looks free, so that it can get started. Null if nowhere."""
    gift_type: VehicleType
    """The type of that shift."""
    noise: float
    """The share by which the move misjudges the cost of an option."""

    customer: Customer
    """The customer being put back."""
    begin: int
    """The first period being planned."""
    end: int
    """The period after the last."""
    steps: Table[Step]
    """By period."""
    start: Label
    """The label that a schedule starts from."""
    limit: float
    """A schedule whose fixed cost is above this would doom the move."""
    bounded: bool
    """Whether the dynamic program leaves out the labels that cannot beat its best whole schedule."""
    bound: float
    """What that schedule costs, or infinity."""
    grades: int
    """Into how many grades the customer's need is divided; see `estimates`."""
    grades_per_unit: float
    """Turns an amount into its grade."""
    settled: bool
    """Whether a label's quantities are settled at each visit, or left open until the end."""
    thorough: bool
    """Whether every set of tanks is tried for filling, and not only those that are due soonest."""
    far: bool
    """Whether the shifts of all plants are tried, and not only those nearby."""
    upgrades: bool
    """Whether a shift may change to a larger type to take the customer in."""
    exact: bool
    """Whether the quantities are known, so that a period needs only its best option."""
    drawn: float
    """The input in the largest delivery of the period whose options are being listed."""
    ceiling: float
    """The cost of the cheapest option so far that can take any delivery."""
    ceiling_unit: float
    """What a unit of input costs for that option."""
    blind: int
    """Places after a node with these low bits are overlooked, so that reinsertions vary."""
    leads: Table[int]
    """By tank: for how many periods more than the others it is stocked."""
    amounts: Table[float]
    """By tank: quantities being weighed."""

    packings: Table[int]
    """The cache of packings. All chains share it; see `packing`."""
    compartments: Compartments
    """Those of the vehicle being loaded."""
    loaded: Route
    """The route being loaded, if its drops are not among the items."""
    items: Table[Item]
    """What is being loaded: by product with a meter, else by tank."""
    item_count: int
    """How many there are."""
    key: int
    """The key of the load."""
    frames: Table[Frame]
    """The stack of the branch and bound."""


NO_WORK, NO_OPTION, NO_LABEL = null(Work), null(Option), null(Label)
