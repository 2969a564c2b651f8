"""The kinds of change. Each edits a draft of the network and says in words what it did."""

from mdirp.whatif.changes.fleet import AddVehicle, Compartments, Fleet, Meters, RemoveVehicle
from mdirp.whatif.changes.hours import ClosedOn, OpeningHours, OpenLonger
from mdirp.whatif.changes.orders import OwnOrders
from mdirp.whatif.changes.sites import Add, ChoosePlants, Close, Move
from mdirp.whatif.changes.values import SafetyStock, Scale, Set
from mdirp.whatif.changes.words import Words, site_names

__all__ = [
    "Add",
    "AddVehicle",
    "Change",
    "ChoosePlants",
    "Close",
    "ClosedOn",
    "Compartments",
    "Fleet",
    "Meters",
    "Move",
    "OpenLonger",
    "OpeningHours",
    "OwnOrders",
    "RemoveVehicle",
    "SafetyStock",
    "Scale",
    "Set",
    "Words",
    "sites_of",
]

Change = (
    Scale
    | Set
    | SafetyStock
    | Close
    | Add
    | Move
    | Fleet
    | AddVehicle
    | RemoveVehicle
    | Compartments
    | Meters
    | OpeningHours
    | OpenLonger
    | ClosedOn
    | ChoosePlants
    | OwnOrders
)


def sites_of(change: Change) -> tuple[str, ...]:
    """The sites that a change names."""
    return site_names(getattr(change, "site", None) or getattr(change, "sites", ()))
