"""What each sheet or file holds: going by the user's word, then its name or title, then its headings."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from mdirp.formats.reading import Choice, Findings
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Grid, filled
from mdirp.formats.tables.recognising.answers import IGNORE, option_labels, set_option, user_choice
from mdirp.formats.tables.recognising.guesses import HIDDEN, HINTED, NAMED, SET, Guess, guess
from mdirp.formats.tables.recognising.layout import top_rows
from mdirp.formats.tables.recognising.relations import refined_by_relations
from mdirp.model.consistency import GROUPS as SITE_KINDS
from mdirp.wording import listing, quoted

_NAMES = {
    "sites": "Sites of all types",
    "details": "More columns for sites or tanks",
    "orders": "Orders",
    "demand": "Demand",
    "demand_sd": "Demand's spread",
    "levels": "Readings of the tanks' levels",
    "inflow": "Inflow",
    "price": "Suppliers' prices",
    "distances": "Distances",
    "durations": "Driving times",
    "settings": "Settings",
    "vehicle": "Vehicles",
    "fleet": "Vehicles at each plant",
    "products": "Products",
    "periods": "Labels of the periods",
}
KINDS = (*SITE_KINDS, *_NAMES)
_OPTIONS = option_labels(KINDS) | _NAMES


def classify(grids: Sequence[Grid], findings: Findings) -> list[tuple[Grid, str]]:
    """Return the grids to read, with their kinds. Of several for one kind, only the surest are read."""
    guesses, results = [], _results_of_a_report(grids)
    for grid in grids:
        chosen = user_choice(findings, _OPTIONS, *(f"table.{name}" for name in (grid.name, *grid.hints)))
        chosen = chosen or (IGNORE if grid in results else None)
        found = Guess(grid, chosen, SET) if chosen else guess(grid)
        is_blank = grid.literal and not any(grid.filled_rows(1))  # a template's sheet that was not filled in
        guesses += [] if is_blank else [replace(found, doubt=HIDDEN) if grid.hidden and not chosen else found]
    guesses = refined_by_relations(guesses)
    result = []
    for each in guesses:
        grid, kind, doubt = each.grid, each.kind, each.doubt
        surest = max(NAMED, min(other.doubt for other in guesses if other.kind == kind))
        is_read = kind in KINDS and doubt <= surest
        may_matter = not is_read and doubt != SET and kind in (*KINDS, None) and _has_numbers(grid)
        may_matter &= not grid.literal or doubt == HINTED
        taken = kind if kind and is_read else IGNORE
        findings.offer(
            Choice(f"table.{grid.name}", f"What does {quoted(grid.name)} hold?", _OPTIONS, taken, may_matter)
        )
        if is_read:
            result.append((grid, taken))
            if doubt > NAMED or kind == "details":
                findings.notes.append(f"{grid.name}: {_taken_as(taken)}.")
        elif may_matter:
            way_out = set_option(f"table.{grid.name}", kind or "KIND")
            kinds = "" if kind else f", where KIND is {listing(KINDS, len(KINDS), 'or')}"
            findings.warnings.append(
                f"{grid.name}: left out, though it holds numbers. To use it: {way_out}{kinds}."
            )
        else:
            findings.notes.append(f"{grid.name}: left out.")
    return result


def _results_of_a_report(grids: Sequence[Grid]) -> list[Grid]:
    """Return the sheets of results in a report of ours, whose network starts at the sheet Settings."""
    before = list(takewhile(lambda grid: grid.hints[:1] != ("Settings",), (g for g in grids if g.literal)))
    return before if any(grid.hints[:1] == ("Summary",) for grid in before) else []


def _has_numbers(grid: Grid) -> bool:
    return sum(any(map(possible_numbers, row[:30])) and len(filled(row)) > 1 for _, row in top_rows(grid)) > 1


def _taken_as(kind: str) -> str:
    return "joined to the sites by their ids" if kind == "details" else f"taken as the table of {kind}"
