"""Tells which row a heading such as "Real GDP (annual % change)" stands for."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Collection, Sequence

_ANY = "percent percentage pct annual average year euro area total of the in per and"
_CHANGE = "change changes growth yoy y on"
_VOLUME = f"{_CHANGE} real volume volumes constant prices"
_PRICE = f"{_CHANGE} inflation"
_RATE = "interest rate rates annum p a nominal"
_BUDGET = "general government public budget fiscal ratio ofgdp gdp to"
_TRADE = f"{_VOLUME} goods services"

# By row: its headings besides its name, and the words that may come with any of them. Every other
# word makes a heading unknown, so "Investment, % of GDP" is not taken for investment's growth.
# Capitals are the codes of the IMF's World Economic Outlook.
_HEADINGS = {
    "gdp": ("gross domestic product|NGDP_RPCH", _VOLUME),
    "consumption": ("", f"{_VOLUME} private household households final expenditure"),
    "government_consumption": ("public consumption", f"{_VOLUME} general final expenditure"),
    "investment": ("gross fixed capital formation|gfcf", f"{_VOLUME} fixed gross"),
    "business_investment": ("", _VOLUME),
    "residential_investment": ("housing investment", _VOLUME),
    "government_investment": ("public investment", _VOLUME),
    "exports": ("TX_RPCH", _TRADE),
    "imports": ("TM_RPCH", _TRADE),
    "potential_output": ("potential gdp|potential growth", _VOLUME),
    "output_gap": ("NGAP_NPGDP", "potential gdp ofgdp"),
    "nominal_gdp": ("gdp current prices", _CHANGE),
    "gdp_deflator": ("", _PRICE),
    "consumption_deflator": ("", f"{_PRICE} private"),
    "hicp": (
        "inflation|cpi|consumer prices|consumer price|PCPIPCH",
        f"{_PRICE} hicp headline overall harmonised harmonized index",
    ),
    "hicp_core": (
        "core inflation|hicpx|hicp excluding energy food|hicp without energy food",
        f"{_PRICE} hicp",
    ),
    "hicp_energy": ("energy inflation", _PRICE),
    "house_price": ("house prices|residential property prices", f"{_PRICE} nominal"),
    "employment": ("", f"{_CHANGE} persons"),
    "unemployment_rate": ("unemployment|LUR", "labour labor force rate"),
    "compensation": ("compensation employees", f"{_CHANGE} nominal"),
    "compensation_per_head": ("compensation employee|wages|wage", f"{_CHANGE} nominal employees"),
    "real_disposable_income": ("", f"{_CHANGE} household households gross"),
    "world_demand": ("foreign demand|export markets", _VOLUME),
    "short_rate": (
        "short term|3 month|three month|3m|euribor|policy rate",
        f"{_RATE} euribor 3 three month 3m",
    ),
    "long_rate": (
        "long term|10 year|ten year|10y",
        f"{_RATE} government bond bonds yield yields 10 ten",
    ),
    "oil_usd": (
        "oil|brent|POILBRE",
        "oil price prices crude brent usd us dollar dollars barrel bbl",
    ),
    "oil_eur": ("brent eur", "oil price prices crude brent barrel bbl"),
    "usd_per_eur": ("usd eur|eurusd|dollars per euro|dollar per euro", "us exchange rate"),
    "effective_exchange_rate": ("neer|eer", "nominal index rate"),
    "balance_ratio": ("balance|net lending|GGXCNL_NGDP", f"{_BUDGET} borrowing headline overall"),
    "deficit_ratio": ("deficit", _BUDGET),
    "primary_balance_ratio": ("primary balance|GGXONLB_NGDP", _BUDGET),
    "interest_ratio": ("interest payments|interest expenditure", _BUDGET),
    "revenue_ratio": ("revenue|revenues|GGR_NGDP", _BUDGET),
    "spending_ratio": ("spending|expenditure|GGX_NGDP", _BUDGET),
    "debt_ratio": ("debt|GGXWDG_NGDP", f"{_BUDGET} gross maastricht"),
    "nominal_gdp_eur_bn": ("nominal gdp bn|gdp current prices bn", "eur level"),
}
_SYNONYMS = {
    r"\s*\d\)$|\(\d\)$": "",  # a footnote
    r"\bof gdp\b|%\s*gdp\b": " ofgdp ",
    r"\b(growth|inflation) rates?\b": r"\1",
    r"\brate of change\b": "change",
    r"€": " eur ",
    r"\$": " usd ",
    r"\beur(os?)? +per +(us +)?(usd|dollar)": "inverse",  # the same words as dollars per euro
    r"\b(billions?|bln|mrd)\b": "bn",
    r"\b(oil|brent)\b(.*)\beuros?\b(?! area)": r"\1\2 eur",
}
_LIKENESS = 0.65
_EURO_GDP = "nominal_gdp_eur_bn"
# Tables also give these as shares of GDP, or as contributions to its growth.
_COMPONENT = re.compile(r"(\w+_)?(consumption|investment)|exports|imports|compensation")
_AS_SHARE = re.compile(
    r"(%|per ?cent(age)?|pct|share|ratio)\W*(of |to )?(nominal )?gdp|contribution|points|\bpp\b"
)
_AS_GROWTH = re.compile(r"change|growth|yoy|volume")
# No row but nominal GDP is an amount, and none is per head of population or within the year.
_NO_ROW_S_UNIT = re.compile(
    r"\b([bm]illions?|[bm]l?n|thousands?|per capita|q4\W*(on |over )?q4|end of (period|year))\b"
)


def row_for(heading: str, rows: Collection[str]) -> str | None:
    """The row whose name or heading this is. Of several, the one that most words point to."""
    words, scores = _words(heading), dict[str, int]()
    for name in rows:
        optional = _words(_ANY) | _words(_HEADINGS.get(name, ("", ""))[1])
        for needed in map(_words, _spellings(name)):
            if needed <= words <= needed | optional:
                scores[name] = max(scores.get(name, 0), len(needed))
    best = [name for name, score in scores.items() if score == max(scores.values())]
    return best[0] if len(best) == 1 else None


def other_unit(row: str, remarks: Sequence[str], caption: str) -> str | None:
    """The remark that gives a row another unit than its own. The first to name one decides."""
    if row != _EURO_GDP:
        for text in remarks:
            if _NO_ROW_S_UNIT.search(text.casefold()):
                return text
    for text in (*remarks, caption) if _COMPONENT.fullmatch(row) else ():
        if _AS_SHARE.search(text.casefold()):
            return text
        if _AS_GROWTH.search(text.casefold()):
            break
    return None


def similar_rows(heading: str, rows: Collection[str]) -> list[str]:
    """The rows that an unknown heading may have meant, the likeliest first."""
    words = _words(heading) - _words(f"{_ANY} {_CHANGE}")
    if "bn" in words:
        return [_EURO_GDP] if words & {"gdp", "bip", "pib", "pil", "bbp"} else []

    def likeness(spelling: str) -> tuple[float, int]:
        needed = _words(spelling) - _words(_ANY)
        found = [
            max((difflib.SequenceMatcher(None, one, other).ratio() for other in words), default=0)
            for one in needed
        ]
        return min(found), len(found)

    scores = {n: max(likeness(s) for s in _spellings(n) if not s.isupper()) for n in rows}
    least = max(_LIKENESS, max(scores.values())[0] - 0.05)
    return sorted((n for n in rows if scores[n][0] >= least), key=scores.__getitem__)[::-1][:3]


def _spellings(name: str) -> list[str]:
    return [name, *filter(None, _HEADINGS.get(name, ("", ""))[0].split("|"))]


def _words(text: str) -> set[str]:
    text = unicodedata.normalize("NFKC", text).casefold().replace("_", " ").strip()
    for pattern, replacement in _SYNONYMS.items():
        text = re.sub(pattern, replacement, text)
    return set(re.findall(r"[^\W_]+", text))
