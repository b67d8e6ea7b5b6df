import numpy as np
import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

import quotasim
from quotasim.analysis.cases import tallies
from quotasim.analysis.comparison.caveats import caveats
from quotasim.analysis.comparison.words import findings
from quotasim.analysis.measures.concentration import gini, herfindahl
from quotasim.cli import app
from quotasim.scenarios.experiments import Measure

FREE, BAN = "no trade, discards allowed", "no trade, discards banned"
TRADE, TRADE_AND_BAN = "open trade, discards allowed", "open trade, discards banned"


def trawl(**overrides):
    return quotasim.load("south-east-trawl", {"years": 3} | overrides)


@pytest.fixture(scope="module")
def replicated():
    return quotasim.compare(trawl(), replicates=6)


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare") / "out"
    arguments = ["compare", "south-east-trawl", "--set", "fleet.catchability_cv=0", "-o", str(folder), "--workers", "1"]
    return folder, CliRunner().invoke(app, arguments, env={"COLUMNS": "80"}, catch_exceptions=False)


def npv_by(results, *keys, first=2009):
    vessels = results.vessels.query("year >= @first")
    return (vessels["profit"] / 1.05 ** (vessels["year"] - first)).groupby([vessels[key] for key in keys]).sum()


def test_compare_prints_the_present_values_of_a_separate_solution_within_80_columns(command):
    lines = command[1].stdout.splitlines()
    assert next(line for line in lines if line.startswith("NPV")).split()[-4:] == ["50.38", "46.70", "57.85", "56.82"]
    assert max(len(line) for line in lines if str(command[0]) not in line) <= 80
    assert "morwong chokes trawl" in " ".join(command[1].stdout.split())
    assert "synthetic" in command[1].stdout


def test_compare_leaves_summaries_figures_and_a_report_and_never_overwrites_them(command):
    folder = command[0]
    assert len(list((folder / "figures").glob("*.png"))) >= 6
    assert (folder / "report.html").stat().st_size > 100_000
    stored = pd.read_csv(folder / "summary" / "totals.csv")
    pd.testing.assert_frame_equal(stored, quotasim.Comparison(folder).totals, check_dtype=False)
    again = CliRunner().invoke(app, ["compare", "south-east-trawl", "-o", str(folder)])
    assert again.exit_code == 2 and "already holds results" in again.stderr


