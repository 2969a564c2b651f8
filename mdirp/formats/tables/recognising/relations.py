"""What a table holds in the light of the others: one may add columns to another, or name its sites."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Cell, as_text, cell_at
from mdirp.formats.tables.recognising.body import normalised_id
from mdirp.formats.tables.recognising.guesses import (
    HIDDEN,
    HINTED,
    INFERRED,
    NAMED,
    POSITIONS,
    SET,
    Guess,
    by_headings,
    site_table,
    types_in,
)
from mdirp.formats.tables.recognising.series_columns import series_table
from mdirp.formats.tables.recognising.site_columns import key_in_name
from mdirp.formats.tables.words.vocabulary import GROUPS
from mdirp.limits import MAX_TANKS
from mdirp.model.consistency import GROUPS as SITE_KINDS

_OF_SITES = (*SITE_KINDS, "sites")
_MAY_ADD = (*_OF_SITES, "tanks", "levels", "demand", "demand_sd", "price", None)


@dataclass(eq=False)
class _Candidate:
    guess: Guess

    def __post_init__(self) -> None:
        self.table = site_table(self.guess.grid)
        self.keys = {c.key for c in self.table.columns if not c.period} - {None, "id", "type"}
        if not self.keys - {"product"} and (key := key_in_name(self.guess.grid)):
            self.keys.add(key)

    @cached_property
    def names(self) -> list[set[str]]:
        """The names in each column that may hold the sites' ids."""
        columns = [c for c in self.table.columns if c.key == "id"] or [
            c for c in self.table.columns[:2] if not c.key
        ]
        return [
            {normalised_id(as_text(cell)) for cell in set(self.table.sample(c.index, MAX_TANKS))}
            for c in columns[:4]
        ]

    @cached_property
    def is_by_period(self) -> bool:
        series = series_table(self.guess.grid, "demand")
        periods = set(series.sample(column.index, 20_000)) if (column := series.column("period")) else ()
        names = series.sample(series.index("id") or 0, 20_000)
        # Under known headings, a row such as 12.5 and 7.5 is values, though it could be two dates.
        is_headed = self.table.column("id") and self.keys - {"product"} and series.start > self.table.start
        return (sum(bool(c.period) for c in series.columns) > 1 and not is_headed) or (
            len(periods) > 1 and len(set(names)) < len(names)
        )

    @property
    def may_be_base(self) -> bool:
        """Whether the table can define sites. One called Locations may only add their positions."""
        return self.guess.kind in SITE_KINDS or (
            self.guess.kind == "sites" and bool(self.table.column("type"))
        )

    def adds_to(self, other: "_Candidate") -> bool:
        kind, doubt = self.guess.kind, self.guess.doubt
        if kind in SITE_KINDS and doubt < INFERRED and other.guess.kind not in (kind, "sites"):
            return False
        own = self.keys - other.keys
        if not own or (2 * len(own) <= len(self.keys) and "product" not in own):
            return False
        if kind == "demand" and not self.keys - {"demand", "product"}:
            return False
        is_shared = any(
            2 * len(mine & theirs) >= min(len(mine), len(theirs)) > 0
            for mine in self.names
            for theirs in other.names
        )
        return is_shared and (
            kind in _OF_SITES or bool(self.keys & {"closed", "open_days", "window"}) or not self.is_by_period
        )


def refined_by_relations(guesses: list[Guess]) -> list[Guess]:
    candidates = [
        _Candidate(each)
        for each in guesses
        if each.kind in _MAY_ADD and each.doubt != HIDDEN and not each.grid.literal
    ]
    candidates.sort(key=lambda c: (not c.may_be_base, not c.keys & POSITIONS, c.guess.doubt, -len(c.keys)))
    bases: list[_Candidate] = []
    for each in candidates:
        if each.guess.doubt != SET and any(map(each.adds_to, bases)):
            each.guess = replace(each.guess, kind="details", doubt=NAMED)
        elif each.guess.kind == "tanks":
            each.guess = replace(each.guess, kind=by_headings(each.table) or "customers", doubt=HINTED)
        elif each.guess.kind is None and (kind := _by_period(each, bases)):
            each.guess = replace(each.guess, kind=kind)
        bases += [each] * (each.guess.kind in _OF_SITES)
    for each in bases:
        if each.guess.doubt != SET:
            each.guess = _with_types(each, {other.guess.kind for other in bases if other is not each})
    revised = {each.guess.grid: each.guess for each in candidates}
    return [revised.get(each.grid, each) for each in guesses]


def _by_period(table: _Candidate, bases: list[_Candidate]) -> str | None:
    """Return "demand" for a table of dated rows that name the customers, whatever its headings."""
    series = series_table(table.guess.grid, "demand")
    customers = {
        name
        for base in bases
        if base.guess.kind in ("customers", "sites")
        for names in base.names
        for name in names
    }
    if not series.column("period") or not customers:
        return None
    texts: list[Sequence[Cell]] = [
        [c.label for c in series.columns[1:]],
        *(series.sample(c.index) for c in series.columns[:20] if c.key in (None, "id")),
    ]
    found = [{normalised_id(as_text(cell)) for cell in cells} for cells in texts]
    return "demand" if any(2 * len(names & customers) > len(names) for names in found) else None


def _with_types(each: _Candidate, elsewhere: set[str | None]) -> Guess:
    """Revise a guess by its column of types, which splits the sites only if no other table gives them.

    Customers have types of their own, such as C and P for common and premium, or "Bus depot".
    """
    kind, types = each.guess.kind, types_in(each.table)
    if not types:
        return each.guess
    if kind == "sites":
        lacking = {"plants", "customers"} - elsewhere
        has_others = "suppliers" in types - elsewhere and _has_bare_suppliers(each)
        is_mixed = len(lacking) != 1 or has_others
        return each.guess if is_mixed else replace(each.guess, kind=lacking.pop(), doubt=HINTED)
    lacking = types - elsewhere - {kind}
    if "sites" not in elsewhere and (lacking - {"suppliers"} or (lacking and _has_bare_suppliers(each))):
        return replace(each.guess, kind="sites", doubt=NAMED)
    return each.guess


def _has_bare_suppliers(each: _Candidate) -> bool:
    """Return whether the rows that are typed as suppliers lack a stock, as suppliers do."""
    table = each.table
    rows = [
        row
        for _, row in table.grid.filled_rows(table.start)
        if any(GROUPS.key(cell_at(row, c.index)) == "suppliers" for c in table.columns if c.key == "type")
    ]
    return not any(possible_numbers(cell_at(row, table.index("initial_stock"))) - {0} for row in rows)
