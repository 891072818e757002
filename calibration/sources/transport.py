"""One HTTP request, bounded in time and size."""

from __future__ import annotations

import time
import zlib
from dataclasses import dataclass
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from base_model.errors import DownloadError
from base_model.files.versions import __version__

# A monthly ECB series repeats its metadata on every row, and still stays under 1 MB.
MOST_REPLY_BYTES = 20_000_000
_GZIP_MARK = b"\x1f\x8b"


class RefusedError(DownloadError):
    """A fault of one series, which asking again would not cure."""


class OutageError(DownloadError):
    """A fault that may pass. `pause` is how many seconds the service asked us to wait."""

    pause = 0.0


@dataclass(frozen=True)
class Reply:
    status: int
    body: bytes
    retry_after: float


def check_address(address: str) -> str:
    """A service's base address, without a final slash."""
    try:
        parts = urlsplit(address)
        valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        valid = valid and not (parts.query or parts.fragment or parts.username)
        valid = valid and address.isascii() and address.isprintable() and " " not in address
        (parts.hostname or "").encode("idna")
    except ValueError:
        valid = False
    if not valid:
        raise DownloadError(
            "A service's address must be http:// or https://, a host and a path.",
            hint="Leave out any user name, password, query or space.",
        )
    return address.rstrip("/")


def get(url: str, timeout: float) -> Reply:
    """The reply, whatever its status. `timeout` bounds each wait and the whole body."""
    request = Request(url, headers={"User-Agent": f"base-model/{__version__}"})
    deadline = time.monotonic() + timeout
    try:
        try:
            response = build_opener(_SameSiteRedirects).open(request, timeout=timeout)
        except HTTPError as error:
            response = error
        with response:
            pause = response.headers.get("Retry-After", "")
            body = _unpacked(_body(response, deadline))
            return Reply(response.status, body, float(pause) if pause.isdecimal() else 0.0)
    except (OSError, HTTPException, ValueError, zlib.error) as error:
        raise OutageError(str(getattr(error, "reason", error)) or "no reply") from error


def _body(response: Any, deadline: float) -> bytes:
    body = bytearray()
    while chunk := response.read1(65536):
        body += chunk
        _check_size(len(body))
        if time.monotonic() > deadline:
            raise TimeoutError("timed out")
    if response.length:
        raise OutageError("the reply was cut short")
    return bytes(body)


def _unpacked(body: bytes) -> bytes:
    """Eurostat may send gzip without saying so."""
    if not body.startswith(_GZIP_MARK):
        return body
    unpacker = zlib.decompressobj(wbits=31)
    content = unpacker.decompress(body, MOST_REPLY_BYTES + 1)
    _check_size(len(content))
    if not unpacker.eof:
        raise OutageError("the reply was cut short")
    return content


def _check_size(size: int) -> None:
    if size > MOST_REPLY_BYTES:
        raise RefusedError(f"the reply is larger than {MOST_REPLY_BYTES / 1e6:g} MB")


class _SameSiteRedirects(HTTPRedirectHandler):
    """A redirect to another site leads to an outage or login page, never to the data."""

    def redirect_request(self, request: Request, stream: Any, *details: Any) -> Request | None:
        site, new_site = (urlsplit(url)[:2] for url in (request.full_url, details[-1]))
        if new_site != site:
            stream.close()
            raise OutageError(f"redirected to {'://'.join(new_site)!r}")
        return super().redirect_request(request, stream, *details)
