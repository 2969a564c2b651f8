"""Readings of the tanks' levels. They are not demand, but they give it, or else the opening stock."""

from collections.abc import Callable

from mdirp.formats.tables.cells.periods import Horizon, horizon_of
from mdirp.formats.tables.readers import history
from mdirp.formats.tables.readers.draft import Draft, Holder, Record, Series
from mdirp.formats.tables.recognising.answers import flag
from mdirp.wording import count

Readings = dict[Holder, list[float | None]]


def take_levels(draft: Draft, day_first: Callable[[], bool]) -> None:
    series, findings = draft.series["levels"], draft.findings
    if not series.periods:
        return
    horizon = horizon_of(list(series.periods), series.place, findings, day_first, in_order=not series.sparse)
    levels = _in_order(series, horizon)
    sites = {site.get("id"): site for site in draft.sites["customers"]}
    records = {
        holder: draft.tank(holder, series.place) if holder[1] else sites[holder[0]] for holder in levels
    }
    if (
        draft.series["demand"].periods
        or any("demand" in record for record in records.values())
        or horizon.size < 2
    ):
        is_used = _open_with(levels, records, -1)
        use = (
            "The last one is the opening stock"
            if is_used
            else "The opening stock is given elsewhere, so they are left out"
        )
        findings.warnings.append(
            f"{series.place}: these are readings of the tanks' levels, not demand. {use}."
        )
        return
    are_counters = history.are_counters(list(levels.values()))
    if are_counters:
        levels = {holder: [each and -each for each in values] for holder, values in levels.items()}
    guessed = _as_demand(draft, levels, horizon)
    opening = ", and the first is the opening stock" * (not are_counters and _open_with(levels, records, 0))
    what = (
        "meters that only rise. Demand is each rise"
        if are_counters
        else "the tanks' levels, not demand. Demand is each fall from one to the next"
    )
    findings.warnings.append(
        f"{series.place}: these are readings of {what}{opening}. If they are sales, "
        f"say so with {flag('column.HEADING', 'quantity')}."
    )
    if guessed:
        findings.warnings.append(
            f"{series.place}: in {count(guessed, 'case')} a level rises or is not read, "
            "and the tank's mean fall is "
            "taken. Add a column Delivered, with what came in since the reading before."
        )


def _in_order(series: Series, horizon: Horizon) -> Readings:
    positions = [horizon.find(each) for each in series.periods]
    placed = {
        holder: {positions[slot]: value for slot, value in given.items()}
        for holder, given in series.values.items()
    }
    return {
        holder: [values.get(at) for at in range(horizon.size)] for holder, values in placed.items() if values
    }


def _open_with(levels: Readings, records: dict[Holder, Record], which: int) -> bool:
    lacking = [holder for holder, record in records.items() if "initial_stock" not in record]
    for holder in lacking:
        records[holder]["initial_stock"] = [each for each in levels[holder] if each is not None][which]
    return bool(lacking)


def _as_demand(draft: Draft, levels: Readings, horizon: Horizon) -> int:
    """A fall belongs to the period of the reading that ends it, unless the readings count from 1."""
    received, demand = _in_order(draft.series["received"], horizon), draft.series["demand"]
    mentions = sorted({at: each for each, at in horizon.position.items()}.items())
    mentions = mentions[:-1] if mentions[0][1].number == 1 else mentions[1:]
    slots = [demand.slot(each, draft.series["levels"].place) for _, each in mentions]
    guessed = 0
    for holder, values in levels.items():
        used, unknown = history.falls(values, received.get(holder, ()))
        demand.values[holder], guessed = dict(zip(slots, used, strict=False)), guessed + unknown
    return guessed
