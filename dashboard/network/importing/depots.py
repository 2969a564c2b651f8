"""The Plants tab: adding a plant, placing any site, and what the roads are taken to be."""

import re
from functools import partial

import streamlit as st

from mdirp.formats.mapping.applying.outcome import Outcome
from mdirp.formats.mapping.applying.places import is_flat, unplaced
from mdirp.formats.mapping.schema import ImportMapping, Place, RowRule
from mdirp.limits import MAX_NUMBER
from mdirp.places.placing.addresses import Address, candidates, label, options_for, similar
from mdirp.places.placing.settling import as_neighbours, disambiguate
from mdirp.wording import listing, quoted

from ...widgets.basics import caption, lead, notice
from . import controls, questions
from .state import Draft

_NEW = ""
_MOST_SITES = 3_000
_NUMBER = r"([-−+]?\d+(?:[.,]\d+)?)"
_PAIR = re.compile(rf"\(?\s*{_NUMBER}(?:\s*;\s*|\s*,\s+|\s+|(?<=\d),(?=[-−+]?\d+\.)){_NUMBER}\s*\)?")
_GAPS = {"no road": "Have no direct road", "straight": "Are estimated from the map"}


def show(draft: Draft) -> None:
    outcome, mapping = draft.outcome, draft.mapping
    depots = outcome.named("plants")
    lead(
        f"Trucks load at {listing([quoted(name) for name in depots])}."
        if depots
        else "Where do the trucks load?"
    )
    _placing(draft, outcome)
    for name in dict.fromkeys([*mapping.depots, *mapping.places]):
        place = mapping.places.get(name)
        where = "has no position" if not place else f"is at {place.town or _pair(place, outcome)}"
        with st.container(horizontal=True, vertical_alignment="center"):
            caption(f"{quoted(name)} {where}.")
            controls.button(draft, "Remove", partial(_remove, mapping, name), name, type="tertiary")
    with controls.row():
        for name in outcome.strangers[:4]:
            controls.button(draft, f"Add {quoted(name)} as a plant", partial(mapping.depots.append, name))
    with controls.row():
        _rows_as_depots(draft)
        if outcome.matrices:
            setter = controls.attribute(mapping, "gaps")
            controls.pick(draft, "Pairs with no distance", _GAPS, mapping.gaps, setter, width=240)
        if not is_flat(outcome) and (not outcome.matrices or mapping.gaps == "straight"):
            controls.added_value(draft, "road_factor", "1", width=240, help="Usually 1.2 to 1.4.")
    questions.ask(draft, (c for key, c in outcome.findings.choices.items() if key.startswith("town.")))


def _pair(place: Place, outcome: Outcome) -> str:
    first, second = (place.across, place.up) if is_flat(outcome) else (place.up, place.across)
    return f"{first:.7g}, {second:.7g}"


def _target(draft: Draft) -> str:
    """Return the site to place: the one that the user picked, or else the one most in need of it."""
    outcome = draft.outcome
    picked = st.session_state.get(controls.key_for(draft.id, "picked"))
    if picked == _NEW or picked in outcome.sites:
        return str(picked)
    lost = [] if outcome.matrices else unplaced(outcome)
    return next(iter([*lost, *draft.mapping.depots]), _NEW) if outcome.named("plants") else _NEW


def place(draft: Draft, across: float, up: float, town: str = "") -> None:
    """Put the site that is being placed at this point."""
    name, mapping = _target(draft), draft.mapping
    point = Place(across=round(across, 5), up=round(up, 5), town=town)
    # A browser that is ahead of the page sends what was typed again, which must not add a second plant.
    name = name or next((added for added in mapping.depots if mapping.places.get(added) == point), _NEW)
    if name == _NEW:
        names = (f"Plant {number}".removesuffix(" 1") for number in range(1, 10**6))
        name = next(name for name in names if name not in draft.outcome.sites)
        mapping.depots.append(name)
    mapping.places[name] = point
    st.session_state.pop(controls.key_for(draft.id, "picked"), None)
    st.session_state.pop("import_typed", None)


