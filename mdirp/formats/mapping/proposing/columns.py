"""What each column of a table means: by its joins, then by its heading, then by its values alone."""

from collections.abc import Callable, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from mdirp.formats.mapping.meanings import MEANINGS, SITE_ROLES, SQUARES, label
from mdirp.formats.mapping.proposing.details import quantity_unit
from mdirp.formats.mapping.proposing.histories import order_dates, reading_kind, refills
from mdirp.formats.mapping.proposing.joins import codes_of, keys_of, matches
from mdirp.formats.mapping.proposing.profiles import Column, Table
from mdirp.formats.mapping.proposing.roles import site_headed, time_column
from mdirp.formats.mapping.proposing.words import tokens, topics_in
from mdirp.formats.mapping.schema import ColumnMap
from mdirp.formats.tables.words import vocabulary
from mdirp.places.gazetteer.towns import nearest_town
from mdirp.places.globe import km_between
from mdirp.wording import quoted

BY_VALUES = "A guess from its values."
_INHABITED_KM = 15
_OWN_KEYS = {"type": "kind", "vehicles": "access", "plants": "depot", "vehicle.capacity": "load"}
_OWN_KEYS |= {"number": "count", "plant": "depot"}


class Clue(NamedTuple):
    """A column has the meaning if its values fit, and its heading speaks of `topics` and not `unless`."""

    meaning: str
    topics: str
    unless: str = ""
    fits: Callable[[Column], bool] = lambda column: column.is_amount
    roles: tuple[str, ...] = ()


def _is_number(column: Column) -> bool:
    return column.is_number


def _is_text(column: Column) -> bool:
    return column.is_text


def _is_axis(column: Column) -> bool:
    table = column.table
    return column.is_number and table.says("x") and table.says("y") and not table.having("lat")


def _counts_up(column: Column) -> bool:
    return column.is_whole and column.distinct > 2 and bool((np.diff(column.known) >= 0).all())


def _is_order_size(column: Column) -> bool:
    """A column headed "Order" may as well hold the orders' numbers."""
    has_rival = any(other.is_amount and other.says("amount") for other in column.table.free[:60])
    return column.is_amount and not has_rival and not _counts_up(column)


def _has_few_values(column: Column) -> bool:
    return column.distinct <= 40 and not column.is_date and (column.is_text or column.is_code)


_LISTS = ("customers", "tanks", "depots", "lookup")
_CLUES = (
    Clue("lat", "lat", "lon", lambda column: column.is_number or column.angles.size > 0),
    Clue("lon", "lon", "lat", lambda column: column.is_number or column.angles.size > 0),
    Clue("x", "x", "y", _is_axis),
    Clue("y", "y", "x", _is_axis),
    Clue("town", "town", "id", _is_text),
    Clue("state", "state", "id", _is_text),
    Clue("country", "country", "", _is_text),
    Clue("emissions", "emissions", "money", _is_number),
    Clue("max_throughput", "throughput", "", _is_number, ("depots",)),
    Clue("optional", "optional", "", lambda column: column.distinct <= 3, ("depots",)),
    Clue("min_drop", "least+delivered least+order least+drop", "date money stock"),
    Clue("access", "truck+allowed truck+most", "", _has_few_values),
    Clue("product", "product", "capacity stock amount money", _has_few_values),
    Clue("service_hours", "service minutes", "money date+id", _is_number),
    Clue("distance", "distance", "", _is_number),
    Clue(
        "from_depot",
        "distance",
        "money",
        lambda column: column.is_number and not column.table.has_coordinates,
    ),
    Clue("duration", "duration minutes hour", "", _is_number),
    Clue("speed", "speed", "", _is_number),
    Clue("cost_per_distance", "money+distance", "", _is_number),
    Clue("cost_per_hour", "money+hour", "", _is_number),
    Clue("fixed_cost", "money+day", "", _is_number),
    Clue("count", "count", "compartment", lambda column: column.is_whole and column.median < 500),
    Clue("compartment", "compartment", "count", lambda column: column.is_amount and column.median > 12),
    Clue("load", "capacity most", "compartment"),
    Clue("load", "amount", "compartment"),
    Clue("class", "kind", "id", _is_text),
    Clue("min_stock", "least", "order"),
    Clue("capacity", "capacity most+stock most+amount", "sold order"),
    Clue("meter", "meter", "sold"),
    Clue("sold", "sold", "stock"),
    Clue("delivered", "delivered"),
    Clue("level", "closing"),
    Clue("level", "stock", "opening"),
    Clue("order", "order+amount", "date least"),
    Clue("order", "order", "date least", _is_order_size),
    Clue("demand", "sold mean+amount", "stock"),
    Clue("initial_stock", "stock opening", "", roles=_LISTS),
    Clue("capacity", "tank", "", lambda column: column.is_amount and column.median >= 20, _LISTS),
    Clue("sold", "amount", "stock opening"),
    Clue("kind", "kind", "tank product", lambda column: column.is_category and _sorts_sites(column)),
)


