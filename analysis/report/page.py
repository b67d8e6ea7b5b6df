"""The report's page: sections of HTML, and the data from which its scripts draw charts."""

import base64
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..display.palette import COLOURS, GREY
from ..display.sheets import Sheet, paragraphs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SIGNATURE = '<meta name="generator" content="quotasim">'
SCRIPTS = ("chart.umd.min.js", "charts.js", "explorer.js")
_MONEY = (
    "profit",
    "lease_income",
    "implicit_costs",
    "transaction_costs",
    "npv",
)  # columns that are shown to the last unit

Chart = dict[str, Any]  # as charts.js describes


class Page:
    """Each method adds to the section last opened. All text is escaped."""

    def __init__(self, title: str, subtitle: str) -> None:
        self._title, self._subtitle = title, subtitle
        self._sections: list[tuple[str, str, list[str]]] = []
        self.data: dict[str, Any] = {"colours": COLOURS, "grey": GREY, "charts": []}

    @property
    def has_sections(self) -> bool:
        return bool(self._sections)

    def section(self, anchor: str, title: str) -> None:
        self._sections.append((anchor, title, []))

    def add(self, html: str) -> None:
        self._sections[-1][2].append(html)

    def say(self, *texts: str, kind: str = "") -> None:
        self.add(paragraphs(texts, kind))

    def bullets(self, texts: Iterable[str], kind: str = "") -> None:
        self.add(f'<ul class="{kind}">{"".join(f"<li>{escape(text)}</li>" for text in texts)}</ul>')

    def sheet(self, sheet: Sheet, folded: str = "") -> None:
        """Add a table, if it has rows. With `folded`, it opens when those words are clicked."""
        if sheet.rows:
            self.add(
                f"<details><summary>{escape(folded)}</summary>{sheet.html()}</details>" if folded else sheet.html()
            )

    def charts(self, charts: Sequence[Chart], legend: Sequence[Mapping[str, Any]] = ()) -> None:
        """Add a grid of charts, under one legend made of the names and styles of some series."""
        figures = []
        for chart in charts:
            title = escape(chart["title"])
            canvas = f'<canvas role="img" aria-label="{title}" data-chart="{len(self.data["charts"])}"></canvas>'
            figures.append(f'<figure><figcaption>{title}</figcaption><div class="plot">{canvas}</div></figure>')
            self.data["charts"].append(chart)
        if figures:
            key = escape(json.dumps(list(legend)))
            self.add(f'<div class="legend" data-legend="{key}"></div><div class="charts">{"".join(figures)}</div>')

    def pictures(self, figures: Mapping[str, "Figure"]) -> None:
        for name, figure in figures.items():
            figure.savefig(png := io.BytesIO(), format="png")
            source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
            self.add(f'<img alt="{escape(name.replace("_", " "))}" src="{source}">')

    def html(self) -> str:
        # With no "<" in the data, no name can end its script element.
        data = json.dumps(self.data, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
        return Template(asset("page.html")).substitute(
            signature=SIGNATURE,
            title=escape(self._title),
            subtitle=escape(self._subtitle),
            data=data,
            style=asset("report.css"),
            scripts="".join(f"<script>{asset(name)}</script>" for name in SCRIPTS),
            licence=escape(asset("chart-licence.txt").partition("\n\n")[2]),
            links="".join(f'<a href="#{anchor}">{title}</a>' for anchor, title, _ in self._sections),
            sections="".join(
                f'<section id="{anchor}"><h2>{title}</h2>{"".join(parts)}</section>'
                for anchor, title, parts in self._sections
            ),
        )


def asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text(encoding="utf-8")


def numbers(values: ArrayLike, digits: int = 5) -> list[float | None]:
    """Return values for JSON, as short as so many significant digits allow. An empty one is null."""
    rounded = (float(f"{value:.{digits}g}") for value in np.asarray(values, float).round(12).tolist())
    return [None if value != value else int(value) if value.is_integer() else value for value in rounded]


def packed(frame: pd.DataFrame) -> dict[str, Any]:
    """Return a table for JSON by columns, with each name stored once."""
    columns = {}
    for name, column in frame.items():
        if column.dtype.kind in "iuf":
            columns[str(name)] = {"values": numbers(column, 9 if name in _MONEY else 6)}
        else:
            codes, names = pd.factorize(column)
            columns[str(name)] = {"values": codes.tolist(), "names": list(names)}
    return columns
