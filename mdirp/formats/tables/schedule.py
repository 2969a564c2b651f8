"""A plan from a schedule: a Routes table with a row for each stop, and a Pickups table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from mdirp.errors import InputError
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.numbers import Numbers, complaint, readings
from mdirp.formats.tables.cells.periods import mention
from mdirp.formats.tables.grids.grid import Cell, Grid, Row, as_text, cell_at, filled
from mdirp.formats.tables.recognising.body import Body, Directory
from mdirp.formats.tables.recognising.kinds import named_kind
from mdirp.formats.tables.recognising.layout import Table, find_headings, namer
from mdirp.formats.tables.words.vocabulary import SCHEDULE, folded, is_total
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.wording import listing, quoted

_NEEDED = {
    "routes": ("period", "plant", "customer", "quantity"),
    "pickups": ("period", "plant", "supplier", "quantity"),
}
_SITES = ("plant", "customer", "supplier")


def plan_of(grids: Sequence[Grid], instance: Instance | None, findings: Findings) -> Plan | None:
    """None if `findings` holds problems. With no Policy column the plan is ML-ML, which admits any."""
    tables = _tables(grids, findings)
    reader = _Reader(instance, Numbers(tables, findings), findings)
    records = {
        kind: [r for table in tables if table.kind == kind for r in reader.records(table)] for kind in _NEEDED
    }
    everything = [*records["routes"], *records["pickups"]]
    if len(plans := {record["plan"] for record in everything}) > 1:
        names = listing([quoted(name) for name in sorted(plans)])
        findings.refuse(tables[0].name, f"the schedule holds several plans: {names}. Keep the rows of one.")
    if findings.problems:
        return None
    policy = next((record["policy"] for record in everything if record["policy"]), Policy.ML_ML)
    pickups = [{key: record[key] for key in _NEEDED["pickups"]} for record in records["pickups"]]
    name = instance.name if instance else ""
    return Plan.from_dict(
        {"instance": name, "policy": policy, "pickups": pickups, "routes": _routes(records["routes"])}
    )


def _tables(grids: Sequence[Grid], findings: Findings) -> list[Table]:
    found = []
    for grid in grids:
        table = find_headings(grid, "", namer(SCHEDULE))
        named = named_kind(grid)[0]
        table.numeric = [column.index for column in table.columns if column.key == "quantity"]
        is_schedule = table.column("plant") and table.column("period")
        for kind, keys in _NEEDED.items():
            # One table may hold both: a row names a customer or a supplier.
            if named == kind or (is_schedule and table.column(keys[2])):
                found.append((replace(table, kind=kind), named in _NEEDED))
    tables = [t for t, named in found if named or not any(sure and o.kind == t.kind for o, sure in found)]
    if not tables:
        raise InputError(
            "No plan was found. Give a plan file, or a Routes table with the columns Period, Route, Plant, "
            "Stop, Customer and Quantity."
        )
    for table in tables:
        absent = [key.capitalize() for key in _NEEDED[table.kind] if not table.column(key)]
        if absent and table.columns:
            findings.refuse(table.name, f"no column is headed {listing(absent, last='or')}. Add it.")
    return [table for table in tables if all(map(table.column, _NEEDED[table.kind]))]


def _routes(stops: list[dict[str, Any]]) -> list[dict[str, Any]]:
    routes: dict[tuple[int, str, str], list[dict[str, Any]]] = defaultdict(list)
    for stop in stops:
        routes[stop["period"], stop["plant"], stop["route"]].append(stop)
    return [
        {
            "period": period,
            "plant": plant,
            "stops": [
                {"customer": stop["customer"], "quantity": stop["quantity"]}
                for stop in (
                    sorted(own, key=lambda stop: stop["stop"]) if all(s["stop"] for s in own) else own
                )
            ],
        }
        for (period, plant, _), own in routes.items()
    ]


class _Reader:
    def __init__(self, instance: Instance | None, numbers: Numbers, findings: Findings) -> None:
        self._instance, self._numbers, self._findings = instance, numbers, findings
        self._sites = {
            key: Directory(site.id for site in getattr(instance, f"{key}s")) for key in _SITES if instance
        }
        if instance and instance.units.quantity:
            numbers.scales.adopt("quantity", instance.units.quantity)

    def records(self, table: Table) -> Iterator[dict[str, Any]]:
        quantity = table.column("quantity")
        assert quantity
        read = self._numbers.reader(table, table.numeric, "quantity", quantity.label)
        at = {key: table.index(key) for key in ("plan", "policy", "period", "route", "stop", *_SITES)}
        partner, above = _NEEDED[table.kind][2], dict[str, Cell]()
        for index, row in Body(table, self._findings):
            cells = {key: cell_at(row, column) for key, column in at.items()}
            if self._is_dressing(row, cells, partner, cell_at(row, quantity.index)):
                continue
            # People write a route's period and plant on its first row only.
            above = cells = {
                k: above.get(k, "") if v == "" and k not in (partner, "stop") else v for k, v in cells.items()
            }
            place = table.grid.place(index, as_text(cells[partner]))
            record = self._record(cells, partner, place)
            try:
                record["quantity"] = read(cell_at(row, quantity.index))
            except InputError as error:
                self._findings.refuse(place, complaint("quantity", cell_at(row, quantity.index), error))
            if record.get("quantity", 0) is None:
                self._findings.refuse(place, "quantity is missing. Add it.")
            yield record

    def _is_dressing(self, row: Row, cells: dict[str, Cell], partner: str, quantity: Cell) -> bool:
        """Totals, remarks, the other kind of trip, and rows for leaving the plant or returning to it."""
        if self._sites and self._sites[partner].find(cells[partner]):
            return False
        if cells[partner] == "" and (cells["customer"], cells["supplier"]) != ("", ""):
            return True
        if cells[partner] in ("", cells["plant"]) and not readings(quantity) - {0}:
            return True
        return is_total(as_text(filled(row)[0])) or (
            is_total(as_text(cells[partner])) and cells["stop"] == "" and bool(self._sites)
        )

    def _record(self, cells: dict[str, Cell], partner: str, place: str) -> dict[str, Any]:
        record: dict[str, Any] = {key: as_text(cell) for key, cell in cells.items()}
        record["plan"] = " ".join(dict.fromkeys(filter(None, (record["plan"], record["policy"]))))
        record["stop"] = max(readings(cells["stop"]), default=None)
        record["period"] = self._period(cells["period"], place)
        for key in ("plant", partner):
            found = self._sites[key].find(cells[key]) if self._sites else record[key]
            if not record[key]:
                self._findings.refuse(place, f"the {key} is missing. Add it.")
            elif not found:
                self._findings.refuse(place, self._sites[key].unknown(record[key], key))
            record[key] = found
        return record

    def _period(self, cell: Cell, place: str) -> int:
        labels = list(self._instance.period_labels or ()) if self._instance else []
        text, named = as_text(cell), mention(cell)
        if named and named.number and named.number <= len(labels) and text.isdecimal():
            return named.number
        matches = [
            at for at, label in enumerate(labels, 1) if folded(label) == folded(text).removeprefix("'")
        ]
        if not matches and named and any(named.dates):
            days = [(other.dates[0] if (other := mention(label)) else None) for label in labels]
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
