"""What each release stored: a folder for each, written by record.py and never changed."""

import json
from pathlib import Path

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/pages.json"))


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))
