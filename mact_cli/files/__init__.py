"""Batches of files: finding, pairing, naming and replacing them, here or on a cluster."""
