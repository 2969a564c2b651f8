"""A table under its mapping: the rows that count, and their values by meaning, in the network's units."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from mdirp.formats.mapping.applying.outcome import Outcome, some
from mdirp.formats.mapping.cells import UNREADABLE, Cells, Floats, Indices, angle_in, hours_in_cell, key_of
from mdirp.formats.mapping.meanings import MASSES, MEANINGS, SHARES, UNITS, VALUES, Step, label
from mdirp.formats.mapping.schema import ColumnMap, RowRule, TableMap
from mdirp.formats.mapping.sheets import Sheet, Tables
from mdirp.formats.tables.cells.compass import Compass
from mdirp.formats.tables.grids.grid import Cell
from mdirp.wording import count, number, quoted

_SIGNED = ("lat", "lon", "position", "x", "y", "sold", "delivered", "in_period", "at_site")
_DEEPEST_LOOKUP = 3


@dataclass(frozen=True)
class Field:
    """A column as one table's rows see it. It stands in that table, or in one that they look up."""

    table: TableMap
    sheet: Sheet
    heading: str
    at: Indices
    """For each row, the row of `sheet` that it reads, or -1."""

    @property
    def spec(self) -> ColumnMap:
        return self.table.columns[self.heading]

    @property
    def cells(self) -> Cells:
        return self.sheet.columns[self.heading]

    @cached_property
    def codes(self) -> Indices:
        return np.append(self.cells.codes, 0)[self.at]

    def texts(self) -> list[str]:
        return self.each(self.cells.texts)

    def keys(self) -> list[str]:
        return self.each(self.cells.keys)

    def translated(self) -> list[str | list[str] | None]:
        """Return each row's text by the column's codes: itself if it has none, and None if it is left out."""
        codes = self.spec.codes
        meant = [None if codes.get(text) == "" else codes.get(text, text) for text in self.cells.texts]
        return [meant[code] for code in self.codes.tolist()]

    def each(self, by_cell: list[str]) -> list[str]:
        return list(map(by_cell.__getitem__, self.codes.tolist()))

    def place(self, row: int) -> str:
        return f"{self.table.name}, row {self.sheet.lines[self.at[row]]}"


def matching(sheet: Sheet, rule: RowRule) -> Indices:
    """Return 1 for each row that has one of the rule's values."""
    cells, wanted = sheet.columns[rule.column], set(map(key_of, rule.values))
    return np.array([key in wanted for key in cells.keys], np.intp)[cells.codes]


