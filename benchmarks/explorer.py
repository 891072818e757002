"""CPU time from a change in the explorer's form to its charts and annual table.

Run `python -m benchmarks.explorer`. It needs the extra `dev`, and Chromium.
"""

import shutil
import statistics
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from scenarios.explorer.server import LOOPBACK, listening
from scenarios.explorer.session import Session

_FORECAST = Path(__file__).parents[1] / "examples" / "invented_forecast.csv"
# The page opens under var, so the last switch is a return to a setting that was solved before.
_SETTINGS = ("financial", "hybrid", "full", "var")
_SMOOTHING = "monetary_policy.smoothing"


@contextmanager
def _page() -> Iterator[Page]:
    session = Session()
    with closing(session.files), listening(session) as server, sync_playwright() as driver:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with driver.chromium.launch(executable_path=shutil.which("chromium")) as browser:
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.set_default_timeout(300_000)
            page.goto(f"http://{LOOPBACK}:{server.port}/")
            _settle(page)
            yield page
        server.shutdown()


def _settle(page: Page) -> None:
    page.wait_for_selector("main[aria-busy=false]")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    if fault := page.inner_text("#error"):
        raise RuntimeError(fault)


def _stopwatch(page: Page) -> Callable[..., float]:
    """Times an action: the server's threads in this process, plus the page's own thread."""
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def spent() -> float:
        metrics = tools.send("Performance.getMetrics")["metrics"]
        drawing = next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")
        return time.process_time() - time.thread_time() + drawing

    def timed(action: Callable[..., object], key: str, *arguments: str) -> float:
        before = spent()
        action(f'[data-key="{key}"]', *arguments)
        _settle(page)
        return spent() - before

    return timed


def _rows(page: Page, baseline: str) -> None:
    timed = _stopwatch(page)

    def median(key: str, values: list[float]) -> float:
        return statistics.median(timed(page.fill, key, str(value)) for value in values)

    for setting in _SETTINGS:
        switch = timed(page.click, f"setting {setting}")
        size = median("shock 0 size", [0.6, 0.7, 0.8, 0.9, 1.1])
        page.fill('[data-key="find parameter"]', _SMOOTHING)
        page.keyboard.press("Enter")
        _settle(page)
        parameter = median(f"parameter {_SMOOTHING}", [0.8, 0.82, 0.84])
        page.click(".parameter .remove")
        _settle(page)
        print(f"{baseline:14}{setting:11}{size:6.2f}{parameter:11.2f}{switch:9.2f}", flush=True)


def main() -> None:
    print(f"{'baseline':14}{'setting':11}{'size':>6}{'parameter':>11}{'setting':>9}")
    with _page() as page:
        page.click("[data-part=parameters] > summary")
        _rows(page, "steady growth")
        page.select_option('[data-key="shock 0 member"]', "de")
        _settle(page)
        _rows(page, "Germany")
        page.select_option('[data-key="shock 0 member"]', index=0)
        page.fill('[data-key="start"]', "2027Q1")
        page.keyboard.press("Tab")
        page.set_input_files("#forecast", _FORECAST)
        page.wait_for_selector(f"#source:has-text('{_FORECAST.name}')")
        _settle(page)
        _rows(page, "forecast")


if __name__ == "__main__":
    main()
