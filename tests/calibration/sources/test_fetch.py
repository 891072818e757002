import gzip
from datetime import date

import pandas as pd
import pytest

from base_model.errors import BaseModelError, BaseModelWarning, DownloadError, FileError
from base_model.series import read_series
from calibration.sources import read_snapshot, services, source_table, transport
from calibration.sources.catalogue import read_sources
from calibration.sources.releases import is_stale
from tests.shared_files import ROOT, shared_file

JOB = "98de05ea-540a-43d3-903b-7c9e14faf808"
GDP = "/eurostat/sdmx/2.1/data/namq_10_gdp/Q.CLV15_MEUR.SCA.B1GQ.EA21?format=SDMX-CSV"
SOAP = '<env:Envelope xmlns:env="http://schemas.xmlsoap.org/soap/envelope/"><env:Body>{}</env:Body>'


def envelope(content):
    return 200, f"{SOAP.format(content)}</env:Envelope>".encode()


def queued(job=JOB):
    return envelope(f"<queued>\n <id>{job}</id><status>SUBMITTED</status></queued>")


def job_status(status):
    inner = f"<ns1:key>{JOB}</ns1:key><ns1:status>{status}</ns1:status>"
    return envelope(f"<ns0:asyncResponse><ns1:status>\n {inner}</ns1:status></ns0:asyncResponse>")


def fault(status, text):
    body = f"<S:Fault><faultcode>{status}</faultcode><faultstring>{text}</faultstring></S:Fault>"
    return status, body.encode()


def left_behind(tmp_path):
    return list((tmp_path / "data").glob("*"))


def test_every_listed_series_is_saved_as_sent(fetch, server, tmp_path):
    snapshot = fetch()
    names = list(source_table().index)
    assert left_behind(tmp_path) == [snapshot.folder]
    assert snapshot.folder.name == date.today().isoformat()
    assert list(snapshot.series.index) == names
    assert set(snapshot.series["observations"]) == {8}
    assert len(list(snapshot.folder.iterdir())) == len(names) + 1
    for name, path in zip(names, server.requests, strict=True):
        assert (snapshot.folder / f"{name}.csv").read_bytes() == server.real_reply(path)
    assert read_series(snapshot.folder / "debt.csv").iloc[-1].tolist() == [8.5]


def test_requests_follow_each_service_and_area(fetch, server):
    fetch("gdp", "unemployment_rate", area="EA20")
    assert server.requests == [
        GDP.replace("EA21", "EA20"),
        "/ecb/data/LFSI/M.I9.S.UNEHRT.TOTAL0.15_74.T?format=csvdata",
    ]


def test_a_reply_that_the_ecb_really_sent(fetch, server):
    server.script = [
        (200, shared_file("data/formats/ecb_api_csvdata_gfs_debt_de.csv").read_bytes())
    ]
    with pytest.warns(BaseModelWarning, match="discontinued:\n    debt: ends in 2025Q1"):
        assert fetch("debt", area="EA21").series.loc["debt", "first"] == "2000Q1"


def test_keys_have_as_many_dimensions_as_real_ones():
    real = {
        "GFS": "data/formats/ecb_api_csvdata_gfs_debt_de.csv",
        "QSA": "data/ea_macro/ecb_qsa_household_disposable_income.csv",
        "DWA": "data/ea_macro/ecb_dwa_housing_wealth.csv",
    }
    for dataset, file in real.items():
        [key] = read_series(shared_file(file)).columns
        ours = [each for each in source_table()["key"] if each.startswith(dataset)]
        assert {each.count(".") for each in ours} == {key.count(".")}


