"""Instances and plans to files, whole or not at all."""

import os
import secrets
from pathlib import Path

from mdirp.formats.json_files import dumps
from mdirp.formats.sources import refusal
from mdirp.formats.workbook_writer import workbook_bytes
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan


def write(value: Instance | Plan, file: str | os.PathLike[str]) -> None:
    """Save as JSON, or an instance as a workbook if the name ends in .xlsx."""
    suffix = Path(file).suffix.lower()
    if suffix in (".json", ""):
        write_bytes(dumps(value).encode(), file)
    elif suffix == ".xlsx" and isinstance(value, Instance):
        write_bytes(workbook_bytes(value), file)
    else:
        kinds = ".json or .xlsx" if isinstance(value, Instance) else ".json"
        raise refusal(str(file), f"this cannot be saved as {suffix}. End the name in {kinds}.")


def write_bytes(data: bytes, file: str | os.PathLike[str]) -> None:
    """Write a file, and its folder if need be. If writing fails, a file of that name stays as it was."""
    path = Path(file)
    try:
        if path.exists() and not path.is_file():  # a pipe or device, such as /dev/stdout
            path.write_bytes(data)
        else:
            _replace(path.resolve(), data)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        way_out = "Close it in other programs, or choose another place."
        raise refusal(str(file), f"the file cannot be written ({reason}). {way_out}") from None


def _replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".mdirp-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
