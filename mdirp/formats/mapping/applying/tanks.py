"""The tanks: which one each row is about, and their sizes, stocks and mean demands."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import compress

import numpy as np

from mdirp.formats.mapping.applying.outcome import Holder, Outcome, some, tank_names
from mdirp.formats.mapping.applying.rows import Field, Rows
from mdirp.formats.mapping.applying.sites import Sites, report_unmatched
from mdirp.formats.mapping.cells import Floats
from mdirp.formats.mapping.meanings import DAYS_IN, NOT_SUMMED, SHARES, label
from mdirp.wording import quoted

Vessel = tuple[str, str, str]
"""A site, a product and a tank's id. The last two may be empty."""
Vessels = list[Vessel | None]

_FIGURES = ("capacity", "initial_stock", "min_stock", "final_stock", "demand", *NOT_SUMMED)


class Tanks:
    """Fills `outcome.tanks`, in which a site's tanks of one product are added up."""

    def __init__(self, tables: Sequence[Rows], sites: Sites, outcome: Outcome) -> None:
        self._sites, self._outcome = sites, outcome
        self._vessels: dict[str, Vessels] = {}
        self._by_id: dict[tuple[str, str], set[Vessel | None]] = defaultdict(set)
        self._sizes: dict[Vessel, float] = {}
        tables = sorted(tables, key=_defining_first)
        for rows in tables:
            self._vessels[rows.name] = self._identified(rows)
        for meaning in _FIGURES:
            for rows in tables:
                for field in rows.fields(meaning):
                    self._take(rows, field)

    def _identified(self, rows: Rows) -> Vessels:
        """A row with a tank's id takes the site and the product that it lacks from the list of tanks."""
        names, tank, product = self._sites.of(rows), rows.field("tank"), rows.field("product")
        ids = tank.keys() if tank else [""] * len(rows)
        products = product.translated() if product else [""] * len(rows)
        if names is None:
            return self._by_id_alone(rows, tank)
        vessels: Vessels = []
        for name, meant, key in zip(names, products, ids, strict=True):
            vessel = (name, str(meant), key) if name and meant is not None else None
            if vessel and key and not meant and len(known := self._by_id[vessel[0], key]) == 1:
                (vessel,) = known
            vessels.append(vessel)
        if tank and (rows.role != "sales" or rows.field("capacity")):
            for name, key, vessel in set(zip(names, ids, vessels, strict=True)):
                for owner in ("", name or ""):
                    self._by_id[owner, key].add(vessel)
        return vessels

    def _by_id_alone(self, rows: Rows, tank: Field | None) -> Vessels:
        if not tank:
            if not rows.fields("at_site"):
                ask = f"say which column is the {label('site')} or the {label('tank')}."
                self._outcome.refuse("Tables", rows.name, ask)
            return [None] * len(rows)
        known = [self._by_id[("", key)] if key else {None} for key in tank.cells.keys]
        if shared := [text for text, found in zip(tank.cells.texts, known, strict=True) if len(found) > 1]:
            facts = f"several tanks have the id {some(shared)}, so {quoted(tank.heading)} is not enough."
            self._outcome.refuse("Tables", rows.name, f"{facts} Say which column is the {label('site')}.")
        codes = tank.codes.tolist()
        report_unmatched(rows, tank, [known[code] or None for code in codes], "tank")
        by_cell = [next(iter(found)) if len(found) == 1 else None for found in known]
        return [by_cell[code] for code in codes]

    def of(self, rows: Rows, field: Field) -> Vessels:
        """Return the tank that each row's value in this column is about."""
        vessels, product = self._vessels[rows.name], field.spec.product
        return [each and (each[0], product, each[2]) for each in vessels] if product else vessels

    def amounts(self, rows: Rows, field: Field) -> Floats:
        """Return a column's quantities, with shares of the tank worked out."""
        values = rows.numbers(field)
        if field.spec.unit not in SHARES:
            return values
        vessels = self.of(rows, field)
        sizes = {each: self._size(each) for each in set(vessels)}
        return np.asarray(values * [sizes[each] for each in vessels])

    def _size(self, vessel: Vessel | None) -> float:
        whole = self._outcome.tanks.get(vessel[:2], {}) if vessel else {}
        fallback = whole.get("capacity", self._outcome.value("tank_size") or math.nan)
        return self._sizes[vessel] if vessel and vessel[2] and vessel in self._sizes else float(fallback)

    def _take(self, rows: Rows, field: Field) -> None:
        meaning, values = field.spec.meaning, self.amounts(rows, field)
        if field.spec.unit in SHARES and (own := next(iter(self._sizes_beside(rows, field)), None)):
            values = rows.numbers(field) * rows.numbers(own)
        if meaning == "demand":
            values = values / DAYS_IN[field.spec.per]
        by_vessel: dict[Vessel, float] = {}
        for vessel, value in zip(self.of(rows, field), values.tolist(), strict=True):
            if vessel and not math.isnan(value):
                # A history repeats a tank's size in every row, as does a list with several rows for an id.
                is_again = rows.role == "sales" or vessel[2] or meaning in NOT_SUMMED
                by_vessel[vessel] = value + (0 if is_again else by_vessel.get(vessel, 0))
        totals: dict[Holder, float] = defaultdict(float)
        for (site, product, _), value in by_vessel.items():
            totals[site, product] = value + totals[site, product] * (meaning not in NOT_SUMMED)
        if meaning == "capacity":
            self._sizes |= by_vessel
        rows_read = (
            len(by_vessel)
            if rows.role == "sales"
            else sum(map(bool, compress(self.of(rows, field), values > 0)))
        )
        if meaning == "capacity" and rows_read > len(totals):
            self._outcome.assume("A site's tanks of one product are added up")
        tanks = self._outcome.tanks
        if twice := [
            h for h, value in totals.items() if tanks.setdefault(h, {}).setdefault(meaning, value) != value
        ]:
            facts = f"{quoted(field.heading)} gives a second {label(meaning)} for {tank_names(twice)}."
            self._outcome.refuse("Tables", rows.name, f"{facts} Use one of the two columns only.")

    @staticmethod
    def _sizes_beside(rows: Rows, field: Field) -> list[Field]:
        return [size for size in rows.fields("capacity") if size.spec.product == field.spec.product]


def _defining_first(rows: Rows) -> tuple[bool, bool, bool]:
    return rows.role == "sales", not rows.field("site"), not rows.field("product")
