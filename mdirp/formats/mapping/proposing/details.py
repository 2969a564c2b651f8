"""What follows from a column's meaning: its unit, the column that it joins, and what its codes stand for."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from mdirp.formats.mapping.cells import UNREADABLE, day_in, key_of
from mdirp.formats.mapping.meanings import (
    DATES,
    FRACTION,
    JOINING,
    MEANINGS,
    PARAMETERS,
    PERCENT,
    SITE_ROLES,
    UNITS,
)
from mdirp.formats.mapping.proposing.joins import codes_of, keys_of, matches
from mdirp.formats.mapping.proposing.profiles import Column, Table
from mdirp.formats.mapping.proposing.words import tokens, topics_in
from mdirp.formats.mapping.schema import Join, Span
from mdirp.formats.tables.words import synonyms, vocabulary
from mdirp.formats.tables.words.units import hours_in, is_rate_by_distance, units_in
from mdirp.wording import quoted

_OTHER_SCRIPTS = {"立方": "m³", "升": "L", "吨": "t", "公斤": "kg", "千克": "kg", "литр": "L", "тонн": "t"}
_TIMES = {size: name for name, size in UNITS["time"].items()}
_LENGTHS = {"km": "km", "mi": "miles", "m": "metres"}
_OWN_PARAMETERS = {"vehicle.capacity": "load", "customers.holding_cost": "holding_cost"}
_DAYS = {"days", "dias", "jours", "giorni", "tage", "dagen", "dni"}
_MOST_CODES, _MOST_KG_A_KM = 200, 10


def detail(column: Column, tables: Sequence[Table]) -> None:
    spec = column.spec
    spec.unit, spec.per, spec.joins, spec.codes = "", "day", None, {}
    if not spec.meaning:
        return
    spec.unit = _time_form(column) if spec.meaning in DATES else _unit(column)
    if spec.meaning == "demand":
        spans: tuple[Span, ...] = ("day", "week", "month", "year")
        spec.per = next((span for span in spans if column.says(span)), "day")
    if spec.meaning in JOINING:
        _join(column, tables)
    if column.distinct <= _MOST_CODES and (translate := _CODES.get(spec.meaning)):
        spec.codes = {text: meant for text, meant in translate(column, tables).items() if meant}


def quantity_unit(text: str) -> str:
    """What stands in brackets wins, since a word such as barrel may be the column's subject."""
    for part in (*re.findall(r"[(\[（]([^)\]）]*)", text), re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text), text):
        if unit := units_in(part).get("quantity"):
            symbol = {"thousand L": "m³", "thousand kg": "t"}.get(unit.symbol, unit.symbol)
            return symbol if symbol in UNITS["quantity"] else ""
    return next((unit for word, unit in _OTHER_SCRIPTS.items() if word in text.lower()), "")


def time_unit(text: str, usual: float, meaning: str) -> tuple[str, bool]:
    """Return the unit that a text names, or else one that makes the usual value likely; and which it was."""
    named = "minutes" if "minutes" in topics_in(text) else _TIMES.get(hours_in(text) or 0)
    if named and named != "days":
        return named, True
    if meaning == "duration" and (named or _DAYS & set(tokens(text))):  # Elsewhere it means "in a day".
        return "days", True
    most_hours = {"service_hours": 3, "duration": 12}.get(meaning, 24)
    return "hours" if usual <= most_hours else "minutes" if usual <= 60 * most_hours else "seconds", False


def length_unit(text: str) -> str:
    unit = units_in(text).get("distance")
    return _LENGTHS[unit.symbol] if unit else "km"


def _unit(column: Column) -> str:
    spec, heading = column.spec, column.heading
    measure = MEANINGS[spec.meaning].measure
    if measure == "time":
        unit, is_named = time_unit(heading, column.median, spec.meaning)
        spec.doubt = spec.doubt or ("" if is_named or not column.is_number else "The unit is a guess.")
        return unit
    if measure == "distance":
        return length_unit(heading)
    if measure == "emissions":
        mass = "g" if column.median > _MOST_KG_A_KM else "kg"
        spec.doubt = spec.doubt or ("" if mass in tokens(heading) else "The unit is a guess.")
        return f"{mass} per {'mile' if {'mi', 'mile'} & set(tokens(heading)) else 'km'}"
    if measure in ("speed", "rate"):
        metric, imperial, *per_100 = UNITS[measure]
        return (
            imperial
            if length_unit(heading) == "miles"
            else per_100[0]
            if per_100 and "100" in heading
            else metric
        )
    if measure == "stock" and column.known.size and column.known.max() <= 1 and not column.is_whole:
        spec.doubt = spec.doubt or "The unit is a guess."
        return FRACTION
    if measure == "stock" and ("share" in units_in(heading) or column.cells.texts[-1].endswith("%")):
        return PERCENT
    if not measure:
        return ""
    in_cells = Counter(column.cells.numbers(column.table.map.decimal).units.values())
    if "thousand" in getattr(units_in(heading).get("quantity"), "symbol", "") and not quantity_unit(heading):
        spec.doubt = "It seems to count in thousands: choose m³ for litres, or t for kg."
    return quantity_unit(heading) or next((unit for unit in in_cells if unit in UNITS["quantity"]), "")


