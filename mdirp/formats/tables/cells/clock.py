"""Times of day, opening hours and lengths of time, as people write them, in hours."""

import re
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

from mdirp.errors import InputError
from mdirp.formats.tables.cells.days import names_weekdays, numbered_days_as_words
from mdirp.formats.tables.grids.grid import Cell, as_text
from mdirp.formats.tables.words.units import duration_unit
from mdirp.formats.tables.words.vocabulary import folded

_NUMBER = r"\d+(?:[.,]\d+)?(?:e-\d+)?"
_HOURS = r"(?:horas?|hours?|hrs?|hs|h)"
_MINUTES = r"(?:minutos?|minutes?|mins?|m|')"
_TIME = (
    r"(?:noon|midday|midnight|meio[- ]dia|meia[- ]noite|"
    rf"\d+(?: ?[:h] ?\d\d(?::\d\d)?{_MINUTES}?|[.,]\d+)?(?: ?{_HOURS}\b)?(?: ?[ap]\.?m\b\.?)?)"
)
_RANGE = re.compile(
    rf"(?:\b(?:from|between|das?|de|entre) )?({_TIME}) ?"
    rf"(?:[-–—~/;]|, |to|until|till|and|ate(?: as)?|as|a|e) ?({_TIME})"
)
_ONE_END = re.compile(
    r"(?:(from|after|not before|a partir d[ae]s?|apos(?: as)?)|"
    rf"until|till|before|by|ate(?: as)?|antes das) ({_TIME})"
)
_ALWAYS = re.compile(
    r"(?<![-–\d])(?<![-–] )(?<!to )(?<!as )(?<!a )(?<!ate )\b(24 ?/ ?7|24 ?x ?7|(open |"
    rf"aberto )?24 ?{_HOURS}|always( open)?|any ?time|any|all day|sempre|livre|"
    r"qualquer( hora| horario)?|o dia todo|dia todo|sem restricao|none|n/a)(?=$|[;,(]| \()|^-+$|^24$"
)
_NAMED = {"noon": 12, "midday": 12, "meio dia": 12, "midnight": 0, "meia noite": 0}
_CLOCK = re.compile(r"(?:(\d+) days?, )?(\d+) ?[:h] ?(\d\d)(?::(\d\d(?:\.\d+)?))?")
_AMOUNT = re.compile(rf"({_NUMBER}) ?([a-z']*)\.?(?: ?(?:and |e )?(\d+) ?{_MINUTES}?)?")
_DAY = 24.0
_ONE_WINDOW = "A site has one window. Write the one to plan for, such as 08:00-12:00."


class Opening(NamedTuple):
    """Opening hours as typed: they may close before they open."""

    window: tuple[float, float] | None
    days: str = ""
    """What stands beside the hours, such as "mon-fri"."""
    is_narrowed: bool = False
    """The hours differ by day, and the window is what they have in common."""


def _from_clock(parts: re.Match[str]) -> float:
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
    if minutes >= 60 or seconds >= 60:
        raise InputError("An hour has 60 minutes. Write a time such as 8:30.")
    return _DAY * days + hours + round(minutes * 60 + seconds) / 3600


def _from_date(cell: date) -> float:
    """Return the hours in a spreadsheet's time, which is stored as a moment counted from its first day."""
    moment = cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
    first_day = datetime(1904, 1, 1) if moment.year == 1904 else datetime(1899, 12, 31)
    days = (moment - first_day).days
    return _DAY * days * (0 < days < 3) + moment.hour + (moment.minute * 60 + moment.second) / 3600


def time_of_day(cell: Cell) -> float:
    """Parse a time such as 8:30, 8h30, 8.30, 0830, 8.5 or 5 pm, or a spreadsheet's, into hours."""
    if isinstance(cell, date):
        return _from_date(cell)
    if isinstance(cell, float) and cell >= 0:
        return cell
    text = folded(as_text(cell)[:60])
    if text.replace("-", " ") in _NAMED:
        return _NAMED[text.replace("-", " ")]
    half = re.search(r" ?([ap])\.?m\.?$", text)
    text = re.sub(rf"(?<=\d) ?({_HOURS}|min)$", "", text[: half.start()] if half else text)
    text = re.sub(
        r"^(0\d)(\d\d)$|^(\d\d?)[.,](00|15|30|45)$", lambda m: ":".join(filter(None, m.groups())), text
    )
    if clock := _CLOCK.fullmatch(text):
        hours = _from_clock(clock)
    elif re.fullmatch(_NUMBER, text):
        hours = float(text.replace(",", "."))
    else:
        raise InputError("Write a time such as 8:30.")
    if half and hours >= 13 and half[1] == "a":
        raise InputError("Write a time such as 8:30.")
    return hours % 12 + 12 * (half[1] == "p") if half else hours


