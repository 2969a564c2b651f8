"""One row's cells into its site, and into the site's tanks."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

from mdirp.errors import InputError
from mdirp.formats.keys import SITE_MODELS
from mdirp.formats.raw_text import RawText
from mdirp.formats.tables.cells.clock import clock_text
from mdirp.formats.tables.cells.days import names_weekdays, numbered_days_as_words
from mdirp.formats.tables.cells.numbers import Numbers, cell_error, possible_numbers
from mdirp.formats.tables.grids.grid import Cell, Row, as_text, cell_at
from mdirp.formats.tables.readers.draft import Draft, Record
from mdirp.formats.tables.readers.site_layouts import MARKERS
from mdirp.formats.tables.readers.values import Share, value_reader
from mdirp.formats.tables.recognising.addresses import ADDRESS, town_column
from mdirp.formats.tables.recognising.joins import tank_id_column
from mdirp.formats.tables.recognising.layout import Column, Table
from mdirp.formats.tables.recognising.site_columns import lat_and_lon
from mdirp.model.sites import TANK_KEYS
from mdirp.places.placing.addresses import Address
from mdirp.wording import listing, quoted

POSITION = ("x", "y", "lat", "lon")
_PARTS_OF = {"opens": "window", "closes": "window", "open_days": "closed"}


class SiteRow(NamedTuple):
    group: str
    at: int
    site: Record
    product: str | None
    """The row's product, or None if it is not planned."""
    place: str


class SiteCells:
    def __init__(self, table: Table, numbers: Numbers, draft: Draft) -> None:
        self._table, self._draft, self._findings = table, draft, draft.findings
        self._columns = [
            (c.key, c)
            for c in table.columns
            if c.key and not c.period and c.key not in (*MARKERS, "position")
        ]
        if (pair := table.column("position")) and not table.column("lat"):
            self._columns += [("lat", pair), ("lon", pair)]
        self.numeric = {key: c for key, c in self._columns if c.index in table.numeric or key in POSITION}
        self._readers = [value_reader(table, c.index, key, c.label, numbers) for key, c in self._columns]
        self._address = [
            c.index if c else None for c in (town_column(table), *map(table.column, ADDRESS[1:]))
        ]
        self._limited: list[str] = []
        self._added: list[str] = []
        self._tanks: set[tuple[str, str]] = set()
        self.unused: dict[tuple[str, str], list[str]] = defaultdict(list)

    def fill(self, where: SiteRow, row: Row) -> None:
        address = Address(*(" ".join(as_text(cell_at(row, at)).split()) for at in self._address))
        if address.town:
            self._draft.addresses.setdefault((where.group, where.at), address)
        by_product: dict[str | None, Record] = defaultdict(dict)
        for (key, column), read in zip(self._columns, self._readers, strict=True):
            cell = cell_at(row, column.index)
            if cell == "" or not (key := self._key_for(key, cell, where)):
                continue
            product = self._draft.product(column.product) if column.product else where.product
            product = product if key in TANK_KEYS and where.group == "customers" else ""
            try:
                value = read(_half(cell, key, column) if column.key == "position" else cell, row, where.place)
            except InputError as error:
                self._refuse(
                    where,
                    product,
                    key,
                    cell_error(f"{key} of {product}" if column.product else key, cell, error),
                )
                continue
            if value is not None:
                by_product[product][key] = value
        if where.product:
            by_product[where.product] = by_product[where.product]
        for product, values in by_product.items():
            if product is not None and (any(values.values()) or not product or product == where.product):
                self._put(where, product, _joined(values, where.place))

    def _key_for(self, key: str, cell: Cell, where: SiteRow) -> str:
        name = where.site.get("id", "")
        if (where.group, key) == ("suppliers", "capacity") and "availability" not in self.numeric:
            self._limited += [name] * bool(possible_numbers(cell))
            return "availability"  # as in a table of suppliers alone
        if _PARTS_OF.get(key, key) in SITE_MODELS[where.group].model_fields:
            return key
        self.unused[where.group, key] += [name] * bool(
            possible_numbers(cell) - {0} or key in ("vehicles", "plants")
        )
        return ""

    def _refuse(self, where: SiteRow, product: str | None, key: str, message: str) -> None:
        if f"{where.group}.{key}" not in self._findings.settings and product is not None:
            path = ("tanks", where.site.get("id", ""), product) if product else (where.group, where.at)
            self._draft.refuse((*path, key), where.place, message)

    def _with_quantities(
        self, where: SiteRow, product: str, values: Record, capacity: float | None
    ) -> Record:
        """Return the values with each share of the tank turned into a quantity."""
        if capacity is None:
            capacity = self._findings.settings.get(f"{where.group}.capacity")
        shares = {key: value for key, value in values.items() if isinstance(value, Share)}
        if capacity is not None:
            return values | {key: round(share * capacity, 6) for key, share in shares.items()}
        for key in shares:
            message = f"{key} is in per cent, but the tank has no capacity so far. Give it in this row."
            self._refuse(where, product, key, message)
        return {key: value for key, value in values.items() if key not in shares}

    def _put(self, where: SiteRow, product: str, values: Record) -> None:
        tank_key = (where.site.get("id", ""), product)
        record = self._draft.tank(tank_key, where.place) if product else where.site
        values = self._with_quantities(where, product, values, values.get("capacity", record.get("capacity")))
        has_row_per_tank = product or self._table.column("product") or tank_id_column(self._table)
        is_second = "capacity" in values and tank_key in self._tanks and has_row_per_tank
        if "capacity" in values and where.group == "customers":
            self._tanks.add(tank_key)
        if is_second and where.group == "customers":
            self._added.append(quoted(tank_key[0]))
            values = _one_tank(record, values)
            record.update({key: value for key, value in values.items() if key in TANK_KEYS})
        if self._table.lists_orders and "demand" in values:
            record["demand"] = record.get("demand", 0) + values.pop("demand")
        for key, value in values.items():
            known: Any = record.setdefault(key, value)
            if key == "closed" and known != value:
                record[key] = _all_closed(known, value, where.place)
            elif key == "window" and known != value and _names_days(known) and _names_days(value):
                record[key] = RawText(f"{known.text}; {value.text}", known.place)
            elif getattr(known, "text", known) != getattr(value, "text", value):
                both = " and ".join(quoted(getattr(each, "text", each)) for each in (known, value))
                self._findings.refuse(where.place, f"{key} is given twice, as {both}. Keep one.")

    def report(self) -> None:
        table, findings = self._table, self._findings
        if self._limited:
            whose = listing([quoted(name) for name in self._limited], 3)
            findings.warnings.append(
                f"{table.name}: the capacity of {whose} is read as availability over the whole horizon."
            )
        if self._added:
            whose = listing(list(dict.fromkeys(self._added)), 3)
            findings.warnings.append(
                f"{table.name}: several tanks of one product at {whose} are added up as one."
            )
        for (group, key), names in self.unused.items():
            if names:
                whose = listing([quoted(name) for name in names], 3)
                findings.warnings.append(
                    f"{table.name}: {group} have no {key}, so that of {whose} is left out."
                )


