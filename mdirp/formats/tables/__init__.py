"""Workbooks and CSV files: grids of cells, then tables with known columns, then a network or a plan."""
