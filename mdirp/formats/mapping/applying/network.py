"""The steps from tables and a mapping to a network, in their order."""

import math
import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from mdirp.errors import InputError, Problem
from mdirp.formats.defaults import name_after
from mdirp.formats.keys import SITE_MODELS
from mdirp.formats.mapping.applying.demand import take_demand
from mdirp.formats.mapping.applying.history import Ledger
from mdirp.formats.mapping.applying.legs import take_legs
from mdirp.formats.mapping.applying.orders import take_orders
from mdirp.formats.mapping.applying.outcome import Outcome, Record, Site, some
from mdirp.formats.mapping.applying.places import is_flat, place_sites
from mdirp.formats.mapping.applying.rows import Rows
from mdirp.formats.mapping.applying.sites import Sites
from mdirp.formats.mapping.applying.stock import complete_tanks
from mdirp.formats.mapping.applying.tanks import Tanks
from mdirp.formats.mapping.applying.trucks import take_trucks
from mdirp.formats.mapping.cells import number_in
from mdirp.formats.mapping.meanings import (
    MEANINGS,
    PARAMETERS,
    ROLES,
    SQUARES,
    TRUCK_VALUES,
    UNITS,
    VALUES,
    label,
)
from mdirp.formats.mapping.schema import ImportMapping, TableMap
from mdirp.formats.mapping.sheets import Tables
from mdirp.formats.plausibility import check_plausibility
from mdirp.formats.raw_text import RawText
from mdirp.formats.reading import Findings
from mdirp.formats.settings import checked_settings, with_settings
from mdirp.limits import MAX_SITES
from mdirp.model.instance import Instance
from mdirp.wording import count, listing, number, quoted

_OF_SITES = ("customers", "tanks", "sales", "depots", "suppliers")
_SERVICE = {"customers": "unloading", "plants": "loading"}


def apply(tables: Tables, mapping: ImportMapping, settings: Mapping[str, Any] | None = None) -> Outcome:
    """Go as far as the mapping allows. `settings` are those of ``--set``, and win over the mapping."""
    opened = tables.findings
    findings = Findings(checked_settings({**mapping.settings, **(settings or {})}), [*opened.notes])
    findings.warnings, findings.choices = [*opened.warnings], dict(opened.choices)
    outcome = Outcome(mapping, findings, unit=_unit(mapping))
    used = [table for table in mapping.tables if table.role != "unused"]
    if [table for table in used if not _is_there(table, tables, outcome)]:
        return outcome
    _build([Rows(tables, table, outcome) for table in used if table.role != "lookup"], outcome)
    if not outcome.problems:
        _note_guesses(outcome)
        _validate(_content(tables, outcome), outcome)
    return outcome


def _note_guesses(outcome: Outcome) -> None:
    """List the guessed columns that nobody has confirmed among the assumptions."""
    columns = outcome.mapping.columns(*MEANINGS)
    if guesses := [f"{quoted(heading)} as {label(c.meaning)}" for _, heading, c in columns if c.doubt]:
        outcome.assume(f"Read by a guess, and not confirmed: {listing(guesses, 8)}")


def _unit(mapping: ImportMapping) -> str:
    """Return the unit that the user named, or else that of the tanks."""
    by_rank = ("capacity", "order", "demand", "sold", "in_period", "at_site", "initial_stock", "level")
    named = (column.unit for meaning in by_rank for _, _, column in mapping.columns(meaning))
    return mapping.unit or next((unit for unit in named if unit in UNITS["quantity"]), "")


def _is_there(table: TableMap, tables: Tables, outcome: Outcome) -> bool:
    """Return whether the files still have the table and the columns that the mapping uses."""
    if table.name not in tables.grids:
        facts = f'the mapping needs this table as "{ROLES[table.role]}", and the files do not have it.'
        outcome.refuse("Tables", table.name, f"{facts} Add its file, or stop using it.")
        return False
    sheet = tables.sheet(table)
    gone = [heading for heading in outcome.mapping.needed(table) if heading not in sheet.columns]
    new = [heading for heading in sheet.columns if heading not in table.columns and table.role not in SQUARES]
    for heading in gone:
        meaning = table.columns[heading].meaning if heading in table.columns else ""
        facts = f"the column {quoted(heading)} is gone" + (f", which was {label(meaning)}" if meaning else "")
        hint = f" New here: {some(new)}." if new else ""
        outcome.refuse("Tables", table.name, f"{facts}.{hint} Say which column takes its place.")
    if new and not gone:
        outcome.warn("Tables", table.name, f"the mapping does not know {some(new)}, so it is not used.")
    if sheet.overlong and sheet.grid.delimiter and table.role not in SQUARES:
        facts = (
            f"the row has more cells than there are headings ({count(len(sheet.overlong), 'row')} in all)."
        )
        place = f"{table.name}, row {sheet.lines[sheet.overlong[0]]}"
        outcome.warn("Tables", place, f"{facts} Its values may have slipped into other columns.")
    return not gone


