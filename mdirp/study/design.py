"""What a study is to solve, as plain data that a folder or the dashboard's store can keep."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from pydantic import TypeAdapter, ValidationError

from mdirp.errors import InputError
from mdirp.formats import dumps
from mdirp.formats.migrations import upgraded
from mdirp.model.policy import Policy
from mdirp.solving.job import Job
from mdirp.solving.preconditions import require_budget
from mdirp.study.cases import CaseSet, class_of, safe_name
from mdirp.study.tasks import Settings, Task, digest_of
from mdirp.version import __version__


@dataclass(frozen=True)
class Case:
    name: str
    holding: str
    customers: int
    digest: str


@dataclass(frozen=True)
class Design:
    settings: Settings
    cases: tuple[Case, ...]
    rejected: dict[str, str]
    mdirp: str = __version__
    """The release that began the study."""
    version: int = 1
    """Of the file: the highest of its networks'."""

    @classmethod
    def of(cls, cases: CaseSet, settings: Settings) -> tuple["Design", dict[str, str]]:
        """The design, and the text of each network's instance file."""
        if not cases.networks:
            advice = "There is no network to study. Give instance files, benchmark files or workbooks."
            raise InputError("\n".join([*cases.rejected.values(), advice]))
        for method in settings.methods:
            network = next(iter(cases.networks.values()))
            require_budget(
                Job(network, Policy.ML_ML, method, settings.time_limit, settings.iterations, settings.seed)
            )
        texts = {name: dumps(network) for name, network in cases.networks.items()}
        entries = tuple(
            Case(name, class_of(name, network), len(network.customers), digest_of(texts[name]))
            for name, network in cases.networks.items()
        )
        version = max(network.version for network in cases.networks.values())
        return cls(settings, entries, cases.rejected, version=version), texts

    @classmethod
    def from_dict(cls, raw: Any) -> "Design":
        raw = upgraded(raw, "mdirp-study", "The study")
        try:
            design = TypeAdapter(Design).validate_python(raw)
        except ValidationError:
            design = None
        if design is None or any(case.name != safe_name(case.name) for case in design.cases):
            raise InputError("The study's list of networks is damaged. Start the study again.")
        return design

    def to_dict(self) -> dict[str, Any]:
        return {"format": "mdirp-study", "version": self.version, **asdict(self)}

    @property
    def solves(self) -> int:
        return len(self.cases) * len(self.settings.methods) * len(Policy)

    @cached_property
    def tasks(self) -> list[Task]:
        """The integrated method shares plans between pairs. The others solve each pair on its own, as the
        paper does, so that a looser pair can come out dearer."""
        settings = self.settings
        budget = settings.time_limit, settings.iterations, settings.seed
        return [
            Task(case.name, case.digest, method, pairs, *budget, self.mdirp)
            for case in self.cases
            for method in settings.methods
            for pairs in ([tuple(Policy)] if method == "integrated" else [(pair,) for pair in Policy])
        ]
