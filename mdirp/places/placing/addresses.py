"""A town as people write it, with or without its state and country, and the towns that it could be."""

import difflib
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice, product

import numpy as np

from mdirp.model.geometry import Floats
from mdirp.places.gazetteer.index import towns_named
from mdirp.places.gazetteer.regions import State, area_states, countries, states, towns_of
from mdirp.places.gazetteer.spelling import folded
from mdirp.places.gazetteer.towns import Town, town_at, town_columns, town_name
from mdirp.places.globe import km_between

_SHORT_FORMS = {
    "st": "saint sankt sint",
    "saint": "st",
    "ste": "sainte",
    "s": "sao san santa santo south",
    "sta": "santa",
    "sto": "santo",
    "ft": "fort",
    "mt": "mount",
    "n": "north nova",
    "pres": "presidente",
    "gov": "governador",
    "mal": "marechal",
    "cel": "coronel",
    "gen": "general",
    "gral": "general",
    "cd": "ciudad",
    "d": "do",
    "do": "d",
}
_COUNTRY_NAMES = {
    "GB": "uk, great britain, britain, england, scotland, wales, northern ireland, inglaterra",
    "US": "u s, u s a, united states of america, america, eua, eeuu",
    "NL": "holland, the netherlands, holanda",
    "CZ": "czechia, cesko",
    "TR": "turkiye",
    "AE": "uae",
    "FJ": "fiji",
    "KR": "korea",
    "CI": "ivory coast, cote divoire",
    "CD": "drc, dr congo",
}
_NATIONS = {"england": "GB.ENG", "scotland": "GB.SCT", "wales": "GB.WLS", "northern ireland": "GB.NIR"}
_PLACEHOLDERS = {"tbd", "tba", "tbc", "na", "none", "null", "nil", "nan", "unknown", "various", "xxx"}
_KINDS_OF_STATE = re.compile(
    r"\b(state|estado|province|provincia|region|county|voivodeship|wojewodztwo|woj|prefecture|oblast)"
    r"\b( of| d[eoa]\b)?"
)
_PARTS = re.compile(r"\s*[,;/()|]\s*|\s+[-–]\s*|\s*[-–]\s+|-(?=[A-Za-z]{2}$)")
_POSTCODE = re.compile(r"^\d[\d -]{2,}\s+|\s+\d[\d -]{2,}$")
_POSITION = re.compile(r"(-?\d{1,2}\.\d+)[,;\s]+(-?\d{1,3}\.\d+)\)?\s*$")
_SAME_TOWN_KM = 8
_PROVINCE_KM, _NEIGHBOUR_KM = 130, 25
_ENOUGH_LISTED = 15
_MOST_OPTIONS = 40


@dataclass(frozen=True)
class Address:
    town: str
    state: str = ""
    country: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.town, self.state, self.country)))


@dataclass(frozen=True)
class Candidates:
    """The largest first."""

    towns: tuple[Town, ...] = ()
    by_another_name: frozenset[Town] = frozenset()
    elsewhere: tuple[Town, ...] = ()
    """Of that name, but not in the state or country given."""
    unknown: tuple[str, ...] = ()
    """States and countries that are in no list, and so narrowed nothing."""


def label(town: Town) -> str:
    """Return a town's name for people, such as ``Toledo, Paraná, Brazil``."""
    state, country = area_states().get(town.area), countries().get(town.country)
    return ", ".join([town.name, *(region.name for region in (state, country) if region)])


def options_for(towns: Sequence[Town]) -> dict[str, tuple[Town, str]]:
    """Return for each town a short text that names it alone, and the words that a person picks it by."""
    options = {}
    for town in towns[:_MOST_OPTIONS]:
        state = area_states().get(town.area)
        code = (state.code if state.code.isalpha() else state.name) if state else ""
        text, words = ", ".join(filter(None, (town.name, code, town.country))), label(town)
        if candidates(Address(text)).towns != (town,):
            text, words = (
                f"{text} ({town.lat:.4f}, {town.lon:.4f})",
                f"{words} at {town.lat:.2f}, {town.lon:.2f}",
            )
        options[text] = town, words + f" ({town.population:,} people)" * (town.population > 0)
    return options


@lru_cache(maxsize=20_000)
def candidates(address: Address) -> Candidates:
    if given := _POSITION.search(address.town):
        lat, lon = map(float, given.groups())
        before = address.town[: given.start()].strip(" (")
        there = [town for town in _named(before.partition(",")[0]) if town.km_from(lon, lat) < 0.1]
        spot = Town(before or address.town, lon, lat, 0, "")
        return Candidates((*there, spot)[:1] if abs(lat) <= 90 and abs(lon) <= 180 else ())
    best = Candidates()
    if folded(address.town).replace(" ", "") in _PLACEHOLDERS:
        return best
    for name, regions in _readings(address.town):
        if named := _named(name):
            found = _narrowed(named, [*regions, address.state], address.country)
            if found.towns and set(regions).isdisjoint(found.unknown):
                return found
            # "Campo Grandee" is not the town of Campo in a state that nobody knows.
            if not best.elsewhere and set(regions).isdisjoint(found.unknown):
                best = found
    return best


def _readings(text: str) -> Iterator[tuple[str, list[str]]]:
    """Yield each way to split a cell into a town and its regions: "Toledo - PR", "Austin TX 78701"."""
    yield text, []
    parts = [part for part in (_POSTCODE.sub("", part) for part in _PARTS.split(text[:200])) if part]
    if parts:
        yield parts[0], parts[1:]
        for words in (1, 2):
            if len(split := parts[0].split()) > words:
                yield " ".join(split[:-words]), [" ".join(split[-words:]), *parts[1:]]


