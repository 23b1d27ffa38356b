"""The concentration at a point: each grid through its Gaussian, plus the youngest marks."""

import math
from typing import Any, NamedTuple

import numpy as np

from antviewer.arrays import Integers, Records, Singles, Spot
from antviewer.compiling import compiled, inlined
from antviewer.model.elementary import exp
from antviewer.model.fields.lanes import WIDTH, Lanes, exp2, fill, load, multiply_add, total
from antviewer.model.fields.plane.bands import (
    ELDER,
    EXPIRING,
    Bands,
    Plan,
    cell_size,
    owed_variance,
    rung_grid,
    youngest_steps,
)
from antviewer.model.fields.plane.gaussians import read_window, steepness_of
from antviewer.model.fields.plane.marks import Marks, rows_of
from antviewer.model.fields.plane.tiles import Tiles, grid_peak

_TOLERANCE = 1e-3  # on a worst case; the real error is some thirty times smaller
_LENS = np.dtype(
    [
        ("grid", "i8"),
        ("cells_per_mm", "f8"),
        ("variance", "f8"),  # cells²
        ("steepness", "f8"),
        ("gain", "f8"),
        ("spill", "f8"),  # the most that the cells outside one window can add
    ]
)
# Positions come in two float32 parts, which keeps them exact far from the origin.
_X, _X_REST, _Y, _Y_REST, _HEIGHT, _STEEPNESS = range(6)
LENS_COUNT, YOUNG_COUNT = range(2)


class Reader(NamedTuple):
    """All that is the same for every reading of one step."""

    lenses: Records  # one for each grid that holds something, oldest first
    young: Singles  # (6, capacity)
    counts: Integers


def new_reader(plan: Plan, marks_per_step: int) -> Reader:
    capacity = 2 * (plan.first - 1) * marks_per_step + WIDTH
    return Reader(
        np.zeros(plan.rungs + 2, _LENS), np.zeros((6, capacity), np.float32), np.zeros(2, np.int64)
    )


@compiled
def focus(reader: Reader, bands: Bands, marks: Marks) -> None:
    """Set the reader up for the present step."""
    plan, now, count = bands.plan, marks.counters[0].step, 0
    for rank in range(plan.rungs + 2):
        grid = rank if rank in (EXPIRING, ELDER) else rung_grid(plan, plan.rungs + 1 - rank, now)
        peak = grid_peak(bands.tiles, grid)
        if peak > 0:
            lens = reader.lenses[count]
            lens.grid, lens.cells_per_mm = grid, 1 / cell_size(bands, grid)
            lens.variance = owed_variance(bands, grid, now) / bands.grids[grid].cell_variance
            lens.steepness, lens.gain = (
                steepness_of(lens.variance),
                1 / (2 * math.pi * lens.variance),
            )
            nearest_outside = WIDTH / 2 - 0.5
            lens.spill = (
                peak * 2.3 * math.sqrt(lens.gain) * exp(-(nearest_outside**2) / (2 * lens.variance))
            )
            count += 1
    reader.counts[LENS_COUNT] = count
    _gather_youngest(reader, plan, marks, now)


@inlined
def _gather_youngest(reader: Reader, plan: Plan, marks: Marks, now: int) -> None:
    young, count = reader.young, 0
    for step in youngest_steps(plan, now):
        variance = (now - step) * plan.step_variance
        height_per_gram, steepness = (
            1 / (2 * math.pi * variance * plan.negligible),
            steepness_of(variance),
        )
        for row in rows_of(marks, step):
            young[_X, count], young[_X_REST, count] = _split(marks.rows[row, 0])
            young[_Y, count], young[_Y_REST, count] = _split(marks.rows[row, 1])
            young[_HEIGHT, count], young[_STEEPNESS, count] = (
                marks.rows[row, 2] * height_per_gram,
                steepness,
            )
            count += 1
    for padding in range(count, count + WIDTH):
        young[_HEIGHT, padding] = 0
    reader.counts[YOUNG_COUNT] = count


