"""The command on awkward machines, and requests beyond the stated limits."""

import os
import shutil
import subprocess
import sys

import pytest

from scenarios import Study, shocks
from tests.shared_files import ROOT, linux_only

PACKAGES = ("base_model", "blocks", "calibration", "scenarios")
LAUNCHER = "import sys; from scenarios.cli import main; sys.exit(main())"


def test_with_no_home_no_display_a_read_only_install_and_clashing_scripts(tmp_path):
    site, work = tmp_path / "site", tmp_path / "work"
    for package in PACKAGES:
        shutil.copytree(
            ROOT / package, site / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    # Like an installed command, the launcher lies outside the user's folder.
    (site / "launch.py").write_text(LAUNCHER)
    work.mkdir()
    for package in PACKAGES[1:]:
        (work / f"{package}.py").write_text("raise SystemExit('the wrong file was imported')")
    before = sorted(site.rglob("*"))
    blocked = str(work / "blocks.py" / "home")  # nothing can be made below a file, even by root
    environment = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and "MPL" not in k}
    environment |= dict.fromkeys(("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"), blocked)
    environment |= {"PYTHONDONTWRITEBYTECODE": "1", "PYTHONIOENCODING": "ascii"}
    try:
        for path in (site, *before):
            path.chmod(0o555)
        for arguments in (["irf", "policy_rate", "--plot", "a.png"], ["describe", "trade"]):
            command = [sys.executable, site / "launch.py", *arguments]
            subprocess.run(command, cwd=work, env=environment, check=True, capture_output=True)
    finally:
        for path in (site, *before):
            path.chmod(0o755)
    assert (work / "a.png").stat().st_size > 10_000
    assert sorted(site.rglob("*")) == before


BEYOND_LIMITS = """
import itertools, resource
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
from base_model import *
from calibration import euro_area, monetary_union
from scenarios import Study, compare
from tests.toy_models import model_of

def nested(block, levels, step):
    formula = block.x[-1]
    for _ in range(levels):
        formula = step(formula)
    return [block.x == formula]

with open(HUGE, "wb") as stream:
    stream.truncate(2**33)
with open(DEEP, "w") as stream:
    stream.write("format = 1\\na = " + "[" * 10**5 + "]" * 10**5)
model, shock = euro_area(), Shock("consumption", 0.01)
requests = [
    lambda: model.simulate(shock, 10**9),
    lambda: model.simulate(shock, horizon=10**9),
    lambda: model.baseline(10**9),
    lambda: Shock("consumption", 1, quarters=10**12),
    lambda: Shock("consumption", itertools.count()),
    lambda: Scenario([shock] * 10**5),
    lambda: model.simulate(Shock("consumption", 1e-4, permanent=True, surprises=True), 4000),
    lambda: model.response_matrix("short_rate", quarters=4000),
    lambda: simulate_draws(model, {"consumption": 0.01}, draws=10**9),
    lambda: simulate_draws(model, {"consumption": 0.01}, draws=10**6, quarters=4000),
    lambda: compare(model, shock, parameters=dict.fromkeys(model.parameters, (0, 1))),
    lambda: monetary_union([f"m{n}" for n in range(1000)]),
    lambda: model_of(lambda b: [b.x == b.x[-(10**9)]]),
    lambda: model_of(lambda b: nested(b, 5000, exp)),
    lambda: model_of(lambda b: nested(b, 60, lambda f: f / f)),
    lambda: read_series(HUGE),
    lambda: Study.load(HUGE),
    lambda: Study.load(DEEP),
]
for number, request in enumerate(requests):
    try:
        request()
    except BaseModelError:
        continue
    raise SystemExit(f"request {number} was not refused")
"""


@linux_only
def test_requests_beyond_the_limits_are_refused_under_a_memory_cap(tmp_path):
    files = f"HUGE, DEEP = {str(tmp_path / 'huge.csv')!r}, {str(tmp_path / 'deep.toml')!r}"
    done = subprocess.run(
        [sys.executable, "-c", files + BEYOND_LIMITS],
        cwd=ROOT,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr[-2000:]


@pytest.mark.parametrize(
    ("fault", "code"), [(KeyboardInterrupt(), 130), (OSError(28, "No space"), 2)]
)
def test_an_interrupt_or_a_full_disk_leaves_a_whole_earlier_report(
    command, tmp_path, monkeypatch, fault, code
):
    def report(size):
        Study(shocks.oil_price(size), quarters=4, variables="gdp").save("s.toml")
        return ("run", "s.toml", "--out", "out")

    command(*report(10))
    before = {file: file.read_bytes() for file in (tmp_path / "out").iterdir()}
    arguments, writes = report(20), iter(range(2))

    def fail_on_the_third_file(_):
        if next(writes, None) is None:
            raise fault

    monkeypatch.setattr("os.fsync", fail_on_the_third_file)
    assert command(*arguments)[0] == code
    assert {file: file.read_bytes() for file in (tmp_path / "out").iterdir()} == before
