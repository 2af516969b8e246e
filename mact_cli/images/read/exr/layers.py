"""The pictures in an OpenEXR file, and the choice among them.

A channel's name is LAYER.VIEW.CHANNEL, where the layer may have dots of its own, as in Blender's
ViewLayer.Combined. Only the attributes `multiView` and `view` tell a view from a layer.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from mact_cli.images.description import ColorTags
from mact_cli.images.failures import Refusal
from mact_cli.images.read.exr.channels import PictureChannels, pictures_in, with_own_extras
from mact_cli.images.read.exr.color import is_xyz
from mact_cli.images.read.exr.parts import ExrPart
from mact_cli.options import opt

# What renderers call the finished picture, where it is one layer among others.
_MAIN_LAYERS = ("combined", "rgba", "rgb", "beauty", "finalimage", "image")


class Layer(NamedTuple):
    """One picture. Its names are in lower case."""

    part: ExrPart
    channels: PictureChannels
    name: str  # what its channels' names start with, or else its part's name
    stem: str  # that name without the view
    view: str  # "" if it is in none


class Layers:
    def __init__(self, tags: Mapping[ExrPart, ColorTags]) -> None:
        """`tags` has each part that can be read, in the file's order."""
        own = {part: _views_of(part) for part in tags}
        # The first view is the default.
        self._views = dict.fromkeys(view for views in own.values() for view in views)
        self._default = next(iter(self._views), "")
        self.all = [
            layer
            for part, views in own.items()
            for layer in self._in_part(part, views[0] if views else "", is_xyz(tags[part]))
        ]

    def _in_part(self, part: ExrPart, own_view: str, holds_xyz: bool) -> list[Layer]:
        """The main picture comes first."""
        layers = []
        for prefix, channels in pictures_in(part.channels, holds_xyz).items():
            name = prefix or part.text("name").lower()
            stem, view = self._split(name)
            last = stem.rpartition(".")[2]
            rank = (
                view not in ("", own_view),
                bool(prefix and stem),
                last not in _MAIN_LAYERS,
                stem != "composite.combined",  # Blender's compositor has the last word
                channels.model == "grey",
            )
            own = with_own_extras(channels, part)
            layers.append((rank, Layer(part, own, name, stem, view or own_view)))
        return [layer for _, layer in sorted(layers, key=lambda each: each[0])]

    def _split(self, name: str) -> tuple[str, str]:
        """A name without its view, and the view. Nuke may put the view first."""
        stem, _, view = name.rpartition(".")
        if view not in self._views:
            view, _, stem = name.partition(".")
        return (stem, view) if view in self._views else (name, "")

    def main(self) -> list[Layer]:
        return _first_of_each_part(self.all)

    def named(self, asked: str) -> list[Layer]:
        """The layer that --layer means, in each part that has it."""
        wanted = asked.lower()
        stem, view = self._split(wanted)
        in_view = [
            each for each in self.all if (each.view or self._default) == (view or self._default)
        ]
        if view and not stem and in_view:
            return _first_of_each_part(in_view)
        # The third says whether the name is that of a group, which stands for its main picture.
        tests: list[tuple[list[Layer], Callable[[Layer], bool], bool]] = [
            (in_view, lambda each: each.stem == stem, False),
            (self.all, lambda each: each.name == wanted, False),
            (self.all, lambda each: each.part.text("name").lower() == wanted, True),
            (in_view, lambda each: each.stem.endswith(f".{stem}"), False),
            (self.all, lambda each: each.name.endswith(f".{wanted}"), False),
            (in_view, lambda each: each.stem.startswith(f"{stem}."), True),
            (in_view, lambda each: not each.stem and stem in ("rgba", "rgb"), True),
        ]
        for layers, matches, is_group in tests:
            found = list(filter(matches, layers))
            if not is_group and len({each.stem for each in found}) > 1:
                raise Refusal(f"it has several layers called {asked!r}; {_remedy(found)}")
            if found:
                return _first_of_each_part(found)
        raise Refusal(f"it has no colour layer called {asked!r}; {_remedy(self.all)}")


def listed(names: Sequence[str], most: int = 4) -> str:
    more = len(names) - most
    shown = ", ".join(repr(name)[1:-1] for name in names[:most])
    return shown + (f" and {more} more" if more > 0 else "")


def _views_of(part: ExrPart) -> list[str]:
    return [view.lower() for view in (part.text("view"), *part.texts("multiView")) if view]


def _first_of_each_part(layers: Sequence[Layer]) -> list[Layer]:
    firsts: dict[ExrPart, Layer] = {}
    for layer in layers:
        firsts.setdefault(layer.part, layer)
    return list(firsts.values())


def _remedy(layers: Sequence[Layer]) -> str:
    full_names = (".".join(filter(None, (each.stem, each.view))) for each in layers)
    names = list(dict.fromkeys(filter(None, full_names)))
    return f"give one of {listed(names, 20)}" if names else f"leave out {opt.LAYER}"
