"""What results say of quotas on catch, static stocks, units of SSB, leases and users' vessels."""

import numpy as np
import pytest
from fisheries import THREE_BOATS, three_boats, write
from typer.testing import CliRunner

import quotasim
from quotasim.analysis import plots
from quotasim.analysis.comparison.caveats import caveats, remarks
from quotasim.cli import app

DISCARDED = {"stocks.cod.discard_rate": 0.2, "stocks.cod.tac": 25}
STATIC = {
    "stocks": "stock,model,price,tac dab,static,900, cod,static,3600,500",
    "vessels": "vessel,quadratic_cost Alba,10",
    "activity": "vessel,metier,effort Alba,trawl,50",
    "catch_rates": "vessel,metier,stock,landings Alba,trawl,dab,100",
}
AGED = {
    "stocks": "stock,model,price,recruits_thousands,ssb_unit ling,age,2000,900,eggs",
    "ages": "stock,age,numbers_thousands,natural_mortality,fishing_mortality,stock_weight_kg,maturity "
    "ling,1,900,0.2,0.1,1,0 ling,2,900,0.2,0.1,2,1",
    "vessels": "vessel,quadratic_cost,capacity Alba,1,100",
    "activity": "vessel,metier,effort Alba,line,100",
    "catch_rates": "vessel,metier,stock,catchability Alba,line,ling,0.001",
}


def printed(*arguments):
    return " ".join(CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).output.split())


@pytest.mark.parametrize(
    ("overrides", "settings"),
    [
        ({}, {}),
        ({"regime.quota_basis": "catch"}, {}),
        ({"stocks.cod.quota_basis": "catch"}, {}),
        ({}, {"events": [{"year": 2021, "set": {"regime.quota_basis": "catch"}}]}),
    ],
)
def test_a_quota_that_runs_out_is_wholly_taken_up_on_either_basis(overrides, settings):
    scenario = three_boats(DISCARDED | overrides | {"stocks.haddock.tac": None}, settings)
    comparison = quotasim.compare(scenario, trade="open", discards="banned")
    found = [comparison.totals["uptake"][0], comparison.stocks["uptake"].max(), comparison.fleets["uptake"].max()]
    assert found == pytest.approx([1, 1, 1], rel=1e-5)
    sheet = next(sheet for sheet in quotasim.vessel(comparison, "Brisa").sheets() if "uptake, %" in sheet.headings)
    assert {row[sheet.headings.index("uptake, %")] for row in sheet.rows[1:]} == {"100"}
    assert ("on catch" in sheet.note) == bool(overrides or settings)


def test_static_stocks_are_named_and_their_growth_earns_a_warning(tmp_path):
    folder = write(tmp_path / "in", **STATIC)  # A day earns 1,800 at a marginal cost of 10 a day, so Alba fishes 180.
    comparison = quotasim.compare(folder, trade="none", discards="allowed")
    assert any("dab 3.6 times" in warning for warning in caveats(comparison))
    steady = quotasim.Comparison(quotasim.run(quotasim.load(folder, {"vessels.Alba.capacity": 60})))
    assert any(remark.startswith("Static stocks: all.") for remark in remarks(steady))
    assert "dab 3.6 times" in printed("run", folder, "-o", tmp_path / "a", "--workers=1", "--vary=fleet.scale=1,3")
    assert "grow" not in printed("run", folder, "-o", tmp_path / "b", "--set=vessels.Alba.capacity=60")


def test_ssb_is_labelled_with_its_unit(tmp_path):
    folder = write(tmp_path / "in", **AGED)
    assert "SSB of ling is in eggs" in printed("check", folder)
    comparison = quotasim.Comparison(quotasim.run(folder))
    assert plots.plot_stocks(comparison).axes[0].get_ylabel() == "eggs"
    assert '"y":"eggs"' in quotasim.write_report(comparison, tmp_path / "report.html").read_text("utf-8")


def test_check_does_not_call_a_dying_stock_valid(tmp_path):
    text = printed("check", write(tmp_path, **AGED), "--set=stocks.ling.recruits_thousands=0")
    assert "ling would die out" in text and "is valid" not in text


@pytest.mark.parametrize(
    ("sees", "trade", "remarked"), [(False, "none", True), (True, "none", False), (False, "open", False)]
)
def test_vessels_that_are_passed_no_prices_are_remarked_on(sees, trade, remarked):
    class Steady(quotasim.Vessel):
        sees_shadow_prices = sees

        def choose_effort(self, prices):
            return 10.0

    comparison = quotasim.compare(three_boats(), trade=trade, discards="allowed", vessel_classes={"Alba": Steady})
    assert any("Steady is passed quota prices of zero" in remark for remark in remarks(comparison)) == remarked


def test_ribbons_are_as_wide_as_the_tonnes_leased(tmp_path):
    comparison = quotasim.compare(write(tmp_path, **THREE_BOATS), discards="banned")
    (axes,) = plots.plot_leases(comparison).axes
    edges = (ribbon.get_paths()[0].vertices for ribbon in axes.collections)
    widths = sorted(np.ptp(edge[edge[:, 0] == 0, 1]) for edge in edges)
    assert widths == pytest.approx(sorted(comparison.leases["tonnes"])) and widths
    with pytest.raises(quotasim.InputError, match="No quota was leased"):
        plots.plot_leases(quotasim.Comparison(comparison.results, comparison.cases[0]))