def _named(name: str) -> dict[Town, bool]:
    options = [[word, *_SHORT_FORMS.get(word, "").split()] for word in folded(name[:200]).split()]
    towns: dict[Town, bool] = {}
    for words in islice(product(*options), 40):
        for town, own in towns_named(" ".join(words)).items():
            towns[town] = own or towns.get(town, False)
    return towns


def _narrowed(named: dict[Town, bool], regions: list[str], country: str) -> Candidates:
    everywhere = sorted(named, key=lambda town: -town.population)
    towns, unknown, has_state = everywhere, [], False
    if country:
        if country_codes(country):
            towns = [town for town in towns if _is_in_country(town, country)]
        else:
            unknown.append(country)
    for text in filter(None, regions):
        exact = [town for town in towns if _is_in(town, _states_named().get(_state_key(text), ()))]
        exact += [town for town in towns if _is_in_country(town, text) and town not in exact]
        within = exact or [town for town in towns if _is_in(town, _states_like(text, town.country))]
        if within or _state_key(text) in _states_named() or country_codes(text):
            towns = sorted(within, key=lambda town: -town.population)
            has_state |= not any(town.country in country_codes(text) for town in towns)
        else:
            unknown.append(text)
    distinct: list[Town] = []
    for town in towns:  # GeoNames lists some towns twice, or beside their own centre
        # An old or a second name does not rival a larger town of the same state that bears it today.
        bearers = (larger for larger in distinct if named[larger] and (has_state or larger.area == town.area))
        if (named[town] or not any(bearers)) and not any(_is_same(town, larger) for larger in distinct):
            distinct.append(town)
    others = frozenset(town for town in distinct if not named[town])
    return Candidates(tuple(distinct), others, () if distinct else tuple(everywhere), tuple(unknown))


def _is_in_country(town: Town, text: str) -> bool:
    nation = _NATIONS.get(folded(text))
    return town.area == nation if nation else town.country in country_codes(text)


def _is_same(a: Town, b: Town) -> bool:
    return abs(a.lat - b.lat) < 0.1 and a.area == b.area and a.km_from(b.lon, b.lat) < _SAME_TOWN_KM


def _is_in(town: Town, among: Collection[State]) -> bool:
    """Return whether the town is in one of the states. GeoNames gives no provinces, so nearness decides."""
    return any(
        town.area in state.areas and (not _is_province(state) or _is_near(town, state)) for state in among
    )


def _is_near(town: Town, province: State) -> bool:
    """Return whether the town lies among the province's listed towns, or near its centre if it has few."""
    listed = _listed_towns(province)
    if len(listed) < _ENOUGH_LISTED:
        return town.km_from(province.lon, province.lat) < _PROVINCE_KM
    return bool(km_between(listed[:, 0], listed[:, 1], town.lon, town.lat).min() < _NEIGHBOUR_KM)


@cache
def _listed_towns(province: State) -> Floats:
    return np.array([(lon, lat) for _, lon, lat in towns_of(province.country, province.code)])


def _is_province(state: State) -> bool:
    return state.lists_towns and area_states().get(state.areas[0]) != state


def _state_key(text: str) -> str:
    plain = folded(text)
    return (_KINDS_OF_STATE.sub("", plain) or plain).replace(" ", "")


@cache
def _states_named() -> dict[str, list[State]]:
    found = defaultdict(list)
    for state in states():
        for key in {*map(_state_key, (state.name, state.native, state.code, state.country + state.code))} - {
            ""
        }:
            found[key].append(state)
    return dict(found)


@lru_cache(maxsize=5_000)
def _states_like(text: str, country: str) -> list[State]:
    """Return the states that match by initials or first letters, as NL and Calif. do."""
    key = _state_key(text)
    if any(state.country == country for state in _states_named().get(key, ())):
        return []

    def fits(name: str) -> bool:
        initials = "".join(word[0] for word in folded(name).split() if len(word) > 2)
        return (len(key) > 1 and key == initials) or (len(key) > 2 and _state_key(name).startswith(key))

    return [
        state for state in states() if state.country == country and (fits(state.name) or fits(state.native))
    ]


@cache
def _country_names() -> dict[str, set[str]]:
    found = defaultdict(set)
    for code, country in countries().items():
        for name in (*country.names, *_COUNTRY_NAMES.get(code, code).split(", ")):
            found[folded(name)].add(code)
    return dict(found)


def country_codes(text: str) -> set[str]:
    return _country_names().get(folded(text), set())


def similar(address: Address, near: Collection[Town]) -> list[Town]:
    """Return the towns that a mistyped name may mean, in its own region or those of the towns `near`."""
    columns, name = town_columns(), _PARTS.split(address.town[:200])[0]
    regions = [*_PARTS.split(address.town[:200])[1:], address.state]
    areas = {
        a for text in regions for state in _states_named().get(_state_key(text), ()) for a in state.areas
    }
    codes = country_codes(address.country) or {town.country for town in near}
    within = {area for area in columns["areas"].tolist() if area[:2] in codes}
    wanted = np.isin(columns["areas"], list((areas & within) or areas or within))[columns["area"]]
    rows = np.flatnonzero(wanted if wanted.any() else columns["population"] > 50_000)
    by_name = {folded(town_name(row)): row for row in rows[columns["population"][rows].argsort()]}
    return [town_at(by_name[close]) for close in difflib.get_close_matches(folded(name), by_name, 4, 0.8)]
