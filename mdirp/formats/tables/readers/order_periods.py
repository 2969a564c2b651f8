"""The periods that a table of orders names, by number, label, weekday or date."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta

from mdirp.errors import InputError
from mdirp.formats.raw_text import DAYS
from mdirp.formats.tables.cells.days import Calendar, periods_in, weekdays_in
from mdirp.formats.tables.cells.periods import horizon_of, parse_period
from mdirp.formats.tables.grids.grid import Cell, as_text
from mdirp.formats.tables.readers.draft import Draft
from mdirp.limits import MAX_PERIODS
from mdirp.wording import quoted


class OrderPeriods:
    """Turns cells into periods from 1. Where nothing else dates the horizon, the earliest order does."""

    def __init__(
        self, cells: Iterable[Cell], place: str, draft: Draft, day_first: Callable[[], bool]
    ) -> None:
        self._draft, self._place, findings = draft, place, draft.findings
        named = {cell: found for cell in dict.fromkeys(cells) if (found := parse_period(cell))}
        dated = {cell: each for cell, each in named.items() if any(each.dates)}
        self._dates: dict[Cell, datetime] = {}
        if dated:
            order = horizon_of(list(dict.fromkeys(dated.values())), place, findings, day_first, False).order
            self._dates = {cell: day for cell, each in dated.items() if (day := each.dates[order])}
        self.start = min(self._dates.values()) if self._dates and not draft.labels else None
        """The date of period 1, if the orders set it."""
        self._days = [_date_of(label) for label in draft.labels or ()]
        self._calendar = Calendar(len(draft.labels or ()) or MAX_PERIODS, draft.labels or ())
        self._has_warned = False

    def find(self, cell: Cell, *, is_last: bool, not_before: int = 1) -> int:
        """Return the cell's period, which may lie outside the horizon. Raise `InputError` if it has none."""
        text, labels = as_text(cell), self._calendar.labels
        if text.isdecimal() and int(text) <= MAX_PERIODS:
            return int(text)
        if cell in self._dates and text not in labels:
            return self._on(self._dates[cell], is_last)
        if weekdays_in(text) and self._calendar.weekdays() is None:
            self._assume_first_weekday()
        found = periods_in(text, self._calendar)
        if not found or len(weekdays_in(text)) > 1:
            raise InputError("Write one period: its number, its weekday or its date.")
        return next((period for period in found if period >= not_before), found[0])

    def _on(self, day: datetime, is_last: bool) -> int:
        if self.start:
            return (day - self.start).days + 1
        days = [each for each in self._days if each]
        if len(days) < len(self._days):
            raise InputError("The periods have no dates. Write their numbers, or give Settings a start date.")
        if min(day.year, days[0].year) < 100:  # one of them names no year
            days = [
                each.replace(year=day.year, day=min(each.day, 28 if each.month == 2 else 31)) for each in days
            ]
        if day > days[-1]:
            return len(days) + 1
        return sum(each <= day for each in days) if is_last else sum(each < day for each in days) + 1

    def _assume_first_weekday(self) -> None:
        findings = self._draft.findings
        chosen = findings.settings.get("read.first_day")
        first = self.start.weekday() if self.start else DAYS.index(chosen or DAYS[0])
        self._calendar = self._calendar._replace(first_weekday=first)
        if not (chosen or self.start or self._has_warned):
            self._has_warned = True
            findings.warnings.append(
                f"{self._place}: weekdays are named, but the periods have no dates, so period 1 is taken "
                "to be a Monday. --set read.first_day=thursday, say, changes that."
            )

    def label_horizon(self, periods: int) -> None:
        """Label the periods with their dates, if the orders set the first."""
        if self.start and self.start.year > 100:
            self._draft.labels = [as_text(self.start + timedelta(day)) for day in range(periods)]
        elif self.start:
            days = (self.start + timedelta(day) for day in range(periods))
            self._draft.labels = [f"{day.day} {day:%b}" for day in days]
        if self.start and self._draft.labels:
            self._draft.calendar_unit = "day"
            first = quoted(self._draft.labels[0])
            self._draft.findings.notes.append(
                f"{self._place}: the plan starts on the earliest date, {first}."
            )


def _date_of(label: str) -> datetime | None:
    named = parse_period(label)
    return (named.dates[0] or named.dates[1]) if named else None
