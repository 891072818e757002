"""Economics: equations as blocks, with no numbers in them."""

__all__: list[str] = []
