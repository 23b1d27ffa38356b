"""Measures of where ants are and how they walk. `paths` is (steps, ants, 2), a step apart."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from antviewer.arrays import Floats, Spot
from antviewer.errors import InputError

_MOST_CANDIDATES = 400


def _as_paths(paths: ArrayLike) -> Floats:
    array = np.asarray(paths, float)
    if array.ndim != 3 or array.shape[2] != 2 or len(array) < 3:
        raise InputError(
            f"paths: must have the shape (3 or more steps, ants, 2) (got {array.shape})"
        )
    return array


def _along_and_across(points: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats, float]:
    length = float(np.hypot(*(end - start)))
    dx, dy = (end - start) / length if length else (1.0, 0.0)
    x, y = points[..., 0] - start[0], points[..., 1] - start[1]
    return x * dx + y * dy, y * dx - x * dy, length


def trail_share(
    positions: ArrayLike, nest: ArrayLike, foods: ArrayLike, within: float = 20.0
) -> float:
    """The share of ants `within` this distance of the straight route from the nest to any food."""
    points = np.asarray(positions, float).reshape(-1, 2)
    near = np.zeros(len(points), bool)
    for food in np.asarray(foods, float).reshape(-1, 2):
        along, across, length = _along_and_across(points, np.asarray(nest, float), food)
        near |= np.hypot(across, along - np.clip(along, 0, length)) <= within
    return float(near.mean()) if len(points) else 0.0


class Mill(NamedTuple):
    share: float  # of all ants
    centre: Spot  # nan if no ant circles


def mill(paths: ArrayLike, radius: float = 20.0) -> Mill:
    """The largest group of ants that circle one place, either way round. Give it about 12 s.

    An ant circles if it stays within `radius` of its mean position, and its turns add up
    to a full circle. Those whose mean positions are within `radius` of one ant's are a group.
    """
    walks = _as_paths(paths)
    strides = np.diff(walks, axis=0)
    turns = (np.diff(np.arctan2(strides[..., 1], strides[..., 0]), axis=0) + np.pi) % (
        2 * np.pi
    ) - np.pi
    centres = walks.mean(axis=0)
    stays = np.linalg.norm(walks - centres, axis=2).max(axis=0) <= radius
    circling = centres[stays & (np.abs(turns.sum(axis=0)) >= 2 * np.pi)]
    if not len(circling):
        return Mill(0.0, (np.nan, np.nan))
    candidates = circling[:: len(circling) // _MOST_CANDIDATES + 1]
    groups = np.linalg.norm(candidates[:, np.newaxis] - circling, axis=2) <= radius
    members = circling[groups[groups.sum(axis=1).argmax()]]
    x, y = members.mean(axis=0).tolist()
    return Mill(len(members) / len(centres), (x, y))


class Zigzag(NamedTuple):
    amplitude: float  # mm; √2 times the root mean square offset, as for a sine
    wavelength: float  # mm; twice the progress between two crossings


def zigzag(paths: ArrayLike, nest: ArrayLike, food: ArrayLike, within: float = 20.0) -> Zigzag:
    """How ants weave about the trail's own centre line, over the middle third of the route.

    Ants further than `within` from the route are left out. nan if there are none left.
    """
    along, across, length = _along_and_across(
        _as_paths(paths), np.asarray(nest, float), np.asarray(food, float)
    )
    inside = (np.abs(along - length / 2) < length / 6) & (np.abs(across) <= within)
    strides = inside[1:] & inside[:-1]
    if np.count_nonzero(strides) < 4:
        return Zigzag(np.nan, np.nan)
    offsets = across - np.polynomial.Polynomial.fit(along[inside], across[inside], 2)(along)
    crossings = np.count_nonzero(((offsets[1:] > 0) != (offsets[:-1] > 0)) & strides)
    progress = float(np.abs(np.diff(along, axis=0))[strides].sum())
    return Zigzag(
        float(np.sqrt(2 * np.mean(offsets[inside] ** 2))),
        float(2 * progress / crossings) if crossings else np.inf,
    )
