"""What a report says, whichever kind of file it becomes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from mdirp.errors import InputError, Problem
from mdirp.model.checker import check, priced
from mdirp.model.instance import Instance
from mdirp.model.plan import Cost, Plan
from mdirp.model.policy import Policy
from mdirp.simulation.questions import Answer
from mdirp.solving.result import Result
from mdirp.views import sentences
from mdirp.views.costs import LabelledCosts, beyond_logistics, in_total
from mdirp.views.itinerary import Itinerary, itinerary_of
from mdirp.views.tables import Table, activity_across, cost_table
from mdirp.whatif import Effect, Suggestions, Sweep


class BrokenPlanError(InputError):
    """A plan that breaks a rule, and so gets no report."""


@dataclass(frozen=True)
class Entry:
    """A plan on its network, with the result it came from if that is known. Get one from `checked`."""

    label: str
    instance: Instance
    plan: Plan
    result: Result | None = None
    noise: frozenset[str] = frozenset()
    """The figures that differ from the first entry's no more than they do between seeds."""

    @classmethod
    def checked(cls, label: str, instance: Instance, plan: Plan, result: Result | None = None) -> "Entry":
        """The plan with its true cost, whatever it states."""
        if true := priced(instance, plan):
            return cls(label, instance, true, result)
        broken = check(instance, plan.model_copy(update={"cost": None})).violations
        raise BrokenPlanError(Problem(label, str(violation)) for violation in broken)

    @property
    def cost(self) -> Cost:
        assert self.plan.cost is not None
        return self.plan.cost

    @property
    def itinerary(self) -> Itinerary:
        return itinerary_of(self.instance, self.plan)


@dataclass(frozen=True)
class Report:
    """One plan, or several that are each compared with the first."""

    headline: str
    entries: tuple[Entry, ...]
    notes: tuple[str, ...] = ()
    """What must be read with the headline: a scenario's changes, a caveat, a pair that has no plan."""
    details: tuple[Table, ...] = ()
    """Further tables for the comparison."""
    remark: str = ""
    """What stands right beside the headline: the difference in closing stock, and in logistics alone."""
    sweep: Sweep | None = None
    """Whose curve is drawn."""
    suggestions: Suggestions | None = None
    """The search for savings that recommends the second entry."""
    judged: Answer | None = None
    """That recommendation in the long run."""
    pairs: tuple[Effect, ...] = ()
    """The leading scenario under each pair, if it was compared under several."""
    long_run: Answer | None = None
    """If there is one it leads, and `headline` stands beside it as the horizon's."""

    @property
    def instance(self) -> Instance:
        return self.entries[0].instance

    @property
    def answer(self) -> str:
        """The headline with its remark, for where it is quoted."""
        return f"{self.headline} {self.remark}".rstrip()

    @property
    def compares(self) -> bool:
        return len(self.entries) > 1

    @property
    def costs(self) -> LabelledCosts:
        return [(entry.label, entry.cost) for entry in self.entries]

    @property
    def has_two_bases(self) -> bool:
        """Whether the total holds more than logistics."""
        return bool(beyond_logistics(entry.cost for entry in self.entries))

    def cost_table(self, *, shares: bool = False) -> Table:
        closing = [entry.itinerary.closing_stock for entry in self.entries]
        emitted = [] if shares else [entry.itinerary.ledger.emissions for entry in self.entries]
        table = cost_table(self.instance, self.costs, shares=shares, closing=closing, emissions=emitted)
        return replace(table, title="Cost shares") if shares else table

    def activity_table(self) -> Table:
        return activity_across([(e.label, e.instance, e.plan) for e in self.entries], self.instance)


def plans_report(entries: Sequence[Entry]) -> Report:
    """Return a report on plans of one network. If each is for another pair, they are named by pair."""
    if len({entry.plan.policy for entry in entries}) == len(entries):
        return _by_policy(entries)
    return _by_name(entries)


def results_report(instance: Instance, results: Iterable[Result]) -> Report:
    """Return a report on the results of `solve` or `compare`, by one method or several."""
    results = list(results)
    race = len({result.method for result in results}) > 1
    entries, notes = [], []
    for result in results:
        label = sentences.policy_name(result.policy)
        if race:
            label = f"{result.policy}, {sentences.METHOD_NAMES[result.method].lower()}"
        if result.plan:
            entries.append(Entry.checked(label, instance, result.plan, result))
        else:
            reasons = result.diagnosis.sentences()[:1] if result.diagnosis else []
            notes.append(" ".join([f"{label}: {sentences.outcome(result).lower()}.", *reasons]))
    if not entries:
        raise InputError("There is no plan to report on. Solve the network first.")
    return replace(_by_name(entries) if race else _by_policy(entries), notes=tuple(notes))


def _by_policy(entries: Sequence[Entry]) -> Report:
    ordered = sorted(entries, key=lambda entry: list(Policy).index(entry.plan.policy))
    headline = sentences.comparison_headline(entries[0].instance, {e.plan.policy: e.plan for e in ordered})
    remark = sentences.comparison_remark(
        entries[0].instance, {e.plan.policy: e.plan for e in ordered}, logistics=False
    )
    named = tuple(replace(entry, label=sentences.policy_name(entry.plan.policy)) for entry in ordered)
    return Report(headline, named, remark=remark)


def _by_name(entries: Sequence[Entry]) -> Report:
    instance = entries[0].instance
    if len(entries) == 1:
        plan = entries[0].plan
        return Report(
            sentences.plan_headline(instance, plan),
            tuple(entries),
            remark=sentences.plan_remark(instance, plan),
        )
    by_cost = sorted(entries, key=lambda entry: entry.cost.total)
    cheapest, dearest = by_cost[0], by_cost[-1]
    saving, over = dearest.cost.total - cheapest.cost.total, sentences.horizon(instance)
    headline = f"These plans cost the same: {sentences.price(instance, cheapest.cost.total)} over {over}."
    if round(saving, 2):
        headline = (
            f"“{cheapest.label}” costs {sentences.percent(saving / dearest.cost.total)} less"
            f"{in_total([cheapest.cost, dearest.cost])} than "
            f"“{dearest.label}”: {sentences.price(instance, saving)} over {over}."
        )
    remark = sentences.comparison_remark(instance, {f"“{entry.label}”": entry.plan for entry in entries})
    return Report(headline, tuple(entries), remark=remark)
