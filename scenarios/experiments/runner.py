"""`run`: the one runner of cases x replicates, behind every command."""

import contextlib
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, Literal

from ... import __version__
from ...agents import RunError, Vessel
from ...agents.management.rules import HarvestRule
from ..building.needs import NO_TAC
from ..errors import InputError, InputWarning
from ..inputs.overrides import Overrides
from ..inputs.values import is_missing, whole_number
from ..recording.columns import TABLES, known_tables
from ..scenario import Scenario, load
from .cases import Vary, make_cases, telling_cases
from .claiming import claim, resume_soundly
from .cluster import simulate_on
from .experiment import Experiment, Measure, Piece
from .faults import warn_of_faults
from .fingerprints import fingerprints
from .formats import check_format
from .local import simulate_here
from .lock import FolderLost, locked
from .manifest import MANIFEST, Manifest
from .progress import Report, reporting
from .results import Results
from .size import Size, piece_size, refuse_if_too_large, refuse_if_too_slow, size_of, workers_that_fit
from .storage import Folder, Memory, input_files


def run(
    scenario: str | Path | Scenario,
    *,
    vary: Vary | None = None,
    cases: Mapping[str, Overrides | None] | None = None,
    replicates: int = 1,
    workers: int | Literal["auto"] = 1,
    seed: int | None = None,
    tables: Iterable[str] | None = None,
    output: str | Path | None = None,
    format: str = "parquet",
    overwrite: bool = False,
    resume: bool = False,
    client: Any = None,
    vessel_classes: Mapping[str, type[Vessel]] | None = None,
    rules: Mapping[str, HarvestRule] | None = None,
    progress: bool | Report = False,
    measure: Measure | None = None,
) -> Results:
    """Simulate every replicate of every case. Replicate n meets the same random draws in each case, on any worker.

    `cases` names sets of overrides, and `vary` crosses them with a grid: {"regime.trade": ["none", "open"]}.
    Results stream to the folder `output`, where `resume` finishes a broken run; without it they are held in memory.
    `client` is a Dask Client or a scheduler's address, in place of local `workers`, of which "auto" is one a core.
    `progress` shows a bar, or is a function of the runs done and the runs in all.
    """
    replicates = whole_number("replicates", replicates, 1)
    processes = None if isinstance(workers, str) and workers == "auto" else whole_number("workers", workers, 1)
    seed = None if is_missing(seed) else whole_number("seed", seed, 0)
    overwrite, resume = (not is_missing(flag) and bool(flag) for flag in (overwrite, resume))
    check_format(format)
    _check_code(vessel_classes or {}, rules or {})
    if resume and (overwrite or output is None):
        raise InputError("--resume needs the folder of the run to finish (-o), and cannot go with --overwrite.")
    with _allowing_for(rules):
        scenario = load(scenario)
    experiment = Experiment(
        scenario=scenario,
        cases=make_cases(cases, vary),
        replicates=replicates,
        seed=seed,
        tables=_table_names(tables),
        format=None if output is None else format,
        vessel_classes=dict(vessel_classes or {}),
        rules=dict(rules or {}),
        measure=measure,
    )
    path = None if output is None else Path(output).expanduser().absolute()
    # A folder that is being resumed may have few runs left, which `_simulate` will know.
    runs_left = 0 if path and resume and (path / MANIFEST).exists() else experiment.runs

    def judge(size: Size) -> None:
        refuse_if_too_large(experiment, size, runs_left, int(client is None), path)
        if client is None:
            refuse_if_too_slow(size, runs_left, processes)

    with _allowing_for(rules):
        size = _check_cases(experiment, judge)
    manifest = Manifest(
        version=__version__,
        seed=experiment.scenario.settings.seed if seed is None else seed,
        replicates=replicates,
        cases=experiment.cases,
        piece_size=piece_size(experiment.runs, size),
    )
    with locked(path) if path else contextlib.nullcontext(lambda: None) as confirm_lock:
        store = _claim(path, experiment, manifest, overwrite, resume) if path else Memory(manifest)
        experiment.piece_size = store.manifest.piece_size
        try:
            if resume and isinstance(store, Folder):
                resume_soundly(store, partial(_simulate_one, experiment, client), _has_own_code(experiment))
            if not store.manifest.complete:
                _simulate(experiment, store, size, processes or workers_that_fit(size), client, progress, confirm_lock)
            confirm_lock()
            store.finish()
        except (KeyboardInterrupt, OSError, MemoryError) as error:
            if path and store.pieces and not isinstance(error, FolderLost):
                done = f"{sum(piece.runs for piece in store.pieces.values()):,} of {experiment.runs:,} runs"
                how = f"-o {output} --resume{' in place of --overwrite' * overwrite}"
                error.add_note(f"{done} are safe in {output}. To finish, repeat the command with {how}.")
            raise
    if len(failures := store.manifest.failures) == experiment.runs:
        first = failures[0]
        raise RunError(f'Every run failed. Case "{first.case}", replicate 0, seed {first.seed}: {first.error}')
    warn_of_faults(store.manifest)
    return Results(store, experiment.scenario)


