import io
import threading
from contextlib import ExitStack, closing, contextmanager

import pytest

from tests.shared_files import require

try:
    import flask
except ImportError:
    flask = None


@contextmanager
def _session(file=None):
    require(flask, "needs the extra explore")
    from scenarios.explorer.session import Session

    session = Session(file)
    with closing(session.files):
        yield session


@pytest.fixture(scope="module")
def server():
    """The explorer on a free port of this machine."""
    with _session() as session:
        from scenarios.explorer.server import listening

        with listening(session) as own:
            threading.Thread(target=own.serve_forever, args=[0.01], daemon=True).start()
            yield own
            own.shutdown()


class Asker:
    """Asks as the page does, with no socket."""

    def __init__(self, session):
        from scenarios.explorer.server import application

        self.client = application(session).test_client()

    def __call__(self, question, **body):
        reply = self.client.post(f"/api/{question}", json=body)
        assert reply.status_code in (200, 422), reply.text
        return reply.json if reply.is_json else reply.data

    def results(self, scenario, pins=()):
        return self("results", scenario=scenario, pins=list(pins))

    def send(self, files, purpose="open"):
        contents = {n: c.encode() if isinstance(c, str) else c for n, c in files.items()}
        parts = [(io.BytesIO(content), name) for name, content in contents.items()]
        reply = self.client.post(f"/api/files/{purpose}", data={"files": parts})
        assert reply.status_code in (200, 422), reply.text
        return reply.json


@pytest.fixture
def explorer():
    """Starts an explorer, from a scenario file if one is given."""
    with ExitStack() as stack:
        yield lambda file=None: Asker(stack.enter_context(_session(file)))