def assign_columns(table: Table, tables: Sequence[Table]) -> None:
    """Start afresh. The tables that this one joins must have had their turn."""
    table.map.columns = {column.heading: ColumnMap() for column in table.columns}
    role, others = table.map.role, [other for other in tables if other is not table]
    if role in ("unused", *SQUARES):
        return
    for step in _STEPS.get(role, _OF_SITES):
        step(table, others)
    for column in table.having("from_depot"):
        column.spec.meaning, column.spec.doubt = (
            ("", "") if table.having("town") else ("from_depot", "A guess.")
        )
    for column in table.free[:60] if role in (*SITE_ROLES, "trucks") else ():
        is_known = _known(column) not in ("", "id", "plate", "kind", "type", "price", "position", "x", "y")
        if is_known or (column.is_amount and quantity_unit(column.heading)):
            column.spec.doubt = "It may matter to the plan."


def _take(column: Column | None, meaning: str, doubt: str = "") -> None:
    if column and _is_wanted(column.table, meaning):
        column.spec.meaning, column.spec.doubt = meaning, doubt


def _is_wanted(table: Table, meaning: str) -> bool:
    about = MEANINGS.get(meaning)
    return (
        about is not None and table.map.role in about.roles and (about.repeats or not table.having(meaning))
    )


def _first(columns: Sequence[Column]) -> Column | None:
    return next(iter(columns), None)


def _with_role(tables: Sequence[Table], *roles: str) -> list[Table]:
    return [table for table in tables if table.map.role in roles]


def _sorts_sites(column: Column) -> bool:
    """Return whether a column could tell depots from customers, as opposed to one brand from another."""
    named = [vocabulary.GROUPS.key(text) or topics_in(text) & {"depot"} for text in column.cells.texts[1:]]
    sizes = np.bincount(column.cells.codes)[1:]
    return any(named) or (len(sizes) == 2 and bool(sizes.min() <= 0.2 * sizes.sum()) and sizes.min() <= 3)


def _by_heading(table: Table, _: Sequence[Table]) -> None:
    """A heading that the reader of workbooks knows comes first, and then one with a telling word."""
    for column in table.free if table.map.role != "sales" else ():
        meaning = _known(column)
        if meaning in MEANINGS and (column.is_number or MEANINGS[meaning].holds == "text"):
            is_other = meaning == "price" and table.map.role != "suppliers"
            is_other |= meaning == "kind" and not _sorts_sites(column)
            is_other |= (
                meaning in ("order", "demand") and column.topics == {"order"} and not _is_order_size(column)
            )
            is_other |= meaning == "availability" and column.is_flag
            is_other |= meaning == "final_stock" and not table.says("opening")
            _take(None if is_other or column.says("fuel+capacity fuel+stock fuel+sold") else column, meaning)
    for clue in _CLUES:
        if _is_wanted(table, clue.meaning) and table.map.role in (clue.roles or (table.map.role,)):
            found = [
                c for c in table.free if c.says(clue.topics) and not c.says(clue.unless) and clue.fits(c)
            ]
            _take_among(found, clue.meaning)


def _known(column: Column) -> str:
    heading = column.heading
    if column.table.map.role == "trucks":
        key = vocabulary.VEHICLE_SETTINGS.key(heading) or vocabulary.SETTINGS.key(heading)
        key = key or vocabulary.VEHICLE_COLUMNS.key(heading)
        key = "class" if key == "type" and column.is_text else key
    else:
        key = vocabulary.COLUMNS.key(heading)
    return _OWN_KEYS.get(key or "", key or "").removeprefix("vehicle.")


def _take_among(found: Sequence[Column], meaning: str) -> None:
    """Several columns may each be for one product. Otherwise the first is taken, with a doubt."""
    if len(found) > 1 and MEANINGS[meaning].of_tank and any(column.says("fuel") for column in found):
        shared = set.intersection(*(set(tokens(column.heading)) for column in found))
        for column in found:
            own = " ".join(word for word in tokens(column.heading) if word not in shared)
            if own and not vocabulary.is_total(own):
                column.spec.meaning, column.spec.product = meaning, own.capitalize()
    elif MEANINGS[meaning].repeats:
        for column in found:
            _take(column, meaning)
    elif found:
        _take(found[0], meaning, f"{quoted(found[1].heading)} would also do." if found[1:] else "")


