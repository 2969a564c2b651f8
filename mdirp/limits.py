"""Sizes past which input is refused. docs/data.md states them."""

MAX_SITES = 10_000
MAX_PERIODS = 366
MAX_FILE_BYTES = 64 * 2**20
MAX_NUMBER = 1e12
"""Above this a float cannot hold the rules' tolerance of 0.0001."""
