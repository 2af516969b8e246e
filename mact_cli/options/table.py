"""One row for each option. Flags, help, checks, the record and the manual's tables come from it."""

from mact_cli.color.icc import INTENTS
from mact_cli.color.spaces import SPACE_NAMES
from mact_cli.options import kinds
from mact_cli.options.kinds import SWITCH, Kind, choice, number, path, positive, whole
from mact_cli.options.rows import Option

# Entry points that share options.
_MEASURES = "compare bench "  # they take several methods and spaces
_CONVERTS = "convert mact.convert_file "
_WRITES = _CONVERTS + "mact.write "
_READS = "mact.read mact.pages "
_STATS = "stats mact.stats "
_FILES = _CONVERTS + _READS + _MEASURES + _STATS
_ARRAYS = "mact.convert mact.Converter "
_TENSORS = "torch.convert torch.Convert "
_LOSS = "torch.DeltaELoss "
_DIFFERENCES = "mact.delta_e torch.delta_e "
_METHODS = _CONVERTS + _READS + _MEASURES + _ARRAYS
_FITS = "fit mact.fit "
_EXPORT = "export "
_COMMANDS = "convert compare stats bench fit export "

# fmt: off
RESULT = "The result"
SPACE: Option = Option("space", kinds.space(lambda name: f"{SPACE('rgb')} {TO_RGB(name)}"),
    RESULT, _FILES + _ARRAYS + _TENSORS + _EXPORT + "mact.write",
    f"{', '.join(SPACE_NAMES[:-1])} or {SPACE_NAMES[-1]}. Default: lab; but rgb for JPEG, WebP and "
    "EXR or with --to-rgb, --look, --match, --tone-map or --output-max, and cmyk with a press's "
    "--to-profile.",
    repeats=_MEASURES, common="convert", help_in={
        "compare": "The space whose methods are measured; for rgb, the way back. Default: lab.",
        "stats": "The space to measure in. cmyk needs a CMYK file. Default: lab.",
        "export": f"{', '.join(SPACE_NAMES[:-2])} or rgb. Default: lab; but rgb for a table, or "
        "with --to-rgb or --tone-map.",
        "bench": "Time the way from RGB to this space; for rgb, the way back from Lab."})
WHITE = Option("white", kinds.WHITE, RESULT,
    _WRITES + _READS + _STATS + _ARRAYS + _TENSORS + _LOSS + _EXPORT + "compare",
    "The white point of Lab and the like. Default: d65.", help_in={
        "compare": "The white point of ΔE. Default: the one that two Lab files share, else d65."})
TO_RGB: Option = Option("to_rgb", kinds.PROFILE, RESULT,
    _CONVERTS + _READS + _ARRAYS + _TENSORS + _EXPORT + "bench",
    "The RGB space or ICC profile to convert to. Default for rgb: srgb; but the space of a look's "
    "result, and in an EXR the input's primaries.", alias="to_profile", common="convert")

RENDERING = "Profiles and HDR"
INTENT = Option("intent", choice(*INTENTS), RENDERING, _FILES + _ARRAYS + _EXPORT,
    "How a profile treats white and unprintable colours.", "relative")
BPC = Option("bpc", SWITCH, RENDERING, _FILES + _ARRAYS + _EXPORT,
    "Black point compensation: keep shadow detail.")
KEEP_BLACK = Option("keep_black", SWITCH, RENDERING, _CONVERTS + _READS + _ARRAYS + "bench",
    "Between presses, keep pure black ink pure.")
REFERENCE_WHITE = Option("reference_white",
    number("N", "a luminance from 1 to 10000 cd/m²", lambda value: 1 <= value <= 10000),
    RENDERING, _FILES + _ARRAYS + _TENSORS + _LOSS + _EXPORT + "mact.write",
    "HDR's luminance of white, in cd/m². Default: 203.")

EDITS = "Changing the colours"
LOOK = Option("look", kinds.LOOK, EDITS, _FILES + _ARRAYS + _EXPORT,
    "Apply a .cube file or an ICC device link to the stored values.")
LOOK_RGB = Option("look_rgb", kinds.PROFILE, EDITS, _FILES + _ARRAYS + _EXPORT,
    "The space or profile of the look's result. Default: the input's.",
    needs="look")
EXPOSURE = Option("exposure",
    number("STOPS", "a number of stops from -40 to 40", lambda value: abs(value) <= 40), EDITS,
    _FILES + _ARRAYS + _TENSORS + _EXPORT, "Multiply linear light by 2^STOPS.")
