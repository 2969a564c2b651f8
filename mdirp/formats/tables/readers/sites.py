"""Tables of suppliers, plants or customers, or of all three with a column for the type."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

from mdirp.errors import InputError
from mdirp.formats.reading import Choice, Findings
from mdirp.formats.settings import SITE_MODELS
from mdirp.formats.tables.cells.numbers import Numbers, complaint, readings
from mdirp.formats.tables.grids.grid import Cell, Grid, Memo, Row, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.readers.period_columns import PeriodColumns
from mdirp.formats.tables.recognising.answers import IGNORE, answer, flag, meanings, settle_columns
from mdirp.formats.tables.recognising.body import Body
from mdirp.formats.tables.recognising.layout import (
    Column,
    Table,
    find_headings,
    site_column,
    table_at,
    top_rows,
)
from mdirp.formats.tables.recognising.totals import Totals
from mdirp.formats.tables.words.vocabulary import COLUMNS, GROUPS, is_total
from mdirp.limits import MAX_SITES
from mdirp.model.consistency import GROUPS as SITE_KINDS
from mdirp.model.fields import first_keys
from mdirp.model.sites import is_required
from mdirp.wording import count, listing, quoted

_SERIES_OF = {"customers": "demand", "plants": "inflow"}
_POSITION = ("x", "y", "lat", "lon")
_DEFAULTS = {"min_stock": "0", "final_stock": "0", "inflow": "0"}
_PAIR = re.compile(r"\s*[;/|]\s*|,\s+|(?<=[\dNS])\s+(?=[-−\d])|,(?=[-−])")


def site_layout(grid: Grid, kind: str, findings: Findings) -> Table:
    table = find_headings(grid, kind, site_column)
    if not table.columns and (rows := top_rows(grid)):
        table = table_at(grid, kind, max(rows, key=lambda entry: len(filled(entry[1])))[0], site_column)
    groups = SITE_KINDS if kind == "sites" else (kind,)
    keys = [*dict.fromkeys(key for group in reversed(groups) for key in first_keys(SITE_MODELS[group]))]
    periods = sum(bool(column.period) for column in table.columns)
    table.columns = [_in_context(table, column, periods) for column in table.columns]
    _name_by_first_text(table, findings)
    settle_columns(table, [*keys, "position", *["type"] * (kind == "sites")], COLUMNS, findings)
    text_keys = ("id", "type", "position")
    table.numeric = [c.index for c in table.columns if (c.key or c.period) and c.key not in text_keys]
    return table


def _in_context(table: Table, column: Column, periods: int) -> Column:
    """What a heading means in this kind of table."""
    if column.period:
        fits = table.kind == "sites" or (
            table.kind in _SERIES_OF and column.key in (None, _SERIES_OF[table.kind])
        )
        is_year = (column.period.number or 0) > 1900
        is_alone = not column.key and periods == 1
        return column if fits and not is_year and not is_alone else Column(column.index, column.label)
    if column.key == "capacity" and table.kind == "suppliers":
        return replace(column, key="availability", rank=9)
    if column.key == "id" and GROUPS.within(column.label) - {table.kind}:
        return replace(column, rank=column.rank + 20)  # such as the depot that serves a customer today
    if column.key == "type" and any(map(GROUPS.key, table.cells([column.index], 20))):
        return replace(column, rank=0)
    return replace(column, rank=column.rank + 1) if column.key == "type" else column


def _name_by_first_text(table: Table, findings: Findings) -> None:
    """With no heading for the sites' names, a first column of distinct texts is taken for them."""
    if table.column("id") or any(str(value) == "id" for value in findings.settings.values()):
        return
    for column in table.columns[:5]:
        cells = filled(list(table.cells([column.index], 20)))
        if cells and not column.key and not column.period:
            if len(set(cells)) == len(cells) and not any(map(readings, cells[:1])):
                table.columns[column.index] = replace(column, key="id")
                findings.warnings.append(
                    f"{table.name}: the column {quoted(column.name)} is taken for the sites' names. "
                    f"{flag('column.HEADING', 'id')} takes another."
                )
            return


