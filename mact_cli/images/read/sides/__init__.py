"""GDAL's side files, which stand beside an image and say more about it.

`finding` is the only module here that a file without any loads.
"""
