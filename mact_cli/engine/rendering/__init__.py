"""From the rendering options to a `Connection`. The rules of intents load only when needed."""

from typing import NamedTuple

from mact_cli.color.hdr import REFERENCE_WHITE
from mact_cli.engine.conversion import RELATIVE, ColorSpec, Connection
from mact_cli.errors import MactError
from mact_cli.options import opt


class Rendering(NamedTuple):
    """What --intent, --bpc, --reference-white and --keep-black ask for."""

    intent: str = "relative"
    bpc: bool = False
    reference_white: float | None = None
    keep_black: bool = False

    def between(self, from_spec: ColorSpec, target: ColorSpec) -> Connection:
        """Options that change nothing between these two are dropped, so that the conversion
        still finds its shipped bound."""
        found = RELATIVE
        if self.bpc or self.intent != found.intent:
            from mact_cli.engine.rendering.intents import connection_between

            found = connection_between(from_spec, target, self.intent, self.bpc)
        if self.keep_black and from_spec.space == "cmyk" and target.is_a_press:
            if from_spec.has_plain_inks:
                raise MactError(
                    f"{opt.KEEP_BLACK} needs to know how dark its black ink is; give its press's "
                    f"profile with {opt.RGB.by_alias('FILE.icc')}"
                )
            return found._replace(keeps_black=True)
        if from_spec.is_absolute or target.is_absolute:
            return found._replace(reference_white=self.reference_white or REFERENCE_WHITE)
        return found
