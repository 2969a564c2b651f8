"""The sites that the tables list, the joins that lead to them, and what else is said of each."""

import math
from collections.abc import Sequence

import numpy as np

from mdirp.formats.mapping.applying.outcome import Outcome, Site, some
from mdirp.formats.mapping.applying.rows import Field, Rows, matching
from mdirp.formats.mapping.cells import UNREADABLE, key_of, position_in
from mdirp.formats.mapping.meanings import KINDS, MEANINGS, SITE_ROLES, label
from mdirp.wording import clock, count, quoted

LEFT_OUT = ""
"""In place of a site's name, for a row that the user left out. None stands for a name that is unknown."""
Names = list[str | None]

_GROUPS = {"depots": "plants", "suppliers": "suppliers"}
_NUMBERS = {"lat", "lon", "x", "y", "service_hours", "max_vehicles", "running_cost", "inflow"}
_NUMBERS |= {"availability", "price", "max_throughput"}
_TEXTS = ("town", "state", "country", "window", "opens", "closes", "closed", "open_days")


class Sites:
    """Lists the sites in `outcome`, and finds them again by any column of their tables."""

    def __init__(self, tables: Sequence[Rows], outcome: Outcome) -> None:
        self._outcome = outcome
        self._own: dict[str, tuple[Rows, Names]] = {}
        self._names: dict[tuple[str, str], str] = {}
        self._found: dict[str, Names] = {}
        listing = sorted((rows for rows in tables if rows.role in SITE_ROLES), key=_customers_first)
        if not any(rows.role == "customers" for rows in listing):
            others = [rows for rows in tables if rows.role in ("tanks", "sales") and rows.field("site")]
            listing[:0] = [rows for rows in others if rows.role == "tanks"] or others
        for rows in listing:
            self._own[rows.name] = rows, self._list(rows)
        for name in outcome.mapping.depots:
            self._add("plants", name, "Added plant")

    def _add(self, group: str, text: str, place: str) -> str:
        """Add a site and return its name. A plant whose id is a customer's too gets a name of its own."""
        key = group, key_of(text)
        if key not in self._names:
            name = self._names[key] = f"{KINDS[group]} {text}" if text in self._outcome.sites else text
            self._outcome.sites[name] = Site(group, f"{place} ({name})")
        return self._names[key]

    def _list(self, rows: Rows) -> Names:
        if not rows.field("site"):
            self._outcome.assume(f"{rows.name}: each row is a site of its own, named by its row's number")
        lines = [f"Row {rows.sheet.lines[at]}" for at in rows.at] if not rows.field("site") else []
        names: Names = []
        texts = lines or rows.texts("site")
        known: dict[tuple[str, str], str] = {}
        for row, pair in enumerate(zip(self._groups(rows), texts, strict=True)):
            if pair not in known:
                known[pair] = self._add(*pair, rows.place(row)) if all(pair) else LEFT_OUT
            names.append(known[pair])
        if field := rows.field("site"):
            rows.tell_of_blanks(field, "Tables")
        return names

    def _groups(self, rows: Rows) -> list[str]:
        groups = [_GROUPS.get(rows.role, "customers")] * len(rows)
        if kind := rows.field("kind"):
            meant = [str(kind.spec.codes.get(text, "?")) for text in kind.cells.texts]
            groups = kind.each([group if group in KINDS else "?" for group in meant])
            if unknown := [text for text, group in zip(kind.texts(), groups, strict=True) if group == "?"]:
                ask = f"say what kind of site {some(unknown)} under {quoted(kind.heading)} is."
                self._outcome.refuse("Codes", kind.table.name, ask)
            groups = ["customers" if group == "?" else group for group in groups]
        for rule in rows.table.rows:
            if rule.action == "depot":
                for row in np.flatnonzero(matching(rows.sheet, rule)[rows.at]):
                    groups[row] = "plants"
        return groups

    def directory(self, field: Field | None = None, group: str = "") -> dict[str, str]:
        """Return the sites by the values of the column that `field` joins, and by their ids."""
        found: dict[str, str] = {}
        for rows, _ in self._own.values():
            for heading in rows.table.headed("site"):
                found |= dict.fromkeys(rows.sheet.columns[heading].keys, LEFT_OUT)
        ranked = sorted(self._names.items(), key=lambda entry: entry[0][0] == (group or "customers"))
        found |= {key_of(name): name for _, name in ranked} | {key: name for (_, key), name in ranked}
        join = field.spec.joins if field else None
        if join and join.table in self._own and join.column in self._own[join.table][0].table.columns:
            rows, names = self._own[join.table]
            found |= dict.fromkeys(rows.sheet.columns[join.column].keys, LEFT_OUT)
            pairs = list(zip(rows.column(join.column).keys(), names, strict=True))
            found |= (named := {key: name or LEFT_OUT for key, name in pairs})
            if shared := [key for key, name in pairs if key and name and named[key] != name]:
                facts = f"several sites have {some(shared)} under {quoted(join.column)}"
                self._outcome.refuse("Tables", join.table, f"{facts}, so join on another column.")
        return found | {"": LEFT_OUT}

    def find(self, field: Field, group: str = "") -> Names:
        directory = self.directory(field, group)
        by_cell = [directory.get(key) for key in field.cells.keys]
        if strays := [(at, field.cells.texts[at]) for at, name in enumerate(by_cell) if name is None]:
            self._outcome.unmatched[field.table.name, field.heading] = [text for _, text in strays]
        for at, text in strays:
            if (meant := field.spec.codes.get(text)) == LEFT_OUT or str(meant) in self._outcome.sites:
                by_cell[at] = str(meant)
        return list(map(by_cell.__getitem__, field.codes.tolist()))

    def of(self, rows: Rows) -> Names | None:
        """Return each row's site, or None if the table does not say."""
        if rows.name in self._own:
            return self._own[rows.name][1]
        if (field := rows.field("site")) and rows.name not in self._found:
            self._found[rows.name] = self.find(field)
            report_unmatched(rows, field, self._found[rows.name], "site")
            rows.tell_of_blanks(field, "Tables")
        return self._found.get(rows.name)

    def describe(self, rows: Rows) -> None:
        """Give each site what this table says of it. The first value met stands."""
        names = self.of(rows) or []
        for meaning, values in _facts(rows, self).items() if names else ():
            rivals = []
            for name, value in zip(names, values, strict=True):
                is_given = name and value is not None and value != "" and value == value
                if is_given and self._outcome.sites[name or ""].keys.setdefault(meaning, value) != value:
                    rivals.append(name or "")
            if rivals:
                facts = f"{some(rivals)} have more than one {label(meaning)}, and the first is used."
                self._outcome.warn("Tables", rows.name, f"{facts} Check the column {label('site')}.")


