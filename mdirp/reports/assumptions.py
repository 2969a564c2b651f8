"""What a report's figures rest on, in words."""

import re
from collections.abc import Iterator

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance, Vehicle
from mdirp.places import credits
from mdirp.reports.report import Report
from mdirp.reports.summary import networks_differ
from mdirp.views import sentences
from mdirp.views.positions import positions_of
from mdirp.views.sentences import length, volume
from mdirp.views.site_facts import span
from mdirp.views.stocks import stocked_sites
from mdirp.views.tables import Column, Row, Table
from mdirp.wording import count, listing, number

ASSUMED = "Assumed in the import"
_MOST_TYPES = 4


def assumptions(report: Report, *, maps: bool = True) -> Table:
    """The first plan's network in words, with credits for its roads and for the export's `maps`."""
    instance = report.instance
    demand = volume(instance, float(arrays_of(instance).demand.sum()))
    varies = ""
    if report.long_run and report.long_run.uncertain:
        varies = f" over {sentences.horizon(instance)}. In the long run it varies, and a tank can run dry"
    pair = "A pair names the plants first" if instance.needs_input else "A pair names the customers last"
    rows: list[Row] = [
        ("Network", sentences.network_summary(instance)),
        ("Demand", f"{demand} in all, known in advance and always met{varies}"),
        ("Blend", _blend(instance) if instance.needs_input else ""),
        ("Supply", _supply(instance)),
        ("Orders", _orders(instance)),
        *_vehicles(instance),
        ("Hours", _hours(instance)),
        ("Limits", _limits(instance)),
        ("Plants", _running(instance)),
        ("Stock", _stock(instance)),
        ("Distances", _distances(instance)),
        ("Policies", f"ML delivers any quantity that fits; OU fills the tank. {pair}"),
        ("Plans", _provenance(report)),
        ("Map", credits.LAND_NOTICE if maps and positions_of(instance).kind == "geographic" else ""),
        ("Roads", credits.roads_notice(*(entry.instance for entry in report.entries))),
        *((ASSUMED, line) for line in instance.assumed),
    ]
    title = f"Assumptions: {report.entries[0].label}" if networks_differ(report) else "Assumptions"
    return Table(title, (Column("Subject"), Column("Assumption")), [row for row in rows if row[1]])


def _rate(instance: Instance, amounts: float | list[float], per: str) -> str:
    in_cents = re.sub(r"\.\d\b", r"\g<0>0", span(amounts)) if instance.units.currency else span(amounts)
    return f"{instance.units.currency or ''} {in_cents} per {per}".strip()


def _blend(instance: Instance) -> str:
    if not instance.products:
        return f"Each unit of product takes {number(instance.input_ratio or 0)} of input"
    ratios = [f"{product.id} {number(product.input_ratio)}" for product in instance.products]
    return f"Input in each unit: {listing(ratios, len(ratios))}"


def _supply(instance: Instance) -> str:
    if instance.is_plain_distribution:
        return "The plants can load all that they deliver"
    net = arrays_of(instance)
    parts = []
    if instance.suppliers:
        total = float(net.availability.sum())
        parts.append("no overall limit" if total == float("inf") else f"{volume(instance, total)} available")
        parts[0] += " at the suppliers, fetched in round trips"
    if net.price.any():
        parts.append(
            f"costs {_rate(instance, net.price.ravel().tolist(), instance.units.quantity or 'unit')}"
        )
    if net.inflow.any():
        parts.append(f"{volume(instance, float(net.inflow.sum()))} arrives at the plants free of charge")
    return sentences.capitalised("; ".join(parts) or "only the plants' opening stock")


def _vehicles(instance: Instance) -> list[Row]:
    types = instance.vehicle_types
    if len(types) > _MOST_TYPES:
        sizes = f"{span([kind.capacity for kind in types])} {instance.units.quantity or ''}".strip()
        return [("Vehicles", f"{len(types)} types that carry {sizes}; the workbook lists them")]
    return [
        (f"Vehicles: {kind.id}" if len(types) > 1 else "Vehicles", "; ".join(_vehicle(instance, kind)))
        for kind in types
    ]


def _vehicle(instance: Instance, kind: Vehicle) -> Iterator[str]:
    units, period = instance.units, instance.units.period or "period"
    parts = f" in {count(len(kind.compartments), 'compartment')}" if kind.compartments else ""
    yield f"Carry {volume(instance, kind.capacity)}{parts}" + ", unmetered" * bool(parts and not kind.metered)
    costs = [_rate(instance, kind.fixed_cost, f"{period} in use")]
    costs += [_rate(instance, kind.standing_cost, f"{period} owned")] * bool(kind.standing_cost)
    costs += [_rate(instance, kind.cost_per_hour, "hour")] * bool(kind.cost_per_hour)
    costs += [_rate(instance, kind.cost_per_distance, units.distance or "unit of distance")]
    yield f"cost {listing(costs)}"
    if kind.emissions is not None:
        yield f"emit {number(kind.emissions)} kg of CO₂ per {units.distance or 'unit of distance'}"
    if kind.max_route_distance is not None:
        yield f"routes of at most {length(instance, kind.max_route_distance)}"
    limits = [f"{number(kind.max_hours)} hours"] if kind.max_hours is not None else []
    if limits := limits + [count(kind.max_routes, "route")] * (kind.max_routes != 1):
        yield f"shifts of at most {listing(limits)}"


