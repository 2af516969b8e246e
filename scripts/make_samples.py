"""Draws sample_images/, and writes its profiles and its look: python scripts/make_samples.py

None is a photograph or a measurement. Those of docs/recipes.md are stored as a slide scanner, a
camera, a satellite or a phone would store them.
"""

import struct
import zlib
from pathlib import Path
from typing import Any

import av
import imagecodecs
import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import ExifTags, Image

import mact_cli as mact
from mact_cli.bench.model_look import model_look
from mact_cli.bench.model_profiles import model_press, model_scanner
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.sources.color_lists.colorchecker import PATCHES

Array = NDArray[Any]
FOLDER = Path(__file__).parent.parent / "sample_images"
HEIGHT, WIDTH = 256, 384
BT2020, PQ = 9, 16  # their codes in ITU-T H.273
PNG_HEADER = 33  # bytes, to the end of the IHDR chunk
# From XYZ under D50 to the linear RGB of a camera with muted colours, in warm light.
CAMERA = np.array([[2.0, -0.85, -0.25], [-0.5, 1.3, 0.06], [0.02, -0.05, 0.82]])
# For each day, the Lab under D65 of an untreated slice of apple and of one dipped in lemon juice.
APPLES = [
    [(80.0, -2.0, 24.0), (80.0, -2.0, 24.0)],
    [(73.0, 4.0, 30.0), (79.5, -1.8, 24.5)],
    [(68.0, 8.0, 33.0), (79.0, -1.4, 25.0)],
    [(64.0, 10.5, 34.0), (78.0, -0.8, 26.0)],
]
EXPOSURE = 1.35  # of those photographs
# For each day, the red, green and blue of the lamp, which grows dimmer and bluer.
LAMPS = [(1.0, 1.0, 1.0), (0.9, 0.93, 1.02), (0.76, 0.82, 0.98), (0.64, 0.72, 0.94)]


def codes(lch: Array, dtype: str) -> Array:
    rgb: Array = mact.convert(lch, "rgb", source="lch", exact=True, out=np.empty(lch.shape, dtype))
    return rgb


def chart() -> Array:
    """Patches on a dark ground: three rows of hues, the corners of the cube, and greys."""
    hues = np.arange(8) * 45.0 + 25
    rows = [
        [(light, chroma, hue) for hue in hues] for light, chroma in ((82, 24), (60, 33), (36, 22))
    ]
    corners = np.array(
        [[(n >> bit & 1) * 255 for bit in range(3)] for n in (1, 3, 2, 6, 4, 5, 7, 0)]
    )
    greys = [(light, 0, 0) for light in np.linspace(8, 92, 8)]
    patches = [*codes(np.array(rows), "uint8"), corners, codes(np.array(greys), "uint8")]
    image = np.full((HEIGHT, WIDTH, 3), 36, np.uint8)
    for row, colors in enumerate(patches):
        for column, color in enumerate(colors):
            top, left = 7 + 50 * row, 7 + 47 * column
            image[top : top + 42, left : left + 41] = color
    return image


def proof(original: Array) -> Array:
    """The chart as a press might give it back: a little flat, warm, and with one bad spot."""
    lab = mact.convert(original, "lab", exact=True) * [0.99, 0.975, 0.975] + [0.6, 0.2, 0.7]
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    lab[..., 0] -= 7 * np.exp(-((x - 262) ** 2 + (y - 78) ** 2) / 60)
    return codes(mact.convert(lab, "lch", source="lab", exact=True), "uint8")


