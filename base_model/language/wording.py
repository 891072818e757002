"""How a variable is named for readers who have not seen the model."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from base_model.errors import DefinitionError


@dataclass(frozen=True)
class Wording:
    """`title` heads charts and tables in place of the description; `phrase` is for a sentence.

    `share_of` names the denominator of a ratio, and `note` tells how to read a chart. `moves` are
    the words for a rise and a fall. Tables and charts also find the variable by its everyday
    `names`. `opposites` are names for it with the sign reversed: they find it only where the
    answer carries its own name.
    """

    title: str = ""
    _: KW_ONLY
    phrase: str = ""
    share_of: str = ""
    note: str = ""
    moves: tuple[str, str] = ("higher", "lower")
    names: tuple[str, ...] = ()
    opposites: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        texts = [self.title, self.phrase, self.share_of, self.note]
        for key in ("moves", "names", "opposites"):
            given = getattr(self, key)
            words = tuple(given) if isinstance(given, tuple | list) else (given,)
            object.__setattr__(self, key, words)
            texts += words
        if len(self.moves) != 2 or not all(isinstance(text, str) for text in texts):
            raise DefinitionError(
                f"{self!r} must hold text only, and two moves.",
                hint='Write, say, Wording("Exchange rate", moves=("weaker", "stronger")).',
            )


PLAIN_WORDING = Wording()


def plain_word(text: str) -> str:
    """One spelling for "CPI inflation" and "cpi_inflation"."""
    return "_".join(text.lower().replace("-", " ").replace("_", " ").split())
