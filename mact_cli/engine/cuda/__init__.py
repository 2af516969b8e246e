"""Tapes as CUDA kernels: their text, their bounds, NVRTC and the driver."""
