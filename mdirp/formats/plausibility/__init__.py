"""Plausibility checks: likely mistakes in a valid network, found by comparing its parts.

They are warnings: the user may know better.
"""

from collections.abc import Iterator

from mdirp.formats.plausibility import distances, positions, sizes
from mdirp.formats.reading import Findings
from mdirp.model.instance import Instance
from mdirp.places.placing.checking import in_the_water
from mdirp.wording import number, quoted


def check_plausibility(instance: Instance, findings: Findings, is_from_tables: bool) -> Instance:
    """Return the network, with its positions put right where the user or the tables say so."""
    instance = positions.on_the_globe(instance, findings, is_from_tables)
    instance, strays = positions.unswapped(instance, findings)
    findings.warnings += strays or distances.against_positions(instance)
    if "read.swapped" not in findings.choices:
        findings.warnings += in_the_water(instance, told=" ".join(strays))
    findings.warnings += [
        *distances.free_legs(instance, is_from_tables),
        *sizes.size_warnings(instance),
        *_odd_settings(instance),
    ]
    return instance


def _odd_settings(instance: Instance) -> Iterator[str]:
    ratios = {f" of {quoted(product.id)}": product.input_ratio for product in instance.products or ()}
    for whose, ratio in (ratios or {"": instance.input_ratio or 0}).items():
        if ratio > 1:
            facts = (
                f"input_ratio{whose} is {number(ratio)}, so a unit of product takes more than a unit of input"
            )
            yield f"{facts}. If you mean {number(ratio)}%, write {ratio / 100:g}."
    if instance.distance == "great_circle" and instance.road_factor < 1:
        yield f"road_factor is {number(instance.road_factor)}: roads come out shorter than a straight line."
    if instance.distance != "great_circle" and instance.road_factor != 1:
        yield f"road_factor has no effect on {instance.distance} distances, only on great_circle ones."
    if instance.distance != "matrix" and instance.distance_matrix:
        yield f'The table of distances is not used, since distance is "{instance.distance}" and not "matrix".'
