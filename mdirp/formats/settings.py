"""``--set KEY=VALUE``: changes to a network, and answers to questions about its files."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import pairwise
from typing import Any

from mdirp.errors import InputError, Problem
from mdirp.limits import MAX_PERIODS
from mdirp.model.consistency import GROUPS
from mdirp.model.fields import first_keys
from mdirp.model.instance import Customer, Instance, Plant, Site, Supplier, Units, Vehicle
from mdirp.wording import count, listing, nearest, quoted

SHEET_KEYS = {
    **{key: key for key in ("name", "periods", "input_ratio", "distance", "road_factor")},
    **{f"vehicle.{key}": f"vehicle_{key}" for key in first_keys(Vehicle)},
    **{f"units.{key}": key if key == "currency" else f"{key}_unit" for key in Units.model_fields},
}
"""Each plain setting, and its name on a Settings sheet, which ``--set`` takes too."""
TEXT_KEYS = {"name", "distance", *(f"units.{key}" for key in Units.model_fields)}
SITE_MODELS: dict[str, type[Site]] = {"suppliers": Supplier, "plants": Plant, "customers": Customer}
READ_OPTIONS = {
    "read.decimal": ("point", "comma"),
    "read.dates": ("day-first", "month-first"),
    "read.repeats": ("refuse", "sum"),
}
_EVERY_SITE = [
    f"{group}.{key}"
    for group, model in SITE_MODELS.items()
    for key in first_keys(model)
    if key not in Site.model_fields
]
_KNOWN = {
    **{name: key for key, name in SHEET_KEYS.items()},
    **{key: key for key in (*SHEET_KEYS, *_EVERY_SITE, *READ_OPTIONS, "read.encoding")},
}
NAMED_KEYS = ("column.", "table.", "setting.", "type.")
"""These go on with a name from the user's file, and say what it means."""


def parse_settings(assignments: Iterable[str]) -> dict[str, Any]:
    """``["vehicle.capacity=30000"]`` as ``{"vehicle.capacity": 30000.0}``."""
    settings = {}
    for text in assignments:
        key, sign, value = text.rpartition("=") if text.startswith(NAMED_KEYS) else text.partition("=")
        if not sign:
            raise InputError(f"--set {quoted(text)} has no value. Write KEY=VALUE, as in periods=5.")
        settings[key] = value
    return checked_settings(settings)


def checked_settings(settings: Mapping[str, Any] | None) -> dict[str, Any]:
    """Settings under their proper keys, with numbers that were given as text converted."""
    checked, problems = {}, []
    for typed, value in (settings or {}).items():
        key = (
            typed.strip()
            if typed.startswith(NAMED_KEYS)
            else _KNOWN.get(typed.strip().lower().replace("-", "_"))
        )
        try:
            if key is None:
                raise InputError(f'the key is unknown. Did you mean "{_KNOWN[nearest(typed, _KNOWN)]}"?')
            checked[key] = _value(key, value)
        except InputError as error:
            problems.append(Problem(f"--set {quoted(typed)[1:-1]}", str(error)))
    if problems:
        raise InputError(problems)
    return checked


def _value(key: str, value: Any) -> Any:
    if key.startswith(("read.", *NAMED_KEYS)):
        return _answer(key, str(value).strip().lower())
    if not isinstance(value, str):
        return value
    text = value.strip()
    if key in TEXT_KEYS:
        return text or None
    if text.lower() in ("", "none", "null"):
        return None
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
    """The network with these settings. If the horizon changes, a line in `notes` says what that did."""
    raw = with_settings(instance.to_dict(), checked_settings(settings), [] if notes is None else notes)
    return Instance.from_dict(raw)


def with_settings(raw: Mapping[str, Any], settings: Mapping[str, Any], notes: list[str]) -> dict[str, Any]:
    """The same on an instance file's content, which may be incomplete or malformed."""
    changed = dict(raw)
    for key, value in settings.items():
        section, _, field = key.partition(".")
        if key in _EVERY_SITE and isinstance(changed.get(section), list):
            changed[section] = [{**s, field: value} if isinstance(s, dict) else s for s in changed[section]]
        elif key in SHEET_KEYS and not field:
            changed[key] = value
        elif key in SHEET_KEYS and isinstance(changed.get(section) or {}, dict):
            changed[section] = {**(changed.get(section) or {}), field: value}
    periods = settings.get("periods", 0)
    if periods in range(1, MAX_PERIODS + 1) and periods != raw.get("periods"):
        _fit_horizon(changed, raw.get("periods"), int(periods), notes)
    return changed


def _fit_horizon(raw: dict[str, Any], before: Any, periods: int, notes: list[str]) -> None:
    lengths: dict[str, int] = {}

    def fitted(key: str, values: Any) -> Any:
        if key not in ("demand", "inflow", "period_labels") or not isinstance(values, list) or not values:
            return values
        if before not in (None, len(values)) or len(values) == periods:
            return values
        lengths[key] = len(values)
        if key == "period_labels":
            return _labels(values, periods)
        return [values[period % len(values)] for period in range(periods)]

    for group in GROUPS:
        if isinstance(raw.get(group), list):
            raw[group] = [
                {key: fitted(key, value) for key, value in site.items()} if isinstance(site, dict) else site
                for site in raw[group]
            ]
    raw["period_labels"] = fitted("period_labels", raw.get("period_labels"))
    lengths.pop("period_labels", None)
    for key, length in lengths.items():
        done = "cut to the first" if periods < length else "repeated from the start to fill"
        notes.append(f"The {key} of {count(length, 'period')} is {done} {periods}.")


def _labels(labels: list[Any], periods: int) -> list[Any]:
    """Evenly spaced dates run on; other labels come round again, numbered so that each stays unique."""
    size = len(labels)
    try:
        days = [date.fromisoformat(label) for label in labels]
        (step,) = {later - earlier for earlier, later in pairwise(days)}
        return [(days[0] + step * period).isoformat() for period in range(periods)]
    except (TypeError, ValueError, OverflowError):
        return [labels[t] if t < size else f"{labels[t % size]} ({t // size + 1})" for t in range(periods)]
