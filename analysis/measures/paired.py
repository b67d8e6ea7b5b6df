"""Means over replicates, and differences between cases under the same random draws, with Student's t intervals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ...scenarios.errors import InputError, suggest


def mean_intervals(
    frame: pd.DataFrame, value: str, by: str | Sequence[str] = ("case",), level: float = 0.95
) -> pd.DataFrame:
    """Return the `mean` of `value` in each group, its interval from `low` to `high`, and its `replicates`.

    `frame` has one row for each replicate of each group. One replicate gives no interval.
    """
    by = _checked(frame, value, by, level)
    table = frame.groupby(by, sort=False, observed=True, dropna=False)[value].agg(["mean", "sem", "count"])
    margin = table["sem"] * stdtrit(np.maximum(table["count"] - 1, 1), (1.0 + level) / 2.0)
    mean = table["mean"]
    figures = {"mean": mean, "low": mean - margin, "high": mean + margin, "replicates": table["count"]}
    return pd.DataFrame(figures).reset_index()


def paired_differences(
    frame: pd.DataFrame, value: str, baseline: str, by: str | Sequence[str] = (), level: float = 0.95
) -> pd.DataFrame:
    """Return each case's mean `difference` from the `baseline` case, replicate by replicate, with its interval.

    `frame` has one row for each case, replicate and group of `by`. Only replicates that both cases have are `pairs`;
    `unpaired` counts those that one lacks, as after a failed run.
    """
    keys = _checked(frame, value, ["case", *([by] if isinstance(by, str) else by)], level)
    cases, within = frame["case"].unique().tolist(), [*keys[1:], "replicate"]
    if baseline not in cases:
        raise InputError(f'There is no case "{baseline}" to compare with.{suggest(str(baseline), cases)}')
    values, is_baseline = frame[[*keys, "replicate"]].assign(own=frame[value].astype(float)), frame["case"] == baseline
    others = values.loc[~is_baseline]
    base = values.loc[is_baseline].drop(columns="case").rename(columns={"own": "base"})
    pairs = others.merge(base, on=within, how="left")
    expected = others[["case"]].drop_duplicates().merge(base, how="cross")
    lacking = expected.merge(others, on=[*keys, "replicate"], how="left", indicator=True).query("_merge != 'both'")
    pairs = pd.concat([pairs, lacking[pairs.columns]], ignore_index=True) if len(lacking) else pairs
    pairs["difference"] = pairs["own"] - pairs["base"]
    pairs.loc[pairs["difference"].isna(), ["own", "base"]] = np.nan

    groups = pairs.groupby(keys, sort=False, observed=True, dropna=False)
    differences = mean_intervals(pairs, "difference", keys, level)
    return differences.loc[:, keys].assign(
        baseline=baseline,
        mean=groups["own"].mean().to_numpy(),
        baseline_mean=groups["base"].mean().to_numpy(),
        difference=differences["mean"],
        low=differences["low"],
        high=differences["high"],
        pairs=differences["replicates"],
        unpaired=groups.size().to_numpy() - differences["replicates"],
    )


def _checked(frame: pd.DataFrame, value: str, by: str | Sequence[str], level: float) -> list[str]:
    by = [by] if isinstance(by, str) else list(by)
    if not 0.0 < level < 1.0:
        raise InputError(f"level is {level}, but it should lie between 0 and 1, such as 0.95.")
    for name in {value, *by, "replicate"} - set(frame.columns):
        raise InputError(f'The table has no column "{name}".{suggest(name, map(str, frame.columns))}')
    if frame.duplicated([*by, "replicate"]).any():
        raise InputError(
            f"The table has several rows for one {', '.join(by)} and replicate, which would pass for more replicates. "
            "Sum them first, or add the columns that tell them apart to `by`."
        )
    return by
