"""The changes worth trying on a network, as far as its rules allow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil
from statistics import median
from typing import Any, Literal, Self

import numpy as np

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Plan
from mdirp.whatif.changes import Add, Change, Close, ClosedOn, Fleet, Meters, OpenLonger, Scale, Set
from mdirp.whatif.changes.words import some
from mdirp.whatif.draft import Draft
from mdirp.whatif.scenario import Scenario
from mdirp.whatif.settings import SETTINGS
from mdirp.whatif.suggesting.new_sites import best_sites
from mdirp.wording import listing, number

SWING = 0.1
"""How far each factor of the tornado chart goes up and down."""
_NEW_SITES, _MORE_HOURS, _LARGER = 3, 2, 1.5
_TANKS_ENLARGED, _MOST_TANKS_ENLARGED = 0.15, 20
"""The customers that get larger tanks, as a share of all and at most."""
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Idea:
    """A scenario to try, with what must be said beside its saving."""

    scenario: Scenario
    role: Literal["change", "package", "demand"] = "change"
    """One change, several together, or a swing in demand for the tornado chart."""
    unpriced: str = ""
    """What would have to be paid for at a price that the network does not give, such as "the meters"."""
    note: str = ""
    """What the change assumes or leaves out, as a sentence."""
    touches: tuple[str, ...] = ()
    """Two ideas that touch the same thing are alternatives, and are not tried together."""
    parts: tuple[int, ...] = ()
    """A package's changes, by their places among the ideas."""

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"scenario": self.scenario.to_dict()}

    @classmethod
    def from_dict(cls, raw: dict[str, Any]) -> Self:
        if raw["role"] not in ("change", "package", "demand"):
            raise ValueError("an unknown role")
        words = str(raw["unpriced"]), str(raw["note"]), tuple(map(str, raw["touches"]))
        return cls(Scenario.from_dict(raw["scenario"]), raw["role"], *words, tuple(map(int, raw["parts"])))


def usual_running_cost(network: Instance) -> float:
    """Return the median running cost of the plants that have one, or 0."""
    return median([plant.running_cost for plant in network.plants if plant.running_cost] or [0.0])


def ideas_for(network: Instance, plan: Plan, running_cost: float | None) -> list[Idea]:
    """Return the changes to try. `plan` is a good one for the network, and shows which limits bind."""
    ledger = Ledger(network, plan)
    ideas = [
        *_closings(network, ledger),
        *_openings(network, running_cost),
        *_vehicles(network),
        *_hours(network),
        *_tanks(network, ledger),
        *_supply(network, plan),
    ]
    return [idea for idea in ideas if fits(idea.scenario, network)]


def demand_swings(network: Instance) -> list[Idea]:
    swings = (("down", 1 - SWING), ("up", 1 + SWING))
    scenarios = [
        Scenario(f"Demand {way} {SWING:.0%}", (Scale("customers.demand", by),)) for way, by in swings
    ]
    return [Idea(scenario, "demand") for scenario in scenarios if fits(scenario, network)]


def package_of(ideas: Sequence[Idea], parts: Sequence[int]) -> Idea:
    """Return these ideas as one. Closings come last, so that the other changes still find their plants."""
    chosen = [ideas[part] for part in parts]
    changes = sorted(
        (c for idea in chosen for c in idea.scenario.changes), key=lambda c: isinstance(c, Close)
    )
    scenario = Scenario(f"The {len(parts)} best changes together", tuple(changes))
    unpriced = listing([idea.unpriced for idea in chosen if idea.unpriced])
    touches = tuple(thing for idea in chosen for thing in idea.touches)
    return Idea(scenario, "package", unpriced, "", touches, tuple(parts))


def fits(scenario: Scenario, network: Instance) -> bool:
    try:
        scenario.apply(network)
    except InputError:
        return False
    return True


def _idea(name: str, changes: Sequence[Change], unpriced: str = "", note: str = "", *touches: str) -> Idea:
    return Idea(Scenario(name, tuple(changes)), "change", unpriced, note, touches)


def _closings(network: Instance, ledger: Ledger) -> Iterator[Idea]:
    plants = [
        plant
        for plant, is_open in zip(network.plants, ledger.is_open, strict=True)
        if is_open and (plant.max_vehicles != 0 or plant.running_cost)
    ]
    for plant in plants if len(network.plants) > 1 else ():
        owned = bool(plant.fleet or plant.max_vehicles)
        note = "Its vehicles go to the other plants. " * owned + "The one-off cost of closing is not counted."
        yield _idea(
            f"Close {plant.id}", [Close(plant.id, move_vehicles=owned)], "", note, f"plant {plant.id}"
        )


def _openings(network: Instance, running_cost: float | None) -> Iterator[Idea]:
    """Try a plant at each of the best sites: beside today's plants, and in place of the nearest one."""
    try:
        axes = Draft(network).axes()
    except InputError:  # Without positions there is nowhere to put one.
        return
    net = arrays_of(network)
    for customer in best_sites(net, _NEW_SITES):
        site, name = network.customers[customer], f"{network.customers[customer].id} plant"
        while name in net.node:
            name += " (new)"
        added = Add("plant", name, (getattr(site, axes[0]), getattr(site, axes[1])))
        old = network.plants[int(net.geometry.between(net.plant_nodes, customer).argmin())]
        # A plant that replaces another costs what that did, or the assumption alone would pass for a saving.
        for title, usual, source, closed in (
            (f"Open a plant at {site.id}", usual_running_cost(network), "the median of today's plants", ()),
            (f"Move the {old.id} plant to {site.id}", old.running_cost, "as it is today", (old.id,)),
        ):
            cost, source = (usual, source) if running_cost is None else (running_cost, "as you asked")
            rate = (
                f"{SETTINGS['plants.running_cost'].text(network, cost)} a {network.units.period or 'period'}"
            )
            priced, work = bool(cost) or running_cost is not None, "moving" if closed else "building"
            note = f"Its running cost is assumed to be {rate}, {source}. " * priced
            changes: list[Change] = [added, Set("plants.running_cost", cost, (name,)), *map(Close, closed)]
            unpriced = "" if priced else "the move" if closed else "running the new plant"
            touched = (f"plant {plant}" for plant in (name, *closed))
            yield _idea(
                title, changes, unpriced, f"{note}The one-off cost of {work} is not counted.", *touched
            )


