"""Rewrite the tables of keys in data.md from the model's declarations: python docs/key_tables.py."""

import re
from pathlib import Path

from mdirp.formats.keys import SETTING_KEYS, SHEET_KEYS, SITE_KEYS, SITE_MODELS
from mdirp.model.fields import default_of, keys_of
from mdirp.model.instance import Instance, Units, Vehicle
from mdirp.model.sites import is_required, is_zero_if_absent

WORKED_OUT = {
    "name": "the file's or folder's name; for loose files, after the plants",
    "input_ratio": "0 with no supplier or inflow",
    "distance": "by what is given",
}


def if_absent(model, name):
    value = 0 if is_zero_if_absent(model, name) else default_of(model, name)
    if is_required(model, name):
        return "required"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value in (None, ()) else str(value)


def aliases(key):
    names = [name.strip() for name in re.split("[,|]", key.headings) if name.strip()]
    return ", ".join(names[:3])


def row(*cells):
    return f"| {' | '.join(cells)} |"


def columns():
    for name, key in sorted(SITE_KEYS.items(), key=lambda pair: pair[1].since):
        owners = {group[:-1]: model for group, model in SITE_MODELS.items() if name in keys_of(model)}
        required = [owner for owner, model in owners.items() if is_required(model, name)]
        absent = if_absent(next(iter(owners.values())), name)
        absent = f"required of a {required[0]}" if 0 < len(required) < len(owners) else absent
        yield row(
            f"`{name}`", "all" if len(owners) == 3 else ", ".join(owners), key.help, absent, aliases(key)
        )


def settings():
    for setting, key in SETTING_KEYS.items():
        section, _, name = setting.rpartition(".")
        absent = WORKED_OUT.get(setting) or if_absent(
            {"": Instance, "vehicle": Vehicle, "units": Units}[section], name
        )
        yield row(f"`{SHEET_KEYS[setting]}`", f"`{setting}`", key.help, absent, aliases(key))


def refreshed(manual):
    for first, rows in (("column", columns()), ("on the sheet", settings())):
        table = re.search(rf"^\| {first} \|.*\n\|-.*\n((?:\|.*\n)*)", manual, re.MULTILINE)
        manual = manual[: table.start(1)] + "".join(f"{line}\n" for line in rows) + manual[table.end(1) :]
    return manual


if __name__ == "__main__":
    page = Path(__file__).with_name("data.md")
    page.write_text(refreshed(page.read_text(encoding="utf-8")), encoding="utf-8")