def _time_form(column: Column) -> str:
    if not column.is_date:
        named = next((form for form in ("hour", "week", "month", "day") if column.says(form)), "")
        column.spec.doubt = column.spec.doubt or ("" if named else "Say what the numbers count.")
        return named or ("hour" if column.distinct % 24 == 0 else "day")
    orders = ("day-first", "month-first")
    days = {order: np.array([day_in(cell, order) for cell in column.cells.sample]) for order in orders}
    unread = {order: int((found == UNREADABLE).sum()) for order, found in days.items()}
    if len(set(unread.values())) > 1 or np.array_equal(days[orders[0]], days[orders[1]], True):
        return min(orders, key=unread.__getitem__)
    column.spec.doubt = f"{quoted(column.cells.texts[1])} could have the day or the month first."
    return min(orders, key=lambda order: np.ptp(days[order][np.isfinite(days[order])]))


def _join(column: Column, tables: Sequence[Table]) -> None:
    meaning, role = column.spec.meaning, column.table.map.role
    if meaning == "site" and role in SITE_ROLES:
        return
    roles = {"link": ("lookup",), "site": ("customers",), "depot": ("depots", "customers")}
    targets = [table for table in tables if table.map.role in roles.get(meaning, SITE_ROLES)]
    if meaning == "link" and not matches([column], keys_of(targets)):
        targets = [table for table in tables if table.map.role == "unused"]
    found = matches([column], keys_of(targets)) or matches(
        [column], (c for t in targets for c in codes_of(t))
    )
    if found:
        key = found[0].key
        column.spec.joins = Join(table=key.table.map.name, column=key.heading)


def _products(column: Column, tables: Sequence[Table]) -> dict[str, str]:
    """Spellings that differ only in case, accents or a full stop are one product, spelled the usual way."""
    spelled: dict[str, str] = {}
    for each in (*(other for table in tables for other in table.having("product")), column):
        for at in np.argsort(-np.bincount(each.cells.codes), kind="stable")[:_MOST_CODES].tolist():
            text = each.cells.texts[at]
            spelled.setdefault(key_of(text.rstrip(".")), str(each.spec.codes.get(text) or text))
    usual = {text: spelled.get(key_of(text.rstrip(".")), text) for text in column.cells.texts[1:]}
    return {text: name for text, name in usual.items() if name != text}


def _kinds(column: Column, _: Sequence[Table]) -> dict[str, str]:
    """A kind that no word gives away is the customers if it is the commonest, and else the depots."""
    texts, sizes = column.cells.texts, np.bincount(column.cells.codes)
    kinds = {
        text: vocabulary.GROUPS.key(text) or "plants" * ("depot" in topics_in(text)) for text in texts[1:]
    }
    has_depots = "plants" in kinds.values()
    for text, size in zip(texts, sizes.tolist(), strict=False):
        if size and not kinds.get(text):
            kinds[text] = "customers" if has_depots or size > 0.2 * sizes.sum() else "plants"
            column.spec.doubt = 'See under "Codes" which kind is the plant.'
    return kinds


def _parameters(column: Column, _: Sequence[Table]) -> dict[str, str]:
    """A parameter goes by its name, or by a unit beside it such as EUR/km."""
    found: dict[str, str] = {}
    for text, row in zip(column.cells.codes.tolist(), column.table.sheet.rows, strict=True):
        name, line = column.cells.texts[text], " ".join(map(str, row[1:]))
        key = vocabulary.SETTINGS.key(name) or ""
        key = _OWN_PARAMETERS.get(key, key).removeprefix("vehicle.")
        key = key or "cost_per_distance" * (is_rate_by_distance(line) and "currency" in units_in(line))
        is_plain = length_unit(f"{name} {line}") == "km" and quantity_unit(f"{name} {line}") in (
            "",
            "L",
            "kg",
        )
        is_plain &= key != "emissions" or "kg" in tokens(f"{name} {line}")
        if is_plain and "100" not in name and key in PARAMETERS and key not in found.values():
            found[name] = key
    if len(found) < column.distinct:
        column.spec.doubt = 'Say under "Codes" which parameters to use.'
    return found


def _units(column: Column, _: Sequence[Table]) -> dict[str, str]:
    return {text: quantity_unit(text) for text in column.cells.texts[1:]}


def _answers(column: Column, _: Sequence[Table]) -> dict[str, str]:
    words = {"yes": synonyms.YES.split(", "), "no": synonyms.NO.split(", ")}
    return {text: a for text in column.cells.texts[1:] for a in words if vocabulary.folded(text) in words[a]}


_CODES = {
    "product": _products,
    "kind": _kinds,
    "parameter": _parameters,
    "unit": _units,
    "metered": _answers,
    "optional": _answers,
}
