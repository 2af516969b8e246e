"""Prints a conversion as C, GLSL or WGSL."""
