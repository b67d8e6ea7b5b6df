"""What a reader must know before trusting any analysis's figures."""

from ...scenarios.experiments import Results
from ...scenarios.inputs.settings import Settings
from ...scenarios.scenario import Scenario
from ..display.numerals import listed


def run_faults(results: Results) -> list[str]:
    found = ["The run is unfinished, so some replicates or cases are missing."] * (not results.complete)
    if failed := len(results.failures):
        found.append(f"{failed:,} of the runs failed, and are in no mean. See failures.csv.")
    if uncleared := results.uncleared:
        cases = listed([f'"{case}"' for case in uncleared])
        found.append(
            f"Lease markets that did not clear: {sum(uncleared.values()):,}, in {cases}. Their prices and trades are "
            'not an equilibrium. See "cleared" in the market table.'
        )
    return found


def regime_exceptions(scenario: Scenario) -> list[str]:
    """Return what in the scenario holds under every regime, and so narrows the difference between them."""
    stocks, found = scenario.tables["stocks"], []
    for rule in ("allowed", "banned") if "discards" in stocks else ():
        if own := list(stocks.loc[stocks["discards"] == rule, "stock"]):
            found.append(f"Discards of {listed(own)} are {rule} under every regime, as stocks.csv says so.")
    for event in scenario.events:
        if keys := [key for key in event.overrides if key == "regime.trade" or key.endswith(".discards")]:
            found.append(f"An event sets {listed(keys)} in {event.year} under every regime, and it stays so.")
    if scenario.fishery.policy["investor_share"].any():
        found.append("Without trade, the quota that outside investors hold goes unfished.")
    if scenario.settings.behaviour.discards_earn:
        found.append("Without trade, discarded fish earn their price here (behaviour.discards_earn).")
    return found


def behaviours(scenario: Scenario) -> set[str]:
    """Return the names of the behaviours that the scenario's vessels have."""
    stated = scenario.tables["vessels"].get("behaviour", [""])
    return {name or scenario.settings.behaviour.model for name in set(stated)}


def provenance(settings: Settings) -> str:
    """Return what the scenario's notes say of synthetic data, for a figure that may travel without them."""
    return " ".join(note for note in settings.notes if "synthetic" in note.casefold())
