"""Cells to numbers and periods."""
