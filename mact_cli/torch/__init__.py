"""Colour conversion and differences on PyTorch's tensors, with gradients."""

from importlib.util import find_spec

if find_spec("torch") is None:
    raise ModuleNotFoundError(
        'mact_cli.torch needs PyTorch; in mact\'s folder, run: pip install ".[torch]"', name="torch"
    )

from mact_cli.torch.functions import convert, delta_e
from mact_cli.torch.modules import Convert, DeltaELoss

__all__ = ["Convert", "DeltaELoss", "convert", "delta_e"]
