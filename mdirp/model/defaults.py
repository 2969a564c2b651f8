"""What plain distribution may leave out: the input ratio, holding costs and a plant's opening stock.

Each is 0 if absent. Unlike other defaults they are written out, so that an earlier release reads the file.
"""

from collections.abc import Iterator
from typing import Any

from mdirp.errors import Path
from mdirp.model.consistency.raw import Raw, fields, items, sites, tanks


def receives_input(raw: Raw) -> bool:
    """Return whether the network has a supplier or any inflow. If so, it must state its input ratio."""
    inflows = (plant.get("inflow") for _, plant in sites(raw, "plants"))
    return bool(raw.get("suppliers")) or any(any(items(each) or [each]) for each in inflows)


def left_out(raw: Raw) -> list[Path]:
    """Return the path of each value in an instance's raw data that is absent and stands for 0."""
    return [(*path, key) for path, record, key in _optional(raw) if record.get(key) is None]


def with_defaults(raw: Raw) -> Raw:
    """Return the raw data with 0 for what it leaves out. The data given is not changed."""
    filled, copied = dict(raw), set()
    for *steps, key in left_out(raw):
        record: Any = filled
        for depth, step in enumerate(steps, 1):
            if tuple(steps[:depth]) not in copied:
                copied.add(tuple(steps[:depth]))
                record[step] = dict(fields(record[step])) or list(record[step])
            record = record[step]
        record[key] = 0
    return filled


def _optional(raw: Raw) -> Iterator[tuple[Path, Raw, str]]:
    has_products = raw.get("products") is not None
    if not receives_input(raw):
        if not has_products:
            yield (), raw, "input_ratio"
        yield from ((path, product, "input_ratio") for path, product in sites(raw, "products"))
    for path, plant in sites(raw, "plants"):
        yield path, plant, "initial_stock"
        yield path, plant, "holding_cost"
    for path, customer in sites(raw, "customers"):
        if not has_products and customer.get("tanks") is None and customer.get("orders") is None:
            yield path, customer, "holding_cost"
        yield from ((where, tank, "holding_cost") for where, tank in tanks(path, customer))