class SiteReader:
    def __init__(self, table: Table, numbers: Numbers, draft: Draft) -> None:
        self._table, self._draft, self._findings = table, draft, draft.findings
        self._body = Body(table, draft.findings)
        self._columns = {
            c.key: c for c in table.columns if c.key and not c.period and c.index in table.numeric
        }
        self._at = {key: table.index(key) for key in ("id", "type", "position")}
        if (pair := table.column("position")) and "lat" not in self._columns:
            self._columns |= {"lat": pair, "lon": pair}
        self._readers = {
            key: numbers.reader(table, [c.index], key, c.label) for key, c in self._columns.items()
        }
        self._periods = {
            group: PeriodColumns(table, key, numbers, draft)
            for group, key in _SERIES_OF.items()
            if table.kind in (group, "sites")
        }
        self._group_of = Memo(self._group)
        self._unknown_types: set[Cell] = set()
        self._totals = Totals(table, self._columns)
        self._paths: dict[str, list[int]] = defaultdict(list)
        self._empty: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._limited: list[str] = []
        self._unused: dict[tuple[str, str], list[str]] = defaultdict(list)

    def read(self) -> None:
        table = self._table
        for key, example in (("id", "Name"), *[("type", "Type")] * (table.kind == "sites")):
            if self._at[key] is None and any(table.grid.filled_rows(table.start)):
                way_out = f'Head one "{example}", or point to it with {flag("column.HEADING", key)}.'
                self._findings.refuse(table.name, f"no column gives the {key} of each site. {way_out}")
                self._draft.reported |= {(group,) for group in SITE_KINDS if table.kind in (group, "sites")}
                return
        for index, row in self._body:
            name = as_text(cell_at(row, self._at["id"]))
            if not self._is_dressing(index, row, name):
                self._add(index, row, name)
        self._body.report()
        for group in self._paths:
            self._require_columns(group)
        self._report_gaps()

    def _is_dressing(self, index: int, row: Row, name: str) -> bool:
        cells, literal = filled(row), self._table.grid.literal
        has_values = any(cell_at(row, column) != "" for column in self._table.numeric)
        may_be_bare = self._table.kind == "suppliers" and name and (literal or not self._has_positions())
        label = name or next((cell for cell in cells if isinstance(cell, str) and not readings(cell)), "")
        if (is_total(label) or not label) and has_values and self._totals.is_total(row, label):
            self._body.leave_out(index, "a total")
        elif len(cells) == 1 and not may_be_bare and not readings(cells[0]):
            self._body.leave_out_text(index, as_text(cells[0]), may_be_site=bool(name))
        elif not name and not any(readings(cell_at(row, column)) for column in self._table.numeric):
            self._body.leave_out(index, "text alone")
        else:
            return False
        return True

    def _has_positions(self) -> bool:
        return any(key in self._columns for key in _POSITION)

    def _group(self, cell: Cell) -> str | None:
        text = " ".join(as_text(cell).split())
        within = GROUPS.within(text) if len(text) > 2 else set()
        known = GROUPS.key(text) or (within.pop() if len(within) == 1 else None)
        options = meanings(SITE_KINDS)
        chosen = answer(self._findings, options, f"type.{text}")
        if text and (chosen or not known):
            self._findings.offer(
                Choice(f"type.{text}", f"What is a site of type {quoted(text)}?", options, chosen)
            )
        return chosen or known

    def _add(self, index: int, row: Row, name: str) -> None:
        table, draft, place = self._table, self._draft, self._table.grid.place(index, name)
        kind = cell_at(row, self._at["type"])
        group = self._group_of[kind] if table.kind == "sites" else table.kind
        if group is None:
            other = f", or say which it is with {flag(f'type.{as_text(kind)}', 'customers')}" if kind else ""
            stated = quoted(kind) if kind else "empty"
            draft.reported |= {(each,) for each in SITE_KINDS}
            if not kind or kind not in self._unknown_types:
                self._unknown_types.add(kind)
                self._findings.refuse(
                    place, f"the type is {stated}. Write supplier, plant or customer{other}."
                )
            return
        if group == IGNORE:
            self._body.leave_out(index, "a type that is left out")
            return
        if sum(map(len, draft.sites.values())) >= MAX_SITES:
            raise InputError(
                f"{table.name}: there are more than {MAX_SITES:,} sites, the limit. Split by region."
            )
        site: dict[str, Any] = {"id": name} if name else {}
        path = (group, len(draft.sites[group]))
        draft.sites[group].append(site)
        draft.places[path] = place
        draft.aliases[name] = [as_text(cell_at(row, c.index)) for c in table.columns if c.is_alias]
        self._totals.add(row)
        self._paths[group].append(path[1])
        for key in self._columns:
            self._fill(site, path, key, row)
        if not name:
            draft.reported.add((*path, "demand"))
        elif group in self._periods and not self._periods[group].read(row, name, place):
            other_series = any(readings(cell_at(row, c.index)) - {0} for c in table.columns if c.period)
            self._unused[group, "demand per period"] += [name] * (other_series and group == "plants")

    def _fill(self, site: dict[str, Any], path: tuple[str, int], key: str, row: Row) -> None:
        column, group, name = self._columns[key], path[0], site.get("id", "")
        cell, read = cell_at(row, column.index), self._readers[key]
        if (group, key) == ("suppliers", "capacity") and "availability" not in self._columns:
            key = "availability"  # as in a table of suppliers alone
            self._limited += [name] * bool(readings(cell))
        if key not in SITE_MODELS[group].model_fields:
            self._unused[group, key] += [name] * bool(readings(cell) - {0})
            return
        try:
            value = read(_half(cell, key) if column.key == "position" else cell)
        except InputError as error:
            if f"{group}.{key}" not in self._findings.settings:
                self._draft.refuse((*path, key), self._draft.places[path], complaint(key, cell, error))
            return
        if value is not None:
            site[key] = value
        elif key not in _POSITION and not is_required(SITE_MODELS[group], key):
            self._empty[group, key].append(name)

    def _require_columns(self, group: str) -> None:
        """One problem for a missing column, and not one for each of its rows."""
        for key in first_keys(SITE_MODELS[group]):
            setting = f"{group}.{key}"
            if key in (*self._columns, *_POSITION, "id", "demand") or setting in self._findings.settings:
                continue
            if key == "availability" and self._limited:
                continue
            if not is_required(SITE_MODELS[group], key):
                self._empty[group, key] = [""] * len(self._paths[group])
                continue
            self._draft.reported |= {(group, index, key) for index in self._paths[group]}
            self._findings.missing.append(setting)
            self._findings.refuse(
                self._table.name,
                f"no column gives the {key} of the {group}{self._unknown_columns()}. Add one, point to it "
                f"with {flag('column.HEADING', key)}, or give all the same with {flag(setting, 'NUMBER')}.",
            )

    def _unknown_columns(self) -> str:
        names = [quoted(c.name) for c in self._table.columns if c.label and not c.key and not c.period]
        return f" (not known: {listing(names)})" if names else ""

    def _report_gaps(self) -> None:
        table, findings = self._table, self._findings
        for group, paths in self._paths.items():
            defaults = []
            for (owner, key), names in self._empty.items():
                if owner == group and key != "inflow" and f"{group}.{key}" not in findings.settings:
                    whom = (
                        "" if len(names) == len(paths) else f" for {listing([quoted(n) for n in names], 3)}"
                    )
                    defaults.append(f"{key} {_DEFAULTS.get(key, 'unlimited')}{whom}")
            used = f"; by default, {'; '.join(defaults)}" if defaults else ""
            findings.notes.append(f"{table.name}: {count(len(paths), group[:-1])}{used}.")
        if self._limited:
            whose = listing([quoted(name) for name in self._limited], 3)
            findings.warnings.append(
                f"{table.name}: the capacity of {whose} is read as availability over the whole horizon."
            )
        for (group, key), names in self._unused.items():
            if names:
                whose = listing([quoted(name) for name in names], 3)
                findings.warnings.append(
                    f"{table.name}: {group} have no {key}, so that of {whose} is left out."
                )


def _half(cell: Cell, key: str) -> Cell:
    """The latitude or the longitude in a cell that holds both."""
    text = as_text(cell).strip("()[] ")
    halves = _PAIR.split(text[:100])
    halves = halves if len(halves) == 2 else text.split(",")
    if text and len(halves) != 2:
        raise InputError("Write latitude and longitude, as in -25.43, -49.27.")
    return halves[key == "lon"].strip() if text else ""
