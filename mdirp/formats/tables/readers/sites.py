"""Tables of suppliers, plants or customers, of all three with their types, or of more about them."""

from collections import defaultdict
from collections.abc import Sequence

from mdirp.errors import InputError
from mdirp.formats.reading import Choice
from mdirp.formats.tables.cells.numbers import Numbers, possible_numbers
from mdirp.formats.tables.grids.grid import Cell, Memo, Row, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import Draft, Record
from mdirp.formats.tables.readers.period_columns import PeriodColumns
from mdirp.formats.tables.readers.site_cells import POSITION, SiteCells, SiteRow
from mdirp.formats.tables.recognising.answers import IGNORE, option_labels, set_option, user_choice
from mdirp.formats.tables.recognising.body import Body, NameIndex, normalised_id
from mdirp.formats.tables.recognising.joins import site_id_column, tank_id_column
from mdirp.formats.tables.recognising.layout import Table
from mdirp.formats.tables.recognising.markers import inactive_row_filter
from mdirp.formats.tables.recognising.totals import Totals
from mdirp.formats.tables.words.vocabulary import GROUPS, is_total
from mdirp.limits import MAX_SITES
from mdirp.model.consistency import GROUPS as SITE_KINDS
from mdirp.wording import count, listing, quoted

_SERIES_OF = {"customers": "demand", "plants": "inflow"}


def read_sites(tables: Sequence[Table], numbers: Numbers, draft: Draft) -> None:
    for table in tables:
        if table.kind != "details":
            _SiteReader(table, numbers, draft).read()
    _make_ids_unique(draft)
    for table in tables:
        if table.kind == "details" and any(draft.sites.values()):
            _DetailReader(table, numbers, draft).read()


def _make_ids_unique(draft: Draft) -> None:
    """Rename plants and suppliers whose ids clash with others', so that a plant 1 becomes "Plant 1"."""
    taken = {site.get("id") for site in draft.sites["customers"]}
    renamed = []
    for group in ("plants", "suppliers"):
        sites = [site for site in draft.sites[group] if "id" in site]
        clashes = taken & {site["id"] for site in sites}
        are_numbered = any(any(map(str.isdigit, str(name))) for name in clashes)
        new = {
            s["id"]: f"{group[:-1].capitalize()} {s['id']}"
            for s in sites
            if are_numbered or s["id"] in clashes
        }
        for site in sites:
            site["id"] = new.get(site["id"], site["id"])
        draft.rename(group, new)
        renamed += [f"{group[:-1]} {quoted(old)} is now {quoted(name)}" for old, name in new.items()]
        taken |= {site["id"] for site in sites}
    if renamed:
        draft.findings.warnings.append(
            f"Sites of different kinds have the same id, so the ids are made unique: {listing(renamed, 4)}."
        )


