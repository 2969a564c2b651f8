"""Which of its namesakes each town is, going by where the other sites are."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mdirp.model.geometry import Floats
from mdirp.places.gazetteer.towns import Town, nearest_town
from mdirp.places.globe import km_between
from mdirp.places.placing.addresses import Address, Candidates

_SURE_ODDS, _LIKELY_ODDS = 40, 8
_UNCOUNTED_PEOPLE = 5_000
_A_DAYS_DRIVE_KM = 900
_ENOUGH_OTHERS = 3
_MOST_COMPARED = 400


class TownMatch(NamedTuple):
    town: Town | None
    """None if the user must choose."""
    rivals: tuple[Town, ...]
    """All of that name, the likeliest first."""
    is_sure: bool = True
    """False if it is only the likeliest, or lies far from all the other sites."""


def as_neighbours(positions: Sequence[tuple[float, float]]) -> list[Town]:
    """Return a sample of positions as towns, each in the state of its nearest real town."""
    sample = positions[:: len(positions) // _MOST_COMPARED + 1]
    return [Town("", lon, lat, 0, nearest_town(lon, lat).area) for lon, lat in sample]


def disambiguate(found: Mapping[Address, Candidates], placed: Sequence[Town]) -> dict[Address, TownMatch]:
    """Choose a town for each address. `placed` stands for the sites that have coordinates."""
    sure = {address: each.towns[0] for address, each in found.items() if len(each.towns) == 1}
    if len({*sure.values(), *placed}) < max(_ENOUGH_OTHERS, len(found) // 3):
        sure |= _one_region({address: each.towns for address, each in found.items()}, placed)
    everyone = list(dict.fromkeys([*sure.values(), *placed]))
    compared = everyone[:: len(everyone) // _MOST_COMPARED + 1]
    spacing = _spacing(compared)
    verdicts = {}
    for address, each in found.items():
        others = [town for town in compared if town not in each.towns]
        verdicts[address] = _best_match(each, others, spacing) if each.towns else TownMatch(None, ())
    return verdicts


def _km(towns: Sequence[Town], others: Sequence[Town]) -> Floats:
    lon, lat = np.array([(town.lon, town.lat) for town in towns]).T
    return km_between(lon[:, None], lat[:, None], [t.lon for t in others], [t.lat for t in others])


def _spacing(towns: Sequence[Town]) -> float:
    """Return how far a site commonly is from the next."""
    if len(towns) < _ENOUGH_OTHERS:
        return 200
    return max(40, float(np.quantile(np.sort(_km(towns, towns))[:, 1], 0.75)))


def _people(towns: Sequence[Town]) -> Floats:
    return np.array([(town.population or _UNCOUNTED_PEOPLE) + 500.0 for town in towns])


def _best_match(found: Candidates, others: Sequence[Town], spacing: float) -> TownMatch:
    """Choose among namesakes. A town is likelier if larger, nearer to another site, or in their states."""
    towns = found.towns
    # With many others, one stray among them must not vouch for its neighbour.
    gap = np.sort(_km(towns, others))[:, int(len(others) > 9)] if others else np.zeros(len(towns))
    weight = _people(towns) / (2 * spacing + gap) ** 3
    weight *= [0.15 if town in found.by_another_name else 1 for town in towns]
    weight *= _region_weights([town.area for town in towns], [town.area for town in others])
    weight *= _region_weights([town.country for town in towns], [town.country for town in others])
    best, *rest = (-weight).argsort(kind="stable").tolist()
    rivals = tuple(towns[at] for at in (best, *rest))
    odds = weight[best] / weight[rest].sum() if rest else np.inf
    is_far = len(others) >= _ENOUGH_OTHERS and gap[best] > max(_A_DAYS_DRIVE_KM, 5 * spacing)
    # Other names include airport codes, so one in a country with no other site may be a coincidence.
    is_abroad = bool(others) and all(town.country != rivals[0].country for town in others)
    is_far |= is_abroad and rivals[0] in found.by_another_name and gap[best] > _A_DAYS_DRIVE_KM
    return TownMatch(
        rivals[0] if odds >= _LIKELY_ODDS else None, rivals, bool(odds >= _SURE_ODDS and not is_far)
    )


def _region_weights(regions: Sequence[str], known: Sequence[str]) -> list[float]:
    """Weigh each region. A new one is as likely as it is for a site to be alone in its own (Good-Turing)."""
    times = Counter(filter(None, known))
    unusual = (sum(number == 1 for number in times.values()) + 1) / (times.total() + 1)
    return [1 if region in times else unusual for region in regions]


def _one_region(found: Mapping[Address, Sequence[Town]], placed: Sequence[Town]) -> dict[Address, Town]:
    """Return the towns round the one place that has nearly all of the names near it, if there is one."""
    rows = [towns[:40] for towns in found.values() if towns][:60] + [[town] for town in placed[:20]]
    if len(rows) < 2:
        return {}
    centres = [town for towns in rows for town in towns]
    # The logarithm of how unlikely each reading is: sites lie close together, and in larger towns.
    costs = [2 * np.log(60 + _km(centres, towns)) - 0.5 * np.log(_people(towns)) for towns in rows]
    total, picks = sum(cost.min(axis=1) for cost in costs), np.column_stack([c.argmin(axis=1) for c in costs])
    best = int(np.argmin(total))
    differs = (picks != picks[best]).sum(axis=1) > sum(len(towns) > 1 for towns in rows) / 2
    if np.any(differs & (total < np.min(total) + np.log(_SURE_ODDS))):
        return {}
    named = [address for address, towns in found.items() if towns][:60]
    return {address: towns[pick] for address, towns, pick in zip(named, rows, picks[best], strict=False)}