def _remove(mapping: ImportMapping, name: str) -> None:
    mapping.places.pop(name, None)
    mapping.depots = [each for each in mapping.depots if each != name]


def _placing(draft: Draft, outcome: Outcome) -> None:
    names = [*unplaced(outcome), *outcome.named("plants"), *outcome.sites][:_MOST_SITES]
    options = {_NEW: "A new plant"} | {name: name for name in names}
    typed = st.session_state.get("import_typed", "")
    with controls.row():
        setter = partial(st.session_state.__setitem__, controls.key_for(draft.id, "picked"))
        controls.pick(draft, "Place", options, _target(draft), setter, width=200)
        st.text_input(
            "At x, y" if is_flat(outcome) else "At a town, or at latitude, longitude",
            placeholder="Type it and press Enter, or click on the map",
            max_chars=200,
            width=380,
            **controls.bound(draft, "typed", typed, partial(_take_typed, draft)),
        )
    if not typed:
        return
    towns, _ = _towns(typed, outcome)
    if towns:
        question = f"Which town is {quoted(typed)}?"
        words = {value: text for value, (_, text) in towns.items()}
        controls.pick(
            draft, question, words, None, lambda value: _place_at(draft, towns[value][0]), width=590
        )
    else:
        example = "12.5, 40" if is_flat(outcome) else "a town, or as in -23.55, -46.63"
        notice("warning", f"{quoted(typed)} is no known place. Write {example}, or click on the map.")


def _place_at(draft: Draft, town: Place) -> None:
    place(draft, town.across, town.up, town.town)


def _take_typed(draft: Draft, text: str) -> None:
    st.session_state["import_typed"] = text = text.strip()
    if pair := _PAIR.fullmatch(text):
        first, second = (float(part.replace(",", ".").replace("−", "-")) for part in pair.groups())
        if is_flat(draft.outcome) and max(abs(first), abs(second)) < MAX_NUMBER:
            place(draft, first, second)
        elif abs(first) <= 90 and abs(second) <= 180:
            place(draft, second, first)
    elif text:
        towns, is_settled = _towns(text, draft.outcome)
        if is_settled:
            _place_at(draft, next(iter(towns.values()))[0])


def _towns(text: str, outcome: Outcome) -> tuple[dict[str, tuple[Place, str]], bool]:
    """Return the towns that a text could be, the likeliest first, and whether the sites settle it."""
    if is_flat(outcome) or _PAIR.fullmatch(text):
        return {}, False
    keys = [site.keys for site in outcome.sites.values()]
    sites = as_neighbours([(each["lon"], each["lat"]) for each in keys if "lon" in each and "lat" in each])
    address = Address(text)
    verdict = disambiguate({address: candidates(address)}, sites)[address]
    towns = [
        *filter(None, [verdict.town]),
        *(verdict.rivals or (*similar(address, sites), *candidates(address).elsewhere)),
    ]
    options = options_for([*dict.fromkeys(towns)])
    places = {
        value: (Place(across=t.lon, up=t.lat, town=label(t)), words) for value, (t, words) in options.items()
    }
    return places, verdict.town is not None and verdict.is_sure


def _rows_as_depots(draft: Draft) -> None:
    table = next((t for t in draft.mapping.tables if t.role == "customers" and t.headed("site")), None)
    if not table or table.name not in draft.tables.grids:
        return
    heading = table.headed("site")[0]
    cells = draft.tables.sheet(table).columns.get(heading)
    own = [rule for rule in table.rows if rule.action == "depot" and rule.column == heading]

    def put(values: list[str]) -> None:
        table.rows = [rule for rule in table.rows if rule not in own]
        table.rows += [RowRule(action="depot", column=heading, values=values)] * bool(values)

    names, chosen = (
        cells.texts[1:_MOST_SITES] if cells else [],
        [text for rule in own for text in rule.values],
    )
    controls.pick_several(
        draft, f"Plants among the rows of {table.name}", names, chosen, put, table.name, width=340
    )
