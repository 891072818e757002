"""How the papers measure rates of change, and patterns that several blocks share."""

from base_model import Expression, exp, growth, log


def annualised_growth(x: Expression) -> Expression:
    """Quarterly growth, compounded to percent a year."""
    return 100 * (exp(4 * growth(x)) - 1)


def year_on_year(x: Expression) -> Expression:
    return 100 * (x / x[-4] - 1)


def quarterly(percent_a_year: Expression) -> Expression:
    """A compounded annual rate as quarterly growth in logs."""
    return log(1 + percent_a_year / 100) / 4


def gross(interest_rate: Expression) -> Expression:
    """What one unit is worth after a quarter at this annual rate."""
    return 1 + interest_rate / 400


def gap(x: Expression, target: Expression) -> Expression:
    """Last quarter's log distance from target: the error that an equation corrects."""
    return log(x / target)[-1]


def follows(average: Expression, latest: Expression, persistence: Expression) -> Expression:
    """An exponential moving average, brought up to date."""
    return persistence * average[-1] + (1 - persistence) * latest


def mix(x: Expression, other: Expression, other_weight: Expression) -> Expression:
    """A geometric mean of two prices."""
    return x ** (1 - other_weight) * other**other_weight


def without(total: Expression, part: Expression, weight: Expression) -> Expression:
    """The price of the rest of a geometric aggregate, once `part` is taken out."""
    return (total / part**weight) ** (1 / (1 - weight))
