"""Cells to numbers. Whether 1.200 is about one or over a thousand is settled by the other cells, or asked."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain
from statistics import median
from typing import NamedTuple

from mdirp.errors import InputError
from mdirp.formats.reading import Choice, Findings
from mdirp.formats.tables.cells.compass import Compass
from mdirp.formats.tables.grids.grid import Cell, Memo, Row, as_text, cell_at
from mdirp.formats.tables.recognising.layout import Table
from mdirp.formats.tables.words.units import QUANTITIES, Scales, is_unit, units_in
from mdirp.formats.tables.words.vocabulary import folded
from mdirp.limits import MAX_NUMBER
from mdirp.wording import quoted

_PARTS = re.compile(r"([^\d.,+-]*)([+-]?)\s*([^\d.,+-]*)([\d.,][\d.,' ]*)(e[+-]?\d+)?(.*)", re.IGNORECASE)
_STYLES = {
    "point": re.compile(
        r"(\d*|[1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3}|[1-9]\d{0,2}([ ']\d{3})+)(\.\d*)?"
    ),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}(\.\d{3})+|[1-9]\d{0,2}([ ']\d{3})+)(,\d*)?"),
}
_DIGITS = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}
_SIGNS = str.maketrans("−–—’", "---'")
_DEGREES = re.compile(
    r"([NSZEWLO-]?) *([\d.,]+) *(?:[°º˚] *(?:([\d.,]+) *['′’] *(?:([\d.,]+) *(?:[\"″”]|'')?)?)?)?"
    r" *([NSZEWLO]?)"
)
_DASHES = {"-", "--", "–", "—", "r$ -", "$ -"}
_NOT_GIVEN = {"n/a", "na", "n.a.", "n/d", "none", "null", "nenhum", "nenhuma"}
_UNLIMITED = {"no limit", "unlimited", "sem limite", "ilimitado", "ilimitada", "livre"}
_LIMITS = {"availability", "capacity", "max_vehicles", "vehicle.max_route_distance", "vehicle.max_hours"}
_SIGNED = {"x", "y", "lat", "lon"}
_NEVER_THOUSANDS = {"input_ratio", "road_factor"}
_PER_QUANTITY = {"holding_cost", "price"}

Reader = Callable[[Cell], float | None]
"""Reads a cell, giving None if it is empty. An `InputError` is worded to follow the cell's value."""
RowReader = Callable[[Cell, Row], float | None]


class Written(NamedTuple):
    """A number as text: its value under each decimal mark that fits, and the unit beside it."""

    values: dict[str, float]
    unit: str


def parse(text: str) -> Written | None:
    text = unicodedata.normalize("NFKC", text[:80]).translate(_SIGNS).strip().removeprefix("'")
    if bracketed := re.fullmatch(r"\((.*\d)\)|([^-]*\d)-", text):
        text = f"-{bracketed[1] or bracketed[2]}"
    parts = _PARTS.fullmatch(text)
    if not parts or not any(map(str.isdigit, parts[4])):
        return None
    unit, digits = f"{parts[1]}{parts[3]} {parts[6]}".strip(), parts[4].strip()
    if unit and not is_unit(unit):
        return None
    exponent = parts[5] or ("e-2" if "%" in unit else "")
    values = {
        mark: float(parts[2] + digits.translate(_DIGITS[mark]) + exponent)
        for mark, style in _STYLES.items()
        if style.fullmatch(digits)
    }
    return Written(values, unit) if values else None


def possible_numbers(cell: Cell) -> set[float]:
    """Return every number that the cell may mean."""
    if isinstance(cell, str):
        written = parse(cell)
        return set(written.values.values()) if written else set()
    return {cell} if isinstance(cell, float) else set()


def degrees_in(text: str) -> float | None:
    """Parse decimal degrees, or degrees, minutes and seconds, with a sign or a compass letter.

    O counts as west here, so a cell that is read for its value goes through `Compass` first.
    """
    parts = _DEGREES.fullmatch(text.translate(_SIGNS).upper())
    if not parts:
        return None
    try:
        whole, minutes, seconds = (float((parts[n] or "0").replace(",", ".")) for n in (2, 3, 4))
    except ValueError:
        return None
    is_negative = {parts[1], parts[5]} & set("-SZWO")
    return (whole + minutes / 60 + seconds / 3600) * (-1 if is_negative else 1)


def _marks(cells: Iterable[Cell]) -> dict[str, str]:
    """Return the decimal marks that these cells prove, each with a cell that does."""
    proofs: dict[str, str] = {}
    for cell in dict.fromkeys(c for c in cells if isinstance(c, str) and ("." in c or "," in c)):
        written = parse(cell)
        if written and len(written.values) == 1:
            proofs.setdefault(next(iter(written.values)), cell)
    return proofs


