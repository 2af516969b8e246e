"""Running plans over an array, a file, a folder or a cluster."""
