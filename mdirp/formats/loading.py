"""Any readable files to a network or a plan. A file's content, not its name, decides how it is read."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from mdirp.errors import InputError, Problem
from mdirp.formats.benchmark_files import is_benchmark, parse_benchmark
from mdirp.formats.defaults import note_defaults
from mdirp.formats.json_files import parse_json, require_our_layout
from mdirp.formats.mapping.applying.network import apply
from mdirp.formats.mapping.fitting import fitted
from mdirp.formats.mapping.schema import FORMAT, ImportMapping
from mdirp.formats.mapping.sheets import Tables
from mdirp.formats.migrations import upgraded
from mdirp.formats.plausibility import check_plausibility
from mdirp.formats.reading import Findings, Reading, ReadingError
from mdirp.formats.routing_files import is_routing_file, parse_routing_file
from mdirp.formats.settings import NAMED_KEYS, checked_settings, with_settings
from mdirp.formats.sources import File, Source, gather, refusal
from mdirp.formats.tables.grids.csv_files import csv_grid
from mdirp.formats.tables.grids.grid import Grid
from mdirp.formats.tables.grids.workbooks import workbook_grids
from mdirp.formats.tables.network import network_of
from mdirp.formats.tables.schedule import plan_of
from mdirp.formats.text import decode
from mdirp.limits import MAX_CELLS, MAX_COLUMNS
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.wording import nearest, quoted

_JSON_START = re.compile(r'\s*(\{\s*["}\']|\[\s*[\[{"\]\d])')
_MAPPING_START = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"format"\s*:\s*"%b"' % FORMAT.encode())


MappingLike = File | Mapping[str, Any] | ImportMapping
"""A mapping's file, or that file's content."""


def load(
    files: Iterable[File] | str | os.PathLike[str],
    *,
    settings: Mapping[str, Any] | None = None,
    mapping: MappingLike | None = None,
) -> Reading:
    """Read a network from paths or (name, bytes) uploads. `ReadingError` holds all of their problems."""
    findings = Findings()
    instance = None
    try:
        sources = gather([files] if isinstance(files, str | os.PathLike) else files, findings.notes)
        sources, enclosed = without_mapping(sources)
        saved = enclosed if mapping is None else read_mapping(mapping)
        findings.settings = checked_settings((saved and saved.settings) or {}) | checked_settings(settings)
        instance = (
            _mapped(sources, saved, findings) if saved and saved.tables else _network(sources, findings)
        )
        _require_answers_used(findings)
    except InputError as error:
        findings.problems += error.problems
    if findings.problems or instance is None:
        raise ReadingError(findings)
    warnings = tuple(dict.fromkeys(findings.warnings))
    choices = tuple(findings.choices.values())
    return Reading(instance, tuple(findings.notes), warnings, choices, findings.placed)


def read(
    *files: File, settings: Mapping[str, Any] | None = None, mapping: MappingLike | None = None
) -> Instance:
    """Return the network in an instance file, a benchmark file, a workbook, CSV files or a zip."""
    return load(files, settings=settings, mapping=mapping).instance


def read_mapping(mapping: MappingLike) -> ImportMapping:
    if isinstance(mapping, ImportMapping):
        return mapping
    if isinstance(mapping, Mapping):
        return ImportMapping.from_dict(dict(mapping))
    source, *others = gather([mapping], [])
    text = "" if others or source.is_workbook else decode(source, Findings())
    raw = parse_json(source.name, text) if _is_json(source, text) else None
    return ImportMapping.from_dict(raw, source.name)


def is_mapping(data: bytes) -> bool:
    return bool(_MAPPING_START.match(data[:200]))


def without_mapping(sources: list[Source]) -> tuple[list[Source], ImportMapping | None]:
    """Return the other files, and the mapping that came along with them, if one did."""
    found = [source for source in sources if is_mapping(source.data)]
    if len(found) > 1:
        raise refusal(found[1].name, f"{found[0].name} is a mapping too. Give one of them.")
    if found and len(sources) == 1:
        raise refusal(
            found[0].name, "this is a mapping, which holds no data. Give it together with the tables."
        )
    rest = [source for source in sources if source not in found]
    return rest, read_mapping((found[0].name, found[0].data)) if found else None


def are_tables(sources: list[Source]) -> bool:
    """Return whether any of the files could be a table, going by how they start."""
    starts = [(source, source.data[:100_000].decode(errors="ignore").lstrip("\ufeff")) for source in sources]
    return any(source.is_workbook or not _is_network(source, text) for source, text in starts)


def _is_network(source: Source, text: str) -> bool:
    return _is_json(source, text) or is_routing_file(text) or is_benchmark(source, text)


def open_tables(sources: list[Source], settings: Mapping[str, Any]) -> Tables:
    """Return the tables among the files. Instance and benchmark files are passed over."""
    findings = Findings(settings)
    pairs = zip(sources, _texts(sources, findings), strict=True)
    kept = [(s, text) for s, text in pairs if text is None or not _is_network(s, text)]
    if not (grids := _grids([source for source, _ in kept], [text for _, text in kept])):
        raise refusal(
            sources[0].name, "there is no table to apply a mapping to. Give CSV files or a workbook."
        )
    if findings.problems:
        raise InputError(findings.problems)
    return Tables(_name(sources), grids, findings)


def _mapped(sources: list[Source], saved: ImportMapping, findings: Findings) -> Instance | None:
    tables = open_tables(sources, findings.settings)
    mapping = fitted(saved, tables)
    outcome = apply(tables, mapping, findings.settings)
    unknown = [name for name in tables.grids if not mapping.table(name)]
    findings.warnings += [
        f"{name}: the mapping does not know this table, so it is not used." for name in unknown
    ]
    findings.problems += [Problem(message.place, message.text) for message in outcome.problems]
    notes, warnings = outcome.told()
    findings.notes += notes
    findings.warnings += warnings
    findings.placed, findings.answered = outcome.findings.placed, outcome.findings.answered
    return outcome.instance


def _name(sources: list[Source]) -> str:
    """Return the name of the one file, or of the files' folder or zip. Loose files give none."""
    return sources[0].stem if len(sources) == 1 else sources[0].within


