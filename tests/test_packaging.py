import ast
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).parent.parent
INSTALLED_AS = {"mdirp": "mdirp", "dashboard": "mdirp/dashboard", "sample_data": "mdirp/sample_data"}


def test_the_wheel_holds_every_file_and_works_from_any_folder(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in INSTALLED_AS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    expected = {
        f"{target}/{path.relative_to(source / folder).as_posix()}"
        for folder, target in INSTALLED_AS.items()
        for path in (source / folder).rglob("*")
        if path.is_file()
    }
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
        wheel.extractall(site)

    code = (
        f"import sys; sys.path.insert(0, {str(site)!r})\n"
        "from mdirp import sample_data\n"
        "from mdirp.dashboard.shell import launch\n"
        "print(launch.__file__, len(sample_data.load('parana-fuel').customers) > 50)"
    )
    said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert said.strip() == f"{site / 'mdirp' / 'dashboard' / 'shell' / 'launch.py'} True"


def test_every_library_that_is_imported_is_declared():
    def plain(name):
        return re.match(r"[\w-]+", name)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {"distributed", *map(plain, project["dependencies"])}  # the first is the cluster extra
    imported = set()
    for file in (file for folder in INSTALLED_AS for file in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    sources = packages_distributions()
    libraries = imported - sys.stdlib_module_names - {"mdirp"}
    assert [name for name in libraries if not declared & set(map(plain, sources.get(name, [name])))] == []


def test_a_clone_offers_its_two_folders_and_nothing_else_of_its_root():
    assert Path(find_spec("mdirp.dashboard").origin) == ROOT / "dashboard" / "__init__.py"
    assert Path(find_spec("mdirp.sample_data").origin) == ROOT / "sample_data" / "__init__.py"
    assert [find_spec(f"mdirp.{name}") for name in ("mdirp", "tests", "docs")] == [None] * 3
