"""Parses an expression in x to a tree of whitelisted operations, stored in postfix order."""

import math
import re
from difflib import get_close_matches
from typing import NamedTuple, NoReturn

from mact_cli.errors import MactError
from mact_cli.minimax.function.operations import ALIASES, ARITY

MAX_LENGTH = 2000
MAX_DEPTH = 50

_LEAVES = ("x", "pi", "e")
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|[a-z_][a-z0-9_]*|\*\*|\S")
_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "π": "pi", "²": "^2", "³": "^3"}
)


class ExpressionNode(NamedTuple):
    """A leaf, or an operation on the `arity` values before it."""

    name: str
    arity: int = 0
    number: float = 0.0


Expression = tuple[ExpressionNode, ...]


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def plain_text(text: str) -> str:
    """The expression on one line, with typeset symbols such as × and π spelled in ASCII."""
    return " ".join(text.translate(_TYPOGRAPHY).split())


def parse(text: str) -> Expression:
    if len(text) > MAX_LENGTH:
        raise MactError(f"the expression has {len(text)} characters; the limit is {MAX_LENGTH}")
    return _Parser(text).whole()


def depends_on_x(expression: Expression) -> bool:
    return ExpressionNode("x") in expression


def reflected(expression: Expression) -> Expression:
    """The expression with -x in place of x."""
    x, negate = ExpressionNode("x"), ExpressionNode("negate", 1)
    return tuple(each for node in expression for each in ((x, negate) if node == x else (node,)))


def branches(expression: Expression) -> list[tuple[ExpressionNode, list[Expression]]]:
    """Every operation with its arguments, the innermost first."""
    stack: list[Expression] = []
    found = []
    for node in expression:
        arguments = [stack.pop() for _ in range(node.arity)][::-1]
        if arguments:
            found.append((node, arguments))
        stack.append((*(item for argument in arguments for item in argument), node))
    return found


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = _TOKEN.findall(plain_text(text).lower())[::-1]
        self.nodes: list[ExpressionNode] = []
        self.depth = -1

    def whole(self) -> Expression:
        if not self.tokens:
            raise MactError('the expression is empty; give one in x, such as "exp(-x^2)"')
        self.sum()
        if self.tokens:
            self.unexpected()
        return tuple(self.nodes)

    def fail(self, cause: str) -> NoReturn:
        raise MactError(f"cannot read {quoted(self.text)}: {cause}")

    def unexpected(self) -> NoReturn:
        if not self.tokens:
            self.fail("it ends too soon; add the missing value or bracket")
        token = self.tokens[-1]
        if token == "(" or (token.isascii() and token[0].isalnum()):
            self.fail(f"no operator before {quoted(token)}; write products with *, as in 2*x")
        if token == ",":
            self.fail("unexpected ','; write decimals with a point, as in 0.5")
        self.fail(f"unexpected {quoted(token)}; use numbers, x, functions and + - * / ^ ( )")

    def take(self, *choices: str) -> str | None:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in choices else None

    def sum(self) -> None:
        self.product()
        while symbol := self.take("+", "-"):
            self.product()
            self.nodes.append(ExpressionNode(symbol, 2))

    def product(self) -> None:
        self.factor()
        while symbol := self.take("*", "/"):
            self.factor()
            self.nodes.append(ExpressionNode(symbol, 2))

    def factor(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.fail(f"it is nested more than {MAX_DEPTH} levels deep; simplify it")
        if sign := self.take("+", "-"):
            self.factor()
            if sign == "-":
                self.nodes.append(ExpressionNode("negate", 1))
        else:
            self.atom()
            if self.take("^", "**"):
                self.factor()
                self.nodes.append(ExpressionNode("pow", 2))
        self.depth -= 1

    def atom(self) -> None:
        token = self.tokens[-1] if self.tokens else ""
        if self.take("("):
            self.sum()
            self.close()
        elif re.match(r"\.?[0-9]", token):
            if not math.isfinite(float(token)):
                self.fail(f"{quoted(token)} is too large; numbers must be below 1e308")
            self.nodes.append(ExpressionNode("number", number=float(self.tokens.pop())))
        elif self.take(*_LEAVES):
            self.nodes.append(ExpressionNode(token))
        elif re.match(r"[a-z_]", token):
            self.call(self.tokens.pop())
        else:
            self.unexpected()

    def call(self, typed: str) -> None:
        name = ALIASES.get(typed, typed)
        if name not in ARITY:
            near = get_close_matches(name, [*ARITY, "pi"], 1)
            remedy = f"did you mean {near[0]}?" if near else "use x, pi, e, or see mact fit --help"
            self.fail(f"unknown name {quoted(typed)}; {remedy}")
        if not self.take("("):
            self.fail(f"{typed} needs brackets, as in {typed}(x)")
        self.sum()
        count = 1
        while self.take(","):
            self.sum()
            count += 1
        self.close()
        if count != ARITY[name]:
            self.fail(f"{typed} takes {ARITY[name]} argument{'s' * (ARITY[name] > 1)}, not {count}")
        self.nodes.append(ExpressionNode(name, count))

    def close(self) -> None:
        if not self.take(")"):
            self.unexpected()
