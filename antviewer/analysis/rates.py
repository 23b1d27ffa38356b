"""How often ants arrive, how evenly, and how soon that recovers after a change."""

import numpy as np
from numpy.typing import ArrayLike

from antviewer.arrays import Floats, Integers
from antviewer.errors import InputError
from antviewer.scenario.parameters import NEST


def _check_interval(start: float, end: float) -> None:
    if not end > start:
        raise InputError(f"end: must be after start (got {start} to {end})")


def delivery_rate(times: ArrayLike, ants: int, start: float, end: float) -> float:
    """Deliveries per ant per minute, from the `times` (s) after `start` and up to `end`."""
    _check_interval(start, end)
    moments = np.asarray(times, float)
    return (
        np.count_nonzero((moments > start) & (moments <= end)) / ants / ((end - start) / 60)
        if ants
        else 0.0
    )


def recovery_time(
    times: ArrayLike, changed_at: float, end: float, window: float = 60.0
) -> float | None:
    """Seconds from a change until the last `window` again holds half the deliveries it held then.

    0 if they never fell below half. None if there were none to lose, or if they are
    not back by `end`. The fall is looked for within three windows of the change.
    """
    moments = np.sort(np.asarray(times, float))

    def in_window(until: Floats) -> Floats:
        counts = np.searchsorted(moments, until, "right") - np.searchsorted(
            moments, until - window, "right"
        )
        return counts.astype(float)

    half = in_window(np.array([changed_at]))[0] / 2
    clock = np.arange(changed_at, end + 0.25, 0.5)
    low = in_window(clock) < half
    if half == 0:
        return None
    if not low[clock <= changed_at + 3 * window].any():
        return 0.0 if end >= changed_at + 3 * window else None
    fall = int(np.argmax(low))
    back = np.flatnonzero(~low[fall:])
    return float(clock[fall + back[0]] - changed_at) if len(back) else None


def window_counts(times: ArrayLike, start: float, end: float, window: float = 10.0) -> Integers:
    """The arrivals in each whole `window` from `start` to `end`. A window includes its own end."""
    _check_interval(0, window)
    _check_interval(start, end)
    edges = start + window * np.arange(int((end - start) / window + 1e-9) + 1)
    return np.diff(np.searchsorted(np.sort(np.asarray(times, float)), edges, "right"))


def fano_factor(times: ArrayLike, start: float, end: float, window: float = 10.0) -> float:
    """Variance over mean of the window counts: 1 for Poisson arrivals, more for bursts.

    nan with no arrivals, or with fewer than two windows.
    """
    counts = window_counts(times, start, end, window)
    return float(counts.var(ddof=1) / counts.mean()) if len(counts) > 1 and counts.any() else np.nan


def sources_in_use(
    times: ArrayLike, places: ArrayLike, start: float, end: float, least_share: float = 0.1
) -> list[str]:
    """The names of the sources that each got over `least_share` of the visits from `start` to
    `end`.
    """
    _check_interval(start, end)
    moments, names = np.asarray(times, float), np.asarray(places, str)
    visited, counts = np.unique(
        names[(moments > start) & (moments <= end) & (names != NEST)], return_counts=True
    )
    return [str(name) for name in visited[counts > least_share * counts.sum()]]
