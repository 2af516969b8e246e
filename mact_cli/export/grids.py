"""Tells the conversions that read a grid, as those with a table profile or a look do."""

from mact_cli.engine.conversion import Conversion
from mact_cli.engine.route import route
from mact_cli.graph.nodes import reachable, trace


def reads_grid(conversion: Conversion) -> bool:
    """In a stage of its own, or by way of Little CMS."""
    way = route(conversion)
    nodes = (node for stage in way.stages for node in reachable(trace(stage.formula).outputs))
    return not way.bounded or any(node.op == "interpolate" for node in nodes)