TONE_MAP = Option("tone_map", choice("auto", "reference-white", "bt2408", "clip"), EDITS,
    _FILES + _ARRAYS + _TENSORS + _EXPORT,
    "How highlights come down to white. auto maps only HDR files that become ordinary pictures.",
    "auto")
PEAK = Option("peak",
    number("N", "a luminance from 1 to 100000 cd/m²", lambda value: 1 <= value <= 100000), EDITS,
    _FILES + _ARRAYS + _TENSORS + _EXPORT,
    "The input's brightest light, in cd/m². Default: the file's, else 1000.")
HEADROOM = Option("headroom", kinds.HEADROOM, EDITS, _FILES,
    "How far above white a gain map may go. Default: full toward HDR, 0 toward ordinary pictures.")
MATCH = Option("match", kinds.REFERENCE, EDITS, _CONVERTS + _READS + _ARRAYS,
    "Match Lab's means and deviations to an image's, or to mact stats --json.")

METHOD = "Method"
DEGREE = Option("degree", kinds.DEGREE, METHOD, _METHODS + _EXPORT,
    "The paper's fits, of this degree: 4,4 for lab, 5 for hsi, 5,5,5 for sct.", repeats=_MEASURES)
COEFFICIENTS = Option("coefficients", path("paper|FILE"), METHOD, _METHODS + _EXPORT,
    "The paper's coefficients, or those from mact fit --save.", repeats=_MEASURES)
MAX_ERROR = Option("max_error", positive("E"), METHOD, _METHODS + _EXPORT,
    "The quickest method whose worst error on this input is at most E.",
    repeats=_MEASURES, help_in={
        "export": "The smallest table within E ΔE76, or the quickest code within E."})
EXACT = Option("exact", SWITCH, METHOD, _METHODS + _EXPORT + "mact.delta_e",
    "The exact formulas, in double precision.")
LUT = Option("lut", Kind("METHOD:SIZE[:cached]"), METHOD, _METHODS,
    "A trilinear, prism, pyramidal or tetrahedral look-up table, of SIZE 2…129.",
    repeats=_MEASURES)

MEANING = "What the input means"
RGB = Option("rgb", kinds.PROFILE, MEANING,
    _FILES + _ARRAYS + _TENSORS + _LOSS + _EXPORT + "mact.write",
    f"The input's RGB space ({', '.join(kinds.RGB_NAMES)}), or its ICC profile. "
    "Default: the file's, else srgb.", alias="profile", common="convert", help_in={
        "export": "The input's RGB space, by its name or its ICC profile. Default: srgb.",
        "bench": "Time all images as this RGB space, whatever they say. With a CMYK profile, time "
        "the conversion from its inks. Default: srgb."})
FROM = Option("from_space", kinds.space(RGB), MEANING, _FILES + _ARRAYS + _TENSORS + _EXPORT,
    "The input's space, such as lab for a .npy file.",
    keyword="source", flags="--from", help_in={"export": "The input's space. Default: rgb."})
FROM_WHITE = Option("from_white", kinds.WHITE, MEANING, _FILES + _ARRAYS + _TENSORS + _EXPORT,
    "The input's white point, for Lab and the like.")
INPUT_MAX = Option("input_max", positive("V"), MEANING,
    _FILES + _ARRAYS + _TENSORS + _LOSS + _EXPORT + "mact.write",
    "The stored value of white: 4095 for 12-bit data, or 255 for floats on 0…255.")
BANDS = Option("bands", kinds.BANDS, MEANING, _FILES + _ARRAYS + "mact.write",
    "The red, green and blue bands, counted from 1.")
MATRIX = Option("matrix", choice("bt601", "bt709", "bt2020"), MEANING, _FILES,
    "A video's Y'CbCr matrix. Default: the file's, else by size.")
RANGE = Option("range", choice("limited", "full"), MEANING, _FILES,
    "A video's range. Default: the file's, else limited, but full for RGB.")

PART = "How much is read"
PAGES = Option("pages", kinds.PAGES, PART, _FILES,
    "Pages or frames from A to before B, counted from 0. A:, :B and N work too.")
PAGE = Option("page", kinds.INDEX, PART, _READS, "Only this page, counted from 0.")
LAYER = Option("layer", kinds.NAME, PART, _FILES, "This layer of an OpenEXR file.")
LEVEL = Option("level", kinds.INDEX, PART, _FILES, "This level of a pyramid; 0 is full size.", 0)
REGION = Option("region", kinds.REGION, PART, _CONVERTS + _READS + _MEASURES,
    "Only this rectangle: left, top, width and height.")
