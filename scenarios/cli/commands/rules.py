"""Rank policy rules and optimal policy by their loss after a shock."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from base_model import OptimalPolicy
from scenarios.cli import options as shared
from scenarios.cli.output import formatted, show_responses
from scenarios.library.policy_rules import RULES, STANDARD_LOSS, compare_rules


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_shock_options(parser)
    shared.add_model_options(parser)
    parser.add_argument("--rules", type=shared.names, default=RULES, help=",".join(RULES))
    parser.add_argument(
        "--instruments",
        type=shared.names,
        default=["short_rate"],
        help="of optimal policy (default: short_rate)",
    )
    shared.add_response_options(parser)
    parser.set_defaults(variables=["output_gap", "consumption_inflation_yoy", "short_rate"])


def run(options: Namespace) -> None:
    model = shared.chosen_model(options, options.expectations)
    comparison = compare_rules(
        model,
        shared.chosen_scenario(options, model),
        rules=options.rules,
        optimal_policy=OptimalPolicy(options.instruments, STANDARD_LOSS),
        quarters=options.quarters,
    )
    losses = formatted(STANDARD_LOSS.table(comparison).sort_values("total"), 3)
    footer = f"Loss over {STANDARD_LOSS.quarters} quarters, with equal weights\n{losses}"
    show_responses(comparison, f"Policy rules after {options.shock}", options, footer=footer)
