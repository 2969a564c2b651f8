"""Cells that hold a list or a word: names, numbers of trucks, compartments, yes and no."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress

from mdirp.errors import InputError
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Cell, as_text
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import folded, has_word
from mdirp.limits import MAX_COMPARTMENTS
from mdirp.wording import listing, nearest, quoted

SCALED = "in the unit of the capacity"

Finder = Callable[[Cell], str | None]

_YES, _NO = ({word.strip() for word in words.split(",")} for words in (synonyms.YES, synonyms.NO))
_ALL = {"all", "any", "both", "all types", "todos", "todas", "qualquer", "ambos", "*", "-"}
_APART = re.compile(r"\s*(?:[,;/|+&\n]|\s(?:and|or|e|ou)\s)\s*", re.IGNORECASE)
_ONLY = re.compile(r"^(only|somente|apenas|s[oó]) +| +(only|somente|apenas)$", re.IGNORECASE)
_EXCEPT = re.compile(
    r"(?:(?:all|any|todos) )?(?:no|not|except|but|sem|exceto|menos|n[aã]o) +(.*)", re.IGNORECASE
)
_UP_TO = re.compile(
    r"(?:up to|at most|max\.?|at[eé]) +(.+)|(.+) (?:or smaller|and smaller|ou menor)", re.IGNORECASE
)
_NO_LIMIT = {"none", "no limit", "unlimited", "n/a", "sem limite"}
_FAMILY_MEMBER = re.compile(r"(.+) (?:[A-Z]|\d+)")
_COUNT_FIRST = re.compile(r"(?P<count>\d+) *[x×]? +(?P<name>.+)", re.IGNORECASE)
_NAME_FIRST = re.compile(r"(?P<name>.+?)(?: *[:=(×] *| +x? *)(?P<count>\d+)\)?", re.IGNORECASE)


def yes_or_no(cell: Cell) -> bool | None:
    word = folded(as_text(cell)[:40]).strip(".")
    return True if word in _YES else False if word in _NO else None


def is_metered(text: str) -> bool:
    answer = yes_or_no(text)
    if answer is None and has_word(text, "metered meter unmetered medidor"):
        return not has_word(text, "unmetered not without sem nao") and not folded(text).startswith("no")
    if answer is None:
        raise InputError("Write yes or no.")
    return answer


def is_optional(text: str) -> bool:
    answer = yes_or_no(text)
    if answer is None and folded(text) in ("optional", "candidate", "opcional", "candidata", "candidato"):
        return True
    if answer is None:
        raise InputError("Write yes or no.")
    return answer


def _as_json(text: str) -> list[object] | None:
    with suppress(ValueError, RecursionError):
        return list(json.loads(text)) if text.startswith("[") else None
    return None


def known_name(name: str, ids: Collection[str], find: Finder, noun: str) -> str:
    if found := find(name) or find(name.strip()) or find(name.strip().removesuffix("s")):
        return found
    if not ids:
        raise InputError(f"The network names no {noun}s. Give them a table with a row for each.")
    known = listing([quoted(each) for each in ids], 8, "or")
    hint = f"Did you mean {quoted(nearest(name, ids))}?" if len(ids) > 8 else f"Write {known}."
    raise InputError(f"There is no {noun} {quoted(name)}. {hint}")


def vehicle_types(text: str, capacities: Mapping[str, float], find: Finder) -> list[str] | None:
    """Return the types that the text allows, or None for all.

    "Rigid" stands for "Rigid A" and "Rigid B" where no type has that very name. "Up to Rigid" adds the
    smaller types.
    """
    families: dict[str, list[str]] = defaultdict(list)
    for name in capacities:
        if (member := _FAMILY_MEMBER.fullmatch(name)) and not find(member[1]):
            families[member[1]].append(name)
    by_spelling = {folded(family): family for family in families}
    limit = None if find(text) else _UP_TO.fullmatch(text)
    listed = (limit[1] or limit[2]) if limit else text
    if limit and folded(listed) in _NO_LIMIT:
        return None
    found = names(
        listed,
        capacities,
        lambda cell: find(cell) or by_spelling.get(folded(as_text(cell))),
        "vehicle type",
        families,
    )
    if not (limit and found):
        return found
    largest = max(capacities[name] for name in found)
    return [name for name, capacity in capacities.items() if capacity <= largest]


def names(
    text: str, ids: Collection[str], find: Finder, noun: str, families: Mapping[str, list[str]] | None = None
) -> list[str] | None:
    """Return those of `ids` that the text lists, or None for all. A family stands for its members."""
    families = families or {}
    if (exact := _as_json(text)) is not None:
        return [known_name(str(name), ids, find, noun) for name in exact]
    if whole := find(text):
        return families.get(whole, [whole])
    if all(name in ids for name in text.split(", ")):
        return text.split(", ")
    if folded(text) in _ALL:
        return None
    barred = _EXCEPT.fullmatch(text)
    parts = _APART.split(barred[1] if barred else _ONLY.sub("", text))
    listed = [known_name(part, ids, find, noun) for part in parts if part]
    found = list(dict.fromkeys(member for name in listed for member in families.get(name, [name])))
    return [name for name in ids if name not in found] if barred else found


def counts(text: str, ids: Collection[str], find: Finder) -> dict[str, int]:
    """Parse a fleet such as "2 Rigid, 1 Artic" or "Rigid: 2; Artic: 1"."""
    found: dict[str, int] = {}
    for part in filter(None, _APART.split(text)):
        forms = [match for form in (_COUNT_FIRST, _NAME_FIRST) if (match := form.fullmatch(part[:200]))]
        if not forms:
            raise InputError("Write how many there are of each type, as in 2 Rigid, 1 Artic.")
        best = max(forms, key=lambda match: bool(find(match["name"])))
        name = known_name(best["name"], ids, find, "vehicle type")
        found[name] = found.get(name, 0) + int(best["count"])
    return found


def _thousands(found: re.Match[str]) -> str:
    return f"{1000 * float(found[1].replace(',', '.')):.0f}"


def _pieces(text: str) -> list[set[float]]:
    """Return what each compartment's size may be."""
    text = re.sub(
        r"(?<![\d.,])(\d+(?:[.,]\d)?) ?(?:k|mil)\b", _thousands, text.strip("[]() "), flags=re.IGNORECASE
    )
    has_marks = re.search(r"[+/;|]|\d ?- ?\d|, | e | and ", text)
    apart = r"[+/;|]|(?<!e)-|, | e | and " if has_marks else r"(?<=\d) +(?=\d)|,(?!\d{3}\b)|(?<=\d{4}),"
    pieces = []
    for piece in filter(None, map(str.strip, re.split(apart, text))):
        factors = [
            possible_numbers(factor) for factor in re.split(r" *[x×*] *| de ", piece, flags=re.IGNORECASE)
        ]
        if len(factors) == 2 and all(factors) and min(factors[0]) > MAX_COMPARTMENTS:
            factors.reverse()
        times = min(factors[0], default=0) if len(factors) == 2 else 1
        if len(factors) > 2 or not all(factors) or times not in range(1, 100) or min(factors[-1]) < 0:
            raise InputError("Write their sizes, as in 5000+5000+3000.")
        pieces += [factors[-1]] * int(times) * (factors[-1] != {0})
    return pieces


