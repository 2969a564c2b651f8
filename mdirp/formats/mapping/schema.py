"""A mapping: plain, versioned data that says how a set of tables becomes a network."""

import json
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from mdirp.errors import InputError, Problem
from mdirp.formats.mapping import meanings
from mdirp.formats.migrations import upgraded
from mdirp.limits import MAX_HISTORY, MAX_NUMBER, MAX_PERIODS
from mdirp.wording import nearest, quoted

FORMAT = "mdirp-mapping"
ALL_TRUCKS = ""


def _among(*known: str) -> AfterValidator:
    def checked(word: str) -> str:
        if word not in known:
            raise ValueError(f"{quoted(word)} is unknown. Did you mean {quoted(nearest(word, known))}?")
        return word

    return AfterValidator(checked)


Amount = Annotated[float, Field(ge=0, le=MAX_NUMBER)]
Coordinate = Annotated[float, Field(ge=-MAX_NUMBER, le=MAX_NUMBER)]
Unit = Annotated[
    str, _among("", *meanings.TIME_FORMS, *(unit for units in meanings.UNITS.values() for unit in units))
]
Span = Literal["day", "week", "month", "year"]


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Join(Part):
    """The column of another table in which a column's values are found."""

    table: str
    column: str


class ColumnMap(Part):
    meaning: Annotated[str, _among("", *meanings.MEANINGS)] = ""
    unit: Unit = ""
    per: Span = "day"
    """For a mean demand: the time that it is the demand of."""
    product: str = ""
    """For a column that holds the figures of one product."""
    joins: Join | None = None
    codes: dict[str, str | list[str]] = {}
    """What each value stands for: a site or its kind, a product, a parameter, a unit, or classes of truck."""
    doubt: str = ""
    """Why the proposal is unsure, until the user has looked."""


class RowRule(Part):
    action: Literal["leave out", "keep only", "depot"]
    column: str
    values: list[str] = []


class TableMap(Part):
    name: str
    role: Annotated[str, _among(*meanings.ROLES)] = "unused"
    heading_row: Annotated[int, Field(ge=0)] = 1
    """Counted from the table's first row; 0 if it has no headings."""
    two_rows: bool = False
    """Whether the headings go on in the next row."""
    decimal: Literal["point", "comma"] = "point"
    unit: Unit = ""
    """For a square."""
    order: Literal["ids", "listed", "depots first"] = "ids"
    """How a square says which site each row and column is."""
    columns: dict[str, ColumnMap] = {}
    """By heading."""
    rows: list[RowRule] = []
    doubt: str = ""

    def headed(self, meaning: str) -> list[str]:
        return [heading for heading, column in self.columns.items() if column.meaning == meaning]

    def confirm(self) -> None:
        """Take everything that was in doubt as right."""
        self.doubt = ""
        for column in self.columns.values():
            column.doubt = ""


class DemandMap(Part):
    source: Literal["", "sold", "level", "meter", "delivered"] = ""
    """Empty: the first of these that the tables have."""
    method: Literal["mean", "weekday", "as given"] = "mean"
    over: Literal["calendar", "recorded"] = "calendar"
    """Whether a mean counts every day, or only the days on which the tank has a row."""
    row_covers: Literal["day", "week", "month"] = "day"
    days: Annotated[int, Field(ge=1, le=MAX_HISTORY)] | None = None
    """How many of the latest days count. The dates are not kept, since next week's files have others."""
    skip_last: Annotated[int, Field(ge=0, le=MAX_HISTORY)] = 0
    period: Literal["day", "week"] = "day"
    spread: bool = False
    """Whether to estimate the demand's standard deviation, for the long run."""


class Place(Part):
    """A longitude and a latitude, or x and y on a flat map."""

    across: Coordinate
    up: Coordinate
    town: str = ""


class ImportMapping(Part):
    format: Literal["mdirp-mapping"] = "mdirp-mapping"
    version: Literal[1] = 1
    name: str = ""
    tables: list[TableMap] = []
    """With none, the files are read by their own headings, as they are without a mapping."""
    unit: Unit = ""
    """The unit of quantities whose column names none."""
    currency: str = ""
    demand: DemandMap = DemandMap()
    depots: list[str] = []
    """Those that the user added."""
    places: dict[str, Place] = {}
    """Positions that the user gave, by site."""
    gaps: Literal["no road", "straight"] = "no road"
    """What a pair of sites is taken for, if the tables of distances leave it out."""
    truck_types: Literal["figures", "class", "size"] = "figures"
    size_classes: Annotated[int, Field(ge=1, le=12)] = 3
    fleet: Literal["listed", "any"] = "listed"
    trucks: dict[str, dict[Annotated[str, _among(*meanings.TRUCK_VALUES)], Amount]] = {}
    """Values that fill gaps, for a class or for `ALL_TRUCKS`. Without a table, each class is a type."""
    values: dict[Annotated[str, _among(*meanings.VALUES)], Amount] = {}
    """Values that fill other gaps."""
    allowed: list[Annotated[str, _among(*meanings.SHORTCUTS)]] = []
    settings: dict[str, str | float] = {}
    """Answers to the reader's questions, under the keys of ``--set``."""

    def table(self, name: str) -> TableMap | None:
        return next((table for table in self.tables if table.name == name), None)

    def columns(self, *meaning: str) -> Iterator[tuple[TableMap, str, ColumnMap]]:
        """Yield the columns of the tables in use, or only those that have one of these meanings."""
        for table in self.tables:
            for heading, column in table.columns.items() if table.role != "unused" else ():
                if not meaning or column.meaning in meaning:
                    yield table, heading, column

    def needed(self, table: TableMap) -> list[str]:
        """Return the headings of a table that have a meaning, or that a rule or a join names."""
        joined = [c.joins.column for _, _, c in self.columns() if c.joins and c.joins.table == table.name]
        meant = [heading for heading, column in table.columns.items() if column.meaning]
        return list(dict.fromkeys([*meant, *(rule.column for rule in table.rows), *joined]))

    def dumps(self) -> str:
        body = self.model_dump(mode="json", exclude_defaults=True)
        return json.dumps({"format": FORMAT, "version": self.version, **body}, ensure_ascii=False, indent=1)

    @classmethod
    def from_dict(cls, raw: Any, file_name: str = "The mapping") -> Self:
        if not isinstance(raw, dict) or raw.get("format") != FORMAT:
            way_out = "Give a file that the import's Mapping button downloaded."
            raise InputError(
                Problem(file_name, f'this is no mapping: it lacks "format": "{FORMAT}". {way_out}')
            )
        try:
            mapping = cls.model_validate(upgraded(raw, FORMAT, file_name))
        except ValidationError as error:
            raise InputError(_explained(problem, file_name) for problem in error.errors()[:20]) from None
        if mapping.values.get("periods", 1) > MAX_PERIODS:
            raise InputError(Problem(file_name, f"periods is over the limit of {MAX_PERIODS}. Lower it."))
        return mapping


def _explained(problem: Any, file_name: str) -> Problem:
    where = " › ".join(str(part) for part in problem["loc"] if part != "[key]")
    message = problem["msg"].removeprefix("Value error, ").rstrip(".")
    facts = message if problem["type"] == "value_error" else f"it is {quoted(problem['input'])}. {message}."
    return Problem(f"{file_name}, {where}", f"{facts} Correct it, or download the mapping again.")
