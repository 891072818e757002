"""Recognise one period label, without deciding what only its neighbours can settle."""

from __future__ import annotations

import datetime
import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

Kind = Literal[
    "annual", "quarterly", "monthly", "daily", "day or month first", "quarter or month", "counted"
]


class Label(NamedTuple):
    """`part` is the quarter, month or count. In 01/02/2024, `day` is 1 and `part` is 2."""

    kind: Kind
    year: int
    part: int = 1
    day: int = 1
    short_year: bool = False


# English, German, French, Spanish, Italian, Dutch, Portuguese and Scandinavian, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco marts",
    "april avril abril aprile",
    "may mai mayo maggio mei maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"  # juin or juillet
}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_CENTURY_PIVOT = 50
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)

_PIECES = {
    "YEAR": r"(?P<year>[12]\d{3})",
    "YY": r"'?(?P<year>[12]\d{3}|\d\d)",
    "QUARTER": r"(?:q|qtr|quarter|quartal|t|trim|trimestre|k[wv]?|kwartaal|kvartal|vj|vierteljahr)",
    "PART": r"(?P<part>\d\d?)",
    "ROMAN": r"(?P<part>iv|i{1,3})",
    "NAME": r"(?P<part>[a-z]{3,10})",
    "DAY": r"(?P<day>\d\d?)",
    "TH": r"(?:st|nd|rd|th|er|e|o)?",
    "TIME": r"(?:[ t]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?(?: ?(?:z|utc|[-+]\d\d:?\d\d))?)?",
    "~": r"[-_/.:, ]{0,3}",
}
_SPELLINGS: list[tuple[Kind, str]] = [
    ("daily", r"YEAR[-/.]PART[-/.]DAYTIME"),
    ("annual", r"(?P<year>1[5-9]\d\d|2[0-4]\d\d)(?:\.0+|~(?:a|a1|y|jj00)| \[yr\d{4}\])?"),
    # An estimate, a forecast or a projection.
    ("annual", r"(?P<year>20\d\d)(?:[efp]| ?\((?:est|proj|fore|prog|prev)[a-z]*\.?\))"),
    ("quarterly", r"YY~(?!kw\d\b)QUARTER~PART"),
    ("quarterly", r"(?!kw)QUARTER~(?P<part>[1-4])~YY"),
    ("quarterly", r"(?P<part>[1-4])TH~QUARTER~YY"),
    ("quarterly", r"YEAR~PARTTH~QUARTER"),
    ("quarterly", r"YEAR~(?:QUARTER~)?ROMAN(?:~QUARTER)?"),
    ("quarterly", r"q?ROMAN~(?:QUARTER~)?YEAR"),
    ("monthly", r"YEAR~mm?~PART"),
    ("monthly", r"m(?P<part>\d\d?)~YEAR"),
    ("monthly", r"YEAR[-/.:_ ](?P<part>\d\d)"),
    ("monthly", r"YEAR[-/:_](?P<part>[5-9])"),
    ("monthly", r"(?P<part>\d\d|[5-9])[-/.]YEAR"),
    ("quarter or month", r"YEAR[-/.:_](?P<part>[1-4])"),
    ("quarter or month", r"(?P<part>[1-4])[-/]YEAR"),
    ("monthly", r"YEAR~NAME"),
    ("monthly", r"NAME~YY"),
    ("daily", r"DAYTH~NAME~YYTIME"),
    ("daily", r"NAME~DAYTH[-/, ]{1,2}YYTIME"),
    ("daily", r"YEAR~NAME~DAY"),
    ("daily", r"DAY\. ?PART\. ?YYTIME"),
    ("day or month first", r"DAY/PART/YYTIME"),
    ("day or month first", r"DAY-PART-YEARTIME"),
]
# These are as likely to be values, so they count only in a column known to hold periods.
_NUMERIC_SPELLINGS: list[tuple[Kind, str]] = [
    ("daily", r"YEAR(?P<part>\d\d)(?P<day>\d\d)"),
    ("monthly", r"YEAR(?P<part>\d\d)"),
    ("counted", r"q?(?P<part>-?\d{1,3})(?:\.0+)?"),
]


def _compiled(spellings: list[tuple[Kind, str]]) -> list[tuple[Kind, re.Pattern[str]]]:
    piece = re.compile("|".join(_PIECES))
    return [
        (kind, re.compile(piece.sub(lambda name: _PIECES[name[0]], spelling), re.ASCII))
        for kind, spelling in spellings
    ]


