"""Keeps the solver's working memory in the process between solves."""

from functools import cache

import numpy as np


@cache
def keep_freed_memory() -> None:
    """glibc returns freed memory to the system, until it has seen a block this large freed.

    Mapping it afresh would take a fifth of each solve. The block itself is never touched.
    """
    np.empty(16 * 2**20, np.uint8)
