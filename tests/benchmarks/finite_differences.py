"""The paper's solver, as the baseline that speed is measured against."""

import time

import numba
import numpy as np

SIDE_MM, CELL_MM = 400, 0.5
COURANT = 0.1  # D·Δt/h², the paper's "multi"
SUB_STEPS = (20, 100)  # in 0.5 s, at D = 1 and at D = 5


@numba.njit(fastmath=True)
def diffuse(field, spare, sub_steps):
    for _ in range(sub_steps):
        for i in range(1, field.shape[0] - 1):
            above, row, below, out = field[i - 1], field[i], field[i + 1], spare[i]
            for j in range(field.shape[1] - 2):
                neighbours = above[j + 1] + below[j + 1] + row[j] + row[j + 2]
                out[j + 1] = row[j + 1] + COURANT * (neighbours - 4 * row[j + 1])
        field, spare = spare, field


def seconds_per_step(repeats=15):
    cells = round(SIDE_MM / CELL_MM)
    fields = np.random.default_rng(0).uniform(1, 2, (2, cells, cells))
    spare = fields[0].copy()
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        for field, sub_steps in zip(fields, SUB_STEPS, strict=True):
            diffuse(field, spare, sub_steps)
        times.append(time.perf_counter() - start)
    return float(np.median(times[1:]))
