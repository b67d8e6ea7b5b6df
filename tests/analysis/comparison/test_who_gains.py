"""Total surplus and its parts, what is said beside them, and the summary that the command prints."""

from pathlib import Path

import numpy as np
import pytest
from fisheries import scenario, three_boats
from scipy import stats
from typer.testing import CliRunner

import quotasim
from quotasim.analysis.comparison.caveats import caveats, remarks
from quotasim.analysis.comparison.tables import choke_sheet, gains_sheet
from quotasim.analysis.comparison.words import findings
from quotasim.cli import app

BAN, TRADE_AND_BAN = "no trade, discards banned", "open trade, discards banned"
PARTS = ["owner_surplus", "crew_surplus", "holder_surplus", "state_surplus", "consumer_surplus"]
STORED = Path(__file__).parents[2] / "stored" / "format-1"


def changes(comparison):
    return comparison.differences.set_index("measure")["difference"]


def test_trade_on_the_sessf_as_published_gives_each_party_what_was_worked_out_apart():
    comparison = quotasim.compare(quotasim.load("sessf", {"behaviour.as_published": True}), discards="banned")
    gains = changes(comparison) / 1e6
    assert gains[PARTS[:4]].tolist() == pytest.approx([28, 18, 4.5, 0], abs=0.5)

    # Consumers get each fall in price on the mean of the two landings, roughly: the curve bends, and sectors differ.
    before, after = (comparison.results.read("stocks", case=case, year=range(2016, 2026)) for case in comparison.cases)
    trapezia = (before["price"] - after["price"]) * (before["landings"] + after["landings"]) / 2
    expected = (trapezia / 1.05 ** (before["year"] - 2016)).sum() / 1e6
    assert gains["consumer_surplus"] == pytest.approx(expected, rel=0.05)
    assert gains["total_surplus"] == pytest.approx(gains[PARTS].sum())
    assert f"total surplus by AU$ {gains['total_surplus']:.1f} million, and raises owners'" in findings(comparison)[0]


def test_payments_between_the_parties_cancel_in_total_surplus():
    """What is left is revenue less the real costs of fishing, the crews' time among them."""
    transfers = {
        "vessels.*.crew_share": 0.3,
        "vessels.*.crew": 2,
        "accounts.opportunity_wage": 9000,
        "regime.investor_share": 0.2,
        "regime.over_quota_fee": 1500,
        "stocks.haddock.tac": None,
        "stocks.haddock.fixed_lease_price": 100,
        "fleet.catchability_cv": 0.1,
        "behaviour.model": "calibrated",
    }
    comparison = quotasim.compare(three_boats(transfers), discards="banned", replicates=4)
    vessels = comparison.results.vessels
    costs = vessels[["variable_costs", "fixed_costs", "capital_costs", "implicit_costs"]].sum(axis=1)
    net = (vessels["revenue"] - costs - 9000 * vessels["fte"]) / 1.05 ** (vessels["year"] - 2020)
    expected = net.groupby([vessels["case"], vessels["replicate"]]).sum()
    assert comparison.runs.set_index(["case", "replicate"])["total_surplus"].to_dict() == pytest.approx(dict(expected))
    assert (comparison.totals[PARTS[:4]].abs() > 1).all(axis=None)
    row = comparison.differences.set_index("measure").loc["total_surplus"]
    interval = stats.ttest_rel(expected[TRADE_AND_BAN], expected[BAN]).confidence_interval()
    assert (row.low, row.high) == pytest.approx(interval)
    assert "After implicit costs" in findings(comparison)[0]


