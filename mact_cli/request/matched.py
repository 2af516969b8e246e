"""What --match found out, which a request carries once it has been measured."""

from typing import Any, NamedTuple

from mact_cli.engine.edits import Match


class LabStatistics(NamedTuple):
    """As in a row of `mact stats`."""

    mean: tuple[float, ...]
    sd: tuple[float, ...]
    notices: tuple[str, ...] = ()  # doubts about how its pixels were read

    def as_json(self) -> dict[str, list[float]]:
        return {"mean": list(self.mean), "sd": list(self.sd)}


class Matched(NamedTuple):
    reference: LabStatistics
    own: LabStatistics | None  # the input's; None if none of its pixels was chosen
    level: int  # of its pyramid, from which those were taken
    edit: Match | None
    notices: tuple[str, ...]

    def as_json(self) -> dict[str, Any]:
        own = self.own and self.own.as_json() | {"level": self.level}
        return {"reference": self.reference.as_json(), "input": own}