def opening(cell: Cell) -> Opening:
    """Parse opening hours such as 08:00-17:00, 8h às 17h, 8am to 5pm, until 11:00, 24h or Mon-Fri 8-17."""
    text = numbered_days_as_words(as_text(cell)[:400])
    if exact := re.fullmatch(r"\[([\d.]+(?:e[+-]\d+)?), ?([\d.]+(?:e[+-]\d+)?)\]", text):
        with suppress(ValueError):
            return Opening((float(exact[1]), float(exact[2])))
    if not names_weekdays(_RANGE.sub(";", text)) and len(_RANGE.findall(text)) > 1:
        raise InputError(_ONE_WINDOW)
    windows, days = [], re.sub(r"(?<=[a-z]):? (none|n/a)\b", " closed", text)
    while found := _ALWAYS.search(days) or _RANGE.search(days) or _ONE_END.search(days):
        windows.append(_window(found))
        days = f"{days[: found.start()]};{days[found.end() :]}"
    if text and not windows and not names_weekdays(days):
        raise InputError("Write when it opens and closes, as in 08:00-17:00.")
    days, limited = days.strip(" ,;:()"), set(filter(None, windows))
    if len(limited) < 2:
        return Opening(min(limited, default=None), days, len(set(windows)) > 1)
    opens, closes = max(window[0] for window in limited), min(window[1] for window in limited)
    if opens >= closes:
        raise InputError(_ONE_WINDOW)
    return Opening((opens, closes), days, is_narrowed=True)


def _window(found: re.Match[str]) -> tuple[float, float] | None:
    if found.re is _ALWAYS:
        return None
    if found.re is _ONE_END:
        return (time_of_day(found[2]), _DAY) if found[1] else (0, time_of_day(found[2]))
    ends = found[1], found[2]
    if all(re.fullmatch(r"0\d{3}|([1-9]|1\d|2[0-4])(00|15|30|45)", end) for end in ends):
        ends = f"{ends[0][:-2]}:{ends[0][-2:]}", f"{ends[1][:-2]}:{ends[1][-2:]}"
    opens, closes = map(time_of_day, ends)
    return opens, closes or _DAY * (opens > 0)


def is_opening(cell: Cell) -> bool:
    """Return whether a cell plainly holds opening hours, whatever its heading."""
    text = folded(cell[:100]) if isinstance(cell, str) else ""
    return bool((found := _RANGE.search(text)) and re.search(r"\d(:\d\d|h| ?[ap]m)", found[0]))


def is_time(cell: Cell) -> bool:
    return bool(re.fullmatch(r"\d\d?((:\d\d){1,2}( ?[ap]m)?|h(\d\d)?| ?[ap]m)", folded(as_text(cell)[:20])))


def length(cell: Cell, unit: float = 1) -> float:
    """Parse a duration such as 45 min, 0:45, 1h30 or 1.5 hours. A bare number counts in `unit` hours."""
    if isinstance(cell, date):
        return _from_date(cell)
    if isinstance(cell, float) and cell >= 0:
        return cell if unit == 1 else cell / (1 / unit)
    text = folded(as_text(cell)[:60])
    if clock := _CLOCK.fullmatch(re.sub(rf"(?<=:\d\d) ?{_HOURS}$", "", text)):
        return _from_clock(clock)
    amount = _AMOUNT.fullmatch(text)
    size = amount and (1 / 60 if amount[2] in ("m", "'") else duration_unit(amount[2]) if amount[2] else unit)
    if not amount or not size or (amount[3] and size != 1):
        raise InputError("Write a length of time such as 45 min, 1:30 or 1.5 h.")
    return float(amount[1].replace(",", ".")) / (1 / size) + float(amount[3] or 0) / 60


def clock_text(hours: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(round(hours * 60), 60))


def is_night(opens: float, closes: float) -> bool:
    """Return whether hours that close before they open plainly run over midnight, as 22:00-06:00 does."""
    return closes <= 4 or (opens >= 18 and closes <= 8)
