"""A hindcast's tables and sentences."""

from ..display.numerals import fixed, listed
from ..display.sheets import Sheet
from .numbers import BASELINE, BLEND, UNFITTED, HindcastNumbers

NAMES = {BASELINE: "same as last year", BLEND: "blend of two years"}
NAMES |= {name: f"{model}, unfitted" for name, model in UNFITTED.items()}
LEAST_GAIN = 5e-4  # of effort: any less would be printed as 0.0 points
FEWEST_VESSELS = 5  # from which resampling them says anything about chance
LOOSE = 5  # an interval's high end over its low
SLIGHT = {"behaviour.responsiveness": 0.3, "behaviour.alpha": 0.1}  # values below which a response is slight


def span(years: range) -> str:
    return f"{years[0]}-{years[-1]}" if len(years) > 1 else str(years[0])


def caption(found: HindcastNumbers) -> str:
    return f"Hindcast of effort, fitted on {span(found.fitted_years)} and scored on {span(found.scored_years)}"


def sheets(found: HindcastNumbers) -> list[Sheet]:
    parameters = [
        [NAMES.get(name, name), parameter, *(f"{value:g}" for value in values)]
        for name, parameter, *values in found.parameters.itertuples(index=False)
    ]
    scores = [
        [
            NAMES.get(name, name),
            f"{in_fit:.1%}",
            f"{misplaced:.1%}",
            *(["", ""] if name == BASELINE else [_points(gain), f"{_points(low)} to {_points(high)}"]),
            f"{error:.1%}",
        ]
        for name, in_fit, misplaced, gain, low, high, error in found.scores.itertuples(index=False)
    ]
    fitted, scored = span(found.fitted_years), span(found.scored_years)
    return [
        Sheet(
            "Fitted values",
            ["prediction", "parameter", "value", "low", "high"],
            parameters,
            "Low and high bound the 95% interval, from resampling vessels.",
            names=2,
        ),
        Sheet(
            "Scores",
            ["prediction", f"misplaced, {fitted}", f"misplaced, {scored}", "gain, points", "95% interval", "error"],
            scores,
            "Misplaced is the share of effort in the wrong metier, given each vessel's total. The gain is over the "
            f"same as last year, in {scored}. Error counts the totals too: absolute errors over the effort observed.",
        ),
    ]


def findings(found: HindcastNumbers) -> list[str]:
    scores = found.scores.set_index("prediction")
    is_better = (scores["low"] > 0) & (scores["gain"] > LEAST_GAIN)
    misplaced = scores["misplaced"]
    winners = list(dict.fromkeys(UNFITTED.get(name, name) for name in scores.index[is_better]))
    said = [
        f"`{found.chosen}` did best in the fitted years. In {span(found.scored_years)} it misplaces "
        f"{misplaced[found.chosen]:.1%} of effort, and the same as last year {misplaced[BASELINE]:.1%}."
    ]
    if found.predictions["vessel"].nunique() < FEWEST_VESSELS:
        said.append("There are too few vessels to tell whether anything beats the same as last year.")
    elif winners:
        names = ["the blend" if name == BLEND else f"`{name}`" for name in winners]
        said.append(f"The same as last year is beaten, by more than chance, by {listed(names)}.")
    else:
        said.append("Nothing beats the same as last year by more than chance.")
    if BLEND in scores.index:
        added = _points(misplaced[BLEND] - misplaced[found.chosen])
        said.append(f"The blend alone misplaces {misplaced[BLEND]:.1%}, so the behaviour's own gain is {added} points.")
    if any(found.overrides.get(key, slight) < slight for key, slight in SLIGHT.items()):
        said.append("The fit finds little response of effort to what a day earns.")
    own = found.parameters.loc[found.parameters["prediction"] == found.chosen]
    if loose := own.loc[own["high"] > LOOSE * own["low"], "parameter"].tolist():
        said.append(
            f"The data leave {listed(loose)} open by a factor of more than {LOOSE}. Before you rely on the fitted "
            "values, give `sensitivity` their intervals as ranges."
        )
    return said


def _points(share: float) -> str:
    return fixed(100.0 * share, 2, signed=True)
