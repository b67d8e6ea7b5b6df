"""The long run in comparisons, reports and trajectories."""

import pytest
from fisheries import scenario

import quotasim


@pytest.fixture(scope="module")
def comparison(tmp_path_factory):
    """Nothing changes from year to year but that Alba and Dora, which never sail, leave in 2021 and 2022."""
    boats = ("Alba", "Brisa", "Calma", "Dora")
    fishery = scenario(
        {"years": 5, "fleet": {"exit_years": 1}, "regime": {"share_sales": True, "sales_pace": 1}},
        stocks="stock,model,price,tac cod,static,2000,400",
        vessels="""vessel,fleet,owner,port,fixed_cost,quadratic_cost,crew
            Alba,old,,Eden,9000,10,2  Brisa,new,Mar,Eden,1000,10,2  Calma,new,,Ulladulla,1000,30,4
            Dora,old,mar,,9000,10,2""",
        activity=[{"vessel": v, "metier": "net", "variable_cost": 1e6 * (v in ("Alba", "Dora"))} for v in boats],
        catch_rates=[{"vessel": v, "metier": "net", "stock": "cod", "catchability": 2} for v in boats],
    )
    return quotasim.compare(fishery, discards=["banned"], output=tmp_path_factory.mktemp("long") / "out")


NONE, LEASES, SALES = (f"{kind}, discards banned" for kind in ("no trade", "open trade", "leasing with sales"))


def test_a_scenario_that_sells_shares_is_compared_with_leasing_and_with_no_trade(comparison):
    assert comparison.cases == [NONE, LEASES, SALES]
    assert [pair[:2] for pair in comparison.contrasts] == [(LEASES, NONE), (SALES, NONE), (SALES, LEASES)]
    assert set(comparison.results.share_sales["case"]) == {SALES}


def test_the_measures_are_those_worked_out_by_hand(comparison):
    """Under trade, Brisa lands 300 t in 150 days and Calma 100 t in 50. Mar owns Brisa and Dora, and so fishes."""
    last = comparison.consolidation.years.query("year == 2024").set_index("case")
    assert list(last["vessels"]) == [2, 2, 2] and list(last["lessors"][:2]) == [0, 2]
    assert last.loc[LEASES, "jobs"] == pytest.approx((2 * 150 + 4 * 50) / 200, rel=1e-5)
    assert list(last["holdings_herfindahl"]) == pytest.approx([0.5, 0.375, 0.625], rel=1e-5)
    assert list(last["landings_herfindahl"]) == pytest.approx([0.5, 0.625, 0.625], rel=1e-5)
    assert list(last["held_by_non_fishers"]) == pytest.approx([0, 0.25, 0], abs=1e-5)
    ports = comparison.consolidation.ports.query("year == 2024 and case == @LEASES").set_index("port")
    assert ports["vessels"].to_dict() == {"Eden": 1, "Ulladulla": 1, "no port": 0}
    assert list(ports["landings_share"]) == pytest.approx([0.75, 0.25, 0], rel=1e-5)
    assert list(ports["held_by_non_fishers"]) == pytest.approx([0.5, 0, 0])
    assert comparison.consolidation.share_prices["share_price"].iloc[0] == pytest.approx(21 * 1250, rel=1e-5)


def test_a_sale_at_the_right_price_changes_nobodys_npv(comparison):
    npv = comparison.vessels.pivot(index="vessel", columns="case", values="npv")
    assert list(npv[SALES]) == pytest.approx(list(npv[LEASES]), rel=1e-5)
    assert npv.loc["Alba", LEASES] == pytest.approx(sum(125_000 / 1.05**t for t in range(5)) - 9000, rel=1e-5)
    assert quotasim.vessel(comparison, "Alba").npv.to_dict() == pytest.approx(npv.loc["Alba"].to_dict())
    totals = comparison.totals.set_index("case")
    assert list(totals["npv"]) == pytest.approx(list(totals["total_surplus"]))
    assert not totals["holder_surplus"].any()


def test_the_report_the_summaries_and_a_trajectory_show_the_long_run(comparison):
    folder = comparison.results.folder
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert "Quota held by non-fishers" in report and "Ulladulla" in report and "Share price of cod" in report
    assert {"long_run", "ports", "share_prices"} <= quotasim.open_results(folder).summaries.keys()
    assert (folder / "figures" / "long-run.png").is_file()
    sheets = {sheet.title: sheet.rows for sheet in quotasim.vessel(folder, "Alba").sheets()}
    assert sheets["Coming and leaving"][0] == [NONE, "2021", "left", "it had stayed in port, or earned nothing"]
    assert sheets["Shares bought for good"][0][3] == "-25.0"
