"""``--set KEY=VALUE``: changes to a network, and answers to questions about its files."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from mdirp.errors import InputError, Problem
from mdirp.formats.horizon import fit_horizon
from mdirp.formats.keys import LISTS, SHEET_KEYS, TEXT_KEYS, TYPED_KEYS, declared
from mdirp.formats.orders import add_up_orders
from mdirp.formats.raw_text import DAYS, RawText, resolve
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells import clock
from mdirp.formats.tables.recognising.body import NameIndex
from mdirp.limits import MAX_PERIODS
from mdirp.model.fields import keys_of
from mdirp.model.instance import Instance
from mdirp.model.sites import TANK_KEYS
from mdirp.wording import listing, nearest, quoted

READ_OPTIONS = {
    "read.decimal": ("point", "comma"),
    "read.dates": ("day-first", "month-first"),
    "read.repeats": ("refuse", "sum"),
    "read.overlaps": ("refuse", "join"),
    "read.history": ("first", "spread", "average"),
    "read.swapped": ("keep", "swap"),
    "read.letter_o": ("east", "west"),
    "read.xy": ("plane", "lon-lat", "lat-lon"),
    "read.zeros": ("no-road", "free"),
    "read.gaps": ("refuse", "no-road"),
    "read.durations": ("hours", "minutes", "seconds"),
    "read.overnight": ("next-day", "early"),
    "read.first_day": DAYS,
    "read.encoding": (),
    "read.product": (),
}
_OF_RECORDS = [
    f"{group}.{key}"
    for group, model in LISTS.items()
    for key in keys_of(model)
    if key not in ("id", "product", "tanks", "orders")
]
_KNOWN = {
    **{name: key for key, name in SHEET_KEYS.items()},
    **{key: key for key in (*SHEET_KEYS, *_OF_RECORDS, *READ_OPTIONS)},
}
NAMED_KEYS = ("column.", "table.", "setting.", "type.", "town.")
"""These go on with a name from the user's file, and say what it means."""

Record = dict[str, Any]


def parse_settings(assignments: Iterable[str]) -> dict[str, Any]:
    """Turn ``["vehicle.capacity=30000"]`` into ``{"vehicle.capacity": 30000.0}``."""
    settings = {}
    for text in assignments:
        key, sign, value = text.rpartition("=") if text.startswith(NAMED_KEYS) else text.partition("=")
        if not sign:
            raise InputError(f"--set {quoted(text)} has no value. Write KEY=VALUE, as in periods=5.")
        settings[key] = value
    return checked_settings(settings)


def checked_settings(settings: Mapping[str, Any] | None) -> dict[str, Any]:
    """Return the settings under their proper keys, with numbers that were given as text converted."""
    checked, problems = {}, []
    for typed, value in (settings or {}).items():
        try:
            key = _proper(typed.strip())
            checked[key] = _value(key, value)
        except InputError as error:
            problems.append(Problem(f"--set {quoted(typed)[1:-1]}", str(error)))
    if problems:
        raise InputError(problems)
    return checked


def _parts(key: str) -> tuple[str, str, str, str]:
    """Split a key into its list of records, a record's name or "", its field, and a fleet's type."""
    group, _, rest = key.partition(".")
    if group == "plants" and ".fleet." in f".{rest}":
        name, _, kind = f".{rest}".partition(".fleet.")
        return group, name[1:], "fleet", kind
    name, _, field = rest.rpartition(".")
    return group, name, field, ""


def _proper(typed: str) -> str:
    if typed.startswith(NAMED_KEYS):
        return typed
    if known := _KNOWN.get(typed.lower().replace("-", "_")):
        return known
    group, name, field, kind = _parts(typed)
    group = group.lower().removesuffix("s") + "s"
    plain = f"{group}.{field.lower().replace('-', '_')}"
    if plain not in _OF_RECORDS:
        first, _, last = _KNOWN[nearest(plain if name else typed, _KNOWN)].partition(".")
        closest = ".".join(filter(None, (first, name if first in LISTS else "", last)))
        raise InputError(f"the key is unknown. Did you mean {quoted(closest)}?")
    return ".".join(filter(None, (group, name, plain.partition(".")[2], kind)))


def _value(key: str, value: Any) -> Any:
    if key.startswith(("read.", *NAMED_KEYS)):
        return _answer(key, str(value).strip().lower())
    if not isinstance(value, str):
        return value
    text, (_, _, field, kind) = value.strip(), _parts(key)
    if key in TEXT_KEYS:
        return text or None
    if text.lower() in ("", "none", "null"):
        return None
    if field in TYPED_KEYS and not kind:
        return text
    if (about := declared(key)) and about.unit == "hours":
        try:
            return clock.length(text)
        except InputError as error:
            raise InputError(f"{quoted(text)} is not a time. {error}") from None
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            f"{quoted(text)} can be read two ways. Leave out separators, or use a decimal point."
        )
    try:
        digits = text.removesuffix("%").strip().replace(",", ".")
        return float(f"{digits}e-2" if text.endswith("%") else digits)
    except ValueError:
        raise InputError(f"{quoted(text)} is not a number. Write one such as 30000 or 0.27.") from None


def _answer(key: str, text: str) -> str:
    options = READ_OPTIONS.get(key)
    if options and text not in options:
        raise InputError(f"{quoted(text)} is not an option. Use {listing(options, last='or')}.")
    if key == "read.encoding":
        try:
            b"text".decode(text, "ignore")
        except (LookupError, ValueError):
            raise InputError(f"{quoted(text)} is not an encoding. Use a name such as cp1250.") from None
    return text


