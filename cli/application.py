"""The `quotasim` program: its list of commands, and how each one ends."""

import atexit
import functools
import gc
from collections.abc import Callable
from typing import Annotated, Any

import typer

from .. import __version__
from . import (
    adapt,
    advice,
    check,
    compare,
    explore,
    hindcast,
    import_,
    logbook,
    metiers,
    mey,
    new,
    report,
    reproduce,
    run,
    sensitivity,
    strategies,
    vessel,
    viability,
)
from .messages import announcing_compilation, explain, prepare_terminal

# In the order of the help.
COMMANDS = {
    "run": run.command,
    "compare": compare.command,
    "explore": explore.command,
    "vessel": vessel.command,
    "report": report.command,
    "new": new.command,
    "check": check.command,
    "advice": advice.command,
    "sensitivity": sensitivity.command,
    "adapt": adapt.command,
    "viability": viability.command,
    "mey": mey.command,
    "strategies": strategies.command,
    "logbook": logbook.command,
    "metiers": metiers.command,
    "import": import_.command,
    "hindcast": hindcast.command,
    "reproduce": reproduce.command,
}

app = typer.Typer(
    help="Simulate mixed fisheries under catch quotas, vessel by vessel.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"quotasim {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None: ...


def _explained(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap each command, since typer would otherwise take Ctrl-C for itself and say nothing."""

    @functools.wraps(command)
    def explained(**arguments: Any) -> None:
        try:
            with announcing_compilation():
                command(**arguments)
        except BaseException as error:
            if (code := explain(error)) is None:
                raise
            raise typer.Exit(code) from None

    return explained


for _name, _command in COMMANDS.items():
    app.command(_name)(_explained(_command))


def main() -> None:
    """Run a command. Bad input ends with its message and exit code 2."""
    gc.set_threshold(100_000)  # Importing numba and pandas would otherwise set off half a second of collections.
    atexit.register(gc.freeze)  # And so would leaving.
    prepare_terminal()
    app(prog_name="quotasim")
