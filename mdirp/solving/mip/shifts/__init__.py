"""The models of networks with fleets, hours, prices or products: a variable for each possible shift."""

from mdirp.solving.knowledge import NARROWING, WIDENING

KNOWS = NARROWING | WIDENING