class Rows:
    def __init__(self, tables: Tables, table: TableMap, outcome: Outcome, depth: int = 0) -> None:
        self.table, self.sheet, self.outcome = table, tables.sheet(table), outcome
        self.name, self.role = table.name, table.role
        self._tables = tables
        kept = np.ones(len(self.sheet), bool)
        for rule in table.rows:
            if rule.values and rule.action != "depot":
                kept &= matching(self.sheet, rule) == (rule.action == "keep only")
        self.at = np.flatnonzero(kept)
        self._fields: dict[str, list[Field]] = defaultdict(list)
        for heading, column in table.columns.items():
            if column.meaning and table.role in MEANINGS[column.meaning].roles:
                self._fields[column.meaning].append(self.column(heading))
        for link in self.fields("link") if depth < _DEEPEST_LOOKUP else ():
            self._look_up(tables, link, depth)

    def __len__(self) -> int:
        return len(self.at)

    def column(self, heading: str) -> Field:
        return Field(self.table, self.sheet, heading, self.at)

    def fields(self, meaning: str) -> list[Field]:
        return list(self._fields.get(meaning, ()))

    def field(self, meaning: str) -> Field | None:
        return next(iter(self.fields(meaning)), None)

    def place(self, row: int) -> str:
        return f"{self.name}, row {self.sheet.lines[self.at[row]]}"

    def texts(self, meaning: str) -> list[str]:
        field = self.field(meaning)
        return field.texts() if field else [""] * len(self)

    def answers(self, meaning: str) -> list[str]:
        """Return "yes", "no" or "" for each row."""
        if not (field := self.field(meaning)):
            return [""] * len(self)
        answers = field.each([str(field.spec.codes.get(text, text)) for text in field.cells.texts])
        if unknown := [answer for answer in answers if answer not in ("", "yes", "no")]:
            ask = f"say whether {some(unknown)} under {quoted(field.heading)} means yes or no."
            self.outcome.refuse("Codes", self.name, ask)
        return answers

    def tell_of_blanks(self, field: Field, step: Step) -> None:
        if (blank := np.flatnonzero(field.codes == 0)).size:
            facts = f"{quoted(field.heading)} is empty, so the row is left out"
            self.outcome.warn(step, self.place(blank[0]), f"{facts} ({count(blank.size, 'row')} in all).")

    def _look_up(self, tables: Tables, link: Field, depth: int) -> None:
        """Each row takes what it lacks from the row of another table that its key names."""
        join = link.spec.joins
        target = self.outcome.mapping.table(join.table) if join else None
        if not join or not target or join.column not in target.columns:
            self.outcome.refuse(
                "Tables", self.name, f"choose the column that {quoted(link.heading)} matches."
            )
            return
        other = Rows(tables, target, self.outcome, depth + 1)
        keys = other.column(join.column).keys()
        rows = {key: row for row, key in reversed(list(enumerate(keys))) if key}
        found = np.array([rows.get(key, -1) for key in link.cells.keys])[link.codes]
        if len(rows) < sum(map(bool, keys)):
            facts = f"{quoted(join.column)} repeats its values, and {self.name} takes the first row of each."
            self.outcome.warn("Tables", join.table, facts)
        if lost := [text for text, row in zip(link.texts(), found, strict=True) if text and row < 0]:
            facts = f"{some(lost)} under {quoted(link.heading)} match nothing in {join.table}."
            self.outcome.warn("Tables", self.name, facts)
        for meaning, fields in other._fields.items():
            if meaning not in self._fields and meaning != "link":
                self._fields[meaning] = [replace(f, at=np.append(f.at, -1)[found]) for f in fields]

    def numbers(self, field: Field) -> Floats:
        """Return each row's value, or NaN for an empty cell. A share of the tank comes as a fraction."""
        meaning, unit = field.spec.meaning, field.spec.unit
        measure = MEANINGS[meaning].measure
        if meaning in ("lat", "lon"):
            return self.checked(field, np.array([np.nan, *map(angle_in, self.angles(field))]), "an angle")
        if measure == "time":
            size = UNITS["time"].get(unit, 1)
            hours = field.cells.read(lambda cell: hours_in_cell(cell, size, field.table.decimal))
            return self.checked(field, hours, "a length of time")
        values = self.checked(field, field.cells.numbers(field.table.decimal).values, "a number")
        if measure in ("quantity", "stock") and unit not in SHARES:
            return values * self._factors(field)
        return values * UNITS[measure].get(unit, 1)

    def angles(self, field: Field) -> list[Cell]:
        """Return the distinct filled cells of a column of angles or positions, with the letter O settled."""
        mapping = self.outcome.mapping
        columns = (
            self._tables.sheet(table).columns[heading].distinct
            for table, heading, _ in mapping.columns("lat", "lon", "position")
        )
        headings = [heading for _, heading, _ in mapping.columns()]
        compass = Compass(self.outcome.findings, lambda: headings, lambda: chain.from_iterable(columns))
        return [
            compass.spelled(cell, field.table.name) if isinstance(cell, str) else cell
            for cell in field.cells.distinct[1:]
        ]

    def checked(self, field: Field, by_cell: Floats, what: str) -> Floats:
        """Return each row's value, after telling of those that cannot be used."""
        values = by_cell[field.codes]
        is_bad = (values == UNREADABLE) | ((values < 0) & (field.spec.meaning not in _SIGNED))
        if (bad := np.flatnonzero(is_bad)).size:
            text = quoted(field.cells.texts[field.codes[bad[0]]])
            why = "below 0" if values[bad[0]] < 0 else f"not {what}"
            facts = f"{quoted(field.heading)} is {text}, which is {why}"
            facts += f", and so in {count(bad.size - 1, 'more row')}" * (bad.size > 1)
            if "skip_unreadable" in self.outcome.mapping.allowed:
                self.outcome.assume(f"{field.place(bad[0])}: {facts}. Taken as empty")
            else:
                way_out = (
                    f"Check that it is {label(field.spec.meaning)}, and its unit, or leave the rows out."
                )
                self.outcome.refuse("Tables", field.place(bad[0]), f"{facts}. {way_out}", "skip_unreadable")
        return np.where(is_bad, np.nan, values)

    def _factors(self, field: Field) -> Floats:
        """Return each row's factor into the network's unit, by the cell's, else row's, else column's unit."""
        own = field.cells.numbers(field.table.decimal).units
        factors = np.full(len(self), self.factor(field.spec.unit, field))
        if units := self.field("unit"):
            named = [str(units.spec.codes.get(text, text)) for text in units.cells.texts]
            for code in np.unique(units.codes[units.codes > 0]).tolist():
                factors[units.codes == code] = self.factor(named[code], units)
        for unit in set(own.values()):
            factors[np.isin(field.codes, [at for at in own if own[at] == unit])] = self.factor(unit, field)
        return factors

    def factor(self, unit: str, field: Field) -> float:
        """Return what turns a quantity in this unit into the network's."""
        outcome, sizes = self.outcome, UNITS["quantity"]
        if unit and unit not in sizes:
            outcome.refuse("Codes", field.table.name, f"say which unit {quoted(unit)} is.")
        if unit in sizes and not outcome.unit:
            facts = (
                f"{quoted(field.heading)} is in {unit}, and is not converted, since the tanks state no unit."
            )
            outcome.warn("Stock", field.table.name, f'{facts} Give the "Unit of quantity".')
        if unit not in sizes or outcome.unit not in sizes:
            return 1
        factor = sizes[unit] / sizes[outcome.unit]
        if (unit in MASSES) == (outcome.unit in MASSES):
            return factor
        if density := outcome.value("density"):
            outcome.assume(f"A litre weighs {number(density)} kg")
            return factor / density if unit in MASSES else factor * density
        facts = f"{quoted(field.heading)} is in {unit}, and the tanks are in {outcome.unit}."
        outcome.refuse("Stock", field.table.name, f'{facts} Give the "{VALUES["density"]}".')
        return factor
