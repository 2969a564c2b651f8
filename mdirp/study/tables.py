"""The paper's Tables 5 to 12 from a study, with the findings and every single result."""

from dataclasses import dataclass
from itertools import groupby
from statistics import fmean

from mdirp.model.plan import COMPONENT_NAMES, COMPONENTS, LATER_COMPONENTS
from mdirp.model.policy import Policy
from mdirp.study.findings import CLAIMS, Finding, findings, in_the_papers_tables
from mdirp.study.means import PAPER_ORDER, SOURCE_NAMES, Group, Means, components_in
from mdirp.study.outcomes import Study
from mdirp.study.tasks import QUICK_SECONDS
from mdirp.views.sentences import percent, policy_name
from mdirp.views.tables import Cell, Column, Row, Table
from mdirp.wording import count, listing

AVERAGE = "Average"
_SAME_STOCK = 0.005
CODES = dict(zip(COMPONENTS, ("InvP", "InvC", "S-P", "P-C", "Fleet"), strict=True))
_SHARE_TABLES = dict(zip(COMPONENTS, range(9, 13), strict=False))
_KEYS = Column("Class"), Column("Customers"), Column("Source"), Column("Networks", "count")


class FineShare(Column):
    """A column of shares with two decimals, as in the paper. Stock at the plants is a tenth of a percent."""

    def text(self, cell: Cell) -> str:
        return f"{cell:.2%}" if isinstance(cell, float) else super().text(cell)


@dataclass(frozen=True)
class PaperTable:
    """A table whose rows start with class, customers and source. `policy` is set if it is about one pair."""

    name: str
    table: Table
    policy: Policy | None = None


def paper_tables(sources: dict[str, Means]) -> list[PaperTable]:
    costs = [_cost_table(number, pair, sources) for number, pair in enumerate(PAPER_ORDER, start=5)]
    return costs + [_share_table(key, sources) for key in components_in(*sources.values())]


def _groups(sources: dict[str, Means]) -> list[Group]:
    return sorted({group for means in sources.values() for group in means})


def _cost_table(number: int, pair: Policy, sources: dict[str, Means]) -> PaperTable:
    keys = [*components_in(*sources.values()), "total"]
    amounts = [Column(CODES.get(key, key.capitalize()), "money") for key in (*keys, "seconds")]
    rows: list[Row] = [
        (*group, SOURCE_NAMES[source], mean.networks, *(mean.cost[key] for key in keys), mean.seconds)
        for group in _groups(sources)
        for source, means in sources.items()
        if group in means and (mean := means[group][pair])
    ]
    title = f"Table {number}. Mean costs: {policy_name(pair)}"
    return PaperTable(f"Table {number}", Table(title, (*_KEYS, *amounts), rows), pair)


def _share_table(component: str, sources: dict[str, Means]) -> PaperTable:
    rows: list[Row] = []
    for holding, groups in groupby(_groups(sources), key=lambda group: group[0]):
        behind: dict[str, list[tuple[int, list[float]]]] = {source: [] for source in sources}
        for group in groups:
            for source in (source for source in sources if group in sources[source]):
                means = sources[source][group]
                networks, shares = (
                    means[Policy.ML_ML].networks,
                    [means[p].share(component) for p in PAPER_ORDER],
                )
                behind[source].append((networks, shares))
                rows.append((*group, SOURCE_NAMES[source], networks, *shares))
        # As in the paper, an average row is the plain mean of the rows above it.
        for source in (source for source in sources if behind[source]):
            counts, lines = zip(*behind[source], strict=True)
            averages = map(fmean, zip(*lines, strict=True))
            rows.append((holding, AVERAGE, SOURCE_NAMES[source], sum(counts), *averages))
    name = f"Table {_SHARE_TABLES.get(component, component)}"
    heading = name if component in _SHARE_TABLES else "Not in the paper's tables"
    columns = (*_KEYS, *(FineShare(pair.value, "share") for pair in PAPER_ORDER))
    return PaperTable(name, Table(f"{heading}. Share of cost: {COMPONENT_NAMES[component]}", columns, rows))


def findings_table(study: Study) -> Table:
    """Each of the paper's conclusions against each method, overall and by holding class."""
    by_class = {
        holding: {(f.claim.key, f.method): f.estimate for f in findings(study, holding)}
        for holding in ("high", "low")
    }
    columns = (
        *map(Column, ("Conclusion", "Paper says")),
        Column("Paper's tables", "share"),
        Column("Source"),
        Column("Found", "share"),
        Column("95% interval"),
        Column("High class", "share"),
        Column("Low class", "share"),
        Column("Verdict"),
    )
    rows: list[Row] = [
        (
            *(f.claim.subject, f.claim.stated, in_the_papers_tables(f.claim)),
            *(SOURCE_NAMES[f.method], f.estimate, interval_text(f)),
            *(estimates.get((f.claim.key, f.method)) for estimates in by_class.values()),
            f.verdict,
        )
        for f in findings(study)
    ]
    return Table("The paper's conclusions", columns, rows)