def _own_ids(table: Table, others: Sequence[Table]) -> None:
    """A list of sites goes by the column that other tables point to, or else by its likeliest id."""
    pointed = [m.key for m in matches((c for other in others for c in codes_of(other)), keys_of([table]))]

    def rank(column: Column) -> tuple[bool, ...]:
        is_row_number = column.is_serial and column.is_unique and column not in pointed
        is_row_number &= not column.says("site+id")
        is_else = column.says("tank order product town kind date duration") and not column.says("site")
        is_named = column.says("site depot supplier")
        is_key = column.is_unique or (is_named and column.distinct >= len(table) / 8)
        return not is_else, is_key, not is_row_number, column in pointed, is_named, column.says("id name")

    ids = [column for column in codes_of(table) if not column.spec.meaning and not column.is_position]
    if best := max(ids, key=rank, default=None):
        _take(best, "site", "" if any(rank(best)[3:]) else BY_VALUES)


def _joined_ids(table: Table, others: Sequence[Table]) -> None:
    """Find the site and the tank that each row is about."""
    codes = [column for column in codes_of(table) if not column.spec.meaning]
    sites = matches(codes, keys_of(_with_role(others, "customers")))
    tanks = matches(codes, [key for other in others for key in other.having("tank")])
    tanks = [match for match in tanks if not sites or match.column is not sites[0].column]
    if sites:
        best = sites[0]
        rivals = [m.column for m in sites if m.key is best.key and m.strength > best.strength - 0.2][1:]
        _take(best.column, "site", f"{quoted(rivals[0].heading)} would also do." if rivals else "")
    if tanks:
        _take(tanks[0].column, "tank")
    if not sites and not tanks and not table.having("at_site"):
        named = [column for column in codes if column.says("site")] or [c for c in codes if c.says("tank")]
        repeating = [column for column in codes if column.is_text and not column.is_unique]
        best_guess = _first(named) or max(repeating, key=lambda column: column.distinct, default=None)
        _take(best_guess or _first(codes), "site", "" if named else BY_VALUES)


def _tank_ids(table: Table, others: Sequence[Table]) -> None:
    codes = [column for column in table.free if column.is_code]
    histories = [column for other in _with_role(others, "sales") for column in codes_of(other)]
    sites = table.having("site")
    if not sites or not sites[0].is_unique:
        pointed = [match.key for match in matches(histories, [c for c in codes if c.is_unique])]
        _take(_first(pointed or [column for column in codes if column.says("tank+id")]), "tank")


def _positions(table: Table, _: Sequence[Table]) -> None:
    if table.having("lat", "x", "position"):
        return
    _take(_first([column for column in table.free[:60] if column.is_position]), "position")
    pair = [column for column in table.free[:60] if column.angles.size][:2]
    if len(pair) == 2 and not table.having("position"):
        pair = min(pair, pair[::-1], key=lambda each: _km_from_towns(*each))
        for column, meaning in zip(pair, ("lat", "lon"), strict=True):
            _take(column, meaning, "A guess: see on the map whether the two are swapped.")
    if not table.having("lat", "position", "town"):
        _take(next((column for column in table.free[:30] if column.is_town), None), "town", BY_VALUES)


def _km_from_towns(lat: Column, lon: Column) -> float:
    """Return how far the sites' middle would be from any town. Swapped, it is usually far out at sea."""
    if np.abs(lat.angles).max() > 90:
        return np.inf
    middle = np.median(lon.angles), np.median(lat.angles)
    town = nearest_town(*map(float, middle))
    return max(float(km_between(*middle, town.lon, town.lat)), _INHABITED_KM)


def _products(table: Table, others: Sequence[Table]) -> None:
    """Find the product: a short list of words that tell one row of a site from the next."""
    known = [column for other in others for column in other.having("product")]
    sites = table.having("site")
    if not sites or sites[0].is_unique or (table.having("tank") and table.map.role == "sales"):
        return
    few = [column for column in table.free if column.is_category and column.distinct > 1]
    fuels = [c for c in few if any("fuel" in topics_in(text) for text in c.cells.texts)]
    shared = [column for column in few if any(column.keys & other.keys for other in known)]
    owners = sites[0].cells.codes
    varied = [
        c
        for c in few
        if len({*zip(owners[owners > 0], c.cells.codes[owners > 0], strict=True)}) > sites[0].distinct
    ]
    if table.map.role != "sales" or known or fuels:
        _take(_first(shared or fuels or varied), "product", "" if shared or fuels else BY_VALUES)


