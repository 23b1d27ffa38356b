"""The compiled step loop.

A step has three parts. In `walk`, each ant acts on its own, so a colony can be
split between threads. `settle` then does in the ants' order what cannot be split,
and `lay_marks` brings one field up to date. No result depends on the split.
"""

from typing import Any, NamedTuple

import numpy as np

from antviewer.arrays import Flags, Floats, Integers, Records, Singles
from antviewer.compiling import compiled, inlined, kernel, prefetch
from antviewer.model.ants import NOWHERE, Rules, arrive, mark, move, sense, start_afresh, turn
from antviewer.model.elementary import cos_sin
from antviewer.model.fields.protocol import FieldState, end_step, lay
from antviewer.model.food import fit_radii, is_at_finite_source
from antviewer.model.randomness import normal

ARRIVAL = np.dtype([("step", "i4"), ("ant", "i4"), ("place", "i4")])
"""`step` counts the steps done, this one included."""
CENSUS = np.dtype([("ants", "i4"), ("carrying", "i4"), ("checksum", "u4")])
"""The colony at the end of a step. The checksum tells a faithful replay from one that strays."""

_GROUP = 128  # each rule runs over this many ants in turn; short loops keep the processor full
_FIRST_GROUP: Any = np.int64(0)  # for a plain 0, Numba would compile `walk` a second time
_MUST_QUEUE = -2
_CARRYING, _DELIVERERS, _CHECKSUM = range(3)


