"""The map of a network just read, with a ring round each site that was placed by its town."""

from collections.abc import Mapping

from mdirp.model.instance import Instance
from mdirp.views.scenes import network_scene
from mdirp.wording import count

from ..widgets.basics import caption, show_map


def show_sites(instance: Instance, placed: Mapping[str, str]) -> None:
    if placed:
        caption(
            f"{count(len(placed), 'site')} placed by town. Check the rings: point at one to see its town."
        )
    marked = {site: f"Placed at {town}" for site, town in placed.items()}
    show_map(instance, network_scene(instance, marked=marked, legend="Placed by town"), key="preview")