def spheres() -> Array:
    """Lit spheres: every hue, from highlight to deep shadow."""
    y, x = (np.mgrid[: 2 * HEIGHT, : 2 * WIDTH] + 0.5) / (2 * HEIGHT)
    light = (0.03 + 0.25 * y**2)[..., None] * np.array([0.8, 0.9, 1.1])
    colors = [(0.9, 0.04, 0.03), (0.95, 0.6, 0.02), (0.04, 0.6, 0.08)]
    colors += [(0.02, 0.55, 0.7), (0.04, 0.08, 0.9), (0.7, 0.04, 0.6)]
    for k, color in enumerate(colors):
        u, v = (x - 0.28 - 0.47 * (k % 3)) / 0.2, (y - 0.27 - 0.46 * (k // 3)) / 0.2
        light *= 1 - 0.7 * np.exp(-(((u - 0.3) ** 2 + (v - 0.4) ** 2) ** 3))[..., None]
        w = np.sqrt((1 - u * u - v * v).clip(0))
        diffuse = 0.02 + (-0.45 * u - 0.55 * v + 0.7 * w).clip(0) ** 1.5
        gloss = 0.7 * (-0.24 * u - 0.3 * v + 0.92 * w).clip(0) ** 60
        shaded = diffuse[..., None] * color + gloss[..., None]
        light = np.where((w > 0)[..., None], shaded, light)
    light = light.clip(0, 1).reshape(HEIGHT, 2, WIDTH, 2, 3).mean(axis=(1, 3))
    rgb: Array = mact.convert(
        light, "rgb", rgb="linear", exact=True, out=np.empty(light.shape, "u1")
    )
    return rgb


def sphere_labels() -> Array:
    """A mask for the spheres, numbered in reading order."""
    y, x = (np.mgrid[:HEIGHT, :WIDTH] + 0.5) / HEIGHT
    labels = np.zeros((HEIGHT, WIDTH), np.uint8)
    for k in range(6):
        labels[np.hypot(x - 0.28 - 0.47 * (k % 3), y - 0.27 - 0.46 * (k // 3)) < 0.19] = k + 1
    return labels


def seen_by_camera(lab: Any, white: str) -> Array:
    xyz = mact.convert(
        np.array(lab), "xyz", source="lab", from_white=white, white="d50", exact=True
    )
    light: Array = xyz @ CAMERA.T
    return light


def photographed_chart() -> Array:
    """A ColorChecker, askew, as a camera with muted colours might see it in warm light."""
    corners = np.array([(52, 40), (340, 28), (352, 226), (38, 214)])
    # The perspective that takes those corners to a grid of 6 by 4.
    equations, cells = [], np.array([(0, 0), (6, 0), (6, 4), (0, 4)])
    for (x, y), (u, v) in zip(corners, cells, strict=True):
        equations += [[x, y, 1, 0, 0, 0, -u * x, -u * y], [0, 0, 0, x, y, 1, -v * x, -v * y]]
    mapping = np.append(np.linalg.solve(np.array(equations), cells.ravel()), 1).reshape(3, 3)
    y, x = (np.mgrid[: 2 * HEIGHT, : 2 * WIDTH] + 0.5) / 2
    points = np.stack([x, y, np.ones(x.shape)], axis=-1) @ mapping.T
    places = points[..., :2] / points[..., 2:]
    from_middle = np.abs(places - (3, 2)) - (3, 2)
    scene = np.where((from_middle < 0.2).all(-1)[..., None], 0.012, (0.3, 0.24, 0.17))
    on_patch = (from_middle < 0).all(-1) & (np.abs(places % 1 - 0.5) < 0.42).all(-1)
    scene[on_patch] = seen_by_camera(list(PATCHES.values()), "d50")[
        places[on_patch].astype(int) @ (1, 6)
    ]
    scene = scene.reshape(HEIGHT, 2, WIDTH, 2, 3).mean(axis=(1, 3))
    rgb: Array = mact.convert(scene, "rgb", rgb="linear", exact=True, dtype="uint8")
    return rgb


def hue_ramp() -> Array:
    """Every hue at full saturation, from white through the pure colour to black."""
    y, x = np.mgrid[0 : 1 : HEIGHT * 1j, 0 : 6 : WIDTH * 1j]
    pure = (np.abs((x[..., None] + [0, 4, 2]) % 6 - 3) - 1).clip(0, 1)
    tint, shade = (1 - 2 * y[..., None]).clip(0), (2 - 2 * y[..., None]).clip(0, 1)
    rgb: Array = (65535 * shade * (tint + (1 - tint) * pure)).round().astype(np.uint16)
    return rgb


def shadow_ramp() -> Array:
    """The darkest quarter of grey, red, green and blue, where 8 bits would band."""
    bands = np.repeat([(1, 1, 1), (1, 0.1, 0.1), (0.1, 1, 0.1), (0.1, 0.1, 1)], HEIGHT // 4, axis=0)
    ramp = np.linspace(0, 16384, WIDTH)
    rgb: Array = (bands[:, None] * ramp[:, None]).round().astype(np.uint16)
    return rgb


def clouds(random: np.random.Generator, shape: tuple[int, int], size: float) -> Array:
    """Smooth noise with a standard deviation of 1, whose blobs are about `size` pixels wide."""
    down, across = np.fft.fftfreq(shape[0])[:, None], np.fft.rfftfreq(shape[1])
    spectrum = np.fft.rfft2(random.normal(size=shape)) * np.exp(
        -2 * size**2 * (down**2 + across**2)
    )
    noise = np.fft.irfft2(spectrum, shape)
    scaled: Array = noise / noise.std()
    return scaled


def painted(ground: Array, color: Any, depth: Array) -> Array:
    """`color` over `ground` wherever `depth`, the distance inside a shape in pixels, is above 0."""
    cover = (depth + 0.5).clip(0, 1)[..., None]
    mixed: Array = ground * (1 - cover) + cover * np.asarray(color)
    return mixed


def halved(image: Array) -> Array:
    height, width, channels = image.shape
    half: Array = image.reshape(height // 2, 2, width // 2, 2, channels).mean(axis=(1, 3))
    return half


def biopsy(seed: int, strengths: tuple[float, float]) -> Array:
    """Tissue on glass, stained with pink eosin and, in its nuclei, blue haematoxylin."""
    random, shape = np.random.default_rng(seed), (768, 1024)
    y, x = np.mgrid[: shape[0], : shape[1]]
    outline = 1 - np.hypot((x - 512) / 450, (y - 384) / 310) + 0.07 * clouds(random, shape, 130)
    glands = clouds(random, shape, 50)
    tissue = (40 * outline).clip(0, 1) * (6 * (1.25 - glands)).clip(0, 1)
    eosin = tissue * (0.62 + 0.12 * clouds(random, shape, 9) + 0.08 * clouds(random, shape, 90))
    nuclei = (3 * (clouds(random, shape, 8) - 1.7 + 1.3 * glands.clip(0, 1))).clip(0, 1)
    stains = np.stack([eosin, tissue * (0.08 + 0.85 * nuclei)], axis=-1)
    rgb: Array = 243 * np.exp(-stains * strengths @ [[0.08, 0.75, 0.25], [0.85, 0.85, 0.3]])
    return rgb


def write_slide(path: Path, full: Array) -> None:
    """A pyramid of JPEG tiles with the scanner's profile, laid out as Aperio's scanners do it."""
    height, width = full.shape[:2]
    quarter = halved(halved(full))
    heading = f"Aperio Image Library (drawn for mact)\n{width}x{height}"
    pages = [
        (full, (256, 256), f"{heading} (256x256) JPEG/YCC Q=80|AppMag = 20|MPP = 0.5"),
        (halved(quarter), None, f"{heading} -> {width // 8}x{height // 8}"),  # the thumbnail
        (quarter, (256, 256), f"{heading} -> {width // 4}x{height // 4} JPEG/YCC Q=80"),
    ]
    with tifffile.TiffWriter(path) as tiff:
        for pixels, tile, description in pages:
            tiff.write(
                pixels.round().astype(np.uint8),
                photometric="rgb",
                tile=tile,
                compression="jpeg",
                compressionargs={"level": 80},
                description=description,
                iccprofile=model_scanner() if pixels is full else None,
                metadata=None,
            )


def apple_depths() -> list[Array]:
    """For each slice of apple, how many pixels inside its outline each pixel lies."""
    y, x = np.mgrid[:320, :480] + 0.5
    depths = []
    for middle in (135, 345):
        angle = np.arctan2(x - middle, 238 - y)
        radius = 66 + 3 * np.cos(angle) - 12 * np.exp(-(angle**2) / 0.05)  # dented at the stalk
        depths.append(radius - np.hypot(x - middle, y - 238))
    return depths


def apple_labels() -> Array:
    """A mask of each slice's flesh, without its peel and its core."""
    labels = np.zeros((320, 480), np.uint8)
    for label, depth in enumerate(apple_depths(), 1):
        labels[(depth > 10) & (depth < 36)] = label
    return labels


def developed(light: Array) -> Array:
    """As a camera makes its JPEG: highlights are clipped, and an S-shaped curve adds contrast."""
    tones = mact.convert(light.clip(0, 1), "rgb", rgb="linear", exact=True)
    shaped = 0.25 * tones + 0.75 * tones**2 * (3 - 2 * tones)
    rgb: Array = (255 * shaped).round().astype(np.uint8)
    return rgb


def apples(day: int) -> Array:
    """A ColorChecker above two slices of apple. The first days' lamp clips the white patch."""
    random = np.random.default_rng(day)
    y, x = np.mgrid[:320, :480] + 0.5
    scene = painted(
        np.full((320, 480, 3), 0.16), 0.012, np.minimum(114 - abs(x - 240), 78 - abs(y - 84))
    )
    for k, color in enumerate(seen_by_camera(list(PATCHES.values()), "d50")):
        from_middle = np.maximum(abs(x - 150 - 36 * (k % 6)), abs(y - 30 - 36 * (k // 6)))
        scene = painted(scene, color, 15 - from_middle)
    for flesh, depth in zip(seen_by_camera(APPLES[day], "d65"), apple_depths(), strict=True):
        texture = 1 + 0.025 * clouds(random, (320, 480), 5)[..., None]
        scene = painted(scene, (0.33, 0.04, 0.03), depth)
        scene = painted(scene, flesh * texture, depth - 3)
        scene = painted(scene, flesh * (0.75, 0.7, 0.5), depth - 46)
    for pip in (127, 143, 337, 353):
        scene = painted(scene, (0.06, 0.025, 0.012), 3.5 - np.hypot(x - pip, (y - 240) / 2))
    return developed(EXPOSURE * scene * LAMPS[day] * random.normal(1, 0.01, scene.shape))


def sunset(frame: int, pace: float = 1) -> Array:
    """A sunset at sea, with a sky far above white, as BT.2020's linear light in cd/m²."""
    y, x = (np.mgrid[:144, :256] + 0.5) / 144
    mirrored = np.minimum(y, 1.3 - y)  # the sea, below 0.65, reflects the sky
    ripples = clouds(np.random.default_rng(frame), (144, 32), 3).repeat(8, axis=1) * (y > 0.65)
    from_sun = np.hypot(x - 1.1 + 0.012 * ripples, mirrored - 0.42 - 0.06 * frame * pace)
    height = (mirrored / 0.65)[..., None]
    sky = (1 - height**2) * (50, 90, 220) + height**3 * (900, 400, 110)
    sky += np.exp(-from_sun / 0.16)[..., None] * (1500, 750, 130)
    sky = painted(
        sky, np.array([3000, 2000, 600]) * 0.75 ** (frame * pace), 144 * (0.055 - from_sun)
    )
    light: Array = sky * np.where(y > 0.65, 0.2 + 0.02 * ripples, 1)[..., None]
    return light


def write_sunset(folder: Path) -> None:
    """Three frames as 16-bit PNGs with the PQ curve, and again as lossy 10-bit AVIFs."""
    for name in ("master", "encoded"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    for frame in range(3):
        light = sunset(frame) / 203  # mact's reference white
        signal = mact.convert(light, "rgb", rgb="linear-bt2020", to_rgb="bt2100-pq", exact=True)
        png = bytes(imagecodecs.png_encode((signal * 65535).round().astype(np.uint16), level=9))
        cicp = b"cICP" + bytes([BT2020, PQ, 0, 1])  # RGB, in full range
        chunk = struct.pack(">I8sI", 4, cicp, zlib.crc32(cicp))
        master = folder / "master" / f"{frame + 1:04}.png"
        master.write_bytes(png[:PNG_HEADER] + chunk + png[PNG_HEADER:])
        encoded = imagecodecs.avif_encode(
            (signal * 1023).round().astype(np.uint16),
            level=40 if frame == 1 else 90,  # the encoder has spoilt one frame
            bitspersample=10,
            pixelformat="yuv444",
            primaries=BT2020,
            transfer=PQ,
            matrix=BT2020,
            numthreads=1,
        )
        (folder / "encoded" / f"{master.stem}.avif").write_bytes(encoded)


def sunset_planes(number: int) -> list[Array]:
    """A frame of the clip, as BT.2020's Y'CbCr: 10 bits of 4:2:0, in limited range."""
    light = sunset(number, 1 / 12) / 203
    signal = mact.convert(light, "rgb", rgb="linear-bt2020", to_rgb="bt2100-pq", exact=True)
    luma = signal @ (0.2627, 0.6780, 0.0593)
    chroma = (signal[..., 2] - luma) / 1.8814, (signal[..., 0] - luma) / 1.4746
    halved = (512 + 896 * plane.reshape(72, 2, 128, 2).mean(axis=(1, 3)) for plane in chroma)
    return [plane.round().astype("<u2") for plane in (64 + 876 * luma, *halved)]


def write_sunset_clips(folder: Path) -> None:
    """Two seconds of HDR10, and a copy of which the encoder has spoilt three frames."""
    frames = list(map(sunset_planes, range(24)))
    usual = "bframes=0:chromaloc=1:max-cll=3000,400:info=0:log-level=none:frame-threads=1"
    for name, quality in (("master.mov", "qp=6"), ("encoded.mp4", "crf=10:zones=12,14,q=36")):
        with av.open(folder / name, "w", options={"fflags": "bitexact"}) as container:
            stream = container.add_stream("libx265", 12, {"x265-params": f"{quality}:{usual}"})
            stream.width, stream.height = 256, 144
            stream.pix_fmt, stream.codec_tag = "yuv420p10le", "hvc1"
            stream.colorspace, stream.color_primaries, stream.color_trc = BT2020, BT2020, PQ
            for planes in frames:
                frame = av.VideoFrame(256, 144, "yuv420p10le")
                for into, plane in zip(frame.planes, planes, strict=True):
                    into.update(plane.tobytes())
                container.mux(stream.encode(frame))
            container.mux(stream.encode())


def farmland() -> Array:
    """Fields and a river: blue, green, red and near infrared, as reflectance times 10,000."""
    random, shape = np.random.default_rng(2), (180, 240)
    y, x = np.mgrid[: shape[0], : shape[1]]
    covers = np.array(
        [
            (350, 750, 400, 4400),  # a young crop
            (500, 950, 750, 3400),  # pasture
            (250, 450, 280, 2900),  # woods
            (950, 1300, 1750, 2400),  # bare soil
            (1100, 1750, 2250, 3100),  # stubble
        ]
    )
    fields = covers[random.integers(5, size=(12, 12))] * random.uniform(0.9, 1.1, (12, 12, 1))
    row = (y + x // 6) // 28
    scene = fields[row, (x - y // 6 + 30 + 13 * (row % 3)) // 36]
    river = 5 - abs(y - 70 - 0.2 * x - 18 * np.sin(x / 30))
    scene = painted(scene, (600, 650, 400, 150), river)
    scene *= 1 + 0.03 * clouds(random, shape, 6)[..., None]
    scene[x + y // 3 < 50] = 0  # outside the strip that the satellite saw
    bands: Array = scene.round().astype(np.uint16)
    return bands


def write_geotiff(path: Path) -> None:
    """With GDAL's marks for the bands and for no data, and 10 m pixels in UTM zone 31 north."""
    marks = "".join(
        f'<Item name="COLORINTERP" sample="{band}" role="colorinterp">{color}</Item>'
        for band, color in enumerate(("Blue", "Green", "Red", "Undefined"))
    )
    keys = (1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 1, 3072, 0, 1, 32631)
    tifffile.imwrite(
        path,
        farmland(),
        photometric="minisblack",
        planarconfig="contig",
        compression="zlib",
        predictor=True,
        metadata=None,
        extratags=[
            (33550, "d", 3, (10, 10, 0), True),  # ModelPixelScale
            (33922, "d", 6, (0, 0, 0, 400_000, 5_350_000, 0), True),  # ModelTiepoint
            (34735, "H", len(keys), keys, True),  # GeoKeyDirectory
            (42112, "s", 0, f"<GDALMetadata>{marks}</GDALMetadata>", True),
            (42113, "s", 0, "0", True),  # GDAL_NODATA
        ],
    )


def beach(height: int, width: int, ball: tuple[float, float, float]) -> Array:
    """Sky, sea, sand and a ball, as Display P3's stored values."""
    random = np.random.default_rng(height)
    y, x = np.mgrid[:height, :width] + 0.5
    down = (y / height)[..., None]
    scene = (0.35, 0.56, 0.88) + down * (0.9, 0.65, 0.15)
    scene = painted(scene, 0.96, 0.4 * (clouds(random, (height, width), 70) - 1 - y / height))
    scene = painted(scene, (0.16, 0.36, 0.5) + down * (0.3, 0.45, 0.3), y - 0.42 * height)
    sand = (0.86, 0.77, 0.6) + 0.012 * clouds(random, (height, width), 2)[..., None]
    scene = painted(scene, sand, y - 0.62 * height - 6 * np.sin(x / 45))
    across, below = x - 0.6 * width, y - 0.78 * height
    scene = painted(scene, 0.7 * sand, 0.3 * (44 - np.hypot(across - 14, 3.5 * (below - 36))))
    shading = 1 - 0.4 * (np.hypot(across + 14, below + 14)[..., None] / 60) ** 2
    scene = painted(scene, shading * ball, 40 - np.hypot(across, below))
    rgb: Array = (255 * scene.clip(0, 1)).round().astype(np.uint8)
    return rgb


def write_holiday(folder: Path) -> None:
    """As a phone does it: in Display P3, and a portrait on its side with a tag that says so."""
    folder.mkdir(exist_ok=True)
    profile = profile_of(NAMED_SPACES["display-p3"])
    vivid_red, muted_blue = (0.98, 0.1, 0.08), (0.25, 0.4, 0.8)
    photographs = [(np.rot90(beach(400, 300, vivid_red)), 6), (beach(300, 400, muted_blue), 1)]
    for number, (pixels, orientation) in enumerate(photographs, 1):
        exif = Image.Exif()
        exif[ExifTags.Base.Orientation] = orientation
        Image.fromarray(pixels).save(
            folder / f"IMG_{number:04}.jpg", quality=90, icc_profile=profile, exif=exif
        )


def cutout() -> Array:
    """A ball, cut out of its photograph by alpha alone, so the clear pixels keep their colours."""
    y, x = np.mgrid[:300, :400] + 0.5
    alpha = (40.5 - np.hypot(x - 240, y - 234)).clip(0, 1)
    rgba = np.dstack([beach(300, 400, (0.95, 0.6, 0.1)), (255 * alpha).round().astype(np.uint8)])
    return rgba[180:290, 180:300]


def write_print_lists() -> None:
    """A customer's aims as CGATS, and a print's readings as a German spreadsheet saves them."""
    colors = {  # the aim, and the reading
        "Paper": ((95, 0, -2), (94.6, 0.2, -2.7)),
        "Terracotta": ((56, 28, 36), (55.3, 29.1, 35.2)),
        "Sky": ((62, -12, -30), (62.8, -12.9, -28.6)),
        "Moss": ((48, -22, 24), (47.1, -20.6, 24.9)),
        "Slate": ((40, -1, -6), (40.9, 2.1, -4.4)),
        "Orange": ((66, 52, 78), (64.9, 39.8, 62.5)),
    }
    aims = [
        *("CGATS.17", 'DESCRIPTOR "Made-up aims"', 'WEIGHTING_FUNCTION "ILLUMINANT, D50"'),
        *("NUMBER_OF_FIELDS 4", "BEGIN_DATA_FORMAT", "SAMPLE_NAME LAB_L LAB_A LAB_B"),
        *("END_DATA_FORMAT", f"NUMBER_OF_SETS {len(colors)}", "BEGIN_DATA"),
        *(" ".join(map(str, (name, *aim))) for name, (aim, _) in colors.items()),
        "END_DATA",
    ]
    readings = [";".join(map(str, (name, *colors[name][1]))) for name in sorted(colors)]
    measured = ["Name;L*(D50);a*(D50);b*(D50)", *(row.replace(".", ",") for row in readings)]
    for name, lines in (("aims.txt", aims), ("measured.csv", measured)):
        (FOLDER / name).write_bytes("\n".join([*lines, ""]).encode())


def main() -> None:
    write_print_lists()
    (FOLDER / "cutouts").mkdir(exist_ok=True)
    for name, image in (("chart", chart()), ("proof", proof(chart())), ("spheres", spheres())):
        tifffile.imwrite(FOLDER / f"{name}.tif", image, photometric="rgb", metadata=None)
    for name, image in (
        ("hues", hue_ramp()),
        ("shadows", shadow_ramp()),
        ("checker", photographed_chart()),
        ("spheres-mask", sphere_labels()),
        ("apples-mask", apple_labels()),
        ("cutouts/ball", cutout()),
    ):
        (FOLDER / f"{name}.png").write_bytes(imagecodecs.png_encode(image, level=9))
    (FOLDER / "press.icc").write_bytes(model_press())
    (FOLDER / "scanner.icc").write_bytes(model_scanner())
    (FOLDER / "film.cube").write_bytes(model_look(9))
    (FOLDER / "apples").mkdir(exist_ok=True)
    for day in range(len(APPLES)):
        Image.fromarray(apples(day)).save(
            FOLDER / f"apples/day{day}.jpg", quality=95, subsampling=0
        )
    write_slide(FOLDER / "biopsy.svs", biopsy(1, (1.0, 1.0)))
    write_slide(FOLDER / "restained.svs", biopsy(2, (0.6, 1.25)))
    write_sunset(FOLDER / "sunset")
    write_geotiff(FOLDER / "farmland.tif")
    write_holiday(FOLDER / "holiday")
    # Last, since x265 leaves the processor in a state in which NumPy's next FFT gives NaN.
    write_sunset_clips(FOLDER / "sunset")


if __name__ == "__main__":
    main()
