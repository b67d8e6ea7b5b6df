"""The page, and the requests that its script makes."""

import json
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import flask
from flask.typing import ResponseReturnValue

from ...errors import InputError
from ..display.palette import COLOURS, GREY
from ..report.page import SCRIPTS, asset
from ..report.writing import REPORT
from .session import Session
from .view import LOOKS

_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'"


def application(session: Session, secret: str) -> flask.Flask:
    """Every path starts with the `secret`, since other users of this machine, and other sites' pages, can reach it."""
    app, pages = flask.Flask(__name__, static_folder=None), flask.Blueprint("pages", __name__)
    app.config.update(TRUSTED_HOSTS=["127.0.0.1", "localhost"], MAX_CONTENT_LENGTH=1_000_000)

    @pages.get("/")
    def page() -> str:
        return _page(session)

    @pages.get("/state")
    def state() -> dict[str, Any]:
        return session.state(*(flask.request.args.get(name, -1, int) for name in ("version", "view")))

    @pages.get("/vessel")
    def vessel() -> dict[str, Any]:
        return session.vessel(flask.request.args["name"])

    @pages.get("/report/<int:number>")
    def report(number: int) -> flask.Response:
        return flask.send_file(session.saved[number] / REPORT) if number < len(session.saved) else flask.abort(404)

    @pages.post("/change")
    def change() -> dict[str, Any]:
        moved = flask.request.get_json()
        if not isinstance(moved, dict) or not all(isinstance(value, str | None) for value in moved.values()):
            raise InputError("Send each control's value as text.")
        session.change(moved)
        return session.state(-1, flask.request.args.get("view", -1, int))

    @pages.post("/pin")
    def pin() -> dict[str, Any]:
        session.pin()
        return {}

    @pages.post("/save")
    def save() -> dict[str, Any]:
        session.save()
        return {}

    @app.errorhandler(InputError)
    def refuse(error: InputError) -> ResponseReturnValue:
        return {"problems": error.problems}, 400

    @app.after_request
    def confine(response: flask.Response) -> flask.Response:
        response.headers.update({"Content-Security-Policy": _POLICY, "Cache-Control": "no-store"})
        return response

    app.register_blueprint(pages, url_prefix=f"/{secret}")
    return app


def _own(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text(encoding="utf-8")


def _page(session: Session) -> str:
    groups = [
        group._asdict() | {part: [each._asdict() for each in getattr(group, part)] for part in ("shown", "folded")}
        for group in session.groups
    ]
    data = {"colours": COLOURS, "grey": GREY, "groups": groups, "looks": LOOKS}
    scripts = [*map(asset, SCRIPTS), _own("controls.js"), _own("results.js")]
    return Template(_own("page.html")).substitute(
        title=escape(session.scenario.name),
        data=json.dumps(data).replace("<", r"\u003c"),  # so that no name can end its script element
        style=asset("report.css") + _own("page.css"),
        explorer=asset("explorer.html"),
        scripts="".join(f"<script>{script}</script>" for script in scripts),
    )
