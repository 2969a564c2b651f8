"""The user's word on what a table, column, setting or type of site means, and the questions about it."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from mdirp.formats.keys import SETTING_KEYS, SITE_KEYS
from mdirp.formats.reading import Choice, Findings
from mdirp.formats.tables.cells.clock import is_opening, is_time
from mdirp.formats.tables.cells.days import names_weekdays
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import as_text, column_letter
from mdirp.formats.tables.recognising.layout import Column, Table
from mdirp.formats.tables.recognising.markers import possible_status
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.units import is_money, is_share_of_tank, unit_mismatch
from mdirp.formats.tables.words.vocabulary import Vocabulary, folded, has_word, is_total
from mdirp.wording import listing, nearest, quoted

IGNORE = "ignore"
GUESSED = 50
"""The rank of a column that is known only by its values."""
_AXES = (("x", "y"), ("lat", "lon"))
MEANINGS = {
    **{name: key.label for name, key in (SITE_KEYS | SETTING_KEYS).items()},
    "id": "Name of the site",
    "type": "Type of site",
    "position": "Latitude and longitude",
    "capacity": "Tank capacity",
    "demand": "Demand per period",
    "inflow": "Inflow per period",
    "max_vehicles": "Most vehicles",
    "name": "Name of the network",
    "periods": "Number of periods",
    "input_ratio": "Input per unit of product",
    "vehicle.capacity": "Vehicle capacity",
    "vehicle.fixed_cost": "Fixed cost per vehicle and period",
    "vehicle.cost_per_distance": "Cost per unit of distance",
    "units.period": "Unit of time",
    "active": "In use or not",
    "level": "Level in the tank",
    "opening": "Level at the start of the period",
    "received": "Delivered since the last reading",
    IGNORE: "Leave out",
}
"""A key's label, spelled out where a form shows it alone."""
_NEVER_PROPOSED = ("unit", "active", "document", "opening", "received", "town", "state", "country")
"""Keys that a table may well lack, and that are not proposed."""


def option_labels(keys: Collection[str]) -> dict[str, str]:
    return {key: MEANINGS.get(key) or key.replace("_", " ").capitalize() for key in (*keys, IGNORE)}


def set_option(key: str, value: str) -> str:
    """Return the option as a shell takes it."""
    text = f"{key}={value}"
    if text.replace(".", "").replace("=", "").replace("_", "").isalnum():
        return f"--set {text}"
    return f"--set '{text}'" if "$" in text or '"' in text else f'--set "{text}"'


def user_choice(findings: Findings, options: Mapping[str, str], *keys: str) -> str | None:
    """Return the value set for the first of these keys that has one."""
    for key in keys:
        for typed, value in findings.settings.items():
            if folded(typed) != folded(key):
                continue
            findings.answered.add(typed)
            if value in options:
                return str(value)
            findings.refuse(
                f"--set {typed}", f'{quoted(value)} is unknown. Did you mean "{nearest(value, options)}"?'
            )
    return None


def resolve_columns(table: Table, keys: Collection[str], vocabulary: Vocabulary, findings: Findings) -> None:
    """Leave each of `keys` with at most one column, and say what became of every column."""
    options, used = option_labels(keys), _used_columns(table)
    times = Counter(folded(column.name) for column in table.columns)
    names = {c.index: c.name if times[folded(c.name)] == 1 else column_letter(c.index) for c in table.columns}
    columns = []
    for column in table.columns:
        name = names[column.index]
        if chosen := user_choice(findings, options, f"column.{table.name}.{name}", f"column.{name}"):
            column = Column(
                column.index,
                column.label,
                None if chosen == IGNORE else chosen,
                rank=-1,
                product=column.product,
            )
        elif column.key and column.key not in keys and not column.period:
            column = replace(column, key=None)
        columns.append(column)
    table.columns = columns
    settings = {column.index: f"column.{table.name}.{names[column.index]}" for column in columns}
    undecided = _resolve_duplicates(table, settings, used, findings)
    is_placed = table.column("position") or any(all(map(table.column, axes)) for axes in _AXES)
    settled = {"position", *_AXES[0], *_AXES[1]} if is_placed else set()
    free = [key for key in keys if not table.column(key) and key not in (*settled, *_NEVER_PROPOSED)]
    left_out = []
    for column in table.columns:
        if column.period or (not column.key and column.index not in used):
            continue
        is_open = not column.key and column.rank == 0
        doubtful = is_open and _check_unknown_column(
            table, column, settings[column.index], vocabulary, free, findings
        )
        question = f"Column {quoted(column.name)} of {table.name}"
        doubtful = doubtful or column.index in undecided or (column.rank == GUESSED and bool(column.key))
        if column.key and column.rank == GUESSED:
            findings.warnings.append(
                f"{table.name}: {quoted(column.name)} is an unknown heading, and by its values is read as "
                f"{column.key}. If that is wrong, "
                f"leave it out with {set_option(settings[column.index], IGNORE)}."
            )
        findings.offer(Choice(settings[column.index], question, options, column.key or IGNORE, doubtful))
        left_out += [quoted(column.name)] * (not column.key)
    _describe(table, left_out, findings)


