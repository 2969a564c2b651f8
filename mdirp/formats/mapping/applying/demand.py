"""A history as the demand of each period, by the user's choice of dates and method."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

from mdirp.formats.mapping.applying.history import Ledger
from mdirp.formats.mapping.applying.outcome import History, Holder, Outcome, tank_names
from mdirp.formats.mapping.cells import Floats
from mdirp.limits import MAX_PERIODS
from mdirp.wording import count

SOURCE_NAMES = {
    "sold": "quantities sold",
    "level": "fall in the tanks' levels",
    "meter": "rise of the meters",
    "delivered": "quantities delivered",
}
_USUAL_PERIODS = {"day": 7, "week": 4}
_FIRST_REAL_YEAR = 1900


def take_demand(ledger: Ledger, outcome: Outcome) -> None:
    """Set the horizon, and give the tanks their demand and their last levels."""
    found = ledger.history()
    outcome.history = found[0] if found else None
    if not outcome.orders:
        _set_horizon(outcome)
    for tank in outcome.tanks.values():
        if "demand" in tank:
            tank["demand"] *= outcome.period_days
    if levels := {
        h: v for h, v in ledger.last_levels().items() if "initial_stock" not in outcome.tanks.get(h, {})
    }:
        outcome.assume("Each tank opens at its last reading")
    for holder, level in levels.items():
        outcome.tanks.setdefault(holder, {})["initial_stock"] = level
    if found:
        _from_history(*found, outcome)


def _set_horizon(outcome: Outcome) -> None:
    history, choice = outcome.history, outcome.mapping.demand
    usual = _USUAL_PERIODS[choice.period]
    if history and choice.method == "as given":
        usual = (history.chosen.stop - history.chosen.start) // outcome.period_days
    given = outcome.findings.settings.get("periods") or outcome.value("periods")
    outcome.periods = int(min(max(given or usual, 1), MAX_PERIODS))
    if "periods" not in outcome.values and (given or usual == _USUAL_PERIODS[choice.period]):
        outcome.assume(f"The plan covers {count(outcome.periods, choice.period)}")
    if history and history.is_dated and date.fromordinal(history.first).year >= _FIRST_REAL_YEAR:
        start = history.first + (history.chosen.start if choice.method == "as given" else history.days)
        outcome.start = start if choice.method != "mean" else None


def _from_history(history: History, seen: dict[Holder, Floats], outcome: Outcome) -> None:
    negative, unused = [], []
    for holder, used in history.used.items():
        tank = outcome.tanks.setdefault(holder, {})
        if "demand" in tank:
            unused.append(holder)
            continue
        counted = (
            seen[holder] > 0 if outcome.mapping.demand.over == "recorded" else np.ones(history.days, bool)
        )
        demand, spread = _estimated(used, counted, history, outcome)
        negative += [holder] * bool((demand < 0).any())
        demand = demand.clip(0).round(4)
        tank["demand"] = demand if np.ptp(demand) else float(demand[0])
        if outcome.mapping.demand.spread:
            tank["demand_sd"] = round(spread, 4)
    if negative:
        outcome.warn("Demand", "", f"The use of {tank_names(negative)} comes out below 0, and is taken as 0.")
    if unused:
        facts = f"{tank_names(unused)} have both a history and a mean demand."
        outcome.warn(
            "Tables", "", f"{facts} The history is not used, unless you stop using the other column."
        )
    if len(unused) < len(history.used):
        outcome.assume(_in_words(history, outcome))


def _estimated(
    used: Floats, counted: NDArray[np.bool_], history: History, outcome: Outcome
) -> tuple[Floats, float]:
    """Return the demand in each period, and the standard deviation of a period's demand about it."""
    method, length = outcome.mapping.demand.method, outcome.period_days
    days = np.arange(history.days)[history.chosen]
    kept = days[counted[days]]
    mean = float(used[kept].mean()) if kept.size else 0.0
    means = np.full(7, mean)
    if method == "weekday":
        sums, times = (np.bincount(kept % 7, weights, 7) for weights in (used[kept], None))
        means = np.where(times > 0, sums / times.clip(1), 0 if days.size >= 7 else mean)
    ahead = np.arange(outcome.periods * length)
    whole = days[: max(days.size - days.size % length, 1)]
    offset = outcome.start - history.first if outcome.start and history.is_dated else history.days
    daily = used[whole][ahead % whole.size] if method == "as given" else means[(offset + ahead) % 7]
    freedom = max(kept.size - (7 if method == "weekday" else 1), 1)
    variance = float(((used[kept] - means[kept % 7]) ** 2).sum()) / freedom
    return daily.reshape(-1, length).sum(axis=1), (variance * length) ** 0.5


def day_name(history: History, day: int) -> str:
    """Return the name of a day that is counted from the history's first."""
    if not history.is_dated:
        return f"day {day + 1}"
    when = date.fromordinal(history.first + day)
    return f"{when.day} {when:%b}" + f" {when.year}" * (when.year >= _FIRST_REAL_YEAR)


def _in_words(history: History, outcome: Outcome) -> str:
    choice, chosen = outcome.mapping.demand, history.chosen
    days = chosen.stop - chosen.start
    what = f"the {SOURCE_NAMES[history.sources[0]]} from {day_name(history, chosen.start)}"
    what += f" to {day_name(history, chosen.stop - 1)}"
    if choice.method == "as given":
        again = ", repeated to fill the plan" * (days < outcome.periods * outcome.period_days)
        return f"Demand is {what}, {choice.period} by {choice.period}{again}"
    over = f"all {count(days, 'day')}" if choice.over == "calendar" else "the days that have a row"
    return (
        f"Demand is {'each weekday’s' if choice.method == 'weekday' else 'the'} mean of {what}, over {over}"
    )
