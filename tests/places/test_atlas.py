"""The land behind the maps, and what of it the reports carry."""

import io
import json

import numpy as np
import pptx
import pytest

from mdirp import Instance
from mdirp.places.atlas.lines import Window
from mdirp.places.atlas.tiles import lines_in, names_in
from mdirp.places.globe import flattened
from mdirp.reports import export
from mdirp.views.land import land_script
from tests.networks import example
from tests.places.networks import network_at, report_on

POLAND = {"A": (18.65, 54.35), "B": (19.94, 50.06), "C": (14.55, 53.43)}, {"P": (21.01, 52.23)}
FIJI = {"A": (177.42, -17.8), "B": (179.38, -16.43), "C": (-178.8, -18.2)}, {"P": (178.44, -18.14)}


def window(west, south, east, north):
    return Window(*flattened(west, north), *flattened(east, south))


def is_land(lon, lat, rings):
    """By counting the shores that lie due east."""
    x, y = flattened(lon, lat)
    a, b = np.concatenate(rings), np.concatenate([np.roll(ring, 1, axis=0) for ring in rings])
    a, b = (ends[(a[:, 1] > y) != (b[:, 1] > y)] for ends in (a, b))
    return bool((a[:, 0] + (y - a[:, 1]) * (b[:, 0] - a[:, 0]) / (b[:, 1] - a[:, 1]) > x).sum() % 2)


@pytest.mark.parametrize("level", [3, 6, 9])
@pytest.mark.parametrize(
    ("view", "land", "water"),
    [
        ((14, 49, 24, 56), (21.0, 52.2), (18.0, 55.5)),
        ((-90, 41, -82, 47), (-84.5, 42.7), (-87.0, 43.5)),  # Lake Michigan
        ((176, -20, 184, -12), (178.0, -17.8), (182.5, -15.5)),
        ((175, 64, 187, 72), (182.0, 67.0), (184.0, 70.0)),  # Chukotka, beyond longitude 180
    ],
)
def test_land_and_water_are_where_they_are_and_only_the_view_is_cut_out(view, land, water, level):
    box = window(*view)
    layers = lines_in(box, level)
    assert is_land(*land, layers["shores"]) and not is_land(*water, layers["shores"])
    points = np.concatenate([line for lines in layers.values() for line in lines])
    assert (points > np.array(box[:2]) - 1e-9).all() and (points < np.array(box[2:]) + 1e-9).all()


@pytest.mark.parametrize(
    ("view", "layer", "named"),
    [
        ((-55, -27, -48, -22), "states", ("Curitiba", "Brazil", "Paraná")),
        ((14, 49, 24, 55), "sketched", ("Łódź", "Poland", "Łódź")),
    ],
)
def test_a_region_has_its_borders_rivers_and_names(view, layer, named):
    layers = lines_in(window(*view), 5)
    assert layers[layer] and layers["countries"] and layers["rivers"]
    assert named in {(name.town, name.country, name.state) for name in names_in(window(*view), 5)}


@pytest.mark.parametrize(("sites", "town"), [(POLAND, "Łódź"), (FIJI, "Suva")])
def test_a_web_page_carries_its_land_once_and_under_a_megabyte(sites, town):
    network = network_at(*sites)
    script = land_script([network])
    tiles = json.loads(script.removeprefix("var mdirpTiles = ").removesuffix(";"))
    assert len(script.encode()) < 1_000_000
    assert town in {name for tile in tiles.values() for name, *_ in tile["towns"]}
    assert export(report_on(network), ".html").decode().count(script) == 1


def test_a_deck_has_the_land_and_its_credit():
    deck = pptx.Presentation(io.BytesIO(export(report_on(network_at(*POLAND)), ".pptx")))
    top = [shape for slide in deck.slides for shape in slide.shapes]
    shapes = top + [inner for shape in top for inner in getattr(shape, "shapes", ())]
    assert {"Water", "Rivers", "Countries"} <= {shape.name for shape in shapes}
    words = " ".join(shape.text_frame.text for shape in shapes if shape.has_text_frame)
    assert "POLAND" in words and "GeoNames (CC BY 4.0)" in words and "(ODbL)" in words
    cells = [
        cell.text for shape in top if getattr(shape, "has_table", False) for cell in shape.table.iter_cells()
    ]
    assert any("creativecommons.org/licenses/by/4.0" in text for text in cells)


def test_no_slide_repeats_a_shapes_id():
    deck = pptx.Presentation(io.BytesIO(export(report_on(network_at(*POLAND)), ".pptx")))
    ids = [slide.element.xpath("//p:cNvPr/@id") for slide in deck.slides]
    assert max(map(len, ids)) > 20
    assert [len(set(each)) for each in ids] == list(map(len, ids))


def test_a_flat_network_carries_no_land():
    assert land_script([Instance.from_dict(example())]) == ""
