"""Shares one set of input options between two files that are compared."""

from typing import Any

from mact_cli.images import open_image, read_record
from mact_cli.request.options import InputOptions, is_cmyk_profile


def options_of_each(paths: tuple[str, str], given: InputOptions) -> list[InputOptions]:
    """An option that suits one file better than the other goes to that one alone.

    So --input-max 4095 applies to a 12-bit scan, and not to the 8-bit JPEG that was made of it.
    """
    ink_profile = is_cmyk_profile(given.rgb)
    if not (given.source or given.input_max or given.bands or ink_profile):
        return [given, given]
    scores = []
    for path in paths:
        # What mact wrote has its bands in order already.
        bands = given.bands and (None if read_record(path) else given.bands)
        with open_image(path, given._replace(source=None, bands=bands).reading) as image:
            info = image.pages[0].info
            bare_floats = info.stored_float and image.record is None
            # How likely it is to need --from: floats with no record, and above all a .npy file.
            unlabelled = bare_floats + path.lower().endswith(".npy")
            has_inks = info.model == "cmyk" or (given.source == "cmyk" and unlabelled > 0)
            # For each option, how well it suits this file.
            scores.append(
                {
                    "source": unlabelled,
                    "input_max": info.dtype != "uint8" and image.record is None,
                    "bands": image.record is None,
                    "rgb": ink_profile and has_inks,
                }
            )
    inputs = []
    for own, other in (scores, scores[::-1]):
        withheld: dict[str, Any] = {name: None for name in own if own[name] < other[name]}
        if given.source and "source" in withheld:
            withheld["from_white"] = None
        inputs.append(given._replace(**withheld))
    return inputs
