"""A report as one HTML file."""

from dataclasses import replace

from mdirp.reports import long_run, summary, whatif_charts
from mdirp.reports.assumptions import assumptions
from mdirp.reports.page import Beside, Block, Chart, Grid, Map, Section, page_bytes
from mdirp.reports.report import Entry, Report
from mdirp.reports.truck_sections import trip_sheet_sections, truck_sections
from mdirp.views import orders
from mdirp.views.figures import cost_views
from mdirp.views.fleet import fill_figure, vehicle_figure
from mdirp.views.maps import map_document
from mdirp.views.schedules import schedule_table
from mdirp.views.sentences import horizon, network_summary
from mdirp.views.stock_figures import stock_figure
from mdirp.views.stocks import stocked_sites
from mdirp.views.waterfall import waterfall_figure

_MOST_TANKS = 6


def html_bytes(report: Report) -> bytes:
    instance, assumed = report.instance, assumptions(report)
    sections = [Section("To be read with the answer", [list(report.notes)])] if report.notes else []
    sections += whatif_charts.sections(report)
    sections.append(Section("Where the money goes", _costs(report)))
    if report.compares:
        sections += [Section("What differs", _differences(report)), Section("Routes", _maps(report))]
    else:
        sections += _one_plan(report)
    sections += [*_orders(report), *truck_sections(report)]
    sections.append(Section(assumed.title, [Grid(replace(assumed, title=""))]))
    sections.append(Section("Schedule", [_schedule(report, entry) for entry in report.entries]))
    sections += trip_sheet_sections(report)
    headline, remark, cards = report.headline, report.remark, summary.cards(report)
    if answer := report.long_run:
        alone = Section(f"Planned for {horizon(instance)} alone", [report.answer])
        sections = [long_run.section(answer, long_run.bridge_in(report)), alone, *sections]
        headline, remark, cards = (
            long_run.headline(answer),
            long_run.remark(answer),
            long_run.cards(answer),
        )
    return page_bytes(instance.name, network_summary(instance), headline, cards, sections, remark)


def _costs(report: Report) -> list[Block]:
    views, table = cost_views(report.costs, report.instance), report.cost_table()
    if report.has_two_bases:
        table = table.turned() if 1 < len(table.rows) <= 5 else table
    return [Chart(views, summary.largest_cost(report)), Grid(replace(table, title=""))]


def _differences(report: Report) -> list[Block]:
    first = report.entries[0]
    start = first.label, first.cost
    blocks: list[Block] = [
        Chart(
            {"": waterfall_figure(first.instance, start, (other.label, other.cost), noise=other.noise)},
            summary.largest_change(first, other),
        )
        for other in summary.bridged(report)
    ]
    activity = replace(report.activity_table(), title="What each plan does, and the stock it leaves")
    return [*blocks, Grid(activity), *map(Grid, report.details)]


def _map(entry: Entry) -> Map:
    return Map(
        map_document(entry.instance, entry.plan), f"{entry.label} · {summary.trips(entry)}", entry.instance
    )


def _maps(report: Report) -> list[Block]:
    return [Beside([*map(_map, pair)]) for pair in summary.side_by_side(report)]


def _one_plan(report: Report) -> list[Section]:
    entry = report.entries[0]
    instance, plan = entry.instance, entry.plan
    vehicles = [
        Chart({"": vehicle_figure(instance, plan)}, "Vehicles in use"),
        Chart({"": fill_figure(instance, plan)}, "How full each route leaves"),
    ]
    active = {trip.plant for trip in plan.routes} | {trip.plant for trip in plan.pickups}
    shown = set(stocked_sites(instance)) - set(entry.itinerary.closed_plants)
    stocked = [plant for plant in instance.plants if plant.id in shown]
    plants = sorted(stocked, key=lambda plant: plant.id not in active)[:_MOST_TANKS]
    tanks = [
        Chart({"": stock_figure(instance, plan, site.id).update_layout(height=260)}, site.id)
        for site in plants
    ]
    stock: list[Block] = [Beside(tanks[first : first + 2]) for first in range(0, len(tanks), 2)]
    if len(plants) < len(stocked):
        stock.append(f"{len(plants)} of {len(stocked):,} plants. The Excel workbook has every tank.")
    return [
        Section("Routes", [_map(entry)]),
        Section("Vehicles", [Beside(vehicles), Grid(replace(report.activity_table(), title=""))]),
        *[Section("Stock at the plants", stock)] * bool(stock),
    ]


def _orders(report: Report) -> list[Section]:
    entry = summary.featured(report)
    instance, plan = entry.instance, entry.plan
    if not entry.itinerary.traits.orders:
        return []
    blocks: list[Block] = [orders.orders_sentence(instance, plan)]
    if instance.periods > 1:
        blocks.append(
            Chart({"": orders.order_figure(instance, plan)}, "Each order's range, and the period chosen")
        )
        blocks += filter(None, [orders.rows_left_out(instance)])
    blocks.append(Grid(replace(orders.order_table(instance, plan), title="Every order"), folded=True))
    return [Section("Orders" + f": {entry.label}" * report.compares, blocks)]


def _schedule(report: Report, entry: Entry) -> Grid:
    title = f"{entry.label} · {summary.trips(entry)}"
    return Grid(replace(schedule_table(entry.instance, entry.plan), title=title), folded=report.compares)
