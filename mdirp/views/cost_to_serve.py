"""What each customer costs for a unit delivered: a sentence, a ranked list and a map."""

import math
from bisect import bisect
from collections.abc import Mapping
from statistics import median

from mdirp.allocation.shares import Share, added_up
from mdirp.model.instance import Customer, Instance
from mdirp.views.colours import NEUTRAL
from mdirp.views.scenes import Scene, network_scene
from mdirp.views.sentences import length, opening_hours, price, volume
from mdirp.views.tables import Column, Row, Table
from mdirp.wording import count, money

_DEAR = 1.25
"""From this multiple of the mean cost of a unit, a customer is dear and gets a reason."""
_BAND_EDGES = (1 / _DEAR, _DEAR, 2)
_BAND_COLOURS = ("#4B9CD3", "#EBC450", "#E8731C", "#B01C4B")
_NARROW = 0.5
"""A narrow window is at most this share of the usual one."""
_LEAST_RATE = 0.1
"""Where a unit costs less, costs are shown for a thousand."""
_DAY = 24


class CostToServe:
    def __init__(self, instance: Instance, shares: Mapping[str, Share]) -> None:
        self._instance, self._shares, self._all = instance, shares, added_up(shares.values())
        mean = self._all.total / self._all.delivered if self._all.delivered > 0 else 0.0
        units, unit = 1000 if 0 < mean < _LEAST_RATE else 1, instance.units.quantity
        self.per_unit = {name: units * s.total / s.delivered for name, s in shares.items() if s.delivered > 0}
        """For each customer that gets a delivery."""
        self.ranked = sorted(self.per_unit, key=lambda name: -self.per_unit[name])
        self.mean = units * mean
        self._unit = (unit or "unit") if units == 1 else f"1,000 {unit or 'units'}"
        self._decimals = max(2, 2 - math.floor(math.log10(self.mean))) if self.mean > 0 else 2
        self._sites = {site.id: site for site in instance.customers}
        self._usual_hours = median(map(_open_hours, instance.customers))

    def headline(self) -> str:
        if not self.ranked:
            return "This plan delivers nothing, so there is no cost for a unit delivered."
        dearest, most = self.ranked[0], self.per_unit[self.ranked[0]]
        if len(self.ranked) == 1:
            return f"{dearest} costs {self._rate(most)} to serve."
        if most <= 1.05 * self.mean:
            return f"No customer costs much more to serve than the mean, {self._rate(self.mean)}."
        return (
            f"{dearest} is the dearest to serve: {self._rate(most)}, {most / self.mean:,.1f} times the mean."
        )

    def remark(self) -> str:
        """Return the mean, what the dear customers weigh, and who is not ranked."""
        parts = [f"The mean is {self._rate(self.mean)}."] * (len(self.ranked) > 1)
        if dear := [self._shares[name] for name in self.ranked if self._is_dear(name)]:
            theirs, verb = added_up(dear), "takes" if len(dear) == 1 else "take"
            of_volume, of_cost = theirs.delivered / self._all.delivered, theirs.total / self._all.total
            parts.append(
                f"The {count(len(dear), 'dear customer')} {verb} {of_volume:.0%} of the volume "
                f"and {of_cost:.0%} of the cost."
            )
        if idle := len(self._shares) - len(self.ranked):
            parts.append(
                f"{count(idle, 'customer')} without a delivery {'is' if idle == 1 else 'are'} not ranked."
            )
        return " ".join(parts)

    def reason(self, name: str) -> str:
        """Say what does most to make a dear customer dear. Others have no reason."""
        if not self._is_dear(name):
            return ""
        own, everyone, instance = self._shares[name], self._all, self._instance
        excess = {
            key: getattr(own, key) / own.delivered - getattr(everyone, key) / everyone.delivered
            for key in ("routes", "stock", "plants")
        }
        if (largest := max(excess, key=excess.__getitem__)) != "routes":
            return "Much stock for its volume" if largest == "stock" else "Its plant's costs"
        # The routes' cost of a unit, over the network's, is the product of these three ratios.
        drop = own.delivered / own.visits
        small = everyone.delivered / everyone.visits / drop
        far = (own.alone / own.visits) / (everyone.alone / everyone.visits)
        unshared = (own.routes / own.alone) / (everyone.routes / everyone.alone) if own.alone else math.inf
        if small >= max(far, unshared):
            return f"Small drops: {volume(instance, _rounded(drop))}"
        if far >= unshared:
            distance = own.distance / own.visits
            is_far = distance > everyone.distance / everyone.visits
            return f"Far away: {length(instance, _rounded(distance))}" if is_far else "Slow or costly visits"
        site = self._sites[name]
        if site.window and _open_hours(site) <= _NARROW * self._usual_hours:
            return f"Narrow window: {opening_hours(site.window)}"
        return "Shares few of its trips"

    def table(self) -> Table:
        """Return every customer, the dearest first and those without a delivery last."""
        units = self._instance.units
        columns = (
            Column("Customer"),
            Column(f"Cost per {self._unit}", "quantity", units.currency),
            Column("Why it is dear"),
            Column("Cost", "money", units.currency),
            Column("Delivered", "quantity", units.quantity),
            Column("Visits", "count"),
        )
        idle = [name for name in self._shares if name not in self.per_unit]
        return Table("Cost to serve", columns, list(map(self._row, self.ranked + idle))).rounded()

    def scene(self) -> Scene:
        """Return the map, with each customer in the colour of its band of cost."""
        scene, edges = network_scene(self._instance), [edge * self.mean for edge in _BAND_EDGES]
        for site in scene["sites"]:
            name = site["name"]
            if name in self.per_unit:
                share = self._shares[name]
                site["colour"] = _BAND_COLOURS[bisect(edges, self.per_unit[name]) if self.mean else 1]
                site["lines"] = [
                    f"{self._rate(self.per_unit[name])}: {price(self._instance, share.total)} in all",
                    f"{volume(self._instance, share.delivered)} in {count(round(share.visits), 'visit')}",
                    self.reason(name),
                ]
                if name in self.ranked[:5] and self._is_dear(name):
                    site["mark"] = ""
            elif name in self._shares:
                site["lines"] = ["No delivery"]
        low, middle, high = (money(edge, None, self._decimals) for edge in edges)
        names = f"Under {low}", f"{low}–{middle}", f"{middle}–{high}", f"Over {high}", "No delivery"
        used = {site["colour"] or NEUTRAL for site in scene["sites"] if site["kind"] == "customer"}
        bands = [band for band in zip(names, (*_BAND_COLOURS, NEUTRAL), strict=True) if band[1] in used]
        scale = f"{self._instance.units.currency or 'Cost'} per {self._unit}"
        return scene | {
            "bands": bands,
            "markLegend": "The dearest",
            "note": ". ".join(filter(None, (scale, scene["note"]))),
        }

    def _row(self, name: str) -> Row:
        share, rate = self._shares[name], self.per_unit.get(name)
        shown, why = (
            (None, "No delivery") if rate is None else (round(rate, self._decimals), self.reason(name))
        )
        return name, shown, why, share.total, share.delivered, round(share.visits)

    def _is_dear(self, name: str) -> bool:
        return self.per_unit[name] >= _DEAR * self.mean > 0

    def _rate(self, amount: float) -> str:
        return f"{money(amount, self._instance.units.currency, self._decimals)} per {self._unit}"


def _open_hours(site: Customer) -> float:
    return site.window[1] - site.window[0] if site.window else _DAY


def _rounded(amount: float) -> float:
    return float(f"{amount:.3g}")