def _amounts(table: Table) -> list[Column]:
    """Where some headings name a unit of quantity, the other numbers are likelier postcodes and the like."""
    found = [c for c in table.free[:60] if c.is_amount and c.known.min() >= 0 and not c.angles.size]
    return [column for column in found if quantity_unit(column.heading)] or found


def _tank_figures(table: Table, others: Sequence[Table]) -> None:
    """The largest amount is the tank's size. One that is a good share of it is stock, a small one demand."""

    def is_given(*meanings: str) -> bool:
        return any(each.having(*meanings) for each in (table, *others) if each.map.role != "unused")

    amounts = sorted((c for c in _amounts(table) if c.median >= 5), key=lambda column: -column.median)
    has_history = bool(_with_role(others, "sales")) or is_given("in_period")
    if table.map.role == "customers" and _with_role(others, "tanks"):
        return
    is_dated = any(column.is_date for column in table.free[:60])
    is_of_orders = table.is_named("order") or (
        is_dated and (table.says("order") or table.map.role == "tanks")
    )
    if is_of_orders and not is_given("order", "demand", "capacity", "initial_stock"):
        best = max(_amounts(table), key=lambda c: (c.says("amount"), not _counts_up(c)), default=None)
        _take(best, "order", "" if best and best.says("amount") and table.is_named("order") else BY_VALUES)
        return
    if len(amounts) == 1 and not has_history and not is_given("capacity", "demand", "order"):
        is_alone = not _with_role(others, "tanks")
        _take(amounts.pop(), "order" if is_alone else "capacity", BY_VALUES)
    if amounts and not is_given("capacity", "order"):
        _take(amounts.pop(0), "capacity", BY_VALUES)
    size = _first(table.having("capacity"))
    for column in amounts:
        share = column.median / size.median if size and size.median else 0
        if 0.25 < share <= 1 and not is_given("initial_stock") and not has_history:
            _take(column, "initial_stock", BY_VALUES)
        elif share <= 0.25 and not has_history and not is_given("demand", "order"):
            _take(column, "demand", BY_VALUES)
        elif 0.25 < share <= 1 and size and size.distinct < column.distinct and not is_given("initial_stock"):
            _take(column, "initial_stock", BY_VALUES)
        elif size and 0 < share <= 0.25 and np.allclose(column.values, share * size.values, rtol=0.01):
            _take(column, "min_stock", "A guess: it is the same share of every tank.")


def _orders(table: Table, others: Sequence[Table]) -> None:
    """Where nothing speaks of tanks, a demand that is not called a rate is an order."""
    lists = [table, *_with_role(others, "customers")]
    has_tanks = any(each.having("capacity", "initial_stock", "min_stock") for each in lists)
    for column in (
        table.having("demand") if not has_tanks and not _with_role(others, "tanks", "sales") else ()
    ):
        if not column.says("mean day week month year") and not table.having("order"):
            column.spec.meaning = "order"
            column.spec.doubt = f"A guess, as there are no tanks. If there are, choose {label('demand')}."
    for column, meaning, is_sure in order_dates(table) if table.having("order") else ():
        _take(column, meaning, "" if is_sure else "A guess at when the order is to come.")


def _periods(table: Table, others: Sequence[Table]) -> None:
    for column in table.periods:
        _take(column, "in_period")
    if table.map.role != "sales" or table.periods:
        return
    parts = {topic: [c for c in table.free if c.says(topic) and not c.is_date] for topic in ("year", "month")}
    if parts["year"] and parts["year"][0].median > 1900 and not any(c.is_date for c in table.free):
        _take(parts["year"][0], "year")
        _take(_first(parts["month"]), "month")
        _take(_first([c for c in table.free if c.says("day week") and c.is_whole and c.median < 54]), "date")
    elif when := time_column(table):
        _take(when, "date", "" if when.is_date or when.topics else BY_VALUES)
    clocks = [c for c in table.free if all(":" in text and len(text) < 12 for text in c.cells.texts[1:20])]
    _take(_first(clocks), "clock")
    for column in site_headed(table, others):
        _take(column, "at_site")