class _SiteReader:
    def __init__(self, table: Table, numbers: Numbers, draft: Draft) -> None:
        self._table, self._draft, self._findings = table, draft, draft.findings
        self._body = Body(table, draft.findings)
        self._cells = SiteCells(table, numbers, draft)
        self._at = {key: table.index(key) for key in ("id", "type", "product")}
        self._periods = {
            group: PeriodColumns(table, key, numbers, draft)
            for group, key in _SERIES_OF.items()
            if table.kind in (group, "sites", "details")
        }
        self._tank_ids = tank_id_column(table)
        self._group_of = Memo(self._group)
        self._unknown_types: set[Cell] = set()
        self._totals = Totals(table, self._cells.numeric)
        self._is_out = inactive_row_filter(table, draft.findings)
        self._out: dict[str, None] = {}
        self._sites: dict[str, dict[str, int]] = defaultdict(dict)
        """The place of each site met in its group's list."""

    def read(self) -> None:
        table = self._table
        for key, example in (("id", "Name"), *[("type", "Type")] * (table.kind == "sites")):
            if self._at[key] is None and any(table.grid.filled_rows(table.start)):
                way_out = f'Head one "{example}", or point to it with {set_option("column.HEADING", key)}.'
                self._findings.refuse(table.name, f"no column gives the {key} of each site. {way_out}")
                self._draft.reported |= {(group,) for group in SITE_KINDS if table.kind in (group, "sites")}
                return
        above = ""
        for index, row in self._body:
            name = as_text(cell_at(row, self._at["id"]))
            name = name or (
                above if cell_at(row, self._at["product"]) != "" else ""
            )  # written once for its tanks
            if not self._is_non_data(index, row, name):
                self._take(index, row, name)
                above = name
        self._report()

    def _report(self) -> None:
        table = self._table
        self._body.report()
        self._cells.report()
        for group, sites in self._sites.items():
            self._draft.tables[group].append(table)
            self._findings.notes.append(f"{table.name}: {count(len(sites), group[:-1])}.")
        if self._out and (column := table.column("active")):
            self._findings.warnings.append(
                f"{table.name}: left out {listing(list(self._out), 8)}, "
                f"which {quoted(column.name)} marks as not in use. "
                f"{set_option(f'column.{column.name}', IGNORE)} plans all rows."
            )

    def _is_non_data(self, index: int, row: Row, name: str) -> bool:
        cells, literal = filled(row), self._table.grid.literal
        has_values = any(cell_at(row, column) != "" for column in self._table.numeric)
        has_positions = any(key in self._cells.numeric for key in POSITION)
        is_by_name = self._table.kind in ("suppliers", "details") or (
            self._table.kind == "customers" and not self._table.column("capacity")
        )
        may_be_bare = is_by_name and name and (literal or not has_positions)
        label = name or next(
            (cell for cell in cells if isinstance(cell, str) and not possible_numbers(cell)), ""
        )
        if (is_total(label) or not label) and has_values and self._totals.is_total(row, label):
            self._body.leave_out(index, "a total")
        elif len(cells) == 1 and not may_be_bare and not possible_numbers(cells[0]):
            self._body.leave_out_text(index, as_text(cells[0]), may_be_site=bool(name))
        elif not name and not any(possible_numbers(cell_at(row, column)) for column in self._table.numeric):
            self._body.leave_out(index, "text alone")
        else:
            return False
        return True

    def _group(self, cell: Cell) -> str | None:
        text = " ".join(as_text(cell).split())
        within = GROUPS.within(text) if len(text) > 2 else set()
        known = GROUPS.key(text) or (within.pop() if len(within) == 1 else None)
        options = option_labels(SITE_KINDS)
        chosen = user_choice(self._findings, options, f"type.{text}")
        if text and (chosen or not known):
            self._findings.offer(
                Choice(f"type.{text}", f"What is a site of type {quoted(text)}?", options, chosen)
            )
        return chosen or known

    def _take(self, index: int, row: Row, name: str) -> None:
        table, place = self._table, self._table.grid.place(index, name)
        kind = cell_at(row, self._at["type"])
        is_further_tank = cell_at(row, self._at["product"]) != "" and name in self._sites.get("customers", ())
        group = (
            "customers"
            if is_further_tank and not kind
            else self._group_of[kind]
            if table.kind == "sites"
            else table.kind
        )
        if group is None:
            self._refuse_type(kind, place)
        elif group == IGNORE:
            self._body.leave_out(index, "a type that is left out")
        elif self._is_out(row):
            self._leave_out(row, name)
        else:
            may_repeat = group == "customers" and (is_further_tank or table.lists_orders)
            known = self._sites[group].get(name) if may_repeat else None
            self._fill(group, self._add(group, row, name, place) if known is None else known, row, place)

    def _refuse_type(self, kind: Cell, place: str) -> None:
        other = (
            f", or say which it is with {set_option(f'type.{as_text(kind)}', 'customers')}" if kind else ""
        )
        self._draft.reported |= {(each,) for each in SITE_KINDS}
        if not kind or kind not in self._unknown_types:
            self._unknown_types.add(kind)
            stated = quoted(kind) if kind else "empty"
            self._findings.refuse(place, f"the type is {stated}. Write supplier, plant or customer{other}.")

    def _names(self, row: Row) -> list[str]:
        return [as_text(cell_at(row, c.index)) for c in self._table.columns if c.is_alias and c.rank < 20]

    def _leave_out(self, row: Row, name: str) -> None:
        product = as_text(cell_at(row, self._at["product"]))
        self._out[quoted(name) + f" ({product})" * bool(product)] = None
        self._draft.inactive |= {normalised_id(each) for each in (name, *self._names(row)) if each}
        self._draft.inactive_tanks.add((name, normalised_id(product)))
        self._draft.list_site(self._table, "", name)

    def _add(self, group: str, row: Row, name: str, place: str) -> int:
        draft = self._draft
        if sum(map(len, draft.sites.values())) >= MAX_SITES:
            raise InputError(
                f"{self._table.name}: there are more than {MAX_SITES:,} sites, the limit. Split by region."
            )
        at = len(draft.sites[group])
        draft.sites[group].append({"id": name} if name else {})
        draft.places[group, at] = place
        draft.aliases.setdefault(name, []).extend(self._names(row))
        draft.list_site(self._table, group, name)
        self._sites[group][name or place] = at
        if not name:
            draft.reported.add((group, at, "demand"))
        return at

    def _fill(self, group: str, at: int, row: Row, place: str) -> None:
        site: Record = self._draft.sites[group][at]
        product = self._draft.product(cell_at(row, self._at["product"])) if group == "customers" else ""
        self._totals.add(row)
        if self._tank_ids and product is not None and group == "customers":
            tank = normalised_id(as_text(cell_at(row, self._tank_ids.index)))
            self._draft.tank_products |= {(site.get("id", ""), tank): product} if tank else {}
        self._cells.fill(SiteRow(group, at, site, product, place), row)
        if "id" not in site or product is None or group not in self._periods:
            return
        is_read = self._periods[group].read(row, (site["id"], product), place)
        cells = (cell_at(row, column.index) for column in self._table.columns if column.period)
        if not is_read and group == "plants" and any(possible_numbers(cell) - {0} for cell in cells):
            self._cells.unused[group, "demand per period"].append(site["id"])


