"""The state of a network between two periods."""

from dataclasses import dataclass
from typing import Self

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays
from mdirp.model.geometry import Floats

SLACK = TOLERANCE / 2
"""How far a planned trip may pass a limit and still be carried out whole."""


@dataclass(frozen=True)
class Stocks:
    period: int
    """How many periods have passed."""
    tanks: Floats
    """An ordered tank holds an order from its delivery until the last period of its range."""
    plants: Floats
    suppliers: Floats
    """What each can still give in the cycle of the next period."""

    @classmethod
    def opening(cls, net: Arrays) -> Self:
        return cls(0, net.tanks.initial, net.plants.initial, net.availability)
