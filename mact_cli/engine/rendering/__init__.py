"""From the rendering options to a `Connection`. The rules of intents load only when needed."""

from typing import NamedTuple

from mact_cli.color.hdr import REFERENCE_WHITE
from mact_cli.engine.conversion import RELATIVE, ColorSpec, Connection


class Rendering(NamedTuple):
    """What --intent, --bpc and --reference-white ask for."""

    intent: str = "relative"
    bpc: bool = False
    reference_white: float | None = None

    def between(self, from_spec: ColorSpec, target: ColorSpec) -> Connection:
        """Options that change nothing between these two are dropped, so that the conversion
        still finds its shipped bound."""
        found = RELATIVE
        if self.bpc or self.intent != found.intent:
            from mact_cli.engine.rendering.intents import connection_between

            found = connection_between(from_spec, target, self.intent, self.bpc)
        if from_spec.is_absolute or target.is_absolute:
            return found._replace(reference_white=self.reference_white or REFERENCE_WHITE)
        return found
