"""`explore`: the page, served to this machine alone."""

import contextlib
import importlib.util
import secrets
import socket
import threading
import time
import webbrowser
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError
from ...scenarios.inputs.overrides import Overrides, as_keys
from ...scenarios.inputs.values import plain_value, whole_number
from ...scenarios.scenario import Scenario
from .session import Session

LOOPBACK = "127.0.0.1"


def explore(
    scenario: str | Path | Scenario,
    overrides: Overrides | None = None,
    *,
    replicates: int = 1,
    output: str | Path = "results",
    port: int = 0,
    browser: bool = True,
) -> None:
    """Serve a page that reruns the comparison as its controls move, until interrupted. It needs the extra `explore`.

    Each report that it saves gets a new folder in `output`. A `port` of 0 is any that is free.
    """
    with serving(scenario, overrides, replicates, output, port) as address, contextlib.suppress(KeyboardInterrupt):
        print(f"The page is at {address}\nPress Ctrl-C to stop.", flush=True)
        if browser:
            webbrowser.open(address)
        while True:
            time.sleep(0.5)


@contextlib.contextmanager
def serving(
    scenario: str | Path | Scenario,
    overrides: Overrides | None = None,
    replicates: int = 1,
    output: str | Path = "results",
    port: int = 0,
) -> Iterator[str]:
    """Serve the page from other threads, and yield its address."""
    if importlib.util.find_spec("flask") is None:
        raise InputError('The page needs Flask. In your copy of quotasim, run: pip install ".[explore]"')
    from werkzeug.serving import WSGIRequestHandler, make_server

    from .application import application

    class Quiet(WSGIRequestHandler):
        def log_request(self, code: int | str = "-", size: int | str = "-") -> None: ...

    replicates, keys = whole_number("replicates", replicates, 1), plain_value(as_keys(overrides))
    if (output := Path(output).expanduser()).is_file():
        raise InputError(f"{output} is a file. Name a folder for the reports.")
    with _listening(port) as listener, contextlib.closing(Session(scenario, keys, replicates, output)) as session:
        secret, port = secrets.token_urlsafe(12), listener.getsockname()[1]
        app = application(session, secret)
        server = make_server(LOOPBACK, port, app, threaded=True, request_handler=Quiet, fd=listener.fileno())
        threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield f"http://{LOOPBACK}:{port}/{secret}/"
        finally:
            server.shutdown()


def _listening(port: int) -> socket.socket:
    if (port := whole_number("port", port, 0)) > 65535:
        raise InputError(f"port is {port}, but it should be at most 65535.")
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError:
        raise InputError(f"Port {port} is taken, or not allowed. Choose another, or leave --port out.") from None
