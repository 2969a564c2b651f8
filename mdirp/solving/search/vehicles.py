"""Vehicle types and their compartments as the kernels' records."""

from collections import Counter
from itertools import product

import numpy as np

from mdirp.model.instance import Instance, Vehicle
from mdirp.solving.search.kernels.network import SLACK, Compartments, Level, Subset, VehicleType
from mdirp.solving.search.kernels.packing import CODE_BITS
from mdirp.solving.search.machinery.memory import Array, Memory

_BUCKETS = 512
_BITS = 5
"""For the count of one size of compartment: four for up to twelve, and one guard."""


def encode_types(memory: Memory, instance: Instance) -> Array:
    types = memory.new(VehicleType, len(instance.vehicle_types))
    for index, kind in enumerate(instance.vehicle_types):
        one_tank = not kind.compartments or (kind.metered and len(instance.products or ()) < 2)
        memory.set(
            VehicleType,
            types[index, ...],
            index=index,
            capacity=kind.capacity,
            fixed=kind.fixed_cost,
            standing=kind.standing_cost * instance.periods,
            per_distance=kind.cost_per_distance,
            per_hour=kind.cost_per_hour,
            pace=1 if instance.duration_matrix else 1 / kind.speed if kind.speed else 0,
            max_length=np.inf if kind.max_route_distance is None else kind.max_route_distance,
            max_hours=np.inf if kind.max_hours is None else kind.max_hours,
            max_routes=kind.max_routes,
            compartments=0 if one_tank else _compartments(memory, kind, np.random.default_rng(index)),
        )
    return types


def _compartments(memory: Memory, kind: Vehicle, rng: np.random.Generator) -> Array:
    of_size = Counter(kind.compartments or ())
    counts = np.array(list(product(*(range(most + 1) for most in of_size.values()))), dtype=np.int64)
    sizes = counts @ np.array(list(of_size), dtype=float)
    places = 1 << _BITS * np.arange(len(of_size), dtype=np.int64)
    order = np.lexsort((counts.sum(axis=1), sizes))
    sizes, members = sizes[order], (counts @ places)[order]
    firsts = np.flatnonzero(np.diff(sizes, prepend=-1) > SLACK / 100)
    levels = np.append(sizes[firsts], np.inf)
    codes = np.append(0, rng.integers(2**CODE_BITS, size=len(firsts)))
    per_unit = _BUCKETS / sizes[-1]
    return memory.new(
        Compartments,
        metered=kind.metered,
        members=members[-1],
        guards=places.sum() << _BITS - 1,
        code=rng.integers(2**CODE_BITS),
        subsets=memory.new(Subset, len(sizes), size=sizes, members=members),
        levels=memory.new(Level, len(levels), size=levels, code=codes, first_subset=[*firsts, len(sizes)]),
        buckets=np.searchsorted(levels, np.arange(_BUCKETS + 1) / per_unit * (1 - 1e-12) - SLACK),
        buckets_per_unit=per_unit,
    )
