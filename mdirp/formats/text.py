"""Bytes to text: marked encodings, UTF-8, and the code page whose letters make a language."""

import codecs
import re
from collections import Counter
from itertools import islice

from mdirp.formats.reading import Choice, Findings
from mdirp.formats.sources import Source, refusal
from mdirp.wording import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_PORTUGUESE = "áàâãçéêíóôõúü"
_WESTERN = (_PORTUGUESE, "áéíóúñü", "àâæçéèêëîïôœùûü", "äöüßé", "àèéìòù", "åäöæøé", "áðéíóúýþæö")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäľĺôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_CODE_PAGES = {
    "cp1252": ("Western European", _WESTERN),
    "cp1250": ("Central European", _CENTRAL),
    "cp1254": ("Turkish", ("çğıİöşüâ",)),
    "cp850": ("MS-DOS", _WESTERN[:4]),
    "mac_roman": ("Macintosh", _WESTERN[:4]),
    "cp1257": ("Baltic", ("ąčęėįšųūž", "āčēģīķļņšūž")),
    "cp1251": ("Cyrillic", ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",)),
    "cp1253": ("Greek", ("αβγδεζηθικλμνξοπρστυφχψωςάέήίόύώϊϋ",)),
    "cp1255": ("Hebrew", ()),
    "cp1256": ("Arabic", ()),
    "cp932": ("Japanese", ()),
    "cp936": ("Chinese", ()),
    "cp949": ("Korean", ()),
}
_PUNCTUATION = "\xa0–—‘’“”€£°ºª²³…"
_STRAY = re.compile("[\udc80-\udcff]")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")


def decode(source: Source, findings: Findings) -> str:
    data = source.data
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            damage = f"the text is marked as {encoding} but is broken at byte {error.start:,}"
            raise refusal(source.name, f"{damage}. Save it again as UTF-8.") from None
        _require_text(source, data[:4096].decode("latin-1"))
        text = _nearly_utf8(source, findings) or _from_code_page(source, findings)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    _require_text(source, text)
    return text


def _require_text(source: Source, text: str) -> None:
    if not text or text.isspace():
        raise refusal(source.name, "the file is empty. Choose the file that holds the data.")
    if text.count("\x00", 0, 4096) > min(len(text), 4096) / 50 or text.startswith("%PDF"):
        raise refusal(source.name, "this is not a workbook, a CSV or JSON. Save the data as .xlsx or .csv.")


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _nearly_utf8(source: Source, findings: Findings) -> str | None:
    """Decode UTF-8 into which an editor has put a few letters of the Western code page."""
    text = source.data.decode(errors="surrogateescape")
    strays = [match.start() for match in islice(_STRAY.finditer(text), 1000)]
    sound = len(source.data) - len(text)
    if "read.encoding" in findings.settings or len(strays) == 1000 or sound < 2 * len(strays):
        return None
    text = _STRAY.sub(lambda match: bytes([ord(match[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    line = text.count("\n", 0, strays[0]) + 1
    findings.warnings.append(
        f"{source.name}, line {line}: a byte is not UTF-8, and is read as {quoted(text[strays[0]])}. "
        "Check the spelling there, and save the file as UTF-8."
    )
    return text


def _from_code_page(source: Source, findings: Findings) -> str:
    start = re.search(rb"[\x80-\xff]", source.data)
    first = max(0, start.start() - 20) if start else 0
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(source.data[first : first + 200_000])))[:500]
    chosen = findings.settings.get("read.encoding")
    fit = {page: _fit(words, page) for page in _CODE_PAGES}
    page = chosen or max(fit, key=lambda name: fit[name] + 0.2 * (name == "cp1252"))
    examples = {name: quoted(b", ".join(words[:3]).decode(name, "replace")) for name in _CODE_PAGES}
    options = {name: f"{label} ({name}): {examples[name]}" for name, (label, _) in _CODE_PAGES.items()}
    doubtful = not chosen and (page != "cp1252" or fit[page] < 0.95)
    findings.offer(Choice("read.encoding", "Which spelling is right?", options, page, doubtful))
    way_out = "Choose the code page with --set read.encoding=cp1250, say, or save the file as UTF-8."
    try:
        text = source.data.decode(page)
    except UnicodeError:
        raise refusal(source.name, f"the text is neither UTF-8 nor {page}. {way_out}") from None
    line = f"{source.name}: read with the code page {page}"
    if doubtful:
        findings.warnings.append(f"{line}, which gives {examples[page]}. Is that misspelt? {way_out}")
    else:
        findings.notes.append(f"{line} (--set read.encoding=... takes another).")
    return text


def _fit(words: list[bytes], page: str) -> float:
    """Return the share of a text's special characters that one language of this code page uses."""
    letters: Counter[str] = Counter()
    for word in (raw.decode(page, "replace") for raw in words):
        special = [char for char in word if not char.isascii()]
        is_latin = page not in ("cp1251", "cp1253")
        is_plausible = len(special) < max(3, len(word)) if is_latin else len(special) == len(word)
        is_plausible &= word.isupper() or word[1:] == word[1:].lower()
        letters.update(special if is_plausible else "?" * len(special))
    alphabets = [alphabet + alphabet.upper() + _PUNCTUATION for alphabet in _CODE_PAGES[page][1]]
    best = max((sum(n for char, n in letters.items() if char in known) for known in alphabets), default=0)
    return best / max(1, letters.total())
