"""Sensitivity indices against closed forms, and the inputs that are varied by default."""

import numpy as np
import pytest
from fisheries import scenario, three_boats
from typer.testing import CliRunner

import quotasim
from quotasim.analysis.sensitivity import Sensitivity
from quotasim.analysis.sensitivity.answers import MEASURES, OF_A_RUN
from quotasim.analysis.sensitivity.assumed import assumed_inputs
from quotasim.cli import app

LEVEL = {"measure": "npv", "effect": "none"}


@pytest.fixture(scope="module")
def one_boat():
    """Its year is observed, so its profit is 100 days x catchability x price, less its fixed cost."""
    return scenario(
        {"years": 1, "observed_years": 1},
        stocks="stock,model,price cod,static,1",
        vessels="vessel,quadratic_cost,fixed_cost Alba,1e-9,50",
        activity="vessel,metier,effort Alba,trawl,100",
        catch_rates="vessel,metier,stock,catchability Alba,trawl,cod,1",
    )


def test_sobol_indices_of_a_product_less_a_cost_are_those_of_the_closed_form(one_boat):
    ranges = {"stocks.cod.price": (0, 2), "catch_rates.*.catchability": "x0.5:x1.5", "vessels.*.fixed_cost": (0, 100)}
    found = quotasim.sensitivity(one_boat, ranges, method="sobol", samples=64, **LEVEL)
    price, rate, cost = 1 / 3, 1 / 12, 1 / 12  # variances, with profit in hundreds; the first two have a mean of 1
    variance = price + rate + price * rate + cost
    indices = found.indices.set_index("input").loc[list(ranges)]
    total = np.array([price * (1 + rate), rate * (1 + price), cost]) / variance
    assert indices.first_order.tolist() == pytest.approx(np.array([price, rate, cost]) / variance, abs=0.04)
    assert indices.importance.tolist() == pytest.approx(total, abs=0.04)
    assert ((indices.low < total) & (total < indices.high)).all()


def test_morris_effects_of_a_linear_answer_are_its_changes_over_each_range(one_boat):
    ranges = ["stocks.cod.price=1:3", "vessels.*.fixed_cost=x0:x1", "vessels.*.crew=0:5"]
    found = quotasim.sensitivity(one_boat, ranges, samples=3, **LEVEL)
    assert found.indices.mean_effect.tolist() == pytest.approx([200, -50, 0])
    assert found.indices.spread.tolist() == pytest.approx([0, 0, 0], abs=1e-6)
    assert found.as_it_stands == pytest.approx(50)
    assert found.sign_holds and found.findings()[0].startswith("The sign holds: owners' profit is above zero at all 12")


def test_it_says_when_the_sign_turns_and_under_which_choice(one_boat):
    found = quotasim.sensitivity(one_boat, ["vessels.*.fixed_cost=0,20,500"], samples=6, **LEVEL)
    assert not found.sign_holds and 20 <= found.indices.importance[0] <= 500
    assert found.findings()[0].startswith("The sign does not hold")
    assert "all those below have vessels.*.fixed_cost=500" in found.findings()[0]


@pytest.mark.parametrize("effect", ["trade", "ban"])
def test_its_measures_are_those_of_compare(effect):
    fishery = three_boats(
        {"vessels.*.crew_share": 0.2, "vessels.*.crew": 2, "regime.investor_share": 0.1, "observed_years": 1}
        | {"stocks.cod.over_quota_fee": 3000, "stocks.cod.other_mortality": 0.01, "stocks.haddock.discard_rate": 0.1}
        | {"flexibilities.cod.cod.flexibility": -0.3, "stocks.haddock.tac": 900}
        | {"stocks.haddock.quota_basis": "catch", "market.transaction_cost": 0.05}
    )
    comparison = quotasim.compare(fishery, measure=OF_A_RUN)
    ours, totals = comparison.results.read("measures").set_index("case"), comparison.totals.set_index("case")
    assert set(MEASURES) == set(totals.columns)
    assert ours.loc[totals.index, totals.columns].to_numpy() == pytest.approx(totals.to_numpy(), abs=1e-6)
    baseline = {"trade": "no trade, discards banned", "ban": "open trade, discards allowed"}[effect]
    gain = totals.total_surplus["open trade, discards banned"] - totals.total_surplus[baseline]
    found = quotasim.sensitivity(fishery, {"discount_rate": (0, 0.1)}, effect=effect, samples=2)
    assert found.as_it_stands == pytest.approx(gain) and abs(gain) > 1


