"""Short titles and everyday names for the best-known variables. The others keep the file's."""

from base_model import Wording

WORDINGS = {
    "xgdp": Wording("Real GDP", phrase="real GDP", names=("gdp", "real GDP", "output")),
    "xgap2": Wording("Output gap", phrase="the output gap", names=("output gap",)),
    "ecnia": Wording("Private consumption", names=("consumption",)),
    "ebfi": Wording("Business investment", names=("business investment",)),
    "eh": Wording("Residential investment", names=("residential investment",)),
    "egfe": Wording("Federal government purchases"),
    "lur": Wording(
        "Unemployment rate",
        phrase="the unemployment rate",
        names=("unemployment", "unemployment rate"),
    ),
    "picxfe": Wording("Core PCE inflation", note="annualised", names=("core inflation",)),
    "picnia": Wording("PCE inflation", note="annualised", names=("inflation",)),
    "pic4": Wording("PCE inflation", note="year on year"),
    "pcpi": Wording("Consumer prices (CPI)", phrase="consumer prices", names=("cpi",)),
    "rff": Wording(
        "Federal funds rate",
        phrase="the federal funds rate",
        names=("interest rate", "short rate", "federal funds rate"),
    ),
    "rffintay": Wording("Inertial Taylor rule", phrase="the rate of the inertial Taylor rule"),
    "rg10": Wording(
        "Ten-year Treasury yield",
        phrase="the ten-year Treasury yield",
        names=("long rate", "bond yield"),
    ),
    "fpxr": Wording(
        "Real exchange rate",
        phrase="the dollar",
        note="up is a stronger dollar",
        moves=("stronger", "weaker"),
        names=("dollar", "exchange rate"),
    ),
    "poil": Wording("Oil price", phrase="the oil price", names=("oil", "oil price")),
}
