"""The web page's sections for a network with trucks of its own."""

from dataclasses import replace

from mdirp.reports import summary
from mdirp.reports.page import Block, Chart, Drawing, Grid, Section, Sheets
from mdirp.reports.report import Entry, Report
from mdirp.views import markup
from mdirp.views.fleet import FLEET_NOTE, fleet_sentence, fleet_table
from mdirp.views.loadings import tankers
from mdirp.views.sentences import period_label
from mdirp.views.stock_figures import product_figure
from mdirp.views.timeline import timeline_figure
from mdirp.views.trip_sheets import trip_sheet
from mdirp.wording import count

_MOST_PERIODS, _MOST_BARS, _MOST_TANKERS, _MOST_SHEETS = 31, 60, 6, 2000


def truck_sections(report: Report) -> list[Section]:
    """Every plan's fleet, and the days of one plan."""
    entry = summary.featured(report)
    traits, whose = entry.itinerary.traits, f": {entry.label}" * report.compares
    if not traits.trucks:
        return []
    sections = [Section("Fleet needed", [FLEET_NOTE, *(_fleet(report, each) for each in report.entries)])]
    if traits.hours and entry.itinerary.by_shift:
        sections.append(Section(f"Timeline{whose}", _timeline(entry)))
    if traits.loadings and (blocks := _loadings(entry)):
        sections.append(Section(f"Loading{whose}", blocks))
    if traits.products and traits.tanks:
        chart = Chart(
            {"": product_figure(entry.instance, entry.plan)}, "All the tanks of each product together"
        )
        sections.append(Section(f"Stock at the customers{whose}", [chart]))
    return sections


def _fleet(report: Report, entry: Entry) -> Grid:
    title = f"{entry.label} · " * report.compares + fleet_sentence(entry.instance, entry.plan)
    table = replace(fleet_table(entry.instance, entry.plan), title=title)
    return Grid(table, folded=entry is not summary.featured(report))


def _timeline(entry: Entry) -> list[Block]:
    itinerary, periods = entry.itinerary, entry.itinerary.working_periods(_MOST_PERIODS)
    names = [period_label(entry.instance, period) for period in periods]
    if len(set(names)) < len(names):
        names = [f"{period}: {name}" for period, name in zip(periods, names, strict=True)]
    shifts = {name: itinerary.shifts(period) for name, period in zip(names, periods, strict=True)}
    views = {name: timeline_figure(itinerary, own[:_MOST_BARS]) for name, own in shifts.items()}
    blocks: list[Block] = [Chart(views, "Each truck's shift" + f": {names[0]}" * (len(names) == 1))]
    if (shown := sum(len(own[:_MOST_BARS]) for own in shifts.values())) < len(itinerary.by_shift):
        blocks.append(f"{shown:,} of {len(itinerary.by_shift):,} shifts. The Excel workbook has them all.")
    return blocks


def _loadings(entry: Entry) -> list[Block]:
    itinerary = entry.itinerary
    loaded = tankers(itinerary, itinerary.shifts(itinerary.busiest_period))[:_MOST_TANKERS]
    drawn = [
        markup.tanker_html(t, f"{trip.shift.plant} · {itinerary.truck(trip.shift)}") for trip, t in loaded
    ]
    when = period_label(entry.instance, itinerary.busiest_period)
    lead = f"{when}: the first {count(len(drawn), 'route')}. The trip sheets have every route's loading."
    return [lead, Drawing(markup.tankers_html(drawn))] if drawn else []


def trip_sheet_sections(report: Report) -> list[Section]:
    entries = [
        entry for entry in report.entries if entry.itinerary.traits.trucks and entry.itinerary.by_shift
    ]
    return [
        Section(
            "Trip sheets" + f": {entry.label}" * report.compares, _sheets(entry, _MOST_SHEETS // len(entries))
        )
        for entry in entries
    ]


def _sheets(entry: Entry, most: int) -> list[Block]:
    itinerary, subject = entry.itinerary, f"{entry.instance.name} · {entry.label}"
    pages: dict[int, list[str]] = {}
    for shift in itinerary.shifts()[:most]:
        pages.setdefault(shift.period, []).append(
            markup.trip_sheet_html(trip_sheet(itinerary, shift), subject)
        )
    blocks: list[Block] = [
        Sheets(f"{period_label(entry.instance, period)} · {count(len(own), 'truck')}", own)
        for period, own in pages.items()
    ]
    if len(itinerary.by_shift) > most:
        blocks.append(
            f"The first {most:,} of {len(itinerary.by_shift):,} shifts. The Excel workbook has them all."
        )
    return blocks
