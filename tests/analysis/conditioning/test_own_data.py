"""The commands of docs/own-data.md, run as they are printed."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import quotasim
from quotasim.cli import app

PAGE = (Path(__file__).parents[3] / "docs" / "own-data.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.S)


def run(line, code=0):
    result = CliRunner().invoke(app, shlex.split(line)[1:], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.output


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_synthetic_logbook_reaches_a_comparison():
    make, cluster, build, compare = blocks("sh")[0].splitlines()
    run(make + " --hauls 3000")
    assert "Rows set aside: 0" in run(cluster + " --max-k 6")
    assert "assumed" in run(build)
    assert "COD" in run(compare + " --workers 1 --set years=3 --full")
    for line in (make, cluster, build):
        assert "new" in run(line, code=2)

    clusters = Path("metiers/clusters.csv")
    clusters.write_text(clusters.read_text(encoding="utf-8").replace("OTB NEP", "$prawns_[x]$"), encoding="utf-8")
    assert "$prawns_[x]$" in run("quotasim metiers metiers")
    assert "only --fleets applies" in run("quotasim metiers metiers --k 3", code=2)


@pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
def test_the_north_sea_base_year_gives_the_landings_and_the_assessments_ssb(reference_data):
    for file in (reference_data / "data" / "north-sea").iterdir():
        shutil.copyfile(file, file.name)
    for name, text in zip(("names.csv", "tacs.csv"), blocks("csv"), strict=True):
        Path(name).write_text(text, encoding="utf-8")
    build, compare = blocks("sh")[1].splitlines()
    with pytest.warns(quotasim.InputWarning, match="haddock.*3% above"):
        run(build)
    run(compare + " --workers 1 --set years=3 -o results")

    results, names = quotasim.open_results("results"), pd.read_csv("names.csv")
    case = next(iter(results.cases))
    landed = results.read("catches", case=case, year=2023).groupby("stock", observed=True)["landings"].sum()
    left_out = re.search(r"metier=(\S+,\S+)", build)[1].split(",")
    given = pd.read_csv("NSlandings_2023.csv").loc[lambda rows: ~rows["metCat"].isin(left_out) & (rows["Landings"] > 0)]
    stock = given["Stock"].fillna(given["Species"]).replace(dict(zip(names["landings"], names["stock"], strict=True)))
    stock = stock.replace("COD", "cod")  # Names match whatever their case.
    assert landed.to_dict() == pytest.approx(given.groupby(stock)["Landings"].sum().to_dict(), rel=1e-6)

    slots = pd.read_csv("stocks_long.csv").query("year == 2023 and age != 'all'")
    slots = slots.pivot(index=["stock", "age"], columns="slot", values="data")
    survival = np.exp(-slots["harvest"] * slots["harvest.spwn"] - slots["m"] * slots["m.spwn"])
    ssb = (slots["stock.n"] * slots["stock.wt"] * slots["mat"] * survival).groupby("stock").sum()
    ours = results.read("stocks", case=case, year=2023).set_index("stock")["ssb"].dropna()
    names = names.dropna()
    assert len(ours) == 4
    np.testing.assert_allclose(ours[names["stock"]], ssb[names["assessment"]], rtol=1e-9)

    model = quotasim.FisheryModel("north-sea")
    model.run_model()
    assert set(model.table("market").query("year >= 2025 and lease_price > 0")["stock"]) == {"cod"}
