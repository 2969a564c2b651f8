"""Scenarios over a baseline, sweeps, suggestions, and what planning saves. docs/what-if.md describes them."""

from mdirp.whatif.baseline_heuristic import rule_of_thumb
from mdirp.whatif.changes import (
    Add,
    AddVehicle,
    ChoosePlants,
    Close,
    ClosedOn,
    Compartments,
    Fleet,
    Meters,
    Move,
    OpeningHours,
    OpenLonger,
    OwnOrders,
    RemoveVehicle,
    SafetyStock,
    Scale,
    Set,
)
from mdirp.whatif.comparison import Comparison, Effect
from mdirp.whatif.saving import Savings, savings
from mdirp.whatif.scenario import Scenario
from mdirp.whatif.suggesting import Suggestion, Suggestions, suggest
from mdirp.whatif.sweeping import Sweep, sweep
from mdirp.whatif.trials import what_if

__all__ = [
    "Add",
    "AddVehicle",
    "ChoosePlants",
    "Close",
    "ClosedOn",
    "Comparison",
    "Compartments",
    "Effect",
    "Fleet",
    "Meters",
    "Move",
    "OpenLonger",
    "OpeningHours",
    "OwnOrders",
    "RemoveVehicle",
    "SafetyStock",
    "Savings",
    "Scale",
    "Scenario",
    "Set",
    "Suggestion",
    "Suggestions",
    "Sweep",
    "rule_of_thumb",
    "savings",
    "suggest",
    "sweep",
    "what_if",
]
