"""A site in a few lines, for a map's tooltip."""

from collections.abc import Sequence

from mdirp.model.instance import Customer, Instance, Order, Plant, Supplier, Tank
from mdirp.model.sites import OpenSite
from mdirp.views.sentences import drops_in_words, opening_hours, period_label, volume
from mdirp.wording import count, listing, number

_MOST_ORDERS = 5


def site_facts(instance: Instance, site: OpenSite) -> list[str]:
    if isinstance(site, Customer):
        lines = _customer(instance, site)
    elif isinstance(site, Plant):
        lines = _plant(instance, site)
    else:
        assert isinstance(site, Supplier)
        lines = _supplier(instance, site)
    hours = [f"Open {opening_hours(site.window)}"] if site.window else []
    hours += [f"Closed: {periods_in_words(instance, site.closed)}"] if site.closed else []
    return [*lines, " · ".join(hours)] if hours else lines


def periods_in_words(instance: Instance, periods: Sequence[int]) -> str:
    return listing([period_label(instance, period) for period in sorted(set(periods))], 7)


def fleet_in_words(plant: Plant) -> str:
    return listing([f"{number:,} {kind}" for kind, number in (plant.fleet or {}).items() if number]) or "None"


def span(values: float | Sequence[float]) -> str:
    """``2``, or ``2 to 5``."""
    each = values if isinstance(values, Sequence) else [values]
    return " to ".join(dict.fromkeys(map(number, (min(each), max(each)))))


def _customer(instance: Instance, site: Customer) -> list[str]:
    def use(tank: Tank) -> str:
        each = tank.demand if isinstance(tank.demand, tuple) else (tank.demand,)
        mean = "" if min(each) == max(each) else "on average "
        return f"{mean}{volume(instance, sum(each) / len(each))} per {instance.units.period or 'period'}"

    def least(tank: Tank) -> str:
        return f", takes at least {volume(instance, tank.min_drop)}" if tank.min_drop else ""

    if site.orders is not None:
        lines = [f"Customer · {count(len(site.orders), 'order')}"]
        lines += [_order(instance, order) for order in site.orders[:_MOST_ORDERS]]
        lines += ["…"] * (len(site.orders) > _MOST_ORDERS)
    elif site.tanks:
        lines = [f"Customer · {count(len(site.tanks), 'tank')}"]
        lines += [
            f"{t.product}: holds {volume(instance, t.capacity)}, uses {use(t)}{least(t)}" for t in site.tanks
        ]
    else:
        (tank,) = site.all_tanks
        lines = [f"Customer · tank of {volume(instance, tank.capacity)}", f"Uses {use(tank)}{least(tank)}"]
    return [*lines, *_only("Takes", site.vehicles), *_only("Served from", site.plants)]


def _order(instance: Instance, order: Order) -> str:
    ends = dict.fromkeys(period_label(instance, t) for t in (order.first, order.last or instance.periods))
    return f"{' to '.join(ends)}: {drops_in_words(instance, {order.product or '': order.quantity})}"


def _plant(instance: Instance, site: Plant) -> list[str]:
    tank = "no tank limit" if site.capacity is None else f"tank of {volume(instance, site.capacity)}"
    fleet = [] if site.fleet is None else [f"Fleet: {fleet_in_words(site)}"]
    kind = "Optional plant" if site.optional else "Plant"
    stock = [f"{kind} · {tank}", f"Starts with {volume(instance, site.initial_stock)}"]
    lines = [*([kind] if instance.is_plain_distribution else stock), *fleet]
    if site.max_throughput is not None:
        lines.append(
            f"Ships at most {volume(instance, site.max_throughput)} per {instance.units.period or 'period'}"
        )
    return lines


def _supplier(instance: Instance, site: Supplier) -> list[str]:
    units = instance.units
    supply = "no limit" if site.availability is None else f"{volume(instance, site.availability)} available"
    amount = f"{units.currency or ''} {span(site.price)}".strip()
    price = [f"Price: {amount} per {units.quantity or 'unit'}"] if site.price else []
    return [f"Supplier · {supply}", *price, *_only("Takes", site.vehicles)]


def _only(verb: str, names: Sequence[str] | None) -> list[str]:
    return [] if names is None else [f"{verb} {listing(names, last='or') + ' only' if names else 'none'}"]
