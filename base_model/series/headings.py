"""What the usual headings and row labels mean."""

from __future__ import annotations

import re
from functools import lru_cache

from base_model.series.labels import plain_letters


class Vocabulary:
    """Headings that mean one thing, whatever their case, accents, spaces and punctuation."""

    def __init__(self, words: str) -> None:
        self._pattern = re.compile("|".join(words.split()))

    def __contains__(self, heading: str) -> bool:
        return self._pattern.fullmatch(_letters(heading[:100])) is not None


@lru_cache(maxsize=4096)
def _letters(heading: str) -> str:
    # SDMX may add a label to the code, as in "OBS_VALUE:Observation value".
    heading = re.sub(r"^([A-Z]+(?:_[A-Z]+)+|KEY|DECIMALS): ?\w.*", r"\1", heading)
    return re.sub(r"[\W_]", "", plain_letters(heading))


_YEAR = "years? yr jahr annee ano anno jaar ar aar"
_QUARTER = "quarters? qtr quartal trimestre kwartaal kvartal vierteljahr"
_MONTH = "months? monat mois mes mese maand maned manad"
_DATE = "dates? datum fecha dato (observation|obs|sas|ref|reference)date"
_PERIOD = "(time|ref|reference)?period[seo]? period(en|es) time zeit zeitraum"

YEAR = Vocabulary(_YEAR)
QUARTER = Vocabulary(f"{_QUARTER} q")
MONTH = Vocabulary(_MONTH)
DAY = Vocabulary("day tag jour dia giorno dag")
WHOLE_YEAR = Vocabulary(
    f"{_YEAR} annual(average)? (jahres)?durchschnitt jahres(wert|summe) total insgesamt"
)
FREQUENCY = Vocabulary("yearly annual quarterly monthly weekly daily")
OTHER_PART = Vocabulary(
    r"\d*(half(year)?|halbjahr|semest(er|re)|halfjaar|(kalender)?woche|week|semaine|semana)\d*"
)
# Under these, Q1 is no quarter.
RANK = Vocabulary("(quartile|quintile|quantile|question)s?")
DATE = Vocabulary(f"{_DATE} day")
PERIOD = Vocabulary(f"{_YEAR} {_QUARTER} {_MONTH} {_DATE} {_PERIOD} day")
# Headings under which 1, 2, 3 are quarters. The short ones may also name a series.
COUNT = Vocabulary(f"{_QUARTER} {_PERIOD} q t h horizon step")

SDMX_VALUE = Vocabulary("obsvalue")
VALUE = Vocabulary("obsvalue values? wert valeur valor valore waarde verdi osservazione")
# A key identifies a series by itself; a name may need a country or a scenario beside it.
KEY = Vocabulary("(series)?key series(id|code) cdid")
NAME = Vocabulary("series(name)? variable name code indicator")
# These tell series apart even when they hold numbers.
DIMENSION = Vocabulary("maturity tenor horizon id vintage scenario draw .*(code|key)")
PLACE = Vocabulary(
    "(country|geo|region|(ref|reference)?area|location|economy)(name|code|iso3?|id|labels?)? "
    "iso[23]?c?(code)? land pays pais paese territorio"
)
MEASURE = Vocabulary(".*unit.* .*base.* .*currency.* .*scale.* einheit")
IDENTIFIER = Vocabulary(".*(code|key)")
# These describe an observation, and are neither a series nor part of a series' name.
ATTRIBUTE = Vocabulary(
    "obs(?!value).*(status|conf|comment|break|flag|com).* .*flags? (conf|observation)?status "
    "confidentiality.* comment(s|obs|ts)? (foot)?notes? remarks? lastupdated? embargo.* "
    "prebreakvalue dataflow structure(id|name)? action decimals realtime(start|end) "
    "observationvalue"
)
# The same, unless rows differ in nothing else.
NOTE = Vocabulary(
    ".*flags?(codes?|labels?|description)? .*status(code)? .*footnotes?.* note.+ .+notes codes "
    "valueq valueunit qualit(y|at|e|a) symbols? kennzeichen (an|be)merkung(en)? hinweise? "
    "fussnoten? kommentare? commentaires? remarques? statut stato estado tipodato notas? "
    "observaciones opmerking(en)? toelichting merknad(er)? estimatesstartafter"
)
# What such columns hold.
STATUS = Vocabulary(
    "(provisional|preliminary|estimated?|revised|final|normal|definitive)(value|data)? "
    "break(in(time)?series)? (vorlaufig|geschatzt|endgultig|revidiert)(erwert)? provisoire "
    "definiti[fv][oa]? revisee? estimee? provv?isori[oa] stimato avance estimado "
    "(nader)?voorlopig definitief forelopig"
)
ROW_NUMBER = Vocabulary(r"unnamed\d+ index row no id (?:)")
UNITS = Vocabulary("(pre)?units? einheit unite")
# Rows that carry numbers and yet are no observation.
ASIDE = Vocabulary(
    "(grand|sub)?totals? sum summe gesamt insgesamt mean average avg median min max count "
    "transform factors tcode (pre)?units? scale decimals multiplier source.* notes? rows.* page.*"
)

# Labels of rows above the data: those that name the series, and those that say something else.
CODE = Vocabulary(
    "(series?)?(code|id|key) code(dela)?serie idbank codigo(delaserie)? codice mnemonic ticker "
    "k(od|ode|oodi) variables zeitreihe(nschlussel)?"
)
TITLE = Vocabulary(
    "(series)?(name|title) desc(ription)? titre libelle titel bezeichnung titolo descrizione "
    "titulo nombre descripcion(delaserie)? omschrijving tittel"
)
METADATA = Vocabulary(
    "(last|next)?(update|release|modified).* .*miseajour stand(vom)? start(date)? end(date)? "
    "freq(uency|uenz|uence|uenza)? frecuencia unit(e|a|multiplier)? unidad(es)? einheit eenheid "
    "enhet dimension magnitude currency dezimalstellen (numerode)?decimal(es|i) quelle fuente "
    "fonte bron kilde comments? kommentar.* method.* classsize timeformat.* base(year|period) "
    "seasonaladjustment aggregation datatype"
)
