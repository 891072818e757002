"""Reads `model.xml`: each variable with its sector, equations and coefficients."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from math import isfinite
from xml.etree.ElementTree import Element, ParseError, fromstring

from base_model import Block
from base_model.errors import FileError
from base_model.files import FilePath
from base_model.files.text import decode_text, read_bytes
from base_model.language import nodes
from base_model.language.nodes import Node
from calibration.frbus_model.formulas import parse_equation

GROUPS = {
    "mcap": "Expectations in asset prices",
    "mcwp": "Expectations in wages and prices",
    "mcother": "Expectations in spending, hours and dividends",
}
EXOGENOUS = "exogenous"

# The Board's file has 0.5 MB, 5 levels, 367 variables, and about 700 values with lags and leads.
_LARGEST_FILE = 3_000_000
_DEEPEST = 20
_MOST_VALUES = 5000
_NAME = re.compile(r"[a-z][a-z0-9_]{0,59}")
_OWN_COPY = "Give the model.xml that comes with the Federal Reserve Board's pyfrbus package."


@dataclass(frozen=True)
class Form:
    """One equation, and its coefficients by their names within the block."""

    left: Node
    right: Node
    coefficients: tuple[tuple[str, float], ...]

    @cached_property
    def leaves(self) -> list[Node]:
        sides = self.left, self.right
        return [node for side in sides for node in nodes.walk(side) if node.op == "variable"]


@dataclass(frozen=True)
class Listed:
    """A variable of the file. An exogenous one has no `standard` equation."""

    name: str
    definition: str
    block: str
    title: str
    standard: Form | None = None
    consistent: Form | None = None
    is_drawn: bool = False

    @property
    def forms(self) -> list[Form]:
        return [form for form in (self.standard, self.consistent) if form]


def read_model_file(file: FilePath) -> list[Listed]:
    """The variables, without exogenous ones that no equation reads."""
    root = _parse(decode_text(read_bytes(file, limit=_LARGEST_FILE), str(file)), str(file))
    elements = root.findall("variable")
    if root.tag != "model" or not elements:
        raise FileError(f"{file} has no <model> with <variable>s in it.", hint=_OWN_COPY)
    names = [_text(element, "name").lower() for element in elements]
    _check_names(names, file)
    listed, known = [], frozenset(names)
    for name, element in zip(names, elements, strict=True):
        try:
            listed.append(_variable(name, element, known))
        except FileError as error:
            error.message, error.variable = f"{file}, {name}: {error.message}", name
            raise
    shifts: dict[str, set[int]] = {}
    for leaf in (leaf for variable in listed for form in variable.forms for leaf in form.leaves):
        shifts.setdefault(leaf.name, {0}).add(leaf.offset)
    if not shifts:
        raise FileError(f"{file} has no equations.", hint=_OWN_COPY)
    _check_size(sum(max(read) - min(read) + 1 for read in shifts.values()), file)
    _check_coefficients(listed, known, file)
    return [variable for variable in listed if variable.name in shifts]


def _parse(text: str, name: str) -> Element:
    if "<!DOCTYPE" in text:
        # Its entities could expand to any size.
        raise FileError(f"{name} has a DOCTYPE, which FRB/US's has not.", hint=_OWN_COPY)
    try:
        root = fromstring(text.lstrip())
    except ParseError as error:
        raise FileError(f"{name} is not well-formed XML: {error}.", hint=_OWN_COPY) from None
    level = [root]
    for _ in range(_DEEPEST):
        level = [child for element in level for child in element]
    if level:
        raise FileError(f"{name} is nested over {_DEEPEST} levels deep.", hint=_OWN_COPY)
    return root


def _text(element: Element, tag: str) -> str:
    found = element.findall(tag)
    if len(found) > 1:
        raise FileError(f"<{tag}> is given {len(found)} times in one <{element.tag}>.")
    return " ".join("".join(found[0].itertext()).split()) if found else ""


def _check_size(values: int, file: FilePath) -> None:
    if values > _MOST_VALUES:
        raise FileError(
            f"{file} has {values:,} variables, lags and leads; {_MOST_VALUES:,} are allowed.",
            hint=_OWN_COPY,
        )


def _check_names(names: list[str], file: FilePath) -> None:
    _check_size(len(names), file)
    for name, count in Counter(names).items():
        if not _is_usable(name):
            raise FileError(
                f"{file}: {name!r:.70} cannot be a variable's name.",
                hint="Use letters, digits and underscores, and no name of a block's method.",
            )
        if count > 1:
            raise FileError(f"{file} lists {name} {count} times.", hint="Keep one.", variable=name)


def _is_usable(name: str) -> bool:
    return bool(_NAME.fullmatch(name)) and not hasattr(Block, name)


def _check_coefficients(listed: list[Listed], variables: Collection[str], file: FilePath) -> None:
    """A block has one parameter of each name."""
    seen: dict[tuple[str, str], float] = {}
    for variable in listed:
        for name, value in (pair for form in variable.forms for pair in form.coefficients):
            if name in variables or seen.setdefault((variable.block, name), value) != value:
                raise FileError(
                    f"{file}, {variable.name}: the coefficient {name} has a namesake.",
                    hint="Rename one of the two.",
                    variable=variable.name,
                )


def _variable(name: str, element: Element, variables: Collection[str]) -> Listed:
    definition = _text(element, "definition")[:300] or name
    standard, consistent = element.findall("standard_equation"), element.findall("mce_equation")
    is_exogenous = _text(element, "equation_type").lower() == "exogenous"
    if is_exogenous and not standard and not consistent:
        return Listed(name, definition, EXOGENOUS, "Series with no equation")
    if is_exogenous or len(standard) != 1 or len(consistent) > 1:
        raise FileError(
            f"it has {len(standard)} <standard_equation> and {len(consistent)} <mce_equation>.",
            hint="An Exogenous variable has none, and any other one <standard_equation>.",
        )
    title = _text(element, "sector")[:100] or "Other equations"
    block = "_".join(re.findall("[a-z0-9]+", title.lower())) or "other_equations"
    if block in (EXOGENOUS, *GROUPS):
        block += "_sector"
    if consistent:
        block = _text(consistent[0], "mce_group").lower()
        if block not in GROUPS:
            raise FileError(f"its <mce_group> is {block!r:.40}.", hint=f"Use {', '.join(GROUPS)}.")
        title = GROUPS[block]
    return Listed(
        name,
        definition,
        block,
        title,
        _form(name, standard[0], block, "", variables),
        _form(name, consistent[0], block, "_mce", variables) if consistent else None,
        is_drawn=_text(element, "stochastic_type").upper() not in ("", "NO"),
    )


def _form(
    owner: str, element: Element, block: str, suffix: str, variables: Collection[str]
) -> Form:
    """The two forms of an equation use the same names for other values, hence the `suffix`."""
    values: dict[str, float] = {}
    for coefficient in element.findall("coeff"):
        name = re.sub(r"\((\d+)\)$", r"_\1", _text(coefficient, "cf_name").lower())
        value = _number(text := _text(coefficient, "cf_value"))
        if not _is_usable(name) or name in values:
            raise FileError(f"the coefficient name {name!r:.70} is repeated or unusable.")
        if not isfinite(value):
            raise FileError(f"the coefficient {name} is {text!r:.40}, which is no finite number.")
        values[name] = value
    parameters = {name: f"{block}.{name}{suffix}" for name in values}
    try:
        text = _text(element, "python_equation").lower()
        left, right = parse_equation(text, owner, variables, parameters)
    except FileError as error:
        error.message = f"in the <python_equation> of its <{element.tag}>, {error.message}"
        raise
    return Form(left, right, tuple((name + suffix, value) for name, value in values.items()))


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return float("nan")
