"""Numba compilation, cached on disk under a key that covers every source file of a package.

Numba's own cache is keyed on one file, so it would run stale code after a change to a callee, and it
fails on a damaged file. This one treats whatever it cannot use as absent.
"""

import hashlib
import os
import pickle
import platform
import secrets
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from mdirp.folders import cache_roots

Function = TypeVar("Function", bound=Callable[..., Any])
_CHECKSUM_BYTES = 32


@cache
def _edition(sources: tuple[Path, ...]) -> str:
    """Return a digest of all that compiled code depends on, so that another machine's is never loaded."""
    from importlib.metadata import version

    from llvmlite import binding

    machine = [sys.version, sys.platform, platform.machine(), binding.get_host_cpu_name()]
    with suppress(RuntimeError):  # not every system tells
        machine.append(binding.get_host_cpu_features().flatten())
    options = sorted(item for item in os.environ.items() if item[0].startswith(("NUMBA_BOUNDS", "NUMBA_CPU")))
    digest = hashlib.sha256(repr([machine, options, version("numba"), version("llvmlite")]).encode())
    for source in [Path(__file__), *(file for folder in sources for file in sorted(folder.glob("*.py")))]:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def cache_folders(*sources: Path) -> list[Path]:
    """Return the folders in which to keep compiled kernels. The first that can be written to is used."""
    return [root / "kernels" / _edition(sources) for root in cache_roots()]


def is_cached(*sources: Path) -> bool:
    return any(_intact(cache_folders(*sources), "*.nbc"))


def _intact(folders: list[Path], pattern: str) -> Iterator[bytes]:
    for folder in folders:
        with suppress(OSError):
            for file in folder.glob(pattern):
                content = file.read_bytes()
                if hashlib.sha256(content[_CHECKSUM_BYTES:]).digest() == content[:_CHECKSUM_BYTES]:
                    yield content[_CHECKSUM_BYTES:]


class _Cache:
    """Stands in for a dispatcher's cache: one file for each signature, led by its checksum."""

    def __init__(self, function: Callable[..., Any], sources: tuple[Path, ...]) -> None:
        self._function, self._folders = function.__qualname__, cache_folders(*sources)
        self.cache_path = str(self._folders[0])

    def _name(self, signature: object) -> str:
        return f"{self._function}-{hashlib.sha256(str(signature).encode()).hexdigest()[:12]}.nbc"

    def load_overload(self, signature: object, context: object) -> Any:
        from numba.core.compiler import CompileResult

        for content in _intact(self._folders, self._name(signature)):
            with suppress(Exception):  # whatever is wrong with it, compiling again mends it
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        from numba.core.serialize import dumps

        content = dumps(compiled._reduce())
        for folder in self._folders:
            draft = folder / f"{secrets.token_hex(8)}.tmp"
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(hashlib.sha256(content).digest() + content)
                draft.replace(folder / self._name(signature))
                return
            with suppress(OSError):
                draft.unlink()


def compiler(*sources: Path, cache: bool = True, **options: object) -> Callable[[Function], Function]:
    """A decorator that compiles the kernels in the folders `sources`. They release the GIL."""
    import numba

    def kernel(function: Function) -> Function:
        dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
        if cache and not numba.config.DISABLE_JIT:
            dispatcher._cache = _Cache(function, sources)
        return cast(Function, dispatcher)

    return kernel
