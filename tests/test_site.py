"""The manual's site, opened from disk in Chromium."""

import importlib.util
import shutil
import subprocess
import sys

import pytest

from tests.shared_files import ROOT, require


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    require(importlib.util.find_spec("mkdocs"), "needs the extra docs")
    folder = tmp_path_factory.mktemp("site")
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    done = subprocess.run(build, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="module")
def browser():
    require(importlib.util.find_spec("playwright") and shutil.which("chromium"), "needs Chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser):
    context = browser.new_context(offline=True)
    page, requests = context.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    yield page
    context.close()
    assert [url for url in requests if not url.startswith(("file:", "data:"))] == []


def test_search_works_with_no_server(browser, site, page):
    page.goto((site / "index.html").as_uri())
    page.click("input[name=query]")
    page.keyboard.type("polynomial")
    page.wait_for_selector(".md-search-result__link[href*=glossary]", timeout=120_000)


def test_equations_are_typeset_and_fit_a_phone(browser, site, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto((site / "model.html").as_uri())
    written = (ROOT / "docs/model.md").read_text(encoding="utf-8").count("```math")
    equations = page.locator(".equation:has(math)").all_text_contents()
    assert len(equations) == written > 200
    assert [text for text in equations if "\\" in text] == []
    assert page.evaluate("document.documentElement.scrollWidth") == 390
