"""From a loopback server to a history, with each series as long as its service has it."""

import shutil
from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model.errors import BaseModelWarning, FileError
from base_model.recipes import apply_recipe
from base_model.recipes.document import read_recipe
from calibration.history import load_history
from calibration.history.folders import RECIPES
from calibration.sources import snapshot as snapshot_module
from calibration.sources.catalogue import read_sources
from tests.calibration.history.shared_history import published_history
from tests.shared_files import shared_file

SOURCES = read_sources(None, None)
# Where the services' series start, if later than 1995. The US three-month rate stops early.
STARTS = {
    "house_price": "2005",
    "housing_wealth": "2009",
    "firm_loan_rate": "2003",
    "mortgage_rate": "2003",
    "foreign_overnight_rate": "2018Q2",
    "unemployment_rate": "2000",
    "debt": "2000",
    "disposable_income": "1999",
    "household_direct_tax": "1999",
    "nominal_household_investment": "1999",
}
ENDS = {"foreign_short_rate": "2023Q2"}
RAW_NAMES = {
    "effective_exchange_rate": "effective_rate",
    "nominal_household_investment": "household_investment",
    "early_house_price": "house_price",
    "foreign_overnight_rate": "foreign_short_rate",
}


@cache
def replies(folder):
    """The published files, written as the services would send them: by month, or unadjusted."""
    defined = read_recipe(RECIPES / "published_files.toml", None).definitions
    raw = {source: f"raw_{RAW_NAMES.get(source.name, source.name)}" for source in SOURCES}
    raw = {source: name for source, name in raw.items() if name in defined}
    raw |= {source: "dollar_rate" for source in SOURCES if source.name == "dollar_rate"}
    (folder / "raw.toml").write_text(
        'format = 1\ninclude = "published_files.toml"\n[variables]\n'
        + "\n".join(f'copy_{source.name} = {{ take = "{name}" }}' for source, name in raw.items())
    )
    values = apply_recipe(folder / "raw.toml", shared_file("data"), library=RECIPES).values
    sent = {}
    for source in raw:
        span = slice(STARTS.get(source.name, "1995"), ENDS.get(source.name, "2023Q3"))
        series, frequency = values[f"copy_{source.name}"][span].dropna(), source.key.split(".")[1]
        if source.description.endswith("NSA") and source.name != "hicp_energy":
            series *= np.exp(0.02 * np.array([-1, 1, -2, 2]))[series.index.quarter - 1]
        if source.name == "foreign_overnight_rate":
            series -= 0.25
        if frequency == "M":
            months = pd.period_range(series.index[0].start_time, periods=3 * len(series), freq="M")
            series = series.repeat(3).set_axis(months)
        elif frequency == "A":
            series = series.groupby(series.index.year).sum(min_count=4).dropna()
        reply = {"KEY": source.key, "TIME_PERIOD": series.index, "OBS_VALUE": series.to_numpy()}
        sent[source.name] = pd.DataFrame(reply).to_csv(index=False).encode()
    return sent


@pytest.fixture
def fetched(fetch, server, tmp_path_factory, monkeypatch):
    """A snapshot of November 2023, for which no series of 21 members existed yet."""
    sent = replies(tmp_path_factory.getbasetemp())

    class November(date):
        today = staticmethod(lambda: date(2023, 11, 1))

    def make(*refused, **options):
        keys = {(s.fallbacks or [s.key])[0]: s.name for s in SOURCES if s.name not in refused}

        def answer(handler):
            name = keys.get(".".join(handler.path.partition("?")[0].split("/")[-2:]))
            handler.answer(*((200, sent[name]) if name in sent else (404, b"No results found.")))

        server.script = [answer] * 3 * len(SOURCES)
        with pytest.warns(BaseModelWarning, match="lacks|fallback area"):
            return fetch(**options).folder

    monkeypatch.setattr(snapshot_module, "date", November)
    return make


def test_a_snapshot_gives_the_same_history(fetched):
    folder = fetched()
    folder.with_name("2023-01-01").mkdir()
    found, published = load_history(folder.parent), published_history()
    assert (str(found.start), str(found.end)) == ("2000Q1", "2023Q3")
    expected = published.levels[: found.end]
    same = ["gdp", "consumption", "short_rate", "oil_price", "foreign_short_rate"]
    assert_allclose(found.levels[same], expected[same], rtol=1e-8)
    # These rest on HP trends, which depend on the span.
    trended = ["exports", "employment"]
    assert_allclose(found.levels[trended], expected[trended], rtol=0.003)
    close = ["hicp", "government_revenue", "debt", "firm_social_contribution", "house_price"]
    assert_allclose(found.levels[close], expected[close], rtol=0.02)
    assert found.status[["world_demand", "household_direct_tax"]].tolist() == ["filled", "observed"]


def test_a_snapshot_without_the_longer_series_says_what_stands_in(fetched, tmp_path):
    """As stored by the first release, whose list had neither of the two."""
    folder = fetched("early_house_price", "foreign_overnight_rate")
    with pytest.warns(BaseModelWarning, match="early_house_price.csv: HTTP 404: No results"):
        found = load_history(folder)
    assert str(found.start) == "2000Q1"
    ratio = found.levels["house_price"] / found.levels["nominal_gdp"]
    assert_allclose(ratio[:"2004"], ratio["2005Q1"])

    bare = shutil.copytree(folder, tmp_path / "bare", ignore=shutil.ignore_patterns("*.toml"))
    lines = (bare / "debt.csv").read_text().splitlines()
    (bare / "debt.csv").write_text("\n".join([lines[0], *lines[9:]]))
    with pytest.warns(BaseModelWarning) as caught:
        assert str(load_history(bare).start) == "2002Q1"
    assert "because debt starts in 2002Q1" in str(caught[-1].message)


def test_each_needed_series_that_is_missing_comes_with_its_reason(fetched):
    folder = fetched("gdp", "subsidies", allow_missing=True)
    with pytest.raises(FileError) as caught:
        load_history(folder.parent)
    assert "gdp.csv: HTTP 404: No results found. (namq_10_gdp" in str(caught.value)
    assert "subsidies.csv: HTTP 404: No results found. (GFS.Q.N.I10" in str(caught.value)


def test_a_series_is_optional_exactly_if_the_recipe_can_do_without_it():
    definitions = read_recipe(RECIPES / "snapshot.toml", None).definitions.values()
    reads = [each.steps[0].arguments for each in definitions if each.steps[0].name == "read"]
    needed = {read["read"] for read in reads if not read.get("optional")}
    assert needed == {f"{source.name}.csv" for source in SOURCES if not source.optional}
    assert {read["read"] for read in reads} <= {f"{source.name}.csv" for source in SOURCES}
