"""The three things done with a Gaussian on a grid: splat a mark, spread a tile, read a point.

Lengths here are in cells, and variances in cells². A Gaussian is the product of
one along x and one along y, so each operation needs only a few rows of weights.
"""

import math

import numpy as np

from antviewer.arrays import Singles, Spot
from antviewer.compiling import compiled, inlined
from antviewer.model.elementary import LN_2, log
from antviewer.model.fields.lanes import (
    WIDTH,
    Lanes,
    exp2,
    fill,
    load,
    load_one,
    multiply_add,
    pick,
    ramp,
    store,
    total,
    where_less,
)
from antviewer.model.fields.plane.tiles import AREA, EMPTY, Tiles, claim, find, place_of

SCRATCH_SIZE = 2 * AREA
_WEIGHTS, _ACROSS = 0, AREA  # places in the scratch array
_HALF_LOG2_E = 0.5 / LN_2


@inlined
def steepness_of(variance: float) -> float:
    """k such that 2^(k·d²) = exp(−d² / (2·variance))."""
    return -_HALF_LOG2_E / variance


@inlined
def bell(distance: Lanes, steepness: float) -> Lanes:
    return exp2(distance * distance * fill(steepness))


@inlined
def reach_of(height: float, variance: float) -> float:
    """The distance at which a Gaussian of this height has fallen to 1, the negligible level."""
    return math.sqrt(2 * variance * min(log(np.float64(height)), 40.0))


