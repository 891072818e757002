"""The statistics behind the model: which series, and how to download them."""

from calibration.sources.catalogue import source_table
from calibration.sources.snapshot import Snapshot, fetch_data, read_snapshot

__all__ = ["Snapshot", "fetch_data", "read_snapshot", "source_table"]
