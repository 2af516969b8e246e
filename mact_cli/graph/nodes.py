"""A formula's operations as a graph. Python's operators on a node make another node."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from itertools import count
from typing import Any, Generic, NamedTuple, TypeVar

Value = Any  # a node, an array or a number: a formula cannot tell which
Formula = Callable[..., Any]
Result = TypeVar("Result")
CONDITIONS = ("less", "less_equal", "equal", "both", "one_or_both")
_serials = count()


def _operator(op: str, swapped: bool = False) -> Callable[["Node", Value], "Node"]:
    return lambda a, b: Node(op, b, a) if swapped else Node(op, a, b)


class Node:
    """`detail` is what the operation needs besides its arguments, such as a literal's number."""

    __slots__ = ("args", "detail", "name", "op", "serial")
    __array_ufunc__ = None  # so that a NumPy number times a node is a node

    def __init__(self, op: str, *args: Value, detail: Any = None) -> None:
        self.op, self.detail = op, detail
        self.args: tuple[Node, ...] = tuple(
            arg if isinstance(arg, Node) else Node("literal", detail=float(arg)) for arg in args
        )
        self.serial = next(_serials)
        self.name = ""  # of the variable that held it, for generated code

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot use `if` on a pixel's value; use where() or branch()")

    def __neg__(self) -> "Node":
        return Node("negate", self)

    def __abs__(self) -> "Node":
        return Node("abs", self)

    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", True)
    __lt__, __gt__ = _operator("less"), _operator("less", True)
    __le__, __ge__ = _operator("less_equal"), _operator("less_equal", True)
    __and__, __or__ = _operator("both"), _operator("one_or_both")


class Graph(NamedTuple):
    inputs: tuple[Node, ...]
    outputs: tuple[Node, ...]

    @property
    def value_count(self) -> int:
        """How many outputs are numbers. Any after those say whether a pixel counts as clipped."""
        return sum(node.op not in CONDITIONS for node in self.outputs)


@cache
def trace(formula: Formula) -> Graph:
    """Positional arguments are a pixel's values. Keyword-only ones are the same for all pixels."""
    code = formula.__code__
    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    inputs = tuple(Node("input", detail=name) for name in names[: code.co_argcount])
    parameters = {name: Node("parameter", detail=name) for name in names[code.co_argcount :]}
    found = formula(*inputs, **parameters)
    return Graph(inputs, found if isinstance(found, tuple) else (found,))


def reachable(
    roots: Iterable[Node], operands: Callable[[Node], Iterable[Node]] = lambda node: node.args
) -> list[Node]:
    """The roots and all that they need, in the order in which they were made."""
    found, waiting = set[Node](), list(roots)
    while waiting:
        if (node := waiting.pop()) not in found:
            found.add(node)
            waiting += operands(node)
    return sorted(found, key=lambda node: node.serial)


class Interpreter(Generic[Result]):
    """Gives each node a result, once and only if it is asked for.

    A method `on_OP(node)` handles its operation. Any other goes to `apply`.
    """

    def __init__(self, known: Mapping[Node, Result], data: Mapping[str, Any]) -> None:
        self.known = dict(known)
        self.data = data  # parameters, fits and tables, by name

    def __call__(self, node: Node) -> Result:
        if node not in self.known:
            self.known[node] = getattr(self, f"on_{node.op}", self.apply)(node)
        return self.known[node]

    def apply(self, node: Node) -> Result:
        raise NotImplementedError(node.op)
