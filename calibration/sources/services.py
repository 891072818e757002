"""Asks the ECB or Eurostat for one series as CSV, through outages and Eurostat's queue."""

from __future__ import annotations

import re
import time
from dataclasses import dataclass

from base_model.errors import DownloadError
from calibration.sources.transport import OutageError, RefusedError, Reply, get

ECB_URL = "https://data-api.ecb.europa.eu/service"
EUROSTAT_URL = "https://ec.europa.eu/eurostat/api/dissemination"
SERVICES = {
    "ecb": "/data/{dataset}/{key}?format=csvdata",
    "eurostat": "/sdmx/2.1/data/{dataset}/{key}?format=SDMX-CSV",
}
FIRST_PAUSE, LONGEST_PAUSE, LONGEST_QUEUE = 1.0, 60.0, 600.0
MOST_RETRIES, LONGEST_TIMEOUT = 10, 3600
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)


@dataclass(frozen=True)
class Service:
    """A service at its base address, and how patient to be with it."""

    name: str
    address: str
    timeout: float
    retries: int

    def __post_init__(self) -> None:
        if not (isinstance(self.timeout, int | float) and 0 < self.timeout <= LONGEST_TIMEOUT):
            raise DownloadError(f"The timeout must be above 0 and at most {LONGEST_TIMEOUT} s.")
        if not (isinstance(self.retries, int) and 0 <= self.retries <= MOST_RETRIES):
            raise DownloadError(f"Retries must be a whole number from 0 to {MOST_RETRIES}.")

    def url(self, key: str) -> str:
        dataset, _, dimensions = key.partition(".")
        return self.address + SERVICES[self.name].format(dataset=dataset, key=dimensions)

    def download(self, key: str) -> bytes:
        """The reply as sent. Each retry waits twice as long as the one before."""
        for attempt in range(self.retries):
            try:
                return self._attempt(key)
            except OutageError as error:
                time.sleep(min(max(FIRST_PAUSE * 2**attempt, error.pause), LONGEST_PAUSE))
        return self._attempt(key)

    def _attempt(self, key: str) -> bytes:
        body = self._get(self.url(key))
        if job := _element(body, "id") if b"queued>" in body[:2000] else None:
            body = self._collect(job)
        if _is_markup(body):
            raise OutageError("the reply is a web page or XML, not CSV")
        return body

    def _collect(self, job: str) -> bytes:
        if not re.fullmatch(r"[\w-]+", job, re.ASCII):
            raise OutageError("the queue gave no valid key")
        deadline, pause = time.monotonic() + LONGEST_QUEUE, FIRST_PAUSE
        while time.monotonic() < deadline:
            time.sleep(pause)
            status = _element(self._get(f"{self.address}/1.0/async/status/{job}"), "status")
            if status == "AVAILABLE":
                return self._get(f"{self.address}/1.0/async/data/{job}")
            if status not in ("SUBMITTED", "PROCESSING"):
                raise OutageError(f"the queued request ended as {status or 'unknown'}")
            pause = min(2 * pause, LONGEST_PAUSE)
        raise DownloadError(f"still queued after {LONGEST_QUEUE:g} s")

    def _get(self, url: str) -> bytes:
        reply = get(url, self.timeout)
        fault = _element(reply.body, "faultstring")
        if reply.status == 200 and not fault:
            return reply.body
        if reply.status in _PASSING_STATUSES or fault.startswith("DATA_NOT_YET_AVAILABLE"):
            outage = OutageError(_complaint(reply, fault))
            outage.pause = reply.retry_after
            raise outage
        raise RefusedError(_complaint(reply, fault))


def _complaint(reply: Reply, fault: str) -> str:
    text = "" if _is_markup(reply.body) else _plain(reply.body)
    meaning = {404: "no data under this key", 413: "too much data"}.get(reply.status)
    return ": ".join(filter(None, [f"HTTP {reply.status}", fault or text or meaning]))


def _is_markup(body: bytes) -> bool:
    return body.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")


def _element(body: bytes, name: str) -> str:
    """The text of a leaf element. Eurostat's faults are not always well-formed XML."""
    pattern = rf"<(?:\w+:)?{name}>\s*+([^<]+)</".encode()
    found = re.search(pattern, body[:10_000]) if _is_markup(body) else None
    return _plain(found[1]) if found else ""


def _plain(text: bytes) -> str:
    """A service's own words, short and safe to print."""
    words = " ".join(text[:200].decode(errors="replace").split())
    return "".join(filter(str.isprintable, words))
