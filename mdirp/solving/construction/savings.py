"""Clarke and Wright's savings, in the form of equation (27): turns a model's deliveries into routes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mdirp.limits import NEGLIGIBLE
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan, Route, Stop

_MOST_PAIRS = 500_000


class Weights(NamedTuple):
    """λ, μ and ω. The defaults give the classic method."""

    route_shape: float = 1
    asymmetry: float = 0
    big_order: float = 0


_CLASSIC = Weights()


def with_savings_routes(instance: Instance, schedule: Plan, weights: Weights = _CLASSIC) -> Plan:
    """Return the same deliveries from the same plants, joined into routes."""
    stops: dict[tuple[int, str], list[Stop]] = {}
    quantities: dict[int, list[float]] = {}
    for route in schedule.routes:
        stops.setdefault((route.period, route.plant), []).extend(route.stops)
        quantities.setdefault(route.period, []).extend(stop.load for stop in route.stops)
    routes = [
        Route(period=period, plant=plant, stops=tour)
        for (period, plant), group in sorted(stops.items())
        for tour in joined(instance, plant, group, weights, float(np.mean(quantities[period])))
    ]
    return Plan(policy=schedule.policy, pickups=schedule.pickups, routes=tuple(routes))


def joined(
    instance: Instance,
    plant: str,
    stops: Sequence[Stop],
    weights: Weights = _CLASSIC,
    mean_quantity: float = 1,
) -> list[tuple[Stop, ...]]:
    """Join tours end to start, best saving first, as far as the load and the route's length allow."""
    net = arrays_of(instance)
    nodes = np.array([net.node[stop.customer] for stop in stops])
    out, back = net.geometry.between(net.node[plant], nodes), net.geometry.between(nodes, net.node[plant])
    link = net.geometry.between(nodes[:, None], nodes[None, :])
    quantity = np.array([stop.load for stop in stops])
    saving = (
        back[:, None]
        + out[None, :]
        - weights.route_shape * link
        + weights.asymmetry * np.abs(out[:, None] - out[None, :])
        + weights.big_order * (quantity[:, None] + quantity[None, :]) / (mean_quantity or 1)
    )
    ranked = np.argsort(-saving, axis=None, kind="stable")[:_MOST_PAIRS]

    # Each tour is kept under its first stop; `first_of` finds that from its last.
    tours = {stop: [stop] for stop in range(len(stops))}
    first_of = {stop: stop for stop in tours}
    load, length = quantity.tolist(), (out + back).tolist()
    for last, first in zip(*(side.tolist() for side in np.divmod(ranked, len(stops))), strict=True):
        head = first_of.get(last)
        if head is None or first not in tours or head == first:
            continue
        together = length[head] + length[first] + link[last, first] - back[last] - out[first]
        if (
            load[head] + load[first] <= net.only_type.capacity + NEGLIGIBLE
            and together <= net.max_route_distance
        ):
            tours[head] += tours.pop(first)
            load[head], length[head] = load[head] + load[first], together
            del first_of[last]
            first_of[tours[head][-1]] = head
    return [tuple(stops[stop] for stop in tour) for tour in tours.values()]
