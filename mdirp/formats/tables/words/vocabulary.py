"""What planners call sheets, columns and settings, in English and Portuguese.

A name matches whatever its case, accents, punctuation, plurals, word order and units.
"""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from itertools import combinations

from mdirp.formats import keys
from mdirp.formats.tables.words import synonyms

Words = frozenset[str]

_BRACKETS = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)")
PER_MANY = re.compile(
    r"(?:\b(?:per|por|for|(?:a )?cada|each|every)|/|\((?=10+ ?(?:km|mi)))[ _]?"
    r"(\d+(?:[.,]000)?|hundred|cem|thousand|mil\b)[ _]?(?=[a-z])"
)
"""Matches a rate for many units, as in "cost per 100 km"."""
_LINKS = {
    "de",
    "do",
    "da",
    "dos",
    "das",
    "of",
    "the",
    "per",
    "por",
    "em",
    "in",
    "no",
    "na",
    "at",
    "on",
    "for",
}
_SHORT = {short: word for word, shorts in synonyms.SPELLINGS.items() for short in shorts.split()}


def folded(text: str) -> str:
    """Return the text in lower case, without accents, and with single spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(char for char in letters if not unicodedata.combining(char)).split())


def _singular(word: str) -> str:
    if word.endswith(("oes", "ores", "ies")) and len(word) > 5:
        return re.sub("ies$", "y", re.sub("ores$", "or", re.sub("oes$", "ao", word)))
    return word[:-1] if len(word) > 3 and word.endswith("s") else word


@lru_cache(maxsize=20_000)
def words_of(text: str) -> Words:
    plain = PER_MANY.sub(" per ", folded(_CAMEL.sub(" ", text[:200]).replace("R$", " ").replace("_", " ")))
    tokens = re.findall(r"[^\W_]+", re.sub(r"^no (?=deliver)", "without ", plain))
    kept = [token for token in tokens if token not in _LINKS] or tokens
    return frozenset(_SHORT.get(token) or _SHORT.get(_singular(token), _singular(token)) for token in kept)


def _phrase(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", folded(text[:200])))


_UNIT_WORDS = words_of(synonyms.UNIT_WORDS)
_FILLERS = frozenset().union(*map(words_of, synonyms.FILLERS.split()))


class Vocabulary:
    """Names for keys. Of two columns for one key, the one with the lower rank is the likelier."""

    def __init__(self, names: Mapping[str, str], fillers: str = "") -> None:
        self._fillers = _FILLERS.union(*map(words_of, fillers.split()))
        self._entries: dict[Words, tuple[str, int]] = {}
        self._phrases: dict[str, tuple[str, int]] = {}
        """Names that only their exact form tells from another key's, as "max routes" from "max route"."""
        for key, tiers in names.items():
            for rank, tier in enumerate(tiers.split("|")):
                for name in tier.split(","):
                    if self._entries.setdefault(words_of(name), (key, rank))[0] != key:
                        self._phrases.setdefault(_phrase(name), (key, 2 * rank))
        self._entries.pop(frozenset(), None)
        self._phrases.pop("", None)

    def match(self, text: str) -> tuple[str, int] | None:
        if self._phrases and (exact_form := self._phrases.get(_phrase(text))):
            return exact_form
        whole, bare = words_of(text), words_of(_BRACKETS.sub(" ", text[:200]))
        exact = (whole, bare, whole - _UNIT_WORDS, bare - _UNIT_WORDS)
        for words in exact:
            if entry := self._entries.get(words):
                return entry[0], 2 * entry[1]
        # As few fillers as possible are dropped, since a word can fill one name and carry another.
        spare = sorted(bare & (self._fillers | _UNIT_WORDS))[:6]
        for size in range(1, len(spare) + 1):
            found = [self._entries.get(bare.difference(dropped)) for dropped in combinations(spare, size)]
            if entries := [entry for entry in found if entry]:
                key, rank = min(entries, key=lambda entry: entry[0] == "id")
                return key, 2 * rank + 1
        return None

    def key(self, text: object) -> str | None:
        match = self.match(text) if isinstance(text, str) and text else None
        return match[0] if match else None

    def within(self, text: str) -> set[str]:
        """Return the keys whose names stand anywhere in the text."""
        words = words_of(text)
        return {key for name, (key, _) in self._entries.items() if name <= words}

    def mistyped(self, text: str, among: Iterable[str]) -> str | None:
        """Return the key `among` these whose name is a letter or two away."""
        wanted = set(among)
        spelled = {" ".join(sorted(name)): key for name, (key, _) in self._entries.items() if key in wanted}
        typed = " ".join(sorted(words_of(_BRACKETS.sub(" ", text[:200])) - _UNIT_WORDS))
        close = difflib.get_close_matches(typed, spelled, n=1, cutoff=0.87) if len(typed) > 5 else []
        return spelled[close[0]] if close else None


