"""Every plan's routes, pickups and stock as flat tables, which `mdirp.read_plan` reads back."""

from collections.abc import Callable, Sequence

from mdirp.reports.delimited import csv_bytes
from mdirp.reports.report import Entry, Report
from mdirp.views.orders import order_table
from mdirp.views.schedules import pickup_table, stop_table
from mdirp.views.stocks import stock_table
from mdirp.views.tables import Cell, Column, Row, Table


def routes_sheet(report: Report) -> Table:
    return stacked(
        report, lambda entry: _labelled(entry, stop_table(entry.instance, entry.plan, by_number=True))
    )


def pickups_sheet(report: Report) -> Table:
    return stacked(
        report, lambda entry: _labelled(entry, pickup_table(entry.instance, entry.plan, by_number=True))
    )


def stock_sheet(report: Report) -> Table:
    return stacked(report, lambda entry: stock_table(entry.instance, entry.plan))


def orders_sheet(report: Report) -> Table:
    return stacked(report, lambda entry: order_table(entry.instance, entry.plan))


def routes_csv(report: Report) -> bytes:
    """A row for each stop, then one for each pickup, so that the file is the whole plan."""
    routes, pickups = routes_sheet(report), pickups_sheet(report)
    columns = (*routes.columns, Column("Supplier")) if pickups.rows else routes.columns
    rows = [row for table in (routes, pickups) for row in _under(columns, table)]
    return csv_bytes(Table("Routes", columns, rows), for_excel=True)


def _labelled(entry: Entry, table: Table) -> Table:
    """Periods go by number, since labels may repeat; the label and the policy follow at the end."""
    labels = dict[Cell, str](enumerate(entry.instance.period_labels or (), start=1))
    columns = (*table.columns, *[Column("When")] * bool(labels), Column("Policy"))
    rows: list[Row] = [
        (*row, *([labels[row[0]]] if labels else []), entry.plan.policy.value) for row in table.rows
    ]
    return Table(table.title, columns, rows)


def stacked(report: Report, build: Callable[[Entry], Table]) -> Table:
    """Every plan's table as one. A scenario may have a column that the baseline lacks."""
    tables = [build(entry) for entry in report.entries]
    if not report.compares:
        return tables[0]
    widest_first = sorted(tables, key=lambda table: -len(table.columns))
    columns = tuple({column.name: column for table in widest_first for column in table.columns}.values())
    named = zip(report.entries, tables, strict=True)
    rows = [(entry.label, *row) for entry, table in named for row in _under(columns, table)]
    return Table(tables[0].title, (Column("Plan"), *columns), rows)


def _under(columns: Sequence[Column], table: Table) -> list[Row]:
    at = {column.name: index for index, column in enumerate(table.columns)}
    places = [at.get(column.name) for column in columns]
    return [tuple(None if place is None else row[place] for place in places) for row in table.rows]
