"""A loopback server that answers as the ECB and Eurostat do."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest

from calibration.sources import fetch_data, services


def real_reply(path):
    """Eight periods up to the latest, valued 1.5 to 8.5, in the layout of the service asked."""
    dataset, key = path.partition("?")[0].split("/")[-2:]
    frequency = key[0]
    periods = pd.period_range(end=pd.Timestamp.now(), periods=8, freq=frequency.replace("A", "Y"))
    cells = [f"{str(p).replace('Q', '-Q')},{i + 1.5}" for i, p in enumerate(periods)]
    dimensions = key.replace(".", ",")
    headings = ",".join(f"DIM{i}" for i in range(key.count(".")))
    if path.startswith("/ecb/"):
        header = f"KEY,FREQ,{headings},TIME_PERIOD,OBS_VALUE,OBS_STATUS,TITLE,UNIT_MULT"
        rows = [f'{dataset}.{key},{dimensions},{cell},A,"Euro area, total",6' for cell in cells]
    else:
        header = f"DATAFLOW,LAST UPDATE,freq,{headings},TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS"
        flow = f"ESTAT:{dataset.upper()}(1.0),10/07/25 11:00:00"
        rows = [f"{flow},{dimensions},{cell},p," for cell in cells]
    return "\r\n".join([header, *rows, ""]).encode()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        script = self.server.script
        step = script.pop(0) if script else None
        if callable(step):
            return step(self)
        return self.answer(*(step or (200, real_reply(self.path))))

    def answer(self, status, body, headers=()):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | dict(headers)).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    """Gives the replies in `script` first: None for data, (status, body), or a function."""

    real_reply = staticmethod(real_reply)

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.requests, self.script, self.closing = [], [], threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.urls = {"ecb_url": f"{self.url}/ecb", "eurostat_url": f"{self.url}/eurostat"}
        self.flags = [f"--{name.replace('_', '-')}={url}" for name, url in self.urls.items()]

    def handle_error(self, *_):
        """The client hangs up on purpose in some tests."""


@pytest.fixture
def start_server(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(services, "FIRST_PAUSE", 0.001)
    started = []

    def start():
        started.append(Server())
        threading.Thread(target=started[-1].serve_forever, args=(0.005,), daemon=True).start()
        return started[-1]

    yield start
    for server in started:
        server.closing.set()
        server.shutdown()
        server.server_close()


@pytest.fixture
def server(start_server):
    return start_server()


@pytest.fixture
def fetch(server, tmp_path):
    """`fetch_data` into tmp_path/data, with both services at the loopback server."""

    def run(*series, **options):
        return fetch_data(tmp_path / "data", series=series or None, **server.urls | options)

    return run
