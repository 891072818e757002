# mypy: disable-error-code="assignment"
"""The single economy's bonds and spreads, split between the area and its members.

Left to itself, each member would forecast the common short rate from its own output gap, and
their risk-free yields would drift apart.
"""

from base_model import Equations, Input
from blocks.euro_area.bonds import Bonds, Perpetuity
from blocks.euro_area.spreads import Spreads


class AreaBonds(Bonds):
    """The risk-free curve, which all members share (WP 2965, equations 1 to 6)."""

    long_rate, corporate_bond_rate = Input(), Input()
    long_bond_return = corporate_bond_return = corporate_bond_spread = None

    def yields_and_returns(self, long: Perpetuity, corporate: Perpetuity) -> Equations:
        yield from ()


class MemberBonds(Bonds):
    """A member's yields: the area's curve and term premium, plus its own spreads."""

    expectations = None

    expected_short_rate, safe_yield, corporate_base_rate = Input(), Input(), Input()
    long_duration = Input("area_bonds.long_duration")
    corporate_duration = Input("area_bonds.corporate_duration")
    corporate_long_weight = Input("area_bonds.corporate_long_weight")

    def risk_free_curve(self, long: Perpetuity, corporate: Perpetuity) -> Equations:
        yield from ()


class AreaSpreads(Spreads):
    """The term premium narrows when the area's outlook improves (WP 2802 files)."""

    consumer_credit_spread = mortgage_spread = deposit_spread = firm_loan_spread = None
    corporate_bond_spread = equity_spread = None
    consumer_credit = mortgages = deposits = firm_loans = corporate_bonds = equity = None

    def risk_spreads(self) -> Equations:
        yield from ()


class MemberSpreads(Spreads):
    """A member's risk spreads narrow when its own outlook improves (WP 2802 files)."""

    term_premium = Input()
    term = us_spillover = us_term_premium_gap = None

    def term_structure(self) -> Equations:
        yield from ()
