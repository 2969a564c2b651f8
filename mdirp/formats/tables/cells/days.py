"""The periods that a cell lists: "Sunday", "Sáb e Dom", "Mon-Fri", "2, 5", "weekends", dates or labels."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mdirp.errors import InputError
from mdirp.formats.tables.cells.periods import PeriodName, parse_period, weekday_of
from mdirp.formats.tables.words.vocabulary import folded
from mdirp.limits import MAX_PERIODS
from mdirp.wording import quoted

_PHRASES = {
    r"week ?ends?|fi(m|ns|nal|nais) de semana|fds": "sat, sun",
    r"week ?days|work(ing)? ?days|business days|dias? ut(eis|il)": "mon-fri",
    (
        r"every ?day|daily|all( days| week)?|always|todos( os dias)?|"
        r"todo dia|diari(o|amente)|sempre|7 days"
    ): "mon-sun",
    r"never|none|no|nunca|nenhum|nao|n/a|^-+$": "",
    r"[- ]feiras?|closed|open|only|on|aos|nos|nas|fechado|fecha|aberto|abre|somente|apenas|^de|^from": "",
}
_SHORT = {"mo": "mon", "tu": "tue", "we": "wed", "th": "thu", "fr": "fri", "sa": "sat", "su": "sun"}
_SHORT |= {"m-f": "mon-fri", "weds": "wed", "mwf": "mon, wed, fri", "tth": "tue, thu"}
SHUT = r"closed|shut|fechad[oa]s?|fecha|off|folga"
_NEGATION = re.compile(
    rf"\b(?:(?P<shut>{SHUT})|(?:not|never|nao) (?:open|abre|recebe)|no deliver(?:y|ies)|sem entregas?|"
    r"except|excluding|but(?: not)?|not|exceto|menos|salvo|no(?= [a-z]+days?\b))\b"
)
_OPEN = re.compile(r"\b(open|aberto|abre)\b")
HOLIDAYS = re.compile(r"\b((bank|public|national) )?holidays?\b|\bferiados?( nacionais)?\b")
_ORDINALS = {"2": "mon", "3": "tue", "4": "wed", "5": "thu", "6": "fri"}
_APART = re.compile(r"\s*(?:[,;|&+]|\band\b|\be\b|(?<=[a-z.]) ?/ ?(?=[a-z]))\s*")
_THROUGH = re.compile(r"\s*(?:[-–]|\b(?:to|through|thru|until|ate|a)\b)\s*")


class Calendar(NamedTuple):
    periods: int
    labels: Sequence[str] = ()
    first_weekday: int | None = None
    """The weekday of period 1, from Monday as 0, where the labels do not say."""

    def weekdays(self) -> list[int] | None:
        named = [weekday_of(label) for label in self.labels]
        if named and None not in named and (len(set(named)) > 1 or len(named) == 1):
            return [day for day in named if day is not None]
        if self.first_weekday is None or (named and None not in named):
            return None
        return [(self.first_weekday + period) % 7 for period in range(self.periods)]


def plain_numbers(text: str) -> list[int] | None:
    """Return the periods of a cell that holds only their numbers, as "2, 5" and "[6-7]" do."""
    parts = [part for part in re.split(r"[,;|&+\s]+|\band\b|\be\b", text.strip("[] ")) if part]
    spans = [re.fullmatch(r"(\d{1,3})(?:[-–](\d{1,3}))?", part) for part in parts]
    ends = [(int(span[1]), int(span[2] or span[1])) for span in spans if span]
    if len(ends) < len(parts) or any(last < first for first, last in ends):
        return None
    return [period for first, last in ends for period in range(first, last + 1)]


def numbered_days_as_words(text: str) -> str:
    """Return the text case-folded, and with "mon" for the Portuguese "2ª" and so on."""
    return re.sub(r"(?<![\d:])([2-6])a\b(?!\.?m)", lambda found: _ORDINALS[found[1]], folded(text))


def _parts(text: str) -> list[str]:
    text = HOLIDAYS.sub("", numbered_days_as_words(text[:2000]))
    for phrase, meaning in _PHRASES.items():
        text = re.sub(rf"(?:\b|^)(?:{phrase})(?:\b|$)", meaning, text)
    text = re.sub(r"m-f|[a-z]+", lambda word: _SHORT.get(word[0], word[0]), text)
    return [part for each in _APART.split(text) if (part := each.strip(" .:"))]


def _weekdays(part: str) -> set[int] | None:
    def day(word: str) -> int | None:
        named = parse_period(word) or parse_period(word.removesuffix("s"))
        return named.cycle[0] if named and named.cycle and named.cycle[1] == 7 else None

    ends = [day(word) for word in _THROUGH.split(part)]
    if len(ends) == 2 and ends[0] is not None and ends[1] is not None:
        return {(ends[0] + step) % 7 for step in range((ends[1] - ends[0]) % 7 + 1)}
    days = [day(word) for word in re.split(r"[\s-]+", part)]
    return None if None in days else {each for each in days if each is not None}


def weekdays_in(text: str) -> set[int]:
    """Return the weekdays that the text names, from Monday as 0, or none if it names anything else."""
    found = [_weekdays(part) for part in _parts(text)]
    return {day for days in found for day in days or ()} if all(found) else set()


def names_weekdays(text: str) -> bool:
    return any(map(_weekdays, _parts(_NEGATION.sub(",", folded(text[:2000])))))


def says_when_open(text: str) -> bool:
    return bool(_OPEN.search(folded(text[:2000])))


def open_and_closed(text: str) -> tuple[str, str]:
    """Return the days that "Mon-Sat; Sun closed" or "not Sundays" opens, and those that it closes."""
    opened, closed = [], []
    for clause in re.split(r"[;|()]", folded(text[:2000])):
        before, after = clause, ""
        if mark := _NEGATION.search(clause):
            before, after = clause[: mark.start()], clause[mark.end() :]
            is_behind = not _parts(after) or after.lstrip()[0] == "," or len(weekdays_in(before)) < 3
            if mark["shut"] and _parts(before) and is_behind:
                span = re.match(rf".*?{_THROUGH.pattern}[^,]*,(?=.*\w)", before)
                before, after = f"{span[0] if span else ''}, {after}", before[span.end() if span else 0 :]
            if "," in after.strip(" ,") and len(weekdays_in(after)) > 3:
                raise InputError('Part the open days from the closed ones, as in "Mon-Sat; Sun closed".')
        opened += _parts(before)
        closed += _parts(after)
    return ", ".join(opened), ", ".join(closed)


def periods_in(text: str, calendar: Calendar) -> list[int]:
    """Return the periods that the text names, counted from 1. A date outside the horizon names none."""
    if (numbers := plain_numbers(text)) is not None:
        return numbers
    labels = [folded(label) for label in calendar.labels]
    found: set[int] = set()
    for part in [folded(text)] if folded(text) in labels and not names_weekdays(text) else _parts(text):
        found.update(_periods(part, labels, calendar))
    return sorted(found)


def _periods(part: str, labels: list[str], calendar: Calendar) -> Iterator[int]:
    named = parse_period(part)
    if days := _weekdays(part):
        if (weekdays := calendar.weekdays()) is None:
            raise InputError("The periods are not days of the week. Write their numbers, counting from 1.")
        yield from (period for period, day in enumerate(weekdays, 1) if day in days)
    elif part in labels:
        yield from (period for period, label in enumerate(labels, 1) if label == part)
    elif numbers := plain_numbers(part) or (named and named.number and [named.number]):
        yield from (number for number in numbers if number <= MAX_PERIODS)
    elif named and any(named.dates):
        yield from _dated(named, calendar)
    elif span := _span_of_dates(part, calendar):
        yield from span
    else:
        raise InputError(f"{quoted(part)} is no period. Write weekdays, dates or the periods' numbers.")


def _span_of_dates(part: str, calendar: Calendar) -> range | None:
    """Return the periods in a range such as "1 Mar - 3 Mar", if both ends lie in the horizon."""
    ends = [parse_period(end) for end in re.split(r" (?:[-–]|to|until|ate|a) ", part)]
    found = [_dated(end, calendar) for end in ends if end and any(end.dates)] if len(ends) == 2 else []
    return range(found[0][0], found[1][0] + 1) if len(found) == 2 and all(found) else None


def _dated(named: PeriodName, calendar: Calendar) -> list[int]:
    days = [(other.dates[0] if (other := parse_period(label)) else None) for label in calendar.labels]
    if not any(days):
        raise InputError("The periods have no dates. Write their numbers, or give Settings a start date.")
    found = [
        [
            period
            for period, day in enumerate(days, 1)
            if day
            and (day.month, day.day) == (m.month, m.day)
            and (min(day.year, m.year) < 100 or day.year == m.year)
        ]
        for m in filter(None, named.dates)
    ]
    if len(found) == 2 and all(found) and found[0] != found[1]:
        raise InputError(f"{quoted(named.text)} can be two days of the horizon. Write it as in 2027-03-29.")
    return max(found, key=len)