def _history_figures(table: Table, _: Sequence[Table]) -> None:
    """A stock book balances: what a tank opens with, plus deliveries, less sales, is what it closes with."""
    amounts = _amounts(table)
    if table.having("sold", "level", "meter", "delivered", "in_period", "at_site") or not amounts:
        return
    if len(fuels := [column for column in amounts if column.says("fuel")]) > 1:
        _take_among(fuels, "sold")
        return
    for opening, delivered, sold, closing in permutations(amounts[:6], 4):
        gap = np.abs(opening.values + delivered.values - sold.values - closing.values)[:2000]
        is_in_order = delivered.median < sold.median < min(opening.median, closing.median)
        if is_in_order and np.nan_to_num(gap, nan=np.inf).mean() < 0.1 * sold.median:
            for column, meaning in ((sold, "sold"), (delivered, "delivered"), (closing, "level")):
                _take(column, meaning, "A guess: the columns balance as a stock book does.")
            return
    _take(amounts[0], "sold", f"A guess. If it is what the tank holds, choose {label('level')}.")


def _readings(table: Table, _: Sequence[Table]) -> None:
    """Unless a heading speaks of sales, how a lone amount moves tells a level from a meter and from sales."""
    found = table.having("sold", "level", "meter")
    if len(found) != 1 or found[0].says("sold") or table.is_named("sold invoice delivered order"):
        return
    column = found[0]
    if (kind := reading_kind(column, _amounts(table))) and kind != column.spec.meaning:
        how = "it only rises, as a meter does" if kind == "meter" else "it falls and jumps, as a level does"
        column.spec.meaning, column.spec.doubt = kind, f"A guess: {how}."
    if column.spec.meaning == "level":
        _take(refills(column, _amounts(table)), "delivered", "A guess: it is filled where the level rises.")


def _truck_figures(table: Table, _: Sequence[Table]) -> None:
    if not table.having("load", "compartment", "compartments"):
        _take(max(_amounts(table), key=lambda column: column.median, default=None), "load", BY_VALUES)
    _take(_first([column for column in table.free if column.is_code and column.is_unique]), "truck")
    if len(table) > 8:
        _take(_first([column for column in table.free if column.is_category]), "class", BY_VALUES)


def _home_depots(table: Table, others: Sequence[Table]) -> None:
    codes = [column for column in table.free if column.is_text or column.says("depot")]
    found = matches(codes, keys_of(_with_role(others, "depots")))
    _take(_first([match.column for match in found if not match.column.says("town")]), "depot")


def _links(table: Table, others: Sequence[Table]) -> None:
    found = matches(table.free + table.having("town"), keys_of(_with_role(others, "lookup")))
    _take(_first([match.column for match in found]), "link", BY_VALUES)


def _leg_ends(table: Table, others: Sequence[Table]) -> None:
    joined = {match.column for match in matches(table.free, keys_of(_with_role(others, *SITE_ROLES)))}
    for meaning in ("from", "to"):
        _take(_first([column for column in table.free if column.says(meaning) and column.is_code]), meaning)
    for meaning in ("from", "to"):
        _take(_first([c for c in table.free if c in joined] or [c for c in table.free if c.is_code]), meaning)


def _leg_lengths(table: Table, _: Sequence[Table]) -> None:
    if not table.having("distance", "duration"):
        meaning = "duration" if table.is_named("duration minutes") else "distance"
        _take(_first([column for column in table.free if column.is_number]), meaning, BY_VALUES)


def _parameters(table: Table, _: Sequence[Table]) -> None:
    _take(_first(table.free), "parameter")
    _take(max(table.free, key=lambda column: np.isfinite(column.values).sum(), default=None), "value")


Step = Callable[[Table, Sequence[Table]], None]
_OF_SITES: tuple[Step, ...] = (_own_ids, _by_heading, _positions)
_STEPS: dict[str, tuple[Step, ...]] = {
    "customers": (
        _periods,
        *_OF_SITES,
        _tank_ids,
        _products,
        _home_depots,
        _links,
        _tank_figures,
        _orders,
    ),
    "tanks": (_periods, _joined_ids, _tank_ids, _by_heading, _products, _tank_figures, _orders),
    "sales": (_periods, _joined_ids, _by_heading, _products, _history_figures, _readings),
    "trucks": (_home_depots, _by_heading, _truck_figures),
    "legs": (_leg_ends, _by_heading, _leg_lengths),
    "parameters": (_parameters,),
    "lookup": (_by_heading, _positions),
}
