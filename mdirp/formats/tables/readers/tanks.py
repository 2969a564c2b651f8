"""The products, and each customer's tanks, from whichever tables named them."""

from collections import defaultdict

from mdirp.errors import InputError
from mdirp.formats.reading import Choice, Findings
from mdirp.formats.tables.cells.numbers import Numbers, cell_error
from mdirp.formats.tables.grids.grid import Cell, Grid, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import TOGETHER, Draft, Record
from mdirp.formats.tables.readers.settings import as_ratio
from mdirp.formats.tables.recognising.answers import resolve_columns, set_option
from mdirp.formats.tables.recognising.body import Body, normalised_id
from mdirp.formats.tables.recognising.layout import Column, Table, find_headings
from mdirp.formats.tables.words.vocabulary import COLUMNS, SETTINGS, has_word
from mdirp.limits import MAX_PRODUCTS
from mdirp.model.sites import TANK_KEYS
from mdirp.wording import count, listing, number, quoted

_FOR_EVERY_TANK = ("holding_cost", "min_drop")
"""Given for a customer with several tanks, these hold for each."""


def _product_column(index: int, cell: Cell) -> Column:
    label = as_text(cell)
    if (
        SETTINGS.key(cell) == "input_ratio"
        or has_word(label, "ratio blend mistura teor ethanol etanol")
        or label == "%"
    ):
        return Column(index, label, "input_ratio")
    key, rank = (COLUMNS.match(label) if label else None) or (None, 0)
    return (
        Column(index, label, "id", 1 + rank * (key == "id"))
        if key in ("id", "product")
        else Column(index, label)
    )


def product_layout(grid: Grid, findings: Findings) -> Table:
    table = find_headings(grid, "products", _product_column)
    resolve_columns(table, ("id", "input_ratio"), SETTINGS, findings)
    table.numeric = [column.index for column in table.columns if column.key == "input_ratio"]
    return table


def product_names(table: Table) -> list[str]:
    column = table.column("id")
    return [as_text(cell) for cell in table.sample(column.index, 100)] if column else []


def read_products(table: Table, numbers: Numbers, draft: Draft) -> None:
    ratio, body = table.column("input_ratio"), Body(table, draft.findings)
    read = numbers.reader(table, table.numeric, "input_ratio", ratio.label if ratio else "")
    for index, row in body if table.column("id") else ():
        name, cell = as_text(cell_at(row, table.index("id"))), cell_at(row, table.index("input_ratio"))
        place = table.grid.place(index, name)
        if not name or (len(filled(row)) == 1 and len(name.split()) > 3):
            body.leave_out(index, "text alone")
            continue
        draft.name_product(name, [as_text(cell_at(row, c.index)) for c in table.columns if c.is_alias])
        if (product := draft.product(name)) is None:
            continue
        if product in draft.products and product:
            draft.findings.refuse(place, "the product stands twice. Keep one row.")
        draft.places["products", product] = place
        try:
            draft.products[product] = {
                "input_ratio": as_ratio(read(cell), ratio.label if ratio else "", cell)
            }
        except InputError as error:
            draft.products[product] = {}
            draft.refuse(("products", product), place, cell_error("input_ratio", cell, error))
    body.report()


