"""Maps that GDAL writes and reads, for the tests of side files and masks."""

import warnings
from contextlib import contextmanager

import numpy as np
import pytest
from images.image_helpers import noise

RGB = noise((70, 90, 3)) // 2 + 20
GAP = np.zeros(RGB.shape[:2], bool)
GAP[:20, 16:52] = GAP[64:, 80:] = GAP[33, 7] = True
TRANSFORM = (400_000.0, 10.0, 0.0, 5_000_000.0, 0.0, -20.0)
DRIVERS = {".tif": "GTiff", ".png": "PNG", ".jpg": "JPEG", ".bmp": "BMP", ".webp": "WEBP"}


def rasterio():
    return pytest.importorskip("rasterio")


@contextmanager
def gdal(path, mode="r", settings=None, **options):
    library = rasterio()
    with warnings.catch_warnings(), library.Env(**settings or {}):
        warnings.simplefilter("ignore")
        with library.open(path, mode, **options) as dataset:
            yield dataset


def write_map(path, pixels=RGB, mask=None, scales=None, offsets=None, colors=None, **options):
    """With profile="BASELINE", GDAL puts what it knows into an .aux.xml. A mask goes in a .msk."""
    height, width, count = pixels.shape
    shape = {"height": height, "width": width, "count": count, "dtype": pixels.dtype}
    settings = {"GDAL_TIFF_INTERNAL_MASK": False}
    with gdal(path, "w", settings, driver=DRIVERS[path.suffix], **shape, **options) as dataset:
        if colors:
            dataset.colorinterp = [rasterio().enums.ColorInterp[name] for name in colors]
        dataset.write(np.moveaxis(pixels, 2, 0))
        if scales:
            dataset.scales, dataset.offsets = scales, offsets
        if mask is not None:
            dataset.write_mask(~mask)
    return path


def add_overviews(path, factors=(2, 4), is_external=True):
    with gdal(path, "r+", {"TIFF_USE_OVR": is_external}) as dataset:
        dataset.build_overviews(factors)


def affine(transform=TRANSFORM):
    return rasterio().Affine.from_gdal(*transform)


def gdal_gaps(path, **options):
    with gdal(path, **options) as dataset:
        return dataset.dataset_mask() == 0


def gdal_place(path, **options):
    with gdal(path, **options) as dataset:
        return dataset.transform.to_gdal()


def beside(path, ending):
    return path.with_name(path.name + ending)


def write_auxiliary(path, *parts, bands=()):
    notes = (f'<PAMRasterBand band="{n}">{band}</PAMRasterBand>' for n, band in enumerate(bands, 1))
    text = f"<PAMDataset>{''.join([*parts, *notes])}</PAMDataset>"
    beside(path, ".aux.xml").write_text(text, "utf-8")
