"""The variables of a plan that is put together from candidate shifts."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.mip.program import Expression
from mdirp.solving.mip.shifts.candidates import Candidate, Tour
from mdirp.solving.mip.stocks import StockModel
from mdirp.solving.reach import vehicles_at


class Load(NamedTuple):
    """What a route carries. Routes that differ only in their order or their shift share one."""

    period: int
    plant: int
    type: int
    customers: frozenset[int]

    @classmethod
    def of(cls, shift: Candidate, tour: Tour) -> "Load":
        return cls(shift.period, shift.plant, shift.type, frozenset(tour))


class ShiftModel(StockModel):
    """`z[n]` counts candidate n, `u[m]` says that load m is carried, and `q[m, k]` is its part for tank k."""

    def __init__(self, instance: Instance, policy: Policy, candidates: Sequence[Candidate]) -> None:
        super().__init__(instance, policy)
        net = self.net
        self.candidates = candidates
        self.tanks_of: dict[int, list[int]] = defaultdict(list)
        for k, customer in enumerate(net.tank_customer.tolist()):
            self.tanks_of[customer].append(k)
        most = (1 if c.tours else net.max_pickups[c.plant] for c in self.candidates)
        self.z = self.counts("z", dict(enumerate(most)))
        self._index_shifts()
        self._add_deliveries()
        self._add_pickups()
        self._add_compartments()
        owned = {(j, kind) for j, kind, _ in self.shifts_at if net.types[kind].standing_cost}
        self.owned = self.counts("owned", {key: vehicles_at(net)[key] for key in sorted(owned)})
        """[plant, type]: the shifts of the busiest period."""

    def _index_shifts(self) -> None:
        self.shifts_at: dict[tuple[int, int, int], list[Expression]] = defaultdict(list)
        """By plant, type and period."""
        self.fetching: dict[tuple[int, int, int, int], list[Expression]] = defaultdict(list)
        """By supplier, plant, type and period."""
        self.carrying: dict[Load, list[Expression]] = defaultdict(list)
        for shift, z in zip(self.candidates, self.z.values(), strict=True):
            self.shifts_at[shift.plant, shift.type, shift.period].append(z)
            if shift.supplier is not None:
                self.fetching[shift.supplier, shift.plant, shift.type, shift.period].append(z)
            for tour in shift.tours:
                self.carrying[Load.of(shift, tour)].append(z)

    def _add_deliveries(self) -> None:
        self.loads = list(self.carrying)
        self.load_number = {load: m for m, load in enumerate(self.loads)}
        self.tanks_on = [[k for c in sorted(load.customers) for k in self.tanks_of[c]] for load in self.loads]
        self.u = self.choices("u", range(len(self.loads)))
        self.q = self.amounts("q", ((m, k) for m, tanks in enumerate(self.tanks_on) for k in tanks))
        self.loads_for: dict[tuple[int, int], list[int]] = defaultdict(list)
        """By customer and period."""
        self.loads_from: dict[tuple[int, int], list[int]] = defaultdict(list)
        """By plant and period."""
        for m, load in enumerate(self.loads):
            self.loads_from[load.plant, load.period].append(m)
            for customer in sorted(load.customers):
                self.loads_for[customer, load.period].append(m)
        self.visit = self.choices("visit", self.loads_for)
        binds = self.net.ordered | (self.net.min_drop > 0) | self.policy.fills_customers
        # Where listing a tank binds its quantity, a stop with several chooses which ones it lists.
        choosing = {c for c, tanks in self.tanks_of.items() if len(tanks) > 1 and binds[tanks].any()}
        several = [(c, t) for c, t in self.visit if c in choosing]
        self.listed = self.choices("listed", ((k, t) for c, t in several for k in self.tanks_of[c]))

    def _add_pickups(self) -> None:
        self.r = self.amounts("r", self.fetching)
        self.sources: dict[tuple[int, int], list[tuple[int, int, int, int]]] = defaultdict(list)
        """The keys of `r`, by plant and period."""
        for key in self.fetching:
            self.sources[key[1], key[3]].append(key)
        self.any_pickup = self.choices("any_pickup", self.sources)

    def _add_compartments(self) -> None:
        self.sizes = [Counter(kind.compartments or ()) for kind in self.net.types]
        """By type: how many compartments it has of each size."""
        self.parts = {m: parts for m in self.u if len(parts := self._kept_apart(m)) > 1}
        """By load: the groups of tanks that cannot share a compartment."""
        most = {
            (m, part, size): float(count)
            for m, parts in self.parts.items()
            for part in range(len(parts))
            for size, count in self.sizes[self.loads[m].type].items()
        }
        self.given = self.counts("given", most)
        """[load, part, size]: the compartments that hold it."""

    def _kept_apart(self, m: int) -> list[list[int]]:
        vehicle = self.net.types[self.loads[m].type]
        parts: dict[int, list[int]] = defaultdict(list)
        for k in self.tanks_on[m] if vehicle.compartments else ():
            parts[int(self.net.tank_product[k]) if vehicle.metered else k].append(k)
        return list(parts.values())

    def supplied(self, i: int) -> Expression:
        return sum(amount for key, amount in self.r.items() if key[0] == i)

    def fetched(self, j: int, t: int) -> Expression:
        return sum(self.r[key] for key in self.sources.get((j, t), ()))

    def fetches(self, j: int, t: int) -> Expression:
        return self.any_pickup.get((j, t), 0)

    def blended(self, j: int, t: int) -> Expression:
        loads, ratios = self.loads_from.get((j, t), ()), self.ratios
        return sum(ratios[k] * self.q[m, k] for m in loads for k in self.tanks_on[m] if ratios[k])

    def shipped(self, j: int, t: int) -> Expression:
        return sum(self.q[m, k] for m in self.loads_from.get((j, t), ()) for k in self.tanks_on[m])

    def received(self, k: int, t: int) -> Expression:
        return sum(self.q[m, k] for m in self.loads_for.get((int(self.net.tank_customer[k]), t), ()))

    def served(self, k: int, t: int) -> Expression:
        return self.listed.get((k, t), self.visit.get((int(self.net.tank_customer[k]), t), 0))

    def cost(self) -> Expression:
        """Return the cost, without the running costs of the plants that are always open."""
        net = self.net
        shifts = sum(shift.cost * z for shift, z in zip(self.candidates, self.z.values(), strict=True))
        standing = sum(net.types[kind].standing_cost * net.periods * n for (_, kind), n in self.owned.items())
        bought = sum(float(net.price[i, t]) * self.unit * r for (i, _, _, t), r in self.r.items())
        running = sum(float(net.running_cost[j]) * net.periods * y for j, y in self.is_open.items())
        return self.holding() + shifts + standing + bought + running