def join_tanks(draft: Draft) -> list[Record] | None:
    """Give each customer its tanks, and return the products; None if the network has but one."""
    findings = draft.findings
    _drop_idle_tanks(draft)
    held: dict[str, dict[str, Record]] = defaultdict(dict)
    for (name, product), tank in draft.tanks.items():
        held[name][product] = tank
    orders = [order for site in draft.sites["customers"] for order in site.get("orders", ())]
    in_use = [*(product for _, product in draft.tanks), *filter(None, (o["product"] for o in orders))]
    names = list(dict.fromkeys([*(draft.products if draft.literal else ()), *in_use]))
    if "read.product" in findings.settings:
        _offer_products(draft)
    if len(names) < 2 and not (
        names and draft.literal and (in_use or not any(draft.stock_records("customers")))
    ):
        for order in orders:
            order["product"] = None
        _as_one_product(draft, names, held)
        return None
    if len(names) > MAX_PRODUCTS:
        place = (
            draft.places[("tanks", *next(iter(draft.tanks)))].rpartition(", row ")[0]
            if draft.tanks
            else "Products"
        )
        raise InputError(
            f"{place}: there are {len(names)} products; the limit is {MAX_PRODUCTS}. Join some, "
            "or leave some out."
        )
    if any(len(tanks) > 1 for tanks in held.values()) and not any(
        "capacity" in t for t in draft.tanks.values()
    ):
        _ask_for_tanks(draft, names)
        return None
    spare = [
        site["id"]
        for at, site in enumerate(draft.sites["customers"])
        if ("orders" not in site or site.get("id") in held)
        and _join(draft, at, site, held.get(site.get("id", ""), {}))
    ]
    if spare:
        findings.warnings.append(
            f"{listing([quoted(name) for name in spare], 3)}: stock and demand are given for each tank, so "
            "those given for the customer as a whole are left out."
        )
    holders = count(len(draft.tanks), "tank") if draft.tanks else "Orders"
    findings.notes.append(f"{holders} of {listing([quoted(name) for name in names], 12)}.")
    return _products(draft, names)


def _drop_idle_tanks(draft: Draft) -> None:
    """Drop the tanks of nothing but zeros, which stand for a product that a customer does not sell."""
    for (name, product), tank in list(draft.tanks.items()) if not draft.literal else ():
        is_used = any(
            any(value) if isinstance(value, list) else value
            for key, value in tank.items()
            if key not in _FOR_EVERY_TANK
        )
        is_reported = any(("tanks", name, product, key) in draft.reported for key in TANK_KEYS)
        if not is_reported and (
            not is_used or ((name, normalised_id(product)) in draft.inactive_tanks and "capacity" not in tank)
        ):
            del draft.tanks[name, product]


def _as_one_product(draft: Draft, names: list[str], held: dict[str, dict[str, Record]]) -> None:
    for at, site in enumerate(draft.sites["customers"]):
        for product, tank in held.get(site.get("id", ""), {}).items():
            site.update(tank)
            draft.reported |= {
                ("customers", at, key)
                for key in TANK_KEYS
                if ("tanks", site["id"], product, key) in draft.reported
            }
    ratios = {draft.products.get(name, {}).get("input_ratio") for name in names or draft.products} - {None}
    if len(ratios) == 1 and draft.findings.settings.get("read.product") != TOGETHER:
        draft.settings["input_ratio"] = ratios.pop()
    elif len(draft.products) > 1:
        draft.findings.warnings.append(
            f"The products {listing([quoted(name) for name in draft.products])} are left out, "
            "since no customer "
            "has a tank for each. Give a Tanks table with a row for each customer and product."
        )


def _offer_products(draft: Draft) -> None:
    chosen, met = draft.findings.settings.get("read.product"), draft.products_met
    options = {name.lower(): f"Plan {name} alone" for name in met} | {TOGETHER: "They share one tank"}
    taken = next((option for option in options if normalised_id(option) == normalised_id(chosen or "")), None)
    question = f"The tables name {listing(met)}. What is planned?"
    draft.findings.offer(Choice("read.product", question, options, taken, not taken))
    if chosen and met and not taken:
        draft.findings.refuse(
            "--set read.product",
            f"{quoted(chosen)} is not in the tables. Use {listing(list(options), 13, 'or')}.",
        )
    elif chosen and met:
        what = (
            "share each customer's one tank"
            if chosen == TOGETHER
            else f"are named, and {quoted(chosen)} alone is planned"
        )
        draft.findings.notes.append(f"The products {listing(met)} {what}.")


