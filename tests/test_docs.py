"""The manual's commands and code, run as printed but with fewer replicates."""

import re
import runpy
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from quotasim.cli import app

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:`([^`\n]+)`\n)?```(\w*)\n(.*?)^```", re.M | re.S)  # after a file's name, if it has one
SMALLER = {"viability": ["--steps=2", "--replicates=1"], "strategies": ["--set=years=3"], "adapt": ["--points=5"]}


def run_command(line):
    arguments = shlex.split(re.sub(r"--replicates \d+", "--replicates 2", line))[1:]
    result = CliRunner().invoke(app, arguments + SMALLER.get(arguments[0], []), catch_exceptions=False)
    assert result.exit_code == 0, f"{line}\n{result.output}"
    return result.output


# test_own_data.py runs own-data.md, and test_interruptions.py the like of the cluster's blocks.
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(sh|python)", page.read_text("utf-8")) and page.name != "own-data.md"],
    ids=lambda page: page.name,
)
def test_a_pages_commands_and_code_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, ran, printed = {}, 0, ""
    for file, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "python" and "dask" not in text:
            exec(re.sub(r"\b(replicates|steps)=\d+", r"\1=2", text).replace("workers=2", "workers=1"), names)
            ran += 1
        elif language == "sh" and "dask" not in text:
            for line in re.findall(r"^quotasim .*", text, re.M):
                printed += run_command(line)
                ran += 1
        elif language == "text":
            assert text in printed, "The page shows output that its commands do not print."
    assert ran


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.is_file(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_reference_pages_are_what_the_schema_makes():
    for page, make in runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["PAGES"].items():
        assert (ROOT / "docs" / page).read_text(encoding="utf-8") == make(), "Run docs/make_reference.py"
