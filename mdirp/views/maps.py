"""Folium maps that need no internet.

A base map holds only the view, and a scene is one layer on it, so a page can swap scenes and keep the
viewer's zoom. The scene is drawn by map_scene.js: one folium object per site would take seconds.
"""

import base64
from functools import cache
from pathlib import Path

import folium
from branca.element import MacroElement
from folium.template import Template
from xstatic.pkg import leaflet

from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.places import credits
from mdirp.views.escaping import for_script
from mdirp.views.positions import Positions, positions_of
from mdirp.views.scenes import Scene, network_scene, plan_scene
from mdirp.views.sentences import period_label
from mdirp.views.ways import with_ways

MAP_ASSETS = {
    "leaflet.js": Path(leaflet.BASE_DIR) / "leaflet.js",
    "leaflet.css": Path(leaflet.BASE_DIR) / "leaflet.css",
    **{
        name: Path(__file__).with_name(name)
        for name in ("map_view.js", "map_land.js", "map_names.js", "map_ways.js", "map_scene.js", "map.css")
    },
}


class _Call(MacroElement):
    """Calls one of our JavaScript functions on the parent map or layer."""

    _template = Template(
        "{% macro script(this, kwargs) %}"
        "{{ this.function }}({{ this._parent.get_name() }}, {{ this.argument }});"
        "{% endmacro %}"
    )

    def __init__(self, function: str, argument: object) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.function, self.argument = function, for_script(argument)


def base_map(instance: Instance, *, assets_url: str | None = None) -> folium.Map:
    """An empty map fitted to the network. It holds `MAP_ASSETS` itself unless they are served at a URL.

    The land comes from that URL too, or else from the `land_script` of the page that frames the map.
    """
    return map_around(positions_of(instance), instance.units.distance or "", assets_url)


def map_around(positions: Positions, unit: str, assets_url: str | None) -> folium.Map:
    left, bottom, right, top = positions.bounds
    geographic = positions.kind == "geographic"
    base = folium.Map(
        location=[(bottom + top) / 2, (left + right) / 2],
        crs="EPSG3857" if geographic else "Simple",
        tiles=None,
        zoom_control=False,
        zoomSnap=0,
        minZoom=0 if geographic else -40,
        maxZoom=18 if geographic else 40,
        scrollWheelZoom=False,
        attributionControl=False,
    )
    links = [(name, f"{assets_url}/{name}" if assets_url else _data_uri(name)) for name in MAP_ASSETS]
    base.default_js = [link for link in links if link[0].endswith(".js")]
    base.default_css = [link for link in links if link[0].endswith(".css")]
    view = {"bounds": [[bottom, left], [top, right]], "geographic": geographic}
    view |= {"served": assets_url, "credit": credits.LAND}
    base.add_child(_Call("mdirpView", view | {"unit": unit}))
    return base


def scene_layer(scene: Scene) -> folium.FeatureGroup:
    layer = folium.FeatureGroup(control=False)
    layer.add_child(_Call("mdirpScene", scene))
    return layer


def map_document(instance: Instance, plan: Plan | None = None) -> str:
    """A whole HTML page, for an iframe: the network, or a plan with a period picker of its own."""
    scene = network_scene(instance)
    if plan:
        periods = [period_label(instance, period) for period in range(1, instance.periods + 1)]
        scene = plan_scene(instance, plan) | {"periods": periods}
    base = base_map(instance)
    base.add_child(scene_layer(with_ways(instance, scene)))
    return str(base.get_root().render())


@cache
def _data_uri(name: str) -> str:
    kind = "text/css" if name.endswith(".css") else "text/javascript"
    return f"data:{kind};charset=utf-8;base64,{base64.b64encode(MAP_ASSETS[name].read_bytes()).decode()}"
