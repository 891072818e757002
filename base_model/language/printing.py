"""Expression trees as readable algebra."""

from __future__ import annotations

from base_model.language.nodes import Node

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_CALL_NAMES = {"change": "diff"}


def algebra(node: Node, block: str = "") -> str:
    """Print a tree; parameters of `block` go by their short names."""
    return _Printer(f"{block}.").text(node, _SUM)


class _Printer:
    def __init__(self, own_prefix: str) -> None:
        self._own_prefix = own_prefix

    def text(self, node: Node, needs: int) -> str:
        text, binds = self._print(node)
        return text if binds >= needs else f"({text})"

    def _print(self, node: Node) -> tuple[str, int]:
        args = node.args
        match node.op:
            case "number":
                return f"{node.value:.12g}", _ATOM if node.value >= 0 else _SUM
            case "parameter":
                return node.name.removeprefix(self._own_prefix), _ATOM
            case "named":
                return node.name, _ATOM
            case "variable":
                return node.name + (f"[{node.offset:+d}]" if node.offset else ""), _ATOM
            case "shift":
                return f"{self.text(args[0], _ATOM)}[{node.offset:+d}]", _ATOM
            case "add":
                return self.text(args[0], _SUM) + "".join(map(self._term, args[1:])), _SUM
            case "neg":
                return f"-{self.text(args[0], _PRODUCT)}", _SUM
            case "mul":
                return f"{self.text(args[0], _PRODUCT)} * {self.text(args[1], _PRODUCT)}", _PRODUCT
            case "div":
                return f"{self.text(args[0], _PRODUCT)} / {self.text(args[1], _POWER)}", _PRODUCT
            case "pow":
                return f"{self.text(args[0], _ATOM)}^{self.text(args[1], _ATOM)}", _POWER
            case "less" | "less_equal":
                sign = "<" if node.op == "less" else "<="
                return f"{self.text(args[0], _SUM)} {sign} {self.text(args[1], _SUM)}", _SUM
            case "expectation":
                return f"{node.name}({self.text(args[0], _SUM)}{self._horizon(node)})", _ATOM
        arguments = ", ".join(self.text(arg, _SUM) for arg in args)
        return f"{_CALL_NAMES.get(node.op, node.op)}({arguments})", _ATOM

    def _horizon(self, expectation: Node) -> str:
        _, weights, discounts = expectation.args
        if expectation.name == "present_value":
            discount = discounts.args[0]
            return f", {self.text(discount.args[0], _SUM) if discount.args else -discount.value}"
        return f", {len(weights.args)}" if expectation.name == "mean_ahead" else ""

    def _term(self, node: Node) -> str:
        if node.op == "neg":
            return f" - {self.text(node.args[0], _PRODUCT)}"
        return f" + {self.text(node, _SUM)}"
