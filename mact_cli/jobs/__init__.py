"""Runs a conversion over an array, a file, a folder or a cluster."""
