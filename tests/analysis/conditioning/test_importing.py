import warnings

import numpy as np
import pandas as pd
import pytest
from mutations import mutations

import quotasim
from quotasim import InputError, InputWarning, import_scenario

pytestmark = pytest.mark.filterwarnings("ignore:.*Projected from")

# A synthetic stock: thousands of fish, and kilograms.
COD = {
    "stock.n": [9000, 4000, 2500],
    "stock.wt": [0.3, 1.0, 2.5],
    "m": [0.4, 0.3, 0.2],
    "mat": [0, 0.5, 1],
    "harvest": [0.1, 0.3, 0.4],
    "landings.n": [100, 800, 750],
    "discards.n": [600, 100, 0],
    "landings.wt": [0.5, 1.2, 2.7],
    "discards.wt": [0.2, 0.6, np.nan],
}
FILES = {
    "effort": "fleet,metier,year,effort\nbig,trawl,2023,100\nBig,Trawl,2023,50\nbig,nets,2023,20\nsmall,nets,2023,NA\n"
    "small,pots,2023,9\nbig,trawl,2022,999\n",
    "landings": "fleet,metier,year,species,landings,value\nbig,trawl,2023,GAD,900,2700000\nbig,nets,2023,GAD,100,\n"
    "small,nets,2023,gad,50,150000\nbig,trawl,2023,ling,30,60000\n",
    "names": "stock,landings,assessment,tac\ncod,GAD,cod.27,\n",
    "costs": "fleet,metier,variable_cost,fixed_cost\nbig,,700,5000\nbig,nets,300,\n",
}


def flr(stock="cod.27", **changes):
    rows = [
        (stock, slot, age, year, value * (4 if (slot, year) == ("stock.n", 2022) else 1), "NA")
        for slot, values in (COD | changes).items()
        for year in (2022, 2023)
        for age, value in enumerate(values, 1)
    ]
    return pd.DataFrame(rows, columns=["stock", "slot", "age", "year", "data", "units"])


def baranov_landings(scale=1.0):
    n, m, f, landed, discarded, weight = (
        np.array(COD[slot]) for slot in ("stock.n", "m", "harvest", "landings.n", "discards.n", "landings.wt")
    )
    f = scale * f
    return np.sum(n * f / (f + m) * (1 - np.exp(-f - m)) * landed / (landed + discarded) * weight)


@pytest.fixture
def build(tmp_path):
    def build(stock=None, settings=None, **changes):
        stock = flr() if stock is None else stock
        files = FILES | changes | {"assessment": stock if isinstance(stock, str) else stock.to_csv()}
        paths = {name: tmp_path / f"{name}.csv" for name, text in files.items() if text is not None}
        for name, path in paths.items():
            path.write_text(files[name], encoding="utf-8")
        return import_scenario(assessments=[paths.pop("assessment")], **paths, **(settings or {}))

    return build


def first_year(scenario, table):
    model = quotasim.FisheryModel(scenario)
    model.step()
    return model.table(table)


def test_the_base_year_replays_the_landings_and_leaves_the_rest_of_f_to_other_fleets(build):
    scenario = build()
    catches = first_year(scenario, "catches").set_index(["vessel", "stock"])["landings"]
    assert catches.to_dict() == pytest.approx({("big", "cod"): 1000, ("big", "ling"): 30, ("small", "cod"): 50})
    cod = first_year(scenario, "stocks").set_index("stock").loc["cod"]
    assert cod["landings"] == pytest.approx(baranov_landings())
    assert cod["ssb"] == pytest.approx(4000 * 0.5 + 2500 * 2.5)
    assert first_year(scenario, "ages")["fishing_mortality"].tolist() == pytest.approx(COD["harvest"])
    stock = scenario.tables["stocks"].set_index("stock").loc["cod"]
    assert stock[["price", "tac", "recruits_thousands"]].tolist() == pytest.approx([3000, baranov_landings(), 18000])


def test_landings_above_the_assessment_are_kept_with_a_warning(build):
    tonnes = baranov_landings(scale=1.5)
    with pytest.warns(InputWarning, match=f"{tonnes / baranov_landings() - 1:.0%} above"):
        scenario = build(landings=FILES["landings"].replace(",900,", f",{tonnes - 150},"))
    assert first_year(scenario, "ages")["fishing_mortality"].tolist() == pytest.approx(1.5 * np.array(COD["harvest"]))
    assert first_year(scenario, "stocks")["other_landings"].sum() == 0
    with pytest.raises(InputError, match="more than the stock could yield"):
        build(landings=FILES["landings"].replace(",900,", ",900000,"))


