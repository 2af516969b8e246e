"""Turns the value of --rgb or --to-rgb into the space that it names."""

import os

from mact_cli.color.icc.profile import LARGEST_PROFILE
from mact_cli.color.icc.reader import profile_model
from mact_cli.color.rgb import NAMED_SPACES, DeviceSpace
from mact_cli.color.tagging import space_with_profile
from mact_cli.errors import MactError
from mact_cli.options import Option, opt


def space_from_option(value: str | bytes, option: Option) -> DeviceSpace:
    """From a name, a profile's path, or a profile's bytes. `option` is for the messages."""
    text = "" if isinstance(value, bytes) else value
    letters = "".join(filter(str.isalnum, text.lower()))
    for name, space in NAMED_SPACES.items():
        if letters == name.replace("-", ""):
            return space
    try:
        profile = value if isinstance(value, bytes) else _read_profile(text)
        if option in (opt.TO_RGB, opt.LOOK_RGB) and profile_model(profile) == "grey":
            raise MactError("it is a grey profile")
        if profile[12:16] == b"link" and profile[36:40] == b"acsp":
            raise MactError(f"it is a device link, which goes to {opt.LOOK}")
        return space_with_profile(profile)
    except MactError as error:
        given = option(text) if text else f"the bytes of {option}"
        remedy = f"use {', '.join(NAMED_SPACES)} or FILE.icc"
        raise MactError(f"{given}: {error.message}; {remedy}") from None


def _read_profile(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(LARGEST_PROFILE + 1)
    except (OSError, ValueError):
        if os.path.isdir(path):
            raise MactError("it is a folder, and only stats takes a folder of profiles") from None
        if (os.path.splitext(path)[1] or os.path.dirname(path)) and not os.path.exists(path):
            raise MactError("no such file, so check the path") from None
        raise MactError("not a known RGB space or a readable ICC profile") from None
