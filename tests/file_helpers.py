import json
import os

import pytest
import tifffile

needs_unix = pytest.mark.skipif(
    os.name == "nt", reason="it needs links or signals as Unix has them"
)


def stored_record(path):
    """The record in a TIFF, as another program reads it."""
    with tifffile.TiffFile(path) as file:
        return json.loads(file.pages[0].description)