def compartments(text: str, capacity: float | None, usual_tank: float) -> tuple[list[float] | None, str]:
    """Return the compartments' sizes, and a remark if they were given in thousands or only counted."""
    exact = _as_json(text)
    if exact and all(isinstance(size, int | float) for size in exact):
        return [float(str(size)) for size in exact], ""
    if yes_or_no(text) is False or not (pieces := _pieces(text[:400])):
        return None, ""
    if len(pieces) > MAX_COMPARTMENTS:
        raise InputError(f"A vehicle has at most {MAX_COMPARTMENTS}. Join the smallest ones.")
    large, small = [max(piece) for piece in pieces], [min(piece) for piece in pieces]
    if capacity is None:
        if sum(small) * 100 < usual_tank and sum(large) != sum(small):
            return large, ""
        return (
            ([1000 * size for size in large], "in thousands")
            if sum(large) * 100 < usual_tank
            else (small if usual_tank < 1000 else large, "")
        )
    for sizes, factor in ((large, 1), (small, 1), (small, 1000), (large, 0.001)):
        if math.isclose(sum(sizes) * factor, capacity, abs_tol=1e-4):
            return [float(f"{size * factor:.15g}") if factor != 1 else size for size in sizes], SCALED * (
                factor != 1
            )
    if len(large) == 1 and large[0] in range(1, MAX_COMPARTMENTS + 1):
        return [capacity / large[0]] * int(large[0]), "since only their number is given"
    return large, ""
