"""Where each site is: as the user placed it, by its coordinates, or at its town's centre."""

from mdirp.formats.mapping.applying.outcome import Outcome, some
from mdirp.formats.mapping.meanings import label
from mdirp.formats.reading import Findings
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.readers.towns import place_by_town
from mdirp.places.placing.addresses import Address
from mdirp.wording import count, quoted


def is_flat(outcome: Outcome) -> bool:
    """Return whether the sites stand on a flat map, and not on the globe."""
    keys = {key for site in outcome.sites.values() for key in site.keys}
    return "x" in keys and "lat" not in keys


def unplaced(outcome: Outcome) -> list[str]:
    axes = ("x", "y") if is_flat(outcome) else ("lat", "lon")
    return [name for name, site in outcome.sites.items() if not all(axis in site.keys for axis in axes)]


def place_sites(outcome: Outcome, has_distances: bool) -> None:
    across, up = ("x", "y") if is_flat(outcome) else ("lon", "lat")
    for name, site in outcome.sites.items():
        if (site.keys.get("lat"), site.keys.get("lon")) == (0, 0):  # how many systems write "unknown"
            del site.keys["lat"], site.keys["lon"]
        if place := outcome.mapping.places.get(name):
            site.keys |= {across: place.across, up: place.up, "town": ""}
            where = f"in {place.town}" if place.town else f"at {place.up:.6g}, {place.across:.6g}"
            where = f"at x {place.across:.6g}, y {place.up:.6g}" if across == "x" else where
            outcome.assume(f"{quoted(name)} is {'a plant ' * (site.group == 'plants')}{where}")
    _require_on_the_globe(outcome)
    is_asking = _by_town(outcome, has_distances)
    lost = unplaced(outcome)
    for name in lost:
        outcome.sites[name].keys = {
            k: v for k, v in outcome.sites[name].keys.items() if k not in (across, up)
        }
    if lost and not has_distances:
        _require_positions(outcome, lost, is_asking)


def _require_on_the_globe(outcome: Outcome) -> None:
    for key, most in (("lat", 90), ("lon", 180)):
        if off := [site for site in outcome.sites.values() if abs(site.keys.get(key, 0)) > most]:
            facts = f"the {label(key)} is {off[0].keys[key]:,.9g}, which is not on the globe."
            way_out = f"Are {label('lat')} and {label('lon')} swapped, or are they x and y on a flat map?"
            outcome.refuse("Tables", off[0].place, f"{facts} {way_out}")
        for site in off:
            del site.keys[key]


def _by_town(outcome: Outcome, has_distances: bool) -> bool:
    """Return whether a town is in question."""
    findings = outcome.findings
    own = Findings(findings.settings, findings.notes, findings.warnings, [], findings.choices)
    draft = Draft(own, matrices={"distance_matrix": {}} if has_distances else {})
    for name, site in outcome.sites.items():
        path, keys = (site.group, len(draft.sites[site.group])), site.keys
        keys["id"] = name
        draft.sites[site.group].append(keys)
        draft.places[path] = site.place
        if keys.get("town"):
            draft.addresses[path] = Address(keys["town"], keys.get("state", ""), keys.get("country", ""))
    place_by_town(draft)
    findings.placed |= own.placed
    findings.answered |= own.answered
    if own.placed:
        outcome.assume(f"{count(len(own.placed), 'site')} stand at the centres of their towns")
    return bool(own.problems)


def _require_positions(outcome: Outcome, lost: list[str], is_asking: bool) -> None:
    customers = [name for name in lost if outcome.sites[name].group == "customers"]
    if customers and customers == outcome.named("customers") and not is_asking:
        ways = f"{label('lat')} and {label('lon')}, or {label('town')}, or give a table of distances"
        outcome.refuse("Tables", "", f"Nothing says where the customers are. Mark columns as {ways}.")
        return
    if customers and "skip_incomplete" in outcome.mapping.allowed:
        outcome.assume(f"Left out, since they have no position: {some(customers)}")
        outcome.sites = {name: site for name, site in outcome.sites.items() if name not in customers}
        outcome.tanks = {holder: tank for holder, tank in outcome.tanks.items() if holder[0] in outcome.sites}
        outcome.orders = {holder: own for holder, own in outcome.orders.items() if holder[0] in outcome.sites}
        lost, customers = unplaced(outcome), []
    if lost:
        way_out = "Say which town it is" if is_asking else "Place it by its town"
        facts = f"There is no position for {some(lost)}. {way_out}, or by a click on the map."
        outcome.refuse("Plants", "", facts, "skip_incomplete" * bool(customers))
