"""Loading, checking, overriding and saving scenarios."""

import shutil
import warnings

import numpy as np
import pandas as pd
import pytest
from fisheries import THREE_BOATS, random_fishery, run, three_boats, write

import quotasim
from quotasim import InputError, InputWarning
from quotasim.scenarios.recording.columns import TABLES


def edited(folder, file, old, new):
    path = write(folder, **THREE_BOATS) / file
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return folder


def with_settings(folder, text):
    return edited(folder, "scenario.toml", "years = 3\n", f"years = 3\n{text}\n")


def test_the_sample_scenario_runs_unchanged(reference_data):
    model = run(quotasim.load(reference_data / "sample-scenario" / "scenario.toml"))
    assert model.table("stocks").query("stock == 'cod'")["landings"].tolist() == pytest.approx([40] * 5)
    assert list(model.vessels) == ["Aurora", "Bruma", "Céleste"]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (
            "catch_rates.csv",
            "trawl,cod",
            "trawl,Codd",
            'catch_rates.csv, line 3: no stock "Codd" in stocks.csv. Did you mean "cod"?',
        ),
        ("catch_rates.csv", "Calma,seine", "Calma,trawl", 'catch_rates.csv, line 6: "Calma" has no metier "trawl"'),
        ("catch_rates.csv", "0.0001\n", "\n", "catch_rates.csv, line 3: give either catchability or landings"),
        ("vessels.csv", "Brisa", "alba", 'vessels.csv, line 3: duplicate of vessels.csv, line 2 (vessel "Alba")'),
        ("vessels.csv", "30000", "-30000", "vessels.csv, line 2: fixed_cost is -30000, but must be zero or more."),
        ("vessels.csv", "30000,20", "30000,0", "vessels.csv, line 2: a quadratic vessel needs a quadratic_cost"),
        (
            "vessels.csv",
            "fixed_cost",
            "fixed_costs",
            'line 1: no column "fixed_costs" is known here. Did you mean "fixed_cost"?',
        ),
        ("stocks.csv", "2500", "lots", 'stocks.csv, line 3: biomass is "lots", not a number.'),
        ("stocks.csv", "2500", "inf", 'stocks.csv, line 3: biomass is "inf"'),
        ("stocks.csv", "0.2,10000", "0.2,", "stocks.csv, line 3: a fox stock needs carrying_capacity."),
        ("stocks.csv", "3600", "", "stocks.csv, line 3: price is empty."),
        ("stocks.csv", "tac", "steepness", "steepness is 900, but must be at most 1."),
        (
            "stocks.csv",
            "tac",
            "recruits_thousands",
            "stocks.csv, line 2: recruits_thousands means nothing for a fox stock.",
        ),
        ("activity.csv", "\nCalma,seine,150,80", "", 'no metier "seine" in activity.csv'),
        ("scenario.toml", "years", "yeers", 'scenario.toml, line 3: no setting "yeers". Did you mean "years"?'),
        ("scenario.toml", "years = 3", "years = -3", "scenario.toml, line 3: years is -3, but it should be greater"),
        ("scenario.toml", "years = 3", "years = true", "line 3: years is True, but it cannot be true or false."),
        ("scenario.toml", "years = 3", "years = 3,5", "scenario.toml, line 3: "),
        ("scenario.toml", "years = 3", '[regime]\ntrade = "free"', 'line 4: regime.trade is "free", but it should be'),
        ("scenario.toml", "format = 1", "format = 2", "line 1: format is 2, and this quotasim reads format 1."),
        ("scenario.toml", "format = 1", "", "Start the file with format = 1."),
        ("scenario.toml", "years = 3", "years = " + "[" * 5000 + "]" * 5000, "nested more than 20 deep"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_input_is_refused_with_its_file_line_and_cause(tmp_path, file, old, new, message):
    with pytest.raises(InputError) as refusal:
        quotasim.load(edited(tmp_path, file, old, new))
    assert message in str(refusal.value)


def test_all_problems_are_reported_at_once(tmp_path):
    tables = THREE_BOATS | {
        "stocks": THREE_BOATS["stocks"].replace("2500", "-1"),
        "vessels": THREE_BOATS["vessels"].replace("35000,25", "35000,0"),
        "catch_rates": THREE_BOATS["catch_rates"].replace("Calma,seine,haddock", "Calma,seine,hadock"),
    }
    with pytest.raises(InputError) as refusal:
        quotasim.load(write(tmp_path, {"sede": 1}, **tables))
    places = sorted(problem.split(":")[0] for problem in refusal.value.problems)
    assert places == ["catch_rates.csv, line 6", "scenario.toml, line 4", "stocks.csv, line 3", "vessels.csv, line 3"]


def test_a_missing_scenario_or_table_is_named(tmp_path):
    with pytest.raises(InputError, match='Did you mean "sessf"'):
        quotasim.load("sesf")
    with pytest.raises(InputError, match="no scenario.toml in this folder"):
        quotasim.load(tmp_path)
    with pytest.raises(InputError, match="activity.csv is missing"):
        quotasim.load(write(tmp_path, **(THREE_BOATS | {"activity": []})))


def test_names_match_whatever_their_case_and_spacing():
    plain = run(three_boats())
    shouted = run(three_boats(catch_rates=THREE_BOATS["catch_rates"].replace("Alba", "ALBA").replace("cod", "Cod")))
    pd.testing.assert_frame_equal(plain.table("catches"), shouted.table("catches"))


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [("3600,50", "3600,50000", "tac is 50000.*Is it in kg"), ("3600", "3.6", "Is it for a kg")],
)
def test_likely_slips_of_unit_earn_a_warning(tmp_path, old, new, warning):
    with pytest.warns(InputWarning, match=f"stocks.csv, line 3: .*{warning}"):
        quotasim.load(edited(tmp_path, "stocks.csv", old, new))


