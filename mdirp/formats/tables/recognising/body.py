"""The rows below a table's headings, less those that only dress it, and the sites that they name."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from mdirp.errors import InputError
from mdirp.formats.reading import Findings
from mdirp.formats.tables.grids.grid import Cell, Memo, Row, as_text, filled
from mdirp.formats.tables.recognising.layout import Table
from mdirp.formats.tables.words.vocabulary import folded
from mdirp.limits import MAX_PROBLEMS
from mdirp.wording import count, listing, nearest, quoted

_MOST_LEFT_OUT = 50_000
_REMARK = re.compile(r"[*#`(]|.*:|(notes?|notas?|source|fonte|obs|page|pagina)\b|(\S+ ){6}", re.IGNORECASE)


class Body:
    """Iterating gives the rows of data. `report` then says which rows were left out."""

    def __init__(self, table: Table, findings: Findings) -> None:
        self._table, self._findings = table, findings
        self._left_out: dict[str, list[str]] = defaultdict(list)
        for index, _ in table.grid.filled_rows():
            if index >= table.header:
                break
            self.leave_out(index, "above the headings")

    def __iter__(self) -> Iterator[tuple[int, Row]]:
        table, grid = self._table, self._table.grid
        headings = grid.rows[table.header]
        width = max(len(headings), len(table.columns))
        for index, row in grid.filled_rows(table.start):
            if row == headings and not grid.literal:
                self.leave_out(index, "the headings again")
            elif len(row) > width and filled(row[width:]) and grid.delimiter:
                self._findings.refuse(
                    grid.place(index, as_text(filled(row)[0])),
                    f"the row has {len(row)} cells but there are {width} headings. "
                    f"Put quotation marks around a value that holds {quoted(grid.delimiter)}.",
                )
            else:
                yield index, row

    def leave_out(self, index: int, reason: str) -> None:
        rows = self._left_out[reason]
        rows.append(str(self._table.grid.first_row + index))
        if len(rows) > _MOST_LEFT_OUT:
            place = self._table.grid.place(index)
            raise InputError(f"{place}: over {_MOST_LEFT_OUT:,} rows hold no data ({reason}). Remove them.")

    def leave_out_text(self, index: int, text: str, may_be_site: bool) -> None:
        """Leave out a row with one text, with a warning if it may be a site whose numbers were forgotten."""
        if may_be_site and not _REMARK.match(text[:200]) and len(self._findings.warnings) < MAX_PROBLEMS:
            place = self._table.grid.place(index)
            self._findings.warnings.append(f"{place} holds only {quoted(text)}, and is left out.")
        else:
            self.leave_out(index, "text alone")

    def report(self) -> None:
        parts = [
            f"row{'s' * (len(rows) > 1)} {listing(rows)} ({why})" for why, rows in self._left_out.items()
        ]
        if parts:
            self._findings.notes.append(f"{self._table.name}: left out {'; '.join(parts)}.")


def normalised_id(name: str) -> str:
    name = folded(name).removeprefix("'")
    return name.lstrip("0") if name.isdecimal() else name


class NameIndex:
    """Finds a site by its id or by another of its names, whatever the case, accents and leading zeros."""

    def __init__(self, ids: Iterable[str], aliases: Mapping[str, list[str]] | None = None) -> None:
        self.ids = dict.fromkeys(ids)
        self._loose: dict[str, set[str]] = defaultdict(set)
        self._aliases: dict[str, set[str]] = defaultdict(set)
        for name in self.ids:
            self._loose[normalised_id(name)].add(name)
            for alias in (aliases or {}).get(name, ()):
                self._aliases[normalised_id(alias)].add(name)
        self._inexact: dict[str, str] = {}
        self.find = Memo(self._find).__getitem__

    def _find(self, cell: Cell) -> str | None:
        text = as_text(cell)
        if not text or text in self.ids:
            return text or None
        matches = self._loose.get(normalised_id(text)) or self._aliases.get(normalised_id(text), set())
        return self._inexact.setdefault(text, *matches) if len(matches) == 1 else None

    def unknown(self, name: str, noun: str) -> str:
        alike = [known for known in self.ids if known[:1].lower() == name[:1].lower()][:200]
        closest = nearest(name, alike or list(self.ids)[:200])
        way_out = f"Correct the name (the nearest is {quoted(closest)}), or add the {noun}."
        return f"there is no {noun} {quoted(name)}. {way_out}"

    def report(self, table: Table, findings: Findings) -> None:
        if self._inexact:
            typed, name = next(iter(self._inexact.items()))
            findings.notes.append(
                f"{table.name}: matched {count(len(self._inexact), 'name')} written another way, "
                f"such as {quoted(typed)} for {quoted(name)}."
            )
            self._inexact.clear()
