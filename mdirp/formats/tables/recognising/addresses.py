"""The columns that give a site's town, state and country."""

from dataclasses import replace

from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.recognising.layout import Column, Table
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import Vocabulary

ADDRESS = ("town", "state", "country")
_HEADINGS = Vocabulary(
    {
        "town": """town, city, cidade, municipio, municipality, ciudad, ville, stadt, ort, comune, citta,
            miasto, city state, city uf, cidade uf, cidade estado, municipio uf, town city, city and state
            | locality, localidade, localidad, village, settlement, commune, gemeinde, vila""",
        "state": """state, uf, estado, province, provincia, state province, state or province, prov,
            bundesland, unidade federativa, voivodeship, wojewodztwo, prefecture""",
        "country": "country, pais, nation, pays, iso country",
    },
    f"""name nome code codigo sigla nearest delivery entrega address endereco {synonyms.OWNERS} filling
        or ou village municipality locality city cidade vila suburb""",
)
_BOTH = -2
"""The rank of a column that the user calls the town, and that names the sites too."""


def mark_addresses(table: Table) -> None:
    """Mark the columns of towns, states and countries. One of towns may still name the sites."""
    found: dict[str, Column] = {}
    for column in table.columns[:60]:
        key = _HEADINGS.key(column.label) if column.key in (None, "id") and not column.period else None
        cells = table.sample(column.index, 20) if key else []
        if key and 2 * sum(bool(possible_numbers(cell)) for cell in cells) < len(cells):
            found.setdefault(key, column)
    rivals = [
        c for c in table.columns if c.key == "id" and c not in found.values() and table.sample(c.index, 20)
    ]
    for key, column in found.items():
        if key != "town" or column.key is None or any(other.rank < column.rank for other in rivals):
            table.columns[column.index] = replace(column, key=key, rank=0, is_alias=key == "town")


def name_by_town(table: Table) -> None:
    if not table.column("id") and (column := table.column("town")):
        table.rename(column, "id", _BOTH)


def town_column(table: Table) -> Column | None:
    """Return the column of towns. Beside a state or a country and no coordinates, the sites' names serve."""
    if column := table.column("town"):
        return column
    names = [column for column in table.columns if column.key == "id" or column.is_alias]
    if headed := [
        column for column in names if column.rank == _BOTH or _HEADINGS.key(column.label) == "town"
    ]:
        return headed[0]
    is_placed = any(map(table.column, ("lat", "x", "position")))
    return table.column("id") if not is_placed and any(map(table.column, ADDRESS)) else None


def is_placed_by_town(table: Table) -> bool:
    return town_column(table) is not None and not table.column("x")
