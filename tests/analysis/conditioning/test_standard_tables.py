"""FDI, RDBES and Annual Economic Report tables, real TACs, and leaving fleets out. All figures are synthetic."""

import io
from pathlib import Path

import pandas as pd
import pytest

import quotasim
from quotasim import InputError, InputWarning, import_scenario

FAULTS = Path(__file__).parent / "faults"


def frame(text):
    return pd.read_csv(io.StringIO(text), keep_default_na=False)


EFFORT = frame("""
COUNTRY,YEAR,VESSEL_LENGTH,FISHING_TECH,GEAR_TYPE,METIER,SUB_REGION,TOTSEADAYS,TOTFISHDAYS,CONFIDENTIAL
DNK,2023,VL1824,DTS,OTB,OTB_DEF_>=120_0_0,27.4.A,100,80,N
DNK,2023,VL1824,DTS,OTB,OTB_DEF_>=120_0_0,BSA,30,20,N
DNK,2023,VL40XX,TM,OTM,OTM_SPF_32-69_0_0,27.4.A,50,30,Y
NLD,2023,VL2440,TBB,TBB,TBB_DEF_70-99_0_0,27.4.C,200,170,N
""")
LANDINGS = frame("""
COUNTRY,YEAR,VESSEL_LENGTH,FISHING_TECH,GEAR_TYPE,METIER,SUB_REGION,SPECIES,TOTWGHTLANDG,TOTVALLANDG
DNK,2023,VL1824,DTS,OTB,OTB_DEF_>=120_0_0,27.4.A,COD,60,180000
DNK,2023,VL1824,DTS,OTB,OTB_DEF_>=120_0_0,BSA,COD,10,30000
DNK,2023,VL40XX,TM,OTM,OTM_SPF_32-69_0_0,27.4.A,COD,20,60000
DNK,2023,VL40XX,TM,OTM,OTM_SPF_32-69_0_0,27.4.A,HER,900,450000
NLD,2023,VL2440,TBB,TBB,TBB_DEF_70-99_0_0,27.4.C,SOL,50,500000
""")


def build(**changes):
    return import_scenario(**{"effort": EFFORT, "landings": LANDINGS} | changes)


def by_stock(scenario, table, column):
    return scenario.tables[table].groupby("stock")[column].sum(min_count=1).dropna().to_dict()


@pytest.mark.parametrize(
    ("files", "stock", "tonnes", "price", "said"),
    [
        (("fdi-nk/G", "fdi-nk/A"), "HKE", 12, 5000, "value is unknown: 1"),
        (("rdbes-prefixes/CE", "rdbes-prefixes/CL"), "COD", 50, 3000, "RDBES table CL"),
    ],
)
def test_a_standard_table_is_known_by_its_headings(files, stock, tonnes, price, said):
    scenario = import_scenario(effort=FAULTS / f"{files[0]}.csv", landings=FAULTS / f"{files[1]}.csv")
    assert scenario.tables["activity"]["effort"].tolist() == [100]
    assert by_stock(scenario, "catch_rates", "landings") == {stock: tonnes}
    assert by_stock(scenario, "stocks", "price") == pytest.approx({stock: price})
    assert said in " ".join(scenario.settings.notes)


def test_fdi_segments_become_vessels_and_the_bsa_is_not_counted_twice():
    scenario = build()
    days = scenario.tables["activity"].set_index("vessel")["effort"].to_dict()
    assert days == {"DNK DTS VL1824": 100, "DNK TM VL40XX": 50, "NLD TBB VL2440": 200}
    assert by_stock(scenario, "catch_rates", "landings")["COD"] == 80
    assert "marked confidential whose figures were used: 1" in scenario.settings.notes[0]


def test_confidential_landings_are_counted_and_many_earn_a_warning():
    hidden = LANDINGS.iloc[:1].assign(SPECIES="LIN", TOTWGHTLANDG="C", TOTVALLANDG="C")
    with pytest.warns(InputWarning, match="weight is confidential: 1.*missing from the scenario"):
        build(landings=pd.concat([LANDINGS, hidden]))
    with pytest.raises(InputError, match='the landings table, row 1: landings is "C", not a number'):
        build(landings=hidden.rename(columns={"TOTWGHTLANDG": "landings", "TOTVALLANDG": "value"}))


