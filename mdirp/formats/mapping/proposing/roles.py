"""What each table holds. The first test that a table passes gives its role."""

from collections.abc import Callable, Sequence

import numpy as np

from mdirp.formats.mapping.cells import key_of
from mdirp.formats.mapping.proposing.joins import codes_of, keys_of, matches
from mdirp.formats.mapping.proposing.profiles import Column, Table
from mdirp.formats.tables.words.units import hours_in
from mdirp.formats.tables.words.vocabulary import SETTINGS

BY_SHAPE = "The table's role is a guess from its shape."
_LONGEST_ORDER_BOOK = 45
Verdict = tuple[str, bool] | None
"""A role, and whether it is sure."""


def assign_roles(tables: Sequence[Table], new: Sequence[Table]) -> None:
    """Give each of the `new` tables a role, in the light of all the `tables`."""
    rest = []
    for table in new:
        others = [other for other in tables if other is not table]
        if verdict := next(filter(None, (test(table, others) for test in _TESTS)), None):
            _give(table, *verdict)
        else:
            rest.append(table)
    if rest and not any(table.map.role == "customers" for table in tables):
        best = max(rest, key=lambda table: _as_customers(table, tables))
        sold = [table for table in tables if table.map.role == "sales"]
        if not sold or best.has_coordinates or any(matches(codes_of(t), keys_of(rest)) for t in sold):
            rest.remove(best)
            _give(
                best,
                "customers",
                best.has_coordinates or best.says("town") or best.is_named("site") or best.says("site"),
            )
    for table in rest:
        _give(table, *_beside_customers(table, tables))


def _give(table: Table, role: str, is_sure: bool) -> None:
    table.map.role = role
    if not is_sure:
        doubt = "Nothing shows what this table holds." if role == "unused" else BY_SHAPE
        table.map.doubt = f"{doubt} {table.map.doubt}".strip()


def _empty(table: Table, _: Sequence[Table]) -> Verdict:
    return ("unused", True) if not len(table) or table.sheet.grid.hidden else None


def _square(table: Table, others: Sequence[Table]) -> Verdict:
    columns = table.columns[-len(table) :]
    if len(table) < 3 or len(table.columns) - len(table) not in (0, 1):
        return None
    diagonal = np.array([column.values[at] for at, column in enumerate(columns[:30])])
    if np.nan_to_num(diagonal).any() or sum(column.is_number for column in columns[:30]) < len(diagonal) - 1:
        return None
    if table.is_named("distance"):
        return "distances", True
    if table.is_named("duration minutes hour") or hours_in(table.map.name):
        return "durations", True
    return "durations" if any(other.map.role == "distances" for other in others) else "distances", False


def _oblong(table: Table, others: Sequence[Table]) -> Verdict:
    """A table with sites on both edges holds distances or times, whatever its shape."""
    if table.columns[0].is_date or not site_headed(table, others):
        return None
    if not matches(table.columns[:1], keys_of(others)) and not table.is_named("distance"):
        return None
    return "durations" if table.is_named("duration minutes") else "distances", False


def _parameters(table: Table, _: Sequence[Table]) -> Verdict:
    if not 2 <= len(table.columns) <= 4 or len(table) > 80:
        return None
    known = sum(SETTINGS.key(text) is not None for text in table.columns[0].cells.texts[1:])
    return ("parameters", True) if table.is_named("parameter") or known > max(1, len(table) / 3) else None


def _legs(table: Table, others: Sequence[Table]) -> Verdict:
    if table.has_coordinates or not 3 <= len(table.columns) <= 8 or time_column(table):
        return None
    is_measured = table.is_named("distance duration") or table.says("distance duration minutes")
    if table.says("from") and table.says("to") and is_measured:
        return "legs", True
    ends = {match.column: match.key for match in reversed(matches(codes_of(table), keys_of(others)))}
    numbers = [column for column in table.columns if column.is_number and column not in ends]
    if len(ends) != 2 or not numbers or len(table.columns) > 4:
        return None
    (first, one), (second, other) = ends.items()
    is_from_depot = (
        len(table) == len(first.keys) * len(second.keys) and min(first.distinct, second.distinct) == 1
    )
    if one is other or (one.table is not other.table and (is_measured or is_from_depot)):
        return "legs", is_measured
    return None


def time_column(table: Table) -> Column | None:
    """Return the column of dates, or else one that numbers the hours or days of each of several sites."""
    columns = table.columns[:60]
    if dated := [column for column in columns if column.is_date]:
        return max(dated, key=lambda column: (column.distinct > 1, column.cells.filled, column.says("date")))
    counted = [c for c in columns if c.is_serial and c.distinct > 2 and not c.says("id site tank count")]
    codes = [c for c in columns if c.is_code and c.distinct > 1 and c not in counted]
    if any(column.is_unique and column.is_text for column in codes):
        return None
    if named := [column for column in counted if column.says("date hour week month")]:
        return named[-1] if not named[-1].is_unique or not table.says("site") else None
    codes += counted
    full = [
        c
        for c in counted
        if c.distinct > 6
        and c.known.min() <= 1
        and any(o is not c and c.distinct * o.distinct == len(table) for o in codes)
    ]
    return max(full, key=lambda column: column.distinct, default=None)


