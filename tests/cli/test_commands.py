"""`run`, `new`, `check` and `viability`, and what all commands share."""

import subprocess
import sys

import pandas as pd
import pytest
from fisheries import THREE_BOATS, write
from typer.testing import CliRunner

import quotasim
from quotasim.cli import app
from quotasim.cli.sheets import print_table
from quotasim.scenarios.inputs.folder import EXAMPLES


@pytest.fixture(autouse=True)
def fishery(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    return write("boats", **THREE_BOATS)


def command(line, code=0):
    result = CliRunner().invoke(app, line.split(), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.output


def test_run_prints_the_present_value_and_a_fresh_folder_each_time(tmp_path):
    for name in ("boats-run", "boats-run-2"):
        text = command("run boats --vary regime.trade=none,open --set discount_rate=0.1 --workers 1")
        assert text.rstrip().endswith(name)
    profit = quotasim.open_results(tmp_path / "results" / name).read("fishery", case="regime.trade=none")["profit"]
    assert f"{profit[0] + profit[1] / 1.1 + profit[2] / 1.21:,.0f}" in text


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run boats --set stocks.kod.tac=1", 'Did you mean "cod"'),
        ("run boats --set years=2 --vary years=3,4", "both --set and --vary"),
        ("run boats --resume", "Add -o"),
        ("run boats -o boats", "not empty"),
        ("run boats -o boats/stocks.csv", "is a file"),
        ("run boats --replicates 100000000000", "Reduce --replicates"),
        ("new boats", "already holds"),
        ("new mine --from sesf", 'Did you mean "sessf"'),
        ("check nowhere", "No scenario"),
    ],
)
def test_bad_input_gets_a_message_and_exit_code_2(line, message, tmp_path):
    assert message in command(line, code=2)
    assert not list(tmp_path.glob("results/*"))


@pytest.mark.parametrize("example", ["south-east-trawl", "sessf", "two-areas"])
@pytest.mark.parametrize("workbook", ["", "--workbook"])
def test_a_new_scenario_is_its_example_comments_and_all(example, workbook, tmp_path):
    command(f"new mine --from {example} {workbook}")
    assert (tmp_path / "mine/scenario.toml").read_bytes() == (EXAMPLES / example / "scenario.toml").read_bytes()
    assert (tmp_path / "mine/tables.xlsx").exists() == bool(workbook) != (tmp_path / "mine/stocks.csv").exists()
    copy = quotasim.load("mine").tables
    for name, table in quotasim.load(example).tables.items():
        pd.testing.assert_frame_equal(copy[name].reset_index(drop=True), table.reset_index(drop=True), check_exact=True)


def test_check_shows_reference_points_and_warnings():
    write("boats", {"behaviour": {"alpha": 0.5}})
    text = command("check boats")
    assert "2 stocks, 3 vessels" in text and "Warning: behaviour.alpha has no effect" in text
    assert f"{0.3 * 16000 / 2.718281828:,.0f}" in text  # Fox's MSY, r K / e
    assert len(quotasim.check("boats").warnings) == 1


def test_viability_leaves_its_tables_and_figures(tmp_path):
    text = command("viability boats --grid cod=0.02,0.9 --replicates 2 --workers 1 -o out --format csv")
    assert "Eco-viable: 1," in text and "TAC of cod undercaught" in text
    assert pd.read_csv(tmp_path / "out/summary/strategies.csv")["f_cod"].tolist() == [0.02, 0.02]
    assert len(list(tmp_path.glob("out/figures/*.png"))) == 5


def test_wide_tables_lose_no_digit_and_names_are_not_markup(capsys):
    figures = {f"column_{place}": [123_456_789_000.0 + place, -1.0] for place in range(12)}
    print_table(pd.DataFrame({"vessel": ["[bold]Alba[/x]", ":fish:\x1b[2J"], **figures}))
    text = capsys.readouterr().out
    assert all(f"{values[0]:,.0f}" in text for values in figures.values())
    assert "[bold]Alba[/x]" in text and ":fish:" in text and "\x1b" not in text
    assert max(map(len, text.splitlines())) <= 80


def test_help_and_version_import_none_of_the_science():
    code = "import sys, quotasim.cli; print({'numpy', 'numba', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"
    assert command("--version").strip() == f"quotasim {quotasim.__version__}"


def test_compiling_is_announced_once(capsys):
    from numba import njit

    from quotasim.cli import messages

    messages._say_once.cache_clear()
    with messages.announcing_compilation():
        assert [njit(lambda x: x + 1)(value) for value in (1, 1.0)] == [2, 2.0]
    assert capsys.readouterr().err.count("Compiling") == 1


def test_thousands_separators_in_varied_values_and_results_inside_a_scenario_are_refused(tmp_path):
    with pytest.raises(quotasim.InputError, match="Write thousands without them"):
        quotasim.run("south-east-trawl", vary=["stocks.flathead.tac=500,1,000"])
    folder = quotasim.load("south-east-trawl").save(tmp_path / "scenario")
    with pytest.raises(quotasim.InputError, match="holds a scenario"):
        quotasim.run(folder, output=folder, overwrite=True)
