"""Names reduced to what stays the same however people type them."""

import re
import unicodedata

_OWN_LETTERS = {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th", "ħ": "h"}
_DROPPED = re.compile("[\u0300-\u036f'’‘ʻʼ`´]")
_BETWEEN_WORDS = re.compile(r"[^\w\n]+")


def folded(text: str) -> str:
    """Return the text in lower case, without accents or punctuation. Line breaks stay."""
    text = _DROPPED.sub("", unicodedata.normalize("NFKD", text.replace("´", "").casefold()))
    for letter, plain in _OWN_LETTERS.items():
        text = text.replace(letter, plain)
    return _BETWEEN_WORDS.sub(" ", text).strip(" ")
