import re
import shlex
from pathlib import Path

import pytest

import mdirp
from mdirp import whatif
from tests.cli.running import run

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page, "python")], ids=lambda page: page.name
)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in examples(page, "python"):
        exec(compile(example, page.name, "exec"), {})


@pytest.mark.parametrize("page", ["README.md", "docs/reference.md"])
def test_the_command_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = [line for block in examples(ROOT / page, "sh") for line in block.splitlines()]
    commands = [shlex.split(line)[1:] for line in lines if line.startswith("mdirp ")]
    for command in commands:
        run(*command)
    assert (tmp_path / commands[-1][-1]).stat().st_size > 10_000


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_names_all_that_is_public():
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    public = [*mdirp.__all__, *whatif.__all__]
    assert [name for name in public if not re.search(rf"`(whatif\.)?{name}\b", reference)] == []
    assert f"release {mdirp.__version__}" in reference


def test_the_tours_files_are_read_with_no_questions():
    network = mdirp.read(ROOT / "docs" / "example")
    assert (len(network.plants), len(network.customers), network.periods) == (3, 18, 7)
    assert all(plant.running_cost > 0 for plant in network.plants)
