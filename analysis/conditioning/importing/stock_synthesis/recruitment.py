"""A report's stock-recruit curve, and the recruitment of its forecast, as columns of stocks.csv."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .....scenarios.errors import InputError
from .....stocks.biology import RECRUITMENTS
from .....stocks.recruitment import mean_recruits
from .history import History

_RICKER, _BEVERTON_HOLT, _CONSTANT, _HOCKEY_STICK, _FLAT_TOP, _SURVIVORSHIP, _SHEPHERD, _RICKER_POWER = range(2, 10)
_COLUMNS = ("yr", "spawnbio", "exp_recr", "bias_adjusted", "pred_recr")
_SAME = 0.005
# Stock Synthesis adds this to spawning output before it applies a curve.
_PADDING = 0.1


@dataclass
class Recruitment:
    parameters: dict[str, Any]
    unfished_ssb: float
    notes: list[str] = field(default_factory=list)
    approximations: list[str] = field(default_factory=list)


def read_recruitment(history: History, first_age: int, units_a_kg: float) -> Recruitment:
    """Return the curve, moved or replaced as the forecast has it. Recruits are counted as `History.january` does.

    A report whose weights are so many `units_a_kg` counts its fish in as many thousands.
    """
    report, series = history.report, history.series
    table = report.table_if_any("SPAWN_RECRUIT", *_COLUMNS)
    table = pd.DataFrame(columns=list(_COLUMNS), dtype=float) if table is None else table
    years = table.dropna(subset=list(_COLUMNS)).groupby("yr").last()
    unfished = float(series.loc[series["era"] == "VIRG", "spawnbio"].sum())
    own = [value for label, value in history.parameters.items() if label.startswith("SR_")]
    function = report.find(r"SPAWN_RECRUIT.*Function: *(\d+)|(\d+) # SR_Function")
    if not function or len(own) < 2 or not unfished > 0 or not abs(own[0]) < 100:
        raise InputError(f"{report.source}: its stock-recruit curve or unfished SSB is missing. Is the file whole?")
    found = Recruitment({}, unfished)
    stated = report.numbers("S/Rcurve")[:2]
    scales = [(unfished, math.exp(own[0]))] + ([(stated[0], stated[1])] if len(stated) == 2 and min(stated) > 0 else [])
    # Where biology changes with time, versions differ over the SSB0 that the curve uses.
    curves = [_curve(int(function[1] or function[2]), *scale, own[1:], years, found) for scale in scales]
    recent = years.loc[years.index >= history.last_year]
    found.parameters = min(curves, key=lambda one: np.abs(np.log(_against(one, recent, "exp_recr"))).sum())

    born, arrived = history.year - first_age, 1.0
    if born in years.index and years["pred_recr"][born] > 0:
        # Fish that settle after January are counted before the deaths that they are spared, or at another age.
        arrived = history.january(history.year)[:, first_age].sum() / years["pred_recr"][born]
    thousands = units_a_kg * (arrived if abs(arrived - 1) > 1e-4 else 1.0)
    found.parameters["recruits_thousands"] *= thousands
    years[["exp_recr", "bias_adjusted"]] *= thousands
    _follow_forecast(found, years.loc[years.index > history.last_year], years.loc[recent.index])
    found.parameters |= {"recruitment_sd": history.parameters.get("SR_sigmaR", 0.0), "plus_group": True}
    if any(re.match(r"SR_autocorr$", label) and value for label, value in history.parameters.items()):
        found.notes.append("Its recruitment deviations are correlated between years, and the scenario's are not.")
    found.approximations = list(dict.fromkeys(found.approximations))
    found.notes += [f"The scenario has {approximation}." for approximation in found.approximations]
    return found


def _curve(
    function: int, unfished: float, recruits: float, own: list[float], years: pd.DataFrame, found: Recruitment
) -> dict[str, Any]:
    """Return a curve from the parameters of its own that follow R0."""
    second, third = (own + [1.0])[:2]
    scale = {"recruits_thousands": recruits, "unfished_ssb": unfished}
    if function in (_BEVERTON_HOLT, _FLAT_TOP):
        if function == _FLAT_TOP:
            found.approximations.append("Beverton-Holt recruitment without the report's flat top above unfished SSB")
        return scale | {"recruitment": "beverton_holt", "steepness": min(max(second, 0.2001), 1.0)}
    if function == _CONSTANT:
        return scale | {"recruitment": "constant"}
    if function == _HOCKEY_STICK:
        if third:
            found.approximations.append("a hockey stick that falls to zero, not to the report's least recruitment")
        return scale | {"recruitment": "hockey_stick", "breakpoint": second * unfished}
    if function == _RICKER:
        return scale | {"recruitment": "ricker", "compensation": math.exp(second)}
    scale["recruitment_shape"] = third
    if function == _SURVIVORSHIP:
        return scale | {"recruitment": "ricker", "compensation": (unfished / recruits) ** second}
    if function == _SHEPHERD:
        # Its steepness is printed on Beverton-Holt's scale, which ends at 1.
        steepness = 0.2 + (min(second, 0.9999) - 0.2) / 0.8 * (0.2 ** (1 - third) - 0.2)
        compensation = 5 * steepness * (1 - 0.2**third) / (1 - 5 * steepness * 0.2**third)
        return scale | {"recruitment": "shepherd", "compensation": compensation}
    if function == _RICKER_POWER:
        return scale | {"recruitment": "ricker_power", "compensation": (5 * second) ** (0.8**-third)}
    if len(years) < 2 or not np.ptp(years["spawnbio"]) > 0:
        raise InputError(
            f"Stock-recruit function {function} is not known, and SPAWN_RECRUIT has too few years to show it."
        )
    # Spawners per recruit are a straight line in spawners under Beverton-Holt, however that is parameterised.
    found.approximations.append(f"a Beverton-Holt curve fitted to the expected recruits of function {function}")
    slope, intercept = np.polyfit(years["spawnbio"], years["spawnbio"] / years["exp_recr"], 1)
    recruits = unfished / (intercept + slope * unfished)
    steepness = 0.2 * unfished / (intercept + slope * 0.2 * unfished) / recruits
    return _curve(_BEVERTON_HOLT, unfished, recruits, [steepness], years, found)


def _against(parameters: dict[str, Any], years: pd.DataFrame, column: str) -> np.ndarray:
    """Return the report's recruits in `column` over those of our curve."""
    if years.empty:
        return np.ones(1)
    stock = {"recruitment_shift": 0.0, "recruitment_shape": 1.0} | parameters
    stock |= {"recruits": parameters["recruits_thousands"], "recruitment": RECRUITMENTS.index(stock["recruitment"])}
    return years[column].to_numpy() / np.array([mean_recruits(stock, ssb + _PADDING) for ssb in years["spawnbio"]])


