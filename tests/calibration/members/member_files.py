"""Files of members' figures for the tests."""

import tomli_w

from calibration import euro_area
from calibration.members_model.figures import TITLES

# Invented round figures for a small, open member.
SMALL = {
    "nominal_gdp": 400,
    "consumption": 52,
    "business_investment": 17,
    "residential_investment": 5,
    "government_purchases": 9,
    "government_wage_bill": 10.5,
    "government_investment": 3,
    "social_benefits": 18,
    "subsidies": 1.5,
    "other_spending": 5,
    "indirect_taxes": 14,
    "direct_taxes": 13.5,
    "actual_contributions": 14.5,
    "imputed_contributions": 0.7,
    "other_revenue": 6,
    "compensation": 48,
    "debt": 70,
    "imports_from": {"de": 15, "others": 8, "world": 20},
    "exports_to": {"de": 12, "others": 9},
}


def write(folder, name, figures):
    file = folder / f"{name}.toml"
    file.write_text(tomli_w.dumps({"format": 1, "status": "assumed", "source": "a test"} | figures))
    return file


def like_the_area(folder):
    """Six files that make each region the single economy, which buys 15% of GDP from the others."""
    model = euro_area()
    path, p = model.baseline(1).iloc[0], model.parameters
    shares = 100 * path / path["nominal_gdp"]
    volumes = 100 * path / path["gdp"]
    contributions = shares["household_social_contribution"] + shares["firm_social_contribution"]
    intra = {"consumption": 9, "purchases": 5, "public_investment": 7, "investment": 13}
    intra["exports"] = 11
    names = {"purchases": "government", "public_investment": "government", "exports": "export"}
    extra = {
        use: 100 * p[f"trade.{names.get(use, use)}_content"] - p["trade.export_content"] * content
        for use, content in intra.items()
    }
    same = ("social_benefits", "subsidies", "other_spending", "indirect_taxes", "direct_taxes")
    real = ("consumption", "business_investment", "residential_investment", "government_purchases")
    figures = {
        **{name: shares[name] for name in (*same, "other_revenue", "compensation")},
        **{name: volumes[name] for name in (*real, "government_investment")},
        "nominal_gdp": 2000,
        "government_wage_bill": shares["government_compensation"],
        "actual_contributions": contributions,
        "imputed_contributions": shares["imputed_social_contribution"],
        "debt": path["debt_ratio"],
        "self_employed": 100 * path["self_employed"] / path["employment"],
        "unemployment": path["unemployment_rate"],
        "spread": 0,
        "financial_wealth": shares["financial_wealth"] / 4,
        "household_share_of_direct_taxes": 100
        * path["household_direct_tax"]
        / path["direct_taxes"],
        "employer_share_of_contributions": 100 * shares["firm_social_contribution"] / contributions,
        "imports_from": {"others": 15, "world": volumes["imports"]},
        "intra_content": intra,
        "extra_content": extra,
    }
    return [write(folder, name, figures) for name in TITLES]
