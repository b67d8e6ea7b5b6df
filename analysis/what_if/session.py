"""What the page has asked for and been told. One thread does all the simulating, always for the newest change."""

import contextlib
import itertools
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from ...errors import InputError, RunError, suggest
from ...scenarios.compiling import when_compiling
from ...scenarios.experiments.watching import after_each_year
from ...scenarios.inputs.overrides import layered
from ...scenarios.scenario import Scenario
from ..drift import Drift
from .controls import control_groups, in_use
from .question import Answer, Question, answer, load_with_doubts
from .view import regime_sheet, vessel_logs, view

PROGRESS_SECONDS = 0.25  # between reports, so that a quick run makes none
REST_SECONDS = 0.4  # before the other regimes, in which the page draws and a slider may move on
LONGEST_WAIT = 20.0  # seconds, before the page is told that nothing has changed
_REGIME = ("regime.trade", "regime.discards")


class _Superseded(BaseException):
    """Not an Exception, which the runner would list as a failed run before going on to the next."""


class Session:
    def __init__(self, source: str | Path | Scenario, keys: Mapping[str, Any], replicates: int, output: Path) -> None:
        self.scenario, _ = load_with_doubts(source, keys)
        self.groups = control_groups(self.scenario)
        self.saved: list[Path] = []
        self._source, self._keys, self._replicates, self._output = source, dict(keys), replicates, output
        self._controls = {control.key: control for group in self.groups for control in (*group.shown, *group.folded)}
        has_own = any(key in keys for key in _REGIME)
        plain = load_with_doubts(source, _without_regime(keys))[0] if has_own else self.scenario
        self._own_regime = {key: getattr(plain.settings.regime, key.partition(".")[2]) for key in _REGIME}
        self._drifts: dict[str, Drift] = {}
        self._drawn_at = 0.0

        # All below is guarded by this.
        self._news = threading.Condition()
        self._changes: dict[str, str] = {}  # the controls that have been moved
        self._answered: dict[str, str] | None = None  # the changes that were last run, or refused
        self._baseline: Answer | None = None
        self._shown: Answer | None = None
        self._viewed: tuple[Answer, Answer] | None = None
        self._to_save: Question | None = None
        self._is_closed = False
        self._view: dict[str, Any] = {"number": 0}
        self._state: dict[str, Any] = {"version": 0, "changes": {}, "problems": [], "regimes": "", "saved": []}
        self._state |= {"pending": True, "progress": None}
        self._worker = threading.Thread(target=self._work, daemon=True)
        self._worker.start()

    def change(self, moved: Mapping[str, str | None]) -> None:
        """Move some controls. None puts one back as the scenario has it."""
        for key in moved.keys() - self._controls.keys():
            raise InputError(f'There is no control "{key}".{suggest(key, self._controls)}')
        with self._news:
            merged = {key: value.strip() for key, value in {**self._changes, **moved}.items() if value is not None}
            self._changes = {key: value for key, value in merged.items() if value != self._controls[key].value}
            self._tell(changes=self._changes, pending=self._changes != self._answered)

    def pin(self) -> None:
        """Make what is on screen the baseline."""
        with self._news:
            self._baseline = self._viewed[1] if self._viewed else self._baseline
            self._tell()

    def save(self) -> None:
        with self._news:
            self._to_save = self._viewed[1].question if self._viewed else None
            self._tell()

    def state(self, version: int, view_number: int) -> dict[str, Any]:
        """Wait for a state other than `version`. It includes the view, unless the page has that already."""
        with self._news:
            self._news.wait_for(lambda: self._state["version"] != version or self._is_closed, LONGEST_WAIT)
            return self._state | ({} if self._view["number"] == view_number else {"view": self._view})

    def vessel(self, name: str) -> dict[str, Any]:
        if (pair := self._viewed) is None:
            raise InputError("There are no results yet.")
        return vessel_logs(*pair, name)

    def close(self) -> None:
        with self._news:
            self._is_closed = True
            self._tell()
        self._worker.join(5.0)  # A year soon ends, but compiling cannot be broken off.

    def _tell(self, **news: Any) -> None:
        with self._news:
            self._state = self._state | news | {"version": self._state["version"] + 1}
            self._news.notify_all()

    def _work(self) -> None:
        while True:
            with self._news:
                while not (task := self._next_task()) and not self._is_closed:
                    self._tell(progress=None)
                    self._news.wait()
                if not task or self._is_closed:
                    return
            with contextlib.suppress(_Superseded), self._explaining():
                task()

    def _next_task(self) -> Callable[[], None] | None:
        baseline, shown = self._baseline, self._shown
        if baseline and shown and self._viewed != (baseline, shown):
            return partial(self._draw, baseline, shown)
        if self._answered is None:
            return partial(self._run, {})
        if self._to_save:
            return partial(self._save, self._to_save)
        if self._changes != self._answered:
            return partial(self._run, self._changes)
        for case, regime in shown.question.regimes.items() if shown else ():
            for each in (shown, baseline):
                if each and case not in each.npv:
                    return partial(self._add_regime, each, case, regime)
        return None

    def _run(self, changes: dict[str, str]) -> None:
        is_first = self._answered is None  # The first gives the baseline, so no change cancels it.
        moved = in_use(layered(self._keys, changes), self._controls)
        regime = {key: str(moved.get(key, own)) for key, own in self._own_regime.items()}
        own_trade = self._own_regime["regime.trade"]
        question = Question(self._source, _without_regime(moved), regime, own_trade, self._replicates)
        found = None
        with self._explaining(), self._watched("Running", 1, lambda: not is_first and self._changes != changes):
            found = answer(question, self._own_regime, self._drifts)
        with self._news:
            self._answered = changes
            if found:
                self._shown, self._baseline = found, self._baseline or found
                self._state["problems"] = []
            else:
                self._tell(pending=self._changes != changes)

    def _draw(self, baseline: Answer, shown: Answer) -> None:
        try:
            drawn, regimes = view(baseline, shown), regime_sheet(baseline, shown).html()
        except Exception:
            with self._news:
                self._baseline, self._shown = self._viewed or (None, None)
                self._tell(pending=False)
            raise
        with self._news:
            self._viewed, self._view = (baseline, shown), drawn | {"number": self._view["number"] + 1}
            self._drawn_at = time.monotonic()
            self._tell(regimes=regimes, pending=self._changes != self._answered, progress=None)

    def _add_regime(self, to: Answer, case: str, regime: Mapping[str, str]) -> None:
        viewed = self._viewed
        assert viewed

        def is_outranked() -> bool:
            return bool(self._changes != self._answered or self._to_save or self._baseline is not viewed[0])

        with self._news:
            if self._news.wait_for(is_outranked, self._drawn_at + REST_SECONDS - time.monotonic()):
                return
        with self._explaining(), self._watched(f"Running {case}", 1, is_outranked):
            to.add_regime(case, regime)
        to.npv.setdefault(case, float("nan"))
        self._tell(regimes=regime_sheet(*viewed).html())

    def _save(self, question: Question) -> None:
        names = (f"what-if{f'-{number}' * (number > 1)}" for number in itertools.count(1))
        try:
            folder = next(self._output / name for name in names if not (self._output / name).exists())
            self._tell(progress={"text": "Saving the report", "share": None})
            with self._watched("Saving the report", len(question.regimes), lambda: False):
                question.save(folder)
        finally:
            self._to_save = None
        self.saved.append(folder.absolute())
        self._tell(saved=[str(path) for path in self.saved])

    @contextlib.contextmanager
    def _watched(self, text: str, cases: int, is_superseded: Callable[[], bool]) -> Iterator[None]:
        years, done = cases * self._replicates * self.scenario.settings.years, itertools.count(1)
        last_told = time.monotonic()

        def after_year() -> None:
            nonlocal last_told
            if self._is_closed or is_superseded():
                raise _Superseded
            share = next(done) / years
            if time.monotonic() - last_told > PROGRESS_SECONDS:
                last_told = time.monotonic()
                self._tell(progress={"text": text, "share": share})

        def compiling() -> None:
            progress = {"text": "Compiling the model, which happens once", "share": None}
            if self._state["progress"] != progress:
                self._tell(progress=progress)

        with after_each_year(after_year), when_compiling(compiling):
            yield

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        """Put a fault on the page, and carry on."""
        try:
            yield
        except (InputError, RunError, OSError) as error:
            self._tell(problems=str(error).splitlines())
        except Exception as error:
            traceback.print_exc()
            self._tell(problems=[f"quotasim failed with {type(error).__name__}: {error}. Its terminal has more."])


def _without_regime(keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key not in _REGIME}
