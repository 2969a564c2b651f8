"""Sales, invoices and readings as what each tank used on each day."""

import calendar
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

import numpy as np

from mdirp.errors import InputError
from mdirp.formats.mapping.applying.outcome import History, Holder, Outcome, some, tank_names
from mdirp.formats.mapping.applying.rows import Field, Rows
from mdirp.formats.mapping.applying.sites import Sites
from mdirp.formats.mapping.applying.tanks import Tanks, Vessel, Vessels
from mdirp.formats.mapping.cells import UNREADABLE, Floats, Indices, day_in, key_of
from mdirp.formats.mapping.meanings import DAYS_IN, VALUES, label
from mdirp.formats.tables.cells.clock import time_of_day
from mdirp.formats.tables.cells.periods import parse_period
from mdirp.formats.tables.grids.grid import Cell
from mdirp.limits import MAX_CELLS, MAX_HISTORY
from mdirp.wording import count, quoted

SOURCES = ("sold", "level", "meter", "delivered")
FIRST_DATE = 1_000
"""Days from here on are dates' ordinals. Numbered days lie below, and are counted from 1."""
_STRAY_DAYS, _LONGEST_ROW, _LONG_GAP = 730, 32, 14
_GAUGE_NOISE = 0.02
"""A level that rises by less than this share of its highest is no delivery."""


class Entries(NamedTuple):
    """One source's rows from all tables: the tank's number, the day with its fraction, and the value."""

    tanks: Indices
    times: Floats
    values: Floats


