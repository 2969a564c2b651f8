"""The version of each stored JSON format, and the steps that bring an earlier one up to it.

To change a format, add a step here, and a test that opens the old form. The database's steps are in
runs/database.py.
"""

from collections.abc import Callable, Iterator
from typing import Any

from mdirp.errors import InputError
from mdirp.wording import quoted

Json = dict[str, Any]


def _only_added_to(raw: Json) -> Json:
    return raw


STEPS: dict[str, tuple[Callable[[Json], Json], ...]] = {
    "mdirp-instance": (_only_added_to, _only_added_to),
    "mdirp-plan": (_only_added_to, _only_added_to),
    "mdirp-comparison": (_only_added_to, _only_added_to),
    "mdirp-mapping": (),
    "mdirp-study": (_only_added_to, _only_added_to),
    "mdirp-study-answer": (_only_added_to, _only_added_to),
}
"""For each format, the step from version 1 to 2, then from 2 to 3, and so on."""


class LaterVersionError(InputError):
    """Written by a later release. It must be neither read nor overwritten."""


def newest(format_name: str) -> int:
    return len(STEPS[format_name]) + 1


def upgraded(raw: Any, format_name: str, file_name: str = "The file") -> Any:
    """Return a file's content in today's form. Content of another format is left for its reader to refuse."""
    if not isinstance(raw, dict) or raw.get("format") not in (None, format_name):
        return raw
    version = raw.get("version")
    if type(version) is not int or version < 1:
        return raw
    if version > newest(format_name):
        raise LaterVersionError(
            f"{file_name} has version {quoted(version)}, so it was written by a later mdirp: this one reads "
            f"up to version {newest(format_name)}. Upgrade mdirp."
        )
    for step in STEPS[format_name][version - 1 :]:
        raw = step(raw)
    return raw


def version_to_hold(content: Any) -> int:
    """Return the version for a file that holds networks or plans, which is the highest of theirs.

    So an earlier release opens what it can read, and refuses the rest as a whole.
    """
    return max((each.get("version", 1) for each in objects_in(content) if _is_stamped(each)), default=1)


def _is_stamped(raw: Json) -> bool:
    return isinstance(raw.get("format"), str) and raw["format"] in STEPS


def objects_in(content: Any) -> Iterator[Json]:
    """Yield every object in some JSON, outermost first, without looking into networks and plans."""
    if isinstance(content, dict):
        yield content
        content = [] if content.get("format") in ("mdirp-instance", "mdirp-plan") else content.values()
    elif not isinstance(content, list | tuple):
        return
    for inner in content:
        yield from objects_in(inner)
