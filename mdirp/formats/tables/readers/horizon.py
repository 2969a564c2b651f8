"""Values by period laid out on one horizon, which also gives `periods` and `period_labels`."""

from collections.abc import Callable, Iterator
from datetime import timedelta

from mdirp.errors import InputError
from mdirp.formats.keys import SERIES
from mdirp.formats.reading import Choice
from mdirp.formats.tables.cells.periods import Horizon, PeriodName, horizon_of, with_skipped_dates
from mdirp.formats.tables.grids.grid import Grid, as_text, cell_at, filled
from mdirp.formats.tables.readers import history
from mdirp.formats.tables.readers.draft import Draft, Record, Series, TankKey
from mdirp.formats.tables.readers.levels import take_levels
from mdirp.limits import MAX_CELLS, MAX_PERIODS
from mdirp.wording import count, listing, quoted


def lay_out_series(draft: Draft, day_first: Callable[[], bool]) -> None:
    take_levels(draft, day_first)
    keys = sorted((key for key in SERIES if draft.series[key].periods), key=lambda key: key != "demand")
    if not keys:
        return
    series, findings = draft.series[keys[0]], draft.findings
    horizon = _numbered(draft, keys[0]) or horizon_of(
        list(series.periods), series.place, findings, day_first, in_order=not series.sparse
    )
    if keys[0] == "demand" and findings.settings.get("read.history", "first") != "first":
        horizon = _over_the_calendar(draft, horizon)
    if horizon.size * len(series.values) > MAX_CELLS:
        raise InputError(
            f"{series.place}: the values by period are past the limit of {MAX_CELLS:,}. Give fewer periods."
        )
    span = f", from {horizon.labels[0]} to {horizon.labels[-1]}" if horizon.labels else ""
    findings.notes.append(f"{series.place}: {keys[0]} for {count(horizon.size, 'period')}{span}.")
    size = _planned(draft, keys[0], horizon)
    use = _use_of_history(draft, horizon, size) if keys[0] == "demand" else "first"
    draft.calendar_unit = horizon.unit
    labels = draft.labels or list(horizon.labels or ())
    draft.labels = (
        _following(horizon, size)
        if use == "average"
        else labels[:size]
        if len(labels) == horizon.size
        else labels
    ) or None
    for key in keys:
        for record, values in _by_tank(draft, key, horizon, size):
            record[key] = values[:size]
            if key == "demand" and use != "first":
                _estimate(record, values, history.season(horizon), size * (use == "average"))


def _over_the_calendar(draft: Draft, horizon: Horizon) -> Horizon:
    """Return the horizon with its days without a sale, which count in a history's mean and spread."""
    whole, place = with_skipped_dates(horizon, draft.period_unit() == "day"), draft.series["demand"].place
    if skipped := whole.size - horizon.size:
        warnings = draft.findings.warnings
        warnings[:] = [line for line in warnings if not line.startswith(f"{place}: the dates jump")]
        draft.findings.notes.append(f"{place}: nothing is sold on {count(skipped, 'date')} that no row has.")
    return whole


def _planned(draft: Draft, key: str, horizon: Horizon) -> int:
    """Return how many of the table's periods are kept."""
    findings, place = draft.findings, draft.series[key].place
    stated, chosen = draft.settings.get("periods"), findings.settings.get("periods")
    wanted = next(
        (int(each) for each in (chosen, stated) if each in range(1, MAX_PERIODS + 1) and each), None
    )
    size = min(wanted or horizon.size, horizon.size)
    if size > MAX_PERIODS:
        findings.missing.append("periods")
        raise InputError(
            f"{place}: there are {horizon.size} periods, and at most {MAX_PERIODS} periods can be planned. "
            "Say how many of the first "
            "to plan, as in --set periods=7."
        )
    if chosen is None and stated not in (None, size):
        findings.missing.append("periods")
        findings.refuse(
            draft.places[("periods",)],
            f"periods is {quoted(stated)}, but {place} gives {key} for {horizon.size}. Make them "
            "agree, or choose with --set periods=N, which cuts or repeats the values.",
        )
    if size < horizon.size and findings.settings.get("read.history") != "average":
        lines = findings.notes if chosen or "read.history" in findings.settings else findings.warnings
        lines.append(f"{place}: the {key} of {count(horizon.size, 'period')} is cut to the first {size}.")
    findings.defaulted += ["periods"] * (wanted is None)
    # Closed periods are numbered on the horizon that the tables state.
    draft.settings["periods"] = horizon.size if chosen and size < horizon.size else size
    return size


def _use_of_history(draft: Draft, horizon: Horizon, size: int) -> str:
    findings, place = draft.findings, draft.series["demand"].place
    chosen: str | None = findings.settings.get("read.history")
    if horizon.size < history.LEAST_FOR_A_SPREAD:
        if chosen not in (None, "first"):
            findings.refuse(
                "--set read.history",
                f"{place} has too few periods for a spread. Give at least {history.LEAST_FOR_A_SPREAD}.",
            )
        return "first"
    if chosen or size < horizon.size:
        question = f"{place} has {count(horizon.size, 'period')} of demand. How is it used?"
        findings.offer(Choice("read.history", question, history.HISTORY, chosen or "first", not chosen))
    if chosen not in (None, "first"):
        about = "each weekday's mean" if history.season(horizon) > 1 else "the mean"
        planned = f"Demand is {about}, and " if chosen == "average" else ""
        findings.notes.append(
            f"{place}: {planned.lower()}demand_sd is the standard deviation about {about}, "
            f"over {count(horizon.size, 'period')}."
        )
    elif not chosen and size < horizon.size:
        findings.notes.append(
            f"{place}: if this is a history of sales, the long run's uncertainty (demand_sd) can be "
            "estimated from "
            "it. --set read.history=spread does that, and --set read.history=average also plans its mean."
        )
    return chosen or "first"


