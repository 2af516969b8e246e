"""Runs CPU tensors through the C core, in pieces, on as many threads as PyTorch uses."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import lru_cache

import numpy as np
import torch

from mact_cli.arrays.pieces import Array, Piece, over_pieces
from mact_cli.engine.backends import c_tape
from mact_cli.engine.backends.isa import current_isa
from mact_cli.engine.differences import fill_differences
from mact_cli.engine.lowering.machine import SCALAR_DOUBLES, VECTOR_FLOATS
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.tape import Computation, backward_tape
from mact_cli.sources.array_checks import readable

# NumPy has no bfloat16, so its bits travel as a type that no tensor of colours has.
BFLOAT16_BITS = np.dtype(np.int16)


def is_available() -> bool:
    return current_isa() != "numpy" and c_tape.is_built()


@lru_cache(maxsize=128)
def _plans(computation: Computation, isa: str) -> list[Plan]:
    return [make_plan(conversion) for conversion in computation.conversions]


@lru_cache(maxsize=128)
def _tape(computation: Computation, wanted: tuple[bool, ...], isa: str) -> c_tape.CTape:
    arithmetic = SCALAR_DOUBLES if computation.is_double else VECTOR_FLOATS
    return c_tape.CTape(backward_tape(computation, arithmetic, wanted), arithmetic, isa)


def forward(computation: Computation, colors: Sequence[torch.Tensor], result: torch.Tensor) -> None:
    plans = _plans(computation, current_isa())

    def convert(pixels: Array, out: Array) -> None:
        with _writing(out, "f4" if out.dtype == BFLOAT16_BITS else out.dtype) as found:
            plans[0].run.in_core(out.ndim - 1, _reading(pixels, plans[0].conversion.dtype), found)

    def in_lab(pixels: Array, plan: Plan) -> Array:
        pixels = _reading(pixels, plan.conversion.dtype)
        if not plan.route.stages:
            return pixels
        lab = np.empty_like(pixels, plan.conversion.out_dtype)
        plan.run.in_core(lab.ndim - 1, pixels, lab)
        return lab

    def differ(first: Array, second: Array, out: Array) -> None:
        pair = in_lab(first, plans[0]), in_lab(second, plans[1])
        fill_differences(str(computation.metric), *pair, out[..., 0])

    _in_pieces(differ if computation.metric else convert, [*colors, result])


def backward(
    computation: Computation,
    sources: Sequence[torch.Tensor],
    wanted: tuple[bool, ...],
    gradients: Sequence[torch.Tensor],
) -> None:
    tape = _tape(computation, wanted, current_isa())

    def play(*arrays: Array) -> None:
        with ExitStack() as stack:
            read = [_reading(each, tape.dtype) for each in arrays[: len(sources)]]
            written = [_writing(each, tape.dtype) for each in arrays[len(sources) :]]
            tape([*read, *map(stack.enter_context, written)])

    _in_pieces(play, [*sources, *gradients])


def _in_pieces(work: Callable[..., None], tensors: Sequence[torch.Tensor]) -> None:
    """The threads get NumPy views, since they would not inherit `no_grad` or inference mode."""
    arrays = [_as_array(tensor.detach()) for tensor in tensors]

    def do_piece(piece: Piece) -> int:
        work(*(array[piece] for array in arrays))
        return 0

    over_pieces(do_piece, arrays[0].shape[:-1], torch.get_num_threads())


def _as_array(tensor: torch.Tensor) -> Array:
    return (tensor.view(torch.int16) if tensor.dtype == torch.bfloat16 else tensor).numpy()


def _as_tensor(array: Array) -> torch.Tensor:
    tensor = torch.from_numpy(array)
    return tensor.view(torch.bfloat16) if array.dtype == BFLOAT16_BITS else tensor


def _reading(array: Array, dtype: np.typing.DTypeLike) -> Array:
    if array.dtype in (BFLOAT16_BITS, np.float16):  # PyTorch widens these many times as fast
        array = _as_tensor(array).float().numpy()
    return readable(array, dtype)


@contextmanager
def _writing(array: Array, dtype: np.typing.DTypeLike) -> Iterator[Array]:
    """Gives an array of `dtype` to fill. If that is not `array` itself, it is copied there."""
    found = array if array.dtype == dtype else np.empty_like(array, dtype)
    yield found
    if found is not array:
        _as_tensor(array).copy_(torch.from_numpy(found))
