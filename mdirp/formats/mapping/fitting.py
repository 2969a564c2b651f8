"""A saved mapping on next week's files, whose names, title rows and columns of dates may have changed."""

from difflib import SequenceMatcher
from itertools import islice

from mdirp.formats.mapping.applying.history import heading_days
from mdirp.formats.mapping.meanings import SQUARES
from mdirp.formats.mapping.schema import ColumnMap, ImportMapping, TableMap
from mdirp.formats.mapping.sheets import Tables, headings_in
from mdirp.formats.tables.grids.grid import Grid
from mdirp.formats.tables.recognising.layout import SEARCHED_ROWS, site_column

_LEAST_LIKENESS = 0.5


def fitted(saved: ImportMapping, tables: Tables) -> ImportMapping:
    """Return a copy that names today's tables. What is gone stays in it, so that applying it can say so."""
    mapping = saved.model_copy(deep=True)
    pairs = [
        (*_likeness(table, grid), SequenceMatcher(None, table.name, name).ratio(), at, name)
        for at, table in enumerate(mapping.tables)
        for name, grid in tables.grids.items()
    ]
    renamed: dict[str, str] = {}
    for likeness, row, _, at, name in sorted(pairs, key=lambda pair: (-pair[0] - pair[2], pair[3])):
        table = saved.tables[at]
        is_free = table.name not in renamed and name not in renamed.values()
        if is_free and (likeness >= _LEAST_LIKENESS or table.name == name):
            renamed[table.name] = name
            mapping.tables[at].name, mapping.tables[at].heading_row = name, row
            _follow_headings(mapping.tables[at], tables)
    for _, _, column in mapping.columns():
        if column.joins:
            column.joins.table = renamed.get(column.joins.table, column.joins.table)
    mapping.tables = [t for t in mapping.tables if t.name in tables.grids or t.role != "unused"]
    return mapping


def likeness(mapping: ImportMapping, tables: Tables) -> float:
    """Return how well the mapping and the tables cover each other, from 0 to 1."""
    used = [table for table in mapping.tables if table.role != "unused"]
    shares = {
        (t.name, name): _likeness(t, grid)[0] for t in mapping.tables for name, grid in tables.grids.items()
    }
    found = [max(shares[table.name, name] for name in tables.grids) for table in used]
    known = [max((shares[table.name, name] for table in mapping.tables), default=0) for name in tables.grids]
    return min(sum(found) / max(len(found), 1), sum(known) / len(known))


def _likeness(table: TableMap, grid: Grid) -> tuple[float, int]:
    """Return the share of the table's headings that a row of the grid has, and that row."""
    if table.role in SQUARES:
        height = sum(1 for _ in grid.filled_rows(table.heading_row))
        is_square = max(map(len, grid.rows)) - height in (0, 1)
        return float(is_square or grid.name == table.name), table.heading_row
    wanted = {h for h, column in table.columns.items() if column.meaning not in ("in_period", "at_site")}
    if not table.heading_row:
        return float(max(map(len, grid.rows)) == len(table.columns)), 0
    best = 0.0, table.heading_row
    for index, _ in islice(grid.filled_rows(), SEARCHED_ROWS):
        share = len(wanted & set(headings_in(grid.rows[index : index + 1 + table.two_rows]))) / max(
            len(wanted), 1
        )
        best = (share, index + 1) if share > best[0] else best
    return best


def _follow_headings(table: TableMap, tables: Tables) -> None:
    """Columns of periods or of sites come and go, and the new ones are read like the old."""
    headings = list(tables.sheet(table).columns)
    if table.role in SQUARES:
        table.columns = {heading: ColumnMap() for heading in headings}
    for meaning in ("in_period", "at_site"):
        if not (old := table.headed(meaning)):
            continue
        model, is_dated = table.columns[old[0]], heading_days(old) is not None
        new = [
            h
            for h in headings
            if h not in table.columns and (meaning == "at_site" or _is_period(h, is_dated))
        ]
        kept = {h: column for h, column in table.columns.items() if h in headings or h not in old}
        kept |= {heading: model.model_copy() for heading in new}
        table.columns = dict(sorted(kept.items(), key=lambda entry: [*headings, entry[0]].index(entry[0])))


def _is_period(heading: str, is_dated: bool) -> bool:
    return heading_days([heading]) is not None if is_dated else site_column(0, heading).period is not None
