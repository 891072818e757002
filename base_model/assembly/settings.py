"""Named expectation settings: which blocks are model-consistent."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from base_model.errors import unknown_name
from base_model.language.block import MIX, Block

# A setting maps block names to modalities; OTHERS stands for every block it does not name.
Setting = Mapping[str, str]
OTHERS = "*"
DEFAULT_SETTINGS: Mapping[str, Setting] = {"var": {OTHERS: "var"}, "full": {OTHERS: "mce"}}


def under(setting: Setting, block: Block) -> Block:
    """The block as the setting has it. Only one written as "var" follows "*"."""
    if block.expectations is None:
        return block
    written = type(block).expectations
    otherwise = setting.get(OTHERS, block.expectations) if written in ("var", None) else written
    unprefixed = setting.get(block.name.removeprefix(block.scope.prefix), otherwise)
    return block.with_expectations(setting.get(block.name, unprefixed))


def switch(
    blocks: Sequence[Block],
    settings: Mapping[str, Setting],
    setting: str | None,
    modalities: Mapping[str, str | Mapping[str, float]],
) -> tuple[list[Block], str | None]:
    """The blocks under a setting, if given, with `modalities` on top; and the setting's name."""
    if isinstance(setting, str):
        setting, switches = parse_setting(setting)
        modalities = {**switches, **modalities}
    if setting is not None:
        if not isinstance(setting, str) or setting not in settings:
            raise unknown_name("expectation setting", setting, settings)
        blocks = [under(settings[setting], block) for block in blocks]
    for name in modalities.keys() - {block.name for block in blocks}:
        raise unknown_name("block", name, [block.name for block in blocks if block.expectations])
    forms = {n: MIX.join(m) if isinstance(m, Mapping) else m for n, m in modalities.items()}
    return [b.with_expectations(forms[b.name]) if b.name in forms else b for b in blocks], setting


def parse_setting(label: str) -> tuple[str, dict[str, str]]:
    """The inverse of `describe_setting`: "hybrid+consumption=mce" as a name and its switches."""
    name, *switches = re.split(r"\+(?=[^+]*=)", label)
    pairs = (switch.partition("=") for switch in switches)
    return name.strip(), {block.strip(): modality for block, _, modality in pairs}


def describe_setting(
    settings: Mapping[str, Setting], preferred: str | None, blocks: Sequence[Block]
) -> str:
    """The name of the setting that the blocks are in, or of the nearest with the differences."""

    def differences(name: str) -> list[str]:
        changed = [b for b in blocks if under(settings[name], b).expectations != b.expectations]
        return list(dict.fromkeys(f"{_shortest(b, blocks)}={b.expectations}" for b in changed))

    if preferred is None:
        modalities = {block.expectations for block in blocks}
        order = sorted(
            settings, key=lambda name: name != ("full" if "mce" in modalities else "var")
        )
        preferred = min(order, key=lambda name: len(differences(name)))
    return "+".join([preferred, *differences(preferred)])


def _shortest(block: Block, blocks: Sequence[Block]) -> str:
    """The plain name of a prefixed block, if several copies all have its modality."""
    plain = type(block).name
    copies = [b for b in blocks if type(b).name == plain and b.expectations]
    is_shared = len(copies) > 1 and len({b.expectations for b in copies}) == 1
    is_free = all(b.name != plain for b in blocks) and any(b.scope.prefix for b in copies)
    return plain if is_shared and is_free else block.name
