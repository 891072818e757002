"""The two blocks whose size depends on how far ahead policy is known."""

from typing import Any

from base_model import Block, Equations, Input, Variable, expected_sum, identity
from base_model.linear import Innovation
from blocks.dsge import ANNUAL_RATE, QUARTERLY_RATE, Process, autoregression
from blocks.generated import block_factory


@block_factory
def policy_news(anticipated: int) -> type[Block]:
    """Deviations from the rule, known 0 to `anticipated` quarters ahead (WP 433, equation 17)."""
    leads = range(anticipated + 1)

    def named(stem: str, lead: int) -> str:
        return f"{stem}_{lead}" if lead else stem

    def equations(self: Block) -> Equations:
        news, due, shocks = (
            [getattr(self, named(stem, lead)) for lead in leads]
            for stem in ("policy_news", "policy_deviation", "policy_shock")
        )
        for lead in leads:
            process = getattr(self, f"ahead_{lead}")
            yield news[lead] == autoregression(news[lead], process, shocks[lead])
            # Passing the total down a quarter at a time needs one lag per horizon, not `lead`.
            earlier = due[lead + 1][-1] if lead < anticipated else 0
            yield due[lead] == news[lead] + earlier

    members: dict[str, Any] = {"__doc__": policy_news.__doc__, "equations": equations}
    for lead in leads:
        when = f"{lead} quarter{'s' * (lead > 1)} ahead" if lead else "this quarter"
        members |= {
            named("policy_deviation", lead): Variable(
                f"Known deviation from the rule {when}", unit=QUARTERLY_RATE
            ),
            named("policy_news", lead): Variable(f"News of policy {when}", unit=QUARTERLY_RATE),
            named("policy_shock", lead): Innovation(f"Innovation to policy {when}"),
            f"ahead_{lead}": Process(f"news of policy {when}"),
        }
    return type("PolicyNews", (Block,), members)


@block_factory
def forward_rates(horizon: int) -> type[Block]:
    """The short rate expected on average over the next 1 to `horizon` quarters."""
    names = {quarters: f"forward_rate_{quarters}" for quarters in range(1, horizon + 1)}

    def equations(self: Any) -> Equations:
        for quarters, name in names.items():
            mean = expected_sum(self.short_rate, [0, *[1 / quarters] * quarters])
            yield identity(getattr(self, name) == mean)

    members: dict[str, Any] = {
        name: Variable(f"Mean short rate expected in quarters 1 to {quarters}", unit=ANNUAL_RATE)
        for quarters, name in names.items()
    }
    members |= {"__doc__": forward_rates.__doc__, "equations": equations}
    return type("ForwardRates", (Block,), members | {"expectations": "mce", "short_rate": Input()})
