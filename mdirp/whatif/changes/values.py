"""Changes to a number: at some sites or at all, and for one product or vehicle type or for all."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from mdirp.errors import InputError
from mdirp.whatif.changes.words import Only, Words, joined, members, narrowed, site_names, some
from mdirp.whatif.draft import Draft, Fields
from mdirp.whatif.settings import SETTINGS, Setting, setting_for
from mdirp.wording import count, listing, number, quoted

_LEGS = {
    "distance": ("distance_matrix", Setting("Distance", "distance")),
    "duration": ("duration_matrix", Setting("Driving time", "hours")),
}
_LISTS = {
    "customers.vehicles": "Any vehicle type may call",
    "suppliers.vehicles": "Any vehicle type may load",
    "customers.plants": "Any plant may deliver",
}


@dataclass(frozen=True)
class Scale:
    """Multiply a setting, such as ``"customers.demand"``. Orders and the spread grow with demand."""

    key: str
    factor: float
    sites: Sequence[str] = ()
    _: KW_ONLY
    product: Only = None
    vehicle: Only = None
    kind: Literal["scale"] = field(default="scale", repr=False)

    def apply(self, draft: Draft) -> Words:
        setting, name = _setting(self.key), self.key.rpartition(".")[2]
        if not 0 <= self.factor < float("inf"):
            raise InputError(f"{setting.name} cannot be multiplied by {quoted(self.factor)}. Use 0 or more.")
        orders = draft.orders(site_names(self.sites), self.product) if self.key == "customers.demand" else []
        holders = self._holders(draft, has_orders=bool(orders))
        self._scale_orders(draft, orders)
        unlimited = sum(holder[name] is None for holder in holders)
        for holder in holders:
            for each in (name, "demand_sd") if name == "demand" else (name,):
                holder[each] = self._times(holder[each])
        step = f"{'up' if self.factor > 1 else 'down'} {number(round(abs(self.factor - 1) * 100, 6))}%"
        subject = narrowed(setting.name, self.product or self.vehicle)
        title = f"{subject} {'unchanged' if self.factor == 1 else step}{_where(self.key, self.sites)}"
        details = [_fit(self.key, holders), members(self.sites)]
        if unlimited:
            details.append("what has no limit stays without one")
        elif len(holders) == 1 and not orders and not isinstance(holders[0][name], list):
            details.insert(0, f"to {setting.text(draft.baseline, holders[0][name])}")
        return Words(title, joined(*details))

    def _holders(self, draft: Draft, *, has_orders: bool) -> list[Fields]:
        names = site_names(self.sites)
        if has_orders:
            tanks = [tank for site in draft.sites(["customers"], names) for tank in site["tanks"] or [site]]
            if not any(t["demand"] is not None and self.product in (None, t.get("product")) for t in tanks):
                return []
        return draft.holders(self.key, names, self.product, self.vehicle)

    def _scale_orders(self, draft: Draft, orders: list[Fields]) -> None:
        for order in orders:
            order["quantity"] = self._times(order["quantity"])
        for site in draft.raw["customers"] if orders else ():
            if site["orders"]:
                site["orders"] = [order for order in site["orders"] if order["quantity"]]
                site["min_drop"] = min([site["min_drop"], *(order["quantity"] for order in site["orders"])])

    def _times(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self._times(each) for each in value]
        if value is None or self.factor == 1:
            return value
        scaled = _tidy(value * self.factor)
        return round(scaled) if SETTINGS[self.key].measure == "count" else scaled


@dataclass(frozen=True)
class Set:
    """Give a setting a value; None lifts a limit. What can differ by period can be set for one `period`.

    The keys ``"distance"`` and ``"duration"``, with two `sites`, set one cell of a network's table.
    """

    key: str
    value: float | None
    sites: Sequence[str] = ()
    period: int | None = None
    _: KW_ONLY
    product: Only = None
    vehicle: Only = None
    kind: Literal["set"] = field(default="set", repr=False)

    def apply(self, draft: Draft) -> Words:
        if self.key in _LEGS:
            return self._set_leg(draft)
        if self.key in _LISTS and self.value is None:
            return self._lift_list(draft)
        setting, name, network = _setting(self.key), self.key.rpartition(".")[2], draft.baseline
        if self.value is None and not setting.is_limit:
            raise InputError(f"{setting.name} cannot be left empty. Give a number.")
        holders = draft.holders(self.key, site_names(self.sites), self.product, self.vehicle)
        if self.key == "input_ratio" and len(holders) > 1:
            products = listing([quoted(product["id"]) for product in holders], last="or")
            raise InputError(f"Each product has a blend ratio of its own. Name one: {products}.")
        before = [self._swap(holder, name, network.periods) for holder in holders]
        when = "" if self.period is None else f", {network.period_name(self.period)}"
        subject = narrowed(setting.name, self.product or self.vehicle) + _where(self.key, self.sites)
        alike = before and not isinstance(before[0], list) and all(old == before[0] for old in before)
        was = f"was {setting.text(network, before[0])}" if alike else ""
        title = f"{subject}{when}: {setting.text(network, self.value)}"
        return Words(title, joined(was, _fit(self.key, holders), members(self.sites)))

    def _swap(self, holder: Fields, name: str, periods: int) -> Any:
        old = holder[name]
        if self.period is None:
            holder[name] = self.value
            return old
        if not SETTINGS[self.key].per_period or not 1 <= self.period <= periods:
            raise InputError(
                f"{self.key} has no value for period {self.period}. "
                f"Only demand, inflow and prices have one for each period, from 1 to {periods}."
            )
        values = holder[name] = old if isinstance(old, list) else [old] * periods
        old, values[self.period - 1] = values[self.period - 1], self.value
        return old

    def _set_leg(self, draft: Draft) -> Words:
        (name, setting), network = _LEGS[self.key], draft.baseline
        table = draft.raw[name] if self.key == "duration" or network.distance == "matrix" else None
        if table is None or len(self.sites) != 2:
            raise InputError(f"Setting a {self.key} takes a network with a table of them, and two sites.")
        row, column = (table["ids"].index(draft.find(site)[1]["id"]) for site in self.sites)
        old, table["values"][row][column] = table["values"][row][column], self.value
        was, now = ("no road" if leg is None else setting.text(network, leg) for leg in (old, self.value))
        return Words(f"From {self.sites[0]} to {self.sites[1]}: {now}", f"was {was}")

    def _lift_list(self, draft: Draft) -> Words:
        group, _, name = self.key.partition(".")
        for site in draft.holders(self.key, site_names(self.sites), self.product, self.vehicle):
            site[name] = None
        where = some(self.sites, group[:-1]) or f"all {group}"
        return Words(f"{_LISTS[self.key]} at {where}", members(self.sites))


@dataclass(frozen=True)
class SafetyStock:
    """Keep a share of the tank in reserve, at some customers or at all."""

    share: float
    sites: Sequence[str] = ()
    _: KW_ONLY
    product: Only = None
    kind: Literal["safety_stock"] = field(default="safety_stock", repr=False)

    def apply(self, draft: Draft) -> Words:
        if not 0 <= self.share <= 1:
            raise InputError(f"A safety stock cannot be {quoted(self.share)} of a tank. Use 0 to 1.")
        for tank in draft.holders("customers.min_stock", site_names(self.sites), self.product):
            tank["min_stock"] = min(tank["capacity"], _tidy(tank["capacity"] * self.share))
        where = _where("customers.min_stock", self.sites) if self.sites else ""
        share = f"{number(round(100 * self.share, 6))}% of the tank"
        title = f"{narrowed('Safety stock', self.product)}{where}: {share}"
        return Words(title, members(self.sites) if self.sites else "at all customers")


def _setting(key: str) -> Setting:
    if key == "plants.fleet":
        raise InputError("A plant's fleet is a number for each vehicle type. Change it with Fleet.")
    return setting_for(key)


def _tidy(value: float) -> float:
    """Round off float noise, so that 100 × 1.1 is 110."""
    return float(f"{value:.14g}")


def _where(key: str, sites: Sequence[str]) -> str:
    group = key.partition(".")[0]
    if sites:
        return f" at {some(sites, group[:-1])}"
    shared = sum(setting.name == SETTINGS[key].name for setting in SETTINGS.values()) > 1
    return f" at {group}" if shared else " per plant" if key == "plants.max_vehicles" else ""


def _fit(key: str, holders: Sequence[Fields]) -> str:
    """Keep what depends on a size in step with it."""
    if key == "vehicle.capacity":
        return "compartments in proportion" if sum(map(fit_compartments, holders)) else ""
    return _fit_stocks(holders) if key.endswith(".capacity") else ""


def fit_compartments(kind: Fields) -> bool:
    """Stretch a type's compartments to its capacity. Returns whether they changed."""
    sizes = kind["compartments"]
    if not sizes or kind["capacity"] <= 0 or abs(kind["capacity"] - sum(sizes)) < 1e-9:
        return False
    kind["compartments"] = [_tidy(size * kind["capacity"] / sum(sizes)) for size in sizes]
    return True


def _fit_stocks(tanks: Sequence[Fields]) -> str:
    """Let a tank that shrinks below its opening stock start full. Return a remark if any does."""
    over = [
        tank for tank in tanks if tank["capacity"] is not None and tank["initial_stock"] > tank["capacity"]
    ]
    for tank in over:
        tank["initial_stock"] = max(0, tank["capacity"])
    return f"opening stock cut to fit in {count(len(over), 'tank')}" if over else ""
