"""A snapshot of a run. Nobody changes it once it is made, so any thread may draw it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from antviewer.arrays import Flags, Floats, Records, Singles
from antviewer.model.changes import Change
from antviewer.model.fields.protocol import FieldPicture
from antviewer.scenario.edits import Event
from antviewer.scenario.parameters import STEP_SECONDS
from antviewer.scenario.scenario import Scenario
from antviewer.scenario.setup import Setup


@dataclass(frozen=True, eq=False)
class Record:
    """What has happened up to a frame."""

    line: object  # the same for two records as long as one only extends the other
    arrivals: Records
    census: Records
    places: tuple[str, ...]
    changes: tuple[Change, ...]


@dataclass(frozen=True, eq=False)
class Frame:
    time: float  # the instant to draw: at most the end of `step`, and after its start
    step: int
    scenario: Scenario
    setup: Setup
    pending: tuple[Event, ...]
    ants: Records
    sources: Records  # a row for each of setup.food
    tails: Singles
    fields: dict[str, FieldPicture]
    record: Record
    last_step: int  # of the timeline, which goes on past a frame that was rewound to
    changes_ahead: tuple[Change, ...]
    before: "Frame | None" = None  # the previous step, when the motion is slow enough to need it

    @property
    def phase(self) -> float:
        """How much of its step is shown, from 0 to 1."""
        return min(1.0, max(0.0, self.time / STEP_SECONDS - self.step + 1))

    @property
    def has_future(self) -> bool:
        return self.step < self.last_step or bool(self.changes_ahead)

    @cached_property
    def positions(self) -> Floats:
        ends = np.column_stack((self.ants["x"], self.ants["y"]))
        if self.phase == 1:
            return ends
        starts = np.column_stack((self.ants["from_x"], self.ants["from_y"]))
        between: Floats = starts + self.phase * (ends - starts)
        return between

    @cached_property
    def headings(self) -> Floats:
        """Between steps, an ant swings round during the first third of its stride."""
        still_to_turn = max(0.0, 1 - 3 * self.phase)
        turn = (
            (self.ants["steer"] + self.ants["wobble"] + np.pi) % (2 * np.pi) - np.pi
            if still_to_turn
            else 0
        )
        headings: Floats = self.ants["heading"] - still_to_turn * turn
        return headings

    @cached_property
    def carrying(self) -> Flags:
        """An ant changes state as its step ends, not while it is still on its way."""
        on_its_way = self.phase < 1 and self.before and len(self.before.ants) == len(self.ants)
        return np.ascontiguousarray(
            (self.before if on_its_way and self.before else self).ants["carrying"]
        )
