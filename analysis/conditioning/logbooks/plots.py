"""Figures of a clustered logbook."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...display.style import SEQUENTIAL, fill, label, name_rows, panels, plain
from .metiers import Metiers

_MOST_CLUSTERS, _MOST_SPECIES, _MOST_FLEETS, _MOST_METIERS = 80, 30, 24, 27


def plot_profiles(metiers: Metiers) -> Figure:
    """Show each cluster's mean shares of landed value by species, beside the metier that it belongs to."""
    clusters = metiers.clusters.groupby(["group", "cluster"]).agg(metier=("metier", " / ".join), hauls=("hauls", "max"))
    shown = clusters.nlargest(_MOST_CLUSTERS, "hauls").sort_index()
    shares = metiers.profiles.pivot_table("share", ["group", "cluster"], "species", fill_value=0).loc[shown.index]
    rest = metiers.profiles["species"].iloc[-1]  # Each profile ends with its minor species, as one.
    main = shares.loc[:, shares.max().drop(rest).nlargest(_MOST_SPECIES).index]
    # Species follow the clusters that they lead, which puts the large shares near the diagonal.
    main = main.iloc[:, np.argsort(main.to_numpy().argmax(axis=0), kind="stable")]
    shares = main.assign(**{rest: (1 - main.sum(axis=1)).clip(lower=0)})
    rows, columns = shares.shape
    figure, (axes,) = panels(
        title="What each cluster of hauls lands",
        note="Per cent of a haul's value, averaged over the cluster. Hauls are in brackets."
        + (f" The {rows} largest of {len(clusters)} clusters are shown." if rows < len(clusters) else ""),
        size=(max(0.42 * columns, 3), 0.32 * rows + 0.6),
        left=3.1,
    )
    box = axes.get_position()
    lift = 0.6 / figure.get_figheight()  # Room for the names of species.
    axes.set_position((box.x0, box.y0 + lift, box.width, box.height - lift))
    axes.imshow(shares, cmap=SEQUENTIAL, vmin=0, vmax=1, aspect="auto")
    name_rows(axes, [f"{name[:34]} ({hauls:,})" for name, hauls in shown.to_numpy()], width=60)
    axes.set_xticks(range(columns), [plain(name[:20]) for name in shares.columns], rotation=45, ha="right")
    axes.grid(False)
    for (row, column), share in np.ndenumerate(shares.to_numpy()):
        if share >= 0.05:
            ink = "black" if share > 0.55 else "white"
            axes.text(column, row, f"{100 * share:.0f}", ha="center", va="center", size=8, color=ink)
    return figure


def plot_stability(metiers: Metiers) -> Figure:
    """Show how each fleet shared its effort among metiers, year by year (supplement, Figure A.1)."""
    hauls = metiers.hauls
    effort = hauls.groupby(["fleet", "year", "metier"], observed=True)["effort"].sum().unstack(fill_value=0)
    effort.columns = effort.columns.astype(str)
    minor = effort.sum().sort_values(ascending=False).index[_MOST_METIERS:]
    if len(minor):
        effort = effort.drop(columns=minor).assign(**{"other metiers": effort[minor].sum(axis=1)})
    fleets = effort.sum(axis=1).groupby("fleet", observed=True).sum()
    shown = sorted(fleets.nlargest(_MOST_FLEETS).index)
    styles = {name: fill(place) for place, name in enumerate(effort.columns)}
    figure, all_axes = panels(
        len(shown),
        2 if len(shown) == 4 else 3,
        title="How fleets share their effort among metiers",
        note=f"The {len(shown)} busiest of {len(fleets)} fleets." if len(shown) < len(fleets) else "",
        legend=styles,
    )
    vessels = metiers.fleets["fleet"].value_counts()
    for axes, fleet in zip(all_axes, shown, strict=True):
        days = effort.loc[[fleet]].droplevel("fleet")
        shares = days.div(days.sum(axis=1), axis=0)
        for name in shares.columns[shares.any()]:
            axes.bar(shares.index, shares[name], bottom=shares.cumsum(axis=1)[name] - shares[name], **styles[name])
        label(axes, f"{fleet} ({vessels[fleet]} vessel{'s' * int(vessels[fleet] > 1)})", "Share of days", "Year")
        axes.set(xlim=(hauls["year"].min() - 0.6, hauls["year"].max() + 0.6), ylim=(0, 1))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    return figure