def interval_text(finding: Finding) -> str:
    return " to ".join(map(percent, finding.interval)) if finding.interval else ""


def headline(study: Study) -> str:
    """The premiums over ML-ML, by the first method that has results."""
    if not study.complete:
        return "No network has a plan under all four pairs yet."
    method = next(iter(study.complete))
    found = {f.claim.key: f.estimate for f in findings(study) if f.method == method}
    plants, customers, both = (percent(found[claim.key], signed=True) for claim in CLAIMS[:3])
    return f"Filling customers' tanks costs {customers}, filling plants' tanks {plants}, and both {both}."


def leftover(study: Study) -> str:
    """Return the sentence that says how much more than ML-ML each pair delivers, and so ends with."""
    cases = list(next(iter(study.complete.values()), {}).values())
    delivered = {pair: sum(pairs[pair].delivered for pairs in cases) for pair in Policy}
    base = delivered[Policy.ML_ML]
    extras = [
        f"{percent(amount / base - 1, signed=True)} under {pair}"
        for pair, amount in delivered.items()
        if base and abs(amount / base - 1) >= _SAME_STOCK
    ]
    return f"Deliveries differ too, and stay in customers' tanks: {listing(extras)}." if extras else ""


def _later_components(study: Study) -> list[str]:
    costs = [outcome.cost for outcome in study.outcomes if outcome.cost]
    return [key for key in LATER_COMPONENTS if any(getattr(cost, key) for cost in costs)]


def extent(study: Study) -> str:
    design, done = study.design, len(study.outcomes)
    methods = listing(design.settings.methods) + (
        " method" if len(design.settings.methods) == 1 else " methods"
    )
    unfinished = f" · unfinished: {done:,} of {design.solves:,} solves" if done < design.solves else ""
    return f"{count(len(design.cases), 'network')} under four policy pairs, by the {methods}{unfinished}"


def caveat(study: Study) -> str:
    limit, sentences = study.design.settings.time_limit, []
    if limit is not None and limit <= QUICK_SECONDS:
        sentences.append(
            f"With only {limit:g} s for each pair, plans can be far from a method's best: "
            "take this as a demo."
        )
    if _later_components(study):
        sentences.append(
            "These networks have costs that the paper's lack. Premiums and the tables' shares are of the "
            "total. The conclusions' shares leave out purchases and running costs, and count hours as "
            "transport."
        )
    return " ".join(sentences)


def chart_title(source: str, holding: str) -> str:
    return f"{holding.capitalize()} holding costs · {SOURCE_NAMES[source]}"


def method_notes(study: Study) -> list[str]:
    settings = study.design.settings
    limits = [f"{settings.time_limit:g} s"] if settings.time_limit else []
    limits += [count(settings.iterations, "iteration")] if settings.iterations is not None else []
    budget = f"at most {listing(limits)}" if limits else "the method's default budget"
    used = listing([f"{len(cases):,} by the {method} method" for method, cases in study.complete.items()])
    return [
        "ML delivers any quantity that fits and OU fills the tank. A pair names the plants' policy first.",
        f"Each pair had {budget}, with seed {settings.seed}. The study began in mdirp {study.design.mdirp}.",
        *filter(None, [caveat(study), leftover(study)]),
        f"Means cover the networks with a plan under all four pairs: {used or 'none'}.",
        "A share is the mean component over the mean total, and an average row is the mean of its rows.",
        "Intervals are 95% across networks: a bootstrap for ratios of means, Wilson's for counts. "
        "A conclusion holds if the figure lies in the paper's range, and does not if the whole interval "
        "lies outside it.",
        "The paper's suppliers and plants were random and are not published, so its figures are for other "
        "networks, on another machine. They compare in size and pattern, not digit for digit.",
    ]


def results_table(study: Study) -> Table:
    """One row for each solve, under the keys of the plan file, for programs to read."""
    keys = (*COMPONENTS, *_later_components(study), "total")
    columns = (
        *map(Column, ("instance", "class")),
        Column("customers", "count"),
        *map(Column, ("method", "policy", "status")),
        *(Column(key, "money") for key in (*keys, "seconds")),
        Column("iterations", "count"),
        Column("note"),
    )
    rows: list[Row] = [
        (
            *(o.case.name, o.case.holding, o.case.customers, o.method, o.policy.value, o.status),
            *(getattr(o.cost, key, None) for key in keys),
            *(o.seconds and round(o.seconds, 3), o.iterations, o.note),
        )
        for o in study.outcomes
    ]
    return Table("Every result", columns, rows)


def problems_table(study: Study) -> Table:
    return Table("Left out of the tables", (Column("File or network"), Column("Why")), [*study.problems()])