def _ask_for_tanks(draft: Draft, names: list[str]) -> None:
    _offer_products(draft)
    for at in range(len(draft.sites["customers"])):
        draft.reported.add(("customers", at, "demand"))
    draft.refuse(
        ("demand",),
        draft.places[("tanks", *next(iter(draft.tanks)))].partition(", row ")[0],
        f"there are several products ({listing([quoted(name) for name in names], 12)}), "
        "but each customer has "
        "one tank. Add a Tanks table with the columns Customer, Product, Capacity and Opening stock, and a "
        "Products table with each one's Input ratio. Or plan one alone, "
        f"with {set_option('read.product', names[0])}.",
    )


def _join(draft: Draft, at: int, site: Record, tanks: dict[str, Record]) -> bool:
    """Give a customer its tanks, and return whether it had keys of its own that no tank takes."""
    own = {key: site.pop(key) for key in TANK_KEYS if key in site}
    site["tanks"] = []
    for index, (product, tank) in enumerate(tanks.items()):
        shared = {key: value for key, value in own.items() if key in _FOR_EVERY_TANK or len(tanks) == 1}
        site["tanks"].append({"product": product, **shared, **tank})
        path, place = ("customers", at, "tanks", index), draft.places["tanks", site["id"], product]
        draft.places[path] = (
            f"{place.removesuffix(')')}, {quoted(product)[1:-1]})"
            if place.endswith(")")
            else f"{place} ({site['id']}, {product})"
        )
        draft.reported |= {
            (*path, key) for key in TANK_KEYS if ("tanks", site["id"], product, key) in draft.reported
        }
        if (
            set(site["tanks"][-1]) <= {"product", "demand", "demand_sd", "holding_cost"}
            and (*path, "capacity") not in draft.reported
        ):
            draft.reported |= {(*path, key) for key in TANK_KEYS}
            draft.findings.refuse(
                draft.places[path],
                f"{quoted(site['id'])} has no tank for {quoted(product)}. "
                "Give the tank's capacity and stock, or correct the product.",
            )
    if not tanks:
        draft.refuse(
            ("customers", at, "tanks"),
            draft.places["customers", at],
            "the customer has no tank for any product. Give it one, or remove it.",
        )
    return len(tanks) > 1 and any(value for key, value in own.items() if key not in _FOR_EVERY_TANK)


def _products(draft: Draft, names: list[str]) -> list[Record]:
    findings = draft.findings
    given = draft.settings.pop("input_ratio", None)
    products: list[Record] = [
        {"id": name, "input_ratio": draft.products.get(name, {}).get("input_ratio")} for name in names
    ]
    lacking = [
        product
        for product in products
        if product["input_ratio"] is None and not _is_set(product["id"], findings)
    ]
    if lacking and "input_ratio" in findings.settings:
        given = findings.settings["input_ratio"]
        findings.settings = {key: value for key, value in findings.settings.items() if key != "input_ratio"}
    settings = [f"products.{product['id']}.input_ratio" for product in lacking]
    whom = listing([quoted(product["id"]) for product in lacking], 12)
    for at, product in enumerate(products):
        draft.places["products", at] = draft.places.get(("products", product["id"]), "Products")
        if product in lacking:
            product["input_ratio"] = given
            draft.reported.add(("products", at, "input_ratio"))
    if lacking and given is None and draft.receives_input():
        findings.missing += settings
        findings.refuse(
            "Products",
            f"input_ratio is missing for {whom}. Add a Products table with the columns Product and Input "
            f"ratio, or give each as in {set_option(settings[0], '0.27')}.",
        )
    elif lacking and given:
        findings.defaulted += settings
        findings.warnings.append(
            f"The network's input_ratio, {number(given)}, is used for {whom}. If products differ, "
            "add a Products table "
            f"with the columns Product and Input ratio, or give each as in {set_option(settings[-1], '0')}."
        )
    return products


def _is_set(product: str, findings: Findings) -> bool:
    keys = {normalised_id(key) for key in findings.settings}
    return not keys.isdisjoint(("products.input_ratio", normalised_id(f"products.{product}.input_ratio")))