def test_a_misnamed_table_earns_a_warning(tmp_path):
    with pytest.warns(InputWarning, match='holding.csv: .* Did you mean "holdings"'):
        quotasim.load(write(tmp_path, holding="vessel,stock,share Alba,cod,1", **THREE_BOATS))


@pytest.mark.parametrize("name", quotasim.examples())
def test_the_built_ins_load_without_a_warning(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert quotasim.load(name).settings.notes


def test_landings_in_place_of_catchability_are_replayed_by_base_year_effort():
    rates = "vessel,metier,stock,landings Alba,trawl,cod,25 Brisa,trawl,cod,10 Calma,seine,haddock,70"
    model = run(three_boats({"observed_years": 1, "seasons": 3}, catch_rates=rates))
    assert model.table("catches")["landings"][:3].tolist() == pytest.approx([25, 10, 70], rel=1e-12)
    with pytest.raises(InputError, match='line 2: "cod" cannot yield the 25,010 t'):
        three_boats(catch_rates=rates.replace("25", "25000"))


def test_holdings_share_out_the_tac_and_must_add_up():
    model = run(three_boats(holdings="vessel,stock,share Alba,cod,0.8 Calma,cod,0.2"))
    assert model.table("catches")["allocated"][:6].tolist() == pytest.approx([40, 300, 0, 300, 10, 300])
    with pytest.raises(InputError, match='line 2: the shares of "cod" add up to 0.9'):
        three_boats(holdings="vessel,stock,share Alba,cod,0.8 Calma,cod,0.1")


def test_overrides_take_text_nested_or_dotted_keys_fleets_and_wildcards():
    texts = ["years=7", "regime.over_quota_fee=12.5", "vessels.trawl.fixed_cost=1", "catch_rates.*.*.COD.multiplier=2"]
    changed = three_boats(texts).override(
        {"regime": {"trade": "none"}, "catch_rates.Calma.seine.cod.catchability": 1e-5}
    )
    assert (changed.settings.years, changed.settings.regime.over_quota_fee, changed.settings.regime.trade) == (
        7,
        12.5,
        "none",
    )
    assert changed.tables["vessels"]["fixed_cost"].tolist() == [1, 1, 20000]
    assert changed.fishery.fleet.catchability[:, 0] == pytest.approx([2e-4, 1.4e-4, 1e-5])
    assert changed.override(["regime.over_quota_fee="]).settings.regime.over_quota_fee is None


def test_a_name_with_dots_can_be_overridden():
    dotted = {name: text.replace("cod", "cod.27.4") for name, text in THREE_BOATS.items()}
    changed = three_boats({"stocks.cod.27.4.tac": 7, "catch_rates.Alba.trawl.cod.27.4.multiplier": 0}, **dotted)
    assert changed.tables["stocks"]["tac"].tolist() == [7, 900]
    assert changed.fishery.fleet.catchability[:, 0] == pytest.approx([0, 7e-5, 0])


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("regime.trad=none", 'Did you mean "regime.trade"'),
        ("years", "Write KEY=VALUE"),
        ("years=many", 'years is "many"'),
        ("stocks.codd.tac=1", 'no stock "codd" in stocks.csv. Did you mean "cod"'),
        ("stocks.cod.tak=1", 'Did you mean "tac"'),
        ("stocks.cod.tac=-1", "must be zero or more"),
        ("stocks.cod.tac=1+1", "not a number"),
        ("stocks.cod.price=", "cannot be empty"),
        ("stocks.tac=1", "name a row and a column"),
        ("catch_rates.Nemo.trawl.cod.catchability=1", 'no vessel "Nemo"'),
        ("behaviour.alpha=0.5", "no effect, as no vessel is `metier`"),
        ("market.step_size=0.2", "no effect"),
        ("management.rule=constant_f", "each stock has a TAC"),
        ("fleet.scale=1000000000000", "Reduce fleet.scale"),
    ],
)
def test_a_bad_or_idle_override_is_refused(override, message):
    with pytest.raises(InputError, match=message):
        three_boats([override])


