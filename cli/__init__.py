"""The command line: arguments in, tables and progress out. Commands import the science only when they run."""

import sys
from importlib import import_module
from importlib.util import find_spec

import typer

from ..scenarios.errors import InputError

COMMANDS = (
    "run", "compare", "vessel", "report", "new", "check", "adapt", "viability", "mey", "strategies",
    "logbook", "metiers", "import_", "reproduce",
)  # fmt: skip

app = typer.Typer(
    help="Simulate mixed fisheries under catch quotas, vessel by vessel.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _root() -> None: ...


for _name in COMMANDS:
    if find_spec(f".{_name}", __name__):
        app.command(_name.rstrip("_"))(import_module(f".{_name}", __name__).command)


def main() -> None:
    """Run a command. Bad input ends with its message and exit code 2."""
    try:
        app(prog_name="quotasim")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
