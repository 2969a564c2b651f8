"""The Plan page."""

from mdirp.views.scenes import network_scene

from . import session
from .widgets import page_title, show_map


def show() -> None:
    network = session.current_network()
    instance = session.instance_of(network)
    page_title(network.name, network.summary)
    show_map(instance, network_scene(instance), key="network")
