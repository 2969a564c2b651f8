"""The memory of one chain: its solution's records and its scratch space."""

import numpy as np

from mdirp.model.policy import Policy
from mdirp.solving.search.encoding import Encoding
from mdirp.solving.search.kernels import solution, workspace
from mdirp.solving.search.kernels.parameters import Parameters
from mdirp.solving.search.machinery.memory import Array, Memory, Slices, addresses

PENALTIES = ("overload", "late", "overlength", "missing", "overflow", "breach")
"""The fields of `Work` that hold them."""
_SPARE_ROUTES = 64
"""A move may open so many routes before it closes the ones that it has emptied."""
_MOST_COMPARTMENTS = 12


class Allocation:
    """`work` is the `Work` record. The other arrays are those of its tables that Python reads or writes."""

    def __init__(self, encoding: Encoding, policy: Policy, operators: int) -> None:
        self._encoding, self._memory, self._logged_words = encoding, Memory(), 0
        new, periods, customers = self._memory.new, encoding.arrays.periods, len(encoding.order)
        plants, self._width = len(encoding.plants), int(encoding.tank_counts.max())
        calls = customers * periods + int(encoding.plants["max_pickups"].sum()) * periods
        pool = calls + customers + _SPARE_ROUTES
        products = len(encoding.arrays.product_ids) * int(encoding.record["packed"])
        self.totals, self.shifts = self._logged(solution.Totals), self._logged(solution.Shift, pool)
        self.accounts, self.targets = self._accounts(), new(int, customers)
        self.operators = new(workspace.Operator, operators)
        self.penalties = new(workspace.Penalty, len(PENALTIES))
        self.current = _Snapshot(self._memory, 2 * calls, self._width)
        self.best = _Snapshot(self._memory, calls, self._width)
        self.parameters = new(Parameters)
        self.work = new(
            workspace.Work,
            net=encoding.record,
            parameters=self.parameters,
            fills_plants=policy.fills_plants,
            fills_customers=policy.fills_customers,
            totals=self.totals,
            visits=self._visits(),
            accounts=self.accounts,
            supplies=self._logged(solution.Supply, len(encoding.suppliers)),
            routes=self._logged(solution.Route, pool),
            shifts=self.shifts,
            pickups=self._logged(solution.Pickup, pool),
            plant_visits=self._logged(solution.Visit, 2 * pool),
            plant_clocks=new(solution.Clock, 2 * pool),
            cargo=self._logged(solution.Cargo, pool, products),
            current=self.current.record,
            best=self.best.record,
            dirty=new(int, pool),
            changed=new(int, pool),
            touched=new(int, plants),
            operators=self.operators,
            usage=new(float, periods + 1),
            targets=self.targets,
            removals=new(workspace.Removal, customers),
            marks=new(int, customers),
            sequence=new(int, 2 * customers),
            steps=self._steps(),
            start=new(workspace.Label, received=new(float, self._width)),
            leads=new(int, self._width),
            amounts=new(float, self._width),
            packings=encoding.packings,
            items=new(workspace.Item, max(2 * _MOST_COMPARTMENTS, products, self._width)),
            frames=new(workspace.Frame, _MOST_COMPARTMENTS + 1),
            **{name: self.penalties[index, ...] for index, name in enumerate(PENALTIES)},
        )
        self._memory.set(workspace.Work, self.work, journal=new(int, 3 * self._logged_words))

    def _logged(self, kind: type, *shape: int, **fields: object) -> Array:
        records = self._memory.new(kind, *shape, **fields)
        self._logged_words += records.size * (records.itemsize // 8 + 2)
        return records

    def _visits(self) -> Array:
        encoding, periods = self._encoding, self._encoding.arrays.periods
        shape, tanks = (periods, len(encoding.order)), len(encoding.tanks)
        first_drops = encoding.first_tanks + tanks * np.arange(periods)[:, None]
        return self._logged(
            solution.Visit,
            *shape,
            node=np.arange(shape[1]),
            period=np.arange(periods)[:, None],
            site=encoding.customers["site"],
            clock=self._memory.new(solution.Clock, *shape) if encoding.record["timed"] else 0,
            drops=Slices(self._logged(solution.Drop, periods * tanks), first_drops, encoding.tank_counts),
        )

    def _accounts(self) -> Array:
        encoding, net = self._encoding, self._encoding.arrays
        plants, periods = encoding.plant_closed.shape
        rosters = self._logged(solution.Roster, plants, len(encoding.types), periods)
        accounts = self._logged(solution.Account, plants, plant=encoding.plants, rosters=rosters)
        depots = self._logged(
            solution.Depot,
            plants,
            periods,
            account=accounts[:, None],
            plant=encoding.plants[:, None],
            period=np.arange(periods),
            closed=encoding.plant_closed,
            inflow=net.inflow,
            floor=net.plants.floor,
            outlook=self._memory.new(solution.Outlook, plants, periods),
        )
        self._memory.set(solution.Account, accounts, depots=depots)
        return accounts

    def _steps(self) -> Array:
        new, periods, width = self._memory.new, self._encoding.arrays.periods, self._width
        shape = periods, workspace.MOST_LABELS + 1
        return new(
            workspace.Step,
            periods,
            period=np.arange(periods),
            ranges=new(workspace.Range, periods, width),
            options=addresses(new(workspace.Option, periods, workspace.MOST_OPTIONS + 1)),
            labels=addresses(new(workspace.Label, *shape, received=new(float, *shape, width))),
            lots=new(float, periods, width),
            with_visit=new(float, periods, workspace.MOST_GRADES + 1),
            after_visit=new(float, periods, workspace.MOST_GRADES + 1),
        )


class _Snapshot:
    def __init__(self, memory: Memory, size: int, width: int) -> None:
        self.calls, self.quantities = memory.new(solution.Call, size), memory.new(float, size, width)
        self.record = memory.new(solution.Snapshot, calls=self.calls, quantities=self.quantities)

    def read(self) -> tuple[Array, Array]:
        count = int(self.record["count"])
        return self.calls[:count].copy(), self.quantities[:count].copy()

    def write(self, calls: Array, quantities: Array) -> None:
        self.calls[: len(calls)], self.quantities[: len(calls)], self.record["count"] = (
            calls,
            quantities,
            len(calls),
        )
