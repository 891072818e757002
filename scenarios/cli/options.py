"""Options that several subcommands share, and the model they ask for."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from base_model import Model
from calibration import euro_area

_SETTINGS = "var, financial, hybrid or full"


def add_model_options(parser: ArgumentParser, several: bool = False) -> None:
    add = parser.add_argument
    if several:
        add("--expectations", type=names, default=["var"], metavar="S,S", help=_SETTINGS)
    else:
        add("--expectations", default="var", metavar="S", help=_SETTINGS)
    add(
        "--set",
        type=_assignments,
        action="extend",
        default=[],
        metavar="BLOCK=MODALITY",
        help="switch a block on top of the setting (consumption=mce), or change a parameter "
        "(monetary_policy.smoothing=0.9); may be repeated",
    )
    add("--calibration", default="default", metavar="NAME", help="(default: default)")


def add_csv_option(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("--csv", metavar="FILE", help=f"write {what} as tidy CSV; - for the screen")


def names(text: str) -> list[str]:
    listed = [name.strip() for name in text.split(",") if name.strip()]
    if not listed:
        raise ArgumentTypeError("expected one or more names, separated by commas")
    return listed


def date(text: str) -> int | str:
    try:
        return int(text)
    except ValueError:
        return text


def _assignments(text: str) -> list[tuple[str, str | float]]:
    pairs: list[tuple[str, str | float]] = []
    for part in names(text):
        name, equals, value = (piece.strip() for piece in part.partition("="))
        try:
            if not equals:
                raise ValueError(part)
            pairs.append((name, float(value) if "." in name else value))
        except ValueError:
            raise ArgumentTypeError(
                f"expected BLOCK=MODALITY or BLOCK.PARAMETER=NUMBER, not {part!r}"
            ) from None
    return pairs


def modalities(options: Namespace) -> dict[str, str]:
    return {name: value for name, value in options.set if isinstance(value, str)}


def chosen_model(options: Namespace, setting: str) -> Model:
    parameters = {name: value for name, value in options.set if isinstance(value, float)}
    model = euro_area(setting, calibration=options.calibration)
    return model.with_expectations(**modalities(options)).with_parameters(parameters)
