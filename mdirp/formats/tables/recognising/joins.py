"""The columns by which one table refers to the sites or the tanks of another."""

from collections.abc import Callable, Sequence

from mdirp.formats.reading import Findings
from mdirp.formats.tables.grids.grid import Cell, cell_at
from mdirp.formats.tables.recognising.answers import set_option
from mdirp.formats.tables.recognising.layout import Column, Table, top_rows
from mdirp.formats.tables.words.vocabulary import has_only, has_word
from mdirp.wording import quoted

_SITE_WORDS = "site customer client station store outlet location account retailer cliente posto loja local"


def site_id_column(
    table: Table, columns: Sequence[Column], find: Callable[[Cell], str | None], findings: Findings
) -> Column | None:
    """Return the column that names the most sites, or None if none names any.

    A row's own number can pass for a site's id. So where two columns name different sites in one row,
    the heading decides.
    """
    found = {column: [find(cell) for cell in table.sample(column.index)] for column in columns}
    best = max(columns, key=lambda c: (c.rank < 0, len(set(found[c]) - {None}), c.key == "id"), default=None)
    if best is None or not any(found[best]):
        return None
    rivals = [
        column
        for column in columns
        if 2 * found[column].count(None) < len(found[column]) and _disagree(table, best, column, find)
    ]
    if not rivals or best.rank < 0:
        return best
    headed = [column for column in (best, *rivals) if has_word(column.label, _SITE_WORDS)]
    if len(headed) == 1:
        return headed[0]
    best, other, *_ = dict.fromkeys([*headed, best, *rivals])
    findings.warnings.append(
        f"{table.name}: {quoted(best.name)} and {quoted(other.name)} name different sites, and "
        f"{quoted(best.name)} is used. "
        f"{set_option(f'column.{table.name}.{other.name}', 'id')} takes the other."
    )
    return best


def _disagree(table: Table, first: Column, second: Column, find: Callable[[Cell], str | None]) -> bool:
    rows = (row for index, row in top_rows(table.grid) if index >= table.start)
    pairs = ({find(cell_at(row, column.index)) for column in (first, second)} for row in rows)
    return any(len(pair - {None}) == 2 for pair in pairs)


def tank_id_column(table: Table) -> Column | None:
    """Return the column that names each row's tank, such as "Tank ID" or "Tank No"."""
    for column in table.columns:
        if (
            column.key in (None, "id")
            and has_word(column.label, "tank")
            and has_only(column.label, "tank id identifier number n code ref reference name serial")
        ):
            return column
    return None
