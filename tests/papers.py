"""Published tasks and results that exact synthesis has to reproduce."""

import numpy as np

# Tsuge and McCarthy, "Synthesis of an NR Robot With Four-Bar Constraining Modules", Table 2.
# The seventh y is misprinted there as 2.5588.
NINE_POINTS = np.array(
    [
        3.08147 + 2.88637j,
        3.42765 + 2.65789j,
        3.77918 + 2.23316j,
        3.81556 + 1.64531j,
        3.87315 + 1.72377j,
        3.35037 + 1.8353j,
        2.67774 + 2.25588j,
        2.17855 + 2.25415j,
        1.93687 + 2.48464j,
    ]
)

# Plecnik and McCarthy, "Synthesis of a Stephenson II Function Generator for Eight Precision Positions".
# Table 2, as c, its conjugate, d and its conjugate.
FIVE_POINT_ROOTS = np.array(
    [
        [0, 0, 0, 0],
        [0.7745 - 1.6628j, 0.7745 + 1.6628j, -0.2228 - 0.6569j, -0.2228 + 0.6569j],
        [-1.5672 + 0.4924j, -3.3387 - 0.2869j, -1.0873 - 0.8579j, -1.9719 + 0.1892j],
        [-3.3387 + 0.2869j, -1.5672 - 0.4924j, -1.9719 - 0.1892j, -1.0873 + 0.8579j],
    ]
)
# Table 3.
FIVE_POINT_LENGTHS = {"AB": 1.0, "AC": 1.8343529, "CD": 2.2385372, "BD": 0.6936395}

# Table 5, at the first point.
_A, _B = 8 + 0j, 6.5j
_C = _A + (8.51864488652 - 0.75552523181j) * np.exp(1j * np.radians(145))
_R = 0.99699789277 + 0.07742868856j
EIGHT_POINT_PIVOTS = {
    "A": _A,
    "B": _B,
    "C": _C,
    "D": _B - 0.11852946778 + 2.63898905823j,
    "F": _B + 2.55351461627 - 1.17851717131j,
    "G": _C + 2 * _R,
    "H": _C + (1 + 3**0.5 * 1j) * _R,
}
