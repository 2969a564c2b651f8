"""A network of the paper's kind, dressed in later rules that do not change its best cost."""

_AMOUNTS = ("capacity", "initial_stock", "min_stock", "final_stock", "demand")


def _with_types(raw, *types):
    return {key: value for key, value in raw.items() if key != "vehicle"} | {"vehicles": list(types)}


def with_useless_rules(raw):
    """A second type that is smaller and dearer, and windows that never bind."""
    useful = {**raw["vehicle"], "id": "useful", "speed": 1e5}
    useless = useful | {"id": "useless", "capacity": useful["capacity"] / 2}
    useless["fixed_cost"] = 2 * useful.get("fixed_cost", 0) + 1
    customers = [{**site, "window": [0, 20]} for site in raw["customers"]]
    return _with_types(raw, useful, useless) | {"version": 2, "customers": customers}


def with_split_tanks(raw):
    """Each tank as two of half the size, for two products that are alike. Under ML nothing changes."""

    def half(amount):
        return [each / 2 for each in amount] if isinstance(amount, list) else amount / 2

    def split(site):
        tank = {key: half(site[key]) for key in _AMOUNTS if site.get(key) is not None}
        tanks = [{"product": name, "holding_cost": site["holding_cost"], **tank} for name in "AB"]
        return {key: site[key] for key in site.keys() - {*_AMOUNTS, "holding_cost"}} | {"tanks": tanks}

    products = [{"id": name, "input_ratio": raw["input_ratio"]} for name in "AB"]
    rest = {key: value for key, value in raw.items() if key != "input_ratio"}
    return rest | {"version": 2, "products": products, "customers": list(map(split, raw["customers"]))}
