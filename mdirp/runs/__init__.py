"""Saved networks, scenarios and runs, and the worker processes that carry runs out.

A page queues a run in the `Store`. A worker of the `Pool` claims it, calls the task of its kind, and writes
what the task publishes as named parts, which the page polls. tasks.py says how to add a kind.
"""

from mdirp.folders import home
from mdirp.runs.archive import archive, open_archive
from mdirp.runs.database import Database, StoreError
from mdirp.runs.pool import Pool
from mdirp.runs.records import Contents, Network, Run, SavedScenario, Settings
from mdirp.runs.store import Store
from mdirp.runs.tasks import Task

__all__ = [
    "Contents",
    "Database",
    "Network",
    "Pool",
    "Run",
    "SavedScenario",
    "Settings",
    "Store",
    "StoreError",
    "Task",
    "archive",
    "home",
    "open_archive",
]
