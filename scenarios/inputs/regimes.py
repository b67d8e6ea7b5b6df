"""Named regimes: the `[[regimes]]` of scenario.toml, each a name and overrides."""

from typing import Any, NamedTuple

from ..errors import InputError, Problems
from ..tables import fold
from .overrides import as_keys

ALL, STANDARD = "all", "standard"  # in a list of regimes: all that are named, and the four of `compare`
_FORM = 'a regime is [[regimes]] with name = "ITQ" and set = { "regime.trade" = "open" }.'


class Regime(NamedTuple):
    """Overrides that `compare` runs when asked for them by name."""

    name: str
    overrides: dict[str, Any]
    where: str

    def place(self, key: str = "") -> str:
        """Return the start of a message about it, or about one of its keys."""
        return f'{self.where}, regime "{self.name}"'


def read_regimes(entries: Any, places: list[str], otherwise: str, problems: Problems) -> list[Regime]:
    """Return the regimes that are well formed. Each stands at its own place, or failing that at `otherwise`."""
    if not isinstance(entries, list):
        problems.append(f"{otherwise}: {_FORM} The scenario's own is the section [regime].")
        return []
    regimes: dict[str, Regime] = {}
    for number, entry in enumerate(entries):
        where = places[number] if number < len(places) else otherwise
        try:
            regime = _read_regime(entry, where)
        except InputError as error:
            problems += [f"{where}: {problem}" for problem in error.problems]
            continue
        if (first := regimes.setdefault(fold(regime.name), regime)) is not regime:
            problems.append(f'{where}: there is already a regime "{first.name}". Rename one.')
    return list(regimes.values())


def _read_regime(entry: Any, where: str) -> Regime:
    beside = dict(entry) if isinstance(entry, dict) else {}
    name, changes = beside.pop("name", None), beside.pop("set", {})
    if not isinstance(name, str) or not name.strip() or not isinstance(changes, dict | list | str):
        raise InputError(_FORM)
    name = name.strip()
    if "," in name:
        raise InputError(f'the name "{name}" has a comma, which parts the names in --regimes. Leave it out.')
    if fold(name) in (ALL, STANDARD):
        raise InputError(f'"{name}" has its own meaning in --regimes. Choose another name.')
    return Regime(name, as_keys(changes) | as_keys(beside), where)