@pytest.mark.parametrize(
    ("reply", "reason"),
    [
        ((404, b"No results found."), "HTTP 404: No results found"),
        ((404, b"<html>Gone</html>"), "HTTP 404: no data under this key"),
        (fault(413, "EXTRACTION_TOO_BIG: too big"), "HTTP 413: EXTRACTION_TOO_BIG"),
        (fault(200, "NO_RESULTS: nothing"), "NO_RESULTS"),
        ((400, b"bad \x1b[2Jkey"), r"HTTP 400: bad \[2Jkey"),
        ((200, b""), "no observations"),
        ((200, b"KEY,TIME_PERIOD,OBS_VALUE\r\n"), "no observations"),
        ((200, b"KEY,TIME_PERIOD,OBS_VALUE\nA,2020-Q1,\nA,2020-Q2,\n"), "the reply"),
        ((200, b"KEY,TIME_PERIOD,OBS_VALUE\nA,2020-Q1,1\nB,2020-Q1,2\n"), "2 series, not one"),
        ((200, b"Down for\nmaintenance\n"), "the reply has no column or row of periods"),
    ],
)
def test_a_refusal_is_not_retried_and_leaves_nothing(fetch, server, tmp_path, reply, reason):
    server.script = [None, reply]
    with pytest.raises(DownloadError, match=f"1 of 3 series(.|\n)* hicp: .*{reason}"):
        fetch("gdp", "hicp", "debt")
    assert len(server.requests) == 3
    assert left_behind(tmp_path) == []


def test_allowed_gaps_are_recorded(fetch, server):
    server.script = [(200, b"not\ndata\n")]
    with pytest.warns(BaseModelWarning, match="lacks:\n    gdp"):
        snapshot = fetch("gdp", "hicp", area="EA21", allow_missing=True)
    assert list(read_snapshot(snapshot.folder).missing) == ["gdp"]
    assert sorted(file.name for file in snapshot.folder.iterdir()) == ["hicp.csv", "manifest.toml"]


def ending_in(period):
    return 200, f"KEY,TIME_PERIOD,OBS_VALUE\nA,{period - 1},1\nA,{period},2\n".encode()


def test_each_series_falls_back_on_its_own(fetch, server):
    old = ending_in(pd.Period("2025Q4") - 8)
    server.script = [None, (404, b""), None, old, (404, b""), None]
    with pytest.warns(BaseModelWarning, match="fallback area.*\n    debt: .*I9.*\n    hours:"):
        keys = fetch("gdp", "debt", "hours").series["key"]
    assert (keys["gdp"][-4:], keys["debt"][8:10], keys["hours"][-4:]) == ("EA21", "I9", "EA19")


def test_of_stale_keys_the_latest_is_kept_whole(fetch, server):
    replies = [ending_in(pd.Period(quarter)) for quarter in ("2020Q1", "2021Q1", "2019Q1")]
    server.script = list(replies)
    with pytest.warns(BaseModelWarning) as caught:
        snapshot = fetch("gdp")
    assert "discontinued:\n    gdp: ends in 2021Q1" in str(caught[-1].message)
    assert (snapshot.folder / "gdp.csv").read_bytes() == replies[1][1]


def test_a_named_area_or_series_is_binding(fetch, server):
    for name, options in (("gdp", {"area": "EA21"}), ("equity_price", {})):
        server.script = [None, (404, b"")]
        with pytest.raises(DownloadError, match="1 of 2 series"):
            fetch("hicp", name, **options)


@pytest.mark.parametrize("reply", [(404, b""), (503, b"")])
def test_an_optional_series_never_stops_a_fetch(fetch, server, reply):
    server.script = [None, reply]
    with pytest.warns(BaseModelWarning, match=f"lacks:\n    old_rate: HTTP {reply[0]}"):
        snapshot = fetch(sources=ROOT / "tests/formats/sources-2.toml", retries=0)
    assert (list(snapshot.series.index), list(snapshot.missing)) == (["gdp"], ["old_rate"])


