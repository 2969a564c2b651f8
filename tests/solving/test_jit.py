"""The compile cache, on a tiny kernel. A new dispatcher stands for a new process."""

from pathlib import Path

import pytest

from mdirp.solving import jit


def triple(value):
    return 3 * value


@pytest.fixture
def sources(tmp_path, monkeypatch):
    monkeypatch.setenv("MDIRP_CACHE", str(tmp_path / "cache"))
    (tmp_path / "kernels").mkdir()
    (tmp_path / "kernels" / "callee.py").write_text("first")
    return tmp_path / "kernels"


def had_to_compile(sources):
    kernel = jit.compiler(sources)(triple)
    assert kernel(14) == 42
    return not kernel.stats.cache_hits


def cached_file(sources):
    [file] = [file for folder in jit.cache_folders(sources) for file in folder.glob("*")]
    return file


def test_a_kernel_is_compiled_once_and_again_when_a_file_beside_it_changes(sources):
    assert not jit.is_cached(sources)
    assert had_to_compile(sources) and jit.is_cached(sources) and not had_to_compile(sources)
    (sources / "callee.py").write_text("second")
    jit._edition.cache_clear()
    assert not jit.is_cached(sources) and had_to_compile(sources)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: data[: len(data) // 2],
        lambda data: b"",
        lambda data: b"garbage" * 500,
        lambda data: data[:-99] + bytes([data[-99] ^ 1]) + data[-98:],
    ],
    ids=["cut short", "empty", "garbage", "one bit"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(sources, spoil):
    had_to_compile(sources)
    file = cached_file(sources)
    file.write_bytes(spoil(file.read_bytes()))
    assert not jit.is_cached(sources)
    assert had_to_compile(sources) and not had_to_compile(sources)


def test_another_processors_code_is_not_loaded(sources, monkeypatch):
    had_to_compile(sources)
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    jit._edition.cache_clear()
    assert not jit.is_cached(sources)


def test_an_unwritable_cache_gives_way_to_the_data_folder_and_then_to_none(sources, tmp_path, monkeypatch):
    # A file in the folder's place stops root too, which permissions do not.
    (tmp_path / "cache").touch()
    assert had_to_compile(sources) and not had_to_compile(sources)
    assert cached_file(sources).is_relative_to(tmp_path / "home")
    monkeypatch.setenv("MDIRP_HOME", str(tmp_path / "cache"))
    assert had_to_compile(sources) and had_to_compile(sources)


def test_a_failed_write_leaves_nothing_behind(sources, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "replace", refuse)
    assert had_to_compile(sources)
    assert [file for folder in jit.cache_folders(sources) for file in folder.glob("*")] == []
