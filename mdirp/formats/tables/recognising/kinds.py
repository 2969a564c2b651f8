"""What each sheet or file holds: going by the user's word, then its name or title, then its headings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mdirp.formats.reading import Choice, Findings
from mdirp.formats.tables.cells.numbers import readings
from mdirp.formats.tables.grids.grid import Grid, as_text, filled
from mdirp.formats.tables.recognising.answers import IGNORE, answer, flag, meanings
from mdirp.formats.tables.recognising.layout import Table, find_headings, namer, site_column, top_rows
from mdirp.formats.tables.words.vocabulary import GROUPS, LEGS, SERIES, SETTINGS, TABLES
from mdirp.model.consistency import GROUPS as SITE_KINDS
from mdirp.wording import quoted

KINDS = (*SITE_KINDS, "sites", "demand", "inflow", "distances", "settings", "vehicle", "periods")
_OPTIONS = {**meanings(KINDS), "sites": "Sites of all types", "demand": "Demand", "inflow": "Inflow"}
_OPTIONS["periods"] = "Labels of the periods"
# "Customer demand" holds demand, and "Demand notes" holds notes.
_BY_PRECEDENCE = (
    IGNORE,
    "distances",
    "demand",
    "inflow",
    "settings",
    "vehicle",
    *SITE_KINDS,
    "routes",
    "pickups",
)
_SET, _NAMED, _HINTED, _INFERRED, _HIDDEN = range(5)


def blocks(grid: Grid) -> list[Grid]:
    """The tables that stand one below another on a sheet, each under its title."""
    if grid.literal or len(grid.rows) > 50_000:
        return [grid]
    lone = [(index, as_text(cells[0])) for index, row in grid.filled_rows() if len(cells := filled(row)) == 1]
    titles = [(index, text) for index, text in lone if TABLES.key(text) in KINDS]
    if len({TABLES.key(text) for _, text in titles} & set(SITE_KINDS)) < 2 or len(titles) > 20:
        return [grid]
    ends = [index for index, _ in titles[1:]] + [len(grid.rows)]
    return [
        replace(grid, name=f"{grid.name}, {text}", rows=grid.rows[at:end], hints=(text,), first_row=at + 1)
        for (at, text), end in zip(titles, ends, strict=True)
    ]


def classify(grids: Sequence[Grid], findings: Findings) -> list[tuple[Grid, str]]:
    """The grids to read, with their kinds. Of several for one kind, only the surest are read."""
    guesses = []
    for grid in grids:
        chosen = answer(findings, _OPTIONS, *(f"table.{name}" for name in (grid.name, *grid.hints)))
        kind, doubt = (chosen, _SET) if chosen else _guess(grid)
        guesses.append((grid, kind, _HIDDEN if grid.hidden and not chosen else doubt))
    result = []
    for grid, kind, doubt in guesses:
        surest = max(_NAMED, min(other for _, same, other in guesses if same == kind))
        is_read = kind in KINDS and doubt <= surest
        may_matter = not is_read and doubt != _SET and kind in (*KINDS, None) and _has_numbers(grid)
        may_matter &= not grid.literal or doubt == _HINTED
        taken = kind if kind and is_read else IGNORE
        findings.offer(
            Choice(f"table.{grid.name}", f"What does {quoted(grid.name)} hold?", _OPTIONS, taken, may_matter)
        )
        if is_read:
            result.append((grid, taken))
            if doubt > _NAMED:
                findings.notes.append(f"{grid.name}: taken as the table of {kind}.")
        elif may_matter:
            way_out = flag(f"table.{grid.name}", kind or "KIND")
            kinds = (
                "" if kind else ", where KIND is customers, plants, suppliers, demand, distances or settings"
            )
            findings.warnings.append(
                f"{grid.name}: left out, though it holds numbers. To use it: {way_out}{kinds}."
            )
        else:
            findings.notes.append(f"{grid.name}: left out.")
    return result


def _has_numbers(grid: Grid) -> bool:
    return sum(any(map(readings, row[:30])) for _, row in top_rows(grid)) > 1


def named_kind(grid: Grid) -> tuple[str | None, int]:
    for hint in grid.hints:
        if match := TABLES.match(hint):
            return match[0], _NAMED if match[1] < 2 else _HINTED
    for hint in (*grid.hints, *_titles(grid)):
        kinds = TABLES.within(hint)
        if kind := next((kind for kind in _BY_PRECEDENCE if kind in kinds), None):
            return kind, _HINTED
    return None, _INFERRED


def _titles(grid: Grid) -> Iterator[str]:
    for _, row in top_rows(grid)[:3]:
        if len(filled(row)) > 1:
            return
        yield as_text(filled(row)[0])


def _guess(grid: Grid) -> tuple[str | None, int]:
    kind, doubt = named_kind(grid)
    if grid.literal and doubt == _NAMED:
        return kind, doubt
    table = find_headings(grid, "", site_column)
    keys = {column.key for column in table.columns}
    types = {
        GROUPS.key(cell) for c in table.columns if c.key == "type" for cell in table.cells([c.index], 10_000)
    }
    has_sites = bool(keys & {"lat", "x", "position", "capacity", "initial_stock", "availability"})
    if has_sites and len(types - {None}) > (kind in SITE_KINDS) and (kind, doubt) != (IGNORE, _NAMED):
        return "sites", _NAMED
    if kind in SITE_KINDS and not has_sites and doubt == _HINTED:
        return _by_headings(table), _INFERRED
    if kind == "demand" and {"capacity", "initial_stock"} <= keys:
        return "customers", _HINTED
    if kind == "sites" and "type" not in keys:
        return _by_headings(table) or kind, _INFERRED
    if kind and doubt == _HINTED and (found := _by_headings(table)) == "settings":
        return (kind if kind == "vehicle" else found), doubt
    return (kind, doubt) if kind else (_by_headings(table), _INFERRED)


def _by_headings(table: Table) -> str | None:
    grid = table.grid
    settings = {SETTINGS.key(cell) for _, row in top_rows(grid) for cell in filled(row)[:12]}
    if len({key for key in settings if key and key.startswith(("vehicle", "input", "road"))}) > 1:
        return "settings"
    keys = {column.key for column in table.columns}
    named_by = {
        GROUPS.key(word) for c in table.columns if c.key == "id" for word in (c.label, *c.label.split())
    }
    group = next((kind for kind in reversed(SITE_KINDS) if kind in named_by), None)
    if keys & {"lat", "x", "position"} or {"capacity", "initial_stock"} <= keys:
        if "demand" in keys or "availability" in keys:
            return (
                "sites"
                if {"demand", "availability"} <= keys
                else "customers"
                if "demand" in keys
                else "suppliers"
            )
        return group or ("plants" if keys & {"inflow", "max_vehicles"} else None)
    if len({column.key for column in find_headings(grid, "", namer(LEGS)).columns} - {None}) == 3:
        return "distances"
    is_long = {"period", "quantity"} <= {c.key for c in find_headings(grid, "", namer(SERIES)).columns}
    if "id" in keys and (is_long or sum(bool(column.period) for column in table.columns) > 1):
        return "inflow" if group == "plants" or "inflow" in keys else "demand"
    return "distances" if _is_square(grid) else None


def _is_square(grid: Grid) -> bool:
    rows = [filled(row) for _, row in top_rows(grid)]
    for at, row in enumerate(rows[:5]):
        edge = {below[0] for below in rows[at + 1 :]}
        if len(edge) > 2 and edge <= set(row):
            return True
    return False
