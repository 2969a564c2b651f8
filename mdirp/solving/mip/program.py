"""A linear Pyomo model as the arrays that HiGHS takes, with the checker's tolerance and without."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import highspy
import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import EqualityExpression
from pyomo.repn import generate_standard_repn

from mdirp.model.geometry import Floats

Expression = Any
Rows = Iterator[Expression]


class Limit(NamedTuple):
    """A constraint of the problem, `amount` ≤ `most`, which the checker holds only to within its tolerance.

    Every other row must hold for all plans that the checker accepts.
    """

    amount: Expression
    most: Expression
    times: Expression = 1
    """How many tolerances there are to use: one for each vehicle, say. It has only integer variables."""
    is_floor: bool = False
    """Floors give way first, since a tank that ends a hair low leaves the quantities round."""


class Program:
    """The variables of `block`, and the rows added so far. `tolerance` is in the model's unit."""

    def __init__(self, block: pyo.ConcreteModel, tolerance: float) -> None:
        self.variables = list(block.component_data_objects(pyo.Var))
        self.integer = np.array([variable.is_integer() for variable in self.variables], dtype=bool)
        self.costs, self.offset = np.zeros(len(self.variables)), 0.0
        self.tolerance = tolerance
        self._column = {id(variable): column for column, variable in enumerate(self.variables)}
        bounds = [variable.bounds for variable in self.variables]
        self._least = np.array([low for low, _ in bounds], dtype=float)
        self._most = np.array([math.inf if high is None else high for _, high in bounds], dtype=float)
        self._starts = [0]
        self._columns: list[int] = []
        self._factors: list[float] = []
        self._lower: list[float] = []
        self._upper: list[float] = []
        # For each limit: its row, the constant of its `times`, and whether it is a floor.
        self._limits: list[tuple[int, float, bool]] = []
        # For each variable in a `times`: the limit, the place among `_factors`, and the factor.
        self._times: list[tuple[int, int, float]] = []

    def add(self, row: Expression) -> None:
        left, right = row[:2] if isinstance(row, Limit) else row.args
        terms, constant = self._terms(left - right)
        if isinstance(row, Limit):
            self._add_limit(row, terms)
        self._columns += terms
        self._factors += terms.values()
        self._starts.append(len(self._columns))
        self._lower.append(-constant if isinstance(row, EqualityExpression) else -math.inf)
        self._upper.append(-constant)

    def _add_limit(self, limit: Limit, terms: dict[int, float]) -> None:
        times, constant = self._terms(limit.times)
        for column in times:
            terms.setdefault(column, 0.0)
        for place, column in enumerate(terms, len(self._columns)) if times else ():
            if column in times:
                self._times.append((len(self._limits), place, times[column]))
        self._limits.append((len(self._upper), constant, limit.is_floor))

    def _terms(self, expression: Expression) -> tuple[dict[int, float], float]:
        if isinstance(expression, int | float):
            return {}, float(expression)
        linear = generate_standard_repn(expression, quadratic=False)
        columns = (self._column[id(variable)] for variable in linear.linear_vars)
        return dict(zip(columns, linear.linear_coefs, strict=True)), float(linear.constant)

    def minimise(self, cost: Expression) -> None:
        terms, self.offset = self._terms(cost)
        self.costs[list(terms)] = list(terms.values())

    def cost_of(self, values: Floats) -> float:
        return float(self.costs @ values + self.offset)

    def start(self) -> dict[int, float]:
        values = ((int(column), self.variables[column].value) for column in np.flatnonzero(self.integer))
        return {column: value for column, value in values if value is not None}

    def load(self, values: Floats) -> None:
        for variable, value in zip(self.variables, values.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def whole(self, costs: Floats, offset: float, with_tolerance: bool) -> highspy.HighsLp:
        """The integer programme. If `with_tolerance`, it admits every plan that the checker does."""
        factors, upper = np.array(self._factors, dtype=float), np.array(self._upper)
        for row, times, _ in self._limits if with_tolerance else ():
            upper[row] += self.tolerance * times
        for _, place, times in self._times if with_tolerance else ():
            factors[place] -= self.tolerance * times
        program, kinds = self._linear(costs, factors, upper), highspy.HighsVarType
        program.offset_ = offset
        if self.integer.any():
            program.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in self.integer]
        return program

    def with_fixed(self, values: Floats, money: float) -> highspy.HighsLp:
        """The linear programme that is left once the integers have these values."""
        costs = np.where(self.integer, 0, self.costs / money)
        program = self._linear(costs, np.array(self._factors, dtype=float), np.array(self._upper))
        program.col_lower_ = np.where(self.integer, values, self._least)
        program.col_upper_ = np.where(self.integer, values, self._most)
        return program

    def give(self, values: Floats, floors_only: bool) -> dict[int, float]:
        """Return for each row how far its limit may be passed once the integers have these values."""
        times = [constant for _, constant, _ in self._limits]
        for limit, place, factor in self._times:
            times[limit] += factor * values[self._columns[place]]
        return {
            row: self.tolerance * count
            for (row, _, is_floor), count in zip(self._limits, times, strict=True)
            if count > 0 and (is_floor or not floors_only)
        }

    def _linear(self, costs: Floats, factors: Floats, upper: Floats) -> highspy.HighsLp:
        program = highspy.HighsLp()
        program.num_col_, program.num_row_ = len(costs), len(upper)
        program.col_cost_, program.col_lower_, program.col_upper_ = costs, self._least, self._most
        program.row_lower_, program.row_upper_ = self._lower, upper
        table = program.a_matrix_
        table.format_ = highspy.MatrixFormat.kRowwise
        table.start_, table.index_, table.value_ = self._starts, self._columns, factors
        return program