class Ledger:
    """Gathers the dated values of all tables."""

    def __init__(self, tables: Sequence[Rows], sites: Sites, tanks: Tanks, outcome: Outcome) -> None:
        self._sites, self._tanks, self._outcome = sites, tanks, outcome
        self._numbers: dict[Vessel | None, int] = {None: 0}
        self._parts: dict[str, list[Entries]] = defaultdict(list)
        self._covers = outcome.mapping.demand.row_covers
        self._is_dated: set[bool] = set()
        for rows in tables:
            for source, vessels, times, values in (*self._by_row(rows), *self._by_heading(rows)):
                numbers = np.array([self._numbers.setdefault(each, len(self._numbers)) for each in vessels])
                if (kept := (numbers > 0) & ~np.isnan(times) & ~np.isnan(values)).any():
                    self._parts[source].append(Entries(numbers[kept], times[kept], values[kept]))
        self.vessels = list(self._numbers)

    def entries(self, source: str) -> Entries | None:
        parts = self._parts.get(source)
        return Entries(*map(np.concatenate, zip(*parts, strict=True))) if parts else None

    def _by_row(self, rows: Rows) -> Iterator[tuple[str, Vessels, Floats, Floats]]:
        fields = [field for source in SOURCES for field in rows.fields(source)]
        if not fields and not rows.fields("at_site"):
            if rows.role == "sales" and not rows.fields("in_period"):
                ask = f"say which column is the {label('sold')} or the {label('level')}."
                self._outcome.refuse("Tables", rows.name, ask)
            return
        times = self._times(rows)
        for field in fields:
            amounts = self._tanks.amounts(rows, field)
            if (amounts < 0).any() and not (amounts > 0).any():
                self._outcome.assume(f"{quoted(field.heading)} counts what leaves a tank as below 0")
                amounts = -amounts
            yield field.spec.meaning, self._tanks.of(rows, field), times, amounts
            if len(fields) == 1 and not field.spec.product:
                rows.tell_of_blanks(field, "Demand")
        directory, products = self._sites.directory(), rows.field("product")
        for field in rows.fields("at_site"):
            if (name := directory.get(key_of(field.heading))) is None:
                self._outcome.warn(
                    "Tables", rows.name, f"{quoted(field.heading)} names no site. It is left out."
                )
            meant = products.translated() if products else [field.spec.product] * len(rows)
            vessels: Vessels = [
                (name, str(each), "") if name and each is not None else None for each in meant
            ]
            yield "sold", vessels, times, rows.numbers(field)

    def _by_heading(self, rows: Rows) -> Iterator[tuple[str, Vessels, Floats, Floats]]:
        """Columns of periods go by the dates in their headings, or else follow one another."""
        fields = rows.fields("in_period")
        days = heading_days([field.heading for field in fields])
        self._is_dated |= {days is not None} if fields else set()
        for at, field in enumerate(fields):
            day = days[at] if days else 1 + at * DAYS_IN[self._covers] // 1
            yield "sold", self._tanks.of(rows, field), np.full(len(rows), day), rows.numbers(field)

    def _times(self, rows: Rows) -> Floats:
        field = rows.field("date")
        if rows.field("year") and (field or rows.field("month")):
            self._is_dated.add(True)
            return _from_parts(rows, field)
        if not field:
            if not self._outcome.value("days_covered"):
                ask = f'say which column is the {label("date")}, or give the "{VALUES["days_covered"]}".'
                self._outcome.refuse("Demand", rows.name, ask)
            self._is_dated.add(False)
            return np.ones(len(rows))
        form = field.spec.unit or "day-first"
        self._is_dated.add(form.endswith("first"))
        if form.endswith("first"):
            times = rows.checked(field, field.cells.days(form), f"a date with the {form.replace('-', ' ')}")
        else:
            numbers = rows.checked(field, field.cells.read(period_number), "a period's number")
            start = np.nanmin(numbers, initial=np.inf)
            times = 1 + ((numbers - start) / 24 if form == "hour" else (numbers - start) * DAYS_IN[form] // 1)
            if form == "hour" and (hours := np.nanmax(numbers - start + 1, initial=0) % 24):
                self._outcome.warn("Demand", rows.name, f"the last day has only {count(int(hours), 'hour')}.")
        if clock := rows.field("clock"):
            times = times // 1 + np.nan_to_num(rows.checked(clock, clock.cells.read(_hour), "a time")) / 24
        rows.tell_of_blanks(field, "Demand")
        return times

    def history(self) -> tuple[History, dict[Holder, Floats]] | None:
        """Return what each tank used, and the days on which it has a row."""
        choice = self._outcome.mapping.demand
        sources = sorted((s for s in SOURCES if s in self._parts), key=lambda source: source != choice.source)
        entries = self.entries(sources[0]) if sources else None
        if entries is None:
            return None
        if len(self._is_dated) > 1:
            self._outcome.refuse("Tables", "", "Some sales have dates and others do not. Use one kind only.")
            return None
        is_dated, is_flow = True in self._is_dated, sources[0] in ("sold", "delivered")
        entries = self._without_strays(entries) if is_dated else entries
        if is_dated and is_flow:
            self._doubt_dates(self._parts[sources[0]], entries)
        first = int(entries.times.min()) + (not is_flow)
        last = int(entries.times.max())
        days = last - first + (self._length(last, is_dated) if is_flow else 1)
        if not self._fits(first, days, is_dated):
            return None
        used, seen = (
            self._flows(entries, first, days) if is_flow else self._falls(entries, first, days, sources[0])
        )
        end = max(1, days - choice.skip_last)
        chosen = slice(max(0, end - (choice.days or days)), end)
        has_rows = np.unique(entries.tanks).tolist()
        history = History(first, is_dated, self._by_holder(used, has_rows), chosen, sources, days)
        return history, self._by_holder(seen, has_rows)

    def _without_strays(self, entries: Entries) -> Entries:
        """Keep the last ten years. A date that is years after nearly all others is a slip, and no end."""
        times = entries.times
        last = times[times <= np.quantile(times, 0.95, method="higher") + _STRAY_DAYS].max()
        kept = (times <= last) & (times > last - MAX_HISTORY + _LONGEST_ROW)
        if not kept.all():
            facts = f"Left out, for a date that is years from the others: {count(int((~kept).sum()), 'row')}"
            self._outcome.warn("Demand", "", f"{facts}, such as {_iso(times[~kept][0])}.")
        return Entries(*(part[kept] for part in entries))

    def _doubt_dates(self, parts: Sequence[Entries], entries: Entries) -> None:
        """Tell of what would thin a mean out or double it: a long gap, or two tables for the same days."""
        choice, days = self._outcome.mapping.demand, np.unique(entries.times // 1)
        is_diluted = choice.over == "calendar" and not choice.days and not choice.skip_last
        if is_diluted and (gaps := np.diff(days)).size and gaps.max() > max(_LONG_GAP, 4 * np.median(gaps)):
            start, end = days[gaps.argmax() :][:2]
            facts = f"No tank has a row between {_iso(start)} and {_iso(end)}, which counts as no demand."
            self._outcome.warn("Demand", "", f'{facts} If rows are missing there, change "From" or "To".')
        slots = np.concatenate([np.unique(part.tanks * 10**7 + part.times // 1) for part in parts])
        if twice := len(slots) - len(np.unique(slots)):
            facts = f"Several tables or columns give a tank's use on one day ({count(twice, 'time')})"
            self._outcome.warn("Demand", "", f"{facts}, and are added up. If they overlap, use only one.")

    def _fits(self, first: int, days: int, is_dated: bool) -> bool:
        if days < 1:
            ask = "The readings are all of one day, so they show no demand. Give sales or a mean demand."
            self._outcome.warn("Demand", "", ask)
        elif days > MAX_HISTORY or days * len(self.vessels) > MAX_CELLS:
            since = f", from {date.fromordinal(first)}" if is_dated else ""
            facts = f"The sales span {days:,} days{since}, which is too long."
            self._outcome.refuse("Tables", "", f"{facts} Check the {label('date')}, or leave stray rows out.")
        else:
            return True
        return False

    def _length(self, day: int, is_dated: bool) -> int:
        """Return how many days a row of this day covers."""
        if covered := self._outcome.value("days_covered") if not is_dated else None:
            return min(int(covered), MAX_HISTORY + 1)
        if self._covers == "month" and is_dated:
            return calendar.monthrange(*date.fromordinal(day).timetuple()[:2])[1]
        return round(DAYS_IN[self._covers])

    def _flows(self, entries: Entries, first: int, days: int) -> tuple[Floats, Floats]:
        """Return each row's quantity, spread evenly over the days that it covers."""
        starts = entries.times.astype(np.intp) - first
        used, seen = np.zeros((2, len(self.vessels), days))
        np.add.at(used, (entries.tanks, starts), entries.values)
        seen[entries.tanks, starts] = 1
        for start in np.unique(starts)[::-1].tolist():
            if (length := self._length(first + start, True in self._is_dated)) > 1:
                share, used[:, start] = used[:, start, None] / length, 0
                used[:, start : start + length] += share
                seen[:, start : start + length] += seen[:, start, None]
        return used, seen

    def _falls(self, readings: Entries, first: int, days: int, source: str) -> tuple[Floats, Floats]:
        """Return the use between readings. Where a level rose unexplained, the usual rate stands in."""
        used, seen = np.zeros((2, len(self.vessels), days))
        deliveries = dict(_by_tank(self.entries("delivered"), lambda _: True)) if source == "level" else {}
        edges, unknown = np.arange(first, first + days + 1), 0
        for tank, (times, values) in _by_tank(readings, partial(self._is_several, readings)):
            steps = np.diff(values) * (1 if source == "meter" else -1)
            if tank in deliveries:
                when, amounts = deliveries[tank]
                steps += np.diff(np.append(0, amounts.cumsum())[np.searchsorted(when, times, "right")])
            known, spans = steps >= -_GAUGE_NOISE * values.max() * (source == "level"), np.diff(times)
            rate = steps[known].sum() / spans[known].sum() if known.any() else np.nan
            surplus = np.append(0, np.where(known, steps - rate * spans, 0).cumsum())
            used[tank], seen[tank] = rate + np.diff(np.interp(edges, times, surplus)), 1
            unknown += int((~known).sum())
        if unknown:
            change = "a meter fell" if source == "meter" else "a level rose with no delivery given"
            self._outcome.assume(f"Where {change} ({count(unknown, 'time')}), the tank's usual use went on")
        return used, seen

    def _is_several(self, readings: Entries | None, tank: int) -> bool:
        """Return whether readings of one moment are of several tanks: they have no id, and always as many."""
        vessel = self.vessels[tank]
        times = readings.times[readings.tanks == tank] if readings else np.zeros(1)
        is_several = bool(vessel and not vessel[2] and not np.ptp(np.unique(times, return_counts=True)[1]))
        if is_several:
            self._outcome.assume("A site's readings of one moment are of several tanks, and are added up")
        else:
            self._outcome.assume("Of a tank's readings of one moment, the last in the files counts")
        return is_several

    def _by_holder(self, by_tank: Floats, tanks: list[int]) -> dict[Holder, Floats]:
        totals: dict[Holder, Floats] = {}
        for tank in tanks:
            if (vessel := self.vessels[tank]) and not np.isnan(by_tank[tank]).any():
                totals[vessel[:2]] = totals.get(vessel[:2], 0) + by_tank[tank]
        return totals

    def last_levels(self) -> dict[Holder, float]:
        levels: dict[Holder, float] = defaultdict(float)
        stale, readings = [], self.entries("level")
        latest = readings.times.max() if readings else 0
        for tank, (times, values) in _by_tank(readings, partial(self._is_several, readings)):
            if vessel := self.vessels[tank]:
                levels[vessel[:2]] += float(values[-1])
                stale += [vessel[:2]] * bool(times[-1] < latest - 2)
        if stale:
            self._outcome.warn(
                "Stock", "", f"The last reading of {tank_names(stale)} is days before the others."
            )
        return levels


def _iso(day: float) -> str:
    return date.fromordinal(int(day)).isoformat()


def _by_tank(
    entries: Entries | None, is_summed: Callable[[int], bool]
) -> Iterator[tuple[int, tuple[Floats, Floats]]]:
    """Yield each tank's values in order of time. One with only a date is from that day's end.

    Values of one moment are added up if `is_summed` says so for the tank, and otherwise the last stands.
    """
    if entries is None:
        return
    order = np.argsort(entries.tanks, kind="stable")
    for part in np.split(order, np.flatnonzero(np.diff(entries.tanks[order])) + 1):
        tank, times, values = int(entries.tanks[part[0]]), entries.times[part], entries.values[part]
        times, slots = np.unique(times + (not (times % 1).any()), return_inverse=True)
        merged = np.bincount(slots, values).astype(float)
        if len(times) < len(slots) and not is_summed(tank):
            merged[slots] = values
        yield tank, (times, merged)


def heading_days(headings: Sequence[str]) -> list[float] | None:
    """Return the dates in these headings, in the order of day and month that puts them closest together."""
    readings = [[day_in(text, order) for text in headings] for order in ("day-first", "month-first")]
    dated = [days for days in readings if days and all(FIRST_DATE < day < UNREADABLE for day in days)]
    return min(dated, key=lambda days: max(days) - min(days), default=None)


def period_number(cell: Cell) -> float:
    named = parse_period(cell)
    if named and named.cycle:
        return named.cycle[0]
    return named.number if named and named.number is not None else UNREADABLE


def _hour(cell: Cell) -> float:
    try:
        return min(time_of_day(cell), 23.999)
    except InputError:
        return UNREADABLE


def _from_parts(rows: Rows, within: Field | None) -> Floats:
    """Return dates from a year, with a month, a month and its day, or a week."""
    fields = [field for field in (rows.field("year"), rows.field("month"), within) if field]
    parts = [rows.checked(field, field.cells.read(_part_number), "a number").tolist() for field in fields]
    is_weekly = within is not None and within.spec.unit == "week"
    days, bad = {}, []
    for row in set(zip(*parts, strict=True)):
        try:
            year, second, third, *_ = (*map(int, row), 1)
            when = date.fromisocalendar(year, int(row[-1]), 1) if is_weekly else date(year, second, third)
            days[row] = float(when.toordinal())
        except (ValueError, OverflowError):
            bad += [] if np.isnan(row).any() else ["-".join(f"{part:g}" for part in row)]
    if bad:
        rows.outcome.refuse("Tables", rows.name, f"{some(sorted(bad))} is no date. Check {label('year')}.")
    return np.array([days.get(row, np.nan) for row in zip(*parts, strict=True)])


def _part_number(cell: Cell) -> float:
    named = parse_period(cell)
    return named.cycle[0] + 1 if named and named.cycle else period_number(cell)
