"""Files in, `Instance` and `Plan` out, and back."""

import json
import os
from collections.abc import Mapping
from pathlib import Path

from mdirp.formats.json_files import dumps
from mdirp.instance import Instance
from mdirp.plan import Plan

__all__ = ["dumps", "read", "read_plan", "write"]


def read(*files: str | os.PathLike[str], settings: Mapping[str, object] | None = None) -> Instance:
    return Instance.from_dict(json.loads(Path(files[0]).read_bytes()))


def read_plan(file: str | os.PathLike[str]) -> Plan:
    return Plan.from_dict(json.loads(Path(file).read_bytes()))


def write(value: Instance | Plan, file: str | os.PathLike[str]) -> None:
    Path(file).write_text(dumps(value), encoding="utf-8")
