"""Where to put things."""

import math
from collections.abc import Callable, Iterator

from antviewer.arrays import Spot
from antviewer.scenario.parameters import MAX_COORDINATE
from antviewer.scenario.setup import Setup

_GOLDEN_ANGLE = 2.4
_USUAL_DISTANCE, _CLEARANCE, _TRIES = 150, 35, 300


def tidy_spot(x: float, y: float) -> Spot:
    """To a tenth of a millimetre, so that an exported scenario reads well."""
    x, y = (min(max(float(each), -MAX_COORDINATE), MAX_COORDINATE) for each in (x, y))
    return round(x, 1), round(y, 1)


def place_for_new_food(setup: Setup, is_in_view: Callable[[Spot], bool] = lambda _: True) -> Spot:
    """Round the nest, and nearer to it as an arena or the view requires."""
    spots, nest = list(_free_spots(setup)), setup.nest
    apart = (spot for spot in spots if math.dist(spot, nest.position) > nest.radius + _CLEARANCE)
    return next(filter(is_in_view, apart), spots[0] if spots else nest.position)


def _free_spots(setup: Setup) -> Iterator[Spot]:
    x, y = setup.nest.position
    for attempt in range(_TRIES):
        angle = _GOLDEN_ANGLE * (len(setup.food) + attempt)
        distance = _USUAL_DISTANCE * (1 - attempt / _TRIES)
        spot = round(x + distance * math.cos(angle)), round(y + distance * math.sin(angle))
        is_taken = any(math.dist(spot, food.position) < 2 * food.radius for food in setup.food)
        if not (is_taken or (setup.arena and setup.arena.floor.objection_to(spot))):
            yield spot
