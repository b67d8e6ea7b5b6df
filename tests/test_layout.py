"""The shape of the package."""

import ast
import graphlib
import subprocess
import sys
import tomllib
from collections import defaultdict
from pathlib import Path

import pytest

import quotasim

ROOT = Path(__file__).parent.parent
LAYERS = ("cli", "analysis", "scenarios", "agents", "market", "stocks")

# The parts of a folder from the top down. "*" stands for those not named: in the root, the modules that all share.
ORDER = {
    (): ("__main__", "__init__", *LAYERS, "*"),
    ("analysis",): (
        "__init__",
        "plots",
        "published",
        "what_if",
        "compare",
        "report",
        "*",
        "conditioning",
        "measures",
        "display",
    ),
}

# Folders that hold a circle or an upward import, and `__init__` files that do more than hand names on.
NOT_YET = set()

SOURCES = [*ROOT.glob("*.py*"), *(path for layer in LAYERS for path in (ROOT / layer).rglob("*.py*"))]
TREES = {
    path.relative_to(ROOT): ast.parse(path.read_text(encoding="utf-8"))
    for path in SOURCES
    if path.suffix in (".py", ".pyi")
}
MODULES = {path.with_suffix("").parts for path in TREES}


def imported(path):
    """Yield the modules of ours that a file imports, whether at its top, in a function or only for types."""
    for node in ast.walk(TREES[path]):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = (*path.parts[: -node.level], *filter(None, (node.module or "").split(".")))
            for name in {alias.name for alias in node.names} - {"__version__"}:
                choices = ((*source, name), (*source, name, "__init__"), source, (*source, "__init__"))
                yield next(module for module in choices if module in MODULES)


def imports_by_folder():
    """Return, for each folder, which of its files and subfolders import which.

    A circle of modules is also one among the parts of the smallest folder that holds them all.
    """
    folders = defaultdict(lambda: defaultdict(set))
    for path in TREES:
        module = path.with_suffix("").parts
        for other in set(imported(path)) - {module}:
            depth = next(depth for depth, (a, b) in enumerate(zip(module, other, strict=False)) if a != b)
            folders[module[:depth]][module[depth]].add(other[depth])
    return folders


def assert_none(faults):
    assert {place: fault for place, fault in faults.items() if place not in NOT_YET} == {}


def test_no_modules_or_folders_import_each_other_in_a_circle():
    circles = {}
    for folder, imports in imports_by_folder().items():
        try:
            graphlib.TopologicalSorter(imports).prepare()
        except graphlib.CycleError as error:
            circles["/".join(folder)] = " imports ".join(reversed(error.args[1]))
    assert_none(circles)


def test_imports_point_only_down():
    upward, folders = {}, imports_by_folder()
    for folder, order in ORDER.items():
        for part, others in folders[folder].items():
            for other in others:
                own_place, other_place = (order.index(name if name in order else "*") for name in (part, other))
                if other_place < own_place:
                    upward["/".join((*folder, part))] = f"imports {other}"
    assert_none(upward)


def test_imports_of_our_own_modules_are_relative():
    for path, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                assert all(alias.name.split(".")[0] != "quotasim" for alias in node.names), path
            elif isinstance(node, ast.ImportFrom) and not node.level:
                assert node.module.split(".")[0] != "quotasim", path


def hands_names_on(statement):
    if isinstance(statement, ast.Assign):
        names = [node.id for target in statement.targets for node in ast.walk(target) if isinstance(node, ast.Name)]
        return set(names) <= {"__all__", "__dir__", "__getattr__", "__version__"}
    is_docstring = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return is_docstring or isinstance(statement, ast.Import | ast.ImportFrom)


def test_init_files_only_hand_names_on():
    inits = {path.as_posix(): tree.body for path, tree in TREES.items() if path.name == "__init__.py"}
    assert_none({path: f"line {s.lineno}" for path, body in inits.items() for s in body if not hands_names_on(s)})


def test_analysis_has_a_folder_for_each_question_and_no_loose_modules():
    assert [path.name for path in (ROOT / "analysis").glob("*.py")] == ["__init__.py"]


def test_every_package_and_stub_in_the_tree_is_listed_for_the_wheel():
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]
    assert sorted(wheel["packages"]) == sorted({".".join(("quotasim", *path.parent.parts)) for path in TREES})
    assert {"*.pyi", "py.typed"} <= set(wheel["package-data"]["*"]) and (ROOT / "py.typed").is_file()


def test_help_imports_none_of_the_science(tmp_path):
    code = "import sys, quotasim.cli; print(sorted({'numpy', 'pandas', 'numba', 'mesa'} & set(sys.modules)))"
    loaded = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert loaded.stdout.strip() == "[]"


@pytest.mark.parametrize("package", [quotasim, quotasim.analysis, quotasim.analysis.plots])
def test_every_public_name_exists_and_says_what_it_is(package):
    assert all(getattr(package, name).__doc__ for name in dir(package) if not name.startswith("_"))
