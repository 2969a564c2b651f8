"""What people see of networks and plans: sentences, tables, figures and maps, as plain functions.

The dashboard and the reports share them, so a number or a colour is the same everywhere.
"""