def read_plan(
    file: File | list[File], instance: Instance | None = None, *, warnings: list[str] | None = None
) -> Plan:
    """Return the plan in a plan file or a schedule. A schedule needs `instance` if its periods are labels.

    Doubts about a schedule are added to `warnings`.
    """
    findings = Findings()
    sources = gather(file if isinstance(file, list) else [file], findings.notes)
    texts = _texts(sources, findings)
    if texts[0] is not None and _is_json(sources[0], texts[0]):
        return Plan.from_dict(upgraded(parse_json(sources[0].name, texts[0]), "mdirp-plan", sources[0].name))
    plan = plan_of(_grids(sources, texts), instance, findings)
    if plan is None:
        raise ReadingError(findings)
    if warnings is not None:
        warnings += findings.warnings
    return plan


def _is_json(source: Source, text: str) -> bool:
    return source.suffix == ".json" or bool(_JSON_START.match(text[:10_000]))


def _texts(sources: list[Source], findings: Findings) -> list[str | None]:
    return [None if source.is_workbook else decode(source, findings) for source in sources]


def _grids(sources: list[Source], texts: list[str | None]) -> list[Grid]:
    grids: list[Grid] = []
    cells = 0
    for source, text in zip(sources, texts, strict=True):
        new = workbook_grids(source, len(sources) == 1) if text is None else [csv_grid(source, text)]
        widths = [max(map(len, grid.rows), default=0) for grid in new]
        cells += sum(width * len(grid.rows) for width, grid in zip(widths, new, strict=True))
        if cells > MAX_CELLS or max(widths, default=0) > MAX_COLUMNS:
            limits = f"{MAX_CELLS:,} cells or {MAX_COLUMNS:,} columns"
            raise refusal(
                source.name, f"the tables are past the limit of {limits}. Remove what is not needed."
            )
        grids += [grid for grid in new if any(grid.filled_rows())]
    return grids


def _network(sources: list[Source], findings: Findings) -> Instance | None:
    texts = _texts(sources, findings)
    for source, text in zip(sources, texts, strict=True):
        if text is None or not _is_network(source, text):
            continue
        if len(sources) > 1:
            raise refusal(source.name, "this file is a whole network. Give it alone, without other files.")
        if _is_json(source, text):
            return _validated(
                source, upgraded(parse_json(source.name, text), "mdirp-instance", source.name), findings
            )
        raw = (parse_routing_file if is_routing_file(text) else parse_benchmark)(source, text, findings)
        return None if findings.problems else _validated(source, raw, findings)
    instance = network_of(_grids(sources, texts), _name(sources), findings)
    return instance and check_plausibility(instance, findings, is_from_tables=True)


def _validated(source: Source, raw: Any, findings: Findings) -> Instance:
    if isinstance(raw, dict):
        require_our_layout(source.name, raw)
        named = raw if raw.get("name") is not None else {**raw, "name": source.stem}
        raw = with_settings(named, findings)
    try:
        instance = Instance.from_dict(raw)
    except InputError as error:
        raise InputError(replace(p, place=p.place or source.name) for p in error.problems) from None
    note_defaults(raw, instance, findings)
    return check_plausibility(instance, findings, is_from_tables=False)


def _require_answers_used(findings: Findings) -> None:
    for key in findings.settings:
        if key.startswith(NAMED_KEYS) and key not in findings.answered:
            closest = nearest(key, findings.choices)
            hint = f" Did you mean {quoted(closest)}?" if closest else ""
            findings.warnings.append(
                f"--set {key} has no effect: the tables read have nothing of that name.{hint}"
            )