def _joined(values: Record, place: str) -> Record:
    """Return the values with the window and the closed periods put together from their parts."""
    if "opens" in values or "closes" in values:
        hours = (values.pop("opens", 0), values.pop("closes", 24))
        values.setdefault("window", RawText("-".join(map(clock_text, hours)), place))
    if days := values.pop("open_days", None):
        values["closed"] = _all_closed(values.get("closed", []), RawText("", place, (days.text,)), place)
    return values


def _names_days(window: RawText) -> bool:
    return names_weekdays(re.sub(r"[\d:]+h?", ";", numbered_days_as_words(window.text)))


def _all_closed(first: Any, second: Any, place: str) -> RawText:
    both = [
        each if isinstance(each, RawText) else RawText(", ".join(map(str, each))) for each in (first, second)
    ]
    return RawText(
        ", ".join(filter(None, (each.text for each in both))), place, both[0].open_days + both[1].open_days
    )


def _one_tank(first: Record, second: Record) -> Record:
    sums = {key: value + first.get(key, 0) for key, value in second.items() if key in TANK_KEYS}
    if "holding_cost" in sums and sums["capacity"]:
        costs = first.get("holding_cost", second["holding_cost"]), second["holding_cost"]
        sums["holding_cost"] = costs[0] + (costs[1] - costs[0]) * second["capacity"] / sums["capacity"]
    if "demand_sd" in sums:
        sums["demand_sd"] = (first.get("demand_sd", 0) ** 2 + second["demand_sd"] ** 2) ** 0.5
    return second | sums


def _half(cell: Cell, key: str, column: Column) -> Cell:
    """Return the latitude or the longitude in a cell that holds both."""
    if not (halves := lat_and_lon(cell, column.label)):
        raise InputError("Write latitude and longitude, as in -25.43, -49.27.")
    return halves[key == "lon"]
