"""Demand or inflow with a column for each period, in its own table or in that of the sites."""

from mdirp.errors import InputError
from mdirp.formats.reading import Choice, Findings
from mdirp.formats.tables.cells.numbers import Numbers, cell_error
from mdirp.formats.tables.cells.periods import PeriodName
from mdirp.formats.tables.grids.grid import Row, as_text, filled
from mdirp.formats.tables.readers.draft import Draft, TankKey
from mdirp.formats.tables.recognising.layout import Table
from mdirp.formats.tables.words.units import units_in
from mdirp.limits import MAX_HISTORY
from mdirp.wording import quoted

_REPEATS = {"refuse": "Ask me to mend them", "sum": "Add them up"}


def require_horizon(table: Table, periods: int) -> None:
    if periods > MAX_HISTORY:
        raise InputError(
            f"{table.name}: there are more than {MAX_HISTORY:,} periods, the limit. Remove some."
        )


class PeriodColumns:
    """The columns of a table that each hold one period's demand or inflow."""

    def __init__(self, table: Table, key: str, numbers: Numbers, draft: Draft) -> None:
        self._table, self._key, self._draft, self._series = table, key, draft, draft.series[key]
        self._columns = [c for c in table.columns if c.period and (c.key in (None, key) or table.kind == key)]
        require_horizon(table, len(self._columns))
        first = self._columns[0].label if self._columns else ""
        heading = f"{key} {first[first.index('(') :] if '(' in first else stated_unit(table)}".strip()
        self._read = numbers.row_reader(table, [column.index for column in self._columns], key, heading)
        self._slots: list[int] = []

    def _slot_list(self) -> list[int]:
        """Register the columns' periods, once a site has a value in them.

        A second Monday is another period.
        """
        seen: dict[PeriodName, int] = {}
        repeats = len({column.period for column in self._columns}) < len(self._columns)
        for column in self._columns:
            assert column.period
            times = seen[column.period] = seen.get(column.period, 0) + 1
            period = column.period
            if repeats and period.cycle:
                period = PeriodName(period.text + f" ({times})" * (times > 1))
            elif times > 1:
                self._draft.findings.refuse(
                    self._table.name, f"two columns are headed {quoted(column.label)}. Keep one."
                )
            self._slots.append(self._series.slot(period, self._table.name))
        return self._slots

    def read(self, row: Row, tank_key: TankKey, place: str, adds: bool = False) -> bool:
        """Return whether the row had any value. With `adds`, it adds to an earlier row of its site."""
        values: list[float | None] = []
        for column in self._columns:
            cell = row[column.index] if column.index < len(row) else ""
            try:
                values.append(self._read(cell, row))
            except InputError as error:
                values.append(0)
                self._draft.findings.refuse(
                    place, cell_error(f"{self._key} in {quoted(column.name)}", cell, error)
                )
        if values.count(None) == len(values) or (
            self._key == "inflow" and self._table.kind == "sites" and not any(values)
        ):
            return False
        add = tank_key in self._series.values and (
            adds
            or self._table.kind != self._key
            or "read.product" in self._draft.findings.settings
            or repeat_rule(
                self._draft.findings, place, f"{quoted(tank_key[0])} has a second row of {self._key}"
            )
        )
        known = self._series.values[tank_key]
        for slot, value in zip(self._slots or self._slot_list(), values, strict=True):
            if value is not None:
                known[slot] = value + known.get(slot, 0) if add else value
        return True


def stated_unit(table: Table) -> str:
    """Return the part in brackets of the table's name or title, where a unit may stand: "Demand (m³)"."""
    above = [as_text(cell) for row in table.grid.rows[: max(table.header, 0)][:5] for cell in filled(row)]
    brackets = (text[text.index("(") :] for text in (*table.grid.hints, *above) if "(" in text)
    return next((text for text in brackets if "quantity" in units_in(text)), "")


def repeat_rule(findings: Findings, place: str, facts: str, advice: str = "") -> bool:
    """Return whether to add a second value to the first."""
    add = findings.settings.get("read.repeats") == "sum"
    question = "Some sites have two values for one period. What should happen?"
    if add and "read.repeats" not in findings.choices:
        findings.notes.append(f"{place}: {facts}; such values are added up.")
    findings.offer(Choice("read.repeats", question, _REPEATS, "sum" if add else None, not add))
    if not add:
        findings.refuse(place, f"{facts}. {advice}Keep one, or add them up with --set read.repeats=sum.")
    return add
