"""AVIF and HEIC, which share one container."""
