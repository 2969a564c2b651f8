"""A network as the tables give it so far, with the row that each part came from."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from mdirp.errors import Path
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.periods import Mention
from mdirp.formats.tables.recognising.body import Directory
from mdirp.model.consistency import GROUPS


@dataclass
class Series:
    """Demand or inflow by site and period, before the periods are put in order."""

    place: str = ""
    periods: dict[Mention, int] = field(default_factory=dict)
    """Each period mentioned, numbered as met. `values` uses these numbers."""
    values: dict[str, dict[int, float]] = field(default_factory=lambda: defaultdict(dict))
    sparse: bool = False
    """From a table with a row per period, in which a period may go unmentioned."""

    def slot(self, period: Mention, place: str) -> int:
        self.place = self.place or place
        return self.periods.setdefault(period, len(self.periods))


@dataclass
class Draft:
    findings: Findings
    settings: dict[str, Any] = field(default_factory=dict)
    sites: dict[str, list[dict[str, Any]]] = field(default_factory=lambda: {group: [] for group in GROUPS})
    aliases: dict[str, list[str]] = field(default_factory=dict)
    series: dict[str, Series] = field(default_factory=lambda: {"demand": Series(), "inflow": Series()})
    labels: list[str] | None = None
    matrix: dict[str, Any] | None = None
    places: dict[Path, str] = field(default_factory=dict)
    reported: set[Path] = field(default_factory=set)
    """What has a problem already, so that validation does not report it again as missing."""

    def refuse(self, path: Path, place: str, message: str) -> None:
        self.reported.add(path)
        self.findings.refuse(place, message)

    def directory(self, *groups: str) -> Directory:
        return Directory((s["id"] for group in groups for s in self.sites[group] if "id" in s), self.aliases)
