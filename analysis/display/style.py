"""What all figures share: one palette, a grid of panels, and users' names kept as plain text."""

import io
import math
import re
import textwrap
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from .numerals import compact
from .palette import COLOURS, GREY

if TYPE_CHECKING:
    from ...scenarios.experiments import Results

DASHES = ("-", (0, (5, 2)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5)))
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
HATCHES = ("", "///", "...", "xxx")
SEQUENTIAL = "cividis"  # the colour map for quantities
DPI = 110

Style = dict[str, Any]
LIMIT: Style = {"color": GREY, "linestyle": (0, (4, 2)), "linewidth": 1.1}
TARGET: Style = {"color": GREY, "linestyle": (0, (1, 2)), "linewidth": 1.3}

# Margins are fixed, in inches, because a layout engine draws each figure twice.
_LEFT, _RIGHT, _ABOVE, _BELOW, _LINE, _LETTER = 0.8, 0.2, 0.35, 0.55, 0.22, 0.075
_TITLE_LETTER = 0.105
_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


class NotebookFigure(Figure):
    """A figure that pyplot doesn't keep alive, and that a notebook shows all the same."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def colour(place: int) -> str:
    return COLOURS[place % len(COLOURS)]


def line(place: int, turns: bool = False) -> dict[str, Any]:
    """Return the keywords of `plot` for the nth series. Colours and dashes together tell 28 apart.

    With `turns`, every other line is dashed, so that one does not hide the one before it.
    """
    return {"color": colour(place), "linestyle": DASHES[place % 2 if turns else _round(place)], "linewidth": 1.8}


def point(place: int) -> dict[str, Any]:
    return {"color": colour(place), "marker": MARKERS[_round(place)], "linestyle": "none"}


def fill(place: int) -> dict[str, Any]:
    return {"facecolor": colour(place), "hatch": HATCHES[_round(place)], "edgecolor": "white", "linewidth": 0.5}


def plain(text: object, width: int | None = None) -> str:
    """Return `text`, wrapped to `width` letters, so that `$` starts no formula and `_` hides no legend entry."""
    shown = str(text) if width is None else textwrap.fill(str(text), width, max_lines=3, placeholder="...")
    return ("\u200b" if shown.startswith("_") else "") + shown.replace("$", r"\$")


def file_name(name: str) -> str:
    """Return a stem that is legal on Windows. A name that had to change gets a checksum, so that it stays distinct."""
    stem = re.sub(r"[^\w-]+", "_", name)[:60]
    if stem == name and stem and not _RESERVED.fullmatch(stem):
        return stem
    return f"{stem}-{zlib.crc32(name.encode(errors='replace')):08x}"


def panels(
    count: int = 1,
    columns: int = 3,
    *,
    title: str = "",
    note: str = "",
    legend: Mapping[str, Mapping[str, Any]] | None = None,
    size: tuple[float, float] = (3.0, 2.2),
    left: float = _LEFT,
    right: float = _RIGHT,
    top: float = 0.0,
) -> tuple[Figure, list[Axes]]:
    """Return a figure and its panels, each `size` inches, with `left` and `right` inches beside each for labels.

    `legend` gives the `line`, `point` or `fill` of each name. It stands below the panels, and `note` below it.
    `top` is inches of further room under the title.
    """
    columns = max(min(columns, count), 1)
    rows, step = max(math.ceil(count / columns), 1), (left + size[0] + right, _ABOVE + size[1] + _BELOW)
    width, entries = columns * step[0], legend or {}
    across = max(int((width - 0.3) / (0.75 + _LETTER * max(map(len, entries), default=0))), 1)
    heading, footing = textwrap.wrap(title, int(width / _TITLE_LETTER)), textwrap.wrap(note, int(width / 0.065))
    top, foot = top + 0.1 + 0.25 * len(heading), 0.08 + 0.16 * len(footing)
    height = top + rows * step[1] + _LINE * math.ceil(len(entries) / across) + foot

    figure = NotebookFigure((width, height), DPI, facecolor="white")
    figure.text(0.15 / width, 1 - 0.12 / height, plain("\n".join(heading)), va="top", size=12, weight="bold")
    figure.text(0.15 / width, 0.06 / height, plain("\n".join(footing)), va="bottom", size=8, color=GREY)
    if entries:
        figure.legend(
            [_handle(style) for style in entries.values()],
            [plain(name) for name in entries],
            loc="lower center",
            bbox_to_anchor=(0.5, (foot - 0.08) / height),
            ncols=across,
            frameon=False,
            fontsize=9,
            handlelength=2.6,
        )
    axes = []
    for row, column in (divmod(place, columns) for place in range(count)):
        x, y = column * step[0] + left, height - top - (row + 1) * step[1] + _BELOW
        axes.append(_dress(figure.add_axes((x / width, y / height, size[0] / width, size[1] / height))))
    return figure, axes


def retitle(figure: Figure, title: str) -> None:
    """Replace the title that `panels` gave a figure with one that is no longer."""
    figure.texts[0].set_text(plain("\n".join(textwrap.wrap(title, int(figure.get_figwidth() / _TITLE_LETTER)))))


def label(axes: Axes, title: str = "", y: str = "", x: str = "") -> None:
    """Give a panel its title, and its axes their units. An x axis called Year or Season gets whole numbers."""
    width, height = axes.bbox.width / axes.figure.dpi, axes.bbox.height / axes.figure.dpi
    axes.set_title(plain(title, int(width / 0.074)), loc="left", size=10, y=1.0)
    axes.set_ylabel(plain(y), size=9)
    axes.set_xlabel(plain(x), size=9)
    axes.xaxis.set_label_coords(0.5, -0.28 / height)  # which spares matplotlib from measuring the ticks' labels
    if x in ("Year", "Season"):
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
        axes.xaxis.set_major_formatter("{x:.0f}")


def name_rows(axes: Axes, names: Sequence[str], width: int = 28) -> None:
    """Put names down the y axis, the first at the top, for horizontal bars at 0, 1, 2..."""
    axes.set_yticks(range(len(names)), [plain(name, width) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.grid(False, axis="y")
    axes.grid(True, axis="x", color="0.92")
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: compact(value, 4)))


def from_zero(axes: Axes) -> None:
    """Stretch the y axis to take in zero, so that heights can be compared."""
    low, high = axes.dataLim.intervaly if math.isfinite(axes.dataLim.y0) else (0.0, 0.0)
    low, high = min(low, 0.0), max(high, 0.0)
    margin = 0.05 * (high - low) if high - low > 1e-9 else 1.0
    axes.set_ylim(low - (margin if low < -1e-9 else 0.3 * margin), high + margin)


def save(figures: Mapping[str, Figure], folder: Path) -> list[Path]:
    """Write each figure to a PNG file named after its key, and return the paths."""
    folder.mkdir(parents=True, exist_ok=True)
    return [_write(figure, folder / f"{file_name(name)}.png") for name, figure in figures.items()]


def save_with(results: "Results", figures: Mapping[str, Figure]) -> list[Path]:
    """Write figures to `figures/` in a folder of results, as part of them."""
    return [_write(figure, results.file(f"figures/{file_name(name)}.png")) for name, figure in figures.items()]


def _write(figure: Figure, path: Path) -> Path:
    figure.savefig(path, pil_kwargs={"compress_level": 3})
    return path


def _round(place: int) -> int:
    return place // len(COLOURS) % len(DASHES)


def _handle(style: Mapping[str, Any]) -> Any:
    return Patch(**style) if "facecolor" in style else Line2D([], [], **style)


def _dress(axes: Axes) -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(labelsize=8.5, color=GREY, length=3)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: compact(value, 4)))
    axes.grid(True, axis="y", color="0.92")
    axes.set_axisbelow(True)
    return axes
