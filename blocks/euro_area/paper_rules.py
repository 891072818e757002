"""The standard policy rule, as each ECB paper appears to set it. Neither prints its rule."""

from blocks.euro_area.monetary_policy import MonetaryPolicy


class Wp2802Rule(MonetaryPolicy):
    """The rule that WP 2802's multipliers imply: it leans hard against the output gap."""


class Wp2965Rule(MonetaryPolicy):
    """The rule of the authors' model files, which suits WP 2965: it ignores the output gap."""
