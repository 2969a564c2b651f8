"""Completing the tanks: one set of products, and a size, a stock and a demand for each tank."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from mdirp.formats.mapping.applying.orders import align_ordered_products, part_from_tanks
from mdirp.formats.mapping.applying.outcome import Holder, Outcome, Record, some, tank_names
from mdirp.formats.mapping.meanings import NOT_SUMMED, ROLES, VALUES, Step, label
from mdirp.limits import MAX_PRODUCTS, TOLERANCE
from mdirp.wording import number, quantity

_STOCKS = ("initial_stock", "min_stock", "final_stock")


def complete_tanks(outcome: Outcome) -> None:
    """Move the plants' figures to their sites, and fill in or refuse what the customers' tanks lack."""
    for holder in [h for h in outcome.tanks if outcome.sites[h[0]].group != "customers"]:
        keys = outcome.sites[holder[0]].keys
        for key, value in outcome.tanks.pop(holder).items():
            keys[key] = value + (keys.get(key, 0) if key not in NOT_SUMMED else 0)
    if outcome.orders:
        part_from_tanks(outcome)
    _align_products(outcome)
    _drop_absent(outcome)
    align_ordered_products(outcome)
    served = {site for site, _ in (*outcome.tanks, *outcome.orders)}
    if not outcome.products:
        outcome.tanks |= {(name, ""): {} for name in outcome.named("customers") if name not in served}
    elif bare := [name for name in outcome.named("customers") if name not in served]:
        outcome.warn("Tables", "", f"No table gives a tank for {some(bare)}. They are left out.")
    _fill_demand(outcome)
    _fill_sizes(outcome)
    _fill_stocks(outcome)
    _check_levels(outcome)
    served = {site for site, _ in (*outcome.tanks, *outcome.orders)}
    outcome.sites = {n: site for n, site in outcome.sites.items() if site.group != "customers" or n in served}


def _align_products(outcome: Outcome) -> None:
    """Take the products from the tanks that have a size, and fit all other figures to those."""
    tanks = outcome.tanks
    sized = [holder for holder, tank in tanks.items() if "capacity" in tank]
    products = dict.fromkeys(product for _, product in sized or tanks)
    if sized and list(products) == [""]:
        _pool(outcome)
        return
    _share_out(outcome, sized)
    if strange := [product for _, product in tanks if product not in products]:
        facts = f"The files name {some(strange)}, but the tanks hold {some(list(products), 6)}."
        outcome.refuse("Codes", "", f"{facts} Say which product each code is, or leave it out.")
        outcome.tanks = {holder: tank for holder, tank in tanks.items() if holder[1] in products}
    elif len(products) > MAX_PRODUCTS:
        facts = f"There are {len(products):,} products, and the limit is {MAX_PRODUCTS}."
        outcome.refuse("Codes", "", f"{facts} Give several codes one name, or leave some out.")
    elif len(products) > 1 and (blank := [holder for holder in tanks if not holder[1]]):
        facts = f"A tank of {tank_names(blank)} has no {label('product')}."
        outcome.refuse("Codes", "", f"{facts} Say which product an empty cell is, or leave it out.")


def _pool(outcome: Outcome) -> None:
    named = [holder for holder in outcome.tanks if holder[1]]
    for holder in named:
        whole = outcome.tanks.setdefault((holder[0], ""), {})
        for key, value in outcome.tanks.pop(holder).items():
            whole[key] = value + (whole.get(key, 0) if key not in NOT_SUMMED else 0)
    if len(products := list(dict.fromkeys(product for _, product in named))) > 1:
        outcome.assume(f"{some(products)} share each customer's one tank")
    if outcome.history and named:
        pooled: dict[Holder, np.ndarray] = {}
        for (site, _), used in outcome.history.used.items():
            pooled[site, ""] = pooled.get((site, ""), 0) + used
        outcome.history.used = pooled


def _share_out(outcome: Outcome, sized: list[Holder]) -> None:
    """A figure for a whole site goes to its tanks by their sizes."""
    tanks, by_site = outcome.tanks, defaultdict[str, list[Record]](list)
    for site, product in sized:
        by_site[site] += [tanks[site, product]] * bool(product)
    for site, own in by_site.items():
        if not own or "capacity" in tanks.get((site, ""), {}):
            continue
        total = sum(tank["capacity"] for tank in own) or 1
        for key, value in tanks.pop((site, ""), {}).items():
            for tank in own:
                tank.setdefault(key, value * (tank["capacity"] / total if key not in NOT_SUMMED else 1))
            if len(own) > 1 and key not in NOT_SUMMED:
                what = "demand" if key.startswith("demand") else "stock"
                outcome.assume(f"A site's {what} is shared among its products by their tanks' sizes")


def _drop_absent(outcome: Outcome) -> None:
    """Drop the tanks whose figures are all zero, which stand for products that a site does not sell."""
    outcome.tanks = {
        holder: tank
        for holder, tank in outcome.tanks.items()
        if not holder[1] or any(np.any(tank.get(key, 0)) for key in ("capacity", "demand", "initial_stock"))
    }


def _fill(outcome: Outcome, key: str, value: Callable[[Record], float], words: str) -> None:
    lacking = [tank for tank in outcome.tanks.values() if key not in tank]
    for tank in lacking:
        tank[key] = value(tank)
    if lacking:
        whose = (
            "Every tank"
            if len(lacking) == len(outcome.tanks)
            else f"Where the files give none ({len(lacking):,}), a tank"
        )
        outcome.assume(f"{whose} {words}")


def _require(outcome: Outcome, key: str, step: Step, noun: str, way_out: str) -> None:
    lacking = [holder for holder, tank in outcome.tanks.items() if key not in tank]
    if lacking and len(lacking) == len(outcome.tanks):
        outcome.refuse(step, "", f"No column gives the {noun}. {way_out}")
    elif lacking and "skip_incomplete" in outcome.mapping.allowed:
        outcome.assume(f"Left out, since they have no {noun}: {tank_names(lacking)}")
        outcome.tanks = {holder: tank for holder, tank in outcome.tanks.items() if key in tank}
    elif lacking:
        outcome.refuse(
            step, "", f"There is no {noun} for {tank_names(lacking)}. {way_out}", "skip_incomplete"
        )


def _fill_demand(outcome: Outcome) -> None:
    if (daily := outcome.value("daily_demand")) is not None:
        _fill(
            outcome,
            "demand",
            lambda _: daily * outcome.period_days,
            f"uses {quantity(daily, outcome.unit)} a day",
        )
    if any(problem.step == "Codes" for problem in outcome.problems):
        return
    lacking = [holder for holder, tank in outcome.tanks.items() if "demand" not in tank]
    if outcome.history and 0 < len(lacking) < len(outcome.tanks):
        outcome.warn("Demand", "", f"The history has no row for {tank_names(lacking)}, so their demand is 0.")
        _fill(outcome, "demand", lambda _: 0, "uses nothing")
    way_out = f"Mark a column as {label('demand')}, {label('sold')} or {label('order')}, or give one for all."
    _require(outcome, "demand", "Demand", "demand", way_out)


def _fill_sizes(outcome: Outcome) -> None:
    if size := outcome.value("tank_size"):
        _fill(outcome, "capacity", lambda _: size, f"holds {quantity(size, outcome.unit)}")
    elif days := outcome.value("tank_days"):
        periods = days / outcome.period_days
        words = f"holds {number(days)} days of its mean demand"
        _fill(outcome, "capacity", lambda tank: periods * float(np.mean(tank.get("demand", 0))), words)
    way_out = f"Mark a column as {label('capacity')}, or give one."
    if outcome.history:
        way_out += f' If the dated rows are orders to deliver, say that their table holds "{ROLES["tanks"]}".'
    _require(outcome, "capacity", "Stock", "tank size", way_out)


def _fill_stocks(outcome: Outcome) -> None:
    if (opening := outcome.value("opening_share")) is not None:
        words = f"starts {number(opening)}% full"
        _fill(outcome, "initial_stock", lambda tank: tank.get("capacity", 0) * opening / 100, words)
    way_out = f'Give the "{VALUES["opening_share"]}", or mark a column as {label("initial_stock")}.'
    _require(outcome, "initial_stock", "Stock", "opening stock", way_out)
    if safety := outcome.value("safety_share"):
        words = f"keeps {number(safety)}% as safety stock"
        _fill(outcome, "min_stock", lambda tank: tank.get("capacity", 0) * safety / 100, words)
    if least := outcome.value("min_drop"):
        _fill(
            outcome, "min_drop", lambda _: least, f"takes at least {quantity(least, outcome.unit)} at a time"
        )
    cost = outcome.value("holding_cost") or 0
    words = f"has a holding cost of {number(cost)}" if cost else "holds its stock at no cost"
    if "holding_cost" in outcome.values:
        for tank in outcome.tanks.values():
            tank.setdefault("holding_cost", cost)
    _fill(outcome, "holding_cost", lambda _: cost, words)


def _check_levels(outcome: Outcome) -> None:
    for key in _STOCKS:
        tanks = outcome.tanks
        over = [h for h, tank in tanks.items() if tank.get(key, 0) > tank.get("capacity", np.inf) + TOLERANCE]
        if over and "cap_stock" in outcome.mapping.allowed:
            outcome.assume(f"The {label(key)} of {tank_names(over)} is cut down to the tank's size")
        elif over:
            first = tanks[over[0]]
            facts = f"The {label(key)} is above the {label('capacity')} for {tank_names(over)}"
            facts += f": {number(first[key])} in {number(first['capacity'])}."
            outcome.refuse("Tables", "", f"{facts} Check the two columns and their units.", "cap_stock")
        for tank in tanks.values():
            if key in tank and "capacity" in tank:
                tank[key] = min(tank[key], tank["capacity"])
