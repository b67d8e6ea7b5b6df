"""When fish spawn, what each one gives, and whether that is a weight."""

import re

import numpy as np
from scipy.optimize import brentq

from .....scenarios.errors import InputError
from ..assessment import ratio
from .history import History
from .layout import first_given

_ROUNDING, _DOUBTFUL, _MISLEADING = 0.001, 0.02, 0.1
# The fecundities, as labels and values of their two parameters, that make spawning output the weight of spawners.
_AS_WEIGHT = {"Eggs/kg_slope": (1, 0), "Eggs_exp_wt": (1, 1), "Eggs_slope_W": (0, 1)}


class Spawning:
    """Reports do not always say when spawning is, or what share of the fish counts, so those are found from SSB."""

    def __init__(self, history: History, natural: np.ndarray, fishing: np.ndarray) -> None:
        """`natural` and `fishing` are the base year's mortalities, by sex and age."""
        self.history, self.doubts = history, []
        layout, year, series = history.layout, history.year, history.series
        seasons = series.loc[(series["yr"] == year) & (series["spawnbio"] > 0), "seas"]
        if seasons.empty or seasons.iloc[0] not in range(1, layout.shape[0] + 1):
            raise InputError(f"{history.report.source}: TIME_SERIES has no spawning output in {year}.")
        self.season = int(seasons.iloc[0]) - 1
        self._natural, self._fishing = natural, fishing
        self._opening = float(layout.durations[: self.season].sum())
        stated = (history.report.number("Spawn_month") - 1) / 12
        self.time = max(stated, self._opening) if 0 <= stated <= 1 else self._opening
        self._female_share, self._male_share = 1.0, 0.0
        # In version 3.24, fish always spawn as their season opens.
        self.time_is_stated = not np.isnan(stated) or history.report.version < 3.3
        self._match(history.ssb(year))

    def output(self, year: int) -> np.ndarray:
        """Return the output of a fish that lives to spawn, by sex and age."""
        history, male = self.history, self.history.layout.is_male[:, np.newaxis]
        stated = first_given(history.factor("Fecund", year), history.in_last_year("mat*fecund"))[self.season]
        of_males = np.where(stated[male[:, 0]].sum() > 0, stated, history.weights(year)[self.season])
        each = np.nan_to_num(np.where(male, self._male_share * of_males, self._female_share * stated))
        each[:, 0] = 0  # Whatever their fecundity, fish of age 0 come of this spawning and have no part in it.
        present = history.numbers[max(known for known in history.numbers if known <= year)][self.season]
        return history.layout.mean(each, present) * (history.layout.pool(present) > 0)

    def mortality_before(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the shares of the year's F and M that come before spawning. Seasons are not fished alike."""
        history, pool = self.history, self.history.layout.pool
        of_m = np.full(len(self._natural), self.time)
        if history.layout.shape[0] == 1 or not self.time:
            return of_m, of_m
        numbers = history.numbers[history.year]
        january, opening = pool(history.january(history.year)), pool(numbers[self.season])
        deaths = -np.log(np.where(opening > 0, ratio(opening, january), 1.0).clip(1e-9, 1))
        deaths += (self._natural + self._fishing) * (self.time - self._opening)
        of_f = np.where(self._fishing > 1e-3, ratio(deaths - self.time * self._natural, self._fishing), of_m).clip(0, 1)
        return of_f, np.where(opening > 0, ratio(deaths - of_f * self._fishing, self._natural), of_m).clip(0, 1)

    def is_weight(self, weight: np.ndarray) -> bool:
        """Judge by the old fish, which give about their own weight, and by any fecundity parameters."""
        history = self.history
        per_kg = ratio(self.output(history.year), weight * self._female_share)
        most = per_kg[weight >= 0.5 * weight[per_kg > 0].max(initial=0)].max()
        eggs = [(label, value) for label, value in history.parameters.items() if re.match(r"Eggs\S*_Fem", label)][:2]
        from_table = history.report.has(r"as read from wtatage|Empirical_wt_at_age\S* 1")
        if len(eggs) == 2 and not from_table and not self.time and not history.layout.changes_sex:
            values = (eggs[0][1], eggs[1][1])
            if not any(eggs[1][0].startswith(label) and values == same for label, same in _AS_WEIGHT.items()):
                return bool(abs(most - 1) < _DOUBTFUL)
        return bool(0.2 < most < 2)

    def _ssb(self) -> float:
        history = self.history
        of_f, of_m = self.mortality_before()
        spawners = history.layout.pool(history.january(history.year)) * np.exp(
            -of_f * self._fishing - of_m * self._natural
        )
        return float(spawners @ self.output(history.year))

    def _match(self, reported: float) -> None:
        history, layout = self.history, self.history.layout

        def gap(time: float) -> float:
            self.time = time
            return self._ssb() / reported - 1

        opening = self.time
        if layout.changes_sex and (females := self._ssb()) < (1 - _ROUNDING) * reported:
            self._male_share = 1.0
            self._male_share = min((reported - females) / max(self._ssb() - females, 1e-300), 1.0)
        elif not layout.is_male.any():
            # A one-sex model may count only its females as spawners.
            female = history.parameters.get("FracFemale_GP_1", 0.5)
            everybody = self._ssb()
            self._female_share = min(1.0, female, key=lambda share: abs(share * everybody - reported))
        closing = self._opening + float(layout.durations[self.season])
        if not self.time_is_stated and gap(opening) > _ROUNDING:
            self.time = float(brentq(gap, opening, closing)) if gap(closing) < 0 else opening  # type: ignore
        ours = self._ssb()
        found = (
            f"The numbers at age give {ours:,.6g} for spawning output in {history.year}, but TIME_SERIES has "
            f"{reported:,.6g}."
        )
        if not abs(ours / reported - 1) <= _MISLEADING:
            raise InputError(
                f"{history.report.source}: {found} The file is damaged, or its fecundity at age is not what the "
                "model used."
            )
        if abs(ours / reported - 1) > _DOUBTFUL:
            self.doubts.append(f"{found} Fecundity was scaled to match.")
        if abs(ours / reported - 1) > _ROUNDING / 10:
            self._female_share *= reported / ours
            self._male_share *= reported / ours
