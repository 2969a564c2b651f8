"""Periods as people name them (3, "Week 13", 29/03/2027, "Mon") and the horizon that they make."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import pairwise

from mdirp.formats.reading import Choice, Findings
from mdirp.formats.tables.grids.grid import Cell, as_text
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import folded
from mdirp.limits import MAX_HISTORY
from mdirp.wording import quoted

_WEEKDAYS = {name: day for day, names in enumerate(synonyms.WEEKDAYS) for name in names.split()}
_MONTHS = {name: month for month, names in enumerate(synonyms.MONTHS, 1) for name in names.split()}
_WEEKDAY = re.compile(rf"\(?\b({'|'.join(_WEEKDAYS)})\b([- ]feira)?[.,)]*")
_COUNTER = r"(?:period|periodo|per|day|dia|week|wk|semana|sem|month|mes|[dptws])"
_NUMBERED = re.compile(
    rf"(?:{_COUNTER}[ ._#+-]*)?(\d{{1,8}})(?:[.,]0+)?|(\d{{1,3}})(?:[oa°]|st|nd|rd|th) {_COUNTER}"
)
_TIME = re.compile(r"[ t](\d{1,2}):(\d\d)(?::\d\d(?:\.\d+)?)? ?([ap]m)?(?:z|[+-]\d\d:?\d\d)?$")
_WEEK = r"(?:week|wk|semana|sem|[ws])[ .]?(?P<week>\d{1,2})"
_YEAR_AND_WEEK = [
    re.compile(rf"(?P<year>\d{{4}})[-/ ]?{_WEEK}"),
    re.compile(rf"{_WEEK}[-/, ]+(?P<year>\d{{4}})"),
    re.compile(r"(?P<year>\d{4})[-/ ]?[pq](?P<week>\d{1,2})"),  # quarters, and accountants' periods
]
_WEEK_AND_DAY = re.compile(rf"(?:(?P<year>\d{{4}})-)?{_WEEK}[-, ]+(?P<day>[1-7]|[a-z]{{3,9}})(?:[- ]feira)?")
_ENDLESS = 10**6
_NO_YEAR = 4
"""A leap year that no plan is for, given to dates typed without one."""
_ORDERS = ("day-first", "month-first")


@dataclass(frozen=True)
class PeriodName:
    """A period as one cell names it."""

    text: str
    number: int | None = None
    dates: tuple[datetime | None, datetime | None] = (None, None)
    """The date if the day comes first, and the date if the month does."""
    cycle: tuple[int, int] | None = None
    """For a weekday or a month: its place, and how many there are."""


@lru_cache(maxsize=4096)
def parse_period(cell: Cell) -> PeriodName | None:
    """Return the period that a cell names, or None if it does not look like one."""
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
        return PeriodName(as_text(cell), dates=(moment, moment))
    shown = as_text(cell)
    text = folded(shown[:60]).strip(" _-:")
    if numbered := _NUMBERED.fullmatch(text):
        return _numbered(shown, int(numbered[1] or numbered[2]))
    if place := _by_week(text):
        return PeriodName(shown, cycle=(place, _ENDLESS))
    word = re.sub(r"[- ]feira|\.", "", text)
    if word in _WEEKDAYS or word in _MONTHS:
        return PeriodName(shown, cycle=(_WEEKDAYS[word], 7) if word in _WEEKDAYS else (_MONTHS[word] - 1, 12))
    dates = _dates(_WEEKDAY.sub("", text).strip(" ,-"))
    return PeriodName(shown, dates=dates) if any(dates) else None


def _by_week(text: str) -> int | None:
    """Return a running count of weeks for "2027-W13", or of days for "Week 13 Mon"."""
    found = next(filter(None, (form.fullmatch(text) for form in (*_YEAR_AND_WEEK, _WEEK_AND_DAY))), None)
    if not found:
        return None
    weeks, day = int(found["week"]), found.groupdict().get("day")
    if year := int(found["year"] or 0):
        weeks += 53 * year  # some calendars give every year a short week 53
    if day is None:
        return weeks
    weekday = int(day) - 1 if day.isdecimal() else _WEEKDAYS.get(day)
    return None if weekday is None else 7 * weeks + weekday + 1


def weekday_of(label: str) -> int | None:
    """Return the weekday, from Monday as 0, if a period's label is a date or names its day."""
    named = parse_period(label)
    if named and (day := named.dates[0] or named.dates[1]) and day.year != _NO_YEAR:
        return day.weekday()
    word = _WEEKDAY.search(folded(label[:60]))
    return _WEEKDAYS[word[1]] if word else None


