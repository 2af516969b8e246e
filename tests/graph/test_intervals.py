"""Every enclosure holds the true value, by mpmath."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mact_cli.graph.intervals import Interval, RangeMaximum
from mact_cli.graph.polyline import Polyline
from mact_cli.graph.spans import SLOPES, SPANS

ANY, POSITIVE, UNIT = (-40, 40), (1e-9, 40), (-0.999, 0.999)
OPERATIONS = {
    "add": (lambda a, b: a + b, ANY, ANY),
    "subtract": (lambda a, b: a - b, ANY, ANY),
    "multiply": (lambda a, b: a * b, ANY, ANY),
    "divide": (lambda a, b: a / b, ANY, POSITIVE),
    "sqrt": (mpmath.sqrt, POSITIVE),
    "cbrt": (mpmath.cbrt, POSITIVE),
    "exp2": (lambda x: 2**x, ANY),
    "log2": (lambda x: mpmath.log(x, 2), POSITIVE),
    "sin": (mpmath.sin, ANY),
    "cos": (mpmath.cos, ANY),
    "asin": (mpmath.asin, UNIT),
    "acos": (mpmath.acos, UNIT),
    "atan": (mpmath.atan, ANY),
    "atan2": (mpmath.atan2, POSITIVE, ANY),
}


@pytest.mark.parametrize("op", OPERATIONS)
@given(data=st.data())
def test_values_and_slopes(op, data):
    function, *ranges = OPERATIONS[op]
    numbers = (st.floats(*each).map(lambda x: x * (abs(x) > 1e-30)) for each in ranges)
    triples = [
        sorted(data.draw(st.lists(each, min_size=1, max_size=3)) * 3)[::3] for each in numbers
    ]
    boxes = [Interval(np.array(each[0]), np.array(each[-1])) for each in triples]
    point = [mpmath.mpf(each[len(each) // 2]) for each in triples]
    with mpmath.workdps(120), np.errstate(all="ignore"):
        span = SPANS[op](*boxes)
        assert float(span.low) <= function(*point) <= float(span.high)
        for k, slope in enumerate(SLOPES[op](*boxes)[: len(point)]):
            orders = [int(n == k) for n in range(len(point))]
            true = mpmath.diff(function, point, orders)
            noise = mpmath.mpf(10) ** -60  # of the numerical derivative
            assert float(slope.low) - noise <= true <= float(slope.high) + noise


@given(st.lists(st.floats(-9, 9), min_size=1, max_size=40), st.data())
def test_the_largest_of_any_stretch(values, data):
    first = data.draw(st.integers(0, len(values) - 1))
    last = data.draw(st.integers(first, len(values) - 1))
    assert RangeMaximum(values)(first, last) == max(values[first : last + 1])


def test_a_polylines_enclosures():
    random = np.random.default_rng(0)
    line = Polyline(np.linspace(0, 1, 12), np.sort(random.random(12)))
    low, inside, high = np.sort(random.uniform(-0.2, 1.3, (3, 5000)), axis=0)
    span, slope = line.span(Interval(low, high)), line.slope(Interval(low, high))
    assert ((span.low <= line(inside)) & (line(inside) <= span.high)).all()
    chord = (line(high) - line(low)) / (high - low)
    assert ((slope.low - 1e-9 <= chord) & (chord <= slope.high + 1e-9)).all()
    assert (line(inside + 0.05) - line(inside) <= line.largest_change(np.array(0.05))).all()