def _estimate(record: Record, values: list[float], season: int, averaged: int) -> None:
    """Set a record's spread from its history, and plan the mean for `averaged` periods after it."""
    means, record["demand_sd"] = history.mean_and_spread(values, season)
    if averaged:
        record["demand"] = (
            [means[(len(values) + t) % season] for t in range(averaged)] if season > 1 else means[0]
        )


def _following(horizon: Horizon, size: int) -> list[str]:
    """Return the labels of the periods after a dated history."""
    steps = {b - a for a, b in zip(horizon.dates, horizon.dates[1:], strict=False)}
    if steps not in ({timedelta(1)}, {timedelta(7)}) or horizon.dates[-1].year not in range(1900, 9000):
        return []
    return [as_text(horizon.dates[-1] + (t + 1) * min(steps)) for t in range(size)]


def _numbered(draft: Draft, key: str) -> Horizon | None:
    """Return the horizon 1 to `periods`, if the rows mention only some of those numbers."""
    series = draft.series[key]
    stated = draft.settings.get("periods") or (
        draft.findings.settings.get("periods") if key == "inflow" else None
    )
    if not series.sparse or stated not in range(1, MAX_PERIODS + 1) or stated is None:
        return None
    if not all(each.number and each.number <= stated for each in series.periods):
        return None
    if key == "demand" and max(each.number or 0 for each in series.periods) < stated:
        return None
    return Horizon(int(stated), None, {each: (each.number or 0) - 1 for each in series.periods})


def _positions(draft: Draft, series: Series, horizon: Horizon) -> list[int | None]:
    positions = [horizon.find(each) for each in series.periods]
    strays: list[PeriodName] = [
        each for each, at in zip(series.periods, positions, strict=True) if at is None
    ]
    if strays:
        names = listing([quoted(each.text) for each in strays], last="or")
        draft.findings.refuse(
            series.place, f"the demand has no period {names}. Name the periods alike in both."
        )
    return positions


def _by_tank(draft: Draft, key: str, horizon: Horizon, size: int) -> Iterator[tuple[Record, list[float]]]:
    series, findings = draft.series[key], draft.findings
    positions = _positions(draft, series, horizon)
    sites = {site.get("id"): site for site in draft.sites[SERIES[key]]}
    counted = size if findings.settings.get("read.history", "first") == "first" else horizon.size
    gaps, example, replaced = 0, "", []
    for tank_key, given in series.values.items():
        if not given or tank_key[0] not in sites:
            continue
        values = _in_order(
            draft, key, tank_key, [(positions[slot], value) for slot, value in given.items()], horizon
        )
        if None in values[:counted]:
            gaps += values[:counted].count(None)
            example = example or f"{_whose(tank_key)} in {_name(horizon, values.index(None))}"
        record = draft.tank(tank_key, series.place) if tank_key[1] else sites[tank_key[0]]
        replaced += [_whose(tank_key)] * bool(record.get(key))
        yield (
            record,
            _held_prices(values, record.get(key)) if key == "price" else [value or 0 for value in values],
        )
    if gaps:
        more = f", nor in {count(gaps - 1, 'more case')}" if gaps > 1 else ""
        lines = findings.notes if key == "inflow" else findings.warnings
        taken = "The price before it holds" if key == "price" else "It counts as 0"
        lines.append(f"{series.place}: no {key} is given for {example}{more}. {taken}.")
    if replaced:
        findings.warnings.append(
            f"{series.place}: {key} by period replaces the single {key} of {listing(replaced, 3)}."
        )


def _in_order(
    draft: Draft, key: str, tank_key: TankKey, given: list[tuple[int | None, float]], horizon: Horizon
) -> list[float | None]:
    values: list[float | None] = [None] * horizon.size
    for at, value in given:
        if at is None:
            continue
        if values[at] is not None and draft.findings.settings.get("read.repeats") != "sum":
            facts = f"{_whose(tank_key)} has two values of {key} for {_name(horizon, at)}"
            draft.findings.refuse(
                draft.series[key].place, f"{facts}. Keep one, or add them up with --set read.repeats=sum."
            )
        values[at] = value + (values[at] or 0)
    return values


def _held_prices(values: list[float | None], usual: float | None) -> list[float]:
    prices = [next(each for each in (usual, *values, 0.0) if each is not None)]
    for value in values:
        prices.append(prices[-1] if value is None else value)
    return prices[1:]


def _whose(tank_key: TankKey) -> str:
    return quoted(tank_key[0]) + f" ({tank_key[1]})" * bool(tank_key[1])


def _name(horizon: Horizon, position: int) -> str:
    return horizon.labels[position] if horizon.labels else f"period {position + 1}"


def read_labels(grid: Grid, draft: Draft) -> None:
    """Read the Periods table, which has each period's number and its label."""
    rows = [row[row.index(filled(row)[0]) :] for _, row in grid.filled_rows()]
    labels = {as_text(row[0]): as_text(cell_at(row, 1)) for row in rows if as_text(row[0]).isdecimal()}
    if labels and list(labels) == [str(period) for period in range(1, len(labels) + 1)]:
        draft.labels = list(labels.values())
        draft.places[("period_labels",)] = grid.name
    elif labels:
        draft.findings.refuse(
            grid.name, "the periods do not run 1, 2, 3 and so on. Give each one row, in order."
        )
    else:
        draft.findings.notes.append(f"{grid.name}: left out.")
