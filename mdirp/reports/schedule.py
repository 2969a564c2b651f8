"""Every plan's routes, pickups and stock as flat tables, which `mdirp.read_plan` reads back."""

from collections.abc import Callable

from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.reports.delimited import csv_bytes
from mdirp.reports.report import Entry, Report
from mdirp.views.tables import Column, Row, Table, numbered_routes, pickup_table, stock_table, stop_table


def routes_sheet(report: Report) -> Table:
    def periods(plan: Plan) -> list[int]:
        return [route.period for _, route in numbered_routes(plan) for _ in route.stops]

    return _stacked(report, lambda entry: _numbered(entry, stop_table, periods(entry.plan)))


def pickups_sheet(report: Report) -> Table:
    def periods(plan: Plan) -> list[int]:
        return sorted(pickup.period for pickup in plan.pickups)

    return _stacked(report, lambda entry: _numbered(entry, pickup_table, periods(entry.plan)))


def stock_sheet(report: Report) -> Table:
    return _stacked(report, lambda entry: stock_table(entry.instance, entry.plan))


def routes_csv(report: Report) -> bytes:
    """A row for each stop, then one for each pickup, so that the file is the whole plan."""
    routes, pickups = routes_sheet(report), pickups_sheet(report)
    columns = (*routes.columns, Column("Supplier")) if pickups.rows else routes.columns
    rows: list[Row] = []
    for table in (routes, pickups):
        names = [column.name for column in table.columns]
        for row in table.rows:
            cells = dict(zip(names, row, strict=True))
            rows.append(tuple(cells.get(column.name) for column in columns))
    return csv_bytes(Table("Routes", columns, rows), for_excel=True)


def _numbered(entry: Entry, build: Callable[[Instance, Plan], Table], periods: list[int]) -> Table:
    """Periods by number, since labels may repeat; the label and the policy follow at the end."""
    table, labelled = build(entry.instance, entry.plan), bool(entry.instance.period_labels)
    columns = (Column("Period", "count"), *table.columns[1:], *[Column("When")] * labelled, Column("Policy"))
    rows: list[Row] = [
        (period, *row[1:], *row[:labelled], entry.plan.policy.value)
        for period, row in zip(periods, table.rows, strict=True)
    ]
    return Table(table.title, columns, rows)


def _stacked(report: Report, build: Callable[[Entry], Table]) -> Table:
    tables = [build(entry) for entry in report.entries]
    if not report.compares:
        return tables[0]
    rows = [(e.label, *row) for e, table in zip(report.entries, tables, strict=True) for row in table.rows]
    return Table(tables[0].title, (Column("Plan"), *tables[0].columns), rows)