def test_known_costs_are_kept_and_the_rest_are_marked_as_assumed(build):
    scenario = build(settings={"ratios": {"fixed_cost": 0.2}})
    vessels, activity = scenario.tables["vessels"], scenario.tables["activity"]
    assert vessels["fixed_cost"].tolist() == pytest.approx([5000, 0.2 * 150_000])
    assert ["fixed_cost" in note for note in vessels["note"]] == [False, True]
    assert activity["effort"].tolist() == [20, 150, 10]
    assert activity["variable_cost"].tolist() == pytest.approx([300, 700, 0.3 * 150_000 / 10])
    assert activity["note"].tolist() == ["", "", "effort assumed; variable_cost assumed"]
    assert first_year(scenario, "vessels")["profit"].iloc[1] == pytest.approx((1 - 0.3 - 0.3 - 0.2 - 0.1) * 150_000)


def test_flr_units_sexes_and_late_spawning_keep_the_assessments_ssb(build):
    half = {"stock.n": np.array(COD["stock.n"]) / 2000, "m.spwn": [0.5] * 3, "harvest.spwn": [0.25] * 3}
    stock = pd.concat([flr(**half).assign(unit=sex) for sex in "FM"])
    stock.loc[stock["slot"] == "stock.n", "units"] = "millions"
    expected = 4000 * 0.5 * np.exp(-0.15 - 0.075) + 2500 * 2.5 * np.exp(-0.1 - 0.1)
    assert first_year(build(stock), "stocks")["ssb"].iloc[0] == pytest.approx(expected)


REFUSED = {
    "has 2 areas": {"stock": pd.concat([flr().assign(area=area) for area in "NS"])},
    "has several iterations": {"stock": pd.concat([flr().assign(iter=number) for number in (1, 2)])},
    "is a harvest rate": {"stock": flr().assign(units=lambda rows: np.where(rows["slot"] == "harvest", "hr", ""))},
    "no usable natural_mortality at age 2": {"stock": flr(m=[0.4, np.nan, 0.2])},
    "not in 2030": {"settings": {"assessment_year": 2030}},
    "Choose --year from 2023": {"settings": {"year": 2022}},
    "Match them with --names": {"names": None},
    'names.csv, line 2: no "cod27" in the assessments. Did you mean': {"names": "stock,assessment\ncod,cod27\n"},
    "effort.csv, line 2: effort is negative": {"effort": FILES["effort"].replace("100", "-1")},
    "costs.csv, line 2: no such fleet": {"costs": "fleet,fixed_cost\nhuge,1\n"},
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_imported_is_refused_with_its_cause(build, cause):
    with pytest.raises(InputError, match=cause):
        build(**REFUSED[cause])


def test_a_last_year_that_looks_incomplete_earns_a_warning(build):
    with pytest.warns(InputWarning, match="--year 2022"):
        build(landings=FILES["landings"] + "big,trawl,2022,GAD,5000,1\n")


def test_a_logbook_with_its_own_metiers_replays_each_vessels_landings(tmp_path):
    rows = quotasim.synthetic_logbook(1500)
    rows.to_csv(tmp_path / "logbook.csv", index=False)
    scenario = import_scenario(logbook=tmp_path / "logbook.csv", columns={"metier": "planted_metier"}, year=2021)
    expected = rows[rows["date"].dt.year == 2021].groupby(["vessel", "species"], observed=True)["weight_kg"].sum()
    catches = first_year(scenario, "catches").set_index(["vessel", "stock"])["landings"]
    assert catches[catches > 0].to_dict() == pytest.approx((expected / 1000).to_dict())


def test_mutated_sources_give_a_fishery_that_runs_or_a_message(build):
    sources, built = FILES | {"stock": flr().to_csv(index=False)}, 0
    for seed, (name, text) in enumerate(sources.items()):
        for mutated in mutations([text], trials=10, seed=seed):
            try:
                with warnings.catch_warnings(action="ignore", category=InputWarning):
                    scenario = build(**{name: mutated})
            except InputError as error:
                assert str(error)
            else:
                assert np.isfinite(first_year(scenario, "vessels")["profit"]).all()
                built += 1
    assert 5 < built < 45


def test_a_static_stock_whose_landings_grow_far_past_its_base_year_earns_a_warning(build):
    stock = flr()
    stock.loc[(stock["slot"] == "stock.n") & (stock["year"] == 2022), "data"] *= 25
    with pytest.warns(InputWarning, match=r"grow far past the base year's: ling \d.\d times"):
        build(stock, tacs="stock,tac\ncod,none\n")
    assert not any("grow far" in note for note in build().settings.notes)
