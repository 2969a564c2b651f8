"""Changes to the orders in an instance file's content, which may be malformed.

An order that is malformed is left as it is, for validation to report.
"""

from typing import Any

from mdirp.formats.reading import Choice, Findings
from mdirp.model.consistency.raw import is_number, name_of
from mdirp.wording import listing, quoted

_OVERLAPS = {"join": "One delivery of their sum, in the periods that they share", "refuse": "Nothing yet"}


def _range(order: Any, periods: Any) -> tuple[int, int] | None:
    """Return the first and the last period of an order that lies within the horizon."""
    if not (isinstance(order, dict) and is_number(periods)):
        return None
    first, last = order.get("first"), order.get("last")
    first, last = 1 if first is None else first, periods if last is None else last
    whole = all(is_number(period) and period % 1 == 0 for period in (first, last))
    return (int(first), int(last)) if whole and 1 <= first <= last <= periods else None


def repeated_orders(orders: Any, cycle: int, periods: int) -> Any:
    """Return the orders of a cycle over another horizon. One that straddles the end is due by it."""
    spans = [_range(order, cycle) for order in orders] if isinstance(orders, list) else [None]
    if None in spans:
        return orders
    return [
        {**order, "first": start + span[0], "last": min(start + span[1], periods)}
        for start in range(0, periods, cycle)
        for order, span in zip(orders, spans, strict=True)
        if span and start + span[0] <= periods
    ]


def add_up_orders(raw: dict[str, Any], findings: Findings) -> None:
    """Add up a customer's orders for the same product and periods, and ask about others that overlap."""
    chosen, added_up, overlapping = findings.settings.get("read.overlaps"), [], []
    for site in raw["customers"] if isinstance(raw.get("customers"), list) else ():
        orders = site.get("orders") if isinstance(site, dict) else None
        if not (isinstance(orders, list) and all(_is_sound(order, raw.get("periods")) for order in orders)):
            continue
        same, shared = (
            (_joined(orders, raw["periods"], overlaps) for overlaps in (False, True)) if orders else ([], [])
        )
        overlapping += [quoted(site.get("id"))] * (len(shared) < len(same))
        if len(kept := shared if chosen == "join" else same) < len(orders):
            site["orders"] = kept
            added_up.append(quoted(site.get("id")))
    if added_up:
        findings.notes.append(
            f"Orders for the same product and periods are added up, at {listing(added_up)}."
        )
    if overlapping:
        question = f"Orders at {listing(overlapping, 3)} share some of their periods. What should be planned?"
        findings.offer(Choice("read.overlaps", question, _OVERLAPS, chosen, not chosen))
        if chosen != "join":
            findings.warnings.append("--set read.overlaps=join delivers orders that share a period together.")


def _is_sound(order: Any, periods: Any) -> bool:
    is_known = _range(order, periods) is not None and order.keys() <= {"product", "quantity", "first", "last"}
    return is_known and is_number(order.get("quantity")) and order["quantity"] > 0


def _joined(orders: list[Any], periods: int, overlaps: bool) -> list[Any]:
    """Return the orders with those of one range added up, or with `overlaps` all that share a period."""
    joined: list[dict[str, Any]] = []
    ranged = [(name_of(order.get("product")), _range(order, periods) or (0, 0), order) for order in orders]
    for product, (first, last), order in sorted(ranged, key=lambda each: each[:2]):
        earlier = joined[-1] if joined and name_of(joined[-1].get("product")) == product else None
        if earlier and (first <= earlier["last"] if overlaps else (first, last) == _range(earlier, periods)):
            earlier |= {"quantity": earlier["quantity"] + order["quantity"], "first": first}
            earlier["last"] = min(earlier["last"], last)
        else:
            joined.append({**order, "first": first, "last": last})
    return joined
