"""What happened in a run that is worth showing, in words that say only what was measured.

`docs/videos.md` gives the measure behind each caption.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from antviewer.analysis.diagnosis import diagnose
from antviewer.analysis.recovery import outcome_of_move
from antviewer.analysis.routes import round_trip_seconds
from antviewer.analysis.tally import RATE_WINDOW_SECONDS, arrival_times, latest_move
from antviewer.arrays import Floats, Integers, Spot
from antviewer.clock import clock_text
from antviewer.history.frame import Frame
from antviewer.history.run import Progress, Run
from antviewer.model.ants import PAUSING
from antviewer.model.changes import Change, gestures
from antviewer.model.world import step_at
from antviewer.scenario.edits import AddFood, AddWall, MoveFood, Reschedule, food_concerned
from antviewer.scenario.parameters import STEP_SECONDS, Food, Nest

Kind = Literal["opening", "find", "trail", "edit", "second phase", "trouble", "outcome", "used up"]
Disc = tuple[Spot, float]

_TRAIL, _NO_TRAIL, _FEWEST_TRIPS = 0.2, 0.06, 5  # shares of the visits that are possible
_CLOSEST_LOOKS, _MOST_LOOKS, _MOST_SOURCES = 10.0, 120, 12
_TROUBLES = {
    "old place": "The old scent holds them",
    "mill": "Most ants mill about in one place",
    "too far": "The food is beyond their reach so far",
    "lost": "Many ants are lost",
    "unfound": "They keep to the old trail",
    "walled off": "Walls cut food off from the nest",
}


@dataclass(frozen=True)
class Beat:
    kind: Kind
    time: float
    caption: str
    places: tuple[Disc, ...] = ()  # what must be in view; none for the whole world
    until: float = math.inf  # when the caption is no longer known to hold
    lasts: float = 0.0  # a drag takes time


class _Look(NamedTuple):
    time: float
    trouble: str | None
    crowd: Disc


def beats_of(run: Run, start: float, end: float, progress: Progress) -> list[Beat]:
    """In order of time. It replays the run from `start` to `end`."""
    timeline = run.timeline
    told = [
        gesture
        for gesture in gestures(timeline.changes)
        if gesture[0].cause != "skipped" and not isinstance(gesture[0].edit, Reschedule)
    ]
    edges = sorted({start, end, *(g[0].time for g in told if start < g[0].time < end)})
    spacing = max(_CLOSEST_LOOKS, (end - start) / _MOST_LOOKS)
    beats: list[Beat] = []

    def frame_at(time: float, *, before_edits: bool = False) -> Frame:
        step = step_at(time)
        # The run's own changes are part of their step, so only the step before is without them.
        is_changed = (
            before_edits and timeline.moment_at(step).changes > timeline.moment_at(step - 1).changes
        )
        moment = timeline.moment_at(step - is_changed)
        run.seek(moment, lambda _: progress((max(start, run.time) - start) / (end - start)))
        return run.frame()

    for first, last in itertools.pairwise(edges):
        frame = frame_at(first)
        beats += _opening(frame)
        beats += [_edit(gesture, frame) for gesture in told if gesture[0].time == first]
        times = np.arange(first + spacing, last - STEP_SECONDS, spacing)
        looks = [_look(frame_at(time)) for time in times]
        frame = frame_at(last, before_edits=True)
        found = [*_troubles(looks), *_fortunes(frame, first)]
        beats += [replace(beat, until=min(beat.until, frame.time)) for beat in found]
    beats += [_edit(gesture, frame_at(end)) for gesture in told if gesture[0].time == end]
    return sorted(beats, key=lambda beat: beat.time)


def _disc(place: Food | Nest) -> Disc:
    return place.position, place.radius


def _opening(frame: Frame) -> Iterator[Beat]:
    if frame.step == 0 and (ants := frame.setup.ants).count and ants.speed:
        who = "One ant leaves" if ants.count == 1 else f"{ants.count:,} ants leave"
        yield Beat("opening", 0, f"{who} the nest")


def _edit(gesture: Sequence[Change], frame: Frame) -> Beat:
    first, last = gesture[0], gesture[-1]
    if first.edit is None:
        return Beat("second phase", first.time, "Second phase: all ants start afresh")
    caption = (first if isinstance(first.edit, AddWall) else last).caption
    spots = [spot for spot in (first.origin, last.target) if spot and food_concerned(first.edit)]
    if isinstance(first.edit, MoveFood) and len(spots) == 2:
        caption += f" by {math.dist(*spots):,.0f} mm"
    radius = first.edit.radius if isinstance(first.edit, AddFood) else first.radius
    places = [(spot, radius) for spot in spots]
    if places:
        places += map(_disc, list[Food | Nest]([frame.setup.nest, *frame.setup.food]))
    return Beat("edit", first.time, caption, tuple(places), lasts=last.time - first.time)


def _look(frame: Frame) -> _Look:
    if (diagnosis := diagnose(frame)) is None:
        return _Look(frame.time, None, ((0, 0), 0))
    spots = frame.positions[frame.ants["task"] < PAUSING]
    x, y = np.median(spots, axis=0)
    reach = np.median(np.hypot(*(spots - (x, y)).T))
    return _Look(frame.time, diagnosis.kind, ((float(x), float(y)), 1.5 * float(reach)))


def _troubles(looks: Sequence[_Look]) -> Iterator[Beat]:
    """The longest spell of each, if it was seen twice in a row."""
    spells = [list(spell) for _, spell in itertools.groupby(looks, lambda look: look.trouble)]
    for trouble, spell in {each[0].trouble: each for each in sorted(spells, key=len)}.items():
        if trouble and len(spell) > 1:
            places = (spell[1].crowd,) if trouble in {"old place", "mill"} else ()
            # A look judges the seconds before it, so by the last one a crowd may be breaking up.
            until = spell[max(1, len(spell) - 2)].time
            yield Beat("trouble", spell[0].time, _TROUBLES[trouble], places, until)


def _in_last_minute(moments: Floats, times: Floats) -> Integers:
    earlier = np.searchsorted(moments, times - RATE_WINDOW_SECONDS, "right")
    return np.searchsorted(moments, times, "right") - earlier


def _traffic(frame: Frame, food: Food, times: Floats) -> Floats:
    """The share of the ants' last minute that their trips would take by the shortest way.

    Visits count only as far as deliveries match them, since a crowd at the food is no trail.
    """
    record = frame.record
    if not (len(record.census) and math.isfinite(trip := round_trip_seconds(food, frame.setup))):
        return np.zeros(len(times))
    trips = np.minimum(
        _in_last_minute(arrival_times(record, food.name), times),
        _in_last_minute(arrival_times(record), times),
    )
    rows = record.census[np.clip((times / STEP_SECONDS).astype(int) - 1, 0, len(record.census) - 1)]
    ants = np.maximum(1, rows["ants"] - rows["waiting"])
    return np.where(trips >= _FEWEST_TRIPS, trips * trip / RATE_WINDOW_SECONDS / ants, 0.0)


def _fortunes(frame: Frame, since: float) -> Iterator[Beat]:
    """Of each source, from `since` to the `frame`. Nothing was changed in between."""
    outcome, move = _outcome(frame, since), latest_move(frame.record)
    yield from outcome
    told_of = food_concerned(move.edit) if outcome and move and move.edit else None
    for food, left in zip(frame.setup.food[:_MOST_SOURCES], frame.sources["left"], strict=False):
        source = _Source(frame, food, since)
        yield from source.find()
        yield from source.end() if left < 1 else ()
        yield from source.trail() if food.name != told_of else ()


class _Source:
    def __init__(self, frame: Frame, food: Food, since: float) -> None:
        self._frame, self._food, self._since = frame, food, since
        self._places = _disc(frame.setup.nest), _disc(food)
        self._name = "The food" if len(frame.setup.food) == 1 else f"“{food.name}”"
        self._edits = [
            c for c in frame.record.changes if c.edit and food_concerned(c.edit) == food.name
        ]
        placings = [c for c in self._edits if isinstance(c.edit, AddFood | MoveFood)]
        self._placed_at = placings[-1].time if placings else 0.0
        self._was_moved = bool(placings) and isinstance(placings[-1].edit, MoveFood)
        visits = arrival_times(frame.record, food.name)
        self._visits = visits[visits > self._placed_at]

    def find(self) -> Iterator[Beat]:
        if len(self._visits) and (time := float(self._visits[0])) > self._since:
            found = "found again" if self._was_moved else "found"
            caption = f"{self._name} is {found} after {clock_text(time - self._placed_at)}"
            yield Beat("find", time, caption, self._places)

    def end(self) -> Iterator[Beat]:
        was_drained = any(change.left == 0 for change in self._edits)
        if len(self._visits) and self._visits[-1] > self._since and not was_drained:
            yield Beat("used up", float(self._visits[-1]), f"{self._name} is used up", self._places)

    def trail(self) -> Iterator[Beat]:
        frame, since = self._frame, self._since
        times = np.arange(since, frame.time + STEP_SECONDS, max(1, (frame.time - since) // 20_000))
        traffic = _traffic(frame, self._food, times := times[times <= frame.time])
        # In the minute after a move, the count still holds trips to the old place.
        earliest = self._placed_at + RATE_WINDOW_SECONDS * self._was_moved
        before = self._visits[(self._visits >= earliest) & (self._visits <= since)]
        had_one = bool((_traffic(frame, self._food, before) >= _TRAIL).any())
        was_absent = np.cumsum(traffic < (_NO_TRAIL if had_one or self._was_moved else _TRAIL)) > 0
        if not len(formed := times[was_absent & (traffic >= _TRAIL)]):
            return
        time, to = float(formed[0]), f" to {self._name}" * (len(frame.setup.food) > 1)
        if had_one:
            last = max((c.time for c in frame.record.changes if c.cause != "skipped"), default=0)
            caption = f"Traffic{to} is back after {clock_text(time - last)}"
        else:
            trail = "A new trail" if self._was_moved else "A trail"
            caption = f"{trail}{to} after {clock_text(time - self._placed_at)}"
        is_outcome = had_one or self._placed_at > 0
        yield Beat("outcome" if is_outcome else "trail", time, caption, self._places)


def _outcome(frame: Frame, since: float) -> list[Beat]:
    """Of the last move of food, by the measure that the plots give."""
    outcome, move = outcome_of_move(frame), latest_move(frame.record)
    if not (outcome and move and isinstance(move.edit, MoveFood)):
        return []
    food = frame.setup.food_named(move.edit.food)
    places = _disc(frame.setup.nest), _disc(food)
    if outcome.recovered_in:
        time = outcome.moved_at + outcome.recovered_in
        # Deliveries can also recover from another source, or from a trickle to a trickle.
        if time > since and _traffic(frame, food, np.array([time]))[0] >= 2 * _NO_TRAIL:
            caption = f"A new trail after {clock_text(outcome.recovered_in)}"
            return [Beat("outcome", time, caption, places)]
    elif outcome.steady_share:
        caption = f"A weaker trail holds, with {outcome.steady_share:.0%} of the deliveries"
        time = max(since, frame.time - RATE_WINDOW_SECONDS)
        if _traffic(frame, food, np.array([time]))[0] >= _NO_TRAIL:
            return [Beat("outcome", time, caption, places)]
    return []