def test_a_larger_tac_that_floods_the_market_is_said_to_cost_owners_while_the_sum_gains():
    fishery = scenario(
        {"years": 1},
        stocks="stock,model,price,tac cod,static,1000,100",
        vessels="vessel,quadratic_cost Alba,1",
        activity="vessel,metier,variable_cost,effort Alba,trawl,100,100",
        catch_rates="vessel,metier,stock,catchability Alba,trawl,cod,1",
        flexibilities="stock,landings_of,flexibility cod,cod,-1",
    )
    comparison = quotasim.Comparison(quotasim.run(fishery, vary={"stocks.cod.tac": [100, 150]}))
    # Revenue stays at 100,000, so owners bear the cost of 50 more days, and consumers get the area under the curve.
    costs, area = 100 * 50 + (150**2 - 100**2) / 2, 100_000 * np.log(1.5)
    assert changes(comparison)[PARTS].tolist() == pytest.approx([-costs, 0, 0, 0, area], rel=1e-4)
    assert findings(comparison)[0].endswith("So owners lose while the sum gains.")
    assert [row[0].strip() for row in gains_sheet(comparison).rows] == ["Total surplus", "owners", "consumers"]


@pytest.mark.parametrize("table_format", ["csv", "parquet"])
def test_results_that_recorded_no_surplus_show_none_rather_than_zero(table_format, tmp_path):
    comparison = quotasim.Comparison(STORED / table_format)
    totals = comparison.totals.iloc[0]
    assert totals[["total_surplus", "holder_surplus", "consumer_surplus"]].isna().all()
    assert totals["owner_surplus"] == pytest.approx(totals["npv"])
    page = quotasim.write_report(comparison, tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Total surplus cannot be shown" in page and "no shadow prices" in page and "was not checked" in page
    vessel = quotasim.vessel(comparison, comparison.vessels["vessel"].iloc[0])
    assert not any("shadow price" in sheet.headings for sheet in vessel.sheets()) and vessel.figures()


def test_uneven_uptake_and_undersized_discards_are_remarked_only_where_there_are_any():
    plain = " ".join(remarks(quotasim.compare(three_boats({"stocks.cod.tac": None, "stocks.haddock.tac": 10}))))
    assert "The cases land" not in plain and "undersized" not in plain
    comparison = quotasim.compare(three_boats({"stocks.cod.discard_rate": 0.2}), discards="banned")
    text, uptake = " ".join(remarks(comparison)), comparison.totals["uptake"]
    assert f"land {uptake.min():.0%} to {uptake.max():.0%} of the TACs" in text
    assert "undersized ones (discard_rate) of cod." in text


@pytest.mark.parametrize(("steps", "warned"), [(19, True), (60, False)])
def test_a_coarse_dynamic_grid_is_a_warning(steps, warned):
    fishery = three_boats({"behaviour.model": "dynamic", "behaviour.steps": steps, "years": 1})
    comparison = quotasim.compare(fishery, trade="none", discards="banned")
    assert any(f"grid of {steps} steps" in caveat for caveat in caveats(comparison)) == warned


@pytest.mark.parametrize(("others", "shown"), [(199, "none"), (99, "cod 1%")])
def test_a_quota_that_binds_in_no_printable_share_of_years_is_no_choke(others, shown):
    fishery = scenario(
        {"years": 1},
        stocks="stock,model,price,tac cod,static,1000,1",
        vessels=f"vessel,quadratic_cost,count Alba,5,1 Brisa,5,{others}",
        activity="vessel,metier,other_revenue Alba,trawl,0 Brisa,pots,500",
        catch_rates="vessel,metier,stock,catchability Alba,trawl,cod,1",
    )
    assert choke_sheet(quotasim.compare(fishery, trade="none", discards="banned")).rows == [["fleet", shown]]


def test_the_summary_of_the_sessf_fits_one_screen_and_a_flag_prints_the_rest(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    short, full = (
        CliRunner().invoke(app, ["compare", "sessf", "--workers=1", *more], env={"COLUMNS": "100"}).stdout
        for more in ([], ["--full", "--discards=banned", "--set=years=2"])
    )
    assert len(short.splitlines()) <= 45 and max(map(len, short.splitlines())) <= 100
    assert all(words in short for words in ("Total surplus", "consumers", "synthetic", "calibrated"))
    assert "prawn trawlers" in full and "Choke stock" in full and "prawn trawlers" not in short
