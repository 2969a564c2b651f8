"""Rules for vehicle types, products and hours: each name must stand for something, and hours need a speed."""

from collections.abc import Iterator

from mdirp.errors import Path
from mdirp.limits import TOLERANCE
from mdirp.model.consistency.raw import (
    Findings,
    Raw,
    fields,
    is_number,
    items,
    name_of,
    sites,
    tanks,
    unknown_name,
)
from mdirp.model.sites import TANK_KEYS, Tank, is_required
from mdirp.wording import listing, number, quoted

_REQUIRED_OF_A_TANK = [key for key in TANK_KEYS if is_required(Tank, key)]


def _types(raw: Raw) -> Iterator[tuple[Path, Raw]]:
    if fields(raw.get("vehicle")):
        yield ("vehicle",), fields(raw["vehicle"])
    for index, kind in enumerate(items(raw.get("vehicles"))):
        if fields(kind):
            yield ("vehicles", index), fields(kind)


def _names(raw: Raw, group: str) -> list[str]:
    return [name_of(fields(entry).get("id")) for entry in items(raw.get(group))]


def one_or_several(raw: Raw) -> Findings:
    for one, several in (("input_ratio", "products"), ("vehicle", "vehicles")):
        if raw.get(one) is None and raw.get(several) is None:
            yield (one,), f"{one} is missing. Add it."
        elif raw.get(one) is not None and raw.get(several) is not None:
            yield (one,), f"{one} and {several} are both given. Keep one: {several} stands in place of {one}."
        seen = set()
        for index, name in enumerate(_names(raw, several)):
            if name and name in seen:
                yield (several, index, "id"), f"the id {quoted(name)} stands twice. Give each its own id."
            seen.add(name)
    for path, kind in _types(raw):
        if len(path) > 1 and kind.get("id") is None:
            yield (*path, "id"), "id is missing. Give each vehicle type a name."


def customers_tanks(raw: Raw) -> Findings:
    products = _names(raw, "products")
    for path, site in sites(raw, "customers"):
        if site.get("orders") is not None:
            continue
        if raw.get("products") is not None:
            yield from _tanks_by_product(path, site, products)
        elif site.get("tanks") is not None:
            yield (*path, "tanks"), "it has tanks, but the network has no products. List them in products."
        else:
            for key in _REQUIRED_OF_A_TANK:
                if site.get(key) is None:
                    yield (*path, key), f"{key} is missing. Add it."


def _tanks_by_product(path: Path, site: Raw, products: list[str]) -> Findings:
    if site.get("tanks") is None:
        yield (*path, "tanks"), "tanks is missing, and the network has products. Give it a tank, or orders."
    elif own := [key for key in TANK_KEYS if site.get(key)]:
        yield (*path, own[0]), f"it has tanks, so {listing(own)} must stand in each tank. Move them there."
    seen = set()
    for where, tank in tanks(path, site):
        name = name_of(tank.get("product"))
        if name and name not in products:
            yield (*where, "product"), unknown_name(name, "product", products)
        elif name and name in seen:
            yield (*where, "product"), f"there are two tanks of {quoted(name)}. Add them up as one tank."
        seen.add(name)


def names_in_lists(raw: Raw) -> Findings:
    types = [name_of(kind.get("id")) for _, kind in _types(raw)]
    plants = _names(raw, "plants")
    lists = (
        ("vehicles", "vehicle type", types),
        ("fleet", "vehicle type", types),
        ("plants", "plant", plants),
    )
    for path, site in sites(raw):
        for key, kind, known in lists:
            if value := site.get(key):
                for name in map(name_of, fields(value) if key == "fleet" else items(value)):
                    if name and name not in known:
                        yield (*path, key), f"in {key}, {unknown_name(name, kind, known)}"


def compartments(raw: Raw) -> Findings:
    for path, kind in _types(raw):
        sizes, capacity = items(kind.get("compartments")), kind.get("capacity")
        if sizes and is_number(capacity) and all(is_number(size) and abs(size) < 1e300 for size in sizes):
            total = sum(sizes)
            if abs(capacity) < 1e300 and abs(total - capacity) > TOLERANCE:
                facts = f"the compartments add up to {number(total)} but capacity is {quoted(capacity)}"
                yield (*path, "compartments"), f"{facts}. Make the two agree."


def opening_times(raw: Raw) -> Findings:
    periods = raw.get("periods")
    for path, site in sites(raw):
        window = items(site.get("window"))
        if len(window) == 2 and all(map(is_number, window)) and window[1] < window[0]:
            facts = f"window opens at {quoted(window[0])} but closes at {quoted(window[1])}"
            overnight = (
                f", or over midnight write {quoted(window[1] + 24)}" if window[1] + 24 >= window[0] else ""
            )
            yield (*path, "window"), f"{facts}. Put the opening hour first{overnight}."
        for period in items(site.get("closed")):
            if is_number(period) and is_number(periods) and (period == 0 or period > periods):
                facts = f"closed names period {quoted(period)}, but periods run from 1 to {quoted(periods)}"
                yield (*path, "closed"), f"{facts}. Correct or remove it."


def hours_need_a_speed(raw: Raw) -> Findings:
    if raw.get("duration_matrix") is not None:
        return
    at_sites = (
        f"{key} at {quoted(name_of(site.get('id')))}"
        for _, site in sites(raw)
        for key in ("window", "service_hours")
        if site.get(key)
    )
    shared = next(at_sites, None)
    for path, kind in _types(raw):
        own = (
            "max_hours"
            if kind.get("max_hours") is not None
            else kind.get("cost_per_hour") and "cost_per_hour"
        )
        if kind.get("speed") is None and (own or shared):
            facts = f"speed is missing, and {own or shared} needs driving times"
            yield (*path, "speed"), f"{facts}. Give the vehicle a speed, or the network a duration_matrix."


ALL = (one_or_several, customers_tanks, names_in_lists, compartments, opening_times, hours_need_a_speed)
