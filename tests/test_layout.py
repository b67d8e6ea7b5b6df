"""The shape of the package."""

import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import quotasim

ROOT = Path(__file__).parent.parent
LAYERS = ("cli", "analysis", "scenarios", "agents", "market", "stocks")


def test_every_package_in_the_tree_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT) for layer in LAYERS for path in (ROOT / layer).rglob("*.py")}
    assert sorted(listed) == sorted(["quotasim", *(".".join(("quotasim", *folder.parts)) for folder in folders)])


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_are_relative_and_point_only_down(layer):
    for path in (ROOT / layer).rglob("*.py"):
        depth = len(path.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                first = (node.module or "").partition(".")[0]
                assert node.level or first != "quotasim", path
                if node.level == depth and first:
                    assert first in LAYERS[LAYERS.index(layer) :], path


def test_help_imports_none_of_the_science(tmp_path):
    code = "import sys, quotasim.cli; print(sorted({'numpy', 'pandas', 'numba', 'mesa'} & set(sys.modules)))"
    loaded = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert loaded.stdout.strip() == "[]"


@pytest.mark.parametrize("package", [quotasim, quotasim.analysis])
def test_every_public_name_exists_and_says_what_it_is(package):
    assert all(getattr(package, name).__doc__ for name in dir(package))
