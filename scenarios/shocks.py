"""The public path of `scenarios.library.shocks`."""

import sys

from scenarios.library import shocks
from scenarios.library.shocks import *  # noqa: F403

sys.modules[__name__] = shocks
