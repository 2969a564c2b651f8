"""Any readable files to a network or a plan. A file's content, not its name, decides how it is read."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from mdirp.errors import InputError
from mdirp.formats.benchmark_files import is_benchmark, parse_benchmark
from mdirp.formats.json_files import parse_json
from mdirp.formats.reading import Findings, Reading, ReadingError
from mdirp.formats.settings import checked_settings, with_settings
from mdirp.formats.slips import likely_slips
from mdirp.formats.sources import File, Source, gather, refusal
from mdirp.formats.text import decode
from mdirp.instance import Instance
from mdirp.plan import Plan

_JSON_START = re.compile(r'\s*(\{|\[\s*[\[{"\]\d])')


def load(
    files: Iterable[File] | str | os.PathLike[str], *, settings: Mapping[str, Any] | None = None
) -> Reading:
    """A network from paths or (name, bytes) uploads. `ReadingError` holds all of their problems."""
    findings = Findings()
    try:
        findings.settings = checked_settings(settings)
        sources = gather([files] if isinstance(files, str | os.PathLike) else files, findings.notes)
        instance = _network(sources, findings)
    except InputError as error:
        findings.problems += error.problems
    if findings.problems:
        raise ReadingError(findings)
    warnings = (*findings.warnings, *likely_slips(instance))
    return Reading(instance, tuple(findings.notes), warnings, tuple(findings.choices.values()))


def read(*files: File, settings: Mapping[str, Any] | None = None) -> Instance:
    """The network in an instance file, a benchmark file, a workbook, CSV files or a zip."""
    return load(files, settings=settings).instance


def read_plan(file: File, instance: Instance | None = None) -> Plan:
    """The plan in a plan file or a schedule. A schedule needs `instance` if its periods are labels."""
    findings = Findings()
    source = gather([file], findings.notes)[0]
    return Plan.from_dict(parse_json(source.name, decode(source, findings)))


def _is_json(source: Source, text: str) -> bool:
    return source.suffix == ".json" or bool(_JSON_START.match(text[:10_000]))


def _network(sources: list[Source], findings: Findings) -> Instance:
    texts = [None if source.is_workbook else decode(source, findings) for source in sources]
    for source, text in zip(sources, texts, strict=True):
        if text is None or not (_is_json(source, text) or is_benchmark(source, text)):
            continue
        if len(sources) > 1:
            raise refusal(source.name, "this file is a whole network. Give it alone, without other files.")
        if _is_json(source, text):
            return _validated(source, parse_json(source.name, text), findings)
        return _validated(source, parse_benchmark(source, text, findings), findings)
    raise InputError("Tables cannot be read yet.")


def _validated(source: Source, raw: Any, findings: Findings) -> Instance:
    if findings.problems:
        raise InputError([])
    if isinstance(raw, dict):
        named = raw if raw.get("name") is not None else {**raw, "name": source.stem}
        raw = with_settings(named, findings.settings, findings.notes)
    try:
        return Instance.from_dict(raw)
    except InputError as error:
        raise InputError(replace(p, place=p.place or source.name) for p in error.problems) from None
