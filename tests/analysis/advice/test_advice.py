"""ICES's scenarios, against the official North Sea forecast and against sums by hand."""

import pandas as pd
import pytest
from fisheries import scenario, three_boats, write
from ices_forecast import write_scenario
from typer.testing import CliRunner

import quotasim
from quotasim.cli import app


@pytest.fixture(scope="module")
def official(reference_data):
    return reference_data / "reference" / "ices-2022"


@pytest.fixture(scope="module")
def north_sea(official, tmp_path_factory):
    folder = tmp_path_factory.mktemp("north-sea")
    restrictive = write_scenario(official, folder)
    return quotasim.advice(folder, restrictive=restrictive)


@pytest.mark.parametrize(
    ("case", "theirs", "tolerance", "aside"),
    [("min", "min", 1e-6, []), ("COD-NS", "cod-ns", 1e-6, ["FR_Beam"]), ("max", "max", 1e-3, [])],
)
def test_every_north_sea_fleet_has_its_official_effort(north_sea, official, case, theirs, tolerance, aside):
    expected = pd.read_csv(official / "official_fleet.csv").query("scenario == @theirs").set_index("fleet").effort
    ours = north_sea.fleets.query("case == @case").set_index("fleet").effort
    assert len(ours) == 40
    assert ours.drop(aside).to_dict() == pytest.approx(expected.drop(aside).to_dict(), rel=tolerance)


def test_every_north_sea_fleet_has_its_official_limiting_stocks(north_sea, official):
    expected = pd.read_csv(official / "official_choke.csv").set_index("fleet")
    assert north_sea.limits.set_index("fleet")[expected.columns].to_dict() == expected.to_dict()


def test_north_sea_catches_under_min_are_the_official_ones_within_one_percent(north_sea, official):
    expected = pd.read_csv(official / "official_stock.csv").query("scenario == 'min'").set_index("stock").catch
    ours = north_sea.quotas.query("case == 'min'").set_index("quota").catch
    assert ours.to_dict() == pytest.approx(expected.to_dict(), rel=0.01)


def test_north_sea_fleets_earn_more_by_planning_and_more_again_by_trade(north_sea):
    totals = north_sea.totals.set_index("case")
    separately_solved = {"status_quo": 570e6, "min": 241e6, "plan": 343e6, "trade": 408e6}
    assert totals.revenue[list(separately_solved)].to_dict() == pytest.approx(separately_solved, abs=0.5e6)
    assert totals.overshot[["min", "plan", "trade"]].tolist() == [0, 0, 0]


# Alba's cod lasts for half her base-year days and her hake for twice; Brisa's hake lasts for 1.25 times hers.
TWO_BOATS = {
    "stocks": "stock,model,price,tac cod,static,1000,30 hake,static,1000,400",
    "vessels": "vessel,fleet Alba,trawl Brisa,net",
    "activity": "vessel,metier,effort Alba,deep,60 Alba,shelf,40 Brisa,net,80",
    "catch_rates": """vessel,metier,stock,landings
        Alba,deep,cod,30 Alba,deep,hake,20 Alba,shelf,hake,80 Brisa,net,hake,160""",
}


def two_boats(overrides=None, settings=None, **tables):
    return scenario({"behaviour": {"model": "metier"}} | (settings or {}), overrides, **TWO_BOATS | tables)


@pytest.fixture(scope="module")
def found():
    return quotasim.advice(two_boats())


def test_each_scenario_stops_fleets_at_its_quota(found):
    assert list(found.results.cases) == ["min", "max", "status_quo", "cod", "hake", "plan", "trade"]
    effort = found.fleets.pivot(index="case", columns="fleet", values="effort").drop(["plan", "trade"])
    assert effort.trawl.to_dict() == pytest.approx({"min": 50, "max": 200, "status_quo": 100, "cod": 50, "hake": 200})
    assert effort.net.to_dict() == pytest.approx({"min": 100, "max": 100, "status_quo": 80, "cod": 80, "hake": 100})
    assert found.quotas.query("case == 'max'").catch.tolist() == pytest.approx([60, 400])
    limits = found.limits.set_index("fleet")
    assert limits.loc["trawl"].tolist() == ["cod", "hake", pytest.approx(0.5), pytest.approx(2)]


def test_a_quota_that_is_not_restrictive_stops_nobody_and_is_landed():
    found = quotasim.advice(two_boats(), restrictive="HAKE")
    assert found.fleets.query("case == 'min' and fleet == 'trawl'").revenue.item() == pytest.approx(260_000)
    assert found.quotas.query("case == 'plan' and quota == 'cod'").catch.item() == pytest.approx(30)


@pytest.mark.parametrize(("basis", "days"), [("landings", 50), ("catch", 40)])
def test_a_quota_on_catch_counts_discards_and_so_stops_fleets_sooner(basis, days):
    found = quotasim.advice(two_boats({"regime.quota_basis": basis, "stocks.cod.discard_rate": 0.2}))
    assert found.fleets.query("case == 'min' and fleet == 'trawl'").effort.item() == pytest.approx(days)
    assert found.quotas.query("case == 'status_quo' and quota == 'cod'").catch.item() == pytest.approx(1500 / days)


def test_a_tac_of_zero_keeps_a_fleet_in_port_and_is_its_most_limiting():
    limits = quotasim.advice(two_boats({"stocks.cod.tac": 0})).limits.set_index("fleet")
    assert limits.loc["trawl", ["most_limiting", "min"]].tolist() == ["cod", 0]


def test_fees_and_own_behaviours_do_not_change_the_scenarios(found):
    changes = {"regime.over_quota_fee": 5, "stocks.cod.discards": "banned", "vessels.Alba.behaviour": "recursive"}
    pd.testing.assert_frame_equal(quotasim.advice(two_boats(changes)).totals, found.totals)


def test_the_advice_is_for_the_first_year_with_tacs():
    events = [{"year": 2022, "set": {"stocks.cod.tac": 30}}]
    found = quotasim.advice(two_boats({"stocks.*.tac": ""}, {"observed_years": 1, "events": events}))
    assert (found.year, found.restrictive) == (2022, ["cod"])


@pytest.mark.parametrize(
    ("overrides", "options", "message"),
    [
        ({"stocks.*.tac": ""}, {}, "no TAC in 2020"),
        ({"activity.*.effort": ""}, {}, "base-year days"),
        ({}, {"restrictive": ["kod"]}, 'Did you mean "cod"'),
        ({}, {"year": 2019}, "first year with TACs is 2020"),
    ],
)
def test_advice_that_cannot_be_given_is_refused(overrides, options, message):
    with pytest.raises(quotasim.InputError, match=message):
        quotasim.advice(three_boats(overrides), **options)


def test_the_command_prints_and_draws_the_advice(tmp_path):
    folder = write(tmp_path / "boats", {"behaviour": {"model": "metier"}}, **TWO_BOATS)
    arguments = ["advice", str(folder), "-o", str(tmp_path / "out"), "--workers", "1"]
    assert CliRunner().invoke(app, [*arguments, "--set", "regime.trade=none"]).exit_code == 2
    result = CliRunner().invoke(app, [*arguments, "--set", "behaviour.displacement=0.9"])
    assert quotasim.open_results(tmp_path / "out").settings_of("plan").behaviour.displacement == 0.9
    assert result.exit_code == 0 and "Each fleet's most and least limiting quota" in result.output
    assert {path.name for path in (tmp_path / "out" / "figures").iterdir()} == {"catches.png", "limits.png"}
    assert "Catch against each TAC" in quotasim.write_report(tmp_path / "out").read_text(encoding="utf-8")