@pytest.mark.parametrize(
    ("name", "last", "one_missed", "two_missed"),
    [
        ("gdp", "2025Q4", date(2026, 6, 10), date(2026, 9, 10)),
        ("hicp", "2025-12", date(2026, 2, 25), date(2026, 3, 20)),
        ("short_rate", "2026-06", date(2026, 8, 5), date(2026, 9, 5)),
        ("debt", "2025Q3", date(2026, 4, 25), date(2026, 7, 25)),
        ("firm_social_contribution", "2023", date(2025, 4, 28), date(2026, 4, 28)),
    ],
)
def test_a_series_is_stale_at_its_second_missed_release(name, last, one_missed, two_missed):
    [source] = read_sources(None, None, [name])
    assert not is_stale(source, pd.Period(last), one_missed)
    assert is_stale(source, pd.Period(last), two_missed)


def cut_short(handler):
    handler.answer(200, handler.server.real_reply(handler.path), {"Content-Length": 10**5})


def silent(handler):
    handler.server.closing.wait(5)


def trickle(handler):
    handler.answer(200, b"", {"Content-Length": 10**5})
    while not handler.server.closing.wait(0.01):
        handler.wfile.write(b"1")


@pytest.mark.parametrize(
    ("outage", "reason"),
    [
        ((503, b"<html>Sorry</html>"), "HTTP 503"),
        ((429, b""), "HTTP 429"),
        ((200, b"<!DOCTYPE html><p>Sorry"), "web page"),
        ((200, gzip.compress(b"x" * 999)[:-9]), "cut short"),
        (cut_short, "cut short"),
        (lambda handler: None, "closed connection"),
        (silent, "timed out"),
        (trickle, "timed out"),
        (queued("../elsewhere"), "no valid key"),
    ],
)
def test_an_outage_is_retried_a_bounded_number_of_times(fetch, server, tmp_path, outage, reason):
    timeout = 0.1 if reason == "timed out" else 10
    server.script = [outage] * 2
    with pytest.raises(DownloadError, match=f"Cannot download gdp.*{reason}"):
        fetch("gdp", "hicp", retries=1, timeout=timeout, allow_missing=True)
    assert set(server.requests) == {GDP}
    assert len(server.requests) <= 2
    assert left_behind(tmp_path) == []


def test_pauses_double_and_follow_the_service_up_to_a_limit(fetch, server, monkeypatch):
    pauses = []
    monkeypatch.setattr(services.time, "sleep", pauses.append)
    server.script = [(503, b"", {"Retry-After": after}) for after in ("", "soon", "7", "9999")]
    assert len(fetch("gdp", retries=4).series) == 1
    assert pauses == [0.001, 0.002, 7, 60]


def test_a_queued_request_is_collected_and_submitted_again_if_it_expires(fetch, server):
    data = server.real_reply(GDP)
    server.script = [queued(), job_status("EXPIRED"), queued(), job_status("PROCESSING")]
    server.script += [job_status("AVAILABLE"), (200, gzip.compress(data))]
    assert (fetch("gdp").folder / "gdp.csv").read_bytes() == data
    status, collect = (f"/eurostat/1.0/async/{step}/{JOB}" for step in ("status", "data"))
    assert server.requests == [GDP, status, GDP, status, status, collect]


def test_an_endless_queue_is_given_up(fetch, server, monkeypatch):
    monkeypatch.setattr(services, "LONGEST_QUEUE", 0.02)
    server.script = [queued(), *[job_status("PROCESSING")] * 50]
    with pytest.raises(DownloadError, match="still queued"):
        fetch("gdp")
    assert server.requests.count(GDP) == 1


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_reply_beyond_the_size_limit_is_refused(fetch, server, monkeypatch, pack):
    monkeypatch.setattr(transport, "MOST_REPLY_BYTES", 10_000)
    server.script = [(200, pack(b"1" * 10_001))]
    with pytest.raises(DownloadError, match=r"larger than 0\.01 MB"):
        fetch("gdp", area="EA21")


