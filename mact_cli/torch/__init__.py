"""Colour conversion and differences on PyTorch's tensors, with gradients."""

try:
    import torch as _
except ModuleNotFoundError as error:
    if error.name != "torch":
        raise
    message = 'mact_cli.torch needs PyTorch; install it with: pip install "mact[torch]"'
    raise ModuleNotFoundError(message, name="torch") from None

from mact_cli.torch.functions import convert, delta_e
from mact_cli.torch.modules import Convert, DeltaELoss

__all__ = ["Convert", "DeltaELoss", "convert", "delta_e"]
