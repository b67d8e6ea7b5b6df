"""Figures of a viability analysis, after Figs 3-6 of Briton et al. (2023)."""

import numpy as np
from matplotlib.figure import Figure

from ..display import style
from ..display.numerals import compact
from ..display.palette import COLOURS, GREY
from .numbers import ViabilityNumbers
from .strategy_map import MARKS, StrategyMap

_UNDERCAUGHT = ("0.93", "0.82", "0.71")
_GREEN = 2


def viability_figures(viability: ViabilityNumbers) -> dict[str, Figure]:
    """Return all the figures by name. Trade-offs need an eco-viable space."""
    drawn = {
        "space": plot_viable_space,
        "stocks": plot_viable_stocks,
        "indicators": plot_viability_indicators,
        "vessels": plot_viable_vessels,
    }
    drawn |= {"trade_offs": plot_viability_trade_offs} if len(viability.strategies) else {}
    return {f"viability_{name}": draw(viability) for name, draw in drawn.items()}


def plot_viable_space(viability: ViabilityNumbers) -> Figure:
    """The eco-viable space, what binds outside it, and the probability of meeting every constraint."""
    chart, outcomes, grid = StrategyMap(viability), viability.outcomes(), viability.grid
    fills = [style.fill(place)["facecolor"] for place in range(len(COLOURS) - 1) if place != _GREEN] + ["#8C6D31"]
    colours = {"eco-viable": COLOURS[_GREEN]} if grid["eco_viable"].any() else {}
    for among, palette in ((grid["in_domain"] & ~grid["eco_viable"], fills), (~grid["in_domain"], _UNDERCAUGHT)):
        colours |= {name: palette[place % len(palette)] for place, name in enumerate(outcomes[among].unique())}
    legend = {name: {"facecolor": colour} for name, colour in colours.items()}
    figure, (left, right) = chart.panels(2, 2, "The eco-viable space, and what binds outside it", legend)
    chart.paint(left, outcomes, colours, "The constraint most often broken")
    chart.draw(right, "p_viable", "Probability of meeting every constraint", limits=(0, 1))
    return figure


def plot_viable_stocks(viability: ViabilityNumbers) -> Figure:
    """The number of stocks that stay above their limit biomass (Fig. 3)."""
    chart, limited = StrategyMap(viability), viability.stocks.dropna(subset="limit_biomass")
    exempt = ", ".join(limited.loc[limited["exempt"], "stock"].unique())
    note = f"Counted here, but exempt from the constraint: {exempt}." if exempt else ""
    figure, (count, chance) = chart.panels(2, 2, "Biological viability", note=note)
    title = f"Stocks above their limit {_sure(viability)}, of {limited['stock'].nunique()}"
    chart.draw(count, "viable_stocks", title)
    chart.draw(chance, "p_biological", "Probability that all stay above it", limits=(0, 1))
    return figure


def plot_viability_indicators(viability: ViabilityNumbers) -> Figure:
    """Net economic returns, net wages and fish prices: expected, and guaranteed in the worst year (Fig. 4)."""
    chart, currency = StrategyMap(viability), viability.results.settings.currency
    figure, axes = chart.panels(6, 2, "Returns, wages and fish prices")
    names = {
        "ner": f"Net economic returns ({currency} a year)",
        "net_wages": f"Net wages ({currency} a year)",
        "price_index": "Fisher price index",
    }
    for (column, name), expected, guaranteed in zip(names.items(), axes[::2], axes[1::2], strict=True):
        chart.draw(expected, column, f"{name}: mean")
        chart.draw(guaranteed, f"guaranteed_{column}", f"Worst year, {_sure(viability)}")
    return figure


def plot_viable_vessels(viability: ViabilityNumbers) -> Figure:
    """The number of vessels that fish, and that meet each of their constraints (Fig. 5)."""
    chart = StrategyMap(viability)
    figure, axes = chart.panels(5, 3, f"Vessels that meet their constraints {_sure(viability)}")
    titles = {
        "short_term_vessels": "Cover operating costs every year",
        "long_term_vessels": "Cover capital costs over the years",
        "crew_vessels": "Pay their crew enough every year",
        "viable_vessels": "Meet all three",
        "active_vessels": "For comparison: mean number fishing",
    }
    for panel, (column, title) in zip(axes, titles.items(), strict=True):
        chart.draw(panel, column, title)
    return figure


def plot_viability_trade_offs(viability: ViabilityNumbers) -> Figure:
    """Each eco-viable strategy's outcomes, as shares of the best within the eco-viable space (Fig. 6)."""
    space = viability.grid[viability.grid["eco_viable"]].set_index("case")
    space = space.assign(cheapness=1.0 / space["price_index"])
    names = {
        "ner": "Net economic\nreturns",
        "net_wages": "Net wages",
        "cheapness": "Low fish prices\n(1 / index)",
        "viable_vessels": "Viable\nvessels",
    }
    names = {column: name for column, name in names.items() if space[column].max() > 0}
    shares = space[list(names)] / space[list(names)].max()
    best = dict(zip(viability.strategies["strategy"], viability.strategies["case"], strict=True))
    lines = {name: MARKS[name] | {"linestyle": "-", "color": MARKS[name]["markerfacecolor"]} for name in best}
    others = {"color": "0.78", "linewidth": 1.0}
    legend = {f"{name}: {best[name]}": line for name, line in lines.items()} | {"Other eco-viable strategies": others}
    figure, (axes,) = style.panels(title="Trade-offs within the eco-viable space", legend=legend, size=(5.8, 3.2))
    axes.plot(np.arange(len(names)), shares.to_numpy().T, **others)
    for name, case in best.items():
        axes.plot(shares.loc[case].to_numpy(), **lines[name])
    ticks = [f"{name}\nbest: {compact(space[column].max())}" for column, name in names.items()]
    axes.set_xticks(range(len(names)), ticks, color=GREY, size=8.5)
    axes.yaxis.set_major_formatter("{x:.0%}")
    axes.margins(x=0.1)
    style.label(axes, y="Share of the best")
    return figure


def _sure(viability: ViabilityNumbers) -> str:
    return f"with {100 * viability.results.settings.viability.probability:g}% probability"
