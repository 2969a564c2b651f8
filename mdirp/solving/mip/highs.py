"""The one adapter between Pyomo and HiGHS, and the care that it takes before it repeats what HiGHS says.

Pyomo's own interface redirects the process's output while it solves, which swallows progress bars and is
unsafe with threads, and it cannot be interrupted while it translates. So rows go to highspy from here.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import highspy
import numpy as np
import pyomo.core as pyo

from mdirp.model.geometry import Floats
from mdirp.solving.effort import Effort
from mdirp.solving.mip.program import Expression, Program
from mdirp.solving.mip.run import Run

_ROWS_BETWEEN_LOOKS = 200
_POLISH_SECONDS = 1.0
# HiGHS's tolerances are absolute, so money is rescaled. These four are in its unit.
_TYPICAL_TRIP, _TYPICAL_TOTAL = 256, 4096
_DEAREST_TRIP, _LEAST_TOTAL = 2**20, 16
_MOST_RESCALINGS, _NODES_FOR_START = 3, 20
_TOLERANCE_SAVING = 1e-5
"""The share of the cost that spending the checker's tolerance may save without a second proof."""
_FINE = 1e-9


@dataclass(frozen=True)
class Outcome:
    """The end of a solve.

    With `found` the variables hold a solution, and `infeasible` and `bound` are proven.
    """

    found: bool = False
    infeasible: bool = False
    objective: float = math.inf
    bound: float = 0.0


def power_of_two(size: float) -> float:
    """The nearest one. Scaling by it loses no digits."""
    return float(2.0 ** round(math.log2(size))) if size > 0 else 1.0


def solve(
    block: pyo.ConcreteModel,
    rows: Iterable[Expression],
    cost: Expression,
    tolerance: float,
    effort: Effort,
    on_solution: Callable[[], object] | None = None,
) -> Outcome:
    """Minimise `cost` over the variables of `block`. Integer variables that have values give the start.

    A `Limit` may be passed by `tolerance`, but only where the solution's trips cannot do without.
    `on_solution` is called on the caller's thread whenever the variables hold a better solution.
    """
    program = Program(block, tolerance)
    for count, row in enumerate(rows):
        if count % _ROWS_BETWEEN_LOOKS == 0 and effort.over:
            return Outcome()
        if row is False:
            return Outcome(infeasible=True)
        if row is not True:
            program.add(row)
    program.minimise(cost)
    return _Solver(program, effort, on_solution).outcome()


