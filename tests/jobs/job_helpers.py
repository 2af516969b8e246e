import json

import tifffile


def stored_record(path):
    """The record in a TIFF, as another program reads it."""
    with tifffile.TiffFile(path) as file:
        return json.loads(file.pages[0].description)
