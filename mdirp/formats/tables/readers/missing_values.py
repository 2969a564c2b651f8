"""What the tables lack: one problem for a missing column, and a note on each default."""

from mdirp.formats.keys import SHEET_KEYS, SITE_MODELS
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.readers.site_cells import POSITION
from mdirp.formats.tables.recognising.answers import set_option
from mdirp.formats.tables.recognising.candidates import candidates
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import GROUPS, has_word
from mdirp.model.fields import default_of, first_keys
from mdirp.model.instance import Instance, Vehicle
from mdirp.model.sites import TANK_KEYS, is_required, is_zero_if_absent
from mdirp.wording import listing, number, quoted

_REQUIRED = {"periods": "7", "input_ratio": "0.27", "vehicle.capacity": "30000"}
_OPTIONAL = [f"vehicle.{key}" for key in first_keys(Vehicle) if key != "capacity"]


def default_in_words(setting: str) -> str:
    section, _, key = setting.rpartition(".")
    value = default_of(SITE_MODELS.get(section) or (Vehicle if section else Instance), key)
    return "unlimited" if value is None else number(value)


def _is_set(draft: Draft, setting: str) -> bool:
    return setting in draft.settings or draft.findings.settings.get(setting) is not None


def require_settings(draft: Draft, has_products: bool) -> None:
    findings = draft.findings
    for key, example in _REQUIRED.items():
        path = tuple(key.split("."))
        is_elsewhere = {
            "input_ratio": has_products or not draft.receives_input(),
            "vehicle.capacity": draft.vehicles or _is_set(draft, "vehicle.compartments"),
        }
        if _is_set(draft, key) or is_elsewhere.get(key):
            continue
        if path not in draft.reported and (
            key != "periods" or (draft.sites["customers"] and ("demand",) not in draft.reported)
        ):
            findings.missing.append(key)
            way_out = (
                f"Add a row {SHEET_KEYS[key]} to a Settings table, "
                f"or give it as in {set_option(key, example)}."
            )
            findings.refuse("Settings", f"{key} is missing. {way_out}")
        draft.reported.add(path)
    if ("vehicle", "capacity") in draft.reported:
        draft.reported.add(("vehicle",))
    given = {f"vehicle.{key}" for kind in draft.vehicles for key in kind} | {
        *draft.settings,
        *findings.settings,
    }
    has_angles = "distance_matrix" not in draft.matrices and any(
        "lat" in site for site in draft.sites["customers"]
    )
    findings.defaulted += [key for key in (*_OPTIONAL, *["road_factor"] * has_angles) if key not in given]


def require_positions(draft: Draft) -> None:
    """Report a whole table without positions as one problem."""
    for group, sites in draft.sites.items() if "distance_matrix" not in draft.matrices else ():
        given = {axis for site in sites for axis in POSITION if axis in site}
        if any((group, at) in draft.addresses for at in range(len(sites))) and not given:
            continue  # each row's town has been asked about
        if len(sites) > 1 and not ({"x", "y"} <= given or {"lat", "lon"} <= given):
            draft.reported |= {(group, at, axis) for at in range(len(sites)) for axis in POSITION}
            lacking = {"x": "y", "y": "x", "lat": "lon", "lon": "lat"}.get(min(given, default=""), "position")
            timed = draft.places.get(("duration_matrix",))
            draft.findings.refuse(
                draft.tables[group][0].name,
                f"the {group} have no "
                f"{lacking}{f', and {timed} gives driving times, not distances' if timed else ''}. "
                "Give columns lat and lon, or x and y, or a town, or a Distances table."
                + _offer_town(draft, group),
            )


def _offer_town(draft: Draft, group: str) -> str:
    """Return a sentence on the first unknown column of texts, which may hold the towns."""
    for table in draft.tables[group]:
        for column in table.columns:
            cells = table.sample(column.index, 20) if not column.key and not column.period else []
            if cells and not any(map(possible_numbers, cells)):
                return (
                    f" If {quoted(column.name)} holds towns: {set_option(f'column.{column.name}', 'town')}."
                )
    return ""


def require_columns(draft: Draft) -> None:
    for group, tables in draft.tables.items():
        records, defaults = list(draft.stock_records(group)), []
        for key in first_keys(SITE_MODELS[group]):
            setting = f"{group}.{key}"
            lacking = [(path, record) for path, record in records if key not in record]
            if key in (*POSITION, "id", "demand", "inflow") or not lacking or _is_set(draft, setting):
                continue
            if is_zero_if_absent(SITE_MODELS[group], key) or (
                group == "plants" and key in TANK_KEYS and not draft.receives_input()
            ):
                continue
            if not is_required(SITE_MODELS[group], key):
                names = dict.fromkeys(
                    quoted(draft.sites[group][int(path[1])].get("id", "")) for path, _ in lacking
                )
                whom = f" for {listing(list(names), 3)}" if len(lacking) < len(records) else ""
                defaults.append(f"{key} {default_in_words(setting)}{whom}")
            elif len(lacking) == len(records) and not any(table.column(key) for table in tables):
                draft.reported |= {(*path, key) for path, _ in lacking}
                draft.findings.missing.append(setting)
                unknown, pointer = _proposal(draft, group, key)
                draft.findings.refuse(
                    tables[0].name,
                    f"no column gives the {key} of the {group}{unknown} Add one, {pointer}, "
                    f"or give all the same with {set_option(setting, 'NUMBER')}.",
                )
        if defaults:
            draft.findings.notes.append(f"{tables[0].name}: by default, {'; '.join(defaults)}.")