@inlined
def _split(number: float) -> tuple[np.float32, np.float32]:
    rough = np.float32(number)
    return rough, np.float32(number - rough)


@inlined
def _young_weights(young: Singles, at: int, spot: Spot) -> Lanes:
    stride, (x, x_rest), (y, y_rest) = young.shape[1], _split(spot[0]), _split(spot[1])
    dx = (load(young, _X * stride + at) - fill(x)) + (
        load(young, _X_REST * stride + at) - fill(x_rest)
    )
    dy = (load(young, _Y * stride + at) - fill(y)) + (
        load(young, _Y_REST * stride + at) - fill(y_rest)
    )
    return exp2(multiply_add(dx, dx, dy * dy) * load(young, _STEEPNESS * stride + at))


@inlined
def _read_youngest(reader: Reader, a: Spot, b: Spot) -> tuple[float, float]:
    sum_a = sum_b = fill(0)
    for at in range(0, reader.counts[YOUNG_COUNT], WIDTH):
        heights = load(reader.young, _HEIGHT * reader.young.shape[1] + at)
        sum_a = multiply_add(_young_weights(reader.young, at, a), heights, sum_a)
        sum_b = multiply_add(_young_weights(reader.young, at, b), heights, sum_b)
    return np.float64(total(sum_a)), np.float64(total(sum_b))


@compiled
def _read_wide(tiles: Tiles, grid: int, a: Spot, b: Spot, steepness: float) -> tuple[float, float]:
    """Through the four windows that meet between `a` and `b`."""
    column, row = math.ceil((a[0] + b[0]) / 2), math.ceil((a[1] + b[1]) / 2)
    at_a = at_b = 0.0
    for quarter in range(4):
        left, bottom = column - quarter % 2 * WIDTH, row - quarter // 2 * WIDTH
        part = read_window(tiles, grid, left, bottom, a, b, steepness)
        at_a, at_b = at_a + part[0], at_b + part[1]
    return at_a, at_b


@inlined
def _read_grid(tiles: Tiles, lens: Any, a: Spot, b: Spot, at_least: float) -> tuple[float, float]:
    """`a` and `b` are in cells, and at most one apart. The whole reading is `at_least` this."""
    left = math.floor((a[0] + b[0]) / 2) + 1 - WIDTH // 2
    bottom = math.floor((a[1] + b[1]) / 2) + 1 - WIDTH // 2
    at_a, at_b = read_window(tiles, lens.grid, left, bottom, a, b, lens.steepness)
    # On the faint fringe of a strong trail, cells further off can outweigh the near ones.
    if lens.spill > 1 + _TOLERANCE * (at_least + lens.gain * min(at_a, at_b)):
        at_a, at_b = _read_wide(tiles, lens.grid, a, b, lens.steepness)
    return lens.gain * at_a, lens.gain * at_b


@inlined
def read_points(reader: Reader, tiles: Tiles, a: Spot, b: Spot) -> tuple[float, float]:
    """The concentration at `a` and at `b`, in units of the negligible level."""
    at_a, at_b = _read_youngest(reader, a, b)
    apart = max(abs(a[0] - b[0]), abs(a[1] - b[1]))
    for index in range(reader.counts[LENS_COUNT]):
        lens = reader.lenses[index]
        scale = lens.cells_per_mm
        cell_a, cell_b = (a[0] * scale, a[1] * scale), (b[0] * scale, b[1] * scale)
        if apart * scale <= 1:
            share = _read_grid(tiles, lens, cell_a, cell_b, min(at_a, at_b))
        else:
            share = _read_alone(tiles, lens, cell_a, at_a), _read_alone(tiles, lens, cell_b, at_b)
        at_a, at_b = at_a + share[0], at_b + share[1]
    return at_a, at_b


@compiled
def _read_alone(tiles: Tiles, lens: Any, spot: Spot, at_least: float) -> float:
    return _read_grid(tiles, lens, spot, spot, at_least)[0]
