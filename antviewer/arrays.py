"""Names for the array types used throughout."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Integers = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]
Pixels = NDArray[np.uint32]
Records = NDArray[Any]
"""A structured array. Compiled code reads a row's columns as attributes."""
Spot = tuple[float, float]
