import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import quotasim
from quotasim.analysis.published import briton
from quotasim.cli import app


def test_thebauds_claims_multipliers_and_present_values_are_reproduced(tmp_path):
    printed = CliRunner().invoke(app, ["reproduce", "Th\u00e9baud", "-o", str(tmp_path)], catch_exceptions=False)
    checks = pd.read_csv(tmp_path / "thebaud" / "checks.csv")
    assert checks["agrees"].dropna().tolist() == [True] * 15
    assert "15 of 15 checks agree" in printed.stdout

    # The paper prints no NPVs. These, in AU$ million, are from a separate program that solved the same equations.
    npv = checks.loc[checks["section"].str.startswith("Net present"), ["reference", "ours"]].astype(float)
    by_regime = [[50.38, 32.09, 18.30], [46.70, 27.88, 18.82], [57.85, 32.33, 25.52], [56.82, 28.15, 28.68]]
    assert npv["ours"].to_numpy().reshape(4, 3) == pytest.approx(np.array(by_regime), rel=0.002)
    assert npv["reference"].head(3).tolist() == pytest.approx([55.12, 29.61, 25.52], rel=0.002)
    assert (tmp_path / "thebaud" / "adaptation.png").is_file()
    assert CliRunner().invoke(app, ["reproduce", "thebaud", "-o", str(tmp_path)]).exit_code == 2


def test_alzorrizs_levels_and_changes_are_reproduced_and_drawn():
    found = quotasim.reproduce("alzorriz")
    published = found.table.query("source == 'paper'")
    assert len(published) == 10 and published["agrees"].all()
    assert all(axes.has_data() for figure in found.figures().values() for axes in figure.axes)


def test_britons_reference_points_are_reproduced_and_its_fleet_is_not_judged(monkeypatch):
    monkeypatch.setattr(briton, "GRID", {"flathead": [0.18], "pink_ling_east": [0.07, 0.13]})
    monkeypatch.setattr(briton, "REPLICATES", 3)
    table = quotasim.reproduce("briton").table
    certain = table["what"].str.contains("in 2015|MSY")
    assert certain.sum() == 3 and table.loc[certain, "agrees"].all()
    assert table.loc[table["section"] == "The fleet", "agrees"].isna().all()


def test_thebauds_lease_prices_are_those_of_a_separate_solution():
    alike = quotasim.load("south-east-trawl", {"fleet.catchability_cv": 0, "behaviour.as_published": True})
    prices = quotasim.compare(alike, trade="open").markets.set_index(["case", "stock", "year"])["lease_price"]
    assert prices["open trade, discards allowed", "flathead", 2009] == pytest.approx(1457, rel=0.002)
    assert prices["open trade, discards allowed", "morwong", 2016] == pytest.approx(2520, rel=0.002)
    assert prices["open trade, discards banned", "morwong", 2016] == pytest.approx(7300, rel=0.002)


def test_britons_base_year_is_what_a_separate_program_takes_from_the_published_numbers_at_age():
    stocks = quotasim.run("sessf", tables=["stocks"]).read("stocks", year=2015).set_index("stock")
    found = stocks.loc[["flathead", "pink_ling_east"], ["landings", "ssb"]].to_numpy()
    assert found == pytest.approx(np.array([[3275, 9807], [330, 1561]]), rel=0.005)
