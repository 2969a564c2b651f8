"""What each column of a table of sites means, by its heading, its cells and the columns beside it."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from mdirp.formats.keys import SERIES
from mdirp.formats.tables.cells import clock
from mdirp.formats.tables.cells.days import names_weekdays, numbered_days_as_words
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Cell, Grid, as_text
from mdirp.formats.tables.recognising.answers import GUESSED
from mdirp.formats.tables.recognising.layout import Column, Table
from mdirp.formats.tables.recognising.shapes import titles_of
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.units import is_unit
from mdirp.formats.tables.words.vocabulary import COLUMNS, GROUPS, TABLES, folded, has_word, words_of
from mdirp.model.sites import TANK_KEYS

_LAT, _LON = re.compile(r"lat(?!er)"), re.compile(r"lon|lng")
_PAIR = re.compile(r"\s*[;/|]\s*|,\s+|(?<=[\dNSZEWLO])\s+(?=[-−\d])|,(?=[-−])")
_POINT = re.compile(r"point\s*\((.*)\)", re.IGNORECASE)
_IN_LINK = re.compile(r"(?:[@=]|/(?=[-\d]))(-?\d+\.\d+)(?:,|%2C)[ +]?(-?\d+\.\d+)")
_ANGLE = re.compile(r"[-−]?\d{1,3}[.,]\d+°? ?[NSZEWLO]?")
_PLACE_WORDS = "position location posicao localizacao map mapa link"
_LATER_NUMBERS = ("service_hours", "price", "running_cost", "max_pickups", "demand_sd")
_BY_NAME = ("initial_stock", "min_stock", "final_stock", "capacity", "holding_cost", "window", "closed")


def in_context(table: Table, column: Column, periods: int) -> Column:
    """Return what a heading means in this kind of table."""
    if column.period:
        own = [
            key
            for key, group in SERIES.items()
            if table.kind in (group, "sites", "details") and key in ("demand", "inflow")
        ]
        is_year = (column.period.number or 0) > 1900
        is_alone = not column.key and periods == 1
        fits = own and column.key in (None, *own)
        return column if fits and not is_year and not is_alone else Column(column.index, column.label)
    if table.grid.literal and column.label in ("plants", "vehicles", "fleet"):
        return replace(column, key=column.label, rank=0)
    if column.key == "capacity" and table.kind == "suppliers":
        return replace(column, key="availability", rank=9)
    if column.key == "id" and folded(column.label) == "plants" and table.kind != "plants":
        return replace(column, key="plants")
    if column.key == "id" and GROUPS.within(column.label) - {table.kind} and table.kind != "details":
        return replace(column, rank=column.rank + 20)  # such as the depot that serves a customer today
    if column.key == "type":
        return replace(
            column, rank=0 if any(map(GROUPS.key, table.cells([column.index], 20))) else column.rank + 1
        )
    return column if table.grid.literal else _by_cells(table, column)


def _by_cells(table: Table, column: Column) -> Column:
    cells, label = table.sample(column.index, 50), folded(column.label)
    if (
        column.key in (None, "id", "lat", "lon")
        and _LAT.search(label)
        and _LON.search(label)
        and not any(map(possible_numbers, cells))
    ):
        return replace(column, key="position", rank=0)
    if not cells:
        return column
    if column.key in (None, "id") and all(map(_is_position, cells)) and not _is_placed(table):
        is_plain = has_word(label, _PLACE_WORDS) and re.search(r"[.,]\d{3}", as_text(cells[0]))
        return replace(column, key="position", rank=9 if is_plain else GUESSED)
    if (
        column.key in (None, "max_vehicles")
        and table.kind != "plants"
        and names_largest_vehicle(column.label)
        and not any(map(possible_numbers, cells))
    ):
        return replace(column, key="vehicles", rank=1)
    if not column.key and re.fullmatch(r"n[o°]?\.?|#", label):
        return replace(column, key="id", rank=19)
    if column.key == "capacity" and re.fullmatch(r"(tank|tanque) ?(no|nr|n[o°]?|#)\.?", label):
        return replace(column, key=None, rank=1)
    if (
        column.key == "max_vehicles"
        and not any(map(possible_numbers, cells))
        and not has_word(column.label, "max limit")
    ):
        is_counted = table.kind == "plants" and any(char.isdigit() for char in as_text(cells[0]))
        return replace(
            column, key="fleet" if is_counted else "vehicles" if table.kind != "plants" else column.key
        )
    if column.key in (None, "opens", "open_days", "service_hours", "availability") and 2 * sum(
        map(clock.is_opening, cells)
    ) > len(cells):
        return replace(column, key="window", rank=column.rank if column.key else GUESSED)
    if not column.key and words_of(column.label) == {"hour"} and not all(map(possible_numbers, cells)):
        return replace(column, key="window")
    if column.key in ("opens", "window") and all(_is_days(cell) for cell in cells):
        return replace(column, key="open_days")
    if column.key == "closes" and all(_is_days(cell) for cell in cells):
        return replace(column, key="closed")
    is_in_words = not any(char.isdigit() for cell in cells for char in as_text(cell))
    if column.key in _LATER_NUMBERS and is_in_words and not has_word(label, synonyms.TIME_WORDS):
        return replace(column, key=None, rank=0)  # such as a "Service" that is full or self
    if all(map(clock.is_time, cells)) and column.key in (
        None,
        "window",
        "initial_stock",
        "final_stock",
        "closed",
    ):
        if has_word(column.label, "initial from de das desde") or label in ("de", "das"):
            return replace(column, key="opens")
        if has_word(column.label, "final to until ate as closed"):
            return replace(column, key="closes")
    return column


def names_largest_vehicle(heading: str) -> bool:
    return has_word(heading, synonyms.LARGEST_WORDS) and has_word(heading, "vehicle trailer")


def without_prefix(table: Table) -> Table:
    """Return the table with headings such as "Outlet Point Latitude" read by their other words.

    The prefix is what the headings of the latitude and the longitude share.
    """
    if table.grid.literal or _is_placed(table):
        return table
    unknown = {c: words_of(c.label) for c in table.columns[:200] if not c.key and not c.period}
    lat, lon = (
        {words - names for words in unknown.values() if words & names}
        for names in ({"lat", "latitude"}, {"lon", "lng", "long", "longitude"})
    )
    if len(prefixes := lat & lon) == 1:
        prefix = prefixes.pop()
        for column, words in unknown.items():
            if prefix < words and (match := COLUMNS.match(" ".join(sorted(words - prefix)))):
                table.rename(column, *match)
    return table


def _angles_in(cell: Cell) -> tuple[list[str], bool]:
    """Return the parts of a position in one cell, and whether its form puts the longitude first."""
    text = as_text(cell)[:500]
    if "://" in text and (link := _IN_LINK.search(text)):
        return [link[1], link[2]], False
    point = _POINT.fullmatch(text)
    text = (point[1] if point else text).strip("()[] ")
    halves = _PAIR.split(text[:100])
    return halves if len(halves) == 2 else text.split(","), bool(point)


def lat_and_lon(cell: Cell, heading: str) -> tuple[str, str] | None:
    """Return the two parts of a position in one cell, the latitude first, or None if it has not two."""
    halves, is_point = _angles_in(cell)
    if len(halves) != 2:
        return None
    first, second = (half.strip() for half in halves)
    letters = set(first.upper())
    is_turned = letters & set("EWLO") or (not letters & set("NSZ") and (is_point or is_lon_first(heading)))
    return (second, first) if is_turned else (first, second)


def _is_position(cell: Cell) -> bool:
    halves, _ = _angles_in(cell)
    return len(halves) == 2 and all(_ANGLE.fullmatch(half.strip()) for half in halves)


def _is_placed(table: Table) -> bool:
    return any(map(table.column, ("lat", "x", "position")))


def _is_days(cell: Cell) -> bool:
    text = numbered_days_as_words(as_text(cell)[:400])
    return names_weekdays(text) and not any(map(str.isdigit, text))


def is_lon_first(heading: str) -> bool:
    """Return whether the heading of a column with both angles puts the longitude first."""
    label = folded(heading)
    lat, lon = _LAT.search(label), _LON.search(label)
    return bool(lat and lon and lon.start() < lat.start()) or bool(
        re.search(r"\b(x ?[,;/] ?y|e ?[,;/] ?n)\b", label)
    )


def _splits(label: str) -> Iterator[tuple[str, str]]:
    """Yield each way to read a heading as a product and a tank's key, the shortest product first."""
    units = re.findall(r"[(\[]([^()\[\]]*)[)\]]", label)
    for unit in filter(is_unit, units):
        label = label.replace(unit, "")
    words = re.findall(r"[^\s_:()\[\]]*[^\W_][^\s_:()\[\]]*", label[:100])
    for size in range(1, min(len(words), 4)):
        for first in range(len(words) - size + 1):
            product = " ".join(words[first : first + size])
            key = COLUMNS.key(" ".join(words[:first] + words[first + size :]))
            if key in TANK_KEYS and not COLUMNS.key(product) and not is_unit(product):
                yield product, key


