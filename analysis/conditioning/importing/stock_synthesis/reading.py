"""From a report to our annual stock: its base year, what its forecast changes, and the course that it should take."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from .....scenarios.errors import InputError
from .....scenarios.tables import ReadOptions
from ..assessment import AssessedStock, Course, baranov, most_fished, ratio
from .catches import FleetCatch, fleet_weights, read_catches
from .history import YEARS_AHEAD, History
from .recruitment import read_recruitment
from .report_file import ReportFile
from .spawning import Spawning

# A change in biology counts if it moves the stock's survivors, biomass, spawners or catch by this share.
_NOTICEABLE = 0.003
_HEAVIEST = 2000.0  # kilograms. No assessed fish averages more at any age.
_WORDS = {
    "natural_mortality": "M",
    "stock_weight_kg": "weights",
    "landed_weight_kg": "catch weights",
    "discard_weight_kg": "catch weights",
    "maturity": "maturity",
    "fecundity": "fecundity",
}


def read_report(path: Path, name: str, year: int | None, options: ReadOptions) -> AssessedStock:
    """Return the stock at the start of `year`, by default the last one assessed, with that year's F."""
    report = ReportFile(path, options)
    try:
        with np.errstate(all="ignore"):
            return _Collapse(History(report, name, year)).stock(name)
    except InputError:
        raise
    except (ValueError, LookupError, ArithmeticError, TypeError) as error:
        raise InputError(f"{report.source}: its tables do not fit together, so the file seems damaged.") from error