def _used_columns(table: Table) -> set[int]:
    """Return the columns with something in them, found without reading a long table through."""
    unseen = {column.index for column in table.columns if not column.period}
    used = set(unseen)
    for _, row in zip(range(20_000), table.grid.filled_rows(table.start), strict=False):
        unseen -= {index for index in unseen if index < len(row[1]) and row[1][index] != ""}
        if not unseen:
            break
    return used - unseen


def _resolve_duplicates(
    table: Table, settings: dict[int, str], used: set[int], findings: Findings
) -> set[int]:
    """Returns the columns that the user must decide on."""
    undecided = set()
    keyed = [
        column
        for column in table.columns
        if column.key not in (None, "unit", "compartment") and not column.period
    ]
    for key, product in dict.fromkeys((column.key or "", column.product) for column in keyed):
        rivals = [column for column in keyed if (column.key, column.product) == (key, product)]
        unfit = {c.index: why for c in rivals if c.rank >= 0 and (why := unit_mismatch(key, c.label))}
        money = {c.index for c in rivals if c.rank >= 0 and is_money(key, c.label)}
        rivals.sort(key=lambda c: (c.index not in used, c.index in unfit, c.index in money, c.rank))
        best = rivals[0]
        if best.index in money:
            findings.warnings.append(
                f"{table.name}: {quoted(best.name)} is money, but is read as {key}. "
                "Check that the tanks and vehicles are measured alike."
            )
        way_out = f"or leave it out with {set_option(settings[best.index], IGNORE)}."
        if best.index in unfit and not is_share_of_tank(key, best.label):
            findings.refuse(table.name, f"{unfit[best.index]}, {way_out}")
            undecided.add(best.index)
        for other in rivals[1:]:
            is_tie = other.rank == best.rank and other.index in used and other.index not in unfit
            is_tie &= (other.index in money) == (best.index in money)
            if is_tie and key not in ("id", "type", "period", "product", "active", "document"):
                both = f"{quoted(best.name)} and {quoted(other.name)} both give {key}"
                findings.refuse(table.name, f"the columns {both}. Remove the first, {way_out}")
                undecided |= {best.index, other.index}
            elif key != "id":
                table.columns[other.index] = replace(other, key=None, rank=1)
            else:
                table.columns[other.index] = replace(other, key=None, rank=max(1, other.rank), is_alias=True)
    return undecided


def _check_unknown_column(
    table: Table, column: Column, setting: str, vocabulary: Vocabulary, free: list[str], findings: Findings
) -> bool:
    """Warn of an unknown column that may matter, or refuse a mistyped one. Return whether it may matter."""
    cells = table.sample(column.index, 50)
    is_of_sites = "window" in (*free, *(other.key for other in table.columns))
    timed = sum(is_opening(cell) or is_time(cell) or names_weekdays(str(cell)) for cell in cells)
    if is_of_sites and 2 * timed > len(cells):
        findings.warnings.append(
            f"{table.name}: the column {quoted(column.name)} holds hours or weekdays but is unknown, and "
            f"left out. To use it: {set_option(setting, 'KEY')}, where KEY is window, opens, closes, "
            "closed or open_days."
        )
        return True
    if table.kind == "vehicle" and 2 * timed > len(cells):
        findings.warnings.append(
            f"{table.name}: the column {quoted(column.name)} holds hours or weekdays, and is left out. "
            "Give a type's longest shift as max_hours, and the hours of work as its plant's window."
        )
        return True
    if is_of_sites and not table.column("active") and (mark := possible_status(table, column)):
        findings.warnings.append(
            f"{table.name}: the column {quoted(column.name)} says {quoted(as_text(mark))} of some "
            "sites, and is "
            "left out: all sites are planned. To leave some out, add a column Active with Yes or No."
        )
        return True
    if has_word(column.label, synonyms.CONTACT_WORDS):
        return False
    if (
        not free
        or is_total(column.label)
        or 2 * sum(bool(possible_numbers(cell)) for cell in cells) < len(cells)
    ):
        return any(key in free for key in ("id", "period"))
    if key := vocabulary.mistyped(column.label, free):
        findings.refuse(
            table.name,
            f'the column {quoted(column.name)} is unknown. Did you mean "{key}"? Rename it, or say so with '
            f"{set_option(setting, key)} (or ={IGNORE}).",
        )
    else:
        findings.warnings.append(
            f"{table.name}: the column {quoted(column.name)} holds numbers but is unknown, and left out. "
            f"To use it: {set_option(setting, 'KEY')}, where KEY is {listing(free, 8, 'or')}."
        )
    return True


def _describe(table: Table, left_out: list[str], findings: Findings) -> None:
    read = [
        column.key
        if column.label == column.key
        else f"{quoted(column.name)} as {column.key}" + f" of {column.product}" * bool(column.product)
        for column in table.columns
        if column.key and not column.period
    ]
    if periods := [quoted(column.name) for column in table.columns if column.period]:
        read.append(
            f"{periods[0]} to {periods[-1]} as periods" if periods[1:] else f"{periods[0]} as a period"
        )
    findings.notes.append(f"{table.name}: read {listing(read, 20) or 'no column'}.")
    if left_out:
        findings.notes.append(
            f"{table.name}: left out the column{'s' * (len(left_out) > 1)} {listing(left_out, 20)}."
        )
