"""Numba compilation, cached on disk under a key that covers every source file of a package.

Numba's own key is one file's time stamp, so it would run stale code after a change to a callee.
"""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])


def cache_folder(sources: Path) -> Path:
    """Where the kernels in the folder `sources` are kept once compiled."""
    from importlib.metadata import version

    digest = hashlib.sha256(f"{sources.resolve()} {version('numba')}".encode())
    for source in [Path(__file__), *sorted(sources.glob("*.py"))]:
        digest.update(source.read_bytes())
    root = os.environ.get("MDIRP_CACHE") or platformdirs.user_cache_dir("mdirp", appauthor=False)
    return Path(root) / "kernels" / digest.hexdigest()[:16]


def compiler(sources: Path, **options: object) -> Callable[[Function], Function]:
    """A decorator that compiles the kernels in the folder `sources`. They release the GIL."""
    import numba

    folder = str(cache_folder(sources))

    def kernel(function: Function) -> Function:
        # Numba reads the folder when a function is decorated; other libraries keep theirs.
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        try:
            settings = {"cache": True, "nogil": True, "error_model": "numpy", **options}
            return cast(Function, numba.njit(**settings)(function))
        finally:
            numba.config.CACHE_DIR = theirs

    return kernel
