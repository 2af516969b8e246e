"""Steps that often follow each other share one loop, so that their values stay in registers.

A chain calls its steps' own code, and so gives the same bits as they do one by one.
"""

from collections.abc import Sequence

from mact_cli.engine.lowering.scheme import Step


def chain_name(steps: Sequence[Step]) -> str | None:
    """Their shared kernel's name. None if a step for one channel is not there for all three."""
    names, at = [], 0
    while at < len(steps):
        kernel = steps[at].kernel
        if steps[at].stage.plane is None:
            names.append(kernel)
            at += 1
            continue
        next_three = [(step.kernel, step.stage.plane) for step in steps[at : at + 3]]
        if next_three != [(kernel, plane) for plane in range(3)]:
            return None
        names.append(f"each_{kernel}")
        at += 3
    return "__".join(names)
