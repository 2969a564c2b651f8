"""One colour for each thing, readable on light and dark and told apart with colour blindness."""

from itertools import cycle

from mdirp.model.instance import Instance
from mdirp.model.policy import Policy

ACCENT = "#2671D9"
NEUTRAL = "#8591A3"
DANGER = "#DC3545"
INK = "#1B2433"

COMPONENT_COLOURS = {
    "plant_holding": "#CC79A7",
    "customer_holding": "#F0B03F",
    "pickup": "#7CC4EE",
    "delivery": "#1F6FB8",
    "fleet": "#35B394",
    "hours": "#D9662B",
    # Muted, since they are not logistics.
    "purchase": "#BDB3A0",
    "running": "#6F6790",
}
ACTIVITY_COLOURS = {
    "Loading": "#E8830C",
    "Driving": COMPONENT_COLOURS["delivery"],
    "Driving on a pickup": COMPONENT_COLOURS["pickup"],
    "Waiting": "#B4BCC9",
    "Unloading": "#35B394",
}
POLICY_COLOURS = {
    Policy.ML_ML: "#7456E0",
    Policy.OU_ML: "#22B0CF",
    Policy.ML_OU: "#D1A511",
    Policy.OU_OU: "#C2553A",
}
# The first four differ from the policies' colours, since a map often stands beside a chart.
_PLANT_COLOURS = (ACCENT, "#12A37F", "#E8830C", "#C257A5", "#6F9A2C", "#E2708A", *POLICY_COLOURS.values())
_PRODUCT_COLOURS = (
    *("#F0B400", "#8A5FC7", "#2BB5C4", "#DB5C82", "#8DBF4F", "#A9703F"),
    *("#4468B8", "#F29E8E", "#1C7F68", "#C7A8E8", "#8C8F2A", "#A83A4A"),
)


def plant_colours(instance: Instance) -> dict[str, str]:
    return {
        plant.id: _PLANT_COLOURS[index % len(_PLANT_COLOURS)] for index, plant in enumerate(instance.plants)
    }


def product_colours(instance: Instance) -> dict[str, str]:
    """Return each product's colour. The key ``""`` is for a plant's input, and for a single product."""
    names = [product.id for product in instance.products or ()]
    return {"": ACCENT, **dict(zip(names, cycle(_PRODUCT_COLOURS), strict=False))}


def text_on(colour: str) -> str:
    """White or ink, whichever reads better on a ``#rrggbb`` fill."""
    red, green, blue = bytes.fromhex(colour[1:])
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 130 else "#FFFFFF"


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
