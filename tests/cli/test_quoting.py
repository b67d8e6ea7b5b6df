"""A command that quotasim suggests can be pasted into a shell."""

import shutil
import subprocess

import pytest
from fisheries import THREE_BOATS, write
from typer.testing import CliRunner

from quotasim.analysis.display.quoting import typed
from quotasim.cli import app


@pytest.mark.skipif(not shutil.which("sh"), reason="needs a POSIX shell")
@pytest.mark.parametrize("name", ["$(date)", "`date`", "$HOME", 'Fisher\'s "Pride"', "a;b *", "Céleste II", "~"])
def test_a_posix_shell_reads_back_the_name(name):
    line = f"printf %s {typed(name, 'NAME', windows=False)}"
    assert subprocess.run(["sh", "-c", line], capture_output=True, encoding="utf-8").stdout == name


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("trawler-01", "trawler-01"),
        ("007", '"007"'),
        ("Fisher's Pride & Co", '"Fisher\'s Pride & Co"'),
        ("results\\my run", '"results\\my run"'),
        *((name, "NAME") for name in ("$(date)", "%PATH%", 'a"b', "a`b", "a\u201db", "--help", "a\\")),
    ],
)
def test_on_windows_a_name_that_either_shell_would_expand_is_left_for_the_user_to_type(name, expected):
    assert typed(name, "NAME", windows=True) == expected


def test_compare_suggests_no_live_code(tmp_path):
    tables = dict(THREE_BOATS)
    for name in ("Alba", "Brisa", "Calma"):
        tables = {table: text.replace(name, f"$(date){name}") for table, text in tables.items()}
    arguments = [str(write(tmp_path / "in", **tables)), "--trade", "open", "--discards", "banned", "--workers", "1"]
    said = CliRunner().invoke(app, ["compare", *arguments, "-o", str(tmp_path / "out")]).output
    (line,) = (line for line in said.splitlines() if "quotasim vessel" in line)
    assert line.split()[-1].startswith(("'$(date)", "VESSEL"))
