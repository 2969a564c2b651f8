"""Reports on scenarios, sweeps and savings."""

from mdirp.errors import InputError
from mdirp.reports.report import Entry, Report
from mdirp.views import differences, effects, sweeps
from mdirp.views.sentences import policy_name
from mdirp.views.tables import Table
from mdirp.whatif import Comparison, Effect, Savings, Sweep
from mdirp.whatif.comparison import Side
from mdirp.whatif.rule import rule_in_words


def comparison_report(comparison: Comparison, lead: Effect | None = None) -> Report:
    """The baseline and every scenario under one pair, headed by one effect: the first, unless named."""
    lead = lead or comparison.effect()
    others = [e for e in comparison.effects if e.policy == lead.policy and e.scenario is not lead.scenario]
    changes = "; ".join(map(str, lead.scenario.describe(comparison.baseline))) or "none"
    notes = [
        " ".join(effects.effect_remarks(lead)),
        f"Changes: {changes}. Policy: {policy_name(lead.policy)}.",
    ]
    if lead.after.outcome and lead.after.total is None:
        notes.append(sweeps.why_not(lead.after.outcome))
    notes += map(effects.effect_headline, others)
    plans = effects.plans_of(lead)
    details = _differences(plans[0], plans[1], ("Baseline", "Scenario")) if len(plans) == 2 else []
    if len(comparison.effects) > 1:
        details.insert(0, differences.verdict_table(comparison))
    sides = [lead.before, lead.after, *(effect.after for effect in others)]
    entries = _entries(sides)
    return _report(effects.effect_headline(lead), entries, notes, details)


def sweep_report(sweep: Sweep) -> Report:
    """The baseline and the range's two ends in full, and every point in a table."""
    comparison = sweep.comparison
    sides = [comparison.side(index, comparison.policies[0]) for index in range(len(comparison.networks))]
    entries = _entries(sides)
    noise = "A difference smaller than the spread between seeds is noise."
    shown = entries if len(entries) <= 3 else [*entries[:2], entries[-1]]
    return _report(sweeps.sweep_headline(sweep), shown, [noise], [sweeps.sweep_table(sweep)])


def savings_report(saved: Savings) -> Report:
    """Raises `InputError` if today's plan breaks a rule."""
    instance, ours = saved.instance, saved.result.plan
    entries, details = [Entry.checked(saved.name, instance, saved.current)], []
    if ours:
        entries.append(Entry.checked("Planned", instance, ours, saved.result))
        details = _differences((instance, saved.current), (instance, ours), (saved.name, "Planned"))
    notes = [
        effects.savings_remark(saved),
        f"The rule of thumb: {rule_in_words(instance)}" if saved.by_rule else "",
    ]
    return _report(effects.savings_headline(saved), entries, notes, details)


def _entries(sides: list[Side]) -> list[Entry]:
    """For the sides that have a plan."""
    return [
        Entry.checked(s.name, s.instance, s.result.plan, s.result)
        for s in sides
        if s.result and s.result.plan
    ]


def _differences(
    first: differences.Planned, second: differences.Planned, names: tuple[str, str]
) -> list[Table]:
    tables = [differences.change_table(first, second, names), differences.switch_table(first[1], second[1])]
    return [table for table in tables if table.rows]


def _report(headline: str, entries: list[Entry], notes: list[str], details: list[Table]) -> Report:
    if not entries:
        raise InputError("There is no plan to report on. Change the scenario until it has one.")
    return Report(headline, tuple(entries), tuple(filter(None, notes)), tuple(details))
