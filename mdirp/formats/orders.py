"""Changes to the orders in an instance file's content, which may be malformed.

An order that is malformed is left as it is, for validation to report.
"""

from typing import Any

from mdirp.model.consistency.raw import is_number, name_of
from mdirp.wording import listing, quoted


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


def add_up_orders(raw: dict[str, Any], notes: list[str]) -> None:
    """Replace a customer's orders for the same product and periods by their sum, and say so."""
    added_up = []
    for site in raw["customers"] if isinstance(raw.get("customers"), list) else ():
        if not (isinstance(site, dict) and isinstance(site.get("orders"), list)):
            continue
        sums: dict[object, Any] = {}
        for index, order in enumerate(site["orders"]):
            span = _range(order, raw.get("periods"))
            sound = span and is_number(order.get("quantity")) and order["quantity"] > 0
            sound = sound and order.keys() <= {"product", "quantity", "first", "last"}
            key = (name_of(order.get("product")), span) if sound else index
            sums[key] = (
                {**order, "quantity": sums[key]["quantity"] + order["quantity"]} if key in sums else order
            )
        if len(sums) < len(site["orders"]):
            site["orders"] = list(sums.values())
            added_up.append(quoted(site.get("id")))
    if added_up:
        notes.append(f"Orders for the same product and periods are added up, at {listing(added_up)}.")
