"""Makes one region of several members."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from base_model import ParameterValue
from calibration.members_model.figures import (
    ACCOUNTS,
    FURTHER,
    SIZE,
    USES,
    Figures,
    derived,
    final_demand,
    flows,
    intra_imports,
)


def merged(regions: Mapping[str, Figures], group: Sequence[str], name: str) -> dict[str, Figures]:
    """The regions, with those of `group` as one. Their trade with each other becomes domestic."""
    outside: dict[str, Figures] = {}
    for member, figures in regions.items():
        if member not in group:
            kept = dict(figures)
            parts = [kept.pop(f"imports_from.{j}") for j in group]
            bought = derived(sum(part.value for part in parts), parts)
            outside[member] = kept | {f"imports_from.{name}": bought}

    members = [regions[member] for member in group]
    sizes = [figures[SIZE].value for figures in members]
    how = f"mean of {', '.join(group)}"

    def mean(key: str, weights: Sequence[float] = sizes) -> ParameterValue:
        parts = [figures[key] for figures in members]
        value = sum(w * part.value for w, part in zip(weights, parts, strict=True)) / sum(weights)
        return derived(value, parts, how)

    partners = [j for j in flows(members[0]) if j not in group]
    keys = (*ACCOUNTS, *FURTHER, *(f"imports_from.{j}" for j in partners))
    one = {key: mean(key) for key in keys}
    one[SIZE] = derived(sum(sizes), [figures[SIZE] for figures in members])

    everything = sum(s * intra_imports(figures) for s, figures in zip(sizes, members, strict=True))
    mutual = 1 - sum(sizes) * intra_imports(one) / everything
    contents = {}
    for use in USES:
        demand = [s * final_demand(f)[use] for s, f in zip(sizes, members, strict=True)]
        contents[use] = [mean(f"{origin}_content.{use}", demand) for origin in ("intra", "extra")]
    # What the group bought from itself was made with imports too, round after round.
    intra_in_exports, extra_in_exports = (figure.value / 100 for figure in contents["exports"])
    rounds = 1 / (1 - mutual * intra_in_exports)
    for use, (intra, extra) in contents.items():
        through_group = mutual * intra.value * extra_in_exports * rounds
        one[f"intra_content.{use}"] = derived((1 - mutual) * intra.value * rounds, [intra])
        one[f"extra_content.{use}"] = derived(extra.value + through_group, [extra])
    return outside | {name: one}