def _customers_first(rows: Rows) -> bool:
    return rows.role != "customers"


def report_unmatched(rows: Rows, field: Field, found: Sequence[object], noun: str) -> None:
    if None not in found:
        return
    lost = [text for text, name in zip(field.texts(), found, strict=True) if name is None]
    where = f" in {field.spec.joins.table}" if field.spec.joins else ""
    facts = f"{quoted(field.heading)} names no {noun}{where}"
    if not any(found):
        way_out = "Choose the column that it matches, or another meaning."
        rows.outcome.refuse("Tables", rows.name, f"{facts}: it has {some(lost)}. {way_out}")
    else:
        share = f"{len(lost):,} of {count(len(rows), 'row')}"
        way_out = "They are left out" + ', unless "Codes" says which site they mean' * (noun == "site")
        rows.outcome.warn("Tables", rows.name, f"in {share}, {facts}: {some(lost)}. {way_out}.")


def _facts(rows: Rows, sites: Sites) -> dict[str, Sequence[object]]:
    facts: dict[str, Sequence[object]] = {}
    for meaning in MEANINGS:
        if not (field := rows.field(meaning)):
            continue
        if meaning in _NUMBERS:
            facts[meaning] = rows.numbers(field).tolist()
        elif meaning in ("opens", "closes") and field.spec.unit in ("minutes", "seconds"):
            facts[meaning] = [
                clock(hours) if hours == hours else "" for hours in rows.numbers(field).tolist()
            ]
        elif meaning in _TEXTS:
            facts[meaning] = field.texts()
        elif meaning == "position":
            pairs = [
                position_in(str(cell), field.heading) or (UNREADABLE,) * 2 for cell in rows.angles(field)
            ]
            for axis, key in enumerate(("lat", "lon")):
                angles = np.array([math.nan, *(pair[axis] for pair in pairs)])
                facts[key] = rows.checked(field, angles, "a latitude and a longitude").tolist()
        elif meaning == "optional":
            facts[meaning] = [answer == "yes" if answer else None for answer in rows.answers(meaning)]
        elif meaning == "access":
            facts[meaning] = _access(rows, field)
        elif meaning == "depot":
            facts[meaning] = depots_in(rows, field, sites)
    return facts


def _access(rows: Rows, field: Field) -> Sequence[object]:
    if unknown := [text for text in dict.fromkeys(field.texts()) if text and text not in field.spec.codes]:
        ask = f"say which trucks {some(unknown)} under {quoted(field.heading)} allows."
        rows.outcome.refuse("Codes", field.table.name, ask)
    return [meant if isinstance(meant, list) and meant else None for meant in field.translated()]


def depots_in(rows: Rows, field: Field, sites: Sites) -> Names:
    depots = set(rows.outcome.named("plants"))
    found = [name if name in depots or name == LEFT_OUT else None for name in sites.find(field, "plants")]
    if lost := [text for text, name in zip(field.texts(), found, strict=True) if name is None]:
        facts = f"{quoted(field.heading)} names {some(lost)}, and there is no such plant."
        rows.outcome.refuse("Plants", rows.name, f"{facts} Add it by that name, or do not use the column.")
        rows.outcome.strangers += [text for text in dict.fromkeys(lost) if text not in rows.outcome.strangers]
    return found
