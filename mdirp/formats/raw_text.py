"""Values that people write in words, and that take their meaning from the rest of the network.

"Sunday" needs the periods' labels, "5+5+3" the vehicle's capacity, and "rigid" the names of the types.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from statistics import median
from typing import Any

from mdirp.errors import InputError, Path
from mdirp.formats.keys import SITE_MODELS
from mdirp.formats.night_hours import EARLY_HOURS_ONLY, best_window, shared_hours
from mdirp.formats.reading import Choice, Findings
from mdirp.formats.tables.cells import clock, lists
from mdirp.formats.tables.cells.days import (
    HOLIDAYS,
    Calendar,
    names_weekdays,
    open_and_closed,
    periods_in,
    says_when_open,
)
from mdirp.formats.tables.recognising.body import NameIndex
from mdirp.formats.tables.words.units import units_in
from mdirp.formats.tables.words.vocabulary import folded
from mdirp.limits import MAX_PERIODS
from mdirp.wording import listing, number, quoted

DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_NIGHTS = {"next-day": "Open until that hour of the next day", "early": "Open from midnight to that hour"}
_TWO_DAYS = 48

Record = dict[str, Any]


@dataclass(frozen=True)
class RawText:
    text: str
    place: str = ""
    open_days: tuple[str, ...] = ()
    """For closed periods: texts that each say on which days the site is open."""


def resolve(raw: Record, findings: Findings) -> None:
    """Replace each `RawText` in an instance file's content by its value, or report it and leave it out."""
    resolver = _Resolver(raw, findings)
    for path, record in _records(raw):
        # A window may name days, which adds to the closed periods.
        for key in ("window", "closed", "vehicles", "plants", "fleet", "compartments", "metered", "optional"):
            if isinstance(typed := record.get(key), RawText):
                try:
                    record[key] = resolver.readers[key](typed, record)
                except InputError as error:
                    del record[key]
                    message = f"{key} is {quoted(typed.text or '; '.join(typed.open_days))}. {error}"
                    findings.refuse(typed.place, message, (*path, key))
    resolver.align_nights()
    resolver.report()


def _entries(raw: Record, group: str) -> list[Record]:
    entries = raw.get(group)
    return (
        [entry if isinstance(entry, dict) else {} for entry in entries] if isinstance(entries, list) else []
    )


def _records(raw: Record) -> Iterator[tuple[Path, Record]]:
    if isinstance(raw.get("vehicle"), dict):
        yield ("vehicle",), raw["vehicle"]
    for group in ("vehicles", *SITE_MODELS):
        yield from (((group, index), entry) for index, entry in enumerate(_entries(raw, group)))


