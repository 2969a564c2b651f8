"""Lower bounds on what the rest of a customer's schedule costs, which guide the dynamic program.

A cheap option is often one with little room. So the cost of the visits to come is tabulated by how much the
customer has received, in a few grades. All its tanks count as one here, and amounts are rounded up.
Their holding costs are averaged, so the bound on stock can be a little too high.
"""

import math

from mdirp.solving.search.kernels.workspace import Option, Step, Work
from mdirp.solving.search.machinery.compiled import inline


@inline
def grade_of(work: Work, amount: float) -> int:
    return int(min(amount * work.grades_per_unit + 0.999, work.grades))


@inline
def tabulate(work: Work) -> None:
    """Fill in the steps' tables, from the last period backwards.

    One tank on a truck without compartments gets a single grade. Its overload is easily mended afterwards.
    """
    work.grades = work.parameters.grades if work.net.packed or len(work.customer.tanks) > 1 else 1
    work.grades_per_unit = work.grades / max(work.steps[work.end - 1].need, work.net.epsilon)
    for period in range(work.end - 1, work.begin - 1, -1):
        step = work.steps[period]
        if step.option_count:
            _tabulate_step(work, step)
        else:
            for grade in range(work.grades + 1):
                step.with_visit[grade] = math.inf


@inline
def _tabulate_step(work: Work, step: Step) -> None:
    with_visit, after_visit, useful = step.with_visit, step.after_visit, 0.0
    for tank in range(len(work.customer.tanks)):
        useful += min(step.ranges[tank].top, work.steps[work.end - 1].ranges[tank].need)
    top = step.top_grade = grade_of(work, useful)
    low = min(top, int(step.before * work.grades_per_unit))
    overload = work.parameters.foreseen_overload * work.overload.price / work.grades_per_unit
    if_last = 0.0 if step.covers >= work.end - 1 else math.inf
    for grade in range(low, top + 1):
        after_visit[grade], with_visit[grade] = if_last + overload * (top - grade), math.inf
    for later in range(step.period + 1, min(step.covers + 2, work.end)):
        other = work.steps[later].with_visit
        for grade in range(low, top + 1):
            after_visit[grade] = min(after_visit[grade], other[grade])
    for index in range(step.option_count):
        fixed, room = max(0.0, step.options[index].fixed), grade_of(work, step.options[index].room)
        for grade in range(low, top + 1):
            with_visit[grade] = min(with_visit[grade], fixed + after_visit[min(top, grade + room)])
    for grade in range(top + 1, work.grades + 1):
        with_visit[grade] = with_visit[top]
    for grade in range(low - 1, -1, -1):
        with_visit[grade] = with_visit[grade + 1] + overload
        after_visit[grade] = after_visit[grade + 1] + overload


@inline
def least_to_go(work: Work, period: int, expires: int, received: float) -> float:
    """Return the least cost of the visits after a period, for stock that lasts through `expires`."""
    if expires >= work.end - 1:
        return 0.0
    least, grade = math.inf, grade_of(work, received)
    for later in range(period + 1, expires + 2):
        least = min(least, work.steps[later].with_visit[grade])
    return least


@inline
def least_after(work: Work, step: Step, received: float) -> float:
    """Return the least cost of the visits that follow one in this period, which leaves so much received."""
    return step.after_visit[min(step.top_grade, grade_of(work, received))]


@inline
def least_by(work: Work, step: Step, option: Option, received: float) -> float:
    """Return the least cost of a visit by this option and of those that follow it."""
    return option.fixed + least_after(work, step, received + option.room)


@inline
def least_stock(work: Work, period: int, unit: float, received: float) -> float:
    """Return the least cost in holding and input of what a period's label has not yet paid for.

    `unit` is the cheapest of any later period. Product that is needed sooner is also held for longer.
    """
    final, early = work.steps[work.end - 1], 0.0
    for later in range(period + 1, work.end - 1):
        early += max(0.0, work.steps[later].need - received)
    paid = work.steps[period].need if period >= work.begin else 0.0
    return unit * ((final.need if unit > 0 else final.top) - paid) + early * work.customer.holding
