"""A plan from a schedule: a Routes table with a row for each stop, and a Pickups table."""

from collections.abc import Sequence

from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.numbers import Numbers
from mdirp.formats.tables.grids.grid import Grid
from mdirp.formats.tables.schedule.columns import schedule_tables
from mdirp.formats.tables.schedule.lines import LineReader
from mdirp.formats.tables.schedule.trips import trips_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.wording import listing, quoted


def plan_of(grids: Sequence[Grid], instance: Instance | None, findings: Findings) -> Plan | None:
    """Return the plan, or None if `findings` holds problems. With no Policy column it is ML-ML."""
    tables = schedule_tables(grids, instance, findings)
    reader = LineReader(instance, Numbers(tables, findings), findings)
    lines = [line for table in tables for line in reader.lines(table)]
    if len(plans := {line.plan for line in lines}) > 1:
        names = listing([quoted(name) for name in sorted(plans)])
        findings.refuse(tables[0].name, f"the schedule holds several plans: {names}. Keep the rows of one.")
    if findings.problems:
        return None
    policy = next((line.policy for line in lines if line.policy), Policy.ML_ML)
    head = {"instance": instance.name if instance else "", "policy": policy}
    return Plan.from_dict(head | trips_of(lines, instance, findings))