@inlined
def tile_span(low: float, high: float) -> range:
    """The tiles, along one axis, that hold the cells from `low` to `high`."""
    return range(math.ceil(low) // WIDTH, math.floor(high) // WIDTH + 1)


@inlined
def add_bell(cells: Singles, start: int, stride: int, across: Lanes, up: Lanes) -> None:
    for row in range(WIDTH):
        index = start + row * stride
        store(cells, index, multiply_add(across, pick(up, row), load(cells, index)))


@inlined
def splat(
    tiles: Tiles, grid: int, layer: int, x: float, y: float, height: float, variance: float
) -> None:
    if height <= 1:
        return
    reach, steepness = reach_of(height, variance), steepness_of(variance)
    for column in tile_span(x - reach, x + reach):
        across = bell(ramp() + fill(column * WIDTH - x), steepness) * fill(height)
        for row in tile_span(y - reach, y + reach):
            up = bell(ramp() + fill(row * WIDTH - y), steepness)
            add_bell(tiles.cells, claim(tiles, grid, column, row, layer) * AREA, WIDTH, across, up)


@inlined
def _weigh(scratch: Singles, first: float, pitch: float, steepness: float, gain: float) -> None:
    """Row k: the weights at 16 target cells of the source cell that lies at first + k·pitch."""
    for k in range(WIDTH):
        store(
            scratch,
            _WEIGHTS + k * WIDTH,
            bell(ramp() - fill(first + k * pitch), steepness) * fill(gain),
        )


@inlined
def _add_product(
    target: Singles,
    start: int,
    stride: int,
    factors: Singles,
    at: tuple[int, int, int],
    scratch: Singles,
    rows: int,
) -> None:
    """Target row r += Σ over k of factors[at · (1, r, k)] × scratch row k; four rows at a time."""
    for r in range(0, WIDTH, 4):
        out = start + r * stride
        a, b = load(target, out), load(target, out + stride)
        c, d = load(target, out + 2 * stride), load(target, out + 3 * stride)
        for k in range(WIDTH):
            row, factor = load(scratch, rows + k * WIDTH), at[0] + r * at[1] + k * at[2]
            a = multiply_add(load_one(factors, factor), row, a)
            b = multiply_add(load_one(factors, factor + at[1]), row, b)
            c = multiply_add(load_one(factors, factor + 2 * at[1]), row, c)
            d = multiply_add(load_one(factors, factor + 3 * at[1]), row, d)
        store(target, out, a)
        store(target, out + stride, b)
        store(target, out + 2 * stride, c)
        store(target, out + 3 * stride, d)


@compiled
def spread_across(
    cells: Singles, tile: int, first: float, pitch: float, variance: float, scratch: Singles
) -> None:
    """Blur a tile's rows onto 16 target columns; the tile starts at `first`, its cells `pitch`
    apart.
    """
    _weigh(scratch, first, pitch, steepness_of(variance), pitch * pitch / (2 * math.pi * variance))
    for row in range(WIDTH):
        store(scratch, _ACROSS + row * WIDTH, fill(0))
    _add_product(scratch, _ACROSS, WIDTH, cells, (tile * AREA, WIDTH, 1), scratch, _WEIGHTS)


@compiled
def spread_up(
    target: Singles,
    start: int,
    stride: int,
    first: float,
    pitch: float,
    variance: float,
    scratch: Singles,
) -> None:
    """Blur what `spread_across` left in `scratch` onto 16 target rows."""
    _weigh(scratch, first, pitch, steepness_of(variance), 1.0)
    _add_product(target, start, stride, scratch, (_WEIGHTS, 1, WIDTH), scratch, _ACROSS)


@compiled
def spread(
    tiles: Tiles, source: int, target: int, pitch: float, variance: float, scratch: Singles
) -> None:
    """Add a blurred `source` grid to `target`. Its cells are `pitch` target cells wide."""
    tile = tiles.top[source]
    while tile != EMPTY:
        if tiles.info[tile].peak > 1:
            reach, side = reach_of(tiles.info[tile].peak, variance), (WIDTH - 1) * pitch
            place = place_of(tiles, tile)
            x, y = place[0] * WIDTH * pitch, place[1] * WIDTH * pitch
            for column in tile_span(x - reach, x + side + reach):
                spread_across(tiles.cells, tile, x - column * WIDTH, pitch, variance, scratch)
                for row in tile_span(y - reach, y + side + reach):
                    start = claim(tiles, target, column, row, 0) * AREA
                    spread_up(tiles.cells, start, WIDTH, y - row * WIDTH, pitch, variance, scratch)
        tile = tiles.info[tile].below


@inlined
def _window_weights(first: int, centre: float, steepness: float) -> Lanes:
    """Weights of the 16 cells from `first` on. Lane i has the one whose index is i modulo 16."""
    cut = first % WIDTH
    wrapped = where_less(ramp(), fill(cut), ramp() + fill(WIDTH), ramp())
    return bell(wrapped + fill(first - cut - centre), steepness)


@inlined
def read_window(
    tiles: Tiles, grid: int, left: int, bottom: int, a: Spot, b: Spot, steepness: float
) -> tuple[float, float]:
    """Σ cell × Gaussian about `a`, and about `b`, over the 16 × 16 cells from (left, bottom)."""
    column, row = left // WIDTH, bottom // WIDTH
    lower = find(tiles, grid, column, row) * AREA, find(tiles, grid, column + 1, row) * AREA
    upper = find(tiles, grid, column, row + 1) * AREA, find(tiles, grid, column + 1, row + 1) * AREA
    if lower[0] | lower[1] | upper[0] | upper[1] == EMPTY:
        return 0.0, 0.0
    up_a, up_b = _window_weights(bottom, a[1], steepness), _window_weights(bottom, b[1], steepness)
    sum_a = sum_b = spare_a = spare_b = fill(0)  # two sums each, taking turns, hide the latency
    for line in range(WIDTH):
        west, east = upper if line < bottom % WIDTH else lower
        west_cells, east_cells = (
            load(tiles.cells, west + line * WIDTH),
            load(tiles.cells, east + line * WIDTH),
        )
        cells = where_less(ramp(), fill(left % WIDTH), east_cells, west_cells)
        sum_a, spare_a = spare_a, multiply_add(cells, pick(up_a, line), sum_a)
        sum_b, spare_b = spare_b, multiply_add(cells, pick(up_b, line), sum_b)
    return (
        total((sum_a + spare_a) * _window_weights(left, a[0], steepness)),
        total((sum_b + spare_b) * _window_weights(left, b[0], steepness)),
    )