class _Solver:
    def __init__(self, program: Program, effort: Effort, on_solution: Callable[[], object] | None) -> None:
        self.program, self.effort, self.on_solution = program, effort, on_solution
        self.start = program.start()
        self.money = self._first_scale()
        self.options: dict[str, float | str] = {"mip_rel_gap": effort.gap, "mip_abs_gap": 0.0}
        self.best: Floats | None = None
        self.objective = math.inf
        self._polished: dict[bytes, Floats | None] = {}

    def _first_scale(self) -> float:
        """Return the unit of money, from the median trip. Trips dearer than the whole start do not count."""
        costs = self.program.costs
        trips = costs[self.program.integer & (costs > 0)]
        started = sum(costs[column] * value for column, value in self.start.items())
        usual = trips[trips <= started] if (trips <= started).any() else trips
        return power_of_two(float(np.median(usual) if usual.size else costs.max(initial=0)) / _TYPICAL_TRIP)

    def outcome(self) -> Outcome:
        if 0 < len(self.start) < self.program.integer.sum():
            self._complete_start()
        run = self._trusted_run()
        if self.best is None:
            return Outcome(infeasible=run.infeasible, bound=self._bound(run))
        bound = self._bound(run)
        if run.finished and run.values is not None and (polished := self._keep(run.values)) is not None:
            bound = self._bound_without_spending(bound, run.values, polished)
        self.program.load(self.best)
        return Outcome(found=True, objective=self.objective, bound=bound)

    def _complete_start(self) -> None:
        """Solve for the start's other variables.

        HiGHS would too, but would then report that smaller model's bound.
        """
        fixed, self.start = self.start, {}
        run = Run(self._scaled(True), replace(self.effort.share(0.5), nodes=_NODES_FOR_START))
        run.fix(fixed)
        run.finish()
        if run.values is not None:
            self._keep(run.values)

    def _trusted_run(self) -> Run:
        """Run again for as long as there is a reason to doubt the answer and a way to remove it."""
        rescalings = 0
        while True:
            run = self._run(with_tolerance=True)
            if run.infeasible and "presolve" not in self.options:
                self.options["presolve"] = "off"
            elif run.values is None or self.effort.over:
                return run
            elif self._keep(run.values) is None and "mip_feasibility_tolerance" not in self.options:
                self.options["mip_feasibility_tolerance"] = _FINE
            elif self._out_of_scale() and rescalings < _MOST_RESCALINGS:
                self.money, rescalings = power_of_two(self.objective / _TYPICAL_TOTAL), rescalings + 1
            else:
                return run

    def _scaled(self, with_tolerance: bool) -> highspy.HighsLp:
        program, costs = self.program, self.program.costs / self.money
        # Making a trip cheaper leaves a bound true, whereas a cost of 1e12 would drown the real ones.
        costs = np.where(program.integer, np.minimum(costs, _DEAREST_TRIP), costs)
        return program.whole(costs, program.offset / self.money, with_tolerance)

    def _run(self, with_tolerance: bool) -> Run:
        run = Run(self._scaled(with_tolerance), self.effort, **self.options)
        run.start_from(self.start)
        run.finish(self._keep if self.on_solution else lambda _: None)
        if run.values is not None:
            self._keep(run.values)
        return run

    def _out_of_scale(self) -> bool:
        if self.best is None or self.objective <= 0 or not self.program.integer.any():
            return False
        dearest = self.program.costs[self.program.integer & (self.best > 0.5)].max(initial=0)
        return bool(dearest > _DEAREST_TRIP * self.money or self.objective < _LEAST_TOTAL * self.money)

    def _bound(self, run: Run) -> float:
        """Return the run's bound, or 0 if it is lost in HiGHS's tolerances."""
        trusted = run.bound >= _LEAST_TOTAL / 2 and not run.infeasible
        return run.bound * self.money if trusted else 0.0

    def _bound_without_spending(self, bound: float, loose: Floats, polished: Floats) -> float:
        """The bound is on plans that shave a hair off every stock. Add back what that saves."""
        saved = max(0.0, float(self.program.costs @ np.where(self.program.integer, 0, polished - loose)))
        if bound <= 0 or saved <= _TOLERANCE_SAVING * self.objective:
            return bound and bound + saved
        if not self.effort.proving:
            return bound
        strict = self._run(with_tolerance=False)
        return max(bound, min(bound + saved, math.inf if strict.infeasible else self._bound(strict)))

    def _keep(self, values: Floats) -> Floats | None:
        """The solution's trips with their best quantities, kept and shown if they are the best so far."""
        whole = np.where(self.program.integer, np.round(values), 0) + 0.0
        key = np.append(whole[self.program.integer], self.money).tobytes()
        if key not in self._polished:
            polished = self._polished[key] = self._polish(whole)
            if polished is not None and self.program.cost_of(polished) < self.objective:
                self.best, self.objective = polished, self.program.cost_of(polished)
                self.start = {int(column): whole[column] for column in np.flatnonzero(self.program.integer)}
                if self.on_solution:
                    self.program.load(polished)
                    self.on_solution()
        return self._polished[key]

    def _polish(self, whole: Floats) -> Floats | None:
        """Fix the integers and solve again: a binary that is off by 1e-6 lets 0.03 into a tank of 30,000.

        Limits hold exactly if they can. If not, floors give way as little as will do, and then the rest.
        """
        program, last_moments = self.program, Effort().within(self.effort.remaining + _POLISH_SECONDS)
        money = power_of_two(program.costs[~program.integer].max(initial=0))
        linear = program.with_fixed(whole, money)
        for floors_only in (None, True, False):
            run = Run(linear, last_moments, primal_feasibility_tolerance=_FINE)
            if floors_only is not None:
                give = program.give(whole, floors_only)
                run.allow({row: 0.9999 * most for row, most in give.items()}, price=1e5)
            run.finish()
            if run.values is not None:
                return run.values[: len(whole)]
        return None
