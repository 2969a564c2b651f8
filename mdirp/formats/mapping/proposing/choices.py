"""Proposals beyond single columns: rows to leave out, how a history becomes demand, and classes of truck."""

from collections.abc import Sequence

import numpy as np

from mdirp.formats.mapping.applying.history import heading_days
from mdirp.formats.mapping.applying.outcome import Outcome, some
from mdirp.formats.mapping.cells import key_of
from mdirp.formats.mapping.proposing.profiles import Table
from mdirp.formats.mapping.proposing.words import tokens, topics_in
from mdirp.formats.mapping.schema import ImportMapping, RowRule
from mdirp.formats.mapping.sheets import Tables
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import has_only, has_word

_MOST_TYPES = 8
_LONGEST_FORECAST = 31
_OUT_OF_USE = "inactive closed cancelled canceled void voided deleted inativo cancelado cancelada fechado"


def propose_rows(table: Table, tables: Sequence[Table]) -> None:
    for rule, why in (*_totals(table), *_out_of_use(table), *_depots(table, tables)):
        table.map.rows.append(rule)
        table.map.doubt = f'{table.map.doubt} {some(rule.values)} {why} "Rows" changes that.'.strip()


def _totals(table: Table) -> list[tuple[RowRule, str]]:
    for column in table.columns[:2] if table.map.role != "unused" and len(table) > 2 else ():
        last = column.cells.texts[column.cells.codes[-1]]
        if last[:1].isalpha() and has_only(last, f"{synonyms.TOTALS} grand geral general"):
            return [(RowRule(action="leave out", column=column.heading, values=[last]), "is left out.")]
        if (
            last[:1].isalpha()
            and (column.cells.codes == column.cells.codes[-1]).sum() == 1
            and _adds_up(table)
        ):
            return [
                (RowRule(action="leave out", column=column.heading, values=[last]), "is a total, left out.")
            ]
    return []


def _adds_up(table: Table) -> bool:
    """In any language, a row of totals has gaps, and a figure that is the sum of those above it."""
    columns = table.columns[:60]
    if not any(not c.cells.codes[-1] and c.cells.codes[:-1].all() for c in columns):
        return False
    figures = [column.values for column in columns if column.is_number]
    return any((each[:-1] > 0).sum() > 2 and np.isclose(np.nansum(each[:-1]), each[-1]) for each in figures)


def _out_of_use(table: Table) -> list[tuple[RowRule, str]]:
    found = []
    for column in table.free[:60] if table.map.role != "unused" else ():
        idle = [text for text in column.cells.texts[1:6] if has_only(text, _OUT_OF_USE)]
        is_offered = table.map.role == "suppliers" and has_word(column.heading, "available disponivel")
        if is_offered or has_word(column.heading, "active ativo"):
            idle += [text for text in column.cells.texts[1:6] if text.lower() in synonyms.NO.split(", ")]
        if idle and len(idle) < column.distinct <= 5:
            found.append((RowRule(action="leave out", column=column.heading, values=idle), "is left out."))
    return found


def _depots(table: Table, tables: Sequence[Table]) -> list[tuple[RowRule, str]]:
    """Where nothing else gives a depot, it is the site so called, or the only one with no figures."""
    sites = table.having("site")
    if table.map.role != "customers" or not sites or table.having("kind"):
        return []
    if any(other.map.role == "depots" for other in tables):
        return []
    names = np.array(sites[0].cells.texts)[sites[0].cells.codes]
    figures = [np.nan_to_num(column.values) for column in table.having("capacity", "demand", "order")]
    called = [name for name in sites[0].cells.texts[1:2000] if "depot" in topics_in(name)]
    bare = names[~np.any(figures, axis=0)].tolist() if figures else []
    bare = [name for name in bare if name and all(name not in rule.values for rule in table.map.rows)]
    found = called if 0 < len(called) <= len(table) / 4 else bare if len(bare) == 1 else []
    rule = RowRule(action="depot", column=sites[0].heading, values=found)
    return [(rule, "is taken for the plant.")] if found else []


