"""The marks that no grid holds yet, summed directly.

They are sorted into strips across their longer extent, so that a reading can skip
those that are too far off to matter.
"""

import math
from typing import NamedTuple

import numpy as np

from antviewer.arrays import Integers, Records, Singles, Spot
from antviewer.compiling import compiled, inlined
from antviewer.model.fields.plane.bands import Plan, youngest_steps
from antviewer.model.fields.plane.gaussians import reach_of, steepness_of
from antviewer.model.fields.plane.marks import Marks, rows_of
from antviewer.model.lanes import WIDTH, Lanes, exp2, fill, load, multiply_add

_STRIPS = 64
# Positions come in two float32 parts, which keeps them exact far from the origin.
_X, _X_REST, _Y, _Y_REST, _HEIGHT, _STEEPNESS = range(6)
_LAYOUT = np.dtype(
    [("axis", "i8"), ("low", "f8"), ("strips_per_mm", "f8"), ("variance", "f8"), ("heights", "f8")]
)


class Youngest(NamedTuple):
    columns: Singles  # (6, capacity)
    starts: Integers  # of each strip; the last is the number of marks
    layout: Records


def new_youngest(plan: Plan, marks_per_step: int) -> Youngest:
    capacity = 2 * (plan.first - 1) * marks_per_step + WIDTH
    return Youngest(
        np.zeros((6, capacity), np.float32), np.zeros(_STRIPS + 1, np.int64), np.zeros(1, _LAYOUT)
    )


@inlined
def _split(number: float) -> tuple[np.float32, np.float32]:
    rough = np.float32(number)
    return rough, np.float32(number - rough)


@inlined
def _strip_of(youngest: Youngest, place: float) -> int:
    layout = youngest.layout[0]
    return int(min(max((place - layout.low) * layout.strips_per_mm, 0.0), _STRIPS - 1.0))


@inlined
def _lay_out_strips(youngest: Youngest, marks: Marks, steps: range) -> None:
    """Leaves in `starts` where each strip ends."""
    left = bottom = math.inf
    right = top = -math.inf
    for row in rows_of(marks, steps.stop - 1):  # other marks beyond these go in the end strips
        left, right = min(left, marks.rows[row, 0]), max(right, marks.rows[row, 0])
        bottom, top = min(bottom, marks.rows[row, 1]), max(top, marks.rows[row, 1])
    layout, starts = youngest.layout[0], youngest.starts
    layout.axis = top - bottom > right - left
    layout.low = bottom if layout.axis else left
    layout.strips_per_mm = _STRIPS / max(top - bottom, right - left, 1.0)
    starts[:] = 0
    for step in steps:
        for row in rows_of(marks, step):
            starts[_strip_of(youngest, marks.rows[row, layout.axis])] += 1
    for strip in range(_STRIPS):
        starts[strip + 1] += starts[strip]


@compiled
def gather(youngest: Youngest, plan: Plan, marks: Marks, now: int) -> None:
    steps, columns, layout = youngest_steps(plan, now), youngest.columns, youngest.layout[0]
    if len(steps) == 0:
        return
    _lay_out_strips(youngest, marks, steps)
    layout.variance, layout.heights = (now - steps.start) * plan.step_variance, 0.0
    for step in steps:
        variance = (now - step) * plan.step_variance
        height_per_gram, steepness = (
            1 / (2 * math.pi * variance * plan.negligible),
            steepness_of(variance),
        )
        for row in rows_of(marks, step):
            strip = _strip_of(youngest, marks.rows[row, layout.axis])
            youngest.starts[strip] -= 1
            at, height = np.uintp(youngest.starts[strip]), marks.rows[row, 2] * height_per_gram
            columns[_X, at], columns[_X_REST, at] = _split(marks.rows[row, 0])
            columns[_Y, at], columns[_Y_REST, at] = _split(marks.rows[row, 1])
            columns[_HEIGHT, at], columns[_STEEPNESS, at] = height, steepness
            layout.heights += height
    for padding in range(WIDTH):
        columns[_HEIGHT, youngest.starts[_STRIPS] + padding] = 0


@inlined
def read_youngest(youngest: Youngest, a: Spot, b: Spot, allowance: float) -> tuple[Lanes, Lanes]:
    """Leaves out marks that add up to at most `allowance`."""
    sum_a = sum_b = fill(0)
    layout, columns, stride = youngest.layout[0], youngest.columns, youngest.columns.shape[1]
    if layout.heights <= allowance:
        return sum_a, sum_b
    reach, (along_a, along_b) = (
        reach_of(layout.heights / allowance, layout.variance),
        (a[1], b[1]) if layout.axis else (a[0], b[0]),
    )
    first = youngest.starts[_strip_of(youngest, min(along_a, along_b) - reach)]
    end = youngest.starts[_strip_of(youngest, max(along_a, along_b) + reach) + 1]
    (x, x_rest), (y, y_rest) = _split(a[0]), _split(a[1])
    for at in range(first, end, WIDTH):
        dx = (load(columns, _X * stride + at) - fill(x)) + (
            load(columns, _X_REST * stride + at) - fill(x_rest)
        )
        dy = (load(columns, _Y * stride + at) - fill(y)) + (
            load(columns, _Y_REST * stride + at) - fill(y_rest)
        )
        heights, steepness = (
            load(columns, _HEIGHT * stride + at),
            load(columns, _STEEPNESS * stride + at),
        )
        sum_a = multiply_add(exp2(multiply_add(dx, dx, dy * dy) * steepness), heights, sum_a)
        dx, dy = dx + fill(a[0] - b[0]), dy + fill(a[1] - b[1])
        sum_b = multiply_add(exp2(multiply_add(dx, dx, dy * dy) * steepness), heights, sum_b)
    return sum_a, sum_b
