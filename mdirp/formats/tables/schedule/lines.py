"""A schedule's rows: each a stop, a pickup or a return to the plant."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from mdirp.errors import InputError
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.lists import known_name
from mdirp.formats.tables.cells.numbers import Numbers, RowReader, cell_error, possible_numbers
from mdirp.formats.tables.cells.periods import parse_period
from mdirp.formats.tables.grids.grid import Cell, Row, as_text, cell_at, filled
from mdirp.formats.tables.recognising.body import Body, NameIndex
from mdirp.formats.tables.recognising.layout import Column, Table
from mdirp.formats.tables.recognising.markers import mark_columns
from mdirp.formats.tables.schedule.columns import PARTNER, product_names, type_names
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import folded, has_word, is_total
from mdirp.model.instance import Customer, Instance
from mdirp.wording import listing, quoted

_SITES = ("plant", "customer", "supplier")
_OF_THE_TRIP = ("plan", "policy", "period", "plant", "truck", "vehicle", "route", "trip")

Cells = dict[str, Cell]


@dataclass
class Line:
    kind: str
    """Either "routes" or "pickups"."""
    place: str
    plan: str
    policy: str
    period: int
    plant: str
    truck: str
    route: str
    trip: str
    stop: float | None
    vehicle: str | None = None
    site: str = ""
    """The site that is visited. It is empty for a return to the plant."""
    drops: dict[str, float] = field(default_factory=dict)


def _products_of(site: Customer) -> list[str]:
    ordered = dict.fromkeys(order.product or "" for order in site.orders or ())
    return [*(tank.product for tank in site.all_tanks), *ordered]


class LineReader:
    def __init__(self, instance: Instance | None, numbers: Numbers, findings: Findings) -> None:
        self._instance, self._numbers, self._findings = instance, numbers, findings
        self._sites = {key: self._directory(instance, key) for key in _SITES if instance}
        self._types, self._products = type_names(instance), product_names(instance)
        self._tanks = {site.id: _products_of(site) for site in instance.customers} if instance else {}
        if instance and instance.units.quantity:
            numbers.scales.adopt("quantity", instance.units.quantity)

    @staticmethod
    def _directory(instance: Instance, key: str) -> NameIndex:
        ids = [site.id for site in getattr(instance, f"{key}s")]
        return NameIndex(ids, {name: [name.removeprefix(f"{key.capitalize()} ")] for name in ids})

    def lines(self, table: Table) -> Iterator[Line]:
        mark_columns(table)
        columns = [table.columns[at] for at in table.numeric]
        readers = [(c, self._numbers.row_reader(table, [c.index], "quantity", c.label)) for c in columns]
        at = {key: table.index(key) for key in (*_OF_THE_TRIP, "stop", "product", *_SITES)}
        partner, above = PARTNER[table.kind], Cells()
        for index, row in Body(table, self._findings):
            cells = {key: cell_at(row, column) for key, column in at.items()}
            has_quantity = any(possible_numbers(cell_at(row, column)) - {0} for column in table.numeric)
            is_return = table.kind == "routes" and self._is_return(row, cells, above, has_quantity)
            if not is_return and self._is_non_data(row, cells, partner, has_quantity):
                continue
            # People write what a route or a stop shares on its first row only.
            repeated = [*_OF_THE_TRIP, *[partner, "stop"] * (cells[partner] == "" and cells["product"] != "")]
            if cells["truck"] not in ("", above.get("truck")):
                repeated.remove("vehicle")
            above = cells = {
                k: above.get(k, "") if v == "" and k in repeated else v for k, v in cells.items()
            }
            line = self._line(table.kind, cells, table.grid.place(index, as_text(cells[partner])))
            if is_return:
                self._require_own_plant(line, cells["customer"])
            else:
                line.site = self._site(partner, cells[partner], line.place)
                self._fill(line, row, cells["product"], readers)
            yield line

    def _is_return(self, row: Row, cells: Cells, above: Cells, has_quantity: bool) -> bool:
        name = cells["customer"]
        if cells["supplier"] != "" or (self._sites and self._sites["customer"].find(name)):
            return False
        if name != "" and (
            name in (cells["plant"], above.get("plant")) or (self._sites and self._sites["plant"].find(name))
        ):
            return True
        if name != "":
            return (
                bool(self._sites or not has_quantity)
                and len(as_text(name).split()) < 5
                and has_word(as_text(name), synonyms.RELOAD_WORDS)
                and (not has_quantity or has_word(as_text(name), "reload recarga"))
            )
        remarks = [
            cell
            for cell in filled(row)
            if isinstance(cell, str) and cell != cells["plant"] and len(cell) < 40
        ]
        return (
            cells["product"] == ""
            and bool(above)
            and any(has_word(text, "reload reloading refill return recarga retorno") for text in remarks)
        )

    def _require_own_plant(self, line: Line, cell: Cell) -> None:
        if self._sites and (plant := self._sites["plant"].find(cell)) not in (None, line.plant):
            self._findings.refuse(
                line.place,
                f"the route is from {quoted(line.plant)} but calls at the plant {quoted(plant)}. "
                "A route returns to its own plant: start another one.",
            )

    def _is_non_data(self, row: Row, cells: Cells, partner: str, has_quantity: bool) -> bool:
        """Return whether the row is a total, a remark or the other kind of trip."""
        if self._sites and self._sites[partner].find(cells[partner]):
            return False
        if cells[partner] == "" and partner == "supplier" and cells["product"] != "":
            return True
        if cells[partner] == "" and ((cells["customer"], cells["supplier"]) != ("", "") or not has_quantity):
            return True
        return is_total(as_text(filled(row)[0])) or (
            is_total(as_text(cells[partner])) and cells["stop"] == "" and bool(self._sites)
        )

    def _line(self, kind: str, cells: Cells, place: str) -> Line:
        texts = {key: as_text(cell) for key, cell in cells.items()}
        plants = list(self._sites["plant"].ids) if self._sites else []
        plant = (
            plants[0]
            if len(plants) == 1 and not texts["plant"]
            else self._site("plant", cells["plant"], place)
        )
        return Line(
            kind,
            place,
            " ".join(dict.fromkeys(filter(None, (texts["plan"], texts["policy"])))),
            texts["policy"],
            self._period(cells["period"], place),
            plant,
            texts["truck"],
            texts["route"],
            texts["trip"],
            max(possible_numbers(cells["stop"]), default=None),
            self._type(texts["vehicle"].removeprefix("'"), texts["truck"], place),
        )

    def _site(self, key: str, cell: Cell, place: str) -> str:
        found = self._sites[key].find(cell) if self._sites else as_text(cell)
        if cell == "":
            self._findings.refuse(place, f"the {key} is missing. Add it.")
        elif not found:
            self._findings.refuse(place, self._sites[key].unknown(as_text(cell), key))
        return found or ""

    def _type(self, name: str, truck: str, place: str) -> str | None:
        """Return the vehicle type. A truck may be called by its type and a number, as "Rigid 2" is."""
        types = self._types
        if not self._instance:
            return name or None
        if len(types.ids) < 2:
            return next(iter(types.ids), None)
        if not name and (found := types.find(truck) or types.find(re.sub(r"[\s#_-]*\d+$", "", truck[:200]))):
            return found
        try:
            if not name:
                raise InputError(
                    "Add a column Vehicle type, with "
                    f"{listing([quoted(each) for each in types.ids], 8, 'or')}."
                )
            return known_name(name, types.ids, types.find, "vehicle type")
        except InputError as error:
            message = f"the vehicle type is {quoted(name) if name else 'missing'}. {error}"
            if all(problem.message != message for problem in self._findings.problems):
                self._findings.refuse(place, message)
            return None

    def _fill(self, line: Line, row: Row, named: Cell, readers: list[tuple[Column, RowReader]]) -> None:
        for column, read in readers:
            cell = cell_at(row, column.index)
            try:
                if (quantity := read(cell, row)) is not None:
                    line.drops[column.product or self._product(line, as_text(named))] = quantity
            except InputError as error:
                self._findings.refuse(line.place, cell_error("quantity", cell, error))
                return
        if not line.drops:
            self._findings.refuse(line.place, "quantity is missing. Add it.")
        if len(readers) > 1:  # a 0 under a product says that its tank is left alone
            line.drops = {product: amount for product, amount in line.drops.items() if amount} or dict(
                list(line.drops.items())[:1]
            )

    def _product(self, line: Line, name: str) -> str:
        products, tanks = self._products, self._tanks.get(line.site, [""])
        if line.kind == "pickups" or not products.ids:
            return "" if self._instance or line.kind == "pickups" else name
        if not name and len(tanks) == 1:
            return tanks[0]
        if not (found := products.find(name)):
            facts = f"there is no product {quoted(name)}" if name else "the product is missing"
            self._findings.refuse(
                line.place,
                f"{facts}. Write {listing([quoted(each) for each in tanks], 12, 'or')} in a column Product.",
            )
        return found or ""

    def _period(self, cell: Cell, place: str) -> int:
        labels = list(self._instance.period_labels or ()) if self._instance else []
        text, named = as_text(cell), parse_period(cell)
        if named and named.number and named.number <= len(labels) and text.isdecimal():
            return named.number
        matches = [
            at for at, label in enumerate(labels, 1) if folded(label) == folded(text).removeprefix("'")
        ]
        if not matches and named and any(named.dates):
            days = [(other.dates[0] if (other := parse_period(label)) else None) for label in labels]
            matches = [at for at, day in enumerate(days, 1) if day and day in named.dates]
        if len(matches) == 1:
            return matches[0]
        if named and named.number is not None:
            return named.number
        example = f", or a label such as {quoted(labels[0])}" if labels and not matches else ""
        self._findings.refuse(
            place, f"the period is {quoted(text)}. Write its number, counting from 1{example}."
        )
        return 0
