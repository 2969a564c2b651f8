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
    uses, whose = entry.work.uses, f": {entry.label}" * report.compares
    if not uses.trucks:
        return []
    sections = [Section("Fleet needed", [FLEET_NOTE, *(_fleet(report, each) for each in report.entries)])]
    if uses.hours and entry.work.by_shift:
        sections.append(Section(f"Timeline{whose}", _timeline(entry)))
    if uses.loadings and (blocks := _loadings(entry)):
        sections.append(Section(f"Loading{whose}", blocks))
    if uses.products:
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
    work, periods = entry.work, entry.work.working_periods(_MOST_PERIODS)
    names = [period_label(entry.instance, period) for period in periods]
    if len(set(names)) < len(names):
        names = [f"{period}: {name}" for period, name in zip(periods, names, strict=True)]
    shifts = {name: work.shifts(period) for name, period in zip(names, periods, strict=True)}
    views = {name: timeline_figure(work, own[:_MOST_BARS]) for name, own in shifts.items()}
    blocks: list[Block] = [Chart(views, "Each truck's shift" + f": {names[0]}" * (len(names) == 1))]
    if (shown := sum(len(own[:_MOST_BARS]) for own in shifts.values())) < len(work.by_shift):
        blocks.append(f"{shown:,} of {len(work.by_shift):,} shifts. The Excel workbook has them all.")
    return blocks


def _loadings(entry: Entry) -> list[Block]:
    work = entry.work
    loaded = tankers(work, work.shifts(work.busiest_period))[:_MOST_TANKERS]
    drawn = [markup.tanker_html(t, f"{trip.shift.plant} · {work.truck(trip.shift)}") for trip, t in loaded]
    when = period_label(entry.instance, work.busiest_period)
    lead = f"{when}: the first {count(len(drawn), 'route')}. The trip sheets have every route's loading."
    return [lead, Drawing(markup.tankers_html(drawn))] if drawn else []


def trip_sheet_sections(report: Report) -> list[Section]:
    entries = [entry for entry in report.entries if entry.work.uses.trucks and entry.work.by_shift]
    return [
        Section(
            "Trip sheets" + f": {entry.label}" * report.compares, _sheets(entry, _MOST_SHEETS // len(entries))
        )
        for entry in entries
    ]


def _sheets(entry: Entry, most: int) -> list[Block]:
    work, subject = entry.work, f"{entry.instance.name} · {entry.label}"
    pages: dict[int, list[str]] = {}
    for shift in work.shifts()[:most]:
        pages.setdefault(shift.period, []).append(markup.trip_sheet_html(trip_sheet(work, shift), subject))
    blocks: list[Block] = [
        Sheets(f"{period_label(entry.instance, period)} · {count(len(own), 'truck')}", own)
        for period, own in pages.items()
    ]
    if len(work.by_shift) > most:
        blocks.append(
            f"The first {most:,} of {len(work.by_shift):,} shifts. The Excel workbook has them all."
        )
    return blocks
