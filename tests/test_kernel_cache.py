"""Compiled kernels are never stale, and always have somewhere to be kept."""

import ast
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from quotasim import kernel_cache
from quotasim.kernel_cache import PACKAGE, SCRATCH, FileForEachSignature, cache_folder, source_digest, source_files

COMPILERS = {"kernel", "subkernel", "long_kernel", "njit", "jit", "vectorize", "guvectorize", "register_jitable"}
NOT_SHIPPED = {"tests", "benchmarks", "docs", "build"}


@cache
def statements(path):
    return ast.parse(path.read_text(encoding="utf-8")).body


def names_in(*nodes):
    return {name.id for node in nodes for name in ast.walk(node) if isinstance(name, ast.Name)}


def compiled_parts(path):
    """Yield each kernel's body and defaults, and each field of a class that has kernels or is a bundle."""
    for top in statements(path):
        members = top.body if isinstance(top, ast.ClassDef) else [top]
        for node in members:
            if isinstance(node, ast.FunctionDef) and names_in(*node.decorator_list) & COMPILERS:
                yield from (*node.body, *node.args.defaults)
            elif isinstance(node, ast.AnnAssign) and node is not top and "Annotated" in names_in(node.annotation):
                yield from [node.annotation] if "Field" not in names_in(node) else []


def files_reached(path, names, seen):
    """Follow names through imports, and through the constants and functions that they stand for."""
    for name in names:
        if (path, name) in seen:
            continue
        seen.add((path, name))
        for node in statements(path):
            if isinstance(node, ast.ImportFrom) and node.level:
                for alias in (alias for alias in node.names if (alias.asname or alias.name) == name):
                    base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                    choices = base / f"{alias.name}.py", base.with_suffix(".py"), base / "__init__.py"
                    files_reached(next(filter(Path.is_file, choices)), {alias.name}, seen)
            elif isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign) and node.value:
                if name in names_in(*getattr(node, "targets", None) or [node.target]):
                    files_reached(path, names_in(node.value), seen)
            elif isinstance(node, ast.FunctionDef) and node.name == name:
                files_reached(path, names_in(*node.body), seen)
    return {path for path, _ in seen}


def compiles_anything(path):
    used = (getattr(node, "id", getattr(node, "attr", None)) for top in statements(path) for node in ast.walk(top))
    return not COMPILERS.isdisjoint(used)


def test_the_digest_covers_every_file_that_holds_a_kernel_or_that_one_reaches():
    shipped = [
        path
        for path in PACKAGE.rglob("*.py")
        if (top := path.relative_to(PACKAGE).parts[0]) not in NOT_SHIPPED and not top.startswith(".")
    ]
    holders, seen = set(filter(compiles_anything, shipped)), set()
    for path in holders:
        reached = files_reached(path, names_in(*compiled_parts(path)), seen)
    assert PACKAGE / "stocks" / "fox.py" in holders and PACKAGE / "arrays.py" in reached - holders
    assert (holders | reached) - set(source_files()) == set(), "Add these to SOURCES in kernel_cache.py."


@pytest.fixture
def package(tmp_path, monkeypatch):
    """An empty package, and an empty home."""
    (folder := tmp_path / "package" / "stocks").mkdir(parents=True)
    monkeypatch.setattr(kernel_cache, "PACKAGE", folder.parent)
    monkeypatch.setattr(kernel_cache.platformdirs, "user_cache_path", lambda *_, **__: tmp_path / "home")
    monkeypatch.setattr(os, "environ", {})
    return folder.parent


def test_an_edit_of_the_same_size_or_a_move_changes_the_digest(package):
    fox, digests = package / "stocks" / "fox.py", set()
    for text in ("GROWTH = 1.0", "GROWTH = 0.5"):
        fox.write_text(text, encoding="utf-8")
        digests.add(source_digest())
    fox.rename(package / "stocks" / "age.py")
    assert len(digests | {source_digest(), source_digest()}) == 3


def test_an_outdated_cache_is_cleared_from_the_install_but_not_from_a_shared_place(package, tmp_path):
    for variables, is_kept in (({}, False), ({"NUMBA_CACHE_DIR": str(tmp_path / "shared")}, True)):
        os.environ.update(variables)
        old = cache_folder.__wrapped__()
        (package / "stocks" / "fox.py").write_text(f"kept = {is_kept}", encoding="utf-8")
        assert cache_folder.__wrapped__().parent == old.parent and old.exists() == is_kept


def test_the_cache_falls_back_to_the_home_and_then_to_a_temporary_folder_that_workers_share(package, tmp_path):
    (package / "__pycache__").touch()  # Not even an administrator can make a folder where there is a file.
    assert cache_folder.__wrapped__().parent == tmp_path / "home"
    shutil.rmtree(tmp_path / "home")
    (tmp_path / "home").touch()
    first = cache_folder.__wrapped__()
    assert first.parent == Path(os.environ[SCRATCH]) and cache_folder.__wrapped__() == first and first.is_dir()


def test_workers_that_save_different_versions_of_a_kernel_at_once_each_find_their_own(tmp_path, monkeypatch):
    one, other = (FileForEachSignature(str(tmp_path), "plan", 1) for _ in range(2))
    write = one._save_data

    def overtaken(name, data):
        for path in tmp_path.glob("*.nbi"):  # The other looked before this one had written anything.
            path.unlink()
        other.save("metier", "code for metier")
        write(name, data)

    monkeypatch.setattr(one, "_save_data", overtaken)
    one.save("quadratic", "code for quadratic")
    assert [other.load(key) for key in ("metier", "quadratic")] == ["code for metier", "code for quadratic"]


def test_a_damaged_or_unwritable_cache_only_means_compiling_again(tmp_path):
    files = FileForEachSignature(str(tmp_path), "plan", 1)
    files.save("key", "code")
    assert FileForEachSignature(str(tmp_path), "plan", 2).load("key") is None  # as its source has been touched
    (path,) = tmp_path.iterdir()
    whole = path.read_bytes()
    for damaged in (whole[:-4], b"", bytes(len(whole))):
        path.write_bytes(damaged)
        assert files.load("key") is None
    FileForEachSignature(str(path / "nowhere"), "plan", 1).save("key", "code")


def test_a_kernel_is_loaded_from_the_cache_until_a_file_that_it_calls_changes(tmp_path):
    (stocks := tmp_path / "small" / "stocks").mkdir(parents=True)
    for name in ("kernels.py", "kernel_cache.py", "compiler.py"):
        shutil.copy(PACKAGE / name, stocks.parent)
    head = "from ..kernels import kernel, subkernel\n"
    year = f"{head}from .fox import grow\n@kernel\ndef year(b):\n    return grow(b)"
    (stocks / "year.py").write_text(year, encoding="utf-8")
    program = "from small.stocks.year import year as y; print(y(8.0), len(y.stats.cache_hits), y._cache._cache_file)"
    variables, printed = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}, []
    for rate in (0.5, 0.5, 0.2):
        (stocks / "fox.py").write_text(f"{head}@subkernel\ndef grow(b):\n    return {rate} * b", encoding="utf-8")
        output = subprocess.check_output([sys.executable, "-Bc", program], cwd=tmp_path, env=variables, text=True)
        printed.append(output.split()[:2])
    assert printed == [["4.0", "0"], ["4.0", "1"], ["1.6", "0"]] and "FileForEachSignature" in output
