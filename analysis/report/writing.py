"""`write_report`: the sections in their order, and the file that they go to."""

from collections.abc import Iterable
from pathlib import Path

from ...scenarios.errors import InputError
from ...scenarios.experiments import Results, open_results
from ...scenarios.experiments.files import write_whole
from ..comparison import Comparison
from .analyses import add_analysis
from .explorer import add_explorer
from .inputs import add_inputs
from .page import SIGNATURE, Page
from .sections import (
    add_answer,
    add_concentration,
    add_leases,
    add_long_run,
    add_markets,
    add_quotas,
    add_stocks,
    add_winners,
)

REPORT = "report.html"
MOST_CASES = 12


def write_report(
    source: Comparison | Results | str | Path,
    path: str | Path | None = None,
    *,
    cases: Iterable[str] | None = None,
    vessels: Iterable[str] = (),
) -> Path:
    """Write the report of a comparison, of results or of their folder, and return its path.

    By default it is report.html in that folder. It shows the `cases` named, or else the first twelve. If there are too
    many vessels for its explorer, it keeps a sample that includes `vessels`. Only an earlier report is ever replaced.
    """
    if isinstance(source, Comparison):
        comparison, results = source if cases is None else None, source.results
    else:
        comparison, results = None, open_results(source)
    target = _target(results, path)
    if comparison is None and {"stocks", "vessels"} & set(results.tables):
        comparison = Comparison(results, list(results.cases)[:MOST_CASES] if cases is None else cases)

    page = Page(results.settings.name, results.caption.removeprefix(f"{results.settings.name}: "))
    add_analysis(page, results)
    if comparison:
        sections = (add_answer, add_stocks, add_quotas, add_markets, add_leases, add_winners, add_concentration)
        for add in (*sections, add_long_run):
            add(page, comparison)
        add_explorer(page, comparison, [vessels] if isinstance(vessels, str) else list(vessels))
    add_inputs(page, results)
    content = page.html().encode("utf-8")
    write_whole(results.file(REPORT) if path is None else target, [content])
    return target


def _target(results: Results, path: str | Path | None) -> Path:
    if path is None and results.folder is None:
        raise InputError('These results are in memory, so the report needs a path, such as "report.html".')
    target = Path(results.folder or "") / REPORT if path is None else Path(path).expanduser()
    if target.is_dir():
        raise InputError(f"{target} is a folder. Name a file, such as {target / REPORT}.")
    if target.exists():
        with target.open("rb") as file:
            if SIGNATURE.encode() not in file.read(1000):
                raise InputError(f"{target} is in the way, and is not a report. Move it, or choose another file.")
    target.parent.mkdir(parents=True, exist_ok=True)
    return target
