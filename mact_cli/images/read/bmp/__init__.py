"""Reads BMP files. Pillow 13 refuses or misreads half of the kinds in tests/images/read/."""
