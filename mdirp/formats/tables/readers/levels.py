"""Readings of the tanks' levels. They are not demand, but they give it, or else the opening stock."""

from collections.abc import Callable

from mdirp.formats.tables.cells.periods import Horizon, horizon_of
from mdirp.formats.tables.readers import history
from mdirp.formats.tables.readers.draft import Draft, Record, Series, TankKey
from mdirp.formats.tables.recognising.answers import set_option
from mdirp.formats.tables.words.units import units_in
from mdirp.formats.tables.words.vocabulary import has_word
from mdirp.wording import count

Readings = dict[TankKey, list[float | None]]


def take_levels(draft: Draft, day_first: Callable[[], bool]) -> None:
    series, findings = draft.series["levels"], draft.findings
    if not series.periods:
        return
    horizon = horizon_of(list(series.periods), series.place, findings, day_first, in_order=not series.sparse)
    levels = _in_order(series, horizon)
    sites = {site.get("id"): site for site in draft.sites["customers"]}
    records = {
        tank_key: draft.tank(tank_key, series.place) if tank_key[1] else sites[tank_key[0]]
        for tank_key in levels
    }
    levels = {
        tank_key: _contents(values, records[tank_key], draft.level_heading)
        for tank_key, values in levels.items()
    }
    is_demand_given = draft.series["demand"].periods or any("demand" in each for each in records.values())
    if is_demand_given or horizon.size + bool(draft.series["opening"].periods) < 2:
        use = "The opening stock is given elsewhere, so they are left out"
        if _open_with(levels, records, -1):
            use = "The last one is the opening stock"
        findings.warnings.append(
            f"{series.place}: these are readings of the tanks' levels, not demand. {use}."
        )
    else:
        _derive_demand(draft, levels, records, horizon)


def _contents(values: list[float | None], tank: Record, heading: str) -> list[float | None]:
    """Return the quantities in the tank, where the gauge shows a percentage or the room that is left."""
    capacity = tank.get("capacity", 0)
    if "share" in units_in(heading):
        values = [each and each * capacity / 100 for each in values]
    return (
        [None if each is None else capacity - each for each in values]
        if has_word(heading, "ullage")
        else values
    )


def _derive_demand(draft: Draft, levels: Readings, records: dict[TankKey, Record], horizon: Horizon) -> None:
    place, warnings = draft.series["levels"].place, draft.findings.warnings
    received, openings = (_in_order(draft.series[key], horizon) for key in ("received", "opening"))
    if openings:
        levels = {
            tank_key: [openings.get(tank_key, [None])[0], *values] for tank_key, values in levels.items()
        }
        received = {tank_key: [None, *values] for tank_key, values in received.items()}
    if history.are_cumulative(list(levels.values())):
        levels = {tank_key: [each and -each for each in values] for tank_key, values in levels.items()}
        what = "meters that only rise. Demand is each rise"
    else:
        what = "the tanks' levels, not demand. Demand is each fall from one to the next"
        what += ", and the first is the opening stock" * _open_with(levels, records, 0)
    pointer = (
        set_option(f"column.{draft.level_heading}", "quantity")
        if draft.level_heading
        else set_option(f"table.{place}", "demand")
    )
    warnings.append(f"{place}: these are readings of {what}. If they are sales, say so with {pointer}.")
    slots, guessed = _slots(draft, horizon, bool(openings)), 0
    for tank_key, values in levels.items():
        used, unknown = history.falls(values, received.get(tank_key, ()))
        draft.series["demand"].values[tank_key] = dict(zip(slots, used, strict=False))
        guessed += unknown
    if guessed:
        warnings.append(
            f"{place}: in {count(guessed, 'case')} a level rises or is not read, and the tank's mean fall is "
            "taken. Add a column Delivered, with what came in since the reading before."
        )


def _in_order(series: Series, horizon: Horizon) -> Readings:
    positions = [horizon.find(each) for each in series.periods]
    placed = {
        tank_key: {positions[slot]: value for slot, value in given.items()}
        for tank_key, given in series.values.items()
    }
    return {
        tank_key: [values.get(at) for at in range(horizon.size)]
        for tank_key, values in placed.items()
        if values
    }


def _open_with(levels: Readings, records: dict[TankKey, Record], which: int) -> bool:
    lacking = [tank_key for tank_key, record in records.items() if "initial_stock" not in record]
    for tank_key in lacking:
        records[tank_key]["initial_stock"] = [each for each in levels[tank_key] if each is not None][which]
    return bool(lacking)


def _slots(draft: Draft, horizon: Horizon, has_openings: bool) -> list[int]:
    """Return each fall's period: that of the reading that ends it, unless the readings count from 1."""
    mentions = [each for _, each in sorted({at: each for each, at in horizon.position.items()}.items())]
    if not has_openings:
        mentions = mentions[:-1] if mentions[0].number == 1 else mentions[1:]
    return [draft.series["demand"].slot(each, draft.series["levels"].place) for each in mentions]