def without_time(cell: Cell) -> Cell:
    """Return the day of a time stamp. Any other cell stays as it is."""
    if isinstance(cell, datetime):
        return cell.date()
    time = _TIME.search(cell.lower()) if isinstance(cell, str) and len(cell) < 60 else None
    return str(cell)[: time.start()] if time else cell


def _numbered(shown: str, number: int) -> PeriodName:
    moment = None
    if 36_526 <= number <= 73_050:  # a spreadsheet's count of days, for the years 2000 to 2099
        moment = datetime(1899, 12, 30) + timedelta(number)
    elif number > 19_000_000:
        moment = _moment(number // 10_000, number // 100 % 100, number % 100, timedelta())
    return PeriodName(shown, dates=(moment, moment)) if moment else PeriodName(shown, number)


def _moment(year: int, month: int, day: int, clock: timedelta) -> datetime | None:
    try:
        return datetime(year, month, day) + clock
    except (ValueError, OverflowError):
        return None


def _dates(text: str) -> tuple[datetime | None, datetime | None]:
    clock = timedelta()
    if time := _TIME.search(text):
        hour = int(time[1]) % 12 + 12 * (time[3] == "pm") if time[3] else int(time[1])
        text, clock = text[: time.start()], timedelta(hours=hour, minutes=int(time[2]))
    parts = re.split(r"[-/., ]+", re.sub(r"(?<=\d)(st|nd|rd|th|o)\b|\b(de|of)\b", "", text).strip(". "))
    names = [_MONTHS[part] for part in parts if part in _MONTHS]
    digits = [part for part in parts if part.isdecimal() and len(part) in (1, 2, 4)]
    if len(parts) not in (2, 3) or len(names) > 1 or len(names) + len(digits) != len(parts):
        return None, None
    years = [part for part in digits if len(part) == 4] or (digits[-1:] if len(parts) == 3 else [])
    rest = [int(part) for part in (digits[1:] if len(digits[0]) == 4 else digits[: len(digits) - len(years)])]
    year = (int(years[0]) + 2000 * (len(years[0]) < 4)) if years else _NO_YEAR
    if years and not 1899 <= year < 2200:  # such as the quantity 6150.5
        return None, None
    if names or len(digits[0]) == 4 or len(rest) == 1:
        month, day = [*names, *rest, 1, 1][:2]
        return (_moment(year, month, day, clock),) * 2
    if len(rest) != 2:
        return None, None
    return _moment(year, rest[1], rest[0], clock), _moment(year, rest[0], rest[1], clock)


@dataclass(frozen=True)
class Horizon:
    size: int
    labels: tuple[str, ...] | None
    position: dict[PeriodName, int]
    """The position, from 0, of every period that the horizon was made from."""
    dates: tuple[datetime, ...] = ()
    order: int = 0
    """Which of a mention's dates applies."""

    @property
    def unit(self) -> str:
        """How long a period is by its date or name: "day", "week" or "month", or "" if that is unclear."""
        steps = [(b - a) / timedelta(1) for a, b in pairwise(self.dates)]
        if steps:
            shortest = min(steps)
            return "month" if 28 <= shortest <= 31 else {1.0: "day", 7.0: "week"}.get(shortest, "")
        cycles = {each.cycle[1] if each.cycle else 0 for each in self.position}
        return "day" if cycles == {7} else "month" if cycles == {12} else ""

    def find(self, other: PeriodName) -> int | None:
        """Return the position of another table's period, matched by date, by label or by number."""
        if other in self.position:
            return self.position[other]
        moment = other.dates[self.order] or other.dates[1 - self.order]
        for known, position in self.position.items():
            if folded(known.text) == folded(other.text) or (other.cycle and other.cycle == known.cycle):
                return position
            if other.number is not None and other.number == known.number:
                return position
        if moment in self.dates:
            return self.dates.index(moment)
        return other.number - 1 if other.number and other.number <= self.size else None


def horizon_of(
    mentions: Sequence[PeriodName],
    place: str,
    findings: Findings,
    day_first: Callable[[], bool],
    in_order: bool,
) -> Horizon:
    """Put distinct periods in order. With `in_order`, as for headings, the file's own order counts.

    `day_first` is asked if nothing else settles the dates.
    """
    if all(each.number is not None for each in mentions):
        return _by_number(mentions, place, findings)
    if all(any(each.dates) for each in mentions):
        return _by_date(mentions, place, findings, day_first)
    dated = [each for each in mentions if any(each.dates) or each.number is not None]
    if 2 * len(dated) >= len(mentions):
        odd = next((m for m in mentions if m not in dated), None) or next(
            m for m in dated if not any(m.dates)
        )
        like = next(each for each in dated if each != odd)
        findings.refuse(
            place, f"{quoted(odd.text)} is not a period like {quoted(like.text)}. Write all alike."
        )
    return _by_name(mentions, place, findings, in_order)


def _by_number(mentions: Sequence[PeriodName], place: str, findings: Findings) -> Horizon:
    numbers = list(dict.fromkeys(each.number or 0 for each in mentions))
    # The weeks of a year and the days of a month start again at 1.
    ends = (52, 53) if len(numbers) >= 28 else (28, 29, 30, 31, 52, 53)
    wraps = len(numbers) < 52 and all(b == a + 1 or (a in ends and b == 1) for a, b in pairwise(numbers))
    numbers = numbers if wraps else sorted(numbers)
    if not wraps and (gap := next((a + 1 for a, b in pairwise(numbers) if b > a + 1), None)) is not None:
        facts = f"the periods run from {numbers[0]} to {numbers[-1]}, but {gap} is missing"
        findings.refuse(place, f"{facts}. Add it, with 0 if nothing is used then.")
    position = {each: numbers.index(each.number or 0) for each in mentions}
    if numbers[0] == 1:
        return Horizon(len(numbers), None, position)
    findings.warnings.append(f"{place}: the periods start at {numbers[0]}, which is planned as the first.")
    labels = {at: each.text for each, at in position.items()}
    return Horizon(len(numbers), tuple(labels[at] for at in range(len(numbers))), position)


def _by_name(mentions: Sequence[PeriodName], place: str, findings: Findings, in_order: bool) -> Horizon:
    def identity(each: PeriodName) -> object:
        return each.cycle or folded(each.text)

    distinct = list({identity(each): each for each in mentions}.values())
    cycles = [each.cycle for each in distinct if each.cycle]
    if len(cycles) < len(distinct):
        span = f"{quoted(distinct[0].text)} to {quoted(distinct[-1].text)}"
        findings.warnings.append(f"{place}: the periods are taken in the file's order, from {span}.")
    elif not in_order and any((b - a) % size != 1 for (a, size), (b, _) in pairwise(cycles)):
        distinct.sort(key=lambda each: each.cycle or (0, 0))
    counted = [each for each in distinct if each.cycle and each.cycle[1] == _ENDLESS]
    if len(counted) == len(distinct):
        distinct.sort(key=lambda each: each.cycle or (0, 0))
        _warn_of_jump(distinct, place, findings)
    at = {identity(each): index for index, each in enumerate(distinct)}
    return Horizon(len(at), tuple(m.text for m in distinct), {m: at[identity(m)] for m in mentions})


def _is_new_year(before: int, after: int) -> bool:
    return after // 53 == before // 53 + 1 and after % 53 == 1 and before % 53 in (4, 12, 13, 52)


def _warn_of_jump(weeks: Sequence[PeriodName], place: str, findings: Findings) -> None:
    for a, b in pairwise(weeks):
        if a.cycle and b.cycle and b.cycle[0] - a.cycle[0] > 1 and not _is_new_year(a.cycle[0], b.cycle[0]):
            findings.warnings.append(
                f"{place}: the periods jump from {a.text} to {b.text}, and nothing is used in between."
            )
            return


def _in_order(moments: Iterable[datetime]) -> list[datetime]:
    met = list(dict.fromkeys(moments))
    days = sorted(met)
    if len(days) < 2 or days[-1].year != _NO_YEAR:
        return days
    months, numbers = {day.month for day in days}, {day.day for day in days}
    if (
        len(months) > 2 and 1 < len(numbers) <= 2 + len(days) // 12
    ):  # Dec-26 and Jan-27 are months of two years
        return sorted(days, key=lambda day: (day.day, day.month))
    # Without years, December can come before January: the horizon starts after the longest gap.
    gap, cut = max((b - a, index) for index, (a, b) in enumerate(pairwise(days), 1))
    if gap.days > 366 - (days[-1] - days[0]).days + 31:
        return days[cut:] + days[:cut]
    return (
        met
        if len(met) > 11 and sum(a > b for a, b in pairwise([*met, met[0]])) == 1 and len(numbers) == 1
        else days
    )


def _by_date(
    mentions: Sequence[PeriodName], place: str, findings: Findings, day_first: Callable[[], bool]
) -> Horizon:
    order = _date_order(mentions, place, findings, day_first)
    moments = {each: each.dates[order] or each.dates[1 - order] for each in mentions}
    days = _in_order(filter(None, moments.values()))
    typed = {moment: each.text for each, moment in moments.items()}
    labels = tuple(typed[day] if day.year == _NO_YEAR else as_text(day) for day in days)
    steps = [(b - a).days % 366 if a.year == _NO_YEAR else (b - a).days for a, b in pairwise(days)]
    if steps and max(steps) > min(steps) and not all(28 <= step <= 32 for step in steps):
        at = steps.index(max(steps))
        findings.warnings.append(
            f"{place}: the dates jump from {labels[at]} to {labels[at + 1]}. Each date given is one period, "
            "and nothing is used in between."
        )
    position = {each: days.index(moment) for each, moment in moments.items() if moment}
    return Horizon(len(days), labels, position, tuple(days), order)


def with_skipped_dates(horizon: Horizon, is_daily: bool) -> Horizon:
    """Return the horizon with the days or weeks that no row mentions. Months are left as they are."""
    dates = horizon.dates
    steps = [(b - a) / timedelta(1) for a, b in pairwise(dates)]
    if not steps or any(step < 1 or step % 1 for step in steps) or min(steps) >= 28:
        return horizon
    step = timedelta(1 if is_daily or any(step % 7 for step in steps) else 7)
    size = (dates[-1] - dates[0]) // step + 1
    if size == horizon.size or size > MAX_HISTORY:
        return horizon
    days = tuple(dates[0] + at * step for at in range(size))
    labels = tuple(f"{day.day} {day:%b}" if day.year == _NO_YEAR else as_text(day) for day in days)
    position = {each: (dates[at] - dates[0]) // step for each, at in horizon.position.items()}
    return Horizon(size, labels, position, days, horizon.order)


def _date_order(
    mentions: Sequence[PeriodName], place: str, findings: Findings, day_first: Callable[[], bool]
) -> int:
    """Return 0 if the dates put the day first, and 1 if they put the month first."""
    chosen = findings.settings.get("read.dates")
    fits = [order for order in (0, 1) if all(each.dates[order] for each in mentions)]
    allowed = [order for order in fits if chosen in (None, _ORDERS[order])]
    if not allowed:
        order = _ORDERS.index(chosen) if chosen else 0
        odd = next(each for each in mentions if not each.dates[order])
        findings.refuse(place, f"{quoted(odd.text)} is no date when read {_ORDERS[order]}. Write all alike.")
        return order
    twofold = next((m for m in mentions if all(m.dates) and m.dates[0] != m.dates[1]), None)
    if twofold is None:
        return allowed[0]
    options = {name: f"{day.day} {day:%B}" for name, day in zip(_ORDERS, twofold.dates, strict=True) if day}
    taken = allowed[0] if len(allowed) == 1 else _likelier_order(mentions, day_first)
    if len(fits) > 1:
        answer = None if taken is None else _ORDERS[taken]
        findings.offer(
            Choice("read.dates", f"Which date is {quoted(twofold.text)}?", options, answer, not chosen)
        )
    facts = f"{quoted(twofold.text)} can be {' or '.join(options.values())}"
    if taken is None:
        way_out = "Choose with --set read.dates=day-first or --set read.dates=month-first."
        findings.refuse(place, f"{facts}, and the other dates do not settle it. {way_out}")
    elif len(allowed) > 1:
        findings.warnings.append(
            f"{place}: {facts}; it is read as {options[_ORDERS[taken]]}. "
            f"--set read.dates={_ORDERS[1 - taken]} changes that."
        )
    else:
        findings.notes.append(f"{place}: dates are read {_ORDERS[taken]}.")
    return taken or 0


def _likelier_order(mentions: Sequence[PeriodName], day_first: Callable[[], bool]) -> int | None:
    """Return the likelier date format, or None if the choice would change the periods' order."""
    sequences = [sorted(mentions, key=lambda each: each.dates[order] or datetime.min) for order in (0, 1)]
    if sequences[0] != sequences[1]:
        return None
    first, last = sequences[0][0].dates, sequences[0][-1].dates
    spans = [b - a for a, b in zip(first, last, strict=True) if a and b]
    return 0 if day_first() else spans.index(min(spans))
