"""The file in which a hindcast hands its fitted values to `import`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from ...scenarios.errors import InputError, Problems
from ...scenarios.inputs.folder import SettingsFile
from ...scenarios.inputs.settings import FORMAT, check_settings, nest
from ...scenarios.scenario import Scenario

FITTED = "fitted.toml"
_CALIBRATED = "Vessels are calibrated"  # how `import` begins its note on the behaviour that it gives them


def fitted_text(overrides: Mapping[str, Any], note: str) -> str:
    return tomli_w.dumps({"format": FORMAT, "notes": [note]} | nest(overrides))


def read_fitted(path: Path) -> dict[str, Any]:
    """Return the settings in the file, or in that of a hindcast's folder."""
    file = path / FITTED if path.is_dir() else path
    if not file.is_file():
        raise InputError(f"--fitted: there is no {file}. Give the folder that `quotasim hindcast -o` wrote.")
    stated, problems = SettingsFile(file), Problems()
    settings = check_settings(stated.given, stated.where, problems)
    problems.raise_any()
    if "behaviour.model" not in stated.given:
        raise InputError(f"{file.name} names no model under [behaviour]. Is it the {FITTED} of a hindcast?")
    fitted = {key: value for key, value in stated.given.items() if key.startswith("behaviour.")}
    return fitted | {"notes": list(settings.notes)}


def with_fitted(scenario: Scenario, fitted: Mapping[str, Any]) -> Scenario:
    """Return an imported scenario with the fitted behaviour in place of the assumed one."""
    is_calibrated = fitted["behaviour.model"] == "calibrated"
    notes = [note for note in scenario.settings.notes if is_calibrated or not note.startswith(_CALIBRATED)]
    return scenario.override({**fitted, "notes": [*notes, *fitted["notes"]]})
