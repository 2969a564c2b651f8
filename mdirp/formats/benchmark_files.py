"""The .dat files of the DIMACS challenge and of Archetti et al. (2007)."""

import re
from itertools import islice
from typing import Any

from mdirp.formats.reading import Findings
from mdirp.formats.sources import Source, refusal
from mdirp.limits import MAX_SITES
from mdirp.wording import count, quoted

_HEAD = ("nodes", "periods", "vehicle_capacity", "vehicles")
_DEPOT = ("id", "x", "y", "initial_stock", "inflow", "holding_cost")
_CUSTOMER = ("id", "x", "y", "initial_stock", "capacity", "min_stock", "demand", "holding_cost")
_START = re.compile(r"\s*\d+([ \t]+[\d.]+){2,3}[ \t]*[\r\n]\s*[01]([ \t]+\S+){5}[ \t]*[\r\n]")


def is_benchmark(source: Source, text: str) -> bool:
    return bool(_START.match(text[:1000]) or (source.suffix == ".dat" and re.match(r"\s*\d", text[:1000])))


def parse_benchmark(source: Source, text: str, findings: Findings) -> dict[str, Any]:
    numbered = ((number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip())
    lines = [(f"{source.name}, line {n}", line) for n, line in islice(numbered, MAX_SITES + 2)]
    is_original = len(lines[0][1].split(maxsplit=4)) == 3
    head = _record(*lines[0], _HEAD[:3] if is_original else _HEAD, findings)
    if head["nodes"] > MAX_SITES:
        raise refusal(
            source.name, f"the network has {quoted(head['nodes'])} sites; the limit is {MAX_SITES:,}."
        )
    if head["nodes"] != len(lines) - 1 or len(lines) < 3:
        facts = (
            f"it announces {quoted(head['nodes'])} nodes, but the file has {count(len(lines) - 1, 'line')}"
        )
        raise refusal(lines[0][0], f"{facts} of them. Give the depot and each customer one line.")
    depot = _record(*lines[1], _DEPOT, findings)
    customers = [_record(*line, _CUSTOMER, findings) for line in lines[2:]]
    findings.notes.append(f"{source.name}: a benchmark file, read as plant P0 and customers C1 onwards.")
    return {
        "name": source.stem,
        "periods": head["periods"],
        "input_ratio": 1,
        "distance": "euclidean_rounded",
        "vehicle": {"capacity": head["vehicle_capacity"]},
        "plants": [{**depot, "id": "P0", "max_vehicles": head.get("vehicles", 1)}],
        "customers": [{**site, "id": f"C{site['id'] - depot['id']:g}"} for site in customers],
    }


def _record(place: str, line: str, keys: tuple[str, ...], findings: Findings) -> dict[str, float]:
    words = line.split(maxsplit=len(keys))
    try:
        return dict(zip(keys, map(float, words), strict=True))
    except ValueError:
        findings.refuse(place, f"{quoted(line.strip())} is not {len(keys)} numbers. Write: {' '.join(keys)}.")
        if "nodes" in keys:
            raise refusal("", "A benchmark file starts with its sizes.") from None
        return dict.fromkeys(keys, 0.0)
