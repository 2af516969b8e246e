"""A digest of all that a proof rests on: the machine graphs, their numbers, and the domain."""

import hashlib
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.bounds.domain import Domain, knees
from mact_cli.engine.bounds.elementary import STATED_ERRORS
from mact_cli.engine.bounds.promise import promise_of
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.fits.piecewise import Piecewise
from mact_cli.engine.fits.rational import Rational
from mact_cli.engine.lowering.scheme import Scheme, Step
from mact_cli.engine.route import measuring_ends, reference_route
from mact_cli.graph.grid import Grid
from mact_cli.graph.nodes import Graph, reachable, trace
from mact_cli.graph.polyline import Polyline
from mact_cli.graph.precision import FLOAT32


def digest(*parts: Any) -> str:
    return hashlib.blake2b(repr(parts).encode(), digest_size=8).hexdigest()


def fingerprint(
    conversion: Conversion, scheme: Scheme, steps: Sequence[Step], domains: Sequence[Domain]
) -> str:
    from_spec, target = conversion.from_spec, conversion.target
    graphs = [(step.graph, step.data) for step in steps]
    if SPACES[target.space].measured_in:
        stages = reference_route(*measuring_ends(target)).stages
        graphs += [(trace(stage.formula), stage.data) for stage in stages]
    narrows = conversion.dtype == "float64" and scheme.arithmetic.precision == FLOAT32
    return digest(
        [(_graph_digest(graph), _texts(data)) for graph, data in graphs],
        [(each.device and _text(each.device.matrix), *each[1:5]) for each in domains],
        [sorted(knees(each, conversion)) for each in domains],
        (from_spec.space, _text(from_spec.white), target.space, promise_of(conversion)),
        (narrows, scheme.fused, scheme.arithmetic.name, conversion.out_dtype),
        _text(conversion.code_steps),
        _stated_errors(),
        *[("earlier", conversion.earlier_error)] * bool(conversion.earlier_error),
        *filter(
            None,
            [conversion.input_error, conversion.held, *(x for each in domains for x in each[5:])],
        ),
    )


@cache
def _stated_errors() -> str:
    return digest(STATED_ERRORS)


@cache
def _graph_digest(graph: Graph) -> str:
    nodes = reachable(graph.outputs)
    number = {node: k for k, node in enumerate(nodes)}
    lines = [(node.op, _text(node.detail), [number[arg] for arg in node.args]) for node in nodes]
    return digest(lines, [number[node] for node in graph.outputs])


def _texts(data: Any) -> list[tuple[str, str]]:
    return [(name, _text(value)) for name, value in sorted(data.items())]


def _text(value: Any) -> str:
    """Numbers keep ten digits, since libraries differ in the last ones."""
    if isinstance(value, Rational | Piecewise):
        return f"{value.shape} {_text(value.numbers())} {_text(value.interval)}"
    if isinstance(value, Grid):
        return digest(value.nodes.shape, hashlib.blake2b(value.nodes.tobytes()).digest())
    if isinstance(value, Polyline):
        return digest(value.x.tobytes(), value.y.tobytes())
    if isinstance(value, list | tuple | np.ndarray):
        return " ".join(map(_text, value))
    return f"{value + 0.0:.10g}" if isinstance(value, float) else str(value)