class _Collapse:
    """One area and season, with a cell for each sex and age, that takes the same catch and has the same SSB."""

    def __init__(self, history: History) -> None:
        self.history, self.layout, self.year = history, history.layout, history.year
        self.catches = read_catches(history, self.year)
        self.alive = self.layout.pool(history.january(self.year))
        self.age = np.tile(self.layout.ages, len(self.layout.sexes))
        if not np.isfinite(self.alive).all() or not self.alive.any():
            raise InputError(f"{history.report.source}: NUMBERS_AT_AGE has no usable numbers in {self.year}.")
        # Recruits that settle in the year after they were spawned leave age 0 empty.
        self.first_age = int(self.age[self.alive > 0].min())
        self.kept = self.age >= self.first_age
        self.dead = self._caught(self.catches, "dead")
        self._recruits_mortality = self._mortality_of_late_recruits()
        natural = self._natural_mortality(self.year)
        self.fishing = self._yearly_f(natural)
        # F and M that are spread unevenly over the seasons take another number of fish. The weights make up for it.
        self._catch_scale = np.where(self.dead > 0, ratio(self.dead, baranov(self.alive, natural, self.fishing)), 1)
        self.spawning = Spawning(history, natural, self.fishing)
        weight = self._weights(self.year)
        self.units_a_kg = 1000.0 if weight.max() > _HEAVIEST else 1.0
        self.is_weight = self.spawning.is_weight(weight)
        self._has_maturity = self.is_weight and bool((self.spawning.output(self.year) <= 1.001 * weight).all())

    def stock(self, name: str) -> AssessedStock:
        history, report, notes = self.history, self.history.report, []
        ages = pd.DataFrame(
            {
                "sex": np.repeat(self.layout.sexes, len(self.layout.ages)),
                "age": self.age,
                "numbers_thousands": self.alive,
                "fishing_mortality": self.fishing,
                "in_fbar": self._fbar_ages(notes).astype(int),
                "discard_rate": ratio(self.dead - self._caught(self.catches, "landed"), self.dead).clip(0, 1),
            }
        ).join(self._biology(self.year))
        if self.spawning.time:
            ages["f_before_spawning"], ages["m_before_spawning"] = self.spawning.mortality_before()
            if not self.spawning.time_is_stated:
                notes.append(
                    f"The report has no month of spawning. Its SSB implies month {1 + 12 * self.spawning.time:.1f}."
                )
            notes.append("It spawns after January, so SSB counts the fish that survive each year's F and M until then.")
        recruits = np.where(self.age == self.first_age, self.alive, 0)
        if np.ptp(recruits[self.age == self.first_age]) > 1e-4 * recruits.sum():
            ages["recruit_share"] = recruits / recruits.sum()
        if self.units_a_kg > 1:
            notes.append("The report's weights can only be grams, so its numbers were read as millions.")
        recruitment = read_recruitment(history, self.first_age, self.units_a_kg)
        if not self.is_weight:
            recruitment.parameters["ssb_unit"] = "spawning output"
            notes.append("Its SSB is spawning output in the report's own unit, such as eggs, and not tonnes.")
        approximations = recruitment.approximations
        if divisions := " and ".join(self.layout.divisions):
            notes.append(f"The model's {divisions} were pooled into one annual stock with the same catch and SSB.")
            approximations.append(f"the model's {divisions} pooled into one")
        fleets = self._fleets(notes)
        return AssessedStock(
            name,
            report.source,
            self.year,
            self._rows(ages),
            recruitment.parameters,
            fleets,
            changes=self._changes(notes),
            notes=notes + recruitment.notes,
            doubts=self.spawning.doubts,
            course=self._course(),
            unfished_ssb=recruitment.unfished_ssb,
            approximations=approximations,
        )

    def _rows(self, columns: pd.DataFrame) -> pd.DataFrame:
        """Return columns of ages.csv from the first age on, in thousands and kilograms."""
        rows = columns.loc[self.kept].reset_index(drop=True)
        rows[rows.filter(regex="_kg$|^fecundity$").columns] /= self.units_a_kg
        rows[rows.filter(regex="_thousands$").columns] *= self.units_a_kg
        return rows

    def _caught(self, catches: list[FleetCatch], part: str, times: list[np.ndarray] | None = None) -> np.ndarray:
        parts = [getattr(catch, part) * (times[place] if times else 1) for place, catch in enumerate(catches)]
        return self.layout.pool(sum(parts, np.zeros(self.layout.shape)).sum(axis=0))

    def _yearly_f(self, natural: np.ndarray) -> np.ndarray:
        """Return the sum of the seasons' F, which leaves the report's survivors."""
        history, layout = self.history, self.layout
        dead = sum((catch.dead for catch in self.catches), np.zeros(layout.shape))
        seasons = zip(history.numbers[self.year], dead, layout.durations, strict=True)
        summed = sum(_fishing_mortality(layout.pool(n), share * natural, layout.pool(c)) for n, c, share in seasons)
        arriving = self.alive > layout.pool(history.numbers[self.year][0])
        return np.where(arriving, _fishing_mortality(self.alive, natural, self.dead), summed)

    def _weights(self, year: int) -> np.ndarray:
        return self.layout.mean(self.history.weights(year)[0], self.history.january(year))

    def _natural_mortality(self, year: int) -> np.ndarray:
        stated = self.layout.mean(self.history.natural_mortality(year), self.history.january(year))
        return np.where(np.isnan(self._recruits_mortality), stated, self._recruits_mortality)

    def _mortality_of_late_recruits(self) -> np.ndarray:
        """Recruits that settle in a later season bear only part of a year's M, which their survivors show."""
        history, pool, none = self.history, self.layout.pool, np.full(len(self.age), np.nan)
        year = self.year if self.year + 1 in history.numbers else self.year - 1
        if np.array_equal(history.january(self.year), history.numbers[self.year][0]) or year not in history.numbers:
            return none
        dead = self.dead if year == self.year else self._caught(read_catches(history, year), "dead")
        before, after = pool(history.january(year)), np.roll(pool(history.january(year + 1)), -1)
        implied = np.log(before / after) * (1 - dead / (before - after))
        return np.where((self.age == self.first_age) & (implied >= 0), implied, none)

    def _biology(self, year: int) -> pd.DataFrame:
        """Return the columns of ages.csv that may change from year to year."""
        history, catches = self.history, self.catches
        weight, output = self._weights(year), self.spawning.output(year)
        then, now = ([fleet_weights(history, y, catch.fleet) for catch in catches] for y in (self.year, year))
        growth = [np.where(old > 0, ratio(new, old), 1) for old, new in zip(then, now, strict=True)]
        landed = self._caught(catches, "landed")
        discarded = self.dead - landed
        landed_weight = np.where(landed > 0, ratio(self._caught(catches, "landed_tonnes", growth), landed), weight)
        discard_weight = ratio(self._caught(catches, "discarded_tonnes", growth), discarded)
        columns = {
            "natural_mortality": self._natural_mortality(year),
            "stock_weight_kg": weight,
            "landed_weight_kg": self._catch_scale * landed_weight,
            "discard_weight_kg": self._catch_scale * np.where(discarded > 0, discard_weight, landed_weight),
        }
        if self._has_maturity:
            return pd.DataFrame(columns | {"maturity": ratio(output, weight).clip(0, 1)})
        return pd.DataFrame(columns | {"maturity": (output > 0).astype(float), "fecundity": output})

    def _changes(self, notes: list[str]) -> dict[int, pd.DataFrame]:
        """Return the columns that differ noticeably from those in force, for each year that has any."""
        current, changes = self._biology(self.year), {}
        base = current.copy()
        biomass, landed = self.alive * base["stock_weight_kg"], self._caught(self.catches, "landed")
        spawners = self.alive * base.get("fecundity", base["stock_weight_kg"])
        fish = {"landed_weight_kg": landed, "discard_weight_kg": self.dead - landed, "maturity": spawners}
        wholes = {"natural_mortality": biomass.sum(), "discard_weight_kg": self.dead @ base["landed_weight_kg"]}
        for ahead in range(1, YEARS_AHEAD):
            new, changed = self._biology(self.year + ahead), []
            for column in map(str, new.columns):
                counts = biomass if column == "natural_mortality" else fish.get(column, self.alive)
                whole = wholes.get(column, counts @ base[column])
                if counts @ (new[column] - current[column]).abs() > _NOTICEABLE * whole > 0:
                    changed.append(column)
            if changed:
                current[changed] = new[changed]
                changes[ahead] = self._rows(new[changed])
        if changes:
            what = list(dict.fromkeys(_WORDS[str(column)] for change in changes.values() for column in change.columns))
            if "M" in what:
                before, after = (np.average(one["natural_mortality"], weights=biomass) for one in (base, current))
                what[what.index("M")] = f"M (on average {after:.3g}, against {before:.3g} in {self.year})"
            first = self.year + min(changes)
            whose = "forecast" if first > self.history.last_year else "later years"
            notes.append(
                f"From {first}, events in scenario.toml give it the {' and '.join(what)} of the report's {whose}, in "
                "place of those in ages.csv."
            )
        return changes

    def _fbar_ages(self, notes: list[str]) -> np.ndarray:
        stated = re.search(r"_for_ages_(unweighted_)?(\d+)_(\d+)", self.history.report.text)
        if stated and (ages := (self.age >= int(stated[2])) & (self.age <= int(stated[3])) & self.kept).any():
            unlike = "" if stated[1] else " It is their plain mean, where the report weights them by numbers."
            notes.append(f"Fbar spans ages {stated[2]} to {stated[3]}, as the report states.{unlike}")
            return ages
        notes.append("The report states no ages for Fbar, so it is assumed to span those with half the highest F.")
        return most_fished(self.fishing)

    def _fleets(self, notes: list[str]) -> dict[str, float]:
        table = self.history.report.table_if_any("CATCH", "fleet", "fleet_name")
        names = {} if table is None else dict(zip(table["fleet"], table["fleet_name"], strict=True))
        fleets: dict[str, float] = {}
        for catch in self.catches:
            name = names.get(catch.fleet, f"fleet {catch.fleet}")
            fleets[name] = fleets.get(name, 0) + float(catch.landed_tonnes.sum())
        if discarding := [name for name, tonnes in fleets.items() if tonnes < 1e-6 * sum(fleets.values())]:
            notes.append(f"What {', '.join(discarding)} kill but never land is counted as the other fleets' discards.")
        return {name: tonnes for name, tonnes in fleets.items() if name not in discarding}

    def _course(self) -> Course | None:
        history, years = self.history, []
        for year in range(self.year, history.years.stop):
            if year not in history.numbers or not history.ssb(year) > 0 or not np.isfinite(history.numbers[year]).all():
                break
            years.append(year)
        if len(years) < 2:
            return None
        return Course(
            history.last_year - self.year + 1,
            np.array([history.ssb(year) for year in years]),
            np.array([history.dead_catch(year) for year in years]),
            np.array([self.layout.pool(history.january(year))[self.kept] for year in years]) * self.units_a_kg,
        )


def _fishing_mortality(alive: np.ndarray, natural: np.ndarray, dead: np.ndarray) -> np.ndarray:
    """Find by bisection the F that gives the catch at age. That suits Pope's approximation and continuous F alike."""
    low, high = np.zeros(len(alive)), np.full(len(alive), 20.0)
    for _ in range(60):
        middle = (low + high) / 2
        short = baranov(alive, natural, middle) < dead
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.where(np.isnan(dead), np.nan, low)
