"""Users' text made inert for each medium. Sentences and tables stay plain until they are shown."""

import html
import json
import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit turns :smile:, -> and the like into symbols even when they are escaped.
_SHORTCUTS = re.compile(r":(?=[\w+/-]+:)|<(?=[-=])|-(?=[->])|[>~](?==)")
_WORD_JOINER = "\u2060"
_JSON_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')
_ACTIVE = re.compile(r"[<>&{}$`_]")


def for_markdown(text: str) -> str:
    """Escape text for Streamlit's labels, captions and alerts, which render Markdown and maths."""
    joined = _SHORTCUTS.sub(rf"\g<0>{_WORD_JOINER}", text.strip())
    return _PUNCTUATION.sub(r"\\\g<0>", joined).replace("\n", "  \n")


def for_plotly(text: str) -> str:
    """Escape text for Plotly's titles, labels and hover templates."""
    return html.escape(text, quote=False).replace("%", "&#37;")


def for_script(value: object) -> str:
    """JSON that passes unchanged through a script element, Jinja and streamlit-folium's renaming."""

    def inert(string: re.Match[str]) -> str:
        return _ACTIVE.sub(lambda found: f"\\u{ord(found[0]):04x}", string[0])

    return _JSON_STRING.sub(inert, json.dumps(value, separators=(",", ":")))


def for_file_name(text: str) -> str:
    """The stem of a download's name."""
    return re.sub(r"\W+", "-", text).strip("-")[:80] or "mdirp"
