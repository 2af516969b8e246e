"""Which ICC profile belongs to which image, for --profile FOLDER."""

import os

from mact_cli.color.rgb import DeviceSpace
from mact_cli.errors import MactError
from mact_cli.files.pairing import KEYS, Partners
from mact_cli.options import opt
from mact_cli.request.profiles import space_from_option

SUFFIXES = (".icc", ".icm")


class ProfileFolder:
    def __init__(self, folder: str) -> None:
        paths = [
            os.path.join(parent, name) for parent, _, names in os.walk(folder) for name in names
        ]
        # a.rgb.tif does not take a.icc, which has been applied to it already.
        self.partners = Partners(
            folder, [p for p in paths if p.lower().endswith(SUFFIXES)], KEYS[:2]
        )
        self._owners: dict[str, str] = {}  # the image that has taken each profile

    def of(self, image: str | None) -> DeviceSpace:
        profile = self.partners.of(image, "profile", f"fit one with {opt.SAVE_PROFILE}")
        # A reference of the same name in another folder was probably taken under another light.
        owner = self._owners.setdefault(profile, image := image or "")
        if os.path.dirname(os.path.realpath(owner)) != os.path.dirname(os.path.realpath(image)):
            raise MactError(
                f"{image}: {owner} has the same name, so {profile} may be either one's; "
                "save the profiles from a folder that holds both"
            )
        return space_from_option(profile, opt.RGB)
