"""The report's sections on what each analysis, such as `viability`, stored with their results."""

from ...scenarios.experiments import Results
from ..cases.caveats import provenance, run_faults
from ..display.sheets import sheet_of
from .page import Page

MOST_STRATEGIES = 400


def add_analysis(page: Page, results: Results) -> None:
    if results.analysis in _SECTIONS:
        title, add = _SECTIONS[results.analysis]
        page.section(results.analysis, title)
        page.say(*run_faults(results), kind="warning")
        add(page, results)
        page.say(provenance(results.settings), kind="note")


def _add_viability(page: Page, results: Results) -> None:
    from ..eco_viability import Viability

    found = Viability(results)
    page.bullets([found.verdict()], "findings")
    money = f"NER (net economic returns) and net wages are in {results.settings.currency} a year; f is a target F."
    page.sheet(sheet_of(found.strategies.drop(columns="case"), "The best eco-viable strategies", money))
    page.sheet(sheet_of(found.differences, "Max Viab less Max NER", "Low and high bound the 95% interval."))
    page.sheet(sheet_of(found.binding(), "What rules strategies out"))
    page.pictures(found.figures())
    columns = [
        *(f"f_{stock}" for stock in found.targets),
        "p_viable",
        "ner",
        "net_wages",
        "price_index",
        "viable_vessels",
    ]
    grid = found.outcomes().to_frame().join(found.grid.loc[:, columns]).head(MOST_STRATEGIES)
    note = f"The first {len(grid)} of {len(found.grid):,}." * (len(grid) < len(found.grid))
    page.sheet(sheet_of(grid, "", note), "Strategy by strategy")


def _add_strategies(page: Page, results: Results) -> None:
    from ..strategies.plots import strategy_figures

    ranking = results.summaries["strategies"]
    efficient = ", ".join(ranking.loc[ranking["efficiency"] == 1.0, "case"])
    page.bullets([f"No mix of the other strategies outdoes these on all four outcomes: {efficient}."], "findings")
    note = f"Fleet reduction is in %, and other outcomes in {results.settings.currency}. An efficiency of 1 is best."
    page.sheet(sheet_of(ranking.drop(columns="replicates", errors="ignore"), "", note))
    page.say(*results.details.get("notes", []), kind="note")
    page.pictures(strategy_figures(ranking, results.settings.currency))


def _add_adaptation(page: Page, results: Results) -> None:
    from ..adaptation import Adaptation

    found = Adaptation(results)
    page.say(f"{found.caption}.")
    page.bullets(found.findings(), "findings")
    page.sheet(found.sheets()[0])
    page.pictures(found.figures())


def _add_sensitivity(page: Page, results: Results) -> None:
    from ..sensitivity import Sensitivity

    found = Sensitivity(results)
    page.bullets(found.findings(), "findings")
    page.pictures(found.figures())
    for sheet in found.sheets():
        page.sheet(sheet)
    page.say(*found.notes, kind="note")


def _add_advice(page: Page, results: Results) -> None:
    from ..advice import Advice

    found = Advice(results)
    page.bullets(found.findings(), "findings")
    for sheet in found.sheets():
        page.sheet(sheet)
    page.pictures(found.figures())


_SECTIONS = {
    "advice": ("Mixed-fisheries scenarios", _add_advice),
    "sensitivity": ("Sensitivity", _add_sensitivity),
    "viability": ("Eco-viability", _add_viability),
    "strategies": ("Harvest strategies", _add_strategies),
    "adapt": ("Adaptation", _add_adaptation),
}
