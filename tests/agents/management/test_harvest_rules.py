import math

import numpy as np
import pytest
from fisheries import run, scenario, three_boats

import quotasim

R, K = 0.3, 10_000.0
AGES = [
    {"stock": "cod", "age": age, "numbers_thousands": numbers, "natural_mortality": 0.2, "fishing_mortality": f,
     "stock_weight_kg": weight, "maturity": int(age > 1), "in_fbar": age > 1, "discard_rate": discarded}
    for age, numbers, f, weight, discarded in ((1, 1000, 0.1, 0.5, 0.5), (2, 700, 0.3, 1.5, 0.1), (3, 900, 0.5, 3.0, 0))
]  # fmt: skip
BOAT = {
    "vessels": "vessel,quadratic_cost Alba,0.01",  # It would catch far more than any TAC here.
    "activity": "vessel,metier,effort Alba,trawl,100",
    "catch_rates": "vessel,metier,stock,catchability Alba,trawl,cod,0.001",
}


def fox(management=None, years=6, events=(), **cells):
    row = {"stock": "cod", "biomass": 4000, "growth_rate": R, "carrying_capacity": K, "price": 1000} | cells
    settings = {"years": years, "management": management or {}} | ({"events": list(events)} if events else {})
    return scenario(settings, stocks=[row], **BOAT)


def at_age(**cells):
    row = {"stock": "cod", "model": "age", "price": 1000, "recruits_thousands": 1000} | cells
    return scenario({"regime": {"trade": "none"}}, stocks=[row], ages=AGES, **BOAT)


def stocks(scenario, **options):
    return run(scenario, **options).table("stocks")


@pytest.mark.parametrize(
    ("biomass", "hockey_stick", "linear"),
    [(1999, 0, 0), (2000, 0, 0), (2003, 0.001, 0.001), (3500, 0.5, 0.5), (4997, 0.999, 0.999), (5000, 1, 1),
     (5003, 1, 1.001), (8000, 1, 2)],
)  # fmt: skip
def test_rules_bend_at_the_limit_and_the_target(biomass, hockey_stick, linear):
    for rule, share in {"constant_f": 1, "hockey_stick": hockey_stick, "linear": linear}.items():
        table = stocks(fox(years=1, biomass=biomass, rule=rule, target_f=0.1, target_biomass=5000))
        assert table.tac[0] == pytest.approx(share * 0.1 * biomass, abs=1e-9)


@pytest.mark.parametrize(
    ("biomass", "trigger", "share"), [(1000, 5000, 0.2), (4000, 5000, 0.8), (8000, 5000, 1), (1400, None, 0.5)]
)
def test_the_ices_rule_cuts_f_msy_in_proportion_below_btrigger(biomass, trigger, share):
    table = stocks(fox({"rule": "ices"}, years=1, biomass=biomass, target_biomass=trigger))
    assert table.tac[0] == pytest.approx(share * R * biomass, rel=1e-5)


@pytest.mark.parametrize(("biomass", "f"), [(2999, 0), (3000, 0), (3001, 0.1)])
@pytest.mark.parametrize("rule", ["hockey_stick", "linear"])
def test_a_target_below_the_limit_makes_a_step(rule, biomass, f):
    table = stocks(fox(years=1, biomass=biomass, rule=rule, target_f=0.1, target_biomass=1000, limit_biomass=3000))
    assert table.tac[0] == pytest.approx(f * biomass)


@pytest.mark.parametrize(("target", "f"), [("msy", R), ("proxy", 0.8 * R), ("current", 0.1), ("mey", None)])
def test_a_stock_settles_at_the_biomass_of_its_target(target, f):
    managed = fox({"rule": "hockey_stick", "target": target}, years=90)
    f = f or quotasim.mey(managed).stocks.f_mey[0]
    last = stocks(managed).iloc[-1]
    assert (last.fishing_mortality, last.biomass) == pytest.approx((f, K * math.exp(-f / R)), rel=1e-5)


def test_a_tac_at_age_is_the_baranov_landings_at_the_target():
    numbers, shape, weight, kept = np.array([[1000, 700, 900], [0.25, 0.75, 1.25], [0.5, 1.5, 3.0], [0.5, 0.9, 1.0]])
    f = 0.25 * shape
    table = stocks(at_age(target_f=0.25))
    assert table.tac[0] == pytest.approx((kept * weight * numbers * f / (f + 0.2) * (1 - np.exp(-f - 0.2))).sum())
    assert table.fishing_mortality.to_numpy() == pytest.approx(0.25)


def test_a_rule_reads_spawners_and_not_all_fish():
    spawners = 700 * 1.5 + 900 * 3.0
    cells = {"rule": "hockey_stick", "target_f": 0.2, "limit_biomass": spawners - 100, "target_biomass": spawners + 100}
    assert stocks(at_age(**cells)).fishing_mortality[0] == pytest.approx(0.1)


def test_a_fixed_tac_stands_whatever_the_stock_does():
    assert stocks(fox(tac=1500)).tac.tolist() == [1500] * 6


def test_a_tac_stands_for_its_interval():
    table = stocks(fox({"interval": 3}, years=7, target_f=0.1))
    assert table.tac.to_numpy() == pytest.approx(0.1 * table.biomass[[0, 0, 0, 3, 3, 3, 6]].to_numpy())


@pytest.mark.parametrize(("first", "step"), [(50, 1.1), (1200, 0.9)])
def test_a_limit_on_change_slows_a_tac_either_way(first, step):
    cells = {"tac": first, "rule": "constant_f", "target_f": 0.1}
    assert stocks(fox({"max_change": 0.1}, **cells)).tac.to_numpy() == pytest.approx(first * step ** np.arange(6))
    free = stocks(fox(**cells))
    assert free.tac.tolist() == pytest.approx([first, *0.1 * free.biomass[1:]])


