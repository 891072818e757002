"""The explorer as a Flask application, served on this machine's loopback address alone."""

from __future__ import annotations

import io
import json
import logging
import math
import re
import socket
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, request, send_file, send_from_directory
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, make_server

from base_model.errors import BaseModelError
from scenarios.explorer.bench import SCENARIO_FILE
from scenarios.explorer.files import MOST_BYTES
from scenarios.explorer.guards import confined, refuse_strangers
from scenarios.explorer.session import Session

LOOPBACK = "127.0.0.1"
_STATIC = Path(__file__).with_name("static")
# Not left to the system, where a wrong type for scripts is common.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_KINDS = {"scenario": dict, "pins": list, "name": str, "case": int, "by": str}
_PLACE = re.compile(rf"^{re.escape(SCENARIO_FILE)}: (?:\[\[(\w+)\]\] number (\d+): )?")
_INFINITE = "$infinite"


def application(session: Session) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MOST_BYTES
    app.before_request(refuse_strangers)
    app.after_request(confined)
    lock = threading.Lock()

    def in_turn(action: Callable[..., Any], *arguments: Any) -> Any:
        with lock:
            return action(*arguments)

    @app.get("/")
    @app.get("/static/<name>")
    def page(name: str = "index.html") -> Response:
        return send_from_directory(_STATIC, name, mimetype=_TYPES.get(Path(name).suffix))

    @app.post("/api/<question>")
    def answer(question: str) -> Response:
        questions: dict[str, tuple[Any, ...]] = {
            "start": (session.start,),
            "model": (session.model, "scenario"),
            "results": (session.results, "scenario", "pins"),
            "pin": (session.pin, "scenario"),
            "variable": (session.variable, "scenario", "pins", "name", "case"),
            "contributions": (session.contributions, "scenario", "name", "case", "by"),
        }
        action, *fields = questions.get(question) or abort(404)
        return _json(in_turn(action, *_given(*fields)))

    @app.post("/api/files/<any(open, give):purpose>")
    def receive(purpose: str) -> Response:
        files = {file.filename or "": file.read() for file in request.files.getlist("files")}
        return _json(in_turn(getattr(session, purpose), files))

    @app.post("/api/download")
    def download() -> Response:
        scenario, name = _given("scenario", "name")
        content = io.BytesIO(in_turn(session.download, scenario, name))
        return send_file(content, as_attachment=True, download_name=name)

    @app.errorhandler(Exception)
    def explained(error: Exception) -> tuple[Response, int]:
        if isinstance(error, BaseModelError):
            return _json({"error": _message(error, session)}), 422
        if isinstance(error, HTTPException):
            too_large = f"The explorer takes up to {MOST_BYTES / 1e6:g} MB at a time."
            text = too_large if error.code == 413 else error.description
            return _json({"error": {"message": text}}), error.code or 400
        app.logger.exception("The explorer failed on %s", request.path)
        fault = {
            "message": f"base-model failed on this request ({type(error).__name__}).",
            "hint": "The fault is the program's. The terminal has the details, for a bug report.",
        }
        return _json({"error": fault}), 500

    return app


def listening(session: Session, port: int = 0) -> BaseWSGIServer:
    """A server that is ready for `serve_forever`. Port 0 is any free one."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    try:
        # Bound here, because Werkzeug would end the program if the port were taken.
        with socket.create_server((LOOPBACK, port)) as bound:
            port = bound.getsockname()[1]
            return make_server(LOOPBACK, port, application(session), True, fd=bound.fileno())
    except (OSError, OverflowError) as error:
        raise BaseModelError(
            f"Cannot listen on port {port}: {error}.",
            hint="Choose another, or leave --port out for any free one.",
        ) from error


def _given(*fields: str) -> list[Any]:
    if not request.is_json:
        abort(415, "Send JSON.")
    try:
        body = json.loads(request.get_data(), object_hook=_revived)
    except (ValueError, RecursionError):
        abort(400, "The request is not valid JSON.")
    for field in fields:
        value = body.get(field) if isinstance(body, dict) else None
        is_valid = type(value) is _KINDS[field]
        if not is_valid or (isinstance(value, list) and any(type(n) is not int for n in value)):
            abort(400, f"The request has no valid {field}.")
    return [body[field] for field in fields]


def _message(error: BaseModelError, session: Session) -> dict[str, Any]:
    """`item` is the table and number of the scenario's item at fault, where that is known."""
    text = session.files.hidden(error.message)
    place = _PLACE.match(text)
    return {
        "message": _PLACE.sub("", text),
        "hint": session.files.hidden(error.hint),
        "item": [place[1], int(place[2]) - 1] if place and place[1] else None,
        "where": {key: getattr(error, key) for key in ("block", "variable", "quarter", "equation")},
    }


def _json(value: Any) -> Response:
    return Response(json.dumps(_finite(value), default=str), mimetype="application/json")


def _finite(value: Any) -> Any:
    """JSON has no infinity, which a scenario may hold as an open limit."""
    if isinstance(value, dict):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(entry) for entry in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else {_INFINITE: math.copysign(1, value)}
    return value


def _revived(table: dict[str, Any]) -> Any:
    return table[_INFINITE] * math.inf if table in ({_INFINITE: 1}, {_INFINITE: -1}) else table
