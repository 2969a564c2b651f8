"""What a reading takes by default: a name for the network, and notes on plain distribution's defaults."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from mdirp.errors import Path
from mdirp.formats.reading import Findings
from mdirp.model.defaults import left_out
from mdirp.model.instance import Instance
from mdirp.wording import listing, quoted

_LONGEST_NAME = 60


def name_after(plants: Iterable[str]) -> str:
    """Return a name for a network that came as loose files, such as "Deliveries from Leeds and York"."""
    names = [name for name in plants if name]
    titles = (f"Deliveries from {listing(names, most)}" for most in (3, 2) if names)
    return next((title for title in titles if len(title) <= _LONGEST_NAME), "Imported network")


def note_defaults(raw: dict[str, Any], instance: Instance, findings: Findings) -> None:
    """Add a note for each key that `raw`, the content behind `instance`, left to its default."""
    paths: dict[tuple[str, str], list[Path]] = defaultdict(list)
    for path in left_out(raw):
        paths[str(path[0]), str(path[-1])].append(path)
    if not instance.needs_input and any(key == "input_ratio" for _, key in paths):
        findings.notes.append("By default, the plants can load all that they deliver.")
    elif products := paths.get(("products", "input_ratio")):
        findings.notes.append(f"By default, input_ratio is 0 for {_whom(raw, 'products', products)}.")
    holders = list(_groups(raw, paths, "holding_cost", instance.needs_input))
    if holders:
        findings.notes.append(f"By default, keeping stock costs nothing at {' and at '.join(holders)}.")
    if instance.needs_input and (plants := paths.get(("plants", "initial_stock"))):
        findings.notes.append(f"By default, there is no opening stock at {_whom(raw, 'plants', plants)}.")


def _groups(
    raw: dict[str, Any], paths: dict[tuple[str, str], list[Path]], key: str, with_plants: bool
) -> Iterator[str]:
    for group in ("customers", "plants") if with_plants else ("customers",):
        if (group, key) in paths:
            yield _whom(raw, group, paths[group, key])


def _whom(raw: dict[str, Any], group: str, paths: list[Path]) -> str:
    """Return "the plants" if the paths cover the whole group, and else the first few names."""
    names = dict.fromkeys(quoted(raw[group][path[1]]["id"]) for path in paths)
    records = sum(len(record.get("tanks") or [record]) for record in raw[group])
    return f"the {group}" if len(paths) == records else listing(list(names), 3)
