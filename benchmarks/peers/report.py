"""Timings as a table and as CSV."""

from __future__ import annotations

import csv
import io
import sys
from collections.abc import Sequence
from dataclasses import dataclass

OURS = "base-model"
TOOLS = (OURS, "dynare", "modelflow")


@dataclass(frozen=True)
class Timing:
    """`megabytes` is the peak of the whole process, and `gap` the distance from our answer."""

    case: str
    tool: str
    seconds: float
    megabytes: float
    version: str = ""
    gap: float | None = None


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def as_csv(timings: Sequence[Timing]) -> str:
    text = io.StringIO()
    rows = [(timing.case, timing.tool, f"{timing.seconds:.6g}") for timing in timings]
    csv.writer(text, lineterminator="\n").writerows([("case", "tool", "seconds"), *rows])
    return text.getvalue()


def as_table(timings: Sequence[Timing]) -> str:
    width = max((len(timing.case) for timing in timings), default=4) + 2
    lines = [f"{'case':{width}}{'tool':18}{'seconds':>9}{'peak MB':>9}{'gap':>9}"]
    ratios = []
    for case in dict.fromkeys(timing.case for timing in timings):
        entries = [timing for timing in timings if timing.case == case]
        for timing in entries:
            gap = "" if timing.gap is None or timing.tool == OURS else f"{timing.gap:9.0e}"
            tool = f"{timing.tool} {timing.version}"
            lines.append(
                f"{case:{width}}{tool:18}{timing.seconds:9.4f}{timing.megabytes:9.0f}{gap}"
            )
        seconds = {timing.tool: timing.seconds for timing in entries}
        if (own := seconds.pop(OURS, None)) and seconds:
            peer = min(seconds, key=seconds.__getitem__)
            ratios.append(f"{case:{width}}{peer:18}{seconds[peer] / own:9.1f}")
    if ratios:
        lines += ["", "The fastest peer's time over base-model's", *ratios]
    return "\n".join(lines)
