"""Changes to when sites are open."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from mdirp.errors import InputError
from mdirp.whatif.changes.words import Words, members, site_names, some
from mdirp.whatif.draft import Draft, Fields
from mdirp.wording import clock, listing, number, quoted


@dataclass(frozen=True)
class OpeningHours:
    """Open some sites, or all of these `groups`, from one hour to another; None is at any hour.

    A window that closes before it opens runs over midnight.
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
            window = [opens, closes + 24 * (closes < opens)]
            hours = "–".join(map(clock, window))
        for site in _sites(draft, self):
            site["window"] = window
        said = f"{_who(self)} open {hours}"
        if window is None and not self.sites and set(self.groups) == {"customers", "plants"}:
            return Words("Night deliveries", said)
        return Words(said[0].upper() + said[1:], members(self.sites))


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
