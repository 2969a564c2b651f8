"""Paths, uploads and zips, as named bytes within the size limits."""

import io
import os
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from mdirp.errors import InputError, Problem
from mdirp.limits import MAX_FILE_BYTES, MAX_FILES

File = str | os.PathLike[str] | tuple[str, bytes]
"""A path, or an upload's name and content."""

_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_READABLE = {
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".json",
    ".dat",
    ".vrp",
    ".xlsx",
    ".xlsm",
    ".xlsb",
    ".xls",
    ".ods",
}
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


class Source(NamedTuple):
    name: str
    data: bytes
    is_workbook: bool = False
    within: str = ""
    """The name of the zip or folder that it came in."""

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()


def refusal(name: str, message: str) -> InputError:
    return InputError(Problem(name, message))


def megabytes(size: int) -> str:
    return f"{size / 2**20:,.0f} MB"


def gather(files: Iterable[File], notes: list[str]) -> list[Source]:
    """Return the files' content, with folders and zips opened."""
    sources: list[Source] = []
    size = 0
    for file in files:
        for named in _opened(file):
            for source in _unpacked(named, notes):
                sources.append(source)
                size += len(source.data)
                _require_within_limits(source.name, size, len(sources))
    if not sources:
        raise InputError("There is no file to read. Give a workbook, CSV files or an instance file.")
    return sources


def _require_within_limits(name: str, size: int, files: int) -> None:
    if size > MAX_FILE_BYTES:
        limit = megabytes(MAX_FILE_BYTES)
        raise refusal(name, f"the input is larger than the limit of {limit}. Remove what is not needed.")
    if files > MAX_FILES:
        raise refusal(name, f"there are more than {MAX_FILES} files. Give only those of one network.")


def _is_readable(path: PurePosixPath) -> bool:
    return path.suffix.lower() in _READABLE and not _is_litter(path)


def _is_litter(path: PurePosixPath) -> bool:
    return path.name.startswith((".", "~$")) or "__MACOSX" in path.parts


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()


def _opened(file: File) -> Iterator[Source]:
    if isinstance(file, tuple):
        yield Source(_printable(file[0]), bytes(file[1]))
        return
    path = Path(file)
    try:
        folder = _printable(path.resolve().name) if path.is_dir() else ""
        inside = sorted(path.iterdir()) if path.is_dir() else None
        for each in [path] if inside is None else [p for p in inside if _is_readable(PurePosixPath(p.name))]:
            with each.open("rb") as stream:
                yield Source(_printable(each.name), stream.read(MAX_FILE_BYTES + 1), within=folder)
    except FileNotFoundError:
        raise refusal(
            _printable(str(path)), "there is no such file. Check the name and the folder."
        ) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise refusal(_printable(str(path)), f"the file cannot be read ({reason}). Check the path.") from None


def _unpacked(source: Source, notes: list[str], inner: bool = False) -> Iterator[Source]:
    _require_within_limits(source.name, len(source.data), 1)
    if not source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield source._replace(is_workbook=source.data.startswith(_OLD_WORKBOOK))
        return
    archive = open_zip(source)
    if _WORKBOOK_PARTS & {name.lower().replace("\\", "/") for name in archive.namelist()}:
        yield source._replace(is_workbook=True)
        return
    if inner:
        raise refusal(source.name, "this is a zip inside a zip. Unpack it first.")
    members = [
        (PurePosixPath(m.filename.replace("\\", "/")), m) for m in archive.infolist() if not m.is_dir()
    ]
    wanted = [(path, member) for path, member in members if _is_readable(path)]
    if not wanted:
        raise refusal(source.name, "the zip holds no CSV, workbook or instance file. Put the tables in it.")
    _require_within_limits(source.name, sum(member.file_size for _, member in wanted), len(wanted))
    if others := sum(not _is_readable(path) and not _is_litter(path) for path, _ in members):
        notes.append(f"{source.name}: left out {others:,} of its files, which are not tables.")
    for path, member in wanted:
        yield from _unpacked(
            Source(path.name, read_member(source, archive, member), within=source.stem), notes, inner=True
        )


def open_zip(source: Source) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(io.BytesIO(source.data))
    except Exception:  # zipfile lets many kinds of error through on damaged input
        raise refusal(source.name, "the file is damaged or cut short. Save or send it again.") from None


def read_member(source: Source, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Return a member's bytes: no more than the zip declares, whatever the member really holds."""
    if member.flag_bits & 1:
        raise refusal(source.name, "the file has a password. Save a copy without one.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise refusal(source.name, "the zip uses an unusual compression. Unpack it and give the files.")
    try:
        with archive.open(member) as stream:
            return stream.read(member.file_size + 1)
    except Exception:
        raise refusal(source.name, "the file is damaged or cut short. Save or send it again.") from None
