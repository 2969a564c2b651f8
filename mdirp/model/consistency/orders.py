"""Checks on a customer's orders: they replace its tanks, lie within the horizon and do not overlap."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from mdirp.errors import Path
from mdirp.model.consistency.raw import Findings, Raw, fields, is_number, items, name_of, sites, unknown_name
from mdirp.model.sites import TANK_KEYS
from mdirp.wording import listing, quoted

_OF_A_TANK = [key for key in (*TANK_KEYS, "tanks") if key != "min_drop"]


def _orders(path: Path, site: Raw) -> Iterator[tuple[Path, Raw]]:
    for index, order in enumerate(items(site.get("orders"))):
        if keys := fields(order):
            yield (*path, "orders", index), keys


def _ordering_customers(raw: Raw) -> Iterator[tuple[Path, Raw]]:
    return ((path, site) for path, site in sites(raw, "customers") if site.get("orders") is not None)


def no_tank(raw: Raw) -> Findings:
    for path, site in _ordering_customers(raw):
        if own := [key for key in _OF_A_TANK if site.get(key)]:
            facts = f"it has orders, and also {listing(own)}. Orders stand in place of a tank"
            yield (*path, own[0]), f"{facts}: keep one or the other."
        least = site.get("min_drop")
        for where, order in _orders(path, site):
            if is_number(least) and is_number(amount := order.get("quantity")) and 0 < amount < least:
                facts = f"quantity is {quoted(amount)} but the customer's min_drop is {quoted(least)}"
                yield (*where, "quantity"), f"{facts}. Raise the order, or remove min_drop."


def products(raw: Raw) -> Findings:
    known = [name_of(fields(entry).get("id")) for entry in items(raw.get("products"))]
    for path, site in _ordering_customers(raw):
        for where, order in _orders(path, site):
            name = name_of(order.get("product"))
            if order.get("product") is None and known:
                yield (*where, "product"), "product is missing, and the network has products. Add it."
            elif name and name not in known:
                yield (*where, "product"), unknown_name(name, "product", known)


def periods(raw: Raw) -> Findings:
    horizon = raw.get("periods")
    if not is_number(horizon):
        return
    for path, site in _ordering_customers(raw):
        ranges: dict[str, list[tuple[float, float, int]]] = defaultdict(list)
        for where, order in _orders(path, site):
            first, last = order.get("first") or 1, order.get("last") or horizon
            if not (is_number(first) and is_number(last)):
                continue
            if max(first, last) > horizon:
                key, value = ("first", first) if first > horizon else ("last", last)
                facts = f"{key} is {quoted(value)}, but periods run from 1 to {quoted(horizon)}"
                yield (*where, key), f"{facts}. Correct it, or lengthen the horizon."
            elif first > last:
                facts = f"first is {quoted(first)} but last is {quoted(last)}"
                yield (*where, "first"), f"{facts}. Put the earlier period first."
            else:
                ranges[name_of(order.get("product"))].append((first, last, int(where[-1])))
        for spans in ranges.values():
            for (_, end, earlier), (start, _, later) in pairwise(sorted(spans)):
                if start <= end:
                    facts = f"it shares period {quoted(start)} with order {earlier + 1}"
                    way_out = "Add the two up as one order, or give them periods apart."
                    yield (*path, "orders", later, "first"), f"{facts}. {way_out}"


ALL = (no_tank, products, periods)
