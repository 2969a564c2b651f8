"""A run of any kind as one file, which another machine can open without solving."""

import json
from typing import Any, Literal

from mdirp.errors import InputError
from mdirp.formats.json_files import parse_json
from mdirp.formats.migrations import upgraded, version_to_hold
from mdirp.model.instance import Instance
from mdirp.model.schema import Amount, Record, Text
from mdirp.runs.recheck import results_of
from mdirp.runs.records import Contents, Run, Settings
from mdirp.runs.store import Store
from mdirp.runs.tasks import kind_named
from mdirp.solving.claims import confirm, doubt, has_claims

FORMAT = "mdirp-comparison"


class _Archive(Record):
    format: Literal["mdirp-comparison"]
    version: Literal[1, 2, 3]
    name: Text
    kind: Text
    solved_by: Text
    settings: Settings
    state: Literal["done", "stopped", "failed"]
    error: Text | None = None
    seconds: Amount
    network: dict[str, Any] | None = None
    request: dict[str, Any]
    parts: dict[str, Any]


def archive(run: Run, contents: Contents) -> bytes:
    """Return the run as a comparison file. One that is still under way is saved as stopped."""
    network = contents.network and contents.network.to_dict()
    body = {
        "format": FORMAT,
        "version": version_to_hold([network, contents.request, contents.parts]),
        "name": run.name,
        "kind": run.kind,
        "solved_by": run.version,
        "settings": run.settings.model_dump(),
        "state": "stopped" if run.active else run.state,
        "error": run.error,
        "seconds": max(0.0, run.seconds),
        "network": network,
        "request": contents.request,
        "parts": contents.parts,
    }
    return json.dumps(body, separators=(",", ":")).encode()


def open_archive(store: Store, file_name: str, data: bytes) -> Run:
    """Check a saved comparison, its plans included, and keep it as a new run.

    What it gives as proven is unconfirmed, until arithmetic or a worker has proven it again.
    """
    raw = parse_json(file_name, data.decode("utf-8-sig", errors="replace"))
    raw = upgraded(raw, FORMAT, file_name)
    if not isinstance(raw, dict) or raw.get("format") != FORMAT:
        raise InputError(f"{file_name} is not a comparison file. Choose one that mdirp saved as .mdirp.json.")
    try:
        saved = _Archive.model_validate(raw)
        network = None if saved.network is None else Instance.from_dict(saved.network)
        contents = Contents(network, saved.request, saved.parts)
        kind_named(saved.kind).verify(contents)
        if doubt([contents.request, contents.parts]):
            confirm(results_of(saved.kind, contents), solving=False)
    except InputError as error:
        raise InputError(f"{file_name} cannot be opened. {error} Save the comparison again.") from None
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        raise InputError(
            f"{file_name} is damaged, or is not a saved comparison. Save the comparison again."
        ) from None
    run = Run(
        **{key: getattr(saved, key) for key in ("name", "kind", "settings", "state", "error", "seconds")},
        id="",
        created=0,
        network_id=None,
        version=saved.solved_by,
        stopping=False,
        revision=0,
        mine=True,
        rechecking=has_claims([contents.request.get("earlier"), contents.parts]),
    )
    return store.add_finished_run(run, contents)