def test_redirects_stay_on_the_site(fetch, server, start_server):
    other = start_server()
    server.script = [(302, b"", {"Location": url + GDP}) for url in (other.url, server.url)]
    assert len(fetch("gdp").series) == 1
    assert (len(server.requests), other.requests) == (3, [])


def test_an_interruption_leaves_nothing(fetch, server, tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(services.time, "sleep", interrupt)
    server.script = [None, (503, b"")]
    with pytest.raises(KeyboardInterrupt):
        fetch("gdp", "hicp")
    assert left_behind(tmp_path) == []


def test_a_snapshot_is_never_replaced_and_shows_changes(fetch, server):
    folder = fetch("gdp").folder
    with pytest.raises(FileError, match="exists already"):
        fetch("hicp")
    assert len(server.requests) == 1
    (folder / "gdp.csv").write_text("period,x\n2020,1\n")
    with pytest.raises(FileError, match=r"gdp\.csv has changed"):
        read_snapshot(folder)
    for manifest, message in (("format = 2", "Upgrade"), ("format = 1\nseries = 3", "damaged")):
        (folder / "manifest.toml").write_text(manifest)
        with pytest.raises(FileError, match=message):
            read_snapshot(folder)


def test_bad_options_ask_for_nothing(fetch, server, tmp_path):
    for options, message in [
        ({"area": "EA2"}, "Did you mean"),
        ({"timeout": float("nan")}, "timeout"),
        ({"retries": 11}, "from 0 to 10"),
        ({"eurostat_url": tmp_path.as_uri()}, "must be http"),
        ({"eurostat_url": f"{server.url}/?x=1"}, "must be http"),
    ]:
        with pytest.raises(BaseModelError, match=message):
            fetch("gdp", **options)
    (tmp_path / "data").write_text("a file")
    with pytest.raises(FileError, match="Cannot write"):
        fetch("gdp")
    assert server.requests == []


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('series."../x" = ["A.B", ""]', "cannot name a file"),
        ('series.x = ["A.B/../C", ""]', "not the key of one series"),
        ('series.x = ["A..B", ""]', "no wildcard"),
        ('series.x = ["A.{area}", ""]', "needs a code"),
        ('series.x = "A.B"', "write x as"),
        ("seris = 1", "Did you mean 'series'"),
        ("series = 1", "must be a table"),
        ('lag_days = "soon"', "must be a whole number"),
        ("", "from 1 to 1000 series"),
    ],
)
def test_faults_in_a_list_of_series(tmp_path, lines, message):
    file = tmp_path / "list.toml"
    file.write_text(f'format = 1\n[[group]]\nservice = "ecb"\n{lines}')
    with pytest.raises(FileError, match=message):
        source_table(file)


def test_the_command_prints_what_it_saved(command, server, tmp_path):
    status, output, errors = command("data", "fetch", "--series", "gdp,hicp", *server.flags)
    assert (status, errors) == (0, f"Wrote {left_behind(tmp_path)[0].relative_to(tmp_path)}\n")
    assert [line.split()[:2] for line in output.splitlines()[1:]] == [
        ["gdp", "eurostat"],
        ["hicp", "ecb"],
    ]


def test_the_command_takes_a_list_and_names_its_flags(command, server, tmp_path):
    (tmp_path / "own.toml").write_text(
        'format = 1\n[[group]]\nservice = "ecb"\n'
        'series = { a = ["EXR.M.A", ""], b = ["EXR.M.B", ""] }'
    )
    arguments = ["data", "fetch", "out", "--sources", "own.toml", "--csv", "-", *server.flags]
    server.script = [(404, b"")]
    status, _, errors = command(*arguments)
    assert status == 2
    assert "--allow-missing keeps the rest" in errors
    server.script = [(404, b"")]
    status, output, errors = command(*arguments, "--allow-missing")
    assert status == 0
    assert output.splitlines()[1].startswith("b,ecb,EXR.M.B,")
    assert "warning: The snapshot lacks" in errors
