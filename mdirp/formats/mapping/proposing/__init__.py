"""Tables to a likely mapping. All guessing is done here, and what is unsure carries a doubt."""

from mdirp.formats.mapping.applying.network import apply
from mdirp.formats.mapping.meanings import MEANINGS, SQUARES
from mdirp.formats.mapping.proposing import choices, details
from mdirp.formats.mapping.proposing.columns import assign_columns
from mdirp.formats.mapping.proposing.layout import laid_out
from mdirp.formats.mapping.proposing.profiles import Table, share_coordinates
from mdirp.formats.mapping.proposing.roles import assign_roles
from mdirp.formats.mapping.proposing.words import tokens
from mdirp.formats.mapping.schema import ColumnMap, ImportMapping, Join, TableMap
from mdirp.formats.mapping.sheets import Tables

_ORDER = ("lookup", "depots", "suppliers", "customers", "tanks", "sales")
"""A table's columns are settled after those of the tables that it joins."""


def propose(tables: Tables, mapping: ImportMapping | None = None) -> ImportMapping:
    """Return a mapping for the tables. Given one, only add the tables that it does not know."""
    mapping = mapping or ImportMapping()
    added = [laid_out(name, tables) for name in tables.grids if not mapping.table(name)]
    mapping.tables += added
    profiles = _profiles(mapping, tables)
    new = [table for table in profiles if any(table.map is each for each in added)]
    assign_roles(profiles, new)
    for table in sorted(new, key=lambda table: (*_ORDER, table.map.role).index(table.map.role)):
        _settle(table, profiles)
        choices.propose_rows(table, profiles)
    if new:
        choices.propose_demand(mapping, new)
        if any(table.map.role in ("legs", *SQUARES) for table in new):
            choices.propose_gaps(mapping)
        _follow_trucks(mapping, tables, regroup=any(t.map.role in ("trucks", "depots") for t in new))
    return mapping


def reconsider(mapping: ImportMapping, table: TableMap, tables: Tables) -> None:
    """Propose a table's columns anew, after the user changed its role or its row of headings."""
    profiles = _profiles(mapping, tables)
    own = next(each for each in profiles if each.map is table)
    table.doubt, table.rows = "", [rule for rule in table.rows if rule.column in own.sheet.columns]
    _settle(own, profiles)
    for other in profiles:
        for column in other.columns:
            join = column.spec.joins
            target = mapping.table(join.table) if join else None
            is_lost = (
                join and target is table and (table.role == "unused" or join.column not in table.columns)
            )
            if is_lost or (column.spec.meaning == "site" and not join):
                details.detail(column, profiles)
    choices.propose_demand(mapping, [own])
    if table.role in ("legs", *SQUARES):
        choices.propose_gaps(mapping)
    _follow_trucks(mapping, tables, regroup=table.role in ("trucks", "depots"))


def give_meaning(mapping: ImportMapping, table: TableMap, heading: str, meaning: str, tables: Tables) -> None:
    """Take the user's word for a column, and propose what follows from it.

    Another column with that meaning loses it, unless each could be for a product of its own.
    """
    about = MEANINGS.get(meaning)
    for other in table.headed(meaning) if about and not about.repeats else ():
        if other not in tables.sheet(table).columns:
            replace_column(mapping, table, other, heading)
            return
        if about and (not about.of_tank or not table.columns[other].product):
            table.columns[other] = ColumnMap()
    is_by_product = about and about.of_tank and any(column.product for column in table.columns.values())
    product = product_for(mapping, heading) if is_by_product and not table.headed("product") else ""
    table.columns[heading] = spec = ColumnMap(meaning=meaning, product=product)
    profiles = _profiles(mapping, tables)
    own = next(each for each in profiles if each.map is table)
    details.detail(next(column for column in own.columns if column.heading == heading), profiles)
    give_join(mapping, spec, spec.joins, tables)
    if meaning in ("date", "in_period", "month"):
        choices.propose_demand(mapping, [own])
    if meaning == "from_depot":
        choices.propose_gaps(mapping)
    if meaning in ("access", "class", "load"):
        _follow_trucks(mapping, tables, regroup=meaning != "access")


def product_for(mapping: ImportMapping, heading: str) -> str:
    """Return the product that a heading names among those of other columns, or else the heading."""
    known = {column.product for _, _, column in mapping.columns() if column.product}
    named = [product for product in sorted(known) if set(tokens(product)) <= set(tokens(heading))]
    return max(named, key=len, default=heading[:60])


def give_join(mapping: ImportMapping, column: ColumnMap, join: Join | None, tables: Tables) -> None:
    """Set the column that this one matches. If its table was not in use, it becomes a lookup table."""
    column.joins = join
    if join and (target := mapping.table(join.table)) and target.role == "unused":
        target.role = "lookup"
        reconsider(mapping, target, tables)


def replace_column(mapping: ImportMapping, table: TableMap, old: str, new: str) -> None:
    """Let a column, or with "" none, take the place of one that is gone, in joins and rules too."""
    spec = table.columns.pop(old, ColumnMap())
    table.columns |= {new: spec} if new else {}
    for rule in table.rows:
        rule.column = new if rule.column == old else rule.column
    table.rows = [rule for rule in table.rows if rule.column]
    for _, _, column in mapping.columns():
        if column.joins and (column.joins.table, column.joins.column) == (table.name, old):
            column.joins = Join(table=table.name, column=new) if new else None


def _profiles(mapping: ImportMapping, tables: Tables) -> list[Table]:
    profiles = [Table(table, tables) for table in mapping.tables if table.name in tables.grids]
    share_coordinates(profiles)
    return profiles


def _settle(table: Table, profiles: list[Table]) -> None:
    assign_columns(table, profiles)
    for column in table.columns:
        details.detail(column, profiles)
    spec = table.map
    if spec.role in SQUARES:
        text = f"{spec.name} {table.columns[0].heading}"
        unit, is_named = details.time_unit(text, table.columns[-1].median, "duration")
        spec.unit = unit if spec.role == "durations" else details.length_unit(text)
        choices.propose_order(table, profiles)
        if spec.role == "durations" and not is_named:
            spec.doubt = f"{spec.doubt} The unit is a guess.".strip()


def _follow_trucks(mapping: ImportMapping, tables: Tables, regroup: bool) -> None:
    if regroup and any(table.role == "trucks" for table in mapping.tables):
        mapping.truck_types = "figures"
        choices.propose_trucks(mapping, apply(tables, mapping))
    if any(mapping.columns("access")) and (outcome := apply(tables, mapping)).classes:
        choices.propose_access(mapping, tables, outcome)
