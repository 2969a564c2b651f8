"""The model's keys, under the names that tables, forms and ``--set`` give them."""

from mdirp.model.fields import Key, keys_of
from mdirp.model.instance import Customer, Instance, Plant, Product, Supplier, Tank, Units, Vehicle
from mdirp.model.schema import Record

SITE_MODELS: dict[str, type[Record]] = {"suppliers": Supplier, "plants": Plant, "customers": Customer}
LISTS: dict[str, type[Record]] = {**SITE_MODELS, "vehicles": Vehicle, "products": Product, "tanks": Tank}
"""Each list of records in a network. Tanks stand within their customers."""

SETTING_KEYS: dict[str, Key] = {
    **{name: key for name, key in keys_of(Instance).items() if key.since == 1},
    **{f"vehicle.{name}": key for name, key in keys_of(Vehicle).items()},
    **{f"units.{name}": key for name, key in keys_of(Units).items()},
}
SITE_KEYS: dict[str, Key] = {
    name: key
    for model in SITE_MODELS.values()
    for name, key in keys_of(model).items()
    if name not in ("tanks", "orders")
}
SERIES = {
    name: group
    for group, model in reversed(SITE_MODELS.items())
    for name, key in keys_of(model).items()
    if key.per_period
}
"""The keys that may vary by period, and whose they are."""


def _sheet_name(setting: str) -> str:
    section, _, name = setting.rpartition(".")
    if section == "units":
        return name if name == "currency" else f"{name}_unit"
    return setting.replace(".", "_")


SHEET_KEYS = {setting: _sheet_name(setting) for setting in SETTING_KEYS}
"""Each plain setting, and its name on a Settings sheet, which ``--set`` takes too."""
TEXT_KEYS = {
    "name",
    "distance",
    "vehicle.id",
    *(setting for setting in SETTING_KEYS if setting.startswith("units.")),
}
TYPED_KEYS = {"window", "closed", "vehicles", "plants", "fleet", "compartments", "metered", "optional"}
"""Those that people write in words, whose meaning depends on the rest of the network."""


def declared(setting: str) -> Key | None:
    """Return the declaration of a key such as "capacity", "vehicle.speed" or "customers.East.window"."""
    if setting in SETTING_KEYS or setting in SITE_KEYS:
        return SETTING_KEYS.get(setting) or SITE_KEYS[setting]
    model = LISTS.get(setting.partition(".")[0])
    return keys_of(model).get(setting.rpartition(".")[2]) if model else None


def headings(keys: dict[str, Key]) -> dict[str, str]:
    """Return each key's names for a `Vocabulary`: its own, those declared, and its label."""
    return {name: f"{SHEET_KEYS.get(name, name)}, {key.headings}, {key.label}" for name, key in keys.items()}


ASSUMED_SHEET = "Assumed"
"""The sheet of our own workbooks that lists what an import took for granted."""
