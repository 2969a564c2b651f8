"""Small made-up networks with known answers. MDIRP_CASES may name a second folder with the same layout.

The optima in the `tiny` folders are recorded by `python -m tests.cases.record`. The other answers are worked
out on paper, as the column `why` says.
"""

import csv
import math
import os
from pathlib import Path

OWN = Path(__file__).parent
OUTSIDE = Path(os.environ["MDIRP_CASES"]).resolve() if os.environ.get("MDIRP_CASES") else None


def reference(folder, name="reference.csv", *, most=None):
    """Return a table's rows, or at `most` so many. The step is odd, so that it goes round the four pairs."""
    with (folder / name).open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table))
    return rows[:: math.ceil(len(rows) / most) | 1] if most else rows