def test_a_setting_in_the_file_that_does_nothing_earns_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="behaviour.sigma has no effect"):
        quotasim.load(with_settings(tmp_path, "[behaviour]\nsigma = 2"))


@pytest.mark.parametrize(
    "event",
    [
        'set = { "stocks.cod.tac" = 20, "regime.trade" = "none" }',
        'set = ["stocks.cod.tac=20", "regime.trade=none"]',
        'stocks.cod.tac = 20\nregime.trade = "none"',
    ],
)
def test_an_event_takes_effect_in_its_year_and_stays(tmp_path, event):
    model = run(quotasim.load(with_settings(tmp_path, f"[[events]]\nyear = 2021\n{event}")))
    assert model.table("stocks").query("stock == 'cod'")["tac"].tolist() == [50, 20, 20]
    assert set(model.table("market")["year"]) == {2020}


def test_an_event_in_the_first_year_is_the_same_as_an_override(tmp_path):
    changes = {"catch_rates.trawl.*.cod.multiplier": 0.5, "stocks.cod.growth_rate": 0.1, "stocks.haddock.price": 900}
    changes |= {"vessels.Alba.fixed_cost": 5, "behaviour.model": "metier", "regime.discards": "allowed"}
    varied = {"fleet": {"catchability_cv": 0.2}}
    dated = run(three_boats(settings=varied | {"events": [{"year": 2020, "set": changes}]}))
    plain = run(three_boats(changes, varied))
    for name in ("stocks", "vessels", "market"):
        pd.testing.assert_frame_equal(dated.table(name), plain.table(name))


def test_an_event_leaves_a_users_own_changes_alone():
    model = quotasim.FisheryModel(
        three_boats(settings={"events": [{"year": 2021, "set": {"vessels.Alba.fixed_cost": 5}}]})
    )
    model.vessels["Brisa"].fixed_cost = 7
    model.run_model()
    assert model.table("vessels")["fixed_costs"][-3:].tolist() == [5, 7, 20000]


@pytest.mark.parametrize(
    ("event", "message"),
    [
        ('year = 2021\nset = { "years" = 9 }', "line 4: .* can change during a run"),
        ('year = 2021\nset = { "stocks.cod.biomass" = 9 }', "line 4: biomass describes the start"),
        ('year = 2021\nset = { "vessels.Alba.quadratic_cost" = 0 }', "line 4: after this event, vessels.csv, line 2"),
        ('year = 1999\nset = { "stocks.cod.tac" = 9 }', "before start_year"),
        ('set = { "stocks.cod.tac" = 9 }', "an event is"),
    ],
)
def test_a_bad_event_is_refused_before_the_run(tmp_path, event, message):
    with pytest.raises(InputError, match=message):
        quotasim.load(with_settings(tmp_path, f"[[events]]\n{event}"))


@pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
@pytest.mark.parametrize("workbook", [False, True])
def test_a_saved_scenario_gives_the_same_results(tmp_path, workbook):
    settings, tables = random_fishery(11, "mixed", "open", "banned")
    settings["events"] = [{"year": 2021, "set": {"regime.discards": "allowed"}}]
    original = quotasim.load(
        write(tmp_path / "first", settings, **tables), {"years": 4, "vessels.boat0.fixed_cost": 1 / 3}
    )
    first, second = run(original), run(quotasim.load(original.save(tmp_path / "second", workbook)))
    for name in TABLES:
        pd.testing.assert_frame_equal(first.table(name), second.table(name), check_exact=True)
    with pytest.raises(InputError, match="already holds something"):
        original.save(tmp_path / "first")


@pytest.mark.filterwarnings("ignore::quotasim.InputWarning", "ignore::quotasim.MarketWarning")
@pytest.mark.parametrize("seed", range(4))
def test_a_mutated_scenario_gives_finite_results_or_a_clear_error(tmp_path, seed):
    random, (settings, tables) = np.random.default_rng(seed), random_fishery(seed + 11, "mixed", "open", "allowed")
    original, outcomes = write(tmp_path / "original", settings, **tables), set()
    for trial in range(25):
        folder = shutil.copytree(original, tmp_path / str(trial))
        mutate(random, folder)
        try:
            model = run(quotasim.load(folder))
        except InputError as error:
            outcomes.add("refused")
            assert ".csv" in str(error) or "scenario.toml" in str(error)
        else:
            outcomes.add("ran")
            assert np.isfinite(model.table("vessels").select_dtypes("number")).all(axis=None)
    assert outcomes == {"refused", "ran"}


ODD_CELLS = [
    "",
    "0",
    "1",
    "-1",
    "1e15",
    "1e-300",
    "1e300",
    "NA",
    "nan",
    "x",
    "0.5",
    "fox",
    "age",
    "static",
    '"',
    "{0}",
    "é\0",
]


def mutate(random, folder):
    path = random.choice(sorted(folder.iterdir()))
    lines = path.read_text(encoding="utf-8").splitlines()
    row, separator = random.integers(len(lines)), " = " if path.suffix == ".toml" else ","
    cells, kind = lines[row].split(separator), random.random()
    cells[random.integers(len(cells))] = random.choice(ODD_CELLS)
    lines[row : row + 1] = [] if kind < 0.1 else [lines[row]] * 2 if kind < 0.15 else [separator.join(cells)]
    path.write_text("\n".join(lines[: row if kind > 0.95 else None]), encoding="utf-8")


def test_a_change_of_gear_does_not_take_away_quota_that_rests_on_base_year_catch():
    event = {"year": 2021, "set": {"catch_rates.Alba.trawl.cod.catchability": 1e-5}}
    catches = run(three_boats({"regime.allocation": "base_catch"}, {"events": [event]})).table("catches")
    assert catches.query("vessel == 'Alba' and stock == 'cod'")["allocated"].tolist() == pytest.approx([50 / 1.63] * 3)


def test_a_later_start_cannot_lose_an_event():
    with pytest.raises(InputError, match="event of 2020 is before start_year, 2021"):
        three_boats({"start_year": 2021}, {"events": [{"year": 2020, "set": {"stocks.cod.tac": 10}}]})


@pytest.mark.parametrize(
    ("overrides", "warning"),
    [
        ({"stocks.*.discards": "banned", "regime.discards": "allowed"}, "every row of stocks.csv has its own discards"),
        ({"vessels.Alba.quadratic_cost": 1}, '"Alba" would fish 3,740 days'),
        ({"behaviour.model": "metier", "behaviour.as_published": True}, "pay them in port"),
        ({"behaviour.model": "dynamic"}, "With one season"),
        ({"behaviour.model": "recursive", "activity.*.*.effort": 0}, "never fish"),
        ({"stocks.cod.rule": "none"}, "tac has no effect"),
        ({"holdings.Alba.cod.share": 1, "regime.allocation": "base_catch"}, "holdings.csv has no effect"),
    ],
)
def test_input_that_will_not_do_what_it_seems_to_earns_a_warning(overrides, warning):
    scenario = three_boats()
    with pytest.warns(InputWarning, match=warning):
        scenario.override(overrides)
