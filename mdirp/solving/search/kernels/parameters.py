"""The settings of the inner loop. Kernels read them at run time, so trying other values needs no compile."""

from mdirp.solving.search.machinery.records import Constant


class Parameters(Constant):
    removals: int = 7
    """A move takes out two customers and up to so many more."""
    rigid_removals: int = 14
    """The same for a move that keeps visit days and quantities, whose reinsertions are far quicker."""
    long_route: float = 12
    """A route with more stops than this is emptied or moved that much less often."""
    free_periods: float = 3
    """Visits may move over all of a short horizon with a chance of this over its length, else in a window."""
    window: int = 5
    """A window has two periods and up to so many more."""
    short_horizon: int = 8
    """Up to so many periods a customer's whole schedule is planned anew, past it only around the window."""
    clearing: float = 0.3
    """The chance that a route moved to another period also takes its neighbours out of their routes."""
    attention: float = 0.2
    """The share of moves aimed at a broken rule, while there is one."""
    large: int = 300
    """Past so many customers, moves stay in one area for a while and long routes are tried in part."""

    near_plants: int = 3
    """How many of a customer's nearest plants may start a shift for it."""
    host_plants: int = 5
    """In a small network, how many of a customer's nearest plants have their shifts tried."""
    small: int = 100
    """Past so many customers, shifts are found through a customer's neighbours first."""
    neighbours: int = 30
    """How many of those are asked."""
    near_shifts: int = 8
    """How many shifts are found through a customer's neighbours."""
    few_shifts: int = 80
    """A plant's shifts in a period are all tried if it has at most so many."""
    options: int = 6
    """The most options that a period keeps for a customer."""
    labels: int = 8
    """The most partial schedules that the dynamic program keeps waiting in a period."""
    label_margin: float = 2.5
    """In visits: how far a partial schedule may seem to be behind the best, and still be kept."""
    spare_worth: float = 0.8
    """In that estimate, settled product in hand counts at this multiple of the usual penalty for overload."""
    band: float = 0.12
    """In visits: how far the dynamic program's first sweep reaches past its lower bound."""
    grades: int = 24
    """How finely that bound tells amounts apart."""
    foreseen_overload: float = 0.5
    """The share of the penalty for overload that the bound counts."""
    upgrading: float = 0.6
    """The share of reinsertions in which a shift may change to a larger type to make room."""

    bold: float = 0.2
    """The share of repairs that make light of overload and missing input, for later steps to undo."""
    noisy: float = 0.04
    """The share of repairs that misjudge the options, to reach what the cheapest ones never lead to."""
    uneven: float = 0.2
    """The share of schedules that stock some of a customer's tanks for longer than the others."""
    thorough: float = 0.8
    """The share of schedules under OU that try every set of tanks, and not only those due soonest."""
    compact: float = 0.3
    """The share of schedules that open no further compartment merely to deliver later."""
    patient: float = 0.025
    """The share of repairs that never give up early, since what the plants save only shows at the end."""
    expected_detours: float = 0.9
    """A customer who waits to be put back is expected to cost this share of the detours that it had."""
    leeway: float = 0.25
    """As a share of a visit's cost: by how much a repair may seem to miss before it is given up."""
    lasting_overload: float = 0.3
    """The share of a repair's overload that is expected to outlast `repair.eject`."""
    lasting_misfit: float = 0.1
    """The same for one delivery of settled quantities. It keeps tight fits in view."""
    transfers: int = 8
    """Under ML, how often a move may shift product from an overloaded route to another visit."""
    ejections: int = 4
    """The most customers that a move plans again because their route is overloaded."""
    moving: float = 0.5
    """Under ML, the chance that such a customer may change its visits as well as its quantities."""

    pickups_in_doubt: float = 0.25
    """The share of repairs that first drop the pickups which the ruin has made needless."""
    rehousing: float = 0.3
    """The chance that the pickups of the shifts in a move look for their place again."""
    sparing: float = 0.5
    """The chance that a plant which still lacks input asks its customers to take less."""

    within_rule: float = 0.55
    """Each penalty is steered so that the current solution keeps its rule for this share of the time."""
    penalty_step: float = 1.15
    """The factor by which a penalty is raised or lowered."""
    least_penalty: float = 0.02
    """A penalty stays above this multiple of its usual size."""
    overload_toll: float = 0.07
    """In visits at the usual penalty: what an overloaded route pays, however small its overload is."""
    late_toll: float = 0.15
    """The same for a shift that is late."""
    thrift: float = 0.5
    """While the search is hot, vehicles seem dearer to own by this share; see `fleet`."""
    thrifty_above: float = 0.1
    """The temperature, in visits, at which that has faded."""
    hard_below: float = 0.24
    """The temperature, in visits, below which a seldom used vehicle costs as much as a busy one."""
    softness: float = 0.6
    """How fast it hides the standing cost of a seldom used vehicle as the temperature rises from there."""
    softest: float = 0.9
    """The limit on that, from 0 for the true cost to 1 for a cost by the period."""
