"""Chooses how a GPU computes a conversion, by proving the bound of each way in turn."""

from dataclasses import replace
from functools import lru_cache
from math import inf

from mact_cli.engine.bounds.kept import choose
from mact_cli.engine.bounds.table import essentials
from mact_cli.engine.bounds.tensors import tensor_bound
from mact_cli.engine.conversion import DEFAULT, Conversion
from mact_cli.engine.fits.shipped import KernelFit
from mact_cli.engine.lowering.candidates import CoreKind, candidate_schemes
from mact_cli.engine.lowering.gradients import CLOSER
from mact_cli.engine.lowering.machine import (
    CUDA_FLOATS,
    SCALAR_DOUBLES,
    VECTOR_DOUBLES,
    VECTOR_FLOATS,
)
from mact_cli.engine.lowering.scheme import EXACT_SCHEME, Scheme
from mact_cli.engine.stage import Stage


class CudaScheme(Scheme):
    """Grade 0 leaves tone curves to the GPU's own logarithm and power. Grade 1 fits them."""

    def fits_for(self, stage: Stage) -> dict[str, KernelFit]:
        if not self.arithmetic.vectors:
            fits = Scheme(VECTOR_DOUBLES).fits_for(stage)
            return {name: fit for name, fit in fits.items() if name == "curve"}
        fits = Scheme(VECTOR_FLOATS, grade=CLOSER).fits_for(stage)
        return {name: fit for name, fit in fits.items() if self.grade or name != "curve"}


def _candidates(conversion: Conversion) -> list[Scheme]:
    """The quickest first. In doubles, a GPU runs the graphs of --exact with its own library."""
    if conversion.method.exact:
        return [EXACT_SCHEME]
    on_cpu = candidate_schemes(conversion, CoreKind(fuses=True, permutes=False))[0]
    floats = [CudaScheme(CUDA_FLOATS, fused=True, grade=grade) for grade in (0, 1)]
    doubles = [CudaScheme(SCALAR_DOUBLES, grade=1), EXACT_SCHEME]
    return [*floats, *doubles] if on_cpu.arithmetic == VECTOR_FLOATS else doubles


@lru_cache(maxsize=128)
def cuda_scheme(conversion: Conversion) -> Scheme:
    """The quickest that keeps the space's promise, or the limit that the method sets."""
    limit, schemes = conversion.method.max_error, _candidates(conversion)
    if len(schemes) == 1:
        return schemes[0]
    if limit is None:
        return choose(essentials(conversion), schemes)[0]
    plain = replace(conversion, method=DEFAULT)
    within = (each for each in schemes[:-1] if (tensor_bound(plain, each) or inf) <= limit)
    return next(within, EXACT_SCHEME)
