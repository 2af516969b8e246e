"""`mact export`: a conversion as a table or as code, for other programs."""
