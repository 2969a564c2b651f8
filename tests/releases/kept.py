"""What each release stored: a folder for each, written by record.py and never changed."""

import json
from pathlib import Path

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/pages.json"))
SIMULATION = "--policy ML-ML --periods 9 --runs 2 --uncertainty 0.1 --iterations 100 --threads 1"


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))
