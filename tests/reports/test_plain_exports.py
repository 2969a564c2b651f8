"""No export or command tells someone with a depot, tanks and a truck about input, suppliers or pickups."""

import io
import re
from html import unescape

import openpyxl
import pptx
import pytest

import mdirp
from mdirp.reports import export, results_report, suffixes_for
from mdirp.reports.whatif import comparison_report, savings_report, sweep_report
from mdirp.whatif import Scale, Scenario, savings, sweep, what_if

ABOUT_INPUT = re.compile(r".{0,40}(?:pick-?up|supplier|\binput|blend|inflow|left at plants|S-P).{0,40}", re.I)
SMALL = {"iterations": 100, "threads": 1}
TANK = {"capacity": 6000, "initial_stock": 900, "demand": 800, "holding_cost": 0.01}
SITES = [{"id": "East", "lat": -25.4, "lon": -49.0}, {"id": "West", "lat": -25.1, "lon": -50.1}]
TANKS = {
    "periods": 3,
    "vehicle": {"capacity": 9000},
    "plants": [{"id": "Depot", "lat": -25.5, "lon": -49.4}],
    "customers": [site | TANK for site in SITES],
}
TRUCKS = TANKS | {
    "vehicle": {"capacity": 9000, "speed": 60, "max_hours": 9, "max_routes": 2, "compartments": [4500, 4500]},
    "products": [{"id": "Diesel"}],
    "customers": [site | {"tanks": [TANK | {"product": "Diesel"}], "window": [6, 18]} for site in SITES],
}
ORDERS = TANKS | {"customers": [site | {"orders": [{"quantity": 700}]} for site in SITES]}


def words_in(content, suffix):
    if suffix == ".xlsx":
        book = openpyxl.load_workbook(io.BytesIO(content))
        cells = [str(cell) for sheet in book for row in sheet.values for cell in row]
        return "\n".join([*book.sheetnames, *cells])
    if suffix == ".pptx":
        parts = pptx.Presentation(io.BytesIO(content)).part.package.iter_parts()
        xml = b"".join(part.blob for part in parts if re.search(r"/(slides|charts)/", part.partname))
        return "\n".join(re.findall(r"<(?:a:t|c:v)>([^<]*)", xml.decode()))
    text = content.decode()
    if suffix == ".html":
        names = re.findall(r'"(?:name|text)": ?"([^"]*)"', text)
        text = re.sub(r'srcdoc="[^"]*"|<(script|style)\b.*?</\1>', "", text, flags=re.S)
        return "\n".join([unescape(re.sub(r"<[^>]*>", "\n", text)), *names])
    return text


def every_report(network):
    yield results_report(network, [mdirp.solve(network, **SMALL)])
    yield results_report(network, mdirp.compare(network, network.policies, **SMALL).values())
    yield comparison_report(what_if(network, [Scenario("Larger", [Scale("vehicle.capacity", 2)])], **SMALL))
    yield sweep_report(sweep(network, "vehicle.capacity", [1, 2], scale=True, **SMALL))
    yield savings_report(savings(network, **SMALL))


@pytest.mark.parametrize("raw", [TANKS, TRUCKS, ORDERS], ids=["tanks", "trucks", "orders"])
def test_no_export_speaks_of_input(raw):
    found = {
        (suffix, words)
        for report in every_report(mdirp.Instance.from_dict(raw))
        for suffix in suffixes_for(report)
        for words in ABOUT_INPUT.findall(words_in(export(report, suffix), suffix))
    }
    assert not found


@pytest.mark.parametrize("raw", [TANKS, TRUCKS, ORDERS], ids=["tanks", "trucks", "orders"])
def test_the_workbook_reads_back_without_its_sheets_about_input(raw, tmp_path):
    network = mdirp.Instance.from_dict(raw | {"name": "network"})
    mdirp.write(network, tmp_path / "network.xlsx")
    assert mdirp.read(tmp_path / "network.xlsx") == network
