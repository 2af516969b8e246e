"""What runs machine graphs on pixels: the C core, or NumPy."""
