"""The page in Chromium, used as an economist would."""

import importlib.util
import shutil
import tomllib

import pytest

from scenarios import Study
from tests.shared_files import require

MARKUP = '<img src=x onerror="window.ran=1"><script>window.ran=1</script>'


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    require(chromium and importlib.util.find_spec("playwright"), "needs Chromium and playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver, driver.chromium.launch(executable_path=chromium) as own:
        yield own


@pytest.fixture
def page(browser, server):
    """Fails if the page has a script error, or asks anyone but its server for anything."""
    address, faults, requests = f"http://127.0.0.1:{server.port}/", [], []
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda note: "Security Policy" in note.text and faults.append(note))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        yield settled(page)
    assert faults == []
    assert [url for url in requests if not url.removeprefix("blob:").startswith(address)] == []


def key(name):
    return f'[data-key="{name}"]'


def settled(page):
    page.wait_for_selector("main[aria-busy=false]")
    return page


def figures(page, row):
    """For each line of a row of the annual table, its numbers."""
    lines = settled(page).locator(f'#annual [data-row="{row}"] tr').all()
    cells = [line.locator("td").all_inner_texts() for line in lines]
    return [[float(cell.replace("−", "-")) for cell in line] for line in cells]


def downloaded(page, name):
    with settled(page).expect_download() as download:
        page.click(f'[data-download="{name}"]')
    return download.value.path().read_text(encoding="utf-8")


def opened(page, text, name="mine.toml"):
    with page.expect_response("**/api/results"):
        page.set_input_files("#files", {"name": name, "mimeType": "", "buffer": text.encode()})
    return settled(page)


def test_a_scenario_built_by_clicks_shows_what_its_file_gives(page, tmp_path):
    (first,) = figures(page, "gdp_growth")
    page.click("#pin")
    page.wait_for_selector(".pinned")
    page.fill(key("shock 0 size"), "0,5")
    page.select_option(key("shock 0 start"), index=3)
    page.select_option(key("shock 0 financed_by"), "indirect_tax")
    page.fill(key("shock 0 share"), "40")
    settled(page).click("[data-part=blocks] > summary")
    page.select_option(key("modality wages"), "adaptive")
    settled(page).click(".panel[data-variable=short_rate]")
    page.click(".equation >> text=smoothing")
    assert 0 < settled(page).locator("input:focus").bounding_box()["y"] < 800
    page.fill("input:focus", "0.7")
    page.click("text=All charts")
    assert settled(page).locator(".faulty").count() == 0
    now, pinned = figures(page, "gdp_growth")
    assert pinned == first
    assert page.locator("[data-variable=gdp] .path").count() == 2

    text = downloaded(page, "scenario.toml")
    saved = tomllib.loads(text)
    measure = {"name": "government_investment", "percent_of_gdp": 0.5, "quarters": 8}
    measure |= {"start": saved["start"].replace("Q1", "Q3"), "financed_by": {"indirect_tax": 0.4}}
    assert saved["shock"] == [measure]
    assert saved["modalities"] == {"wages": "adaptive"}
    assert saved["parameters"] == {"monetary_policy.smoothing": 0.7}
    (tmp_path / "s.toml").write_text(text, encoding="utf-8")
    annual = Study.load(tmp_path / "s.toml").run().annual().xs("gdp_growth", level="variable")
    assert now == pytest.approx(annual["difference"].tolist(), abs=0.00501)

    page.click("text=Restore")
    assert figures(page, "gdp_growth") == [first, first]
    page.click("#undo")
    assert figures(page, "gdp_growth") == [now, first]


def test_walking_the_graph_errors_and_a_member_on_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 740})
    page.click(".panel[data-variable=gdp]")
    settled(page).click(".reads [data-variable=consumption]")
    assert "Private consumption" in settled(page).inner_text("#inspector h2")
    assert "hand_to_mouth" in page.inner_text(".equation")
    assert "Desired consumption" in page.inner_text("#contributions")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.go_back()
    page.wait_for_selector("#inspector[data-variable=gdp]")
    page.click("text=All charts")

    settled(page).fill(key("shock 0 size"), "1,000")
    assert "Size needs a number" in settled(page).inner_text("#error")
    page.fill(key("shock 0 size"), "1")
    page.fill(key("shock 0 quarters"), "-3")
    assert "quarters" in settled(page).inner_text("#error")
    assert page.locator("main.stale .card.faulty").count() == 1
    page.fill(key("shock 0 quarters"), "4")
    assert page.is_disabled(f"{key('shock 0 unit')} option[value=billions]")

    # The form is rebuilt for the new model while the title is being typed.
    page.select_option(key("shock 0 member"), "de")
    page.locator(key("title")).press_sequentially("Roads")
    settled(page).keyboard.press("Tab")
    assert 'title = "Roads"' in settled(page).input_value("#text")
    assert figures(page, "de_gdp_growth")[0][0] > 2 * figures(page, "gdp_growth")[0][0] > 0
    assert page.inner_text("#error") == ""
    assert "Every behavioural coefficient" in page.inner_text("#tables")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_an_opened_file_loses_nothing_and_its_text_stays_text(page):
    text = f"""# {MARKUP}
format = 1
title = '{MARKUP}'
description = '{MARKUP}'
model = "new_keynesian"
variables = ["inflation"]
quarters = 8
separately = true
[[shock]]
variable = "cost_shock"
size = [0.1, 0.2]
surprises = true
label = '{MARKUP}'
[[shock]]
variable = "cost_shock"
size = 0.1
label = "other"
"""
    opened(page, text)
    assert page.inner_text("#error") == ""
    assert page.input_value(key("title")) == page.input_value(key("description")) == MARKUP
    assert "surprises: yes" in page.inner_text('[data-item="shock 0"]')
    assert "Separately yes" in page.inner_text("#rest")
    page.click("#pin")
    page.wait_for_selector(".pinned")
    for place in ("#rest", "#legend", "#annual", ".pin"):
        assert MARKUP in settled(page).inner_text(place)
    saved = downloaded(page, "scenario.toml")
    assert tomllib.loads(saved) == tomllib.loads(text)
    assert saved.startswith(f"# {MARKUP}\n")
    assert "&lt;img src=x" in (report := downloaded(page, "report.html"))
    assert "<img src=x" not in report

    page.click(".panel")
    assert MARKUP in settled(page).inner_text("#inspector")
    bad = {"name": "b.toml", "mimeType": "", "buffer": f"format = 1\n'{MARKUP}' = 1".encode()}
    page.set_input_files("#files", bad)
    assert "<img src=x" in page.inner_text("#error .message")
    assert page.input_value(key("title")) == MARKUP
    assert page.locator("img, body script").count() == 0
    assert page.evaluate("window.ran") is None
