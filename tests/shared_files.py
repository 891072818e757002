"""Files that the project may not ship: absent ones skip a test, except in CI."""

import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("BASE_MODEL_SHARED", ROOT.parent / "shared"))
# No installation can supply these, so they skip in CI too.
posix_only = pytest.mark.skipif(not hasattr(os, "wait4"), reason="needs POSIX system calls")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def require(available, reason):
    if available:
        return
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI must not skip")
    pytest.skip(reason)


def shared_file(relative):
    path = SHARED / relative
    require(path.exists(), f"needs ../shared/{relative}")
    return path
