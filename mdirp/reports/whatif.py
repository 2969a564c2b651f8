"""Reports on scenarios, sweeps and savings."""

from dataclasses import replace

from mdirp.errors import InputError
from mdirp.reports.report import Entry, Report
from mdirp.simulation.questions import Answer
from mdirp.views import differences, effects, suggestions, sweeps
from mdirp.views.sentences import policy_name
from mdirp.views.tables import Table
from mdirp.whatif import Comparison, Effect, Savings, Suggestions, Sweep
from mdirp.whatif.baseline_heuristic import rule_in_words
from mdirp.whatif.comparison import Side
from mdirp.whatif.measures import SWITCHES


def comparison_report(comparison: Comparison, lead: Effect | None = None) -> Report:
    """Headed by one effect, the first unless named. Plans are given in full under its pair alone."""
    lead = lead or comparison.effect()
    others = [e for e in comparison.effects if e.policy == lead.policy and e.scenario is not lead.scenario]
    changes = "; ".join(map(str, lead.scenario.describe(comparison.baseline))) or "none"
    notes = [
        f"Changes: {changes}. Policy: {policy_name(lead.policy)}.",
        differences.noise_sentence(lead),
    ]
    if lead.after.outcome and lead.after.total is None:
        notes.append(sweeps.why_not(lead.after.outcome))
    notes += map(effects.effect_headline, others)
    plans = effects.plans_of(lead)
    details = (
        _differences(plans[0], plans[1], ("Baseline", "Scenario"), lead.noise) if len(plans) == 2 else []
    )
    if len(comparison.effects) > 1:
        details.insert(0, differences.verdict_table(comparison))
    entries = _entries([lead.before])
    for effect in (lead, *others):
        entries += [replace(entry, noise=effect.noise or frozenset()) for entry in _entries([effect.after])]
    remark = " ".join(effects.effect_remarks(lead))
    report = _report(effects.effect_headline(lead), remark, entries, notes, details)
    pairs = tuple(effect for effect in comparison.effects if effect.scenario is lead.scenario)
    return replace(report, pairs=pairs) if len(comparison.policies) > 1 else report


def sweep_report(sweep: Sweep) -> Report:
    """The curve, every point in a table, and the baseline and the range's two ends in full."""
    comparison = sweep.comparison
    networks = range(len(comparison.networks))
    by_pair = (_entries([comparison.side(n, pair) for n in networks]) for pair in comparison.policies)
    entries = next(filter(None, by_pair), [])
    noise = "“Give or take” is the 95% interval of a point's difference from the baseline."
    shown = entries if len(entries) <= 3 else [*entries[:2], entries[-1]]
    tables = [table for table in (sweeps.sweep_table(sweep), sweeps.reasons_table(sweep)) if table.rows]
    report = _report(sweeps.sweep_headline(sweep), sweeps.sweep_stock(sweep), shown, [noise], tables)
    return replace(report, sweep=sweep)


def suggestions_report(found: Suggestions, judged: Answer | None = None) -> Report:
    """Return a report on a search for savings. `judged` is the long run of what it recommends."""
    entries = [replace(entry, label="Today") for entry in _entries([found.baseline])]
    remarks, notes, details = [suggestions.remark(found)], [], []
    if best := found.recommended:
        noise, plans = best.effect.noise or frozenset(), effects.plans_of(best.effect)
        entries += [
            replace(entry, label="Recommended", noise=noise) for entry in _entries([best.effect.after])
        ]
        remarks += [effects.emissions_sentence(*plans), suggestions.long_run_sentence(judged)]
        notes = [f"{part.scenario.name}. {part.note}".strip() for part in found.parts_of(best)]
        notes.append(suggestions.together_sentence(found))
        details = _differences(plans[0], plans[1], ("Today", "Recommended"), noise)
    notes.append("The search was stopped early, so not every change was judged." * (not found.complete))
    report = _report(
        suggestions.headline(found, judged), " ".join(filter(None, remarks)), entries, notes, details
    )
    return replace(report, suggestions=found, judged=judged)


def savings_report(saved: Savings) -> Report:
    """Return a report on the savings. Raise `InputError` if today's plan breaks a rule."""
    instance, ours = saved.instance, saved.result.plan
    entries, details = [Entry.checked(saved.name, instance, saved.current)], []
    if ours:
        entries.append(Entry.checked("Planned", instance, ours, saved.result))
        details = _differences((instance, saved.current), (instance, ours), (saved.name, "Planned"))
    notes = [f"The rule of thumb: {rule_in_words(instance)}"] if saved.by_rule else []
    return _report(effects.savings_headline(saved), effects.savings_remark(saved), entries, notes, details)


def _entries(sides: list[Side]) -> list[Entry]:
    """Return an entry for each side that has a plan."""
    return [
        Entry.checked(s.name, s.instance, s.result.plan, s.result)
        for s in sides
        if s.result and s.result.plan
    ]


def _differences(
    first: differences.Planned,
    second: differences.Planned,
    names: tuple[str, str],
    noise: frozenset[str] | None = None,
) -> list[Table]:
    moved = differences.switch_table(first[1], second[1])
    if SWITCHES in (noise or ()):
        moved = replace(moved, title=f"{moved.title}, {differences.NOISE}")
    return [table for table in (differences.change_table(first, second, names, noise), moved) if table.rows]


def _report(
    headline: str, remark: str, entries: list[Entry], notes: list[str], details: list[Table]
) -> Report:
    if not entries:
        raise InputError("There is no plan to report on. Change the scenario until it has one.")
    return Report(headline, tuple(entries), tuple(filter(None, notes)), tuple(details), remark)
