"""Demand and inflow laid out on one horizon, which also gives `periods` and `period_labels`."""

from collections.abc import Callable

from mdirp.errors import InputError
from mdirp.formats.tables.cells.periods import Horizon, Mention, horizon_of
from mdirp.formats.tables.grids.grid import Grid, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import Draft, Series
from mdirp.formats.tables.readers.series import OWNERS
from mdirp.limits import MAX_PERIODS
from mdirp.wording import count, listing, quoted


def lay_out_series(draft: Draft, day_first: Callable[[], bool]) -> None:
    leading = next((key for key, series in draft.series.items() if series.periods), None)
    if leading is None:
        return
    series, findings = draft.series[leading], draft.findings
    horizon = _numbered(draft, leading) or horizon_of(
        list(series.periods), series.place, findings, day_first, in_order=not series.sparse
    )
    if horizon.size > MAX_PERIODS:
        raise InputError(
            f"{series.place}: there are {horizon.size} periods; the limit is {MAX_PERIODS}. Plan fewer."
        )
    stated = draft.settings.get("periods")
    if stated not in (None, horizon.size) and "periods" not in findings.settings:
        findings.missing.append("periods")
        findings.refuse(
            draft.places[("periods",)],
            f"periods is {quoted(stated)}, but {series.place} gives {leading} for {horizon.size}. Make them "
            "agree, or choose with --set periods=N, which cuts or repeats the values.",
        )
    draft.settings["periods"] = horizon.size
    draft.labels = draft.labels or (list(horizon.labels) if horizon.labels else None)
    span = f", from {horizon.labels[0]} to {horizon.labels[-1]}" if horizon.labels else ""
    findings.notes.append(f"{series.place}: {leading} for {count(horizon.size, 'period')}{span}.")
    for key, series in draft.series.items():
        _fill(draft, key, _positions(draft, series, horizon), horizon)


def _numbered(draft: Draft, key: str) -> Horizon | None:
    """Rows that mention only some of the periods 1 to `periods`."""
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
    strays: list[Mention] = [each for each, at in zip(series.periods, positions, strict=True) if at is None]
    if strays:
        names = listing([quoted(each.text) for each in strays], last="or")
        draft.findings.refuse(
            series.place, f"the demand has no period {names}. Name the periods alike in both."
        )
    return positions


def _fill(draft: Draft, key: str, positions: list[int | None], horizon: Horizon) -> None:
    series, findings = draft.series[key], draft.findings
    gaps, example, replaced = 0, "", []
    for site in draft.sites[OWNERS[key]]:
        given = series.values.get(site.get("id", ""))
        if not given:
            continue
        values: list[float | None] = [None] * horizon.size
        for slot, value in given.items():
            if (at := positions[slot]) is None:
                continue
            if values[at] is not None and findings.settings.get("read.repeats") != "sum":
                facts = f"{quoted(site['id'])} has two values of {key} for {_name(horizon, at)}"
                findings.refuse(
                    series.place, f"{facts}. Keep one, or add them up with --set read.repeats=sum."
                )
            values[at] = value + (values[at] or 0)
        if None in values:
            gaps += values.count(None)
            example = example or f"{quoted(site['id'])} in {_name(horizon, values.index(None))}"
        replaced += [quoted(site["id"])] * bool(site.get(key))
        site[key] = [value or 0 for value in values]
    if gaps:
        more = f", nor in {count(gaps - 1, 'more case')}" if gaps > 1 else ""
        lines = findings.warnings if key == "demand" else findings.notes
        lines.append(f"{series.place}: no {key} is given for {example}{more}. It counts as 0.")
    if replaced:
        findings.warnings.append(
            f"{series.place}: {key} by period replaces the single {key} of {listing(replaced, 3)}."
        )


def _name(horizon: Horizon, position: int) -> str:
    return horizon.labels[position] if horizon.labels else f"period {position + 1}"


def read_labels(grid: Grid, draft: Draft) -> None:
    """The Periods table: each period's number, and its label beside it."""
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
