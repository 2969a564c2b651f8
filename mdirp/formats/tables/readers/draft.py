"""A network as the tables give it so far, with the row that each part came from."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from mdirp.errors import InputError, Path
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.periods import PeriodName
from mdirp.formats.tables.grids.grid import Cell, as_text
from mdirp.formats.tables.recognising.body import NameIndex, normalised_id
from mdirp.formats.tables.recognising.layout import Table
from mdirp.formats.tables.words.units import units_in
from mdirp.limits import MAX_TANKS
from mdirp.model.consistency import GROUPS
from mdirp.model.defaults import receives_input
from mdirp.places.placing.addresses import Address
from mdirp.wording import quoted

Record = dict[str, Any]
TankKey = tuple[str, str]
"""A site and a product, which is "" unless the table names one."""
TOGETHER = "together"
"""The answer that all products share each customer's one tank."""


@dataclass
class Series:
    """Values by site and period, before the periods are put in order."""

    place: str = ""
    periods: dict[PeriodName, int] = field(default_factory=dict)
    """Each period mentioned, numbered as met. `values` uses these numbers."""
    values: dict[TankKey, dict[int, float]] = field(default_factory=lambda: defaultdict(dict))
    sparse: bool = False
    """Whether the table has a row per period, so that a period may go unmentioned."""

    def slot(self, period: PeriodName, place: str) -> int:
        self.place = self.place or place
        return self.periods.setdefault(period, len(self.periods))


@dataclass
class Draft:
    findings: Findings
    literal: bool = False
    settings: dict[str, Any] = field(default_factory=dict)
    sites: dict[str, list[Record]] = field(default_factory=lambda: {group: [] for group in GROUPS})
    tanks: dict[TankKey, Record] = field(default_factory=dict)
    tank_products: dict[tuple[str, str], str] = field(default_factory=dict)
    """The product in each tank that has an id, by its site and that id."""
    products: dict[str, Record] = field(default_factory=dict)
    vehicles: list[Record] = field(default_factory=list)
    aliases: dict[str, list[str]] = field(default_factory=dict)
    listed: dict[str, dict[tuple[str, str], str]] = field(default_factory=lambda: defaultdict(dict))
    """For each table of sites, in its order: the id of each group and name, those not in use included."""
    inactive: set[str] = field(default_factory=set)
    inactive_tanks: set[TankKey] = field(default_factory=set)
    series: dict[str, Series] = field(default_factory=lambda: defaultdict(Series))
    level_heading: str = ""
    labels: list[str] | None = None
    calendar_unit: str = ""
    """How long a period is, such as "day", where the periods' dates or names show it."""
    matrices: dict[str, Record] = field(default_factory=dict)
    tables: dict[str, list[Table]] = field(default_factory=lambda: defaultdict(list))
    """The tables that gave keys to each group of sites."""
    places: dict[Path, str] = field(default_factory=dict)
    addresses: dict[Path, Address] = field(default_factory=dict)
    reported: set[Path] = field(default_factory=set)
    """What has a problem already, so that validation does not report it again as missing."""
    _products: dict[str, str] = field(default_factory=dict)

    def refuse(self, path: Path, place: str, message: str) -> None:
        self.reported.add(path)
        self.findings.refuse(place, message)

    def settle(self, key: str, value: Any, place: str) -> None:
        """Take a setting, which other tables may repeat but not contradict."""
        path, known = tuple(key.split(".")), self.settings.setdefault(key, value)
        here, there = (getattr(each, "text", each) for each in (value, known))
        if here != there and key not in (*self.findings.settings, "name"):
            facts = f"{key} is {quoted(here)} here and {quoted(there)} at {self.places[path]}"
            self.findings.refuse(place, f"{facts}. Keep one.")
        self.places.setdefault(path, place)

    def list_site(self, table: Table, group: str, name: str) -> None:
        if table.kind != "details":
            self.listed[table.name][group, name] = name

    def rename(self, group: str, new: dict[str, str]) -> None:
        """Give a group's sites new ids. Other tables may go on using the old ones."""
        for old, name in new.items():
            self.aliases[name] = [old, *self.aliases.get(old, ())]
        for names in self.listed.values():
            names.update({key: new[key[1]] for key in names if key[0] == group and key[1] in new})
        inflow = self.series["inflow"].values if group == "plants" else {}
        for old in new:
            if (old, "") in inflow:
                inflow[new[old], ""] = inflow.pop((old, ""))

    def directory(self, *groups: str) -> NameIndex:
        return NameIndex((s["id"] for group in groups for s in self.sites[group] if "id" in s), self.aliases)

    def is_inactive(self, cell: Cell) -> bool:
        return bool(self.inactive) and normalised_id(as_text(cell)) in self.inactive

    def name_product(self, name: str, aliases: list[str]) -> None:
        self._products |= {normalised_id(each): name for each in (name, *aliases) if each}

    def product(self, cell: Cell) -> str | None:
        """Return the product as first spelled, "" for none, or None if the user plans another."""
        text = as_text(cell)
        if text and not self.literal:
            text = self._products.setdefault(normalised_id(text), text)
        chosen = self.findings.settings.get("read.product")
        if not chosen or not text:
            return text
        return "" if chosen == TOGETHER or normalised_id(chosen) == normalised_id(text) else None

    @property
    def products_met(self) -> list[str]:
        return list(dict.fromkeys(self._products.values()))

    def tank(self, tank_key: TankKey, place: str) -> Record:
        if tank_key not in self.tanks and len(self.tanks) >= MAX_TANKS:
            raise InputError(f"{place}: there are more than {MAX_TANKS:,} tanks, the limit. Split by region.")
        self.places.setdefault(("tanks", *tank_key), place)
        return self.tanks.setdefault(tank_key, {})

    def stock_records(self, group: str) -> Iterator[tuple[Path, Record]]:
        """Yield the records with stock and demand: the sites, or their tanks if they have any."""
        for index, site in enumerate(self.sites[group]):
            if "tanks" in site:
                yield from (((group, index, "tanks", at), tank) for at, tank in enumerate(site["tanks"]))
            elif "orders" not in site:
                yield (group, index), site

    def receives_input(self) -> bool:
        """Return whether the tables or the settings give a supplier or any inflow."""
        settings = self.findings.settings.items()
        return receives_input(self.sites) or any(key.endswith(".inflow") and value for key, value in settings)

    def period_unit(self) -> str:
        """Return "day", "week", "month" or "year" if the settings name one, and else ""."""
        stated = self.findings.settings.get("units.period") or self.settings.get("units.period")
        unit = units_in(str(stated)).get("period")
        return unit.symbol if unit else ""

    def uses_hours(self) -> bool:
        records = [*self.vehicles, *(site for sites in self.sites.values() for site in sites)]
        keys = {key for record in records for key in record}
        keys |= {key.rpartition(".")[2] for key in (*self.settings, *self.findings.settings)}
        return not keys.isdisjoint(("window", "service_hours", "max_hours", "cost_per_hour"))
