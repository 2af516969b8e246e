"""From a file to upright pages, a region at a time.

A format's reader makes two things for each page: a `Raster`, which fetches the stored samples, and
a `StoredPage`, which holds what the file says about them. `interpret` works out their meaning, and
a `Page` puts the three together.
"""
