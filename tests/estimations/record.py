"""The kept output of the estimations that docs/validation.md reports.

printed.txt has each command after "$ ", and then what it printed. modes.csv has the column `mode`
of the parameters.csv that they wrote. To renew both, run the page's commands again.
"""

from pathlib import Path

FOLDER = Path(__file__).parent


def outputs():
    text = (FOLDER / "printed.txt").read_text(encoding="utf-8")
    return dict(part.split("\n", 1) for part in f"\n{text}".split("\n$ ")[1:])


def printed_by(command):
    return outputs()[" ".join(command.replace("\\\n", " ").split())]
