"""A network as sheets that people can edit, and that are read back exactly."""

import io
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from mdirp.errors import InputError
from mdirp.formats.settings import SHEET_KEYS, SITE_MODELS
from mdirp.formats.tables.grids.workbooks import FORMAT, VERSION
from mdirp.formats.tables.readers.distances import CORNER
from mdirp.limits import MAX_CELLS
from mdirp.model.fields import first_keys
from mdirp.model.instance import Instance, Site

if TYPE_CHECKING:
    from xlsxwriter import Workbook

_HELP = {
    "name": "What the network is called.",
    "periods": "How many periods to plan.",
    "input_ratio": "Units of input in one unit of product.",
    "distance": "great_circle (lat, lon), euclidean or euclidean_rounded (x, y), or matrix (a sheet).",
    "road_factor": "Road distance over straight distance, for great_circle.",
    "vehicle.capacity": "What one vehicle carries.",
    "vehicle.fixed_cost": "Cost of using a vehicle for a period.",
    "vehicle.cost_per_distance": "Cost of one unit of distance.",
    "vehicle.max_route_distance": "Longest delivery route. Empty: no limit.",
    "units.quantity": "For display, such as L.",
    "units.currency": "For display, such as R$.",
    "units.distance": "For display, such as km.",
    "units.period": "For display, such as day.",
}
_COLUMN_HELP = {
    "id": "The site's name, different from every other site's.",
    "availability": "The most that it gives over the whole horizon. Empty: no limit.",
    "capacity": "What the tank holds. A plant may leave it empty: no limit.",
    "initial_stock": "In the tank before the first period.",
    "min_stock": "Safety stock, at the end of every period.",
    "final_stock": "The least left after the last period.",
    "holding_cost": "Cost of keeping one unit for one period.",
    "inflow": "Input that arrives free in each period. If it varies, use a sheet Inflow.",
    "max_vehicles": "The most vehicles in a period. Empty: no limit.",
    "demand": "Used in each period. If it varies, leave this empty and use a sheet Demand.",
}


def workbook_bytes(instance: Instance) -> bytes:
    from xlsxwriter import Workbook

    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as workbook:
        write_input_sheets(workbook, instance)
    return stream.getvalue()


def write_input_sheets(workbook: "Workbook", instance: Instance) -> None:
    """Add Settings, Suppliers, Plants and Customers, and Demand, Inflow, Periods and Distances as needed."""
    matrix = instance.distance_matrix
    if (len(matrix.ids) ** 2 if matrix else 0) + len(instance.sites) * (instance.periods + 15) > MAX_CELLS:
        raise InputError(f"The network needs more than {MAX_CELLS:,} cells, the limit. Save it as JSON.")
    sheets = _Sheets(workbook)
    sheets.add("Settings", ["key", "value", "meaning"], _settings(instance), widths=[28, 24, 95])
    axes = [
        axis for axis in ("x", "y", "lat", "lon") if any(getattr(s, axis) is not None for s in instance.sites)
    ]
    for group, model in SITE_MODELS.items():
        keys = ["id", *axes, *(key for key in first_keys(model) if key not in Site.model_fields)]
        sheets.add(
            group.capitalize(), keys, [[getattr(s, key) for key in keys] for s in getattr(instance, group)]
        )
    periods = range(1, instance.periods + 1)
    for owner, key in (("customer", "demand"), ("plant", "inflow")):
        series = [(site.id, getattr(site, key)) for site in getattr(instance, f"{owner}s")]
        if rows := [[name, *values] for name, values in series if isinstance(values, tuple)]:
            sheets.add(key.capitalize(), [owner, *periods], rows)
    if instance.period_labels:
        sheets.add(
            "Periods", ["period", "label"], list(zip(periods, instance.period_labels, strict=True)), [10, 24]
        )
    if matrix:
        rows = [[name, *row] for name, row in zip(matrix.ids, matrix.values, strict=True)]
        sheets.add("Distances", [CORNER, *matrix.ids], rows)


def _settings(instance: Instance) -> list[list[Any]]:
    rows = []
    for key, name in SHEET_KEYS.items():
        section, _, field = key.rpartition(".")
        rows.append([name, getattr(getattr(instance, section) if section else instance, field), _HELP[key]])
    return [
        *rows,
        ["format", FORMAT, "Has mdirp take every name exactly as it stands."],
        ["version", VERSION],
    ]


class _Sheets:
    def __init__(self, workbook: "Workbook") -> None:
        self._workbook = workbook
        head = {"bold": True, "bg_color": "#1F3A5F", "font_color": "#FFFFFF"}
        self._heads = [workbook.add_format({**head, "align": side}) for side in ("left", "right")]
        self._text = workbook.add_format({"num_format": "@"})
        self._remark = workbook.add_format({"font_color": "#595959", "indent": 1})
        self._value = workbook.add_format({"align": "right"})
        self._whole = workbook.add_format({"num_format": "#,##0"})

    def add(
        self, name: str, headings: Sequence[Any], rows: Sequence[Sequence[Any]], widths: Iterable[int] = ()
    ) -> None:
        sheet = self._workbook.add_worksheet(name)
        longest = max((len(str(row[0])) for row in rows), default=0)
        sheet.set_column(0, 0, min(max(longest + 3, 16), 50), self._text)  # text, so that a typed 007 stays
        sheet.set_column(1, len(headings) - 1, 14)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        for column, heading in enumerate(headings):
            self._put(sheet, 0, column, heading, self._heads[column > 0 and heading != "meaning"])
            if name != "Distances" and heading in _COLUMN_HELP:
                sheet.data_validation(
                    0, column, 0, column, {"validate": "any", "input_message": _COLUMN_HELP[heading]}
                )
        for index, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                texts = (self._text, self._value, self._remark)
                style = texts[min(column, 2)] if isinstance(value, str) else None
                is_large_whole = isinstance(value, float) and value >= 1000 and value.is_integer()
                self._put(sheet, index, column, value, self._whole if is_large_whole else style)
        sheet.freeze_panes(1, 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1 + len(headings) // 16, 0)
        sheet.repeat_rows(0)

    @staticmethod
    def _put(sheet: Any, row: int, column: int, value: object, style: object) -> None:
        if isinstance(value, str):
            write_text(sheet, row, column, value, style)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, style)


def write_text(sheet: Any, row: int, column: int, text: str, style: object = None) -> None:
    """Write a user's text as it is. XlsxWriter would take one within <r> and </r> for its own markup."""
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
