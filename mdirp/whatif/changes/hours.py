"""Changes to when sites are open."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from mdirp.errors import InputError
from mdirp.formats.night_hours import best_window
from mdirp.whatif.changes.words import Words, joined, members, site_names, some
from mdirp.whatif.draft import Draft, Fields
from mdirp.wording import clock, listing, number, quoted

_DAY = 24


@dataclass(frozen=True)
class OpeningHours:
    """Open some sites, or all of these `groups`, from one hour to another; None is at any hour.

    A window that closes before it opens runs over midnight. The hours repeat every day, but a site has one
    window: it gets the repeat that holds its old hours, or else the one that best suits the other sites'.
    """

    window: tuple[float, float] | None
    sites: Sequence[str] = ()
    groups: Sequence[str] = ("customers",)
    kind: Literal["opening_hours"] = field(default="opening_hours", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        window, hours = None, "at any hour"
        if self.window is not None:
            opens, closes = self.window
            if not all(0 <= hour < float("inf") for hour in self.window):
                raise InputError(f"No site opens from {quoted(opens)} to {quoted(closes)}. Use 0 to 24.")
            window = [opens, closes + _DAY * (closes < opens)]
            hours = "–".join(map(clock, window))
        sites = _sites(draft, self)
        if window and draft.edition > 1:
            _open(draft, sites, window)
        else:
            for site in sites:
                site["window"] = window
        cut = [
            site["window"] for site in sites if window and _length(site["window"]) < _length(window) - 1e-9
        ]
        caveat = f"a site has one window a day, so plans use {'–'.join(map(clock, cut[0]))}" if cut else ""
        said = f"{_who(self)} open {hours}"
        if window is None and not self.sites and set(self.groups) == {"customers", "plants"}:
            return Words("Night deliveries", said)
        return Words(said[0].upper() + said[1:], joined(members(self.sites), caveat))


def _length(window: list[float] | None) -> float:
    return float("inf") if window is None else window[1] - window[0]


def _open(draft: Draft, sites: list[Fields], window: list[float]) -> None:
    """Give the sites these daily hours, and keep every site on one clock with the plants."""
    plants, served = draft.sites(["plants"]), draft.sites(["customers", "suppliers"])
    changed = {site["id"] for site in sites}
    for plant in (plant for plant in plants if plant["id"] in changed):
        hours = best_window({"window": window}, draft.sites(["customers"]), may_be_earlier=True)
        # Only hours over midnight leave a plant a choice. The other sites follow it.
        plant["window"] = _holding(plant["window"], window, hours if window[1] > _DAY else window)
    for site in served:
        if site["id"] in changed:
            hours = best_window(site | {"window": window}, plants, may_be_earlier=True)
            site["window"] = _holding(site["window"], window, hours)
        elif site["window"] and changed & {plant["id"] for plant in plants} and _misses(site, plants):
            opens, closes = site["window"]
            daily = [opens % _DAY, opens % _DAY + closes - opens]
            site["window"] = best_window(site | {"window": daily}, plants, may_be_earlier=True)


def _holding(old: list[float] | None, new: list[float], otherwise: list[float]) -> list[float] | None:
    """Return the daily repeat of `new` that holds the `old` hours, so that an easing loses no plan."""
    for shift in (0, -_DAY, _DAY):
        opens, closes = max(0, new[0] + shift), new[1] + shift
        if old and opens <= old[0] and old[1] <= closes:
            return [opens, closes]
    return None if _length(new) >= _DAY else list(otherwise)


def _misses(site: Fields, plants: list[Fields]) -> bool:
    """Return whether the site is shut for all the hours that any plant works."""
    opens, closes = site["window"]
    return all(p["window"] and (p["window"][1] < opens or closes < p["window"][0]) for p in plants)


@dataclass(frozen=True)
class OpenLonger:
    """Let the sites that have opening hours close so many `hours` later, or earlier if that is negative."""

    hours: float
    sites: Sequence[str] = ()
    groups: Sequence[str] = ("customers",)
    kind: Literal["open_longer"] = field(default="open_longer", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        windows = [site["window"] for site in _sites(draft, self) if site["window"]]
        if not windows:
            raise InputError(f"There are no opening hours at {_who(self)}. Give them some first.")
        for window in windows:
            window[1] = max(window[0], window[1] + self.hours)
        step = f"{number(abs(self.hours))} h {'earlier' if self.hours < 0 else 'later'}"
        return Words(f"Closing time at {_who(self)}: {step}", members(self.sites))


@dataclass(frozen=True)
class ClosedOn:
    """Close some sites, or all of these `groups`, in these periods; or with `closed` false, open them."""

    periods: Sequence[int]
    sites: Sequence[str] = ()
    groups: Sequence[str] = ("customers",)
    closed: bool = True
    kind: Literal["closed_on"] = field(default="closed_on", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        network, periods = draft.baseline, set(self.periods)
        if not periods or not periods <= set(range(1, network.periods + 1)):
            given = listing([quoted(period) for period in self.periods]) or "none"
            raise InputError(f"The periods given are {given}. Choose among 1 to {network.periods}.")
        for site in _sites(draft, self):
            site["closed"] = sorted(
                periods.union(site["closed"]) if self.closed else set(site["closed"]) - periods
            )
        when = listing([network.period_name(period) for period in sorted(periods)])
        if self.closed and not self.sites and site_names(self.groups) == ("customers",):
            return Words(f"No deliveries on {when}", "all customers are closed")
        said = f"{_who(self)} {'closed' if self.closed else 'open'} on {when}"
        return Words(said[0].upper() + said[1:], members(self.sites))


def _sites(draft: Draft, change: OpeningHours | OpenLonger | ClosedOn) -> list[Fields]:
    named = [draft.find(name)[1] for name in site_names(change.sites)]
    return named or draft.sites(site_names(change.groups))


def _who(change: OpeningHours | OpenLonger | ClosedOn) -> str:
    return some(change.sites, "site") or listing(site_names(change.groups))