def _vehicles(network: Instance) -> Iterator[Idea]:
    """Widen the choice of vehicles. One that a plan does not use costs nothing, so the plan picks the mix."""
    types = network.vehicle_types
    capped = [plant for plant in network.plants if plant.max_vehicles]
    raised: list[Change] = [Set("plants.max_vehicles", (p.max_vehicles or 0) + 1, (p.id,)) for p in capped]
    fleets = {plant.id: plant.fleet for plant in network.plants if plant.fleet}
    note = "The plan takes it only where it pays, and may give up others."
    for kind in types if fleets else ():
        more = [Fleet(fleet.get(kind.id or "", 0) + 1, (name,), kind.id) for name, fleet in fleets.items()]
        unpriced = "" if kind.standing_cost or kind.fixed_cost else f"the extra {kind.id}"
        yield _idea(f"Allow each plant one more {kind.id}", [*more, *raised], unpriced, note)
    if capped and not fleets:
        priced = all(kind.standing_cost or kind.fixed_cost for kind in types)
        yield _idea("Allow each plant one more vehicle", raised, "" if priced else "the extra vehicles", note)
    if unmetered := [kind.id or "vehicle" for kind in types if kind.compartments and not kind.metered]:
        note = "A compartment can then serve several tanks."
        yield _idea(f"Fit meters to every {listing(unmetered)}", [Meters()], "the meters", note)


def _hours(network: Instance) -> Iterator[Idea]:
    longer = [
        Set("vehicle.max_hours", kind.max_hours + _MORE_HOURS, vehicle=kind.id)
        for kind in network.vehicle_types
        if kind.max_hours is not None
    ]
    if longer:
        note = "The extra hours are paid at the usual rate." * ("cost_per_hour" in arrays_of(network).rules)
        yield _idea(f"Allow shifts {_MORE_HOURS} hours longer", longer, "overtime", note)
    for group in ("customers", "plants", "suppliers"):
        sites, who = getattr(network, group), group.capitalize()
        if any(site.window for site in sites):
            later = [OpenLonger(_MORE_HOURS, groups=(group,))]
            yield _idea(f"{who} stay open {_MORE_HOURS} hours later", later, f"the {group}' longer hours")
        if periods := sorted({period for site in sites for period in site.closed}):
            when = listing([network.period_name(period) for period in periods], 3)
            opened = [ClosedOn(tuple(periods), groups=(group,), closed=False)]
            yield _idea(f"All {group} open on {when}", opened, f"the {group}' extra days")


def _tanks(network: Instance, ledger: Ledger) -> Iterator[Idea]:
    """Enlarge the tanks whose size forces the most visits, weighed by how far away they are."""
    net = arrays_of(network)
    usable = np.maximum(net.tanks.capacity - net.tanks.floor[:, 0], _ROUNDING)
    refills = np.zeros(len(net.customer_ids))
    np.maximum.at(refills, net.tank_customer, net.demand.sum(axis=1) / usable * ~net.ordered)
    away = net.geometry.between(net.plant_nodes[:, None], np.arange(len(refills))).min(axis=0)
    visited = ledger.visits.sum(axis=1)
    worth = np.where(np.isfinite(away), away, 0) * refills * np.where(visited > 1, 1, 0.1 * visited)
    most = min(_MOST_TANKS_ENLARGED, max(2, ceil(_TANKS_ENLARGED * len(worth))))
    names = tuple(net.customer_ids[k] for k in np.argsort(-worth, kind="stable")[:most] if worth[k] > 0)
    if names:
        title = f"Tanks {_LARGER - 1:.0%} larger at {some(names, 'customer')}"
        note = f"They are {listing(names, 8)}." * (len(names) > 2)
        yield _idea(title, [Scale("customers.capacity", _LARGER, names)], "the larger tanks", note)


def _supply(network: Instance, plan: Plan) -> Iterator[Idea]:
    """Ask more of the cheapest supplier whose limit the plan nearly reaches."""
    net = arrays_of(network)
    bought = np.zeros(len(net.supplier_ids))
    for pickup in plan.pickups:
        bought[net.supplier_index[pickup.supplier]] += pickup.quantity
    smallest_load = min(kind.capacity for kind in net.types)
    limited = np.flatnonzero((bought > 0) & (bought + smallest_load > net.availability))
    if limited.size:
        cheapest = min(limited, key=lambda index: (net.price[index].mean(), -bought[index]))
        name, priced = net.supplier_ids[cheapest], "price" in net.rules
        more = SETTINGS["suppliers.availability"].text(
            network, round((_LARGER - 1) * net.availability[cheapest], 2)
        )
        note = f"That is up to {more} more{', assumed to be at the same price' * priced}."
        title = f"Buy up to {number(100 * (_LARGER - 1))}% more from {name}"
        yield _idea(
            title,
            [Scale("suppliers.availability", _LARGER, (name,))],
            "" if priced else "the extra supply",
            note,
        )