class Numbers:
    def __init__(self, tables: Sequence[Table], findings: Findings) -> None:
        self._tables, self.findings = tables, findings
        headings = [(column.key, column.label) for t in tables for column in t.columns if column.key]
        self.scales = Scales(findings, headings)
        self._proofs = cache(self._find_proofs)
        self._told: set[tuple[str | None, bool]] = set()
        self._compass = Compass(
            findings, lambda: (c.label for t in tables for c in t.columns), self._positions
        )

    def _positions(self) -> Iterator[Cell]:
        for table in self._tables:
            yield from table.cells([c.index for c in table.columns if c.key in ("lat", "lon", "position")])

    def row_reader(self, table: Table, columns: Sequence[int], key: str, heading: str) -> RowReader:
        """Return a reader like `reader`'s, which also converts from the unit that each row names."""
        plain = self.reader(table, columns, key, heading)
        units = table.units_of(columns[0]) if columns and key in QUANTITIES | _PER_QUANTITY else None
        if not units or "quantity" in units_in(heading):
            return lambda cell, _: plain(cell)
        if key in _PER_QUANTITY and _is_independent_of_unit(table, columns[0], units.index):
            return lambda cell, _: plain(cell)

        def in_unit(unit: Cell) -> Reader:
            whose = f"a row with {quoted(unit)} under {quoted(units.name)}"
            if unit and "quantity" not in units_in(as_text(unit)) and not is_blank(as_text(unit), "unit"):
                line = (
                    f"{table.name}: {whose} is in an unknown unit. Nothing was converted: check the numbers."
                )
                self.findings.warnings += [line] * (line not in self.findings.warnings)
            what = f"{quoted(heading)} in {whose}" if key in _PER_QUANTITY else whose
            return self.reader(table, columns, key, f"{unit} {heading}", what) if unit else plain

        readers = Memo(in_unit)
        return lambda cell, row: readers[cell_at(row, units.index)](cell)

    def reader(self, table: Table, columns: Sequence[int], key: str, heading: str, what: str = "") -> Reader:
        """Return a function that reads the cells of these columns as `key`, in the network's units."""
        where = f"{table.name}: {what or quoted(heading)}"
        factor = cache(lambda unit: self.scales.factor(key, f"{unit} {heading}", where))
        settled: list[str] = []

        def from_text(text: str) -> float | None:
            if is_blank(text, key):
                return None
            if key in ("lat", "lon") and degrees_in(text.strip()) is not None:
                return degrees_in(self._compass.spelled(text.strip(), where))
            values, unit = _written(text, key)
            if len(set(values.values())) == 1 or key in _NEVER_THOUSANDS or "%" in unit:
                value = min(values.values(), key=abs)
            else:
                settled[:] = settled or [self._settle(table, columns, key, text, values)]
                value = values[settled[0]]
            return _checked(_scaled(value, factor(unit)), key)

        texts, plain = Memo(from_text), factor("")

        def read(cell: Cell) -> float | None:
            if isinstance(cell, str):
                return texts[cell]
            if isinstance(cell, float):
                return cell if plain == 1 and 0 <= cell <= MAX_NUMBER else _checked(_scaled(cell, plain), key)
            raise InputError("That is a date. Format the cell as a number, and type the number again.")

        return read

    def uses_decimal_comma(self) -> bool:
        return {mark for table in self._tables for mark in self._proofs(table, False)} == {"comma"}

    def _find_proofs(self, table: Table, positions: bool) -> dict[str, str]:
        angles = {column.index for column in table.columns if column.key in ("lat", "lon")}
        return _marks(table.cells([i for i in table.numeric if (i in angles) == positions]))

    def _evidence(self, table: Table, columns: Sequence[int]) -> Iterator[dict[str, str]]:
        """Look for the decimal mark from the nearest cells outwards.

        Positions, pasted from maps, come last.
        """
        yield _marks(table.cells(columns))
        same_file = [other for other in self._tables if other.grid.file == table.grid.file]
        for positions in (False, True):
            for scope in ([table], same_file, self._tables):
                yield {mark: cell for other in scope for mark, cell in self._proofs(other, positions).items()}

    def _settle(
        self, table: Table, columns: Sequence[int], key: str, text: str, values: dict[str, float]
    ) -> str:
        mark, why, doubtful = self.findings.settings.get("read.decimal"), "as set", False
        if not mark:
            proofs = next(filter(None, self._evidence(table, columns)), {})
            if len(proofs) == 1:
                ((mark, proof),) = proofs.items()
                why = f"going by {quoted(proof)}"
            elif not proofs:
                (mark, why), doubtful = self._likelier(table, columns, key, values), True
        options = {name: f"{value:.15g} (decimal {name})" for name, value in values.items()}
        choice = Choice(
            "read.decimal", f"What does {quoted(text)} mean?", options, mark, doubtful or not mark
        )
        self.findings.offer(choice)
        if (mark, doubtful) not in self._told:
            self._told.add((mark, doubtful))
            self._tell(table, columns, text, choice, why)
        # Unsettled numbers have been refused; the larger reading lets other problems be found.
        return mark or max(values, key=lambda name: abs(values[name]))

    def _likelier(
        self, table: Table, columns: Sequence[int], key: str, values: dict[str, float]
    ) -> tuple[str | None, str]:
        """Choose between two readings by the size of the true numbers in a workbook's other cells."""
        if table.grid.delimiter == ",":
            return "point", "as is usual where commas part the columns"
        beside = table.cells(columns if table.kind != "settings" else ())
        tanks = (t.cells([c.index]) for t in self._tables for c in t.columns if c.key in QUANTITIES)
        for cells in (beside, chain.from_iterable(tanks) if key in QUANTITIES else ()):
            if len(others := [cell for cell in cells if isinstance(cell, float) and cell > 0]) > 1:
                near = [mark for mark, value in values.items() if 0.05 < abs(value) / median(others) < 20]
                return next(iter(near), None), "going by the size of the numbers beside it"
        return None, ""

    def _tell(self, table: Table, columns: Sequence[int], text: str, choice: Choice, why: str) -> None:
        rows = table.grid.filled_rows(table.start)
        place = table.grid.place(next((index for index, row in rows if text in row), table.start))
        if choice.taken is None:
            self.findings.refuse(
                place,
                f"{quoted(text)} can be {' or '.join(choice.options.values())}, and the other numbers do not "
                "settle it. Choose with --set read.decimal=point or --set read.decimal=comma.",
            )
            return
        other = "comma" if choice.taken == "point" else "point"
        line = f"{place}: {quoted(text)} is read as {choice.options[choice.taken]}, {why}"
        lines = self.findings.warnings if choice.doubtful else self.findings.notes
        lines.append(f"{line} (--set read.decimal={other} changes that).")