def _build(tables: Sequence[Rows], outcome: Outcome) -> None:
    def having(*roles: str) -> list[Rows]:
        return [rows for rows in tables if rows.role in roles]

    for rows in tables:
        _require_one_column_each(rows)
    _note_unstated_units(outcome)
    for rows in having("parameters"):
        _take_parameters(rows, outcome)
    sites = Sites(tables, outcome)
    listed = list(outcome.sites)
    if len(listed) > MAX_SITES:
        facts = f"There are {len(listed):,} sites, and the limit is {MAX_SITES:,}."
        outcome.refuse("Tables", "", f'{facts} Check the column {label("site")}, or keep only some "Rows".')
        return
    if not outcome.named("customers"):
        outcome.refuse("Tables", "", f'There are no customers. Give a table the role "{ROLES["customers"]}".')
    for rows in having(*_OF_SITES):
        sites.describe(rows)
    tanks = Tanks(having(*_OF_SITES), sites, outcome)
    take_orders(having(*_OF_SITES), tanks, outcome)
    take_demand(Ledger(having(*_OF_SITES), sites, tanks, outcome), outcome)
    complete_tanks(outcome)
    if not outcome.named("plants"):
        outcome.refuse(
            "Plants",
            "",
            "There is no plant, the site where trucks load. Add one, or say which row of the files it is.",
        )
    has_distances = any(rows.role == "distances" or rows.field("distance") for rows in tables)
    spokes = [rows for rows in tables if rows.field("from_depot")]
    place_sites(outcome, has_distances or bool(spokes))
    take_legs([*spokes, *having("legs", *SQUARES)], sites, listed, outcome)
    take_trucks(having("trucks"), sites, outcome)
    _complete_hours(outcome)
    _require_input_ratio(outcome)


def _note_unstated_units(outcome: Outcome) -> None:
    amounts = [key for key, about in MEANINGS.items() if about.measure in ("quantity", "stock")]
    bare = [heading for _, heading, column in outcome.mapping.columns(*amounts) if not column.unit]
    if bare and outcome.unit:
        outcome.assume(f"Where no unit is stated, it is {outcome.unit}: {some(bare)}")


def _require_one_column_each(rows: Rows) -> None:
    for meaning, about in MEANINGS.items():
        fields = rows.fields(meaning)
        if not about.repeats and len({field.spec.product for field in fields}) < len(fields):
            way_out = "Keep one" + ", or say which product each is for" * about.of_tank
            facts = f"{some([field.heading for field in fields])} are each {label(meaning)}."
            rows.outcome.refuse("Tables", rows.name, f"{facts} {way_out}.")


def _take_parameters(rows: Rows, outcome: Outcome) -> None:
    names, values = rows.field("parameter"), rows.field("value")
    if not (names and values):
        outcome.refuse(
            "Tables", rows.name, f"say which columns are {label('parameter')} and {label('value')}."
        )
        return
    for row, (name, code) in enumerate(zip(names.texts(), values.codes.tolist(), strict=True)):
        key, text = str(names.spec.codes.get(name)), values.cells.texts[code]
        if key not in PARAMETERS or not text:
            continue
        value = number_in(values.cells.distinct[code], rows.table.decimal) / (100 if "%" in text else 1)
        if not 0 <= value < math.inf:
            outcome.refuse(
                "Codes", rows.place(row), f"{quoted(name)} is {quoted(text)}. Use a number from 0 up."
            )
        elif outcome.values.setdefault(key, value) != value:
            outcome.refuse(
                "Codes", rows.place(row), f'{quoted(name)} is a second "{PARAMETERS[key]}". Keep one.'
            )


def _complete_hours(outcome: Outcome) -> None:
    for group, work in _SERVICE.items():
        lacking = [s for s in outcome.sites.values() if s.group == group and "service_hours" not in s.keys]
        if lacking and (minutes := outcome.value(f"{work}_minutes")):
            outcome.assume(f"{work.capitalize()} takes {number(minutes)} minutes")
            for site in lacking:
                site.keys["service_hours"] = minutes / 60
    timed = ("window", "opens", "closes", "service_hours", "max_hours", "cost_per_hour")
    records = [*(site.keys for site in outcome.sites.values()), *outcome.types]
    reason = next((key for keys in records for key in timed if keys.get(key)), None)
    if (
        reason
        and "duration_matrix" not in outcome.matrices
        and not all(t.get("speed") for t in outcome.types)
    ):
        outcome.refuse(
            "Trucks", "", f'Give the "{TRUCK_VALUES["speed"]}", since {label(reason)} needs driving times.'
        )


def _has_input(outcome: Outcome) -> bool:
    return any(site.group == "suppliers" or site.keys.get("inflow") for site in outcome.sites.values())


def _require_input_ratio(outcome: Outcome) -> None:
    ratio = outcome.value("input_ratio")
    if not _has_input(outcome):
        outcome.assume("The plants never run out")
    elif ratio is None and "input_ratio" not in outcome.findings.settings:
        outcome.refuse("Stock", "", f'There are suppliers, so give the "{VALUES["input_ratio"]}".')
    elif ratio is not None and "input_ratio" not in outcome.values:
        outcome.assume(f"A unit of product takes {number(ratio)} of input")