def test_vessel_prints_its_years_and_saves_its_figure(command):
    folder = command[0]
    printed = CliRunner().invoke(app, ["vessel", str(folder), "TRAWLER-07", "--case", BAN], catch_exceptions=False)
    row = quotasim.open_results(folder).read("vessels", vessel="trawler-07", case=BAN, year=2016).iloc[0]
    cells = ["2016", f"{row.effort:.1f}", f"{row.revenue:,.0f}", "0", f"{row.profit:,.0f}", "morwong"]
    assert cells in [line.split() for line in printed.stdout.splitlines()]
    assert (folder / "figures" / "years-trawler-07.png").is_file()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["vessel", "{}", "trawler"], 'Did you mean "trawler-01"'),
        (["vessel", "{}", "trawler-01", "--replicate", "1"], "no replicate 1"),
        (["vessel", "{}", "trawler-01", "--case", "open"], 'no case "open"'),
        (["vessel", "{}", "trawler-01", "--year", "2010"], "one season"),
        (["report", "{}", "--vessel", "nobody"], 'no vessel "nobody"'),
        (["compare", "south-east-trawl", "--trade", "opn"], 'Did you mean "open"'),
        (["compare", "south-east-trawl", "--trade", "open", "--set", "regime.trade=none"], "Keep one"),
        (["adapt", "south-east-trawl", "--fleet", "trawler"], 'Did you mean "trawl"'),
        (["adapt", "south-east-trawl", "--year", "1999"], "from 2009 to 2016"),
        (["reproduce", "thebaut"], 'Did you mean "thebaud"'),
    ],
)
def test_bad_input_ends_with_a_message_and_code_2(command, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(app, [each.format(command[0]) for each in arguments])
    assert result.exit_code == 2 and message in result.stderr
    assert not list(tmp_path.iterdir())


def test_fleet_figures_are_means_of_the_result_tables(replicated):
    results, fleets = replicated.results, replicated.fleets.set_index(["case", "fleet"]).sort_index()
    catches = results.catches.merge(results.vessels[["vessel", "fleet"]].drop_duplicates())
    sums = catches.groupby(["case", "fleet", "replicate"]).sum(numeric_only=True)
    expected = (
        pd.DataFrame(
            {
                "npv": npv_by(results, "case", "fleet", "replicate"),
                "catch": sums["catch"] / 3,
                "discards": sums["discards"] / 3,
                "uptake": sums["landings"] / (sums["allocated"] + sums["leased"]),
            }
        )
        .groupby(["case", "fleet"])
        .mean()
    )
    pd.testing.assert_frame_equal(fleets[expected.columns], expected)
    assert fleets.groupby("case")["npv"].sum().to_dict() == pytest.approx(replicated.intervals("npv")["mean"].to_dict())


def test_reading_a_replicate_at_a_time_changes_nothing(replicated, monkeypatch):
    monkeypatch.setattr(tallies, "ROWS_AT_ONCE", 1)
    piecemeal = quotasim.Comparison(replicated.results)
    for name in ("totals", "fleets", "chokes", "vessels", "leases"):
        pd.testing.assert_frame_equal(getattr(piecemeal, name), getattr(replicated, name))


def test_differences_have_the_interval_of_a_paired_t_test(replicated):
    npv = npv_by(replicated.results, "case", "replicate")
    row = replicated.differences.set_index(["case", "baseline", "measure"]).loc[TRADE_AND_BAN, BAN, "npv"]
    assert (row.low, row.high) == pytest.approx(stats.ttest_rel(npv[TRADE_AND_BAN], npv[BAN]).confidence_interval())


def test_leases_between_fleets_add_up_to_what_each_fleet_leased_in(replicated):
    leases = replicated.leases.query("case == @TRADE_AND_BAN and stock == 'flathead'")
    net = leases.query("buyer == 'seine'")["tonnes"].sum() - leases.query("seller == 'seine'")["tonnes"].sum()
    catches = replicated.results.read("catches", case=TRADE_AND_BAN, stock="flathead")
    assert net == pytest.approx(catches.loc[catches["vessel"].str.startswith("seiner"), "leased"].sum() / (6 * 3))


def test_a_vessels_trades_explain_its_lease_income(replicated):
    found = quotasim.vessel(replicated, "seiner-03", cases=[TRADE_AND_BAN], replicate=2)
    paid = (found.trades["tonnes"] * found.trades["lease_price"]).groupby(found.trades["year"]).sum()
    assert list(-paid) == pytest.approx(list(found.years["lease_income"]))
    expected = npv_by(replicated.results, "case", "replicate", "vessel")[TRADE_AND_BAN, 2, "seiner-03"]
    assert found.npv[TRADE_AND_BAN] == pytest.approx(expected)


def test_years_before_any_quota_are_left_out_of_present_values():
    comparison = quotasim.compare(trawl(**{"management.start_year": 2010}), trade=["none"])
    assert comparison.intervals("npv")["mean"].to_dict() == pytest.approx(
        npv_by(comparison.results, "case", first=2010).to_dict()
    )


def test_a_scenarios_own_trade_within_fleets_is_compared_too():
    comparison = quotasim.compare(trawl(**{"regime.trade": "within_fleet"}), discards=["banned"])
    assert comparison.cases == [BAN, "trade within fleets, discards banned", TRADE_AND_BAN]
    assert comparison.totals["npv"].is_monotonic_increasing


def test_what_overrides_the_regimes_is_pointed_out(tmp_path):
    folder = trawl(**{"stocks.morwong.discards": "allowed", "regime.investor_share": 0.2}).save(tmp_path / "own")
    with (folder / "scenario.toml").open("a", encoding="utf-8") as file:
        file.write('\n[[events]]\nyear = 2011\nset = { "regime.trade" = "none" }\n')
    comparison = quotasim.compare(folder)
    text = " ".join(caveats(comparison))
    assert "Discards of morwong are allowed under every regime" in text
    assert "regime.trade in 2011" in text and "investors" in text
    assert list(comparison.totals["investor_npv"] > 0) == [False, False, True, True]


def test_a_market_that_did_not_clear_is_a_warning_even_without_the_market_table():
    with pytest.warns(quotasim.MarketWarning):
        results = quotasim.run(trawl(**{"market.rounds": 1}), tables=["vessels"])
    assert "did not clear" in caveats(quotasim.Comparison(results))[0]


def test_a_case_whose_runs_all_failed_is_shown_empty_and_pointed_out(tmp_path):
    def fail(model):
        if model.settings.regime.trade == "none":
            raise OverflowError
        return {}

    with pytest.warns(quotasim.ResultsWarning):
        comparison = quotasim.compare(trawl(), discards=["banned"], measure=Measure(fail), output=tmp_path)
    assert comparison.sheets()[0].rows[0][1] == "-"
    assert caveats(comparison)[0].startswith("1 of the runs failed")
    assert comparison.differences.empty


def test_a_fishery_with_no_quotas_says_that_regimes_cannot_differ():
    comparison = quotasim.compare(trawl(**{"stocks.*.tac": None}))
    assert "No stock has a quota" in caveats(comparison)[0]
    assert all("unchanged" in sentence for sentence in findings(comparison)[:4])
    assert comparison.chokes["choke"].isna().all()


def test_concentration_follows_its_definitions():
    amounts = np.random.default_rng(1).gamma(0.5, size=40)
    assert gini(amounts) == pytest.approx(np.abs(amounts[:, None] - amounts).mean() / (2 * amounts.mean()))
    assert (gini([3, 3]), herfindahl([3, 3]), gini([0, 0, 0, 5]), herfindahl([0, 5])) == (0, 0.5, 0.75, 1)
    assert np.isnan([gini([0, 0]), herfindahl([0, 0])]).all()