class _DetailReader(_SiteReader):
    """Reads further columns for sites that another table has given."""

    def __init__(self, table: Table, numbers: Numbers, draft: Draft) -> None:
        super().__init__(table, numbers, draft)
        self._where = {
            s["id"]: (g, at) for g in SITE_KINDS for at, s in enumerate(draft.sites[g]) if "id" in s
        }
        heading = column.label if (column := table.column("id")) else ""
        groups = GROUPS.within(heading) or GROUPS.within(" ".join(table.grid.hints))
        self._directories: list[NameIndex] = [draft.directory(*groups), draft.directory(*SITE_KINDS)]
        named = [c for c in table.columns if c.key == "id" or c.is_alias]
        if column := site_id_column(table, named, self._find, draft.findings):
            self._at["id"] = column.index
        self._unknown: set[str] = set()

    def _find(self, name: Cell) -> str | None:
        return next(filter(None, (directory.find(name) for directory in self._directories)), None)

    def _is_non_data(self, index: int, row: Row, name: str) -> bool:
        if not self._find(name) and (is_total(name) or len(filled(row)) == 1):
            self._body.leave_out(index, "a total" if is_total(name) else "text alone")
            return True
        return not self._find(name) and super()._is_non_data(index, row, name)

    def _take(self, index: int, row: Row, name: str) -> None:
        place = self._table.grid.place(index, name)
        if site := self._find(name):
            group, at = self._where[site]
            self._sites[group][site] = at
            self._leave_out(row, site) if self._is_out(row) and self._at[
                "product"
            ] is not None else self._fill(group, at, row, place)
        elif not self._draft.is_inactive(name) and name not in self._unknown:
            self._unknown.add(name)
            missing = "the site's id is missing. Add it."
            self._findings.refuse(place, self._directories[1].unknown(name, "site") if name else missing)

    def _report(self) -> None:
        super()._report()
        for directory in self._directories:
            directory.report(self._table, self._findings)
        if self._at["product"] is None and (column := self._table.column("active")):
            self._findings.warnings.append(
                f"{self._table.name}: {quoted(column.name)} is left out. To leave sites out, "
                "put it in their own table."
            )
