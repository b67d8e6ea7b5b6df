import pandas as pd
from typer.testing import CliRunner

import quotasim
from quotasim.analysis.published import briton
from quotasim.cli import app


def test_thebauds_claims_multipliers_and_present_values_are_reproduced(tmp_path):
    printed = CliRunner().invoke(app, ["reproduce", "Th\u00e9baud", "-o", str(tmp_path)], catch_exceptions=False)
    checks = pd.read_csv(tmp_path / "thebaud" / "checks.csv")
    assert len(checks) > 30 and checks["agrees"].all()
    assert "not published figures" in printed.stdout
    assert (tmp_path / "thebaud" / "adaptation.png").is_file()
    assert CliRunner().invoke(app, ["reproduce", "thebaud", "-o", str(tmp_path)]).exit_code == 2


def test_alzorrizs_levels_and_changes_are_reproduced_and_drawn():
    found = quotasim.reproduce("alzorriz")
    published = found.table.query("source == 'paper'")
    assert len(published) == 10 and published["agrees"].all()
    assert all(axes.has_data() for figure in found.figures().values() for axes in figure.axes)


def test_britons_base_year_and_reference_points_are_reproduced_and_its_fleet_is_not_judged(monkeypatch):
    monkeypatch.setattr(briton, "GRID", {"flathead": [0.18], "pink_ling_east": [0.07, 0.13]})
    monkeypatch.setattr(briton, "REPLICATES", 3)
    table = quotasim.reproduce("briton").table
    certain = table["section"].str.startswith("The base year") | table["what"].str.contains("in 2015|MSY")
    assert certain.sum() == 7 and table.loc[certain, "agrees"].all()
    assert table.loc[table["section"] == "The fleet", "agrees"].isna().all()
