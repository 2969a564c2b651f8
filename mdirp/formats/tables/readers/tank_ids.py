"""Sales and readings that are given by tank, and not by site and product."""

from collections import Counter, defaultdict

from mdirp.formats.tables.grids.grid import Cell, Row, as_text, cell_at
from mdirp.formats.tables.readers.draft import Draft, TankKey
from mdirp.formats.tables.recognising.body import NameIndex, normalised_id
from mdirp.formats.tables.recognising.layout import Column


class TankDirectory(NameIndex):
    """Finds a site by the id of one of its tanks, unless several sites use that id."""

    def __init__(self, draft: Draft) -> None:
        self._owners: dict[str, set[str]] = defaultdict(set)
        for site, tank in draft.tank_products:
            self._owners[tank].add(site)
        super().__init__(tank for tank, sites in self._owners.items() if len(sites) == 1)

    def _find(self, cell: Cell) -> str | None:
        tank = normalised_id(as_text(cell))
        return next(iter(self._owners[tank])) if tank in self.ids else None

    def unknown(self, name: str, noun: str) -> str:
        return super().unknown(name, "tank")


class TankRows:
    """Tells the rows of a table apart by their tank, so that a site's tanks of one product can add up."""

    def __init__(self, column: Column, draft: Draft) -> None:
        self._column, self._products = column, draft.tank_products
        self._seen: set[tuple[str, TankKey, Cell, str]] = set()

    def _tank(self, row: Row) -> str:
        return normalised_id(as_text(cell_at(row, self._column.index)))

    def product(self, site: str, row: Row) -> str:
        return self._products.get((site, self._tank(row)), "")

    def is_new(self, key: str, tank_key: TankKey, period: Cell, row: Row) -> bool:
        """Return whether this is the tank's first value for the period."""
        entry = key, tank_key, period, self._tank(row)
        is_new = entry not in self._seen
        self._seen.add(entry)
        return is_new

    def partly_read(self) -> list[tuple[TankKey, Cell]]:
        """Return each site and period in which only some of its tanks of one product have a level."""
        tanks = Counter((tank_key, period) for key, tank_key, period, _ in self._seen if key == "levels")
        most: dict[TankKey, int] = defaultdict(int)
        for (tank_key, _), number in tanks.items():
            most[tank_key] = max(most[tank_key], number)
        return [(tank_key, period) for (tank_key, period), number in tanks.items() if number < most[tank_key]]
