"""A small population run as Stock Synthesis's source runs it, and printed as its report. Every figure is made up."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

AGES = np.arange(9)
FIRST, LAST, FORECAST = 2010, 2020, 10
R0 = 5000.0
# Each function's parameters, and its R / R0 from x = SSB / SSB0, as SS_recruit.tpl has them.
CURVES = {
    2: ((1.1,), lambda x, s0: x * math.exp(1.1 * (1 - x))),
    3: ((0.6,), lambda x, s0: 2.4 * x / (0.4 + 2 * x)),
    4: ((0.6,), lambda x, s0: 1.0),
    5: ((0.7, 0.0), lambda x, s0: min(x / 0.7, 1)),
    7: ((0.8, 1.5), lambda x, s0: x * s0 / R0 * math.exp((z := math.log(R0 / s0)) + (1 - x**1.5) * (0.2 * z - z))),
    8: (
        (0.5, 1.4),
        lambda x, s0: (
            5
            * (h := 0.2 + 0.375 * (0.2**-0.4 - 0.2))
            * (1 - 0.2**1.4)
            * x
            / (1 - 5 * h * 0.2**1.4 + (5 * h - 1) * x**1.4)
        ),
    ),
    9: ((0.7, 1.3), lambda x, s0: min(x, 1) * math.exp(math.log(3.5) * (max(1 - x, 0) / 0.8) ** 1.3)),
    10: ((1.0, 2.0), lambda x, s0: 3 * x / (1 + 2 * x)),
}


@dataclass
class Model:
    curve: int = 3
    seasons: int = 1
    areas: int = 1
    patterns: int = 1
    female_share: float = 0.5
    sex_change: float = 0.0  # the share of females that become males each year
    spawn_month: float = 1.0
    states_month: bool = True
    settles_at_age: int = 0
    forecast_f: float = 0.15
    forecast_growth: float = 1.0
    forecast_deviation: float = 0.0
    forecast_multiplier: float = 1.0
    forecast_age_selected: float = 2.0
    months: float = 12.0

    def report(self):
        self.morphs = list(product((1, 2), range(1, self.patterns + 1)))
        self.male = np.array([[sex == 2] for sex, _ in self.morphs])
        self.natural = np.array([0.25 + 0.3 / (1 + AGES) + 0.05 * sex + 0.02 * pattern for sex, pattern in self.morphs])
        time = (self.spawn_month - 1) / 12 * self.seasons
        self.spawn_season, self.spawn_time = int(time), time % 1 / self.seasons
        self.lines = {name: [] for name in ("series", "recruits", "numbers", "catch", "selex", "weights")}
        self.unfished, numbers, ssb = None, np.zeros((self.areas, len(self.morphs), len(AGES))), 0
        for _ in range(80):
            numbers, ssb = self.year(numbers, None, 0.0)
        self.unfished = ssb
        for year in range(FIRST, LAST + FORECAST + 1):
            numbers, _ = self.year(numbers, year, 0.3 if year <= LAST else self.forecast_f)
        return self.text()

    def weight(self, year, time):
        grown = self.forecast_growth if (year or 0) > LAST else 1
        return np.array([grown * (4 + p - s) * (1 - np.exp(-0.4 * (AGES + time + 0.3))) ** 3 for s, p in self.morphs])

    def year(self, numbers, year, f):
        step, era, born = 1 / self.seasons, "TIME" if (year or 0) <= LAST else "FORE", None
        selected = 1 / (1 + np.exp(2 * ((2.0 if era == "TIME" else self.forecast_age_selected) - AGES))) * (AGES > 0)
        shares = np.where(self.male[:, 0], 1 - self.female_share, self.female_share) / self.patterns / self.areas
        for season in range(self.seasons):
            fishing = f * selected * np.arange(1, self.areas + 1)[:, None, None] * (1 + 0.2 * season)
            total, spawned = self.natural + fishing, ["_"] * self.areas
            if season == self.spawn_season:
                fecundity = self.weight(year, season * step + self.spawn_time) * (AGES >= 2) * ~self.male
                spawned = (numbers * fecundity * np.exp(-total * self.spawn_time)).sum(axis=(1, 2))
                born = self.recruits(year, ssb := spawned.sum())
                numbers[:, :, 0] = born * shares * (self.settles_at_age == 0)
                for morph in np.flatnonzero(~self.male):
                    self.add("selex", year, "Fecund NA", year, season + 1, 1, morph + 1, "label", *fecundity[morph])
            caught = numbers * fishing / total * -np.expm1(-total * step)
            start, middle = self.weight(year, season * step), self.weight(year, (season + 0.5) * step)
            for area in range(self.areas):
                catches = [caught[area].sum(), (caught[area] * middle).sum()]
                by_fleet = [value * (fleet == area) for fleet in range(self.areas) for value in catches for _ in "dr"]
                self.add("series", year, area + 1, year, era, season + 1, spawned[area], *by_fleet)
                for morph, (sex, pattern) in enumerate(self.morphs):
                    when = (morph + 1, year, season + 1)
                    self.add("numbers", year, area + 1, pattern, sex, *when, "B", era, *numbers[area, morph])
                    self.add("catch", year, area + 1, area + 1, sex, *when, era, *caught[area, morph])
                    self.add(
                        "selex", year, "bodywt", area + 1, year, season + 1, sex, morph + 1, "label", *middle[morph]
                    )
                    self.add("weights", year, *when, *start[morph])
            numbers = numbers * np.exp(-total * step)
        older = np.zeros(numbers.shape)
        older[..., 1:] = numbers[..., :-1]
        older[..., -1] += numbers[..., -1]
        changing = self.sex_change * older[:, : self.patterns]
        older += np.concatenate([-changing, changing], axis=1)
        older[..., 1] += born * shares * self.settles_at_age
        return older, ssb

    def recruits(self, year, ssb):
        if year is None:
            return R0
        expected = R0 * CURVES[self.curve][1](ssb / self.unfished, self.unfished)
        adjusted = expected * (self.forecast_multiplier if year > LAST else 1)
        born = adjusted * math.exp(self.forecast_deviation if year > LAST else 0.4 * math.sin(year - LAST))
        self.add("recruits", year, year, ssb, expected, adjusted, adjusted, born)
        return born

    def add(self, table, year, *cells):
        if year:
            self.lines[table].append(
                " ".join(f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells)
            )

    def text(self):
        ages, rows = " ".join(map(str, AGES)), {name: "\n".join(lines) for name, lines in self.lines.items()}
        own = [("SR_LN(R0)", math.log(R0)), *((f"SR_parm{n}", p) for n, p in enumerate(CURVES[self.curve][0]))]
        parameters = [*[("Herm_Infl_age", 3)] * bool(self.sex_change), *own, ("SR_sigmaR", 0.4)]
        fleets = " ".join(
            f"{kind}({unit}):_{f + 1}" for f in range(self.areas) for unit in "NB" for kind in ("dead", "retain")
        )
        biology = product(range(1, self.seasons + 1), range(len(self.morphs)), AGES)
        sections = [
            "#V3.30.22.00;_Stock_Synthesis",
            f"DEFINITIONS\nSeason_Durations: {f' {self.months / 12 / self.seasons}' * self.seasons}"
            + f"\nSpawn_month: {self.spawn_month}" * self.states_month,
            "PARAMETERS\nNum Label Value\n" + "\n".join(f"{n} {a} {b}" for n, (a, b) in enumerate(parameters, 1)),
            f"TIME_SERIES\nArea Yr Era Seas SpawnBio {fleets}\n"
            f"1 {FIRST - 2} VIRG 1 {self.unfished:.6g}\n{rows['series']}",
            f"SPAWN_RECRUIT Function: {self.curve}\n"
            f"Yr SpawnBio exp_recr with_regime bias_adjusted pred_recr\n\n{rows['recruits']}",
            f"AGE_SELEX\nFactor Fleet Yr Seas Sex Morph Label {ages}\n{rows['selex']}",
            f"NUMBERS_AT_AGE\nArea Bio_Pattern Sex Morph Yr Seas Beg/Mid Era {ages}\n{rows['numbers']}",
            f"CATCH_AT_AGE\nArea Fleet Sex Morph Yr Seas Era {ages}\n{rows['catch']}",
            "Biology_at_age_in_endyr\nSeas Morph int_Age M\n"
            + "\n".join(f"{s} {g + 1} {a} {self.natural[g, a]:.6g}" for s, g, a in biology),
            f"MEAN_BODY_WT(Begin)\nMorph Yr Seas {ages}\n{rows['weights']}",
        ]
        return "\n\n".join(sections) + "\n"