def _is_independent_of_unit(table: Table, column: int, units: int) -> bool:
    """Return whether a cost has one size in rows of different units, and so is not per the row's unit."""
    costs = defaultdict(list)
    for _, row in table.grid.filled_rows(table.start):
        if (unit := units_in(as_text(cell_at(row, units))).get("quantity")) and (
            cost := possible_numbers(cell_at(row, column)) - {0}
        ):
            costs[unit.size].append(min(cost))
    if len(costs) < 2:
        return False
    small, large = min(costs), max(costs)
    return median(costs[large]) / median(costs[small]) < math.sqrt(large / small)


def is_blank(text: str, key: str) -> bool:
    if text[:1].isdigit():
        return False
    word = folded(text[:40])
    is_series = key in ("demand", "quantity")
    return (
        not word
        or word in _DASHES
        or (word in _NOT_GIVEN and not is_series)
        or (word in _UNLIMITED and key in _LIMITS)
    )


def _written(text: str, key: str) -> Written:
    if text.isdecimal() and len(text) < 80:
        return Written({"point": float(text)}, "")
    written = parse(text) if len(text) < 80 else None
    if text == "#UNCALCULATED":
        raise InputError("Its formula has no saved value. Open the workbook in Excel and save it.")
    if written is None:
        is_error = text.startswith(("#", "Err:"))
        raise InputError("Mend the formula, or type the number." if is_error else "Write a finite number.")
    if written.unit:
        units = units_in(written.unit)
        if "share" in units and key not in _NEVER_THOUSANDS:
            raise InputError("Write the amount itself, not a percentage.")
        if set(units) == {"period"} and key.endswith(("stock", "capacity")):
            raise InputError("Write a quantity, not a time.")
    return written


def _scaled(value: float, factor: float) -> float:
    return value if factor == 1 else float(f"{value * factor:.15g}")


def _checked(value: float, key: str) -> float:
    if not math.isfinite(value) or abs(value) > MAX_NUMBER:
        raise InputError(f"Use at most {MAX_NUMBER:,.0f}.")
    if value < 0 and key not in _SIGNED:
        raise InputError("Use 0 or more.")
    return value


def cell_error(what: str, cell: Cell, error: InputError) -> str:
    """Return a message on a bad cell, such as ``capacity is "ten". Write a finite number.``"""
    return f"{what} is {quoted(cell if isinstance(cell, float) else as_text(cell))}. {error}"
