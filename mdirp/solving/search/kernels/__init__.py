"""The search's inner loop, compiled by Numba. Start at `annealing.py`; docs/methods.md has the method."""
