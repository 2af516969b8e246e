"""Groups a TIFF's planes into images, where each channel is stored as a grey plane of its own."""

from mact_cli.images.description import ColorTags, ReadOptions
from mact_cli.images.failures import damaged
from mact_cli.images.formats import record
from mact_cli.images.formats.resolution import resolution_metadata
from mact_cli.images.read.bands import marked_bands
from mact_cli.images.read.interpret import Band, StoredPage
from mact_cli.images.read.tiff.dialects.contents import Contents, Series
from mact_cli.images.read.tiff.planes import Plane


def group_planes(
    planes: list[Plane], contents: Contents, options: ReadOptions, notices: list[str]
) -> list[list[Plane]]:
    """For each of mact's pages, its planes: just one, or one for each channel."""
    return [
        image
        for series, group in _groups(planes, contents, options, notices)
        for image in _as_images(_described(group, series), notices)
    ]


def _groups(
    planes: list[Plane], contents: Contents, options: ReadOptions, notices: list[str]
) -> list[tuple[Series | None, list[Plane]]]:
    """The planes that hold each image's channels. A plane in no series is an image of its own."""
    if len(planes) >= 3 and are_channels(planes):
        if options.from_space not in (None, "rgb") and len(planes) == 3:
            only = contents.series[0] if len(contents.series) == 1 else None
            if not (only and len(only.images) == 1):
                return [(only, planes)]
        if options.bands and not contents.series:
            notices.append(f"its {len(planes)} pages are read as the bands of one image")
            return [(None, planes)]
    rest = {plane.place: plane for plane in planes}
    groups: list[tuple[Series | None, list[Plane]]] = [
        (series, [rest.pop(place) for place in image])
        for series in contents.series
        for image in series.images
        if all(place in rest for place in image)
    ]
    return groups + [(None, [plane]) for plane in rest.values()]


def _described(group: list[Plane], series: Series | None) -> list[Plane]:
    """The planes with what their series says of them, and with their channels' names."""
    group = [_in_series(each, series, len(group)) for each in group]
    if not series or len(series.names) != len(group) or len(group) == 1:
        return group
    for index, (plane, name) in enumerate(zip(group, series.names, strict=True)):
        band = (plane.stored.bands or (Band(),))[0]._replace(name=name)
        if plane.layout.samples == 1:
            group[index] = plane._replace(stored=plane.stored._replace(bands=(band,)))
    return group


def _in_series(plane: Plane, series: Series | None, together: int) -> Plane:
    """The plane with its series' channel marks and resolution. `together` counts its group."""
    stored, bands = plane.stored, plane.layout.samples * together
    marks = next((m for m in (series and series.marks, stored.marks) if m and len(m) == bands), ())
    marks = marks if bands >= 3 else ()
    if series and series.resolution:
        measured = resolution_metadata(*series.resolution, stored.orientation)
        stored = stored._replace(metadata={**stored.metadata, **measured})
    return plane._replace(stored=stored if marks == stored.marks else stored._replace(marks=marks))


def order_notices(image: list[Plane], from_space: str | None) -> list[str]:
    """Says which channels were taken for red, green and blue, where that is not obvious."""
    stored = image[0].stored
    bands = marked_bands(stored.marks)
    if from_space not in (None, "rgb") or (len(image) == 1 and stored.model not in (None, "rgb")):
        return []
    if bands and bands != (1, 2, 3):
        return ["its bands {}, {} and {} are red, green and blue, as it marks them".format(*bands)]
    if len(image) == 3 and from_space is None and not bands:
        return ["its three separate channels are read as red, green and blue"]
    return []


def are_channels(planes: list[Plane]) -> bool:
    """Whether these are grey planes of one size and type, which could be one image's channels."""
    kinds = {
        (layout.height, layout.width, layout.samples, layout.packing.dtype)
        for _, layout, _, _ in planes
    }
    return len(kinds) == 1 and planes[0].layout.samples == 1


def _as_images(group: list[Plane], notices: list[str]) -> list[list[Plane]]:
    """A group as one image, or as grey images if it has too few planes for a colour."""
    if len(group) == 2:
        notices.append("its two channels have no colour model, so each is read as a grey page")
    if len(group) < 3:
        return [[plane] for plane in group]
    if not are_channels(group):
        raise damaged("its channels differ in size or type")
    return [group]


def as_channels(planes: list[Plane], embedded: record.EmbeddedRecord | None) -> StoredPage:
    """Describes grey planes as one image. Three are taken for RGB."""
    stored, count = planes[0].stored, len(planes)
    bands = [(plane.stored.bands or (Band(),))[0] for plane in planes]
    if any(band.no_data is not None for band in bands):
        bands = [
            band._replace(no_data=plane.layout.no_data) if band.no_data is None else band
            for band, plane in zip(bands, planes, strict=True)
        ]
    return stored._replace(
        bands=tuple(band._replace(place=place) for place, band in enumerate(bands)),
        model="rgb" if count == 3 or embedded else None,
        extras=embedded.extras if embedded else ("other",) * (count - 3),
        described_as=f"{count} channels with no colour model",
        certain=False,
        inverted=False,
        palette=None,
        tags=stored.tags if embedded else ColorTags(),
    )