MAX_PIXELS = Option("max_pixels", kinds.PIXELS, PART, _FILES,
    "Refuse an image that claims more pixels.")

STORAGE = "The file written"
OUTPUT = Option("output", path("PATH"), STORAGE, _CONVERTS,
    "A .tif, .png, .jpg, .webp, .exr or .npy file, or a folder. {page} or {page:04} in the "
    "name gives a file per page. For colours, a .csv.", flags="-o --output", common="convert")
FORMAT = Option("format",
    choice("tif", "png", "jpg", "webp", "exr", "npy", "tiff", "jpeg",
        metavar="tif|png|jpg|webp|exr|npy"),
    STORAGE, _CONVERTS, "The outputs' format, if -o names no file. Default: tif.",
    common="convert")
DEPTH = Option("depth", choice("float", "16", "8"), STORAGE, _WRITES,
    "Bits for each value. Default: float; for rgb and cmyk, the original's; for EXR, half floats.")
OUTPUT_MAX = Option("output_max",
    number("V", "a number from 1 to 65535", lambda value: 1 <= value <= 65535), STORAGE, _WRITES,
    "The code of white in integer RGB, and of 1 in extra channels.")
FOR = Option("program", choice("photoshop", "imagej"), STORAGE, _WRITES,
    "Write a TIFF that this program opens.", keyword="for_")
COMPRESS = Option("compress", choice("none", "zstd", "deflate", "lzw", "jpeg"), STORAGE, _WRITES,
    "A TIFF's compression. An EXR takes deflate.", "none")
QUALITY = Option("quality", whole(range(1, 101), "a whole number from 1 to 100"), STORAGE, _WRITES,
    "The quality of JPEG and WebP, 1…100.", 90)
TILE = Option("tile", whole(range(16, 4097, 16), "a multiple of 16, up to 4096, such as 256"),
    STORAGE, _WRITES,
    "A TIFF's or EXR's tile size: a multiple of 16, up to 4096.")
PYRAMID = Option("pyramid", SWITCH, STORAGE, _WRITES,
    "Add smaller copies, for viewers. It implies --tile 256.")
METADATA = Option("metadata", choice("rights", "all", "none"), STORAGE, _WRITES,
    "Keep the author and the copyright; all EXIF, XMP and IPTC; or nothing.", "rights")
BACKGROUND = Option("background", kinds.COLOR, STORAGE, _WRITES,
    "The sRGB colour behind transparent pixels in a JPEG. Default: #ffffff.")

LAYOUT = "Arrays and tensors"
_LAID_OUT = _ARRAYS + _TENSORS + _LOSS + "mact.stats mact.write "
CHANNEL_AXIS = Option("channel_axis", Kind("N"), LAYOUT, _LAID_OUT + _DIFFERENCES,
    "The axis that holds the channels. Default: the last, but −3 for tensors.")
ORDER = Option("order", choice("rgb", "bgr"), LAYOUT, _LAID_OUT,
    "The order of RGB, on either side. OpenCV's is bgr.", "rgb")
DTYPE = Option("dtype", Kind("TYPE"), LAYOUT, _ARRAYS + _TENSORS + "torch.delta_e",
    "The result's type: float32 or float16, and for rgb and cmyk also uint8 or uint16.")
ENCODING = Option("encoding", choice("opencv"), LAYOUT, _ARRAYS,
    "Lab, on either side, is in OpenCV's uint8: L × 255/100, a + 128 and b + 128.")
OUT = Option("out", Kind("ARRAY"), LAYOUT, "mact.convert",
    "An array for the result. Its type serves as dtype.")
INPUT_DTYPE = Option("input_dtype", Kind("TYPE"), LAYOUT, "mact.Converter",
    "The arrays' type. Default: uint8 for RGB, inks and OpenCV's Lab, else float32.")
REDUCTION = Option("reduction", choice("mean", "sum", "none"), LAYOUT, _LOSS,
    "Over the pixels: mean, sum or none.", "mean")

AREAS = "Regions"
REGIONS = Option("regions", kinds.REGIONS, AREAS, _STATS,
    "A rectangle to measure: left, top, width and height.", keyword="region",
    repeats="stats")
MASK = Option("mask", Kind("FILE|FOLDER", names_file=True), AREAS, _STATS,
    "An image with a value or colour for each region, or a folder of those.")
