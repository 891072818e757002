"""Block classes that a function makes, in a form that can be sent to another process."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar

from base_model import Block

T = TypeVar("T")


def block_factory(make: Callable[[T], type[Block]]) -> Callable[[T], type[Block]]:
    """Such a class cannot be imported by name, so its instances travel as a call of the factory."""

    @wraps(make)
    @cache
    def factory(argument: T) -> type[Block]:
        made = make(argument)

        def reduce(self: Block, protocol: int) -> Any:
            if type(self) is not made:
                return object.__reduce_ex__(self, protocol)
            return _instance, (factory, argument), vars(self)

        made.__reduce_ex__ = reduce  # type: ignore[assignment, method-assign]
        return made

    return factory


def _instance(factory: Callable[[T], type[Block]], argument: T) -> Block:
    return factory(argument)()