def in_products(table: Table, known: Collection[str]) -> None:
    """Mark the columns that are one product's, as "Diesel capacity" and "Estoque gasolina" are."""
    if table.grid.literal or table.column("product"):
        return
    names = {folded(name) for name in known}
    candidates = [
        c for c in table.columns[:200] if not c.period and (not c.key or has_word(c.label, "ethanol etanol"))
    ]
    splits = {column.index: list(_splits(column.label)) for column in candidates}
    keys: dict[str, set[str]] = defaultdict(set)
    for product, key in (split for found in splits.values() for split in found):
        keys[folded(product)].add(key)
    has_tank = {name for name, found in keys.items() if {"capacity", "initial_stock"} <= found}
    for column in candidates:
        for product, key in splits[column.index]:
            is_fuel = has_word(product, f"{synonyms.FUEL_WORDS} {synonyms.GRADE_WORDS}")
            if is_fuel or folded(product) in names or (folded(product) in has_tank and len(has_tank) > 1):
                table.columns[column.index] = replace(column, key=key, rank=1, product=product)
                break
    if len({folded(column.product) for column in table.columns} - {""}) == 1 and not known:
        table.columns = [replace(column, product="") for column in table.columns]


def key_in_name(grid: Grid) -> str | None:
    """Return the key that a table's name gives, as "Opening stock" does for its one column of values."""
    for title in titles_of(grid):
        key = COLUMNS.key(title)
        if key in _BY_NAME and words_of(title) != {"tank"}:
            return key
        if TABLES.key(title) == "levels":
            return "initial_stock"
        if has_word(title, "holidays closures feriados"):
            return "closed"
    return None
