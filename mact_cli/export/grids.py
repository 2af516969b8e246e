"""Tells the stages that read a grid, as those of table profiles and looks do."""

from mact_cli.engine.stage import Stage
from mact_cli.graph.nodes import reachable, trace


def has_grid(stage: Stage) -> bool:
    return any(node.op == "interpolate" for node in reachable(trace(stage.formula).outputs))
