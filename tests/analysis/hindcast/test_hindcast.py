"""Hindcasts on synthetic effort with planted parameters, and on the North Sea's."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import quotasim
from quotasim.analysis.hindcast.history import read_history
from quotasim.analysis.hindcast.trials import make_trials
from quotasim.cli import app
from quotasim.scenarios.tables import UNSTATED

VESSELS, METIERS, SPECIES = 30, 3, 3


# Next year's days (vessel, metier), written from the equations alone. Crews and variable costs each take 30%.
def calibrated(days, before, now, responsiveness=0.6, displacement=0.4):
    gain, weight = responsiveness * 0.7 * (now - before) / (2 * 0.4 * before), days * before
    mean = (weight * gain).sum(axis=1, keepdims=True) / weight.sum(axis=1, keepdims=True)
    return days * (1 + (gain - displacement * mean) / (1 - displacement))


def by_weights(days, weights, alpha):
    return alpha * weights / weights.sum(axis=1, keepdims=True) * days.sum(axis=1, keepdims=True) + (1 - alpha) * days


def metier(days, before, now):
    margin = 0.7 * now - 0.3 * before
    return by_weights(days, margin - margin.min(axis=1, keepdims=True), 0.15)


def logit(days, before, now):
    return by_weights(days, np.exp((0.7 * now - 0.3 * before) / 200), 0.4)


def synthetic(rule, years=6, noise=0.03, seed=1):
    """Return tables of effort and landings for vessels that follow `rule` as prices change."""
    random = np.random.default_rng(seed)
    rates = random.uniform(0.7, 1.3, (VESSELS, METIERS, SPECIES)) * (0.1 + np.eye(METIERS))
    prices = 1000 * np.exp(random.normal(0, 0.15, (years, SPECIES)))
    days = [100 * random.dirichlet([1.5] * METIERS, VESSELS)]
    for year in range(1, years):
        luck = np.exp(random.normal(0, noise, (VESSELS, METIERS)))
        days.append(rule(days[-1], rates @ prices[year - 1], rates @ prices[year]) * luck)
    keys = {"year": range(2010, 2010 + years), "vessel": [f"boat {v}" for v in range(VESSELS)]}
    keys |= {"metier": ["deep", "net", "shelf"], "species": ["cod", "hake", "ling"]}
    index = pd.MultiIndex.from_product(keys.values(), names=list(keys))
    tonnes = np.array(days)[..., None] * rates
    landings = pd.DataFrame({"landings": tonnes.ravel(), "value": (tonnes * prices[:, None, None]).ravel()}, index)
    effort = pd.DataFrame({"effort": np.ravel(days)}, index.droplevel("species").unique())
    return {"effort": effort.reset_index(), "landings": landings.reset_index()}


@pytest.mark.parametrize(
    ("rule", "planted"),
    [
        (calibrated, {"responsiveness": 0.6, "displacement": 0.4}),
        (metier, {"alpha": 0.15}),
        (logit, {"alpha": 0.4, "sigma": 200}),
    ],
)
def test_planted_parameters_are_recovered_within_narrow_intervals(rule, planted):
    found = quotasim.hindcast(**synthetic(rule), behaviours=[rule.__name__, "metier"])
    assert found.chosen == rule.__name__ and "is beaten" in found.findings()[1]
    estimates = found.parameters.query("prediction == @found.chosen").set_index("parameter")
    for name, value in planted.items():
        assert 0.6 * value < estimates.low[name] <= value <= estimates.high[name] < 1.4 * value


def test_it_says_so_when_nothing_beats_last_year():
    found = quotasim.hindcast(**synthetic(lambda days, before, now: days, noise=0.1), behaviours="metier")
    assert found.findings()[1].startswith("Nothing beats the same as last year")
    assert found.parameters.low.item() == 0


def test_no_later_year_leaks_into_a_fit():
    tables = synthetic(metier)
    tables["landings"].loc[::7, "value"] = np.nan  # which a mean price must then fill
    changed, random = {}, np.random.default_rng(0)
    for name, table in tables.items():
        amounts = [column for column in ("effort", "landings", "value") if column in table]
        changed[name] = table.copy()
        changed[name].loc[table.year > 2013, amounts] *= random.uniform(
            0.2, 5, ((table.year > 2013).sum(), len(amounts))
        )
    options = {"fit_to": 2013, "behaviours": "metier", "catch_rates": True, "blend": True}
    one, other = (quotasim.hindcast(**each, **options) for each in (tables, changed))
    pd.testing.assert_frame_equal(one.parameters, other.parameters, check_exact=True)
    assert one.scores.misplaced_in_fit.tolist() == other.scores.misplaced_in_fit.tolist()
    assert (other.scores.misplaced > one.scores.misplaced + 0.1).all()


def test_a_vessel_is_told_the_others_prices_and_catch_rates_but_nothing_of_its_own_year():
    effort = pd.DataFrame({"year": np.repeat([1, 2, 3], 2), "vessel": ["a", "b"] * 3, "metier": "net", "effort": 10.0})
    landings = effort.drop(columns="effort").assign(species="cod", landings=[5, 5, 50, 6, 5, 5])
    landings["value"] = landings.landings * [100, 100, 1, 150, 100, 100]
    history = read_history(None, (effort, landings), {}, None, None, UNSTATED)
    told = [make_trials(history, range(2, 3), catch_rates).rows.multiplier[0] for catch_rates in (False, True)]
    assert told == pytest.approx([1.5, 1.5 * 1.2])


def test_a_new_metier_is_misplaced_and_a_vessel_that_leaves_is_not_scored():
    effort = pd.DataFrame(
        [(year, "a", "net", 10) for year in (1, 2, 3)] + [(3, "a", "pot", 30), (1, "b", "net", 9), (2, "b", "net", 9)],
        columns=["year", "vessel", "metier", "effort"],
    )
    landings = effort.drop(columns="effort").assign(species="cod", landings=1, value=100)
    found = quotasim.hindcast(effort=effort, landings=landings, behaviours="metier")
    assert found.scores[["misplaced", "error"]].to_numpy() == pytest.approx(0.75)
    assert "too few vessels" in found.findings()[1]


@pytest.mark.parametrize(
    ("kept", "options", "message"),
    [
        ("year < 2012", {}, "only for 2010 and 2011. A hindcast needs 3 years"),
        ("year != 2012", {}, "lack effort or landings for 2012"),
        ("year > 0", {"fit_to": 2015}, "choose from 2011 to 2014"),
        ("year > 0", {"fit_to": 2011, "blend": True}, "needs three years"),
        ("year > 0", {"behaviours": "logot"}, 'Did you mean "logit"'),
        ("year > 0", {"logbook": "trips.csv"}, "Give --logbook, or both"),
    ],
)
def test_too_few_years_or_a_gap_is_refused(kept, options, message):
    tables = synthetic(metier)
    with pytest.raises(quotasim.InputError, match=message):
        quotasim.hindcast(effort=tables["effort"].query(kept), landings=tables["landings"], **options)


def test_import_takes_the_values_that_the_command_fitted_to_a_logbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = synthetic(metier)
    logbook = tables["landings"].merge(tables["effort"])
    logbook.assign(haul=logbook.index // SPECIES).to_csv("logbook.csv", index=False)
    fitting = CliRunner().invoke(app, "hindcast --logbook logbook.csv --behaviours metier --workers 1 -o fit")
    assert fitting.exit_code == 0 and "the model was told" in fitting.output
    assert CliRunner().invoke(app, "import --logbook logbook.csv --fitted fit -o fishery").exit_code == 0
    behaviour = quotasim.load("fishery").settings.behaviour
    assert (behaviour.model, behaviour.alpha) == ("metier", pytest.approx(0.15, abs=0.02))
    assert f"--set behaviour.alpha={behaviour.alpha}" in fitting.output
    assert CliRunner().invoke(app, "import --logbook logbook.csv --fitted nowhere -o other").exit_code == 2


def test_calibrated_north_sea_fleets_misplace_no_more_effort_than_last_years_shares(reference_data):
    effort, landings = (
        reference_data / "data" / "north-sea" / f"history_{name}.csv" for name in ("effort", "landings")
    )
    found = quotasim.hindcast(
        effort=effort, landings=landings, columns={"effort": "kw_days"}, fit_to=2020, behaviours="calibrated"
    )
    misplaced = found.scores.set_index("prediction").misplaced
    assert found.scored_years == range(2021, 2024)
    assert misplaced["last_year"] == pytest.approx(0.096, abs=5e-4)
    assert misplaced["calibrated"] <= 0.10
