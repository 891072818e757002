"""Keeps other machines, and other sites open in the same browser, away from the explorer."""

from __future__ import annotations

import re

from flask import Response, abort, request

_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?", re.IGNORECASE)
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def refuse_strangers() -> None:
    """A foreign host name may have been pointed at this machine; a foreign page may be asking."""
    host = request.headers.get("Host", "")
    if not _LOOPBACK.fullmatch(host):
        abort(403, "The explorer answers only as 127.0.0.1 or localhost.")
    is_own = request.headers.get("Origin", f"http://{host}").lower() == f"http://{host}".lower()
    is_own &= request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
    follows_a_link = request.method == "GET" and request.path == "/" and not request.origin
    if not (is_own or follows_a_link):
        abort(403, "The explorer answers only its own page.")


def confined(response: Response) -> Response:
    """The page may load nothing from elsewhere, and run no script but its own files."""
    response.headers.update(_HEADERS)
    return response
