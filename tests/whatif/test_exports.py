"""What only a what-if's export has: the curve, every pair, and the marks on figures within the noise."""

from dataclasses import replace
from io import BytesIO
from types import SimpleNamespace

import openpyxl
import pytest
from pptx import Presentation
from pptx.enum.chart import XL_CHART_TYPE
from pptx.util import Pt

from mdirp import Instance, read, solve
from mdirp.generator import generate
from mdirp.reports import export
from mdirp.reports.deck import FOOT
from mdirp.reports.whatif import comparison_report, sweep_report
from mdirp.reports.whatif_charts import ticks
from mdirp.solving.result import Diagnosis, Obstacle
from mdirp.views.differences import NOISE, changes
from mdirp.views.effects import plans_of
from mdirp.views.sweeps import why_not
from mdirp.views.tables import Table
from mdirp.views.waterfall import Waterfall
from mdirp.whatif import Scale, Scenario, Set, sweep, what_if
from tests.networks import example

SMALL = {"iterations": 100, "threads": 1}
NETWORK = Instance.from_dict(example())
PAIRS = ["ML-ML", "OU-ML"]


def shapes(report):
    return [
        shape for slide in Presentation(BytesIO(export(report, ".pptx"))).slides for shape in slide.shapes
    ]


def charts(report, kind):
    return [shape.chart for shape in shapes(report) if shape.has_chart and shape.chart.chart_type == kind]


def sheet(report, name):
    return openpyxl.load_workbook(BytesIO(export(report, ".xlsx")))[name]


def test_a_sweeps_export_has_its_curve_with_a_gap_where_there_is_no_plan():
    done = sweep(NETWORK, "vehicle.capacity", [0.01, 1, 1.5], PAIRS, scale=True, **SMALL)
    report, totals = sweep_report(done), [[p.outcome.total for p in done.points(pair)] for pair in PAIRS]
    assert totals[0][0] is None and None not in totals[0][1:]
    (chart,) = charts(report, XL_CHART_TYPE.XY_SCATTER_LINES)
    assert [list(series.iter_values()) for series in chart.series] == totals
    curve = sheet(report, "Curve")
    assert list(curve.values)[-3:] == list(zip([-99, 0, 50], *totals, strict=True))
    assert len(curve._charts[0].series) == 2
    assert "lines+markers" in export(report, ".html").decode().partition("The curve")[2].partition("<h2")[0]
    assert read(("report.xlsx", export(report, ".xlsx"))).customers == NETWORK.customers


def test_a_sweeps_deck_has_every_point_and_every_reason_within_its_slides():
    sizes = [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 100]
    report = sweep_report(sweep(NETWORK, "vehicle.capacity", sizes, PAIRS, **SMALL))
    rows = {"Cost": [], "Why": []}
    for shape in (shape for shape in shapes(report) if shape.has_table):
        assert (shape.top + shape.height) / Pt(1) <= FOOT.top
        head, *body = ([cell.text for cell in row.cells] for row in shape.table.rows)
        rows.get("".join(head[2:3]), []).extend(body)
    assert len(rows["Cost"]) == 16 and rows["Cost"][0][-1] == "No plan exists"
    assert len(rows["Why"]) == 14 and len(rows["Why"][0][-1]) > 100
    assert sheet(report, "Comparison 2").row_dimensions[3].height >= 30


@pytest.mark.parametrize(
    ("values", "expected"),
    [([11250, 22500, 33750], (11250, "#,##0")), ([1, 2, 5], (None, "General")), (range(24), (2, "General"))],
)
def test_a_curves_ticks_stand_under_its_points(values, expected):
    assert ticks(Table("", (), [(value,) for value in values])) == expected


def test_a_point_whose_search_ran_out_names_no_flag():
    obstacle = Obstacle("iterations", "The iterations ran out.", "Raise the iterations (--iterations).")
    solved = solve(NETWORK, **SMALL)
    result = replace(solved, status="not_found", plan=None, diagnosis=Diagnosis((obstacle,)))
    said = "No plan found before the iterations ran out. That does not prove that none exists."
    assert why_not(SimpleNamespace(result=result)) == said


def test_the_mark_for_noise_does_not_pass_for_a_sign():
    before = solve(NETWORK, **SMALL).cost
    after = before.model_copy(update={"delivery": before.delivery + 5})
    fall = Waterfall.of(NETWORK, ("a", before), ("b", after), {"delivery"})
    assert fall.has_noise and fall.texts[4] == "+5.00*"


def test_closing_stock_stands_beside_a_sweeps_and_a_scenarios_headline():
    swept = sweep_report(sweep(NETWORK, "customers.final_stock", [0, 15], **SMALL))
    assert swept.remark.startswith("The dearer plan, at 15, ends with 30 more in customers' tanks")
    scenario = Scenario("x", [Set("customers.final_stock", 15)])
    assert "ends with 30 more in" in comparison_report(what_if(NETWORK, scenario, **SMALL)).remark


def test_a_scenarios_export_charts_every_pair():
    scenario = Scenario("Dearer", [Scale("vehicle.cost_per_distance", 2)])
    comparison = what_if(NETWORK, scenario, PAIRS, **SMALL)
    report = comparison_report(comparison)
    labels = [f"{pair} · {name}" for pair in PAIRS for name in ("Baseline", "Dearer")]
    totals = [side.total for effect in comparison.effects for side in (effect.before, effect.after)]
    bars = charts(report, XL_CHART_TYPE.BAR_STACKED)[-1]
    assert list(bars.plots[0].categories) == labels
    assert list(map(sum, zip(*(s.values for s in bars.series), strict=True))) == pytest.approx(totals)
    ends = [chart.plots[0].categories[0] for chart in charts(report, XL_CHART_TYPE.COLUMN_STACKED)]
    assert ends == labels[::2]
    every = sheet(report, "Every policy")
    assert [row[0] for row in every.values][-4:] == labels and len(every._charts) == 1
    premiums = [row[-2:] for row in every.values][-4:]
    for first in (0, 2):  # each pair's scenario is set against that pair's baseline
        before, after = totals[first : first + 2]
        assert premiums[first : first + 2] == [
            (None, None),
            pytest.approx((after - before, after / before - 1)),
        ]
    assert export(report, ".html").decode().count("): Dearer — costs") == 2


def test_smaller_figures_within_the_noise_are_marked_and_a_true_change_is_not():
    network = generate(25, periods=4, seed=3)
    a, b = network.customers[0], network.customers[10]
    fields = ("x", "y", "demand", "capacity", "initial_stock", "holding_cost")
    trade = [
        Set(f"customers.{f}", getattr(old, f), [new.id]) for old, new in ((a, b), (b, a)) for f in fields
    ]
    scenario = Scenario("x", [*trade, Scale("vehicle.cost_per_distance", 3)])
    comparison = what_if(network, scenario, iterations=60, threads=1)
    effect, report = comparison.effect(), comparison_report(comparison)
    assert effect.finding == "dearer" and effect.noise and "delivery" not in effect.noise
    noisy = {row[0] for key, row in changes(*plans_of(effect)).items() if key in effect.noise}
    assert noisy and noisy == {row[0] for row in sheet(report, "Comparison").values if NOISE in row}
    assert any(shape.has_text_frame and "between seeds: " in shape.text for shape in shapes(report))
