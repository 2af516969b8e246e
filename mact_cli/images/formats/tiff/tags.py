"""TIFF's numbers for tags, value types and colour models."""

from enum import IntEnum

WHITE_POINTS = {"d65": (0.3127, 0.3290), "d50": (0.345703, 0.358539)}  # as x, y
REDUCED_FLAG, MASK_FLAG = 1, 4  # bits of NewSubfileType


class Tag(IntEnum):
    NEW_SUBFILE_TYPE = 254
    SUBFILE_TYPE = 255
    WIDTH = 256
    HEIGHT = 257
    BITS = 258
    COMPRESSION = 259
    PHOTOMETRIC = 262
    FILL_ORDER = 266
    DESCRIPTION = 270
    MAKE = 271
    MODEL = 272
    STRIP_OFFSETS = 273
    ORIENTATION = 274
    SAMPLES = 277
    STRIP_ROWS = 278
    STRIP_BYTES = 279
    X_RESOLUTION = 282
    Y_RESOLUTION = 283
    PLANAR = 284
    RESOLUTION_UNIT = 296
    PAGE_NUMBER = 297
    TRANSFER_FUNCTION = 301
    SOFTWARE = 305
    ARTIST = 315
    PREDICTOR = 317
    WHITE_POINT = 318
    PRIMARIES = 319
    COLORMAP = 320
    TILE_WIDTH = 322
    TILE_HEIGHT = 323
    TILE_OFFSETS = 324
    TILE_BYTES = 325
    SUB_DIRECTORIES = 330
    INK_SET = 332
    DOT_RANGE = 336
    EXTRA_SAMPLES = 338
    SAMPLE_FORMAT = 339
    MAX_SAMPLE = 341
    TRANSFER_RANGE = 342
    JPEG_TABLES = 347
    OLD_JPEG_STREAM = 513
    OLD_JPEG_QUANTISERS = 519
    LUMA = 529
    SUBSAMPLING = 530
    REFERENCE = 532
    XMP = 700
    DEPTH = 32997
    TILE_DEPTH = 32998
    COPYRIGHT = 33432
    PIXEL_SCALE = 33550
    METAMORPH_PLANES = 33629
    IPTC = 33723
    TIEPOINTS = 33922
    TRANSFORMATION = 34264
    PHOTOSHOP = 34377
    EXIF_DIRECTORY = 34665
    PROFILE = 34675
    GEO_KEYS = 34735
    GEO_DOUBLES = 34736
    GEO_TEXT = 34737
    GPS_DIRECTORY = 34853
    MAKER_NOTE = 37500
    WINDOWS_AUTHOR = 40093
    COLOR_SPACE = 40961
    EXIF_WIDTH = 40962
    EXIF_HEIGHT = 40963
    GDAL_METADATA = 42112
    NO_DATA = 42113
    DNG_VERSION = 50706
    IMAGEJ_COUNTS = 50838
    IMAGEJ_DATA = 50839
    RPC = 50844
    HAMAMATSU = 65420
    HAMAMATSU_LENS = 65421


# Those that may hold an author or a copyright.
RIGHTS_TAGS = (Tag.ARTIST, Tag.COPYRIGHT, Tag.WINDOWS_AUTHOR, Tag.XMP, Tag.IPTC, Tag.PHOTOSHOP)


class Type(IntEnum):
    BYTE = 1
    ASCII = 2
    SHORT = 3
    LONG = 4
    RATIONAL = 5
    SIGNED_BYTE = 6
    UNDEFINED = 7
    SIGNED_SHORT = 8
    SIGNED_LONG = 9
    SIGNED_RATIONAL = 10
    FLOAT = 11
    DOUBLE = 12
    DIRECTORY = 13
    LONG8 = 16
    DIRECTORY8 = 18
    UTF8 = 129  # from EXIF 3.0


class Photometric(IntEnum):
    MINISWHITE = 0
    MINISBLACK = 1
    RGB = 2
    PALETTE = 3
    MASK = 4
    SEPARATED = 5
    YCBCR = 6
    CIELAB = 8
    ICCLAB = 9


# Each type's NumPy code and its size in bytes. A rational is two numbers.
TYPES = {
    1: ("u1", 1),
    2: ("u1", 1),
    3: ("u2", 2),
    4: ("u4", 4),
    5: ("u4", 8),
    6: ("i1", 1),
    7: ("u1", 1),
    8: ("i2", 2),
    9: ("i4", 4),
    10: ("i4", 8),
    11: ("f4", 4),
    12: ("f8", 8),
    13: ("u4", 4),
    16: ("u8", 8),
    17: ("i8", 8),
    18: ("u8", 8),
    129: ("u1", 1),
}
