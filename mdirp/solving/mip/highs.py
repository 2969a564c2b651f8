"""The one adapter between Pyomo and HiGHS.

Pyomo's own interface redirects the process's output while it solves, which swallows progress bars and is
unsafe with threads, and it cannot be interrupted while it translates. So rows go to highspy from here.
"""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from mdirp.model.geometry import Floats
from mdirp.solving.effort import Effort

Expression = Any
Rows = Iterator[Expression]

_ROWS_BETWEEN_LOOKS = 200
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.25
_POLISH_SECONDS = 0.4
_TYPICAL_COST = 256
# Every variable is at least 0 and no cost is negative, so a model is never unbounded.
_INFEASIBLE = (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible)


@dataclass(frozen=True)
class Outcome:
    """With `found`, the model's variables hold the solution. `infeasible` and `bound` are proven."""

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
    effort: Effort,
    on_solution: Callable[[], object] | None = None,
) -> Outcome:
    """Minimise `cost` over the variables of `block`. Integer variables that have values give the start.

    `on_solution` is called on the caller's thread whenever the variables hold a better solution.
    """
    matrix = _Matrix(block)
    block.rows = pyo.ConstraintList()
    for count, row in enumerate(rows):
        if count % _ROWS_BETWEEN_LOOKS == 0 and effort.over:
            return Outcome()
        if row is False:
            return Outcome(infeasible=True)
        if row is not True:
            matrix.add(block.rows.add(row))
    block.cost = pyo.Objective(expr=cost)
    program = matrix.program(block.cost)

    search = _Run(program, effort, mip_rel_gap=effort.gap, mip_abs_gap=0.0)
    search.start_from(matrix.start())

    def show(values: Floats) -> None:
        if on_solution:
            matrix.load(values)
            on_solution()

    search.finish(show)
    if search.values is None:
        return Outcome(infeasible=search.infeasible, bound=search.bound * matrix.money)
    values = _polished(program, matrix.integer, search.values, effort)
    matrix.load(values)
    objective = float(np.dot(program.col_cost_, values) + program.offset_) * matrix.money
    return Outcome(found=True, objective=objective, bound=min(objective, search.bound * matrix.money))


def _polished(program: highspy.HighsLp, integer: Any, values: Floats, effort: Effort) -> Floats:
    """Fix the integers and solve again: a binary that is off by 1e-6 lets 0.03 into a tank of 30,000."""
    values = np.where(integer, np.round(values), values)
    program.col_lower_ = np.where(integer, values, program.col_lower_)
    program.col_upper_ = np.where(integer, values, program.col_upper_)
    program.integrality_ = []
    last_moments = Effort().within(effort.remaining + _POLISH_SECONDS)
    again = _Run(program, last_moments, primal_feasibility_tolerance=1e-9)
    again.finish()
    return values if again.values is None else again.values