_NAMED_BY_GROUP = ",".join(synonyms.GROUPS.values())
TABLES = Vocabulary({**synonyms.TABLES, **synonyms.GROUPS}, "list lista table tabela data dados cadastro")
GROUPS = Vocabulary(
    {group: f"{names},{synonyms.INITIALS[group]}" for group, names in synonyms.GROUPS.items()}
)
_COLUMNS = keys.headings({name: key for name, key in keys.SITE_KEYS.items() if name != "id"})
# In the singular these words name a site or a fleet's size; `site_columns` tells them apart by their cells.
_COLUMNS |= {name: keys.SITE_KEYS[name].headings for name in ("plants", "vehicles", "fleet")}
COLUMNS = Vocabulary(
    {**_COLUMNS, **synonyms.COLUMNS, "id": synonyms.IDS.format(groups=_NAMED_BY_GROUP)}, synonyms.OWNERS
)
_SETTINGS = keys.headings(keys.SETTING_KEYS)
_SETTINGS |= {name: keys.SHEET_KEYS[name] + "," + keys.SETTING_KEYS[name].headings for name in keys.TEXT_KEYS}
_SETTINGS |= {
    name: f"{name.removeprefix('vehicle.')}, {names}"
    for name, names in _SETTINGS.items()
    if name.startswith("vehicle.") and name not in ("vehicle.id", "vehicle.capacity")
}
SETTINGS = Vocabulary({**_SETTINGS, **synonyms.SETTINGS}, "vehicle")
VEHICLE_SETTINGS = Vocabulary(synonyms.VEHICLE_SETTINGS)
VEHICLE_COLUMNS = Vocabulary(synonyms.VEHICLE_COLUMNS, "name nome")
SERIES = Vocabulary(synonyms.SERIES)
ORDERS = Vocabulary(synonyms.ORDERS)
DATE_PARTS = Vocabulary(synonyms.DATE_PARTS, "invoice sales delivery venda")
BUYERS = Vocabulary({"id": synonyms.BUYERS}, "party name code id customer nome")
LEGS = Vocabulary(synonyms.LEGS, "id name nome code codigo site")
SCHEDULE = Vocabulary(synonyms.SCHEDULE, "id name nome code codigo number numero")
HEADINGS = Vocabulary(synonyms.SETTINGS_HEADINGS)


# "Customer demand" holds demand, and "Demand notes" holds notes.
_BY_PRECEDENCE = (
    *("ignore", "durations", "distances", "demand_sd", "demand", "inflow", "settings", "vehicle", "levels"),
    *("price", "tanks", "suppliers", "plants", "customers", "products", "routes", "pickups"),
)


def table_kind(name: str) -> str | None:
    """Return what a table of this name or title holds."""
    kinds = TABLES.within(name)
    return TABLES.key(name) or next((kind for kind in _BY_PRECEDENCE if kind in kinds), None)


def has_word(text: str, words: str) -> bool:
    """Return whether the text has any of these words, in any of their spellings."""
    return not words_of(text).isdisjoint(_word_list(words))


def has_only(text: str, words: str) -> bool:
    return words_of(text) <= _word_list(words)


@cache
def _word_list(words: str) -> Words:
    return frozenset().union(*map(words_of, words.split()))


def is_known_word(text: str) -> bool:
    return any(vocabulary.key(text) for vocabulary in (COLUMNS, SERIES, LEGS, SETTINGS, HEADINGS))


def is_total(text: str) -> bool:
    """Return whether a row or column of this name may sum up others. A station can be called Total too."""
    return bool(words_of(text) & words_of(synonyms.TOTALS))
