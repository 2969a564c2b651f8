"""The network simplex method, which improves a flow that is already within its bounds.

An arc holds how far its flow can go `up` and `down`, and the `change` made so far. Node 0 is the root, and
the caller gives every other node a `link`: an arc that leads towards the root.
"""

import math

from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Table

_PIVOTS_PER_ARC = 4
"""Ends a run that stalls. The flow is within its bounds after every pivot."""


@inline
def _potential(nodes: Table, arcs: Table, node: int, edition: int) -> float:
    """Worked out on demand, down from the nearest node whose potential belongs to this tree."""
    below = NONE
    while node and nodes[node].edition != edition:
        nodes[node].below, below, node = below, node, nodes[node].parent
    potential: float = nodes[node].potential
    while below != NONE:
        arc = arcs[nodes[below].link]
        potential += arc.cost if arc.head == below else -arc.cost
        nodes[below].potential, nodes[below].edition, below = potential, edition, nodes[below].below
    return potential


@inline
def _apex(nodes: Table, one: int, other: int, mark: int) -> int:
    while one:
        nodes[one].mark, one = mark, nodes[one].parent
    while other and nodes[other].mark != mark:
        other = nodes[other].parent
    return other


@inline
def _push(arcs: Table, index: int, towards: int, amount: float) -> None:
    arc = arcs[index]
    amount = amount if arc.head == towards else -amount
    arc.up, arc.down, arc.change = arc.up - amount, arc.down + amount, arc.change + amount


@inline
def _pivot(nodes: Table, arcs: Table, entering: int, source: int, target: int, mark: int) -> bool:
    """Send all that fits from `source` to `target` and back by the tree. Returns whether the tree changed."""
    apex = _apex(nodes, source, target, mark)
    amount = arcs[entering].up if arcs[entering].head == target else arcs[entering].down
    blocked, inner, outer = NONE, source, target
    for side in range(2):
        node = target if side else source
        while node != apex:
            arc = arcs[nodes[node].link]
            room = arc.up if (arc.tail == node) == side else arc.down
            if room < amount or (side and room == amount):
                amount, blocked = room, node
                inner, outer = (target, source) if side else (source, target)
            node = nodes[node].parent
    if 0 < amount < math.inf:
        _push(arcs, entering, target, amount)
        for side in range(2):
            node = target if side else source
            while node != apex:
                _push(arcs, nodes[node].link, nodes[node].parent if side else node, amount)
                node = nodes[node].parent
    link = entering
    while blocked != NONE and outer != blocked:
        parent, old_link = nodes[inner].parent, nodes[inner].link
        nodes[inner].parent, nodes[inner].link = outer, link
        inner, outer, link = parent, inner, old_link
    return blocked != NONE


@kernel
def cheapen(nodes: Table, arcs: Table, node_count: int, arc_count: int, tolerance: float) -> int:
    """Change the flows until no cycle saves more than `tolerance` a unit. Returns the arcs looked at."""
    nodes[0].potential = 0.0
    for node in range(1, node_count):
        arc = arcs[nodes[node].link]
        nodes[node].parent, nodes[node].edition, nodes[node].mark = arc.tail + arc.head - node, 0, 0
    index, quiet, looks, pivots, edition = 0, 0, 0, 0, 1
    while quiet < arc_count and pivots < _PIVOTS_PER_ARC * arc_count:
        arc = arcs[index]
        quiet, looks = quiet + 1, looks + 1
        if nodes[arc.tail].link != index and nodes[arc.head].link != index:
            saving = _potential(nodes, arcs, arc.head, edition) - _potential(nodes, arcs, arc.tail, edition)
            saving -= arc.cost
            if (saving > tolerance and arc.up > 0) or (saving < -tolerance and arc.down > 0):
                source, target = (arc.tail, arc.head) if saving > 0 else (arc.head, arc.tail)
                quiet, pivots = 0, pivots + 1
                edition += _pivot(nodes, arcs, index, source, target, pivots)
        index = index + 1 if index + 1 < arc_count else 0
    return looks + 4 * pivots