def _content(tables: Tables, outcome: Outcome) -> Record:
    """Return the content of an instance file, before the user's settings."""
    mapping, ratio = outcome.mapping, (outcome.value("input_ratio") or 0) * _has_input(outcome)
    products = outcome.products
    title = mapping.name or tables.name or name_after(outcome.named("plants"))
    raw: Record = {"name": title, "periods": outcome.periods, **outcome.matrices}
    raw |= (
        {"products": [{"id": p, "input_ratio": ratio} for p in products]}
        if products
        else {"input_ratio": ratio}
    )
    units = {"quantity": outcome.unit, "currency": mapping.currency, "period": mapping.demand.period}
    raw["units"] = {key: unit for key, unit in (units | {"distance": "km"}).items() if unit}
    if outcome.start:
        days = (outcome.start + period * outcome.period_days for period in range(outcome.periods))
        raw["period_labels"] = [date.fromordinal(min(day, date.max.toordinal())).isoformat() for day in days]
    records = {name: _site(name, site, outcome) for name, site in outcome.sites.items()}
    for (name, product), tank in outcome.tanks.items():
        keys = {key: np.round(value, 6).tolist() for key, value in tank.items()}
        if product:
            records[name].setdefault("tanks", []).append({"product": product, **keys})
        else:
            records[name] |= keys
    for (name, product), orders in outcome.orders.items():
        named = {"product": product} if product else {}
        records[name].setdefault("orders", []).extend(named | order._asdict() for order in orders)
    raw |= {group: [records[name] for name in outcome.named(group)] for group in SITE_MODELS}
    if "distance_matrix" not in raw and is_flat(outcome):
        outcome.assume("Roads are as long as the straight line")
    elif "distance_matrix" not in raw:
        raw["road_factor"] = factor = outcome.value("road_factor") or 1
        outcome.assume(f"Roads are {f'{number(factor)} times ' * (factor != 1)}as long as the straight line")
    if len(outcome.types) > 1 or any("fleet" in keys or "vehicles" in keys for keys in records.values()):
        return raw | {"vehicles": outcome.types}
    return raw | {"vehicle": {key: value for key, value in outcome.types[0].items() if key != "id"}}


def _site(name: str, site: Site, outcome: Outcome) -> Record:
    keys, fields = site.keys, SITE_MODELS[site.group].model_fields
    record: Record = {"initial_stock": 0, "holding_cost": 0} if site.group == "plants" else {}
    record |= {key: value for key, value in keys.items() if key in fields} | {"id": name}
    if window := keys.get("window") or _window(keys):
        record["window"] = RawText(window, site.place)
    if keys.get("closed") or keys.get("open_days"):
        open_days = (keys["open_days"],) if keys.get("open_days") else ()
        record["closed"] = RawText(keys.get("closed", ""), site.place, open_days)
    if "depot" in keys and site.group == "customers":
        record["plants"] = [keys["depot"]]
    if "access" in keys and site.group != "plants":
        if unknown := [kind for kind in keys["access"] if kind not in outcome.classes]:
            outcome.refuse(
                "Codes", "", f"There is no class of truck {some(unknown)}. Choose the classes again."
            )
        allowed = [kind["id"] for each in keys["access"] for kind in outcome.classes.get(each, ())]
        record |= {"vehicles": allowed} if len(allowed) < len(outcome.types) else {}
    return record


def _window(keys: Record) -> str:
    """Return the hours from two columns, which a workbook gives as moments of its first day."""
    opens, closes = (re.sub(r"^\d{4}-\d\d-\d\d ?", "", keys.get(key, "")) for key in ("opens", "closes"))
    return f"{opens or '00:00'}-{closes or '24:00'}" if opens or closes else ""


def _validate(raw: Record, outcome: Outcome) -> None:
    findings, problems = outcome.findings, list[Problem]()
    if outcome.orders and findings.settings.get("read.overlaps") == "join":
        outcome.assume("A customer's orders that share some of their days come together")
    raw["assumed"] = outcome.assumed
    try:
        instance = Instance.from_dict(with_settings(raw, findings))
    except InputError as error:
        problems += error.problems
    if (overlaps := findings.choices.get("read.overlaps")) and overlaps.taken != "join":
        problems = [problem for problem in problems if "orders" not in problem.path]
        findings.warnings[:] = [warning for warning in findings.warnings if overlaps.key not in warning]
        facts = "A customer has two orders for one product that share some of their days."
        outcome.refuse(
            "Tables", "", f"{facts} Choose one delivery for both, as with --set read.overlaps=join."
        )
    for problem in (*findings.problems, *problems):
        is_of_trucks = problem.path[:1] in (("vehicle",), ("vehicles",)) or "fleet" in problem.path
        way_out = ' Or set its column to "Not used".' * (
            problem in findings.problems and "--set" not in problem.place
        )
        outcome.refuse("Trucks" if is_of_trucks else "Tables", problem.place, problem.message + way_out)
    if not outcome.problems:
        outcome.instance = check_plausibility(instance, findings, is_from_tables=False)