WHERE = Option("where", kinds.CONDITIONS, AREAS, _STATS + _CONVERTS + _READS + _ARRAYS,
    "Measure or match only pixels whose L, a, b, C or h is < or > a number.",
    repeats="stats convert", needs="match")
GRID = Option("grid", kinds.GRID, AREAS, _STATS,
    "Measure the middles of a chart's patches, as in 6x4.")
CORNERS = Option("corners", Kind("X,Y,X,Y,X,Y,X,Y"), AREAS, _STATS,
    "The grid's outer corners, clockwise from its top left. Default: the image's.", needs="grid")

DIFFERENCE = "Differences"
AGAINST = Option("against", Kind("REFERENCE", names_file=True), DIFFERENCE, _STATS,
    'Add the ΔE from a colour ("#c87850" or lab:56,28,36), an image, a folder, a list, or '
    "colorchecker24.")
AGAINST_WHITE = Option("against_white", kinds.WHITE, DIFFERENCE, _STATS,
    "The list's white point. Default: its own, else d50.", needs="against")
METRIC = Option("metric", choice(*kinds.METRIC_NAMES), DIFFERENCE,
    _MEASURES + _STATS + "mact.delta_e", "The formula for ΔE; itp is for HDR.", "2000",
    repeats="bench", needs="against", help_in={"bench": "Time this ΔE. Default: none."})
TENSOR_METRIC = Option("tensor_metric", choice(*kinds.METRIC_NAMES, "oklab"), DIFFERENCE,
    _LOSS + "torch.delta_e", "The formula for ΔE; oklab is the distance in OKLab.", "2000",
    keyword="metric")
FAIL_ABOVE = Option("fail_above", number("E", "a number of 0 or more", lambda value: value >= 0),
    DIFFERENCE, "compare stats",
    "Exit with 1 if a difference is above E, or 2 if nothing was measured.",
    needs="against")
STATISTIC = Option("statistic", choice("max", "mean", "p95", "p99"), DIFFERENCE, "compare",
    "The figure that --fail-above tests.", "max", needs="fail_above")
ALPHA = Option("alpha", SWITCH, DIFFERENCE, "compare",
    "Count pixels transparent in only one image as mismatches.")
PER_PAGE = Option("per_page", SWITCH, DIFFERENCE, "compare",
    "Give each page or frame a row, which --fail-above then tests.")
SAVE_PROFILE = Option("save_profile", path("FILE.icc|FOLDER/"), DIFFERENCE, _STATS,
    "Fit a camera profile to the list. A folder gets one per image, for --profile FOLDER.",
    needs="against")

TIMING = "What is timed"
DATASET = Option("dataset", path("DIR"), TIMING, "bench",
    "An image, or a folder of them. Default: all 8-bit colours.")
DEPTHS = Option("depths", choice("8", "16", "float"), TIMING, "bench",
    "Bits for each RGB value. Default: each image's own, or 8 with --peers.",
    keyword="depth", repeats="bench")
MEGAPIXELS = Option("megapixels", number("N", "a number above 0, and at most 256, to fit in memory",
    lambda value: 0 < value <= 256), TIMING, "bench", "Repeat or crop each image to this size.")
PEERS = Option("peers", SWITCH, TIMING, "bench",
    "Add OpenCV, libvips, scikit-image, Little CMS and a plain copy; for a .cube, OpenColorIO.")
REPEAT = Option("repeat", kinds.COUNT, TIMING, "bench",
    "The number of timed runs. Default: until steady.")
PAPER = Option("paper", SWITCH, METHOD, _MEASURES, "Recompute the paper's error tables.",
    help_in={"bench": "Time every degree and table that the paper does."})

SIZE = "The size of the fit"
POLY = Option("poly", kinds.INDEX, SIZE, "fit", "A polynomial of degree N, up to 24.")
RATIONAL = Option("rational", kinds.TWO_INDICES, SIZE, "fit",
    "A rational, with degrees up to 12 and 12.")
FIT_DEGREE = Option("fit_degree", kinds.DEGREE._replace(metavar="N|N,M"), SIZE, _FITS,
    "The same as --poly or --rational.", keyword="degree")
FIT_MAX_ERROR = Option("fit_max_error", Kind("E"), SIZE, _FITS,
    "The fit of fewest operations whose errors are at most E.", keyword="max_error")
PIECES = Option("pieces", whole(range(1, 1025), "a whole number from 1 to 1024"), SIZE, _FITS,
    "Fit N pieces of equal width, up to 1024.")