def propose_demand(mapping: ImportMapping, tables: Sequence[Table]) -> None:
    """A short run of numbered periods is a forecast. Dates are a history, of which the mean is taken."""
    choice = mapping.demand
    for table in tables:
        days = heading_days([column.heading for column in table.having("in_period")]) or []
        if table.having("in_period"):
            is_short = len(table.having("in_period")) <= _LONGEST_FORECAST
            choice.method = "as given" if is_short else "mean"
            topics = topics_in(table.having("in_period")[0].heading)
            choice.row_covers = "week" if "week" in topics else "month" if "month" in topics else "day"
        for column in table.having("date"):
            form = column.spec.unit
            if form.endswith("first"):
                days = column.cells.days(form).tolist()
            elif form in ("hour", "day"):
                is_short = column.distinct <= _LONGEST_FORECAST * (24 if form == "hour" else 1)
                choice.method = "as given" if is_short else "mean"
            else:
                choice.row_covers = "week" if form == "week" else "month"
        steps = np.diff(np.unique(np.floor([day for day in days if np.isfinite(day)])))
        if steps.size and steps.min() >= 7:
            choice.row_covers = "week" if steps.min() == 7 else "month" if steps.min() >= 28 else "day"
        if table.having("month") and not table.having("date"):
            choice.row_covers = "month"
    if choice.row_covers != "day":
        choice.method = "mean"


def propose_order(square: Table, tables: Sequence[Table]) -> None:
    """A square whose edges name no sites follows their order. Depots that are listed apart come first."""
    ids = {key for table in tables for column in table.having("site") for key in column.keys}
    has_side = len(square.columns) > len(square)
    edge = {key_of(column.heading) for column in square.columns[has_side:]}
    edge = edge if square.map.heading_row else set(square.columns[0].keys if has_side else ())
    square.map.order = "ids"
    if 2 * len(edge & ids) < max(len(edge), 1):
        lists = [table for table in tables if table.map.role == "customers"]
        is_whole = any(len(table) == len(square) for table in lists)
        square.map.order = "listed" if is_whole else "depots first"
        square.map.doubt = (
            f"{square.map.doubt} {'The order of the sites is a guess.' * (not is_whole)}".strip()
        )


def propose_gaps(mapping: ImportMapping) -> None:
    """Where sites have coordinates, a pair that the distances leave out was most likely just not measured."""
    mapping.gaps = "straight" if any(mapping.columns("lat", "position", "x")) else "no road"


def propose_trucks(mapping: ImportMapping, outcome: Outcome) -> None:
    if len(outcome.types) > _MOST_TYPES:
        mapping.truck_types = "class" if 1 < len(outcome.classes) <= _MOST_TYPES else "size"
    is_homeless = not any(t.role == "trucks" for t, _, _ in mapping.columns("depot"))
    if len(outcome.named("plants")) > 1 and is_homeless and any(t.role == "trucks" for t in mapping.tables):
        mapping.fleet = "any"


def propose_access(mapping: ImportMapping, tables: Tables, outcome: Outcome) -> None:
    """A value that names a class of truck allows it. Under a heading such as "largest", smaller ones too."""
    sizes = {name: max(t.get("capacity", 0) for t in types) for name, types in outcome.classes.items()}
    for table, heading, column in mapping.columns("access"):
        for text in tables.sheet(table).columns[heading].texts[1:200]:
            words = {
                name: set(tokens(name)) - set.intersection(*map(set, map(tokens, sizes))) for name in sizes
            }
            named = [name for name in sizes if words[name] & set(tokens(text))]
            if named and "most" in topics_in(heading):
                named = [name for name in sizes if sizes[name] <= max(map(sizes.__getitem__, named))]
            if text not in column.codes and (named or "any" in topics_in(text)):
                column.codes[text] = named
                column.doubt = 'See under "Codes" which trucks each value allows.'