def apply_settings(
    instance: Instance, settings: Mapping[str, Any], notes: list[str] | None = None
) -> Instance:
    """Return the network with these settings.

    If the horizon changes, a line in `notes` says what that did.
    """
    findings = Findings(checked_settings(settings))
    raw = with_settings(instance.to_dict(), findings)
    if findings.problems:
        raise InputError(dict.fromkeys(findings.problems))
    if notes is not None:
        notes += [*findings.notes, *findings.warnings]
    return Instance.from_dict(raw)


def with_settings(raw: Mapping[str, Any], findings: Findings) -> Record:
    """Apply the settings to an instance file's content, which may be incomplete or malformed."""
    changed = _copied(raw)
    add_up_orders(changed, findings)
    periods = findings.settings.get("periods", 0)
    if periods in range(1, MAX_PERIODS + 1) and periods != raw.get("periods"):
        fit_horizon(changed, int(periods), findings.notes)
    # What is set for one site or type wins over what is set for all.
    for key, value in sorted(findings.settings.items(), key=lambda pair: pair[0].count(".")):
        try:
            put(changed, key, value)
        except InputError as error:
            findings.refuse(f"--set {key}", str(error))
    resolve(changed, findings)
    later = [key for key in findings.settings if not key.startswith(("read.", "name", *NAMED_KEYS))]
    if later and changed.get("assumed") and isinstance(changed["assumed"], list):
        changed["assumed"] = [
            *changed["assumed"],
            f"Set afterwards, in place of any of these: {listing(later)}",
        ]
    return changed


def _copied(record: Mapping[str, Any], depth: int = 2) -> Record:
    """Return a copy that is deep enough for its sites, types and tanks to be changed."""
    copy = dict(record)
    for key, value in record.items():
        if depth and key in LISTS and isinstance(value, list):
            copy[key] = [_copied(entry, depth - 1) if isinstance(entry, dict) else entry for entry in value]
        elif key in ("vehicle", "units") and isinstance(value, dict):
            copy[key] = dict(value)
    return copy


def put(raw: Record, key: str, value: Any) -> None:
    """Give one setting its value. A key that only answers a question changes nothing."""
    group, name, field, kind = _parts(key)
    if isinstance(value, str) and field in TYPED_KEYS and not key.startswith(NAMED_KEYS):
        value = RawText(value, f"--set {key}")
    if key == "input_ratio" and raw.get("products") and value is not None:
        raise InputError("each product has its own ratio. Set one as in products.NAME.input_ratio=0.27.")
    if key in SHEET_KEYS and not field:
        raw[key] = value
    elif key in SHEET_KEYS and (group == "units" or not raw.get("vehicles")):
        if isinstance(raw.get(group) or {}, dict):
            raw[group] = {**(raw.get(group) or {}), field: value}
    elif group in (*LISTS, "vehicle"):
        for record in _chosen(raw, group if group in LISTS else "vehicles", name, field):
            record[field] = _with_count(raw, record, kind, value) if kind else value


def _entries(record: Record, group: str) -> list[Record]:
    entries = record.get(group)
    return [entry for entry in entries if isinstance(entry, dict)] if isinstance(entries, list) else []


def _named(records: list[Record], name: str, noun: str, key: str = "id") -> list[Record]:
    directory = NameIndex(str(record.get(key)) for record in records if record.get(key) is not None)
    if not directory.ids:
        raise InputError(f"the network names no {noun}. Leave this setting out.")
    if name and not directory.find(name):
        raise InputError(directory.unknown(name, noun))
    return [record for record in records if not name or str(record.get(key)) == directory.find(name)]


def _chosen(raw: Record, group: str, name: str, field: str) -> list[Record]:
    """Return the records that a setting is for."""
    if group == "tanks":
        tanks = [tank for site in _entries(raw, "customers") for tank in _entries(site, "tanks")]
        return _named(tanks, name, "product", "product")
    records = _entries(raw, group)
    if group == "vehicles" and not records and isinstance(raw.setdefault("vehicle", {}), dict):
        records = [raw["vehicle"]]
    if name or group == "products":
        site, _, product = name.rpartition(".")
        if (
            group == "customers"
            and site
            and all(record.get("id") != name for record in records)
            and raw.get("products")
        ):
            return _named(
                _entries(_named(records, site, "customer")[0], "tanks"), product, "tank of", "product"
            )
        records = _named(records, name, "vehicle type" if group == "vehicles" else group[:-1])
    if field in TANK_KEYS and not name:
        records = [record for record in records if record.get("orders") is None]
    return [
        each for record in records for each in (field in TANK_KEYS and _entries(record, "tanks")) or [record]
    ]


def _with_count(raw: Record, plant: Record, kind: str, number: Any) -> Record:
    (vehicle,) = _chosen(raw, "vehicles", kind, "")[:1]
    fleet = plant.get("fleet")
    if not isinstance(fleet, dict) and len(_entries(raw, "vehicles")) > 1:
        example = f'plants.{plant.get("id")}.fleet="2 {kind}, ..."'
        raise InputError(
            f"{quoted(plant.get('id'))} has no fleet by type yet. Give all of it, as in {example}."
        )
    return {**(fleet if isinstance(fleet, dict) else {}), vehicle["id"]: number}
