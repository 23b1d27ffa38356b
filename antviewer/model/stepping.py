"""The compiled step loop."""

import numpy as np

from antviewer.arrays import Records, Singles
from antviewer.compiling import inlined, kernel
from antviewer.model.ants import NOWHERE, Rules, arrive, mark, move, sense, start_afresh, turn
from antviewer.model.fields.protocol import FieldState, end_step
from antviewer.model.food import fit_radii

ARRIVAL = np.dtype([("step", "i4"), ("ant", "i4"), ("place", "i4")])
"""`step` counts the steps done, this one included."""
CENSUS = np.dtype([("ants", "i4"), ("carrying", "i4"), ("checksum", "u4")])
"""The colony at the end of a step. The checksum tells a faithful replay from one that strays."""


@inlined
def _bits(number: float) -> int:
    return int(np.float64(number).view(np.int64))


@kernel
def run_steps(
    ants: Records,
    rules: Rules,
    sources: Records,
    nest_field: FieldState,
    food_field: FieldState,
    first_step: int,
    deliverers_to_stop: int,
    arrivals: Records,
    census: Records,
    tails: Singles,
) -> tuple[int, int]:
    """Do a step for each row of `census`; return how many were done, and how many arrivals.

    Stops early when a field needs room, or when enough ants have brought food home.
    """
    arrived = 0
    for done in range(1, len(census) + 1):
        step = first_step + done - 1
        carrying = deliverers = checksum = 0
        for number in range(len(ants)):
            ant = ants[number]
            sense(ant, rules, nest_field, food_field)
            turn(ant, rules, number, step)
            mark(ant, rules, nest_field, food_field)
            ant.from_x, ant.from_y = ant.x, ant.y
            move(ant, rules)
            place = arrive(ant, rules, sources)

            if place != NOWHERE:
                arrival = arrivals[arrived]
                arrival.step, arrival.ant, arrival.place = step + 1, number, place
                arrived += 1
            if number < tails.shape[1]:
                tails[(step + 1) % len(tails), number, 0] = ant.x
                tails[(step + 1) % len(tails), number, 1] = ant.y
            carrying += ant.carrying
            deliverers += ant.has_delivered
            checksum = checksum * 1_000_003 + _bits(ant.x) * 8191 + _bits(ant.y)
        row = census[done - 1]
        row.ants, row.carrying, row.checksum = (
            len(ants),
            carrying,
            (checksum ^ checksum >> 32) & 0xFFFFFFFF,
        )
        fit_radii(sources)
        nest_is_ready, food_is_ready = end_step(nest_field), end_step(food_field)
        if deliverers >= deliverers_to_stop or not (nest_is_ready and food_is_ready):
            return done, arrived
    return len(census), arrived


@kernel
def send_home(ants: Records, first: int, rules: Rules, step: int) -> None:
    """Start the ants from number `first` on afresh."""
    for number in range(first, len(ants)):
        ant = ants[number]
        start_afresh(ant, rules, number, step)
        ant.from_x, ant.from_y = ant.x, ant.y
