"""What planners call sheets, columns and settings, in English and Portuguese.

A name matches whatever its case, accents, punctuation, plurals, word order and units.
"""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import combinations

from mdirp.formats.tables.words import synonyms

Words = frozenset[str]

_BRACKETS = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)")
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
    """Lower case, without accents, and with single spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(char for char in letters if not unicodedata.combining(char)).split())


def _singular(word: str) -> str:
    if word.endswith(("oes", "ores", "ies")) and len(word) > 5:
        return re.sub("ies$", "y", re.sub("ores$", "or", re.sub("oes$", "ao", word)))
    return word[:-1] if len(word) > 3 and word.endswith("s") else word


@lru_cache(maxsize=20_000)
def words_of(text: str) -> Words:
    tokens = re.findall(r"[^\W_]+", folded(_CAMEL.sub(" ", text[:200]).replace("R$", " ")))
    kept = [token for token in tokens if token not in _LINKS] or tokens
    return frozenset(_SHORT.get(token) or _SHORT.get(_singular(token), _singular(token)) for token in kept)


_UNIT_WORDS = words_of(synonyms.UNIT_WORDS)
_FILLERS = frozenset().union(*map(words_of, synonyms.FILLERS.split()))


class Vocabulary:
    """Names for keys. Of two columns for one key, the one with the lower rank is the likelier."""

    def __init__(self, names: Mapping[str, str], fillers: str = "") -> None:
        self._fillers = _FILLERS | words_of(fillers)
        self._entries: dict[Words, tuple[str, int]] = {}
        for key, tiers in names.items():
            for rank, tier in enumerate(tiers.split("|")):
                for name in tier.split(","):
                    self._entries.setdefault(words_of(name), (key, rank))
        self._entries.pop(frozenset(), None)

    def match(self, text: str) -> tuple[str, int] | None:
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
        """The keys whose names stand anywhere in the text."""
        words = words_of(text)
        return {key for name, (key, _) in self._entries.items() if name <= words}

    def mistyped(self, text: str, keys: Iterable[str]) -> str | None:
        """The one of `keys` whose name is a letter or two away."""
        wanted = set(keys)
        spelled = {" ".join(sorted(name)): key for name, (key, _) in self._entries.items() if key in wanted}
        typed = " ".join(sorted(words_of(_BRACKETS.sub(" ", text[:200])) - _UNIT_WORDS))
        close = difflib.get_close_matches(typed, spelled, n=1, cutoff=0.87) if len(typed) > 5 else []
        return spelled[close[0]] if close else None


_NAMED_BY_GROUP = ",".join(synonyms.GROUPS.values())
TABLES = Vocabulary({**synonyms.TABLES, **synonyms.GROUPS}, "list lista table tabela data dados cadastro")
GROUPS = Vocabulary(
    {group: f"{names},{synonyms.INITIALS[group]}" for group, names in synonyms.GROUPS.items()}
)
COLUMNS = Vocabulary({**synonyms.COLUMNS, "id": synonyms.IDS.format(groups=_NAMED_BY_GROUP)}, synonyms.OWNERS)
SETTINGS = Vocabulary(synonyms.SETTINGS)
VEHICLE_SETTINGS = Vocabulary(synonyms.VEHICLE_SETTINGS)
SERIES = Vocabulary(synonyms.SERIES)
LEGS = Vocabulary(synonyms.LEGS, "id name nome code codigo site")
SCHEDULE = Vocabulary(synonyms.SCHEDULE, "id name nome code codigo number numero")
HEADINGS = Vocabulary(synonyms.SETTINGS_HEADINGS)


def is_known_word(text: str) -> bool:
    return any(vocabulary.key(text) for vocabulary in (COLUMNS, SERIES, LEGS, SETTINGS, HEADINGS))


def is_total(text: str) -> bool:
    """Whether a row or column with this name may sum up others. A fuel station can be called Total too."""
    return bool(words_of(text) & words_of(synonyms.TOTALS))
