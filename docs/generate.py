"""Writes the model reference and the manual's charts from the blocks: python docs/generate.py."""

from __future__ import annotations

import shutil
from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from model_page import reference

from calibration import euro_area, euro_area_members
from scenarios import Study, compare, shocks, spillovers

DOCS = Path(__file__).parent


def draw_dependencies(file: Path) -> None:
    graph = euro_area("full").block_graph()
    names = [name for name in graph if graph.degree(name)]
    matrix = nx.to_numpy_array(graph, names).T
    figure = Figure(figsize=(9.5, 9.5), layout="constrained")
    axis = figure.add_subplot()
    axis.imshow(
        matrix + 0.5 * np.eye(len(names)), cmap=ListedColormap(["white", "#DDD", "#0072B2"])
    )
    axis.set_xticks(range(len(names)), names, rotation=90, fontsize=8)
    axis.set_yticks(range(len(names)), names, fontsize=8)
    for set_ticks in (axis.set_xticks, axis.set_yticks):
        set_ticks(np.arange(len(names) + 1) - 0.5, minor=True)
    axis.grid(which="minor", color="#E0E0E0", linewidth=0.5)
    axis.tick_params(which="both", length=0)
    axis.set_title("The block in each row reads the marked blocks (full expectations)", loc="left")
    figure.savefig(file, dpi=100)


def photograph(html: str, file: Path) -> None:
    """A report, down to the end of its annual table. This needs Chromium."""
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("google-chrome")
    with sync_playwright() as driver, driver.chromium.launch(executable_path=path) as browser:
        page = browser.new_page(viewport={"width": 900, "height": 1400})
        page.set_content(html)
        bottom = page.evaluate("document.querySelector('section').getBoundingClientRect().bottom")
        page.screenshot(path=file, clip={"x": 0, "y": 0, "width": 900, "height": bottom + 20})


def main() -> None:
    (DOCS / "model.md").write_text(reference() + "\n", encoding="utf-8")
    draw_dependencies(DOCS / "images/dependencies.png")
    costing = Study.load(DOCS.parent / "examples/costing.toml").run()
    photograph(costing.to_html(), DOCS / "images/report.png")
    costing.comparison.plot(
        ["gdp", "hicp_inflation_yoy", "debt_ratio"], file=DOCS / "images/costing.png"
    )
    model, shock = euro_area(), shocks.policy_rate(100)
    compare(model, shock, expectations=["var", "hybrid", "full"]).plot(
        ["gdp", "inflation", "short_rate"], file=DOCS / "images/policy_shock.png"
    )
    shown = ["gdp", "consumption", "permanent_labour", "inflation", "long_rate", "exchange_rate"]
    compare(model, shock, expectations=model.settings).plot(
        shown, title="A 100bp rise in the policy rate", file=DOCS / "images/expectations.png"
    )
    spillovers(euro_area_members("all")).plot(
        title="Public investment of 1% of GDP for two years: GDP in percent",
        file=DOCS / "images/spillovers.png",
    )


if __name__ == "__main__":
    main()
