"""Which of its namesakes each town is, going by where the other sites are."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mdirp.model.geometry import Floats
from mdirp.places.gazetteer.towns import Town, nearest_town
from mdirp.places.globe import km_between
from mdirp.places.placing.addresses import Address, Candidates

_MUCH_LARGER = 25
_A_DAYS_DRIVE_KM = 900
_ENOUGH_OTHERS, _MANY_OTHERS = 3, 25
_MOST_COMPARED = 400
_CLEAR_ODDS = 50


class Verdict(NamedTuple):
    town: Town | None
    """None if the user must choose."""
    rivals: tuple[Town, ...]
    """All of that name, the likeliest first."""
    is_sure: bool = True
    """False if it is only the likeliest, or lies far from all the other sites."""


def as_neighbours(positions: Sequence[tuple[float, float]]) -> list[Town]:
    """Sites with a longitude and a latitude, each in the state of its nearest town."""
    sample = positions[:: len(positions) // _MOST_COMPARED + 1]
    return [Town("", lon, lat, 0, nearest_town(lon, lat).area) for lon, lat in sample]


def settle(found: Mapping[Address, Candidates], placed: Sequence[Town]) -> dict[Address, Verdict]:
    """`placed` stands for the sites that have coordinates."""
    sure = {address: each.towns[0] for address, each in found.items() if len(each.towns) == 1}
    if len({*sure.values(), *placed}) < max(_ENOUGH_OTHERS, len(found) // 3):
        sure |= _one_region({address: each.towns for address, each in found.items()}, placed)
    everyone = list(dict.fromkeys([*sure.values(), *placed]))
    compared = everyone[:: len(everyone) // _MOST_COMPARED + 1]
    reach = _reach(compared)
    verdicts = {}
    for address, each in found.items():
        others = [town for town in compared if town not in each.towns]
        verdicts[address] = _verdict(each, others, reach) if each.towns else Verdict(None, ())
    return verdicts


def _km(towns: Sequence[Town], others: Sequence[Town]) -> Floats:
    lon, lat = np.array([(town.lon, town.lat) for town in towns]).T
    return km_between(lon[:, None], lat[:, None], [t.lon for t in others], [t.lat for t in others])


def _reach(towns: Sequence[Town]) -> float:
    """How far from the nearest of these another site might well lie."""
    if len(towns) < 5:
        return max(400, float(_km(towns, towns).max()) if towns else 0)
    return max(150, 3 * float(np.quantile(np.sort(_km(towns, towns))[:, 1], 0.8)))


def _verdict(found: Candidates, others: Sequence[Town], reach: float) -> Verdict:
    gap = dict.fromkeys(found.towns, 0.0)
    if others:
        # With many others, one stray among them must not vouch for its neighbour.
        gap = dict(zip(found.towns, np.sort(_km(found.towns, others))[:, int(len(others) > 9)], strict=True))
    left = [town for town in found.towns if gap[town] <= max(reach, 2.5 * min(gap.values()))]
    codes, areas = _usual([town.country for town in others]), _usual([town.area for town in others])
    left = [town for town in left if town.country in codes] or left
    left = [town for town in left if town.area in areas] or left
    own = [town for town in left if town not in found.by_another_name]
    left = [t for t in left if t in own or not own or t.population > 3 * own[0].population]
    best, size = left[0], max(left[0].population, 500)

    def stays_possible(town: Town) -> bool:
        """A few other sites do not rule out the far side of their country."""
        is_at_home = len(others) < _MANY_OTHERS and not areas and town.country == best.country
        return (is_at_home or gap[town] < _A_DAYS_DRIVE_KM) and not (own and town in found.by_another_name)

    larger = [town for town in found.towns if town.population > size and stays_possible(town)]
    rivals = tuple(
        sorted(found.towns, key=lambda t: (t not in (*left, *larger), gap[t] // reach, -t.population))
    )
    is_tie = len(left) > 1 and size < _MUCH_LARGER * max(left[1].population, 500)
    if is_tie or (larger and larger[0].population > _MUCH_LARGER * size):
        return Verdict(None, rivals)
    is_far = len(others) >= _ENOUGH_OTHERS and gap[best] > max(_A_DAYS_DRIVE_KM, 2 * reach)
    rivals = (best, *(town for town in rivals if town != best))
    return Verdict(best, rivals, len(left) == 1 and not is_far and (best.area in areas or not larger))


def _usual(regions: Sequence[str]) -> set[str]:
    """The other sites' regions, if hardly any is alone in its own: the next is then unlikely to be."""
    times = Counter(filter(None, regions))
    alone = sum(number == 1 for number in times.values())
    return set(times) if alone + 1 <= 0.15 * times.total() else set()


def _one_region(found: Mapping[Address, Sequence[Town]], placed: Sequence[Town]) -> dict[Address, Town]:
    """Where few names are unique: the towns round the one place that has nearly all of the names near it."""
    rows = [towns[:40] for towns in found.values() if towns][:60] + [[town] for town in placed[:20]]
    if len(rows) < 2:
        return {}
    centres = [town for towns in rows for town in towns]
    # The logarithm of how unlikely each reading is: sites lie close together, and in larger towns.
    costs = [
        2 * np.log(60 + _km(centres, towns)) - 0.5 * np.log([500 + town.population for town in towns])
        for towns in rows
    ]
    total, picks = sum(cost.min(axis=1) for cost in costs), np.column_stack([c.argmin(axis=1) for c in costs])
    best = int(np.argmin(total))
    differs = (picks != picks[best]).sum(axis=1) > sum(len(towns) > 1 for towns in rows) / 2
    if np.any(differs & (total < np.min(total) + np.log(_CLEAR_ODDS))):
        return {}
    named = [address for address, towns in found.items() if towns][:60]
    return {address: towns[pick] for address, towns, pick in zip(named, rows, picks[best], strict=False)}