PER_OCTAVE = Option("per_octave", SWITCH, SIZE, _FITS,
    "Put that many pieces in each octave of x.", needs="pieces")
FULL_RANGE = Option("full_range", SWITCH, SIZE, _FITS,
    "Add range reduction, so that exp, exp2, log, log2, cbrt or x^P takes every input.")

AIM = "The error to minimise"
INTERVAL = Option("interval", Kind("A B", words=2), AIM, _FITS,
    "The ends, such as 0 1 or -pi/4 pi/4.")
RELATIVE = Option("relative", SWITCH, AIM, _FITS, "Minimise the error divided by the function.")
WEIGHT = Option("weight", Kind("EXPR"), AIM, _FITS, "Minimise the error times the size of EXPR.")
ODD = Option("odd", SWITCH, AIM, _FITS, "Use only odd powers, to keep that symmetry.")
EVEN = Option("even", SWITCH, AIM, _FITS, "Use only even powers, to keep that symmetry.")
PIN = Option("pin", Kind("X"), AIM, _FITS, "Be exact at X, to within rounding.", repeats="fit")
PROVE = Option("prove", SWITCH, AIM, _FITS, "Prove upper limits of the errors.")

CODE = "Code"
TYPE = Option("type", Kind("float32|float64", choices=("float32", "float64")), CODE, _FITS,
    "Choose coefficients that stay good in this type. Default: float64, but float32 for shaders.")
EMIT = Option("emit", choice("c", "python", "rust", "glsl", "wgsl"), CODE, "fit",
    "Print only code. With --json, it is under the key code.")
NAME = Option("name", kinds.NAME, CODE, "fit", "The emitted function's name.", "approx",
    needs="emit")

EXPORTED = "The file exported"
EXPORT_OUTPUT = Option("export_output", path("FILE"), EXPORTED, _EXPORT,
    "A .cube table, or code: .h, .glsl or .wgsl.", keyword="output", flags="-o --output")
TABLE_SIZE = Option("table_size", whole(range(2, 130), "a whole number from 2 to 129"), EXPORTED,
    _EXPORT, "A table's nodes along each axis, 2…129.", 33, keyword="size")
EXPORT_NAME = Option("export_name", kinds.NAME, EXPORTED, _EXPORT,
    "The function's name.", "convert", keyword="name")

RUNNING = "Running"
FORCE = Option("force", SWITCH, RUNNING, _COMMANDS + "mact.convert_file mact.write mact.stats",
    "Replace a file that mact did not write, or that is read-only.", common="convert", help_in={
        "convert": "Replace a file that mact did not write, or wrote from another source or part.",
        "stats": "Replace a file that mact did not write, and save a profile that fits badly."})
SKIP_EXISTING = Option("skip_existing", SWITCH, RUNNING, _CONVERTS,
    "Resume: keep outputs that are intact and up to date.")
THREADS = Option("threads", kinds.COUNT, RUNNING, _FILES + _ARRAYS + "mact.write mact.delta_e",
    "The number of threads. Default: every available core.",
    help_in={"bench": "The number of threads. Default: 1."})
VIDEOS = Option("videos", SWITCH, RUNNING, "convert compare " + _STATS,
    "Read the videos in a folder too.")
SCHEDULER = Option("scheduler", Kind("ADDRESS"), RUNNING, "convert",
    "Spread the files over a Dask cluster, or 'local'.")

REPORTS = "Reports"
PREVIEW = Option("preview", path("FILE.png"), REPORTS, "convert stats",
    "For one input, draw it beside the result's channels.",
    help_in={"stats": "Draw the regions on the first image."})
HEATMAP = Option("heatmap", path("FILE.png"), REPORTS, "compare", "Draw where the differences are.")
PLOT = Option("plot", path("FILE"), REPORTS, _MEASURES + "stats fit",
    "Draw the figures by time, page or file, as PNG, SVG or PDF.", help_in={
        "bench": "Draw speed against worst error, as PNG, SVG or PDF.",
        "fit": "Draw the error, as PNG, SVG or PDF."})
SAVE = Option("save", path("FILE"), REPORTS, "fit",
    "Write the fit, for mact convert --coefficients.")
CSV = Option("csv", path("FILE"), REPORTS, _MEASURES + "stats", "Write the rows as CSV.")
QUIET = Option("quiet", SWITCH, REPORTS, "convert", "Print only notes and errors.",
    flags="-q --quiet")
JSON = Option("json", SWITCH, REPORTS, _COMMANDS, "Print one JSON object.")
# fmt: on
