"""Gap against time for both methods, as a picture: python -m benchmarks.convergence [CASES] [OUT.png]"""

import sys

import numpy as np
import plotly.graph_objects as go
from playwright.sync_api import sync_playwright

import mdirp
from benchmarks.cases import take_folder
from benchmarks.search import gap, reference
from mdirp.solving import search, three_phase
from tests.chromium import start_chromium

METHODS = {"integrated": ("Integrated search", "#0072B2"), "three-phase": ("The paper's method", "#D55E00")}
SECONDS = np.geomspace(0.01, 20, 200)


def gaps_over_time(instance, row, method):
    """The best checked plan's gap at each of `SECONDS`, or NaN before the first plan."""
    seen = []
    result = mdirp.solve(instance, row["policy"], method=method, on_progress=seen.append)
    points = [(progress.seconds, progress.best) for progress in seen if progress.plan]
    times, costs = np.array([*points, (result.seconds, result.cost.total)]).T
    latest = np.searchsorted(times, SECONDS, side="right") - 1
    return np.where(latest >= 0, gap(costs[latest], row["best_known"]), np.nan)


def figure(folder, rows):
    chart = go.Figure()
    for method, (name, colour) in METHODS.items():
        curves = [gaps_over_time(mdirp.read(folder / f"{row['instance']}.json"), row, method) for row in rows]
        chart.add_scatter(x=SECONDS, y=np.mean(curves, axis=0), name=name, line={"color": colour, "width": 3})
    return chart.update_layout(
        template="simple_white",
        title=f"Mean gap to the best known plan over {len(rows)} cases, once each has a plan",
        xaxis={"type": "log", "title": "Seconds", "tickvals": [0.01, 0.1, 0.3, 1, 3, 10, 20]},
        yaxis={"title": "Gap", "ticksuffix": "%", "rangemode": "tozero", "showgrid": True},
        legend={"x": 0.01, "y": 1},
        width=800,
        height=420,
    )


if __name__ == "__main__":
    words = sys.argv[1:]
    folder = take_folder(words, [word for word in words if word.endswith(".png")]) / "paper"
    search.compile_kernels()
    three_phase.compile_kernels()
    html = figure(folder, reference(folder, most=10)).to_html(config={"displayModeBar": False})
    with sync_playwright() as playwright:
        page = start_chromium(playwright).new_page()
        page.set_content(html)
        page.locator(".main-svg").first.screenshot(path=words[0] if words else "gap.png")