def test_a_closed_fishery_reopens_despite_a_limit_on_change():
    table = stocks(fox({"max_change": 0.1, "rule": "hockey_stick"}, biomass=1900))
    assert table.tac[0] == 0 < table.tac[1]


def test_an_event_imposes_a_tac_and_the_rule_takes_over_from_it():
    event = {"year": 2022, "set": {"stocks.cod.tac": 7}}
    table = stocks(fox(events=[event], rule="constant_f", target_f=0.1))
    assert table.tac.to_numpy() == pytest.approx(np.where(table.year == 2022, 7, 0.1 * table.biomass))


def test_there_is_no_tac_before_management_starts():
    started = three_boats({"management.start_year": 2022})
    assert stocks(started).groupby("year").tac.count().tolist() == [0, 0, 2]


def test_bias_and_lag_shift_what_the_manager_sees():
    table = stocks(fox({"observation_bias": 0.25, "observation_lag": 2}, target_f=0.1))
    assert table.tac.to_numpy() == pytest.approx(0.125 * table.biomass[[0, 0, 0, 1, 2, 3]].to_numpy())


def test_observation_error_is_lognormal_with_mean_one_and_the_stated_cv():
    table = stocks(fox({"observation_cv": 0.5}, years=1500, target_f=0.05), tables=["stocks"])
    error = table.tac / (0.05 * table.biomass)
    assert error.mean() == pytest.approx(1, abs=3 * 0.5 / 1500**0.5)
    assert np.log(error).std() == pytest.approx(math.log(1.25) ** 0.5, rel=0.055)
    assert abs(np.log(error).skew()) < 0.2


def test_cases_meet_the_same_errors_and_replicates_do_not():
    def errors(f, replicate):
        table = stocks(fox({"observation_cv": 0.3}, target_f=f), replicate=replicate)
        return (table.tac / (f * table.biomass)).to_numpy()

    assert errors(0.1, 0) == pytest.approx(errors(0.2, 0))
    assert errors(0.1, 0) != pytest.approx(errors(0.1, 1))


def test_a_users_rule_sees_the_stock_and_sets_its_tac():
    views = []

    def rule(view):
        views.append(view)
        return np.where(view.ssb > 0, view.landings_at(0.2), 0.0)

    table = stocks(fox(), rules={"cod": rule})
    assert table.tac.to_numpy() == pytest.approx(0.2 * table.biomass.to_numpy())
    assert [(v.year, v.biomass, v.last_tac) for v in views] == list(
        zip(table.year, table.biomass, [None, *table.tac[:-1]], strict=True)
    )


@pytest.mark.parametrize("answer", [math.nan, -1.0, math.inf, None, "50", True, np.ones(2)])
def test_a_users_rule_that_gives_no_tac_stops_the_run(answer):
    with pytest.raises(quotasim.RunError, match=r'"cod" returned .* in 2022'):
        run(fox(), rules={"cod": lambda view: answer if view.year == 2022 else 10})


def test_a_users_rule_cannot_ask_for_a_negative_f():
    with pytest.raises(quotasim.RunError, match=r'"cod" .* in 2020'):
        run(fox(), rules={"cod": lambda view: abs(view.landings_at(-0.1))})


@pytest.mark.parametrize("cells", [{"target_f": 0.3}, {"tac": 1200}])
def test_other_fleets_take_their_base_year_share_of_a_tac(cells):
    table = stocks(fox(other_mortality=0.05, **cells))  # a third of base-year F
    assert table.other_tac.to_numpy() == pytest.approx(table.tac.to_numpy() / 3)
    assert table.other_landings.to_numpy() == pytest.approx(table.other_tac.to_numpy())
    assert table.landings.to_numpy() == pytest.approx(table.tac.to_numpy())


def test_a_mistaken_tac_is_shared_and_caught_all_the_same():
    table = stocks(fox({"observation_bias": 0.5}, other_mortality=0.05, target_f=0.1))
    assert table.fishing_mortality.to_numpy() == pytest.approx(0.15)
    assert table.other_landings.to_numpy() == pytest.approx(table.tac.to_numpy() / 3)


def test_one_quota_adds_its_stocks_tacs_and_lets_either_fill_it():
    model = run(three_boats({"stocks.*.quota": "whitefish", "stocks.cod.tac": 0, "stocks.haddock.tac": 550}))
    table = model.table("stocks")
    assert set(model.table("market").stock) == {"whitefish"}
    assert table.groupby("year").landings.sum().to_numpy() == pytest.approx(550)
    assert (table[table.stock == "cod"].landings > 40).all()


def test_a_quota_cannot_cover_a_stock_without_a_tac():
    with pytest.raises(quotasim.InputError, match="share a quota"):
        three_boats({"stocks.*.quota": "whitefish", "stocks.cod.tac": None})


@pytest.mark.parametrize(
    ("count", "gears", "kept"),
    [(1, "", {"haddock", "cod"}), (1, "metier,gear trawl,net seine,net", {"cod"}),
     (2, "metier,gear trawl,net seine,net", {"haddock", "cod"})],
)  # fmt: skip
def test_only_each_gears_most_valuable_species_keep_their_quota(count, gears, kept):
    # At this price cod is the trawlers' best species and the fishery's. The seiner catches none.
    table = stocks(three_boats({"management.top_species": count, "stocks.cod.price": 30_000}, metiers=gears))
    assert set(table.dropna(subset="tac").stock) == kept


def test_aiming_at_an_f_msy_that_does_not_exist_earns_a_warning():
    with pytest.warns(quotasim.InputWarning, match="jackass_morwong_west.*no F_MSY"):
        quotasim.load("sessf", {"stocks.jackass_morwong_west.target": "msy"})
