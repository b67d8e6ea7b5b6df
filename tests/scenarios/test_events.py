"""An event gives what its setting would have given from the start, and what is ignored earns a warning."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from fisheries import THREE_BOATS, run, three_boats, write

import quotasim
from quotasim import InputError, InputWarning

FAULTS = Path(__file__).parent / "faults"


def said_on_loading(folder, overrides=None):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        quotasim.load(folder, overrides)
    return [str(each.message) for each in caught]


def events(*dated, **settings):
    return settings | {"events": [{"year": year, "set": changes} for year, changes in dated]}


def of_cod(scenario, column="tac"):
    return run(scenario).table("stocks").query("stock == 'cod'")[column].to_numpy()


def test_a_rule_reaches_only_the_stocks_named():
    rule = {"management.rule": "hockey_stick", "management.stocks": "A"}
    stocks = run(quotasim.load(FAULTS / "rule-leaks-to-unlisted-stock", rule)).table("stocks")
    assert stocks["tac"][1] == pytest.approx(0.1 * 1000)


def test_a_lag_that_begins_in_an_event_looks_back_before_it():
    stocks = run(quotasim.load(FAULTS / "lag-event")).table("stocks")
    assert stocks["tac"].tolist() == pytest.approx(0.1 * stocks["biomass"][[0, 1, 2, 1, 2, 3]].to_numpy())
    assert stocks["tac"][3] == pytest.approx(65.79, abs=0.005)


def test_f_msy_follows_a_change_of_gear():
    scenario = quotasim.load(FAULTS / "fmsy-after-gear-change", {"years": 4})
    from_the_start = scenario.override(scenario.events[0].overrides).reference_points()["f_msy"][0]
    assert scenario.reference_points()["f_msy"][0] == pytest.approx(0.1417, abs=5e-5)
    assert (
        run(scenario).manager.policy["target_f"][0] == pytest.approx(from_the_start) == pytest.approx(0.1556, abs=5e-5)
    )


def test_a_target_of_the_current_f_stays_the_base_years():
    creep = events((2021, {"catch_rates.*.*.cod.catchability": 3e-4}))
    scenario = three_boats({"stocks.cod.tac": None, "stocks.cod.target": "current"}, creep)
    assert of_cod(scenario) == pytest.approx((1e-4 * 100 + 7e-5 * 90) * of_cod(scenario, "biomass"))


def test_other_fleets_that_arrive_in_an_event_get_their_share_of_the_tac():
    scenario = three_boats(settings=events((2021, {"stocks.cod.other_mortality": 0.0163})))
    assert of_cod(scenario, "other_tac") == pytest.approx([0, 25, 25])  # The vessels' own base-year F is 0.0163 too.


def test_an_event_imposes_a_tac_beside_a_rule_even_if_it_is_the_first_tac_again():
    scenario = three_boats({"stocks.cod.rule": "constant_f"}, events((2022, {"stocks.cod.tac": 50})))
    first, advised, imposed = of_cod(scenario)
    assert (first, imposed) == (50, 50) and advised > 400


def test_a_rule_that_takes_over_from_a_fixed_tac_does_not_wait_for_its_interval():
    change = {"stocks.cod.tac": "", "stocks.cod.target_f": 0.01, "management.interval": 3}
    scenario = three_boats(settings=events((2021, change)))
    assert of_cod(scenario) == pytest.approx([50, *[0.01 * of_cod(scenario, "biomass")[1]] * 2])


def test_smoothing_of_expected_prices_acts_in_the_year_of_its_event():
    flexible = {"flexibilities": "stock,landings_of,flexibility haddock,haddock,-0.3"}
    dated = run(three_boats(settings=events((2021, {"prices.smoothing": 0.7})), **flexible))
    from_the_start = run(three_boats({"prices.smoothing": 0.7}, **flexible))  # The first year is alike either way.
    np.testing.assert_allclose(dated.table("vessels")["effort"], from_the_start.table("vessels")["effort"])


def test_the_events_of_one_year_need_only_be_sound_together():
    halves = events((2021, {"holdings.Alba.cod.share": 0.3}), (2021, {"holdings.Brisa.cod.share": 0.7}))
    catches = run(three_boats(settings=halves)).table("catches").query("stock == 'cod' and year == 2021")
    assert catches["allocated"].tolist() == pytest.approx([15, 35, 0])


def test_an_event_with_no_effect_earns_a_warning_where_the_override_is_refused():
    (warning,) = said_on_loading(FAULTS / "event-ignored")
    assert warning.startswith("scenario.toml, line 3: management.rule has no effect, as each stock has a TAC")
    with pytest.raises(InputError, match="no effect"), warnings.catch_warnings(action="ignore"):
        quotasim.load(FAULTS / "event-ignored", {"management.rule": "hockey_stick"})


@pytest.mark.parametrize(
    ("override", "why"),
    [
        ("management.target=proxy", "has its own target or target_f"),
        ("stocks.A.target=proxy", "has a target_f"),
        ("stocks.A.target_biomass=900", "not hockey_stick, linear"),
        ("vessels.v.alpha=0.5", "not `metier`"),
        ("stocks.A.fixed_lease_price=100", "has a TAC in every year"),
        ("stocks.B.over_quota_fee=100", "no TAC for the stock"),
        ("stocks.B.investor_share=0.5", "no TAC for the stock"),
    ],
)
def test_an_override_with_no_effect_earns_a_warning_that_says_why(override, why):
    (warning,) = said_on_loading(FAULTS / "overrides-ignored", [override])
    assert warning.startswith(f"{override.partition('=')[0]} has no effect, as") and why in warning


@pytest.mark.parametrize(
    ("settings", "overrides", "expected"),
    [
        (events((2020, {"regime.trade": "none"})), ["regime.trade=within_fleet"], "sets it again before a year"),
        (events((2020, {"stocks.*.tac": 40})), ["stocks.cod.tac=9"], "sets it again before a year"),
        (events((2021, {"stocks.cod.tac": 9}), (2021, {"stocks.cod.tac": 8})), [], "sets it again before a year"),
        (events((2021, {"stocks.cod.tac": 50})), [], "all that it sets is so already"),
        (events((2020, {"stocks.cod.tac": "x0.5"})), ["stocks.cod.tac=9"], None),
        (events((2030, {"stocks.cod.tac": 9})), [], "the run ends before this event"),
        (events((2021, {"stocks.cod.tac": 9})), ["management.start_year=2030"], "TACs have not begun"),
        ({}, ["management.start_year=1990"], "TACs cannot begin before"),
        ({}, ["management.rule=linear", "management.stocks=cod+haddock", "stocks.cod.tac="], "own tac or rule comes"),
        ({}, ["metiers.trawl.gear=nets"], "top_species is not set"),
        ({"market": {"step": "proportional", "step_size": 0.5}}, ["market.step=newton"], None),
        ({"market": {"step_size": 0.5}}, ["stocks.cod.tac=9"], "market.step_size has no effect"),
        (events((2021, {"market.rounds": 50}), (2022, {"regime.trade": "open"}), regime={"trade": "none"}), [], None),
    ],
)
def test_what_another_setting_or_event_undoes_earns_a_warning(tmp_path, settings, overrides, expected):
    said = said_on_loading(write(tmp_path, settings, **THREE_BOATS), overrides)
    assert [expected in each for each in said] == [True] if expected else not said


def test_a_users_own_rule_counts_as_a_tac():
    free, cases = three_boats({"stocks.*.tac": None}), {"regime.trade": ["none"]}
    with pytest.warns(InputWarning, match="regime.trade has no effect"):
        quotasim.run(free, vary=cases)
    with warnings.catch_warnings(action="error"):
        quotasim.run(free, vary=cases, rules={"cod": lambda view: 20.0})
