"""How official tables define their rows, and the real units that they come in."""

from base_model import AnnualRow, Expression, Scale

EUR_BN = Scale(
    "eur_bn",
    "Use a forecast that has the row nominal_gdp_eur_bn (load_forecast, --forecast, or forecast = "
    "in a scenario file), or history (data =). On the growth path, give GDP yourself: model."
    'with_baseline(None, start=2026, scales={"eur_bn": 16000 / model.baseline(4)["nominal_gdp"]'
    ".sum()}).",
)
OIL_USD, USD_PER_EUR = (
    Scale(
        name,
        f"Use a forecast that has the row {name} (load_forecast, or forecast = in a scenario "
        f'file), or history (data =); or give with_baseline(..., scales={{"{name}": {example}}}).',
    )
    for name, example in (("oil_usd", "70"), ("usd_per_eur", "1.15"))
)


def growth_row(name: str, description: str, x: Expression, headline: bool = True) -> AnnualRow:
    """This year's figure over last year's."""
    return AnnualRow(name, description, 100 * (x / x[-1] - 1), unit="%", headline=headline)


def rate_row(name: str, description: str, rate: Expression) -> AnnualRow:
    return AnnualRow(name, description, rate, unit="%")


def ratio_row(
    name: str, description: str, amount: Expression, gdp: Expression, headline: bool = True
) -> AnnualRow:
    """The year's sum, or a stock at its end, over the year's nominal GDP."""
    return AnnualRow(name, description, 100 * amount / gdp, unit="% of GDP", headline=headline)


def euro_row(
    name: str, description: str, amount: Expression, quarters: str = "sum", headline: bool = True
) -> AnnualRow:
    return AnnualRow(
        f"{name}_eur_bn",
        description,
        amount,
        unit="EUR bn",
        quarters=quarters,
        scale=EUR_BN,
        headline=headline,
    )