class _Matrix:
    """A linear Pyomo model as HiGHS takes it, row by row."""

    def __init__(self, block: pyo.ConcreteModel) -> None:
        self.variables = list(block.component_data_objects(pyo.Var))
        self.integer = np.array([variable.is_integer() for variable in self.variables])
        self.money = 1.0
        self._column = {id(variable): column for column, variable in enumerate(self.variables)}
        self._starts = [0]
        self._columns: list[int] = []
        self._factors: list[float] = []
        self._lower: list[float] = []
        self._upper: list[float] = []

    def add(self, constraint: pyo.Constraint) -> None:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        terms = generate_standard_repn(body, quadratic=False)
        self._columns += [self._column[id(variable)] for variable in terms.linear_vars]
        self._factors += terms.linear_coefs
        self._starts.append(len(self._columns))
        self._lower.append(-math.inf if lower is None else lower - terms.constant)
        self._upper.append(math.inf if upper is None else upper - terms.constant)

    def start(self) -> dict[int, float]:
        values = ((int(column), self.variables[column].value) for column in np.flatnonzero(self.integer))
        return {column: value for column, value in values if value is not None}

    def load(self, values: Floats) -> None:
        for variable, value in zip(self.variables, values.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def program(self, objective: pyo.Objective) -> highspy.HighsLp:
        terms = generate_standard_repn(objective.expr, quadratic=False)
        costs = np.zeros(len(self.variables))
        costs[[self._column[id(variable)] for variable in terms.linear_vars]] = terms.linear_coefs
        # HiGHS's tolerances are absolute, so money is rescaled until a typical trip costs a few hundred.
        trips = costs[self.integer & (costs > 0)]
        self.money = power_of_two(float(np.median(trips) if trips.size else costs.max()) / _TYPICAL_COST)

        program, kinds = highspy.HighsLp(), highspy.HighsVarType
        program.num_col_, program.num_row_ = len(costs), len(self._lower)
        program.col_cost_, program.offset_ = costs / self.money, terms.constant / self.money
        bounds = [variable.bounds for variable in self.variables]
        program.col_lower_ = [low for low, _ in bounds]
        program.col_upper_ = [math.inf if high is None else high for _, high in bounds]
        program.row_lower_, program.row_upper_ = self._lower, self._upper
        if self.integer.any():
            program.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in self.integer]
        table = program.a_matrix_
        table.format_ = highspy.MatrixFormat.kRowwise
        table.start_, table.index_, table.value_ = self._starts, self._columns, self._factors
        return program


class _Run:
    """One run of HiGHS, on a thread of its own.

    HiGHS keeps its scheduler per thread, so runs cannot disturb each other, and the caller stays free to
    watch the clock, the stop flag and Ctrl-C, and to leave with the last solution if HiGHS is slow to end.
    """

    def __init__(self, program: highspy.HighsLp, effort: Effort, **options: float) -> None:
        self.values: Floats | None = None
        self.bound, self.infeasible = 0.0, False
        self._effort, self._is_mip = effort, bool(program.integrality_)
        self._cancelled = threading.Event()
        self._unseen: deque[Floats] = deque()
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        settings = {"output_flag": False, "threads": 1, "time_limit": effort.remaining, **options}
        if effort.nodes is not None:
            settings["mip_max_nodes"] = effort.nodes
        if not effort.proving:
            settings |= {"mip_allow_restart": False, "mip_pscost_minreliable": 0}
        for name, value in settings.items():
            self._highs.setOptionValue(name, value)
        self._highs.passModel(program)

    def start_from(self, values: dict[int, float]) -> None:
        if values:
            columns = np.array(list(values), dtype=np.int32)
            self._highs.setSolution(len(values), columns, np.array(list(values.values()), dtype=float))

    def finish(self, show: Callable[[Floats], None] = lambda _: None) -> None:
        worker = threading.Thread(target=self._work, name="highs")
        worker.start()
        try:
            while (worker.is_alive() or self._unseen) and not self._effort.over:
                if self._unseen:
                    show(self._unseen.popleft())
                else:
                    worker.join(_POLL_SECONDS)
        finally:
            self._cancelled.set()
        worker.join(_GRACE_SECONDS)

    def _work(self) -> None:
        highs = self._highs
        highs.cbMipImprovingSolution.subscribe(self._improved)
        highs.cbMipInterrupt.subscribe(self._asked)
        highs.run()
        highs.clearCallbacks()  # type: ignore[no-untyped-call]
        info, status = highs.getInfo(), highs.getModelStatus()
        self.infeasible = status in _INFEASIBLE
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            self.values = np.array(highs.getSolution().col_value)
        if status == highspy.HighsModelStatus.kOptimal and not self._is_mip:
            self.bound = info.objective_function_value
        elif self._is_mip and math.isfinite(info.mip_dual_bound):
            self.bound = max(0.0, info.mip_dual_bound)

    def _improved(self, event: Any) -> None:
        self.values = np.array(event.data_out.mip_solution)
        self._unseen.append(self.values)

    def _asked(self, event: Any) -> None:
        if math.isfinite(event.data_out.mip_dual_bound):
            self.bound = max(0.0, event.data_out.mip_dual_bound)
        if self._cancelled.is_set():
            event.interrupt()
