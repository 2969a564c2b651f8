"""The set of networks that a study solves: a folder, uploaded files, or the paper's design."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from mdirp.errors import InputError
from mdirp.formats import apply_settings, load
from mdirp.formats.settings import checked_settings
from mdirp.formats.sources import File, Source, gather
from mdirp.generator import HOLDING_SCALE, generate, holding_class
from mdirp.model.instance import Instance

PAPER_SIZES = (30, 35, 40, 45, 50)
QUICK_SIZES = (30, 40, 50)
_NETWORK_SUFFIXES = {".json", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".zip"}
_WINDOWS_DEVICE = re.compile(r"^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", re.IGNORECASE)
_TABLE_SUFFIXES = {".csv", ".tsv", ".txt"}


@dataclass
class CaseSet:
    """Networks by a name that is safe as a file name, and the files that gave none."""

    networks: dict[str, Instance] = field(default_factory=dict)
    rejected: dict[str, str] = field(default_factory=dict)
    """File name to what is wrong with it."""
    passed_over: list[str] = field(default_factory=list)
    """Plans and tables of figures that lie among the networks."""
    warnings: list[str] = field(default_factory=list)

    def add(self, name: str, network: Instance) -> None:
        stem = _WINDOWS_DEVICE.sub(r"\1_", safe_name(name[:50]))
        taken = {known.casefold() for known in self.networks}
        names = (stem if n == 1 else f"{stem} ({n})" for n in range(1, len(taken) + 2))
        self.networks[next(free for free in names if free.casefold() not in taken)] = network


def safe_name(name: str) -> str:
    return re.sub(r"[^\w+=., ()-]", "_", name).strip(". ") or "network"


def from_folder(
    folder: Path, settings: Mapping[str, object] | None = None, mapping: Path | None = None
) -> CaseSet:
    """Each file directly in the folder is one network."""
    try:
        files = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Give a folder of network files.") from None
    known = _NETWORK_SUFFIXES | _TABLE_SUFFIXES
    return from_files(
        (path for path in files if path.suffix.lower() in known and path.is_file()), settings, mapping
    )


def from_files(
    files: Iterable[File], settings: Mapping[str, object] | None = None, mapping: Path | None = None
) -> CaseSet:
    """Each path or (name, bytes) upload is one network, or a zip of instance and benchmark files."""
    cases, tables = CaseSet(), {}
    for file in files:
        for name, source in _sources(file, cases):
            try:
                reading = load(
                    [(source.name, source.data)] if source else [file], settings=settings, mapping=mapping
                )
            except InputError as error:
                if source and b'"mdirp-plan"' in source.data[:1000]:
                    cases.passed_over.append(name)
                elif source and source.suffix in _TABLE_SUFFIXES and not _lists_sites(source):
                    tables[name] = str(error)
                else:
                    cases.rejected[name] = str(error)
            else:
                cases.add(Path(name).stem, reading.instance)
                cases.warnings += [f"{name}: {warning}" for warning in reading.warnings]
    if cases.networks:
        cases.passed_over += tables
    else:
        cases.rejected |= tables
    return cases


def paper_design(
    seed: int = 0, settings: Mapping[str, object] | None = None, *, quick: bool = False
) -> CaseSet:
    """Five sizes × high and low holding costs × five networks; the quick design has 3 × 2 × 1."""
    cases, periods = CaseSet(), checked_settings(settings).get("periods")
    for holding in HOLDING_SCALE:
        for size in QUICK_SIZES if quick else PAPER_SIZES:
            for draw in range(1, 2 if quick else 6):
                name = f"n{size}-{holding}-{draw}"
                # Every network has its own seed, so that the intervals rest on independent draws.
                own_seed = seed * 10_000 + size * 100 + draw * 10 + (holding == "low")
                network = generate(size, periods=periods, holding=holding, seed=own_seed)
                cases.add(name, apply_settings(network, {"name": name, **(settings or {})}))
    return cases


def class_of(name: str, network: Instance) -> str:
    """The holding class that the name states, as in ``abs1n30-high``, or else that of its costs."""
    stated = set(re.split(r"[\W_]+", name.lower())) & set(HOLDING_SCALE)
    return stated.pop() if len(stated) == 1 else holding_class(network)


def _sources(file: File, cases: CaseSet) -> list[tuple[str, Source | None]]:
    """The file's networks by name. None stands for a zip whose tables make one network together."""
    name = Path(file[0] if isinstance(file, tuple) else file).name
    try:
        sources = gather([file], [])
    except InputError as error:
        cases.rejected[name] = str(error)
        return []
    if len(sources) == 1:
        return [(name, sources[0])]
    if any(source.suffix in (".json", ".dat") for source in sources):
        return [(Path(source.name).name, source) for source in sources]
    return [(name, None)]


def _lists_sites(source: Source) -> bool:
    """Whether a table that gave no network was at least meant as one."""
    return b"demand" in source.data[:4096].replace(b"\0", b"").lower()
