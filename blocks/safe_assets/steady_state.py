from base_model import Block, Expression, Input, Parameter


class SteadyState(Block):
    """The calibrated long run. Shares are of quarterly GDP, and tax rates are fractions."""

    wedge = Parameter("Discounting wedge, theta; 1 without safe assets", bounds=(0, 1))
    market_discount = Parameter("Trend growth over the gross real rate", bounds=(0, 1))
    growth = Parameter("Gross quarterly trend growth, gamma", bounds=(0, None))
    inflation = Parameter("Gross quarterly inflation, Pi", bounds=(0, None))
    depreciation = Parameter("Quarterly depreciation, delta", bounds=(0, 1))
    investment_share = Parameter("Private investment", bounds=(0, 1))
    government_share = Parameter("Government purchases", bounds=(0, 1))
    exogenous_share = Parameter("Net exports and inventories")
    debt_ratio = Parameter("Government debt", bounds=(0, None))
    consumption_tax = Parameter("Consumption tax rate", bounds=(0, 1))
    labour_tax = Parameter("Labour tax rate", bounds=(0, 1))
    capital_tax = Parameter("Capital tax rate", bounds=(0, 1))
    employer_contribution = Parameter("Employers' social contribution rate", bounds=(0, 1))
    employee_contribution = Parameter("Employees' social contribution rate", bounds=(0, 1))


class Ratios:
    """Gives a block the steady state under the paper's symbols, with output equal to one."""

    theta, gamma = Input("steady_state.wedge"), Input("steady_state.growth")
    market_discount, Pi = Input("steady_state.market_discount"), Input("steady_state.inflation")
    delta, b_y = Input("steady_state.depreciation"), Input("steady_state.debt_ratio")
    i_y, g_y = Input("steady_state.investment_share"), Input("steady_state.government_share")
    ex_y, tau_c = Input("steady_state.exogenous_share"), Input("steady_state.consumption_tax")
    tau_n, tau_k = Input("steady_state.labour_tax"), Input("steady_state.capital_tax")
    tau_wf = Input("steady_state.employer_contribution")
    tau_wh = Input("steady_state.employee_contribution")

    @property
    def beta(self) -> Expression:
        return (self.theta * self.market_discount).named("beta")

    @property
    def gross_real_rate(self) -> Expression:
        return (self.gamma / self.market_discount).named("gross_real_rate")

    @property
    def r_k(self) -> Expression:
        """The rental rate of capital."""
        return (self.delta + (self.gross_real_rate - 1) / (1 - self.tau_k)).named("r_k")

    @property
    def k_y(self) -> Expression:
        return (self.i_y / (self.gamma - 1 + self.delta)).named("k_y")

    @property
    def alpha(self) -> Expression:
        """Capital's share, which zero profits imply."""
        return (self.r_k * self.k_y).named("alpha")

    @property
    def wn_y(self) -> Expression:
        """Wages before employers' contributions."""
        return ((1 - self.alpha) / (1 + self.tau_wf)).named("wn_y")

    @property
    def c_y(self) -> Expression:
        return (1 - self.i_y - self.g_y - self.ex_y).named("c_y")
