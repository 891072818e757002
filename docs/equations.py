"""A block's formulas as LaTeX, with a break allowed between terms."""

from __future__ import annotations

from base_model.language import nodes
from base_model.language.nodes import Node
from base_model.language.printing import algebra

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
BREAK = r" \allowbreak "
# A fraction or a tall bracket cannot be broken, so it may hold only this many characters.
_WIDEST = 40
_LONGEST_LINE = 70
_FUNCTIONS = {"log": r"\ln", "exp": r"\exp", "growth": r"\Delta\ln", "change": r"\Delta"}


def equation(left: Node, right: Node, block: str) -> str:
    """A long sum has a line for each term."""
    is_long_sum = right.op == "add" and len(algebra(right, block)) > _LONGEST_LINE
    first, *others = right.args if is_long_sum else (right,)
    lines = [f"{formula(left, block)} ={BREAK}{formula(first, block)}"]
    lines += [_Printer(block).term(node).replace(BREAK, r"\; ", 1) for node in others]
    return "\n\\newline".join(lines)


def formula(node: Node, block: str) -> str:
    """Variables are upright and dated. Parameters are italic, and `block`'s go by short names."""
    return _Printer(block).text(node, _SUM)


class _Printer:
    """Prints a formula `offset` quarters on; inside a sum over the future, `ahead` is "+j"."""

    def __init__(self, block: str, offset: int = 0, ahead: str = "") -> None:
        self._block, self._offset, self._ahead = block, offset, ahead

    def text(self, node: Node, needs: int) -> str:
        text, binds = self._print(node)
        return text if binds >= needs else self._bracketed(text, node)

    def _print(self, node: Node) -> tuple[str, int]:
        args = node.args
        match node.op:
            case "number":
                return f"{node.value:.12g}", _ATOM if node.value >= 0 else _SUM
            case "parameter":
                return _name(r"\textit", node.name.removeprefix(f"{self._block}.")), _ATOM
            case "named" if not nodes.names(node, "variable"):
                return _name(r"\textit", node.name), _ATOM
            case "variable" | "named":
                return _name(r"\text", node.name) + self._date(node.offset), _ATOM
            case "shift":
                return self._later(node.offset)._print(args[0])  # noqa: SLF001
            case "add":
                return self.text(args[0], _SUM) + "".join(map(self.term, args[1:])), _SUM
            case "neg":
                return f"-{self.text(args[0], _PRODUCT)}", _SUM
            case "mul":
                left, right = (self.text(arg, _PRODUCT) for arg in args)
                return rf"{left} \cdot{BREAK}{right}", _PRODUCT
            case "div" if all(map(self._is_short, args)):
                top, bottom = (_unbroken(self.text(arg, _SUM)) for arg in args)
                return rf"\frac{{{top}}}{{{bottom}}}", _POWER
            case "div":
                left, right = self.text(args[0], _PRODUCT), self.text(args[1], _POWER)
                return f"{left} /{BREAK}{right}", _PRODUCT
            case "pow":
                power = _unbroken(self.text(args[1], _SUM))
                base = self.text(args[0], _ATOM)
                # Otherwise the power would stand right above the date.
                base = f"{{{base}}}" if args[0].op in ("variable", "named") else base
                return f"{base}^{{{power}}}", _POWER
            case "expectation":
                return self._expectation(node), _POWER
        name = _FUNCTIONS[node.op]
        if args[0].op == "variable" and node.op != "exp":
            return rf"{name}\,{self.text(args[0], _ATOM)}", _POWER
        return name + self._bracketed(self.text(args[0], _SUM), args[0]), _POWER

    def _expectation(self, node: Node) -> str:
        subject, weights, discounts = node.args
        known = rf"\text{{E}}{self._date(-node.offset)}"
        if node.name == "next_quarter":
            return f"{known}[{self._later(1).text(subject, _SUM)}]"
        future = _Printer(self._block, self._offset, "+j").text(subject, _PRODUCT)
        if node.name == "mean_ahead":
            count = len(weights.args)
            return rf"{known}[\frac{{1}}{{{count}}} \sum_{{j=0}}^{{{count - 1}}} {future}]"
        forever = r"\sum_{j=0}^{\infty}"
        if node.name == "pac_term":
            return rf"{known}[{forever} d_j \,{BREAK}{future}]"
        if node.name != "present_value":
            raise ValueError(f"There is no way to typeset {node.name} yet.")
        (negated,) = discounts.args
        discount = self.text(negated.args[0], _ATOM) if negated.args else f"{-negated.value:g}"
        weighted = rf"{forever} {discount}^j \cdot{BREAK}{future}"
        return rf"(1 - {discount}) \cdot{BREAK}{known}[{weighted}]"

    def term(self, node: Node) -> str:
        if node.op == "neg":
            return f" -{BREAK}{self.text(node.args[0], _PRODUCT)}"
        return f" +{BREAK}{self.text(node, _SUM)}"

    def _later(self, quarters: int) -> _Printer:
        return _Printer(self._block, self._offset + quarters, self._ahead)

    def _date(self, quarters: int) -> str:
        offset = self._offset + quarters
        return f"_{{t{self._ahead}{f'{offset:+d}' if offset else ''}}}"

    def _is_short(self, node: Node) -> bool:
        return len(algebra(node, self._block)) <= _WIDEST

    def _bracketed(self, text: str, node: Node) -> str:
        if r"\frac" in text and (self._is_short(node) or BREAK not in text):
            return rf"\left({_unbroken(text)}\right)"
        return f"({text})"


def _name(style: str, name: str) -> str:
    return style + "{" + name.replace("_", r"\_") + "}"


def _unbroken(text: str) -> str:
    return text.replace(BREAK, " ")