def test_rdbes_short_headings_are_read_and_its_discards_are_no_landings():
    effort = frame("CEyear,CEvesFlagCou,CEfishTech,CEvesLenCat,CEmetier6,CEoffDaySea\n2023,DK,,VL1824,OTB_DEF,40\n")
    landings = frame(
        "CLyear,CLvesFlagCou,CLfishTech,CLvesLenCat,CLmetier6,CLspecCode,CLspecFAO,CLcatchCat,CLoffWeight,CLtotOffLanVal\n"
        "2023,DK,,VL1824,OTB_DEF,126436,COD,Lan,4000,8000\n2023,DK,,VL1824,OTB_DEF,126436,COD,RegDis,700,0\n"
        "2023,DK,,VL1824,OTB_DEF,127143,,Lan,1000,Unknown\n"
    )
    scenario = build(effort=effort, landings=landings)
    assert by_stock(scenario, "catch_rates", "landings") == {"COD": 4, "127143": 1}
    assert scenario.tables["vessels"]["vessel"].tolist() == ["DK VL1824"]


def test_the_two_tables_may_head_one_column_differently():
    columns = {"metier": "Kind", "effort.metier": "Sort"}
    renamed = {
        "effort": EFFORT.rename(columns={"METIER": "Sort"}),
        "landings": LANDINGS.rename(columns={"METIER": "Kind"}),
    }
    assert set(build(columns=columns, **renamed).tables["activity"]["metier"]) == set(EFFORT["METIER"])


def test_the_economic_report_gives_costs_as_its_segments_shares_of_income():
    figures = {"totlandginc": 1000, "totenercost": 150, "totvarcost": 50, "totcrewwage": 250, "totunpaidlab": 100}
    figures |= {"totrepcost": 70, "totnovarcost": 50, "totdepcost": "NULL", "totrightscost": 99}
    rows = pd.DataFrame({"variable_code": list(figures), "value": list(figures.values()), "fishing_tech": "DTS"})
    own = rows.assign(country_code="DNK", vessel_length="VL1824", year=2022)
    others = [own.assign(year=2015, value=1), own.assign(country_code="NLD", value=1)]
    scenario = build(costs=pd.concat([own, *others]))
    vessel = scenario.tables["vessels"].set_index("vessel")
    costs = vessel.loc["DNK DTS VL1824", ["crew_share", "fixed_cost", "capital_cost"]]
    assert costs.tolist() == pytest.approx([0.35, 0.12 * 180_000, 0.1 * 180_000])
    assert vessel["note"]["DNK DTS VL1824"] == "capital_cost assumed"
    assert scenario.tables["activity"]["variable_cost"][0] == pytest.approx(0.2 * 180_000 / 100)
    assert "match no segment of the costs table: DNK TM VL40XX, NLD TBB VL2440" in " ".join(scenario.settings.notes)


@pytest.mark.parametrize("leave_out", [{"gear": "otm"}, {"metier": ["*_SPF_*"]}, {"fleet": ["DNK TM VL40XX"]}])
def test_real_tacs_apply_in_their_years_less_the_part_of_those_left_out(leave_out):
    tacs = pd.DataFrame({"stock": "cod", "year": [2022.0, 2024, 2026, 2028], "tac": [999, 72, 40, "none"]})
    scenario = build(tacs=tacs, leave_out=leave_out)
    assert by_stock(scenario, "catch_rates", "landings") == {"COD": 60, "SOL": 50}
    model = quotasim.FisheryModel(scenario)
    model.run_model()
    cod = model.table("stocks").query("stock == 'COD'")
    assert cod["tac"].tolist()[1:6] == pytest.approx([54, 54, 30, 30, float("nan")], nan_ok=True)
    assert any(note.startswith("Static stocks, with 100%") and "SOL, COD" in note for note in scenario.settings.notes)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"leave_out": {"gear": ["OTN"]}}, 'no gear "OTN" in the base year. Did you mean'),
        ({"leave_out": {"gear": "*"}}, "leaves nobody"),
        ({"leave_out": {"area": "27"}}, 'no "area" to leave out'),
        ({"tacs": pd.DataFrame({"stock": ["CODD"], "tac": 1})}, 'the tacs table, row 1: no stock "CODD"'),
        ({"tacs": pd.DataFrame({"stock": "COD", "year": 2024, "tac": [1, 2]})}, "row 2: a second TAC"),
        ({"year": 2023.5}, "whole number"),
    ],
)
def test_a_mistaken_choice_is_refused_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        build(**changes)
