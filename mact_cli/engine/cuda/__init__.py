"""Tapes as CUDA kernels: their source, their bounds, NVRTC and the driver."""
