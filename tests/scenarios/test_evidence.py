import pytest

from base_model import Impose
from calibration import euro_area
from scenarios.papers.replications import evidence


def test_each_outside_figure_is_shown_beside_ours_misses_included():
    found = evidence.replicate("default")
    checks = {check.check: check for check in found.checks}
    assert len(checks) == 10
    assert {check.holds for check in found.checks} == {True, False}
    oil = euro_area().simulate(Impose("oil_price", 1, permanent=True), 16).deviations
    shown = checks["oil +1% (e): potential after four years"]
    assert shown.value == pytest.approx(oil["potential_output"][16])
    assert shown.holds == (round(shown.value, 2) == -0.02)
    assert "abstracts and press reports" in " ".join(found.notes)