class _Resolver:
    def __init__(self, raw: Record, findings: Findings) -> None:
        self._raw, self._findings = raw, findings
        self._kinds = [record for path, record in _records(raw) if path[0] not in SITE_MODELS]
        self._types = NameIndex(str(kind["id"]) for kind in self._kinds if kind.get("id"))
        plants = [str(plant.get("id")) for plant in _entries(raw, "plants")]
        self._plants = NameIndex(plants, {name: [name.removeprefix("Plant ")] for name in plants})
        self._warnings: dict[str, str] = {}
        """One line of each kind, about the first place that has it."""
        self._nights: list[RawText] = []
        self._daily: list[tuple[RawText, Record]] = []
        """The sites whose hours are times of day, and so come round again."""
        self._has_nights = False
        self._first_weekdays: RawText | None = None
        self.readers: dict[str, Callable[[RawText, Record], Any]] = {
            "window": self._window,
            "closed": self._closed,
            "vehicles": self._vehicles,
            "plants": lambda typed, _: lists.names(typed.text, self._plants.ids, self._plants.find, "plant"),
            "fleet": lambda typed, _: lists.counts(typed.text, self._types.ids, self._types.find),
            "compartments": self._compartments,
            "metered": lambda typed, _: lists.is_metered(typed.text),
            "optional": lambda typed, _: lists.is_optional(typed.text),
        }

    def _vehicles(self, typed: RawText, _: Record) -> list[str] | None:
        sizes = {str(kind["id"]): kind.get("capacity") for kind in self._kinds if kind.get("id")}
        capacities = {name: size if isinstance(size, int | float) else 0 for name, size in sizes.items()}
        return lists.vehicle_types(typed.text, capacities, self._types.find)

    def _window(self, typed: RawText, site: Record) -> list[float] | None:
        window, days, is_narrowed = clock.opening(typed.text)
        if days and not names_weekdays(days):
            raise InputError("Write when it opens and closes, as in 08:00-17:00 or Mon-Fri 08:00-17:00.")
        if days:
            closed = site.get("closed") or RawText("", typed.place)
            closed = (
                closed if isinstance(closed, RawText) else RawText(", ".join(map(str, closed)), typed.place)
            )
            site["closed"] = replace(closed, open_days=(*closed.open_days, days))
        if window is None or (window[0] == window[1] == 0 and "[" not in typed.text):
            return None
        opens, closes = window
        hours = f"{clock.clock_text(opens)}-{clock.clock_text(closes)}"
        if is_narrowed:
            self._warn_once(
                "narrowed",
                typed,
                f"differs by day, and a site has one window: {hours} is planned, which suits every day. "
                "To plan longer hours, write those, and close the short days.",
            )
        if opens == closes and "[" not in typed.text:
            self._warn_once("instant", typed, 'is read as that one moment. For all day, write "24h".')
        if closes > _TWO_DAYS and not re.search(r"[\[:]", typed.text):
            self._warn_once(
                "late", typed, "is read as hours from the period's start. Write times as in 8:30."
            )
        if closes <= 24 and "[" not in typed.text:
            self._daily.append((typed, site))
        return list(window) if opens <= closes else self._overnight(typed, opens, closes)

    def align_nights(self) -> None:
        """Where hours were read over midnight, move each site's window to where the plants can reach it."""
        plants, moved = _entries(self._raw, "plants"), []
        is_chosen = "read.overnight" in self._findings.settings
        for typed, site in self._daily if self._has_nights else ():
            if "window" not in site or any(site is plant for plant in plants):
                continue
            window = best_window(site, plants, may_be_earlier=not is_chosen)
            if window[0] < site["window"][0] and shared_hours(site, site["window"], plants) > 0:
                assumed = [*self._raw.get("assumed", ()), EARLY_HOURS_ONLY]
                self._raw["assumed"] = list(dict.fromkeys(assumed))
            if window != site["window"]:
                site["window"] = window
                moved.append(f"{quoted(site.get('id', ''))} {'-'.join(map(clock.clock_text, window))}")
                self._nights = [night for night in self._nights if night is not typed]
        if moved:
            self._findings.warnings.append(
                f"To meet the plants' hours, these are planned from the period's start: {listing(moved, 4)}."
            )

    def _warn_once(self, kind: str, typed: RawText, words: str) -> None:
        text = quoted(typed.text or "; ".join(typed.open_days))
        self._warnings.setdefault(kind, f"{typed.place}: {text} {words}")

    def _overnight(self, typed: RawText, opens: float, closes: float) -> list[float]:
        chosen = self._findings.settings.get("read.overnight")
        taken = chosen or ("next-day" if clock.is_night(opens, closes) else None)
        question = (
            f"{quoted(typed.text)} closes before it opens. If it runs over midnight, how is it planned?"
        )
        self._findings.offer(Choice("read.overnight", question, _NIGHTS, taken, not chosen))
        if not taken:
            ends = (opens, closes + 12) if opens <= 12 else (closes, opens)
            raise InputError(
                "It closes before it opens. Put the opening hour first, on a 24-hour clock, as in "
                f"{'-'.join(map(clock.clock_text, ends))}. If it runs over "
                f"midnight, write {clock.clock_text(opens)}-{clock.clock_text(closes + 24)}, "
                "or say so with --set read.overnight=next-day."
            )
        self._has_nights |= taken == "next-day"
        self._nights += [] if chosen else [typed]
        return [0, closes] if taken == "early" else [opens, closes + 24]

    def _closed(self, typed: RawText, _: Record) -> list[int]:
        periods, labels, units = (self._raw.get(key) for key in ("periods", "period_labels", "units"))
        if periods not in range(1, MAX_PERIODS + 1):
            return []
        labels = [str(label) for label in labels] if isinstance(labels, list) else []
        calendar = Calendar(int(periods or 0), labels)
        whole = "; ".join((typed.text, *typed.open_days))
        if HOLIDAYS.search(folded(whole)):
            self._warn_once("holidays", typed, "names holidays, which are not known. Add any by its date.")
        if calendar.weekdays() is None and names_weekdays(whole):
            unit = units_in(str(units.get("period"))).get("period") if isinstance(units, dict) else None
            if not unit or unit.symbol == "day":
                self._first_weekdays = self._first_weekdays or typed
                first = DAYS.index(self._findings.settings.get("read.first_day", DAYS[0]))
                calendar = calendar._replace(first_weekday=first)
        listed, rules = ("", [typed.text]) if says_when_open(typed.text) else (typed.text, [])
        closed = set(periods_in(listed, calendar))
        for rule in (*rules, *typed.open_days):
            if rule == "7":
                continue  # days a week
            if rule.isdecimal() and 1 < int(rule) < min(calendar.periods + 1, 7):
                raise InputError("That may be a period or a number of days. Name the open days: Mon-Sat.")
            opened, shut = open_and_closed(rule)
            closed.update(periods_in(shut, calendar))
            if opened or not (shut or HOLIDAYS.search(folded(rule))):
                closed.update(set(range(1, calendar.periods + 1)) - set(periods_in(opened, calendar)))
        return sorted(closed)

    def _compartments(self, typed: RawText, kind: Record) -> list[float] | None:
        capacity = kind.get("capacity")
        capacity = capacity if isinstance(capacity, int | float) else None
        sizes, remark = lists.compartments(typed.text, capacity, self._usual_tank())
        if remark:
            shown = " + ".join(map(number, sizes or ()))
            lines = self._findings.notes if capacity and remark == lists.SCALED else self._findings.warnings
            lines.append(
                f"{typed.place}: the compartments {quoted(typed.text)} are read as {shown}, {remark}."
            )
        if sizes and capacity is None:
            kind["capacity"] = sum(sizes)
        return sizes

    def _usual_tank(self) -> float:
        sites = _entries(self._raw, "customers")[:200]
        sizes = [tank.get("capacity") for site in sites for tank in _entries(site, "tanks") or [site]]
        return median([size for size in sizes if isinstance(size, int | float)] or [0])

    def report(self) -> None:
        findings = self._findings
        findings.warnings += self._warnings.values()
        if self._nights:
            hours = listing(list(dict.fromkeys(quoted(typed.text) for typed in self._nights)), 3)
            findings.warnings.append(
                f"{self._nights[0].place}: {hours} runs over midnight, "
                "and is read as closing on the next day. "
                "--set read.overnight=early takes only the hours after midnight."
            )
        if self._first_weekdays:
            chosen = findings.settings.get("read.first_day")
            options = {day: day.capitalize() for day in DAYS}
            findings.offer(
                Choice(
                    "read.first_day", "Which day is the first period?", options, chosen or DAYS[0], not chosen
                )
            )
            if not chosen:
                findings.warnings.append(
                    f"{self._first_weekdays.place}: weekdays are named, but the periods have no dates, "
                    "so period 1 "
                    "is taken to be a Monday. --set read.first_day=thursday, say, changes that."
                )
