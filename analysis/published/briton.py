"""Briton et al. (2023): the stocks of the Southern and Eastern Scalefish and Shark Fishery, and its viable space."""

import math

from ...scenarios.experiments import run
from ...scenarios.scenario import Scenario, load
from ..eco_viability import Viability, viability
from ..eco_viability.probabilities import MAX_NER, MAX_VIAB
from .reproduction import AS_PUBLISHED, Check, Reproduction, Section, within

CITATION = (
    "Briton et al. (2023), Managing biological, economic and social trade-offs in the Australian Southern and Eastern "
    "Scalefish and Shark Fishery"
)
LING = "pink_ling_east"
# Far fewer runs than the paper's, so that the command is quick.
GRID = {"flathead": [0.085, 0.135, 0.185, 0.235, 0.285], LING: [0.04, 0.07, 0.10, 0.11, 0.12]}
REPLICATES = 20
STRATEGIES = {MAX_NER: (16.9, 10.9, 26, 11), MAX_VIAB: (14.4, 11.9, 31, -7)}


def reproduce() -> Reproduction:
    scenario = load("sessf", AS_PUBLISHED)
    found = viability(scenario, GRID, replicates=REPLICATES, tables=["stocks"])
    return Reproduction(CITATION, [_biology(scenario, found), _fleet(found)], found.figures)


def _biology(scenario: Scenario, found: Viability) -> Section:
    points, grid = scenario.reference_points().set_index("stock").to_dict("index"), found.grid
    feasible = grid.loc[grid["in_domain"], "case"]
    redfish = found.results.read("stocks", ["case", "year", "ssb"], stock="redfish", case=feasible)
    depletion = 100 * redfish.groupby(["year", "case"])["ssb"].median() / points["redfish"]["unfished_ssb"]
    low, high = depletion[2025].min(), depletion[2025].max()
    held = run(scenario.override({"stocks.redfish.rule": "constant_f"}), replicates=REPLICATES, tables=["stocks"])
    at_base_f = (
        100 * held.read("stocks", stock="redfish", year=2025)["ssb"].median() / points["redfish"]["unfished_ssb"]
    )
    stocks = found.stocks.merge(grid.loc[grid["in_domain"], ["case", f"f_{LING}", "viable_stocks"]])
    safe = stocks.loc[stocks["stock"] == LING].groupby(f"f_{LING}")["viable"].all()
    highest, ling, most = safe.index[safe].max(), points[LING], int(stocks["viable_stocks"].max())
    at_msy = 100 * ling["b_msy"] / ling["unfished_ssb"]
    checks = [
        within("Redfish in 2015, % of unfished spawning biomass", 4, depletion[2015].mean(), 0.5, 1),
        Check("Redfish in 2025, the same: medians", "9 to 11", f"{low:.1f} to {high:.1f}", _rebuilt(low, high)),
        Check("  with a TAC that keeps it to its F of 2015", "9 to 11", float(at_base_f), _rebuilt(at_base_f), 1),
        within("Eastern pink ling at MSY, % of unfished spawning biomass", 25, at_msy, 2, 1),
        within("Highest F that keeps it above Blim, 9 times in 10", 0.11, highest, 0.0101),
        Check("Its F_MSY", "above that", float(ling["f_msy"]), bool(ling["f_msy"] > highest)),
        within("Most stocks of the 16 kept above Blim", 15, most, 0, 0),
    ]
    note = (
        f"From {len(grid)} strategies of {REPLICATES} replicates; the paper has 100 replicates. Agreement is to the "
        "paper's last digit, but within 2 points at MSY and 0.01 on F. Redfish has no TAC, so its fate turns on where "
        "the synthetic fleet fishes."
    )
    return Section("Stocks", checks, note)


def _rebuilt(*depletions: float) -> bool:
    return all(9 <= round(depletion) <= 11 for depletion in depletions)


def _fleet(found: Viability) -> Section:
    names = (
        "net economic returns, AU$ million",
        "net wages, AU$ million",
        "viable vessels",
        "change in fish prices, %",
    )
    checks, best = [], found.strategies.set_index("strategy").to_dict("index")
    for strategy, published in STRATEGIES.items():
        ours = [math.nan] * len(names)
        if row := best.get(strategy):
            ours = [row["ner"] / 1e6, row["net_wages"] / 1e6, row["viable_vessels"], 100 * (row["price_index"] - 1)]
        rows = zip(names, published, ours, (1, 1, 0, 0), strict=True)
        checks += [Check(f"{strategy}: {name}", theirs, own, None, decimals) for name, theirs, own, decimals in rows]
    note = (
        "No agreement is to be expected. The paper's vessels are confidential and its price flexibilities unprinted; "
        "our vessels are synthetic, our flexibilities assumed, and neither is tuned to these results."
    )
    return Section("The fleet", checks, note)
