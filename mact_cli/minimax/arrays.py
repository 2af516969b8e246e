"""The two kinds of array that fitting works with."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Decimals = NDArray[Any]  # of dtype object, for more digits than a double has
