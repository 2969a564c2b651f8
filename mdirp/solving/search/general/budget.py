"""How much the general engine does by default."""

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance


def default_iterations(instance: Instance) -> int:
    """Fewer where an iteration has more periods and tanks to weigh."""
    customers, tanks = len(instance.customers), len(arrays_of(instance).demand)
    wanted = max(min(8_000 * customers, 200_000), min(3_000 * customers, 1_000_000))
    return int(wanted * min(1.0, 5 / instance.periods) * customers / tanks)