class Colony(NamedTuple):
    ants: Records
    sources: Records
    tails: Singles
    # What `walk` leaves for the other two parts:
    marks: Floats  # x, y and amount, for each ant
    marks_food: Flags  # which pheromone that is
    places: Integers  # where each ant arrived
    counts: Integers  # for each group of ants
    picks: Integers  # scratch for each pheromone
    scratch: Floats  # for one group; each thread needs its own

    @classmethod
    def of(cls, ants: Records, sources: Records, tails: Singles) -> "Colony":
        count = len(ants)
        counts = np.zeros((-(-count // _GROUP), 3), np.int64)
        return cls(
            ants,
            sources,
            tails,
            np.empty((count, 3)),
            np.empty(count, bool),
            np.empty(count, np.int32),
            counts,
            np.empty((2, count), np.uint32),
            np.empty((3, _GROUP)),
        )


@inlined
def _bits(number: float) -> int:
    return int(np.float64(number).view(np.int64))


@inlined
def _pick(ants: Records, carrying: bool, picks: Integers) -> int:
    """List the ants in this state. A branch here would be mispredicted half the time."""
    count = 0
    for index in range(len(ants)):
        picks[count] = index
        count += ants[index].carrying == carrying
    return count


@compiled
def _find_facings(ants: Records, headings: Floats, cos: Floats, sin: Floats) -> None:
    """Over plain arrays, this is vectorised; so are the random numbers in `walk`."""
    for index in range(len(ants)):
        headings[index] = ants[index].heading
    for index in range(len(ants)):
        cos[index], sin[index] = cos_sin(headings[index])


@kernel
def walk(
    colony: Colony,
    rules: Rules,
    nest_field: FieldState,
    food_field: FieldState,
    step: int,
    first_group: int,
    end_group: int,
) -> None:
    numbers, cos, sin = colony.scratch[0], colony.scratch[1], colony.scratch[2]
    for group in range(first_group, end_group):
        first = group * _GROUP
        picks = colony.picks[0, first : first + _GROUP]
        ants, marks = colony.ants[first : first + _GROUP], colony.marks[first : first + _GROUP]
        _find_facings(ants, numbers, cos, sin)
        for carrying in (False, True):  # one field at a time, so that it stays in the cache
            field = nest_field if carrying else food_field
            for index in picks[: _pick(ants, carrying, picks)]:
                sense(ants[index], (cos[index], sin[index]), rules, field)
                prefetch(colony.ants, first + _GROUP + index)
                prefetch(marks, index)
        for index in range(len(ants)):
            numbers[index] = normal(rules.seed, first + index, step)
        for index in range(len(ants)):
            ant = ants[index]
            turn(ant, rules, numbers[index])
            marks[index, 0], marks[index, 1], marks[index, 2] = ant.x, ant.y, mark(ant, rules)
            colony.marks_food[first + index] = ant.carrying
        _find_facings(ants, numbers, cos, sin)
        for index in range(len(ants)):
            ant = ants[index]
            ant.from_x, ant.from_y = ant.x, ant.y
            move(ant, (cos[index], sin[index]), rules, nest_field)
        carriers = deliverers = checksum = 0
        for index in range(len(ants)):
            ant = ants[index]
            must_queue = is_at_finite_source(colony.sources, ant.x, ant.y) and not ant.carrying
            colony.places[first + index] = (
                _MUST_QUEUE if must_queue else arrive(ant, rules, colony.sources)
            )
            carriers, deliverers = carriers + ant.carrying, deliverers + ant.has_delivered
            checksum += (_bits(ant.x) * 8191 + _bits(ant.y)) * (2 * (first + index) + 1)
        counts = colony.counts[group]
        counts[_CARRYING], counts[_DELIVERERS], counts[_CHECKSUM] = carriers, deliverers, checksum


@kernel
def settle(
    colony: Colony, rules: Rules, step: int, arrivals: Records, census: Records
) -> tuple[int, int]:
    """Share out finite food, and fill in `arrivals` and the first row of `census`.

    Returns the number of arrivals, and of ants that have ever brought food home.
    """
    arrived = carrying = deliverers = checksum = 0
    for number in range(len(colony.ants)):
        place = colony.places[number]
        if place == _MUST_QUEUE:
            place = arrive(colony.ants[number], rules, colony.sources)
            carrying += place != NOWHERE
        if place != NOWHERE:
            arrival = arrivals[arrived]
            arrival.step, arrival.ant, arrival.place = step + 1, number, place
            arrived += 1
    fit_radii(colony.sources)
    newest = colony.tails[(step + 1) % len(colony.tails)]
    for number in range(len(newest)):
        newest[number, 0], newest[number, 1] = colony.ants[number].x, colony.ants[number].y
    for counts in colony.counts:
        carrying, deliverers, checksum = (
            carrying + counts[_CARRYING],
            deliverers + counts[_DELIVERERS],
            checksum + counts[_CHECKSUM],
        )
    row = census[0]
    row.ants, row.carrying, row.checksum = (
        len(colony.ants),
        carrying,
        (checksum ^ checksum >> 32) & 0xFFFFFFFF,
    )
    return arrived, deliverers


@kernel
def lay_marks(colony: Colony, field: FieldState, is_food: bool) -> bool:
    """Lay one pheromone's marks and let the step's time pass. False: the field needs room."""
    marks, chosen = colony.marks, 0
    picks = colony.picks[1 if is_food else 0]
    for number in range(len(marks)):  # as in `_pick`
        picks[chosen] = number
        chosen += (colony.marks_food[number] == is_food) & (marks[number, 2] > 0)
    for number in picks[:chosen]:
        lay(field, marks[number, 0], marks[number, 1], marks[number, 2])
    return end_step(field)


@kernel
def run_steps(
    colony: Colony,
    rules: Rules,
    nest_field: FieldState,
    food_field: FieldState,
    first_step: int,
    deliverers_to_stop: int,
    arrivals: Records,
    census: Records,
) -> tuple[int, int]:
    """Do a step for each row of `census`; return how many were done, and how many arrivals.

    Stops early when a field needs room, or when enough ants have brought food home.
    """
    arrived = 0
    for done in range(len(census)):
        walk(
            colony,
            rules,
            nest_field,
            food_field,
            first_step + done,
            _FIRST_GROUP,
            len(colony.counts),
        )
        new, deliverers = settle(
            colony, rules, first_step + done, arrivals[arrived:], census[done:]
        )
        arrived += new
        are_ready = True
        for is_food in (False, True):
            are_ready &= lay_marks(colony, food_field if is_food else nest_field, is_food)
        if deliverers >= deliverers_to_stop or not are_ready:
            return done + 1, arrived
    return len(census), arrived


@kernel
def send_home(ants: Records, first: int, rules: Rules, step: int) -> None:
    """Start the ants from number `first` on afresh."""
    for number in range(first, len(ants)):
        ant = ants[number]
        start_afresh(ant, rules, number, step)
        ant.from_x, ant.from_y = ant.x, ant.y
