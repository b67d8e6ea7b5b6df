"""What is to be simulated, and how any process simulates a piece of it."""

import contextlib
import copy
import gc
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from threadpoolctl import ThreadpoolController

from ...agents import Assessment, RunError, Vessel
from ...agents.management.rules import HarvestRule
from ...market import MarketWarning
from ..errors import InputError, InputWarning
from ..model import FisheryModel
from ..recording.long_run import long_run_tables
from ..scenario import Scenario
from .cases import BASE, Cases
from .formats import encode
from .watching import run_watched

# A process holds on to the cases that it has built, so that those checked before a run are not built again for it.
FEWEST_KEPT, MOST_KEPT = 8, 64
RATES_KEPT = 500_000  # catch rates in all of them together

Columns = Mapping[str, Any]


class Measure(NamedTuple):
    """Reduces each finished run, where it ran, to small tables of columns.

    It may read the tables that it `needs`.
    """

    function: Callable[[FisheryModel], Mapping[str, Columns]]
    needs: tuple[str, ...] = ()
    agents: bool = True  # accepted for older callers; Vessels are made whenever they are asked for


@dataclass
class Piece:
    """Consecutive runs, which are stored together or not at all."""

    number: int
    runs: int
    tables: dict[str, Any] = field(default_factory=dict)  # Arrow tables, or their bytes in the experiment's format
    columns: dict[str, dict[str, str]] = field(default_factory=dict)  # the type of each column of each table
    rows: dict[str, int] = field(default_factory=dict)
    failures: list[dict[str, Any]] = field(default_factory=list)
    uncleared: dict[str, int] = field(default_factory=dict)  # markets, by case
    checksums: dict[str, str] = field(default_factory=dict)  # of each table's bytes, once they are stored


@dataclass
class Experiment:
    """Runs are numbered through the replicates of the first case, then of the second, and so on."""

    scenario: Scenario
    cases: Cases
    replicates: int
    seed: int | None
    tables: tuple[str, ...]
    format: str | None  # None for results held in memory
    vessel_classes: Mapping[str, type[Vessel]]
    rules: Mapping[str, HarvestRule]
    measure: Measure | None
    piece_size: int = 1
    _built: dict[str, Scenario] = field(default_factory=dict)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_built": {}}

    @property
    def runs(self) -> int:
        return len(self.cases) * self.replicates

    @property
    def pieces(self) -> int:
        return -(-self.runs // self.piece_size)

    def scenario_of(self, case: str) -> Scenario:
        if (scenario := self._built.get(case)) is None:
            try:
                scenario = self.scenario.override(self.cases[case])
            except InputError as error:
                raise InputError(*(f'Case "{case}": {problem}' for problem in error.problems)) from None
            fleet = scenario.fishery.fleet
            rates = len(fleet.activities) * fleet.prices.shape[1] * (1 + len(scenario.stages))
            kept = min(max(RATES_KEPT // rates, FEWEST_KEPT), MOST_KEPT)
            self._built = dict(list(self._built.items())[1 - kept :]) | {case: scenario}
        return scenario

    def simulate(self, number: int, on_run: Callable[[], object] | None = None) -> Piece:
        """Return a piece. A run that fails leaves no rows, and is listed among its failures."""
        runs = range(number * self.piece_size, min((number + 1) * self.piece_size, self.runs))
        piece, labels, parts = Piece(number, len(runs)), list(self.cases), defaultdict(list)
        # One BLAS thread: sums then come out the same on every machine, and workers do not crowd each other.
        with _thread_pools().limit(limits=1), warnings.catch_warnings():
            warnings.simplefilter("ignore", MarketWarning)  # The runner sums these up,
            warnings.simplefilter("ignore", InputWarning)  # and has already given these.
            for run in runs:
                case, replicate = labels[run // self.replicates], run % self.replicates
                with _swept() if self.runs > 1 else contextlib.nullcontext():
                    tables = self._attempt(case, replicate, piece)
                for name, table in tables.items():
                    parts[name].append(table.add_column(0, "case", _repeated(case, len(table))))
                if on_run:
                    on_run()
        for name, each in parts.items():
            add_table(piece, name, pa.concat_tables(each), self.format)
        return piece

    def _attempt(self, case: str, replicate: int, piece: Piece) -> dict[str, pa.Table]:
        scenario = self.scenario_of(case)
        seed = scenario.settings.seed if self.seed is None else self.seed
        try:
            model = self._fish(scenario, seed, replicate)
            tables = {name: model.recorder.arrow(name, replicate) for name in self.tables}
            if model._long_run and "vessels" in self.tables:
                tables |= long_run_tables(model._long_run, model.fleet, model.stock_names, replicate)
            for name, columns in (self.measure.function(model) if self.measure else {}).items():
                table = pa.table(dict(columns))
                tables[name] = table.add_column(0, "replicate", pa.array(np.full(len(table), replicate, np.int32)))
        except (InputError, MemoryError):
            raise
        except RunError as error:
            where = "" if self.runs == 1 and case == BASE else f' (Case "{case}", replicate {replicate}, seed {seed}.)'
            raise RunError(f"{error}{where}") from error.__cause__
        except Exception as error:
            _pass_on_interruption(error)
            if self.runs == 1:
                raise RunError(f'Case "{case}", replicate {replicate}, seed {seed} failed: {_told(error)}') from error
            piece.failures.append({"case": case, "replicate": replicate, "seed": seed, "error": _told(error)})
            return {}
        if model.market.uncleared:
            piece.uncleared[case] = piece.uncleared.get(case, 0) + model.market.uncleared
        return tables

    def _fish(self, scenario: Scenario, seed: int, replicate: int) -> FisheryModel:
        # A rule with a memory starts each run afresh, or results would depend on which runs shared a worker.
        rules = {stock: partial(_ask, rule) for stock, rule in copy.deepcopy(dict(self.rules)).items()}
        tables = (*self.tables, *(self.measure.needs if self.measure else ()))
        model = FisheryModel(
            scenario, seed=seed, replicate=replicate, vessel_classes=self.vessel_classes, rules=rules, tables=tables
        )
        run_watched(model)
        return model


def add_table(piece: Piece, name: str, table: pa.Table, format: str | None) -> None:
    piece.rows[name] = len(table)
    if format is None:
        piece.tables[name] = table
    else:
        piece.tables[name], piece.columns[name] = encode(table, format)


@contextlib.contextmanager
def _swept() -> Iterator[None]:
    """Free a finished model now. It and its agents refer to each other, so hundreds would otherwise pile up."""
    gc.freeze()  # The collector then looks only at what the run makes, which is quick.
    try:
        yield
        gc.collect()
    finally:
        gc.unfreeze()


def _ask(rule: HarvestRule, view: Assessment) -> float:
    try:
        return rule(view)
    except RunError:
        raise
    except Exception as error:
        _pass_on_interruption(error)
        raise RunError(f'The harvest rule for "{view.stock}" failed in {view.year}: {_told(error)}.') from error


def _pass_on_interruption(error: BaseException | None) -> None:
    """Ctrl-C within a numba kernel comes out as a SystemError, which must not pass for a failed run."""
    while error is not None:
        if isinstance(error, KeyboardInterrupt):
            raise error
        error = error.__cause__ or error.__context__


def _told(error: Exception) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def _repeated(name: str, count: int) -> pa.Array:
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), pa.array([name], pa.string()), safe=False)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