def _proposal(draft: Draft, group: str, key: str) -> tuple[str, str]:
    """Return the end of a sentence on the unknown columns, and a way to point to the likeliest."""
    tables = draft.tables[group]
    names = [
        quoted(c.name) for table in tables for c in table.columns if c.label and not c.key and not c.period
    ]
    likely = [column.name for table in tables for column in candidates(table, key)]
    unknown = f" (not known: {listing(names)})." if names else "."
    question = f" Is it {listing([quoted(name) for name in likely], 4, 'or')}?" if likely else ""
    return unknown + question, "point to it with " + set_option(
        f"column.{likely[0] if likely else 'HEADING'}", key
    )


def require_demand(draft: Draft) -> None:
    records, findings = list(draft.stock_records("customers")), draft.findings
    lacking = [path for path, record in records if "demand" not in record]
    if not lacking or any(key.endswith(".demand") for key in findings.settings):
        return
    unreported = [path for path in lacking if (*path, "demand") not in draft.reported]
    draft.reported |= {(*path, "demand") for path in lacking}
    if ("demand",) in draft.reported:
        return
    where = draft.series["demand"].place
    if len(unreported) == len(records):
        unknown, pointer = _proposal(draft, "customers", "demand")
        findings.refuse(
            draft.tables["customers"][0].name,
            f"no demand is given{unknown} Add a demand column or a Demand table, "
            f"or {pointer} or {set_option('table.NAME', 'demand')}.",
        )
        return
    for path in unreported:
        way_out = f"Give it in {where}" if where else "Add it"
        findings.refuse(draft.places[path], f"demand is missing. {way_out}, as 0 if nothing is used.")


def warn_of_assigned_plants(draft: Draft) -> None:
    """Warn of an unread column of each customer's depot, which may be a rule or only today's habit."""
    plants = draft.directory("plants")
    for table in draft.tables.get("customers", ()) if len(plants.ids) > 1 else ():
        for column in table.columns:
            cells = (
                table.sample(column.index)
                if not column.key and column.rank >= 0 and not column.period
                else []
            )
            if (
                table.kind == "customers"
                and "plants" in GROUPS.within(column.label)
                and any(map(plants.find, cells))
            ):
                draft.findings.warnings.append(
                    f"{table.name}: {quoted(column.name)} names plants, and is left out: "
                    "any plant may serve any "
                    f"customer. To keep each to its own: {set_option(f'column.{column.name}', 'plants')}."
                )


def warn_of_unread_access(draft: Draft) -> None:
    """Warn of an unread column that may limit which trucks can call, such as one that says "Rigid only"."""
    types = " ".join(str(kind.get("id", "")) for kind in draft.vehicles)
    words = " ".join(word for word in f"vehicle rigid artic {types}".split() if len(word) > 3)
    for table in dict.fromkeys(
        t for group in ("suppliers", "customers") for t in draft.tables.get(group, ())
    ):
        for column in table.columns[:60]:
            is_unknown = not (column.key or column.period or column.is_alias) and column.rank == 0
            cells = table.sample(column.index, 2_000) if is_unknown else []
            is_headed = has_word(column.label, synonyms.ACCESS_WORDS)
            telling = (c for c in cells if isinstance(c, str) and (is_headed or has_word(c, words)))
            if cell := next((c for c in telling if not possible_numbers(c)), None):
                way_out = set_option(f"column.{column.name}", "vehicles")
                draft.findings.warnings.append(
                    f"{table.name}: {quoted(column.name)} says {quoted(cell)}, and is left out. "
                    + (f"If it lists the types that may call: {way_out}." if types else "Any truck may call.")
                )


def drop_unknown_access(draft: Draft) -> None:
    """Leave out the trucks that may call, with a warning, where the only vehicle has no name."""
    sites = [site for group in draft.sites.values() for site in group if "vehicles" in site]
    if sites and not (draft.literal or draft.vehicles or _is_set(draft, "vehicle.id")):
        typed, *_ = [site.pop("vehicles") for site in sites]
        draft.findings.warnings.append(
            f"{typed.place}: vehicles is {quoted(typed.text)}, but the network has one vehicle and "
            "no types, so "
            "any truck may call anywhere. To keep such limits, add a Vehicles table with a row for each type."
        )


def drop_idle_service_times(draft: Draft) -> None:
    """Leave out service times, with a warning, where there is no speed and no rule about hours."""
    records = [*draft.vehicles, *(site for sites in draft.sites.values() for site in sites)]
    keys = {key for record in records for key in record}
    keys |= {key.rpartition(".")[2] for key in (*draft.settings, *draft.findings.settings)}
    timed = [site for site in records if site.get("service_hours")]
    if (
        timed
        and keys.isdisjoint(("speed", "window", "max_hours", "cost_per_hour"))
        and "duration_matrix" not in draft.matrices
    ):
        for site in timed:
            del site["service_hours"]
        draft.findings.defaulted.append("vehicle.speed")
        draft.findings.warnings.append(
            "Loading and unloading times are given but no speed, so they are left out. To work out the "
            f"hours, give the vehicle a speed, as in {set_option('vehicle.speed', '60')}."
        )
