"""The kinds of change. Each edits a draft of the network and says in words what it did."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from mdirp.errors import InputError
from mdirp.whatif.draft import Draft, Fields
from mdirp.whatif.settings import PER_PERIOD, SETTINGS, SITE_SETTINGS, setting_for
from mdirp.wording import count, listing, number, quantity, quoted


class Words(NamedTuple):
    title: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.title} ({self.detail})" if self.detail else self.title


@dataclass(frozen=True)
class Scale:
    """Multiply a setting, such as ``"customers.demand"``, at some sites or at all."""

    key: str
    factor: float
    sites: Sequence[str] = ()
    kind: Literal["scale"] = field(default="scale", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        setting, name = setting_for(self.key), self.key.rpartition(".")[2]
        if not 0 <= self.factor < float("inf"):
            raise InputError(f"{setting.name} cannot be multiplied by {quoted(self.factor)}. Use 0 or more.")
        holders = draft.holders(self.key, _names(self.sites))
        unlimited = sum(holder[name] is None for holder in holders)
        for holder in holders:
            holder[name] = self._times(holder[name])
        step = f"{'up' if self.factor > 1 else 'down'} {number(round(abs(self.factor - 1) * 100, 6))}%"
        title = f"{setting.name} {'unchanged' if self.factor == 1 else step}{_where(self.key, self.sites)}"
        details = [_fit_stocks(self.key, holders), _members(self.sites)]
        if unlimited:
            details.append("what has no limit stays without one")
        elif len(holders) == 1 and not isinstance(holders[0][name], list):
            details.insert(0, f"to {setting.text(draft.baseline, holders[0][name])}")
        return Words(title, _joined(details))

    def _times(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self._times(each) for each in value]
        if value is None or self.factor == 1:
            return value
        scaled = float(f"{value * self.factor:.14g}")  # so that 100 × 1.1 is 110
        return round(scaled) if self.key == "plants.max_vehicles" else scaled


@dataclass(frozen=True)
class Set:
    """Give a setting a value; None lifts a limit. Demand and inflow can be set for one `period`.

    The key ``"distance"``, with two `sites`, sets one cell of a network's table of distances.
    """

    key: str
    value: float | None
    sites: Sequence[str] = ()
    period: int | None = None
    kind: Literal["set"] = field(default="set", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        if self.key == "distance":
            return self._set_distance(draft)
        setting, name, network = setting_for(self.key), self.key.rpartition(".")[2], draft.baseline
        if self.value is None and name not in _LIMITS:
            raise InputError(f"{setting.name} cannot be left empty. Give a number.")
        holders = draft.holders(self.key, _names(self.sites))
        before = [self._swap(holder, name, network.periods) for holder in holders]
        when = "" if self.period is None else f", {network.period_name(self.period)}"
        title = f"{setting.name}{_where(self.key, self.sites)}{when}: {setting.text(network, self.value)}"
        alike = before and not isinstance(before[0], list) and all(old == before[0] for old in before)
        was = f"was {setting.text(network, before[0])}" if alike else ""
        return Words(title, _joined([was, _fit_stocks(self.key, holders), _members(self.sites)]))

    def _swap(self, holder: Fields, name: str, periods: int) -> Any:
        old = holder[name]
        if self.period is None:
            holder[name] = self.value
            return old
        if self.key not in PER_PERIOD or not 1 <= self.period <= periods:
            raise InputError(
                f"{self.key} has no value for period {self.period}. "
                f"Only demand and inflow have one for each period, from 1 to {periods}."
            )
        values = holder[name] = old if isinstance(old, list) else [old] * periods
        old, values[self.period - 1] = values[self.period - 1], self.value
        return old

    def _set_distance(self, draft: Draft) -> Words:
        if draft.baseline.distance != "matrix" or len(self.sites) != 2 or self.value is None:
            raise InputError(
                "Setting a distance takes a network with a table of them, two sites and a number."
            )
        table, unit = draft.raw["distance_matrix"], draft.baseline.units.distance
        row, column = (table["ids"].index(draft.find(name)[1]["id"]) for name in self.sites)
        old, table["values"][row][column] = table["values"][row][column], self.value
        title = f"From {self.sites[0]} to {self.sites[1]}: {quantity(self.value, unit)}"
        return Words(title, f"was {quantity(old, unit)}")


@dataclass(frozen=True)
class SafetyStock:
    """Keep a share of the tank in reserve, at some customers or at all."""

    share: float
    sites: Sequence[str] = ()
    kind: Literal["safety_stock"] = field(default="safety_stock", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        if not 0 <= self.share <= 1:
            raise InputError(f"A safety stock cannot be {quoted(self.share)} of a tank. Use 0 to 1.")
        for site in draft.holders("customers.min_stock", _names(self.sites)):
            site["min_stock"] = min(site["capacity"], float(f"{site['capacity'] * self.share:.14g}"))
        where = _where("customers.min_stock", self.sites) if self.sites else ""
        title = f"Safety stock{where}: {number(round(100 * self.share, 6))}% of the tank"
        return Words(title, _members(self.sites) if self.sites else "at all customers")


@dataclass(frozen=True)
class Close:
    """Close a plant or a supplier, or lose a customer. It stays on the map, with nothing to give or take."""

    site: str
    kind: Literal["close"] = field(default="close", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        group, site = draft.find(self.site)
        stock = site.get("initial_stock")
        empty = dict.fromkeys(("initial_stock", "min_stock", "final_stock"), 0)
        site |= {
            "suppliers": {"availability": 0},
            "plants": {**empty, "inflow": 0, "max_vehicles": 0},
            "customers": {**empty, "demand": 0},
        }[group]
        draft.closed.add(self.site)
        unused = f"its {quantity(stock, draft.baseline.units.quantity)} of stock is not used" if stock else ""
        return Words(f"Close {self.site}", unused)


@dataclass(frozen=True)
class Add:
    """Add a site at (x, y) or (lon, lat), with the figures of the nearest one of its kind.

    A new plant starts empty, so that free stock is not mistaken for a saving.
    """

    role: Literal["customer", "plant", "supplier"]
    site: str
    at: tuple[float, float]
    kind: Literal["add"] = field(default="add", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        group = f"{self.role}s"
        if group not in SITE_SETTINGS:
            raise InputError(f"{quoted(self.role)} is not a kind of site. Use customer, plant or supplier.")
        site: Fields = {"id": self.site, **dict.fromkeys(SITE_SETTINGS[group])}
        models = draft.holders(f"{group}.id", ())
        if not models and group != "suppliers":
            raise InputError(
                f"There is no open {self.role} to model a new one on. Add it before closing one."
            )
        draft.add(group, site)
        details = [draft.place(site, self.at)]
        if group == "suppliers":
            details.insert(0, "with no limit")
        else:
            model = models[int(draft.crow_flies(site, models).argmin())]
            site |= {key: _copied(v) for key, v in model.items() if key not in ("id", "x", "y", "lat", "lon")}
            details.insert(0, f"like {model['id']}" + (", but starting empty" if group == "plants" else ""))
        if group == "plants":
            site |= dict.fromkeys(("initial_stock", "min_stock", "final_stock", "inflow"), 0)
        return Words(f"Add the {self.role} {self.site}", _joined(details))


@dataclass(frozen=True)
class Move:
    """Move a site to (x, y) or (lon, lat)."""

    site: str
    to: tuple[float, float]
    kind: Literal["move"] = field(default="move", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        _, site = draft.find(self.site)
        caveat = draft.place(site, self.to)
        axes = ("lat", "lon") if draft.axes()[0] == "lon" else ("x", "y")
        position = ", ".join(f"{axis} {number(site[axis])}" for axis in axes)
        return Words(f"Move {self.site}", _joined([f"to {position}", caveat]))


Change = Scale | Set | SafetyStock | Close | Add | Move
_LIMITS = ("capacity", "max_vehicles", "availability", "max_route_distance")
_MOST_NAMED = 2


def sites_of(change: Change) -> tuple[str, ...]:
    """The sites that a change names."""
    return (change.site,) if isinstance(change, Close | Add | Move) else _names(change.sites)


def _names(sites: Sequence[str]) -> tuple[str, ...]:
    return (sites,) if isinstance(sites, str) else tuple(sites)


def _copied(value: Any) -> Any:
    return list(value) if isinstance(value, list) else value


def _joined(details: Sequence[str]) -> str:
    return "; ".join(filter(None, details))


def _where(key: str, sites: Sequence[str]) -> str:
    group, names = key.partition(".")[0], _names(sites)
    if names:
        return f" at {listing(names) if len(names) <= _MOST_NAMED else count(len(names), group[:-1])}"
    shared = sum(setting == SETTINGS[key] for setting in SETTINGS.values()) > 1
    return f" at {group}" if shared else " per plant" if key == "plants.max_vehicles" else ""


def _members(sites: Sequence[str]) -> str:
    return listing(_names(sites), 8) if len(_names(sites)) > _MOST_NAMED else ""


def _fit_stocks(key: str, holders: Sequence[Fields]) -> str:
    """A tank that shrinks below its opening stock starts full."""
    if key not in ("customers.capacity", "plants.capacity"):
        return ""
    over = [
        site for site in holders if site["capacity"] is not None and site["initial_stock"] > site["capacity"]
    ]
    for site in over:
        site["initial_stock"] = max(0, site["capacity"])
    return f"opening stock cut to fit in {count(len(over), 'tank')}" if over else ""
