"""The field on the open plane, by definition. Too slow to run on; the solver is tested against it.

    c(x, t) = Σ  m / (4πD·age) · exp(−|x − mark|² / (4D·age))

over the marks with 0 < age < lifetime, where m is the mark's amount.
"""

import numpy as np

from antviewer.arrays import Floats


def direct_sum(
    points: Floats,
    positions: Floats,
    amounts: Floats,
    ages: Floats,
    diffusion: float,
    lifetime: float,
) -> Floats:
    """The concentration (g/mm²) at `points` (M, 2) of the marks at `positions` (K, 2)."""
    living = (ages > 0) & (ages < lifetime)
    mark_x, mark_y = positions[living].T.copy()
    spread = 4 * diffusion * ages[living]
    peak = amounts[living] / (np.pi * spread)
    return np.array(
        [
            np.sum(peak * np.exp(-((x - mark_x) ** 2 + (y - mark_y) ** 2) / spread))
            for x, y in points
        ]
    )
