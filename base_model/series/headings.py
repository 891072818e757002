"""What the usual headings and row labels mean."""

from __future__ import annotations

import re

from base_model.series.labels import plain_letters


class Vocabulary:
    """Headings that mean one thing, whatever their case, accents, spaces and punctuation."""

    def __init__(self, words: str) -> None:
        self._pattern = re.compile("|".join(words.split()))

    def __contains__(self, heading: str) -> bool:
        letters = re.sub(r"[\W_]", "", plain_letters(heading[:100]))
        return self._pattern.fullmatch(letters) is not None


_YEAR = "years? yr jahr annee ano anno jaar"
_QUARTER = "quarters? qtr quartal trimestre kwartaal"
_MONTH = "months? monat mois mes mese maand"
_DATE = "dates? datum fecha (observation|obs|sas|ref|reference)date"
_PERIOD = "(time|ref|reference)?period[seo]? time zeit zeitraum"

YEAR = Vocabulary(_YEAR)
QUARTER = Vocabulary(f"{_QUARTER} q")
MONTH = Vocabulary(_MONTH)
DAY = Vocabulary("day")
DATE = Vocabulary(f"{_DATE} day")
PERIOD = Vocabulary(f"{_YEAR} {_QUARTER} {_MONTH} {_DATE} {_PERIOD} day")
# Headings under which 1, 2, 3 are quarters. The short ones may also name a series.
COUNT = Vocabulary(f"{_QUARTER} {_PERIOD} q t h horizon step")

SDMX_VALUE = Vocabulary("obsvalue")
VALUE = Vocabulary("obsvalue values? wert valeur valor valore")
# A key identifies a series by itself; a name may need a country or a scenario beside it.
KEY = Vocabulary("(series)?key series(id|code) cdid")
NAME = Vocabulary("series(name)? variable name code indicator")
# These tell series apart even when they hold numbers.
DIMENSION = Vocabulary("maturity tenor horizon id vintage scenario draw .*(code|key)")
# These describe an observation, and are neither a series nor part of a series' name.
ATTRIBUTE = Vocabulary(
    "obs(?!value).*(status|conf|comment|break|flag|com).* .*flags? (conf|observation)?status "
    "confidentiality.* comment(s|obs|ts)? (foot)?notes? remarks? lastupdated? embargo.* "
    "prebreakvalue dataflow structure(id|name)? action decimals realtime(start|end) "
    "observationvalue"
)
ROW_NUMBER = Vocabulary(r"unnamed\d+ index row no (?:)")
UNITS = Vocabulary("(pre)?units? einheit unite")
# Rows that carry numbers and yet are no observation.
ASIDE = Vocabulary(
    "(grand|sub)?totals? sum summe gesamt insgesamt mean average avg median min max count "
    "transform factors tcode (pre)?units? scale decimals multiplier source.* notes? rows.* page.*"
)