def _simulate(
    experiment: Experiment,
    store: Memory,
    size: Size,
    workers: int,
    client: Any,
    progress: bool | Report,
    confirm_lock: Callable[[], None],
) -> None:
    numbers = [number for number in range(experiment.pieces) if number not in store.pieces]
    stored, workers = sum(piece.runs for piece in store.pieces.values()), min(workers, len(numbers))
    refuse_if_too_large(experiment, size, experiment.runs - stored, workers if client is None else 0, store.path)
    if client is None:
        refuse_if_too_slow(size, experiment.runs - stored, workers)
    if not numbers:
        return
    with reporting(progress, stored, experiment.runs) as report:
        shown = stored

        def tick() -> None:
            """Keep the bar moving between pieces. A user's function hears only of runs that are stored."""
            nonlocal shown
            if progress is True:
                report(shown := min(shown + 1, experiment.runs), experiment.runs)

        if client is None:
            pieces = simulate_here(experiment, numbers, workers, tick)
        else:
            pieces = simulate_on(client, experiment, numbers, _say if progress is True else lambda _: None)
        with contextlib.closing(pieces):
            for piece in pieces:
                confirm_lock()
                store.add(piece)
                stored += piece.runs
                report(shown := max(shown, stored), experiment.runs)


@contextlib.contextmanager
def _allowing_for(rules: Mapping[str, HarvestRule] | None) -> Iterator[None]:
    """A scenario knows nothing of the user's own rules, and would warn of settings that only lack a TAC."""
    with warnings.catch_warnings() if rules else contextlib.nullcontext():
        if rules:
            warnings.filterwarnings("ignore", f".*{NO_TAC}", InputWarning)
        yield


def _simulate_one(experiment: Experiment, client: Any, number: int) -> Piece:
    if client is None:
        return experiment.simulate(number)
    (piece,) = simulate_on(client, experiment, [number], lambda _: None)
    return piece


def _has_own_code(experiment: Experiment) -> bool:
    return bool(experiment.rules or experiment.vessel_classes or experiment.measure)


def _claim(path: Path, experiment: Experiment, manifest: Manifest, overwrite: bool, resume: bool) -> Folder:
    scenario = experiment.scenario
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        scenario = scenario.override({} if scenario.settings.seed == manifest.seed else {"seed": manifest.seed})
    inputs = input_files(scenario)
    stored = {"table_format": experiment.format, "settings": scenario.settings.model_dump()}
    manifest = manifest.model_copy(update=stored | {"fingerprints": fingerprints(experiment, inputs)})
    return claim(path, manifest, list(experiment.tables), inputs, overwrite, resume)


def _check_cases(experiment: Experiment, judge: Callable[[Size], None]) -> Size:
    """Build enough cases that a slip shows at once, and `judge` each before the next. Return the largest's size."""
    for case, overrides in experiment.cases.items():
        if experiment.seed is not None and "seed" in overrides:
            raise InputError(f'Case "{case}" has its own seed, so --seed would do nothing. Give one or the other.')
    sizes = []
    for case in telling_cases(experiment.cases):
        sizes.append(size_of(experiment.scenario_of(case), experiment.tables))
        judge(sizes[-1])
    return max(sizes, key=lambda size: size.working_bytes)


def _check_code(vessel_classes: Mapping[str, Any], rules: Mapping[str, Any]) -> None:
    if not isinstance(rules, Mapping) or not all(map(callable, rules.values())):
        raise InputError('rules: give a function for each stock, such as {"cod": lambda view: 0.1 * view.biomass}.')
    classes = vessel_classes.values() if isinstance(vessel_classes, Mapping) else [None]
    if not all(isinstance(each, type) and issubclass(each, Vessel) for each in classes):
        raise InputError('vessel_classes: give a subclass of Vessel for each vessel or fleet, such as {"trawl": Mine}.')


def _table_names(tables: Iterable[str] | None) -> tuple[str, ...]:
    if tables is None:
        return tuple(TABLES)
    names = [name.strip() for text in ([tables] if isinstance(tables, str) else tables) for name in text.split(",")]
    return known_tables(names)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
