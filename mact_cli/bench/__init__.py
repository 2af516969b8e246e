"""The timings behind `mact bench`."""
