import numpy as np
import pytest
from numpy.testing import assert_allclose

from base_model.solver.recurrence import Recurrence


@pytest.mark.parametrize("quarters", [1, 13, 14, 57, 200])
@pytest.mark.parametrize("starts_off_zero", [False, True])
def test_pairing_quarters_gives_what_a_loop_gives(quarters, starts_off_zero):
    random, copied = np.random.default_rng(quarters), np.array([0, 2, 4])
    matrix = np.vstack([random.uniform(-0.2, 0.2, (4, 7)), np.eye(7)[copied]])
    rows = np.pad(random.standard_normal((quarters, 4)), ((0, 0), (0, 3)))
    rows[0, 4:] = starts_off_zero
    expected = rows.copy()
    for quarter in range(1, quarters):
        expected[quarter] += matrix @ expected[quarter - 1]
    Recurrence(matrix, copied).accumulate(rows)
    assert_allclose(rows, expected, atol=1e-12)
