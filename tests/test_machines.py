"""Other machines than the one that runs the tests: their memory, their folders and their wheels."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from mdirp import InputError
from mdirp.generator import generate
from mdirp.places import stored
from mdirp.platforms import obstacle
from mdirp.solving import jit
from mdirp.solving.preconditions import memory_needed, require_memory


def test_memory_is_measured_without_sysconf_as_on_windows(monkeypatch):
    network = generate(50)
    monkeypatch.delattr(os, "sysconf", raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=3 * memory_needed(network)))
    require_memory(network)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=memory_needed(network)))
    with pytest.raises(InputError, match="this machine can spare"):
        require_memory(network)


def test_a_tilde_is_the_users_folder_for_every_cache(monkeypatch):
    monkeypatch.setenv("MDIRP_CACHE", "~/x")
    monkeypatch.setenv("MDIRP_HOME", "~/y")
    for folders in (jit.cache_folders(), stored._folders()):
        assert [folder.parents[1] for folder in folders] == [(Path.home() / name).resolve() for name in "xy"]


@pytest.mark.parametrize(
    ("built_for", "machine", "lacking"),
    [
        ("linux-x86_64", "x86_64", None),
        ("linux-aarch64", "aarch64", None),
        ("macosx-10.9-universal2", "arm64", None),
        ("macosx-10.9-universal2", "x86_64", "Numba"),
        ("win-amd64", "ARM64", None),
        ("win-arm64", "ARM64", "pyarrow"),
        ("win32", "AMD64", "Numba"),
    ],
)
def test_a_platform_without_wheels_is_told_which_library_lacks_them(built_for, machine, lacking):
    found = obstacle(built_for, machine)
    assert (found and found.split(",")[0]) == lacking


def test_make_says_so_before_it_builds_anything(tmp_path):
    done = subprocess.run(
        ["make", "run", f"PYTHON={sys.executable}", f"VENV={tmp_path / 'venv'}", "INSTALL=false"],
        cwd=Path(__file__).parent.parent,
        env=os.environ | {"_PYTHON_HOST_PLATFORM": "win-arm64", "MAKEFLAGS": ""},
        capture_output=True,
        text=True,
    )
    assert done.returncode and "no wheels for Windows on Arm" in done.stderr
    assert not (tmp_path / "venv").exists()