def test_by_default_it_varies_what_is_marked_as_assumed_and_each_behaviour_that_can_run():
    inputs, notes = assumed_inputs(quotasim.load("sessf"))
    ranges = {each.name: each.spelt for each in inputs}
    assert ranges["behaviour.model"] == "metier, recursive, calibrated"
    assert ranges["prices.smoothing"] == "0.56 to 0.84"
    assert ranges["flexibilities.*.flexibility"] == ranges["vessels.*.capacity"] == "x0.8 to x1.2"
    assert {name for name in ranges if name.startswith("stocks.")} == {
        "stocks.blue_grenadier.steepness",
        "stocks.blue_grenadier.recruitment_sd",
        "stocks.elephantfish.price",
        "stocks.gemfish.fixed_lease_price",
    }
    assert [note.split()[0] for note in notes if "left out" in note] == ["`quadratic`", "`dynamic`"]


def test_an_assumed_share_is_never_taken_past_its_bound():
    fishery = three_boats({"vessels.*.crew_share": 0.9, "vessels.trawl.note": "crew_share assumed"})
    (share,) = (each for each in assumed_inputs(fishery)[0] if "crew_share" in each.name)
    assert share.keys == ("vessels.Alba.crew_share", "vessels.Brisa.crew_share")
    assert 0.998 < 0.9 * share.high <= 0.999


@pytest.mark.parametrize(
    ("ranges", "options", "message"),
    [
        (["vessels.*.crew_share=0:1.5"], {}, r"invalid at vessels.\*.crew_share=1.5"),
        (["vessels.*.quadratic_cost=x0:x1"], {}, "quadratic_cost above zero"),
        (["behaviour.model=metier,calibrated", "behaviour.alpha=0:2"], {}, "invalid at .*behaviour.alpha=2"),
        (["stocks.cod.biomass=100:2500", "catch_rates.Alba.trawl.cod.landings=1:500"], {}, "pairing of ranges"),
        (["behaviour.alpha=0:1"], {}, "no effect, as no vessel is `metier`"),
        (["behaviour.alfa=0:1"], {}, "Did you mean"),
        (["regime.trade=none,open"], {}, "what the answer compares"),
        (["discount_rate=0.1:0"], {}, "lower first"),
        (["discount_rate=0.1"], {}, "two ends"),
        (["discount_rate=x1:x2"], {}, "only cells"),
        (["years=1.5:3"], {}, "whole number"),
        (["years=1:3"], {"measure": "nvp"}, 'Did you mean "npv"'),
        (["years=1:3"], {"method": "sobol", "samples": 100}, "power of 2, such as 128"),
    ],
)
def test_a_bad_range_is_refused_before_anything_runs(ranges, options, message, tmp_path):
    with pytest.raises(quotasim.InputError, match=message):
        quotasim.sensitivity(three_boats(), ranges, output=tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_the_command_gives_each_behaviour_its_own_settings_and_writes_the_report(tmp_path):
    folder, out = three_boats().save(tmp_path / "boats"), tmp_path / "out"
    ranges = ["--range=behaviour.model=quadratic,calibrated", "--range=behaviour.responsiveness=0.5:2"]
    result = CliRunner().invoke(app, ["sensitivity", str(folder), *ranges, "--samples=3", "--workers=1", f"-o{out}"])
    assert result.exit_code == 0 and "The answer by behaviour.model" in result.output
    found = Sensitivity(out)
    for overrides in found.results.cases.values():
        assert ("behaviour.responsiveness" in overrides) == (overrides.get("behaviour.model") == "calibrated")
    assert "The sign holds" in (out / "report.html").read_text(encoding="utf-8")
