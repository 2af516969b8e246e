"""The structures of TIFF and BigTIFF."""
