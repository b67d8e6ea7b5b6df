"""`[[regimes]]`, from the file to the sentences."""

import pytest
from fisheries import THREE_BOATS, three_boats, write
from typer.testing import CliRunner

import quotasim
from quotasim import InputError, InputWarning
from quotasim.analysis.comparison.words import findings
from quotasim.cli import app

FEES = {"regime.trade": "none", "regime.discards": "banned", "regime.over_quota_fee": 900}
NAMED = {"regimes": [{"name": "today"}, {"name": "Fees", "set": FEES}, {"name": "cut", "stocks": {"cod.tac": "x0.5"}}]}


def pairs(comparison):
    return [(pair.case, pair.baseline) for pair in comparison.contrasts]


def test_named_regimes_give_what_their_overrides_give_and_meet_the_first():
    comparison = quotasim.compare(three_boats(settings=NAMED), regimes="all")
    assert pairs(comparison) == [("Fees", "today"), ("cut", "today")]
    for npv, overrides in zip(comparison.totals["npv"], ({}, FEES, {"stocks.cod.tac": 25}), strict=True):
        profit = quotasim.run(three_boats(overrides)).fishery["profit"]
        assert npv == pytest.approx(profit @ [1, 1 / 1.05, 1 / 1.05**2])
    assert findings(comparison)[0].startswith('Against "today", "Fees" ')


def test_beside_the_four_a_regime_meets_the_one_with_its_trade_and_discards():
    comparison = quotasim.compare(three_boats(settings=NAMED), regimes=["standard", "fees"])
    assert len(comparison.cases) == len(comparison.contrasts) == 5
    assert comparison.contrasts[0].name == '"Fees", against "no trade, discards banned"'


def test_a_regime_with_trade_within_fleets_brings_its_own_baseline():
    named = {"regimes": [{"name": "pools", "set": FEES | {"regime.trade": "within_fleet"}}]}
    comparison = quotasim.compare(three_boats(settings=named), regimes="standard,all")
    assert pairs(comparison)[0] == ("pools", "trade within fleets, discards banned")


def test_crossed_with_trade_each_regime_has_its_own_gain_from_trade():
    comparison = quotasim.compare(three_boats(settings=NAMED), regimes="today,Fees", trade="none,open")
    assert comparison.results.cases["Fees, open trade"] == FEES | {"regime.trade": "open"}
    assert pairs(comparison)[1::2] == [("Fees, open trade", f"{name} trade") for name in ("Fees, no", "today, open")]
    assert findings(comparison)[1].startswith('With "Fees" rules, open trade ')


def test_regimes_and_their_contrasts_are_kept_by_saved_scenarios_and_results(tmp_path):
    scenario = three_boats(settings=NAMED).override({"years": 2})
    assert quotasim.load(scenario.save(tmp_path / "saved")).regimes == scenario.regimes != {}
    comparison = quotasim.compare(scenario, regimes="standard,cut")
    comparison.results.save(tmp_path / "out")
    again = quotasim.Comparison(tmp_path / "out")
    assert again.contrasts == comparison.contrasts and again.results.scenario.regimes == scenario.regimes


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (
            '[[regimes]]\nname = "A"\nset = { "regime.trad" = "none" }',
            r'line 4, regime "A": no setting .* "regime.trade"',
        ),
        ('[[regimes]]\nname = "A"\nregime.investor_share = 10', "investor_share is 10, but"),
        ('[[regimes]]\nname = "A"\nset = { "stocks.cot.tac" = 1 }', 'Did you mean "cod"'),
        ('[[regimes]]\nname = "A"\n[[regimes]]\nname = "a"', 'line 6: there is already a regime "A"'),
        ('[[regimes]]\nname = "A, B"', "has a comma"),
        ('[[regimes]]\nname = "All"', "its own meaning"),
        ("[[regimes]]\nname = 3", "with name ="),
        ('[[regimes]]\nname = "A"\nset = "none"', "line 4: .* is not an override"),
        ('[regimes]\ntrade = "none"', r"the section \[regime\]"),
    ],
)
def test_a_faulty_regime_is_refused_at_loading(text, fault, tmp_path):
    path = write(tmp_path, **THREE_BOATS) / "scenario.toml"
    path.write_text(path.read_text("utf-8") + text, "utf-8")
    with pytest.raises(InputError, match=fault):
        quotasim.load(tmp_path)


def test_a_regime_that_does_not_suit_the_fishery_earns_a_warning(tmp_path):
    write(tmp_path, {"regimes": [{"name": "A", "set": {"behaviour.alpha": 0.3}}]}, **THREE_BOATS)
    with pytest.warns(InputWarning, match='regime "A" cannot be run.*behaviour.alpha'):
        quotasim.load(tmp_path)


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        (["--regimes=Fess"], 'Did you mean "Fees"'),
        (["--regimes=fees", "--set=regime.trade=open"], "would have no effect"),
    ],
)
def test_the_command_refuses_unknown_regimes_and_overrides_that_they_overrule(options, fault, tmp_path):
    folder = write(tmp_path / "in", NAMED, **THREE_BOATS)
    result = CliRunner().invoke(app, ["compare", str(folder), "-o", str(tmp_path / "out"), *options])
    assert result.exit_code == 2 and fault in result.output
