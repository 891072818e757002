"""Process-wide settings are as they were after use from several threads."""

import gc
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from base_model import BaseModelWarning, Shock
from base_model.jobs.notices import announce, withheld
from base_model.jobs.threads import one_thread, warning_filter
from base_model.series import read_series
from tests.toy_models import asset_price


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.mark.parametrize("borrow", [one_thread, lambda: warning_filter("ignore", FutureWarning)])
def test_the_first_to_come_may_leave_first(borrow):
    with threadpool_limits(2, user_api="blas"):
        before = blas_threads(), list(warnings.filters)
        first, second = borrow(), borrow()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert (blas_threads(), warnings.filters) != before
        second.__exit__(None, None, None)
        assert (blas_threads(), warnings.filters) == before


def test_threads_that_simulate_and_read_workbooks_leave_nothing_behind(tmp_path):
    file = tmp_path / "oil.xlsx"
    pd.DataFrame({"quarter": ["2026Q1", "2026Q2"], "oil": [1, 2]}).to_excel(file, index=False)

    def job(size):
        shock = Shock("x", size * read_series(file)["oil"].iloc[1])
        return asset_price().simulate(shock, 4).deviations["x"].iloc[0]

    job(1)  # Imports may add filters of their own.
    with threadpool_limits(2, user_api="blas"):
        before = blas_threads(), list(warnings.filters), gc.isenabled()
        with ThreadPoolExecutor(6) as pool:
            assert list(pool.map(job, range(24))) == pytest.approx(range(0, 48, 2))
        assert (blas_threads(), warnings.filters, gc.isenabled()) == before


def test_one_thread_does_not_withhold_the_cautions_of_another():
    with withheld() as kept, pytest.warns(BaseModelWarning, match="theirs"):
        announce(["mine"])
        other = threading.Thread(target=announce, args=(["theirs"],))
        other.start()
        other.join()
    assert kept == ["mine"]
