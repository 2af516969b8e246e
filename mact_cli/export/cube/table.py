"""A table of a conversion's results, and its error at any place.

A place has a share on 0…1 for each of the table's axes. Without a shaper, that is the input's share
of the domain.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import lattice
from mact_cli.engine.backends.isa import current_isa
from mact_cli.engine.conversion import ColorSpec, Connection, Conversion
from mact_cli.engine.measuring import exact_conversion, exact_pipeline
from mact_cli.graph.interpolation import interpolate, weighted_nodes
from mact_cli.graph.precision import FLOAT32

DECIMALS = 8  # of the numbers in the file
READERS_ROUNDINGS = 4


class Truth:
    """The float64 formulas that a table stands for, and the way from its results to CIELAB."""

    def __init__(self, conversion: Conversion) -> None:
        self.conversion = exact_conversion(replace(conversion, dtype="float64"))
        self.clips = not conversion.target.device.is_linear
        connection = Connection(reference_white=conversion.connection.reference_white)
        to_lab = Conversion(conversion.target, ColorSpec("lab"), dtype="float64", full_scale=1.0)
        self.to_lab = exact_conversion(replace(to_lab, connection=connection))
        self._convert = exact_pipeline(self.conversion, current_isa()).apply
        self.lab = exact_pipeline(self.to_lab, current_isa()).apply

    def results(self, inputs: Colors) -> Colors:
        found = self._convert(inputs)
        return found.clip(0, 1) if self.clips else found

    def distances(self, first: Colors, second: Colors) -> Colors:
        """ΔE76 between two arrays of results."""
        apart = self.lab(first) - self.lab(second)
        found: Colors = np.sqrt(np.einsum("ij,ij->i", apart, apart))
        return found


class Spacing(NamedTuple):
    """Where the nodes lie along each axis."""

    top: float  # the domain is 0…top
    shaper: Colors | None = None  # the rising shares of evenly spaced inputs

    def inputs(self, shares: Colors) -> Colors:
        if self.shaper is None:
            return shares * self.top
        return np.interp(shares, self.shaper, np.linspace(0, self.top, len(self.shaper)))


class CubeTable:
    def __init__(self, truth: Truth, spacing: Spacing, size: int) -> None:
        self.truth, self.spacing, self.size = truth, spacing, size
        self._levels = spacing.inputs(np.linspace(0, 1, size))

    @cached_property
    def nodes(self) -> Colors:
        """As the file has them, but indexed by red, green and blue."""
        return self._stored(lattice(self._levels)).reshape(self.size, self.size, self.size, 3)

    def _stored(self, inputs: Colors) -> Colors:
        return self.truth.results(inputs).round(DECIMALS) + 0.0  # no −0

    def interpolated(self, positions: Colors) -> Colors:
        """`positions` are in units of the nodes' spacing."""
        found: Colors = interpolate("tetrahedral", self.nodes, positions)
        return found

    def errors(self, places: Colors) -> Colors:
        return self._errors_of(self.interpolated(places * (self.size - 1)), places)

    def errors_unbaked(self, places: Colors) -> Colors:
        """The same for a few places, from only the nodes around them."""
        terms = weighted_nodes("tetrahedral", self.size - 1, places * (self.size - 1))
        parts = [weight[:, None] * self._stored(self._levels[node]) for node, weight in terms]
        return self._errors_of(np.sum(parts, axis=0), places)

    def reading_error(self) -> float:
        """An allowance for programs that interpolate in float32: the ΔE76 of a few roundings."""
        results = self._stored(lattice(self.spacing.inputs(np.linspace(0, 1, 9))))
        step = READERS_ROUNDINGS * FLOAT32.unit * np.abs(results).max(axis=1, keepdims=True)
        moves = [self.truth.distances(results, results - step * axis) for axis in np.eye(3)]
        return float(np.max(moves))

    def _errors_of(self, found: Colors, places: Colors) -> Colors:
        return self.truth.distances(found, self.truth.results(self.spacing.inputs(places)))