_TIME_STAMP = re.compile(
    r".{0,32}\b\d\d?[:h]\d\d(:\d\d)?\b[^:]{0,10}(:00)?|\d{1,4}([-/.])\d\d?\3\d{2,4}\b.{0,24}"
)
# No period has five decimals, unless all are zero. Most cells of a large file end here.
_PLAINLY_A_VALUE = re.compile(r"-?\d*\.(?!0+$)\d{5,}(?:[eE][-+]?\d+)?")
_PATTERNS = _compiled(_SPELLINGS)
_ALL_PATTERNS = _PATTERNS + _compiled(_NUMERIC_SPELLINGS)


def plain_letters(text: str) -> str:
    """Lower case, without accents or typographic dashes."""
    if not text.isascii():
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
        text = re.sub("[‐‑–—−]", "-", text).replace("’", "'")
    return text.lower()


@lru_cache(maxsize=1 << 16)
def parse_label(text: str, *, numeric: bool = False) -> Label | None:
    """Parse a label. With `numeric`, 20200131, 202001 and 7 are periods too."""
    if not 0 < len(text) <= 50 or _PLAINLY_A_VALUE.fullmatch(text):
        return None
    text = re.sub(r" ?(\*+|\([a-z]\)|\[[a-z]\])$", "", plain_letters(text))
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", "", text)
    for kind, pattern in _ALL_PATTERNS if numeric else _PATTERNS:
        if (match := pattern.fullmatch(text)) and (label := _label(kind, match.groupdict())):
            return label
    return None


def _label(kind: Kind, fields: dict[str, str]) -> Label | None:
    written_part = fields.get("part", "1")
    names = _ROMAN if kind == "quarterly" else _MONTHS
    part = names.get(written_part, 0) if written_part.isalpha() else int(written_part)
    if kind == "counted":
        return Label(kind, 0, part)
    year, day = int(fields["year"]), int(fields.get("day", 1))
    if short_year := year < 100:
        year += 2000 if year < _CENTURY_PIVOT else 1900
    if kind == "quarterly":
        valid = 1 <= part <= 4
    else:
        swapped = kind == "day or month first" and is_date(year, day, part)
        valid = swapped or is_date(year, part, day)
    return Label(kind, year, part, day, short_year) if valid else None


def is_time_stamp(text: str) -> bool:
    """Whether `text` gives a day or a time of day, as the date of an export or update does."""
    label = parse_label(text)
    if label and label.kind in ("daily", "day or month first"):
        return True
    return _TIME_STAMP.fullmatch(plain_letters(text[:60])) is not None


def is_date(year: int, month: int, day: int) -> bool:
    try:
        datetime.date(year, month, day)
    except ValueError:
        return False
    return True


def spell_out_numbers(texts: list[str], *, dates: bool) -> list[str]:
    """Rewrite a column of decimal years (2020.25), of 20201 or, with `dates`, of day numbers."""
    if any(re.fullmatch(r"[12]\d{3}[.,][27]50*", text) for text in texts):
        return [_decimal_year(text) for text in texts]
    counts = [text for text in texts if text.isdigit()]
    if not dates and counts and all(re.fullmatch(r"(19|20)\d\d[1-4]", text) for text in counts):
        return [f"{text[:4]}Q{text[4]}" if text.isdigit() else text for text in texts]
    serials = [text for text in texts if re.fullmatch(r"[1-7]\d{4}(\.0+)?", text)]
    # 20201 may as well be the first quarter of 2020.
    if not dates or all(re.match(r"(19|20)\d\d[1-4]", text) for text in serials):
        return texts
    days = {text: _SPREADSHEET_EPOCH + datetime.timedelta(float(text)) for text in serials}
    return [str(days.get(text, text)) for text in texts]


def _decimal_year(text: str) -> str:
    if match := re.fullmatch(r"([12]\d{3})(?:[.,](25|5|75|)0*)?", text):
        return f"{match[1]}Q{['', '25', '5', '75'].index(match[2] or '') + 1}"
    return text


def join_label(year: str, part: str, unit: str, day: str = "") -> str:
    """Make one label of a year and its quarter (`unit` Q) or month (M), given apart."""
    year, part = (re.sub(r"\.0+$", "", text) for text in (year, part))
    if day:
        return f"{year}-{part}-{day}"
    return f"{year} {unit if part.isdigit() else ''}{part}".strip()