def _follow_forecast(found: Recruitment, forecast: pd.DataFrame, recent: pd.DataFrame) -> None:
    """A forecast may scale the curve, by a regime or a multiplier, or hold recruitment at some recent mean."""
    forecast = forecast.loc[forecast["spawnbio"] > 0]
    years, column = (recent, "exp_recr") if forecast.empty else (forecast, "bias_adjusted")
    times = _against(found.parameters, years, column)
    if not np.isfinite(times).all() or np.abs(times - 1).max() < _SAME:
        return
    if len(forecast) > 1 and np.ptp(forecast[column]) < 1e-5 * forecast[column].max() and np.ptp(times) > 1e-4:
        fitted = ", ".join(
            f"{name} {value:.6g}" if name != "recruitment" else f"{name} {value}"
            for name, value in found.parameters.items()
        )
        level = float(forecast[column].iloc[0])
        found.notes.append(
            f"The report's forecast holds recruitment at {level:,.6g} thousand whatever the SSB, and so does the "
            f"scenario. For the fitted curve, put these in stocks.csv: {fitted}."
        )
        found.parameters = {"recruitment": "constant", "recruits_thousands": level}
    elif abs((usual := float(np.median(times))) - 1) >= _SAME and usual > 0:
        found.parameters["recruitment_shift"] = math.log(usual)
        found.notes.append(
            f"The report's latest expected recruitment is {usual:.3g} times its curve's; see recruitment_shift."
        )