def site_headed(table: Table, others: Sequence[Table]) -> list[Column]:
    """Return the columns that are headed by the names of sites."""
    for key in keys_of(others):
        named = [column for column in table.columns if key_of(column.heading) in key.keys]
        if len(named) > max(1, len(table.columns) / 2):
            return named
    return []


def _is_order_book(table: Table, others: Sequence[Table]) -> bool:
    """Orders of a few weeks, for customers with no tanks, are to be delivered. Others are a history."""
    if not (table.is_named("order") or (table.says("order") and not table.is_named("sold invoice"))):
        return False
    dated = [column.days for column in table.columns[:60] if column.is_date]
    lists = [each for each in (table, *others) if not _trucks(each, ()) and not _named_sites(each, ())]
    has_tanks = any(each.says("capacity stock tank") for each in lists)
    return not has_tanks and any(np.ptp(days) <= _LONGEST_ORDER_BOOK for days in dated if days.size)


def _history(table: Table, others: Sequence[Table]) -> Verdict:
    if _is_order_book(table, others):
        return None
    if table.periods and not table.has_coordinates and not table.says("capacity"):
        return "sales", True
    if not (when := time_column(table)) or when.distinct < 2 or table.is_named("truck"):
        return None
    if site_headed(table, others):
        return "sales", True
    repeating = [column for column in codes_of(table) if column is not when and column.distinct > 1]
    is_list = any(c.is_unique and c.says("site tank") for c in repeating) or table.is_named("site tank order")
    is_long = any(len(table) >= 5 * column.distinct for column in repeating)
    is_long &= len(table) >= 2 * when.distinct or table.says("sold stock")
    if when.is_date and when.days.size and np.ptp(when.days) <= 366:  # Each site is read on days of its own.
        is_long |= any(len(table) >= 8 * m.column.distinct for m in matches(repeating, keys_of(others)))
    if table.is_named("sold invoice delivered") or (is_long and not is_list):
        return "sales", True
    is_listed = any(column.is_unique and column.says("site tank") for column in repeating)
    return ("sales", False) if not is_listed and (is_long or table.says("sold stock delivered")) else None


def _trucks(table: Table, _: Sequence[Table]) -> Verdict:
    if table.has_coordinates or table.is_named("site"):
        return None
    is_about_trucks = table.says("speed compartment money+distance") or table.columns[0].says("truck")
    return (
        ("trucks", True) if table.is_named("truck") or (is_about_trucks and not table.says("site")) else None
    )


def _named_sites(table: Table, _: Sequence[Table]) -> Verdict:
    for topic, role in (("depot", "depots"), ("supplier", "suppliers")):
        is_named = table.is_named(topic) or (not table.topics and table.columns[0].says(topic))
        if is_named and not table.is_named("site tank") and not table.says("tank+id"):
            return role, True
    return None


_TESTS: tuple[Callable[[Table, Sequence[Table]], Verdict], ...] = (
    *(_empty, _square, _oblong, _parameters, _legs, _history, _trucks, _named_sites),
)


def _as_customers(table: Table, tables: Sequence[Table]) -> tuple[float, int]:
    """Rank a table as the list of customers: it has positions, and other tables point to it."""
    used = [other for other in tables if other is not table]
    pointing = {m.column.table for other in used for m in matches(codes_of(other), keys_of([table]))}
    points_out = any(not match.column.is_unique for match in matches(codes_of(table), keys_of(used)))
    score = 3 * table.has_coordinates + 2 * table.is_named("site") + table.says("town") + bool(pointing)
    return score + table.says("site") - 1.5 * points_out - 2 * table.is_named("product") - (
        len(table) < 3
    ), len(table)


def _beside_customers(table: Table, tables: Sequence[Table]) -> tuple[str, bool]:
    customers = [other for other in tables if other.map.role == "customers"]
    if any(
        list(other.sheet.columns) == list(table.sheet.columns) and table.is_named("site")
        for other in customers
    ):
        return "customers", True
    joined = matches(codes_of(table), keys_of(customers))
    numbers = [c for c in table.columns if c.is_number and all(c is not match.column for match in joined)]
    if joined and (numbers or table.has_coordinates):
        return "tanks", table.is_named("tank stock sold order") or table.says("capacity stock sold order")
    known = [other for other in tables if other.map.role not in ("unused", "trucks")]
    pointing = [m for other in known for m in matches(codes_of(other), keys_of([table]))]
    if table.has_coordinates and any(m.column.table in customers and m.column.is_town for m in pointing):
        return "lookup", False
    is_leg_end = any(match.column.table.map.role == "legs" for match in pointing)
    if (table.has_coordinates or is_leg_end) and all(len(table) < len(other) for other in customers):
        return "depots", False
    if not pointing and _could_be_parameters(table):
        return "parameters", False
    if not pointing and any(column.is_amount and column.median >= 500 for column in table.columns):
        return "trucks", False
    return "unused", False


def _could_be_parameters(table: Table) -> bool:
    numbers = [column for column in table.columns if column.is_number]
    if len(numbers) != 1 or not table.columns[0].is_text or len(table) > 80:
        return False
    sizes = numbers[0].known[numbers[0].known > 0]
    return bool(sizes.size) and bool(sizes.max() > 50 * sizes.min())
