"""Each folder of the reference cases holds an ordinary file with one quirk, and the right reading."""

import json

import pytest

from mdirp import check, read_plan
from mdirp.formats import ReadingError, load, parse_settings


def assert_holds(got, wanted, where):
    if isinstance(wanted, dict):
        for key, value in wanted.items():
            assert_holds(got.get(key), value, f"{where}.{key}")
    elif isinstance(wanted, list):
        assert isinstance(got, list) and len(got) == len(wanted), where
        for at, value in enumerate(wanted):
            assert_holds(got[at], value, f"{where}[{at}]")
    else:
        assert got == (pytest.approx(wanted) if isinstance(wanted, float) else wanted), where


def assert_right(folder):
    expected = json.loads((folder / "expect.json").read_text(encoding="utf-8"))
    words = expected["command"][1:]
    settings = parse_settings(words[at + 1] for at, word in enumerate(words) if word == "--set")
    files = [folder / word for word in words if (folder / word).is_file()]
    if "total" in expected:
        instance = load(files[:-1], settings=settings).instance
        verdict = check(instance, read_plan(files[-1], instance))
        assert verdict.valid and verdict.cost.total == pytest.approx(expected["total"], abs=0.01), folder.name
        return
    try:
        reading = load(files, settings=settings)
    except ReadingError as error:
        assert "network" not in expected, f"{folder.name}: {error}"
        assert any(word in str(error) for word in expected["or_says"]), folder.name
        return
    if "read.swapped" in [choice.key for choice in reading.choices]:
        reading = load(files, settings={"read.swapped": "swap"})
    if "network" not in expected:
        assert any(word in " ".join(reading.warnings) for word in expected["or_says"]), folder.name
        return
    got = reading.instance.to_dict()
    for vehicle in got.get("vehicles") or [got["vehicle"]]:  # What a case says of the vehicle holds for all.
        assert_holds(got | {"vehicle": vehicle}, expected["network"], folder.name)


def test_every_misread_is_read_rightly(cases):
    folders = sorted(path.parent for path in cases.glob("misreads*/*/expect.json"))
    assert folders
    for folder in folders:
        assert_right(folder)
