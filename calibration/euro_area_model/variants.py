"""The default parameters, and the named calibrations and alternative blocks laid over them."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from base_model import Block, Model, ParameterValue, read_parameters
from base_model.assembly.parameters import GivenValues
from base_model.errors import BaseModelWarning, ParameterError, unknown_name
from base_model.files import FilePath, is_file
from blocks import euro_area as library
from blocks.members.placing import unadapted
from calibration.euro_area_model.copies import copies_of, for_copies, in_place_of, put_in

_FOLDER = Path(__file__).parent

# The blocks that each calibration puts in place of standard ones.
CALIBRATIONS: Mapping[str, tuple[type[Block], ...]] = {
    "default": (),
    "policy": (library.AnchoredExchangeRate,),
    "wp2802": (library.EstimatedConsumerDeflator,),
    "wp2965": (library.MarketWealth,),
    "joint": (library.MarketWealth,),
}
_CALIBRATED = (*library.STANDARD_BLOCKS, *(b for blocks in CALIBRATIONS.values() for b in blocks))
# Any name resets what these two change, even where the value is the user's own.
_ALWAYS_RESET = ("wp2802", "wp2965")
ALTERNATIVE_BLOCKS: Mapping[str, type[Block]] = {
    "hicp_with_food": library.HicpWithFood,
    "wp2802_rule": library.Wp2802Rule,
    "wp2965_rule": library.Wp2965Rule,
    "taylor": library.InertialTaylorRule,
    "first_difference": library.FirstDifferenceRule,
    "average_inflation": library.AverageInflationTargeting,
    "price_level": library.PriceLevelTargeting,
    "countercyclical_spending": library.CountercyclicalSpending,
}


@cache
def default_parameters() -> Mapping[str, ParameterValue]:
    files = sorted((_FOLDER / "default").glob("*.toml"))
    return {name: value for file in files for name, value in read_parameters(file).items()}


def with_calibration(model: Model, calibration: FilePath) -> Model:
    """Apply a parameter file, or move a euro area model to a named calibration.

    A name undoes the other named calibrations, and leaves the rest of the model alone.
    A block that was swapped in stays, with the values that came with it.
    """
    if calibration not in CALIBRATIONS:
        if Path(calibration).suffix or is_file(calibration):
            return _with_file(model, calibration)
        raise unknown_name("calibration", calibration, CALIBRATIONS)
    overlays = {name: _read("overlays", name) for name in CALIBRATIONS}
    owners = {_owner(name) for overlay in overlays.values() for name in overlay}
    if missing := {owner for owner in owners if not copies_of(model, owner)}:
        raise ParameterError(
            f"{calibration!r} calibrates the euro area model, but {model.name} has no block "
            f"{min(missing)}.",
            hint="Give this model's values in a parameter file.",
        )
    overlays = {name: for_copies(model, overlay) for name, overlay in overlays.items()}
    touched = {name for overlay in overlays.values() for name in overlay}
    values = {n: v for n, v in for_copies(model, default_parameters()).items() if n in touched}
    edited = _edited(model, touched, [values, *overlays.values()])
    kept = {name for name in edited if unadapted(model.blocks[_owner(name)]) not in _CALIBRATED}
    for alternative in _alternatives(model):
        kept |= for_copies(model, _read("alternatives", alternative)).keys()
    kept |= edited.difference(*(overlays[name] for name in (*_ALWAYS_RESET, str(calibration))))
    values |= overlays[str(calibration)]
    if lost := sorted(edited & values.keys() - kept):
        warnings.warn(
            f"The calibration {calibration!r} resets {', '.join(lost)}. To keep your values, set "
            "them afterwards, or give them as `parameters`.",
            BaseModelWarning,
            stacklevel=2,
        )
    blocks = _blocks_for(model, str(calibration))
    new = {f"{block.name}.{name}" for block in blocks for name in block.declarations()}
    known = (new | model.parameters.keys()) - kept
    values = {name: value for name, value in values.items() if name in known}
    if not blocks:
        return model.with_parameters(values)
    # A block that goes takes its parameters with it.
    gone = {
        f"{b.name}.{name}" for b in blocks for name in model.blocks[b.name].declarations()
    } - new
    return model.replace(*blocks, parameters={n: v for n, v in values.items() if n not in gone})


def _blocks_for(model: Model, calibration: str) -> list[Block]:
    """The calibration's blocks that the model lacks. A block of the user's own stays."""
    wanted = {block.name: block for block in (*library.STANDARD_BLOCKS, *CALIBRATIONS[calibration])}
    return [
        in_place_of(model, block, wanted[kind.name]())
        for block in model.blocks.values()
        if (kind := unadapted(block)) in _CALIBRATED and kind is not wanted[kind.name]
    ]


def _with_file(model: Model, file: FilePath) -> Model:
    """A file's values for a standard block do not pass to the alternative that displaced it."""
    values = read_parameters(file)
    gone = {
        name
        for name in values.keys() & default_parameters().keys()
        if not for_copies(model, {name: values[name]}).keys() & model.parameters.keys()
    }
    for alternative in _alternatives(model):
        block = ALTERNATIVE_BLOCKS[alternative].name
        if displaced := {name for name in gone if _owner(name) == block}:
            displaced |= values.keys() & _read("alternatives", alternative).keys()
            warnings.warn(
                f"{file} calibrates the standard {block} block, which {alternative} replaces, so "
                f"these go unused: {', '.join(sorted(displaced))}.",
                BaseModelWarning,
                stacklevel=3,
            )
            values = {name: value for name, value in values.items() if name not in displaced}
    return model.with_parameters(values)


def _edited(
    model: Model, names: set[str], sources: Sequence[Mapping[str, ParameterValue]]
) -> set[str]:
    """Those of the parameters whose values in the model come from none of the sources."""
    return {
        name
        for name, value in model.parameters.items()
        if name in names and value not in [s[name].value for s in sources if name in s]
    }


def _alternatives(model: Model) -> list[str]:
    kinds = {unadapted(block) for block in model.blocks.values()}
    return [name for name, block in ALTERNATIVE_BLOCKS.items() if block in kinds]


def _owner(parameter: str) -> str:
    return parameter.partition(".")[0]


def with_blocks(
    model: Model,
    *names: str | Block,
    member: str | Sequence[str] | None = None,
    parameters: GivenValues | None = None,
) -> Model:
    """Swap in alternative blocks of the euro area library by name, or blocks of your own.

    In a model of members, a national block goes to `member`, by default to all, and keeps the
    terms that a member adds to it. `parameters` are for the same members.
    """
    for name in names:
        if isinstance(name, Block):
            continue
        if not isinstance(name, str) or name not in ALTERNATIVE_BLOCKS:
            raise unknown_name("alternative block", name, ALTERNATIVE_BLOCKS)
        model = put_in(model, [ALTERNATIVE_BLOCKS[name]()], member, _read("alternatives", name))
    own = [block for block in names if isinstance(block, Block)]
    return put_in(model, own, member, parameters) if own or parameters else model


def _read(folder: str, name: str) -> dict[str, ParameterValue]:
    file = _FOLDER / folder / f"{name}.toml"
    return read_parameters(file) if file.exists() else {}


def residual_sizes() -> dict[str, float]:
    """Standard deviations of the main behavioural residuals over 2000-2019, by variable."""
    return {name: size.value for name, size in read_parameters(_FOLDER / "residuals.toml").items()}
