"""The long run: a network's periods repeated as a cycle, with uncertain demand. See docs/long-run.md."""

from mdirp.simulation.estimate import Difference, Estimate
from mdirp.simulation.pairs import Simulation, simulate
from mdirp.simulation.world.history import History

__all__ = ["Difference", "Estimate", "History", "Simulation", "simulate"]
