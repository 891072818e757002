"""Whom the explorer answers, which files it reads, and the command that starts it."""

import http.client
import importlib.util
import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.shared_files import ROOT, posix_only, require

OIL = {"name": "oil_price", "quarters": 2}


def asked(port, method="POST", path="/api/start", **headers):
    """Always this test's own server: only the headers name anything else."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    body = "{}" if method == "POST" else None
    connection.request(method, path, body, {"Content-Type": "application/json", **headers})
    reply = connection.getresponse()
    reply.text = reply.read().decode()
    connection.close()
    return reply


def test_it_listens_on_loopback_and_answers_its_own_page(server):
    assert server.socket.getsockname()[0] == "127.0.0.1"
    for host in (f"127.0.0.1:{server.port}", f"localhost:{server.port}"):
        reply = asked(server.port, Host=host, Origin=f"http://{host}", Sec_Fetch_Site="same-origin")
        assert "scenario" in json.loads(reply.text)
        assert reply.getheader("Content-Security-Policy").startswith("default-src 'none'")
        assert reply.getheader("Access-Control-Allow-Origin") is None
    assert asked(server.port, "GET", "/", Sec_Fetch_Site="cross-site").status == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.invalid"},
        {"Host": "localhost.example.invalid", "Origin": "http://localhost.example.invalid"},
        {"Host": "127.0.0.1@example.invalid"},
        {"Origin": "http://example.invalid"},
        {"Origin": "http://127.0.0.1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Sec_Fetch_Site": "same-site"},
    ],
    ids=str,
)
def test_foreign_hosts_and_origins_are_refused(server, headers):
    for request in (("POST", "/api/start"), ("POST", "/api/files/open"), ("GET", "/static/api.js")):
        assert asked(server.port, *request, **headers).status == 403


@pytest.mark.parametrize("path", ["/static/../server.py", "/static/..%2fserver.py", "/server.py"])
def test_only_the_pages_own_files_are_served(server, path):
    assert asked(server.port, "GET", path).status == 404


def test_a_malformed_request_gets_a_message(server):
    reply = asked(server.port, path="/api/results")
    assert (reply.status, "no valid scenario" in reply.text) == (400, True)
    assert asked(server.port, Content_Type="text/plain").status == 415


@pytest.mark.parametrize(
    "keys",
    [
        lambda file: {"forecast": file},
        lambda file: {"forecast": {"file": file}},
        lambda file: {"forecast": {"file": "given.csv", "member": file}, "members": "all"},
        lambda file: {"baseline": {"file": file}},
        lambda file: {"calibration": ["policy", file]},
        lambda file: {"calibration": "bare"},
        lambda file: {"members": file},
        lambda file: {"data": str(Path(file).parent)},
        lambda file: {"data": ".", "model": "frbus"},
        lambda file: {"shock": [OIL | {"percent": {"file": file}}]},
        lambda file: {"shock": [{"name": "subsidies", "member": file}]},
    ],
)
def test_a_scenario_can_name_no_file_that_was_not_given(explorer, keys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("private.toml", "bare"):
        (tmp_path / name).write_text("confidential")
    ask = explorer()
    ask.send({"given.csv": "year,gdp\n2027,1\n"}, "give")
    for file in (str(tmp_path / "private.toml"), "private.toml", "../private.toml"):
        error = ask.results({"format": 1, "shock": [OIL], **keys(file)})["error"]
        assert "which the explorer was not given" in error["message"]


def test_the_commands_file_gives_what_it_names_and_no_neighbour(explorer, tmp_path):
    for name in ("named.csv", "neighbour.csv"):
        (tmp_path / name).write_text("quarter,x\n2027Q1,0.1\n2027Q2,0.1\n")
    (tmp_path / "s.toml").write_text(
        'format = 1\nmodel = "new_keynesian"\nstart = 2027\n'
        '[[shock]]\nvariable = "cost_shock"\nsize = { file = "named.csv" }\n'
    )
    ask = explorer(tmp_path / "s.toml")
    posed = ask("start")["scenario"]
    assert ask.results(posed)["panels"]
    posed["shock"][0]["size"]["file"] = "neighbour.csv"
    assert "was not given" in ask.results(posed)["error"]["message"]


def test_the_command_says_what_stops_it(command, server, monkeypatch):
    status, _, errors = command("explore", "--no-browser", "--port", server.port)
    assert (status, f"Cannot listen on port {server.port}" in errors) == (2, True)
    status, _, errors = command("explore", "--no-browser", "absent.toml")
    assert (status, "absent.toml" in errors) == (2, True)
    monkeypatch.setitem(sys.modules, "flask", None)
    status, _, errors = command("explore")
    assert (status, "the extra `explore`" in errors, "pip install" in errors) == (2, True, True)


@posix_only
def test_the_command_serves_until_stopped_and_leaves_no_files(tmp_path, monkeypatch):
    require(importlib.util.find_spec("flask"), "needs the extra explore")
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    arguments = [sys.executable, "-m", "scenarios", "explore", "--no-browser"]
    with subprocess.Popen(arguments, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())[1])
            assert "base-model explorer" in asked(port, "GET", "/").text
            assert list(tmp_path.iterdir())
        finally:
            process.terminate()
    assert (process.returncode, list(tmp_path.iterdir())) == (0, [])


def test_every_file_of_the_page_is_package_data():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    package = ROOT / "scenarios/explorer"
    patterns = project["tool"]["setuptools"]["package-data"]["*"]
    packed = {file for pattern in patterns for file in package.glob(pattern)}
    assert packed == set((package / "static").iterdir())
