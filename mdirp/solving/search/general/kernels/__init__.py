"""The general engine's inner loop, compiled by Numba."""
