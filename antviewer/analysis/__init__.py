"""Measures of a run. These functions are public; they take plain arrays in mm and s."""

from antviewer.analysis.paths import mill, trail_share, zigzag
from antviewer.analysis.rates import (
    delivery_rate,
    fano_factor,
    recovery_time,
    sources_in_use,
    window_counts,
)

__all__ = [
    "delivery_rate",
    "fano_factor",
    "mill",
    "recovery_time",
    "sources_in_use",
    "trail_share",
    "window_counts",
    "zigzag",
]