def _hours(instance: Instance) -> str:
    net, sites = arrays_of(instance), instance.sites
    parts = []
    if instance.duration_matrix and instance.roads:
        factor = instance.roads.hours_factor
        parts.append("driving times from a road server" + f", times {number(factor)}" * (factor != 1))
    elif instance.duration_matrix:
        parts.append("driving times from the network's own table")
    elif net.timed:
        speeds = span([kind.speed or 0 for kind in net.types])
        parts.append(f"driving at {speeds} {instance.units.distance or 'units of distance'} an hour")
    if windows := sum(site.window is not None for site in sites):
        parts.append(f"opening hours at {count(windows, 'site')}")
    if closing := sum(bool(site.closed) for site in sites):
        parts.append(f"closed periods at {count(closing, 'site')}")
    return sentences.capitalised("; ".join(parts))


def _limits(instance: Instance) -> str:
    net, parts = arrays_of(instance), []
    if fleets := [plant.fleet for plant in instance.plants if plant.fleet is not None]:
        vehicles = count(sum(sum(fleet.values()) for fleet in fleets), "vehicle")
        parts.append(f"fleets of {vehicles} in all at {count(len(fleets), 'plant')}")
    if choosy := int((~net.admits).any(axis=1).sum()):
        parts.append(f"only some types may call at {count(choosy, 'site')}")
    if tied := int((~net.serves).any(axis=0).sum()):
        parts.append(f"only some plants may serve {count(tied, 'customer')}")
    if (least := net.min_drop[net.min_drop > 0]).size:
        sizes = f"{span(least.tolist())} {instance.units.quantity or ''}".strip()
        parts.append(f"least drops of {sizes} at {count(least.size, 'tank')}")
    if limited := [site.max_throughput for site in instance.plants if site.max_throughput is not None]:
        most = f"{span(limited)} {instance.units.quantity or ''}".strip()
        plants = "one plant" if len(limited) == 1 else f"each of {len(limited):,} plants"
        parts.append(f"at most {most} per {instance.units.period or 'period'} from {plants}")
    return sentences.capitalised("; ".join(parts + ["some legs have no road"] * ("no_road" in net.rules)))


def _running(instance: Instance) -> str:
    costs = arrays_of(instance).running_cost.tolist()
    each = _rate(instance, costs, instance.units.period or "period")
    if optional := [plant.id for plant in instance.plants if plant.optional]:
        closing = f"The plan may leave {listing(optional, last='or')} closed, at no cost"
        return f"An open plant costs {each} to run. {closing}"
    return f"Each costs {each} to run, whatever the plan" if any(costs) else ""


def _orders(instance: Instance) -> str:
    orders = arrays_of(instance).orders
    customers = count(sum(bool(site.orders) for site in instance.customers), "customer")
    return f"{len(orders):,} from {customers}, each delivered whole within its periods" if orders else ""


def _stock(instance: Instance) -> str:
    net, units = arrays_of(instance), instance.units
    if not stocked_sites(instance):
        return ""
    per = f"{units.quantity or 'unit'} per {units.period or 'period'}"
    reserves = net.tanks.floor.any() or net.plants.floor.any()
    rates = [*net.plants.holding_cost, *net.tanks.holding_cost[~net.ordered]]
    cost = _rate(instance, rates, per) if any(rates) else "nothing to keep"
    return f"Costs {cost}; " + ("safety and closing stocks are kept" if reserves else "tanks may end empty")


def _distances(instance: Instance) -> str:
    factor = instance.road_factor
    roads = "with no allowance" if factor == 1 else f"times {number(factor)}"
    return {
        "euclidean": "Straight lines",
        "euclidean_rounded": "Straight lines, rounded to whole numbers",
        "great_circle": f"As the crow flies, {roads} for the roads",
        "matrix": "By road, from a road server" if instance.roads else "From the network's own table",
    }[instance.distance]


def _provenance(report: Report) -> str:
    results = [entry.result for entry in report.entries if entry.result]
    made = [
        f"{sentences.outcome(r)} ({sentences.METHOD_NAMES[r.method].lower()}, seed {r.seed})" for r in results
    ]
    proven = len(results) == len(report.entries) and all(result.status == "optimal" for result in results)
    checked = "Checked against every rule" + ("" if proven else "; cheaper plans may exist")
    return ". ".join(filter(None, [listing(list(dict.fromkeys(made)), 3), checked]))
