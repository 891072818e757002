"""The history from the published files, built once for all the tests that read it."""

from functools import cache

from calibration.history import load_history
from tests.shared_files import shared_file


@cache
def published_history():
    return load_history(shared_file("data"))
