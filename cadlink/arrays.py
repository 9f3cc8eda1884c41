"""Names for the arrays that pass between layers."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Radians = NDArray[np.float64]
Points = NDArray[np.complex128]
"""Points of the plane, as x + iy."""
Transform = NDArray[np.float64]
"""A rigid 4×4 matrix, or a stack of them with shape (n, 4, 4)."""
