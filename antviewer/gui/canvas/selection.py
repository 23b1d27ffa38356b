"""The selected food or nest, and what the keys do to it."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from antviewer.arrays import Spot
from antviewer.errors import InputError
from antviewer.gui.playback.controller import Controller
from antviewer.history.frame import Frame
from antviewer.scenario.edits import AddFood, RemoveFood, moving
from antviewer.scenario.keys import unused_food_name
from antviewer.scenario.parameters import NEST, Food, Nest
from antviewer.scenario.placing import place_for_new_food, tidy_spot

_ONE_GESTURE_SECONDS = 1.0


def disc_named(frame: Frame, name: str | None) -> Nest | Food | None:
    foods = (food for food in frame.setup.food if food.name == name)
    return frame.setup.nest if name == NEST else next(foods, None)


class Selection(QObject):
    changed = Signal()
    clicked = Signal()  # so the user wants to see it, unlike after a drag

    def __init__(
        self, controller: Controller, is_in_view: Callable[[Spot], bool], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._controller, self._is_in_view = controller, is_in_view
        self.name: str | None = None
        self._nudged_at, self._nudged_to = 0.0, (0.0, 0.0)

    @property
    def disc(self) -> Nest | Food | None:
        frame = self._controller.frame
        return disc_named(frame, self.name) if frame else None

    def select(self, name: str | None) -> None:
        self.name, self._nudged_at = name, 0.0
        self.changed.emit()

    def select_next(self) -> None:
        if frame := self._controller.frame:
            names = [*(food.name for food in frame.setup.food), NEST]
            after = names.index(self.name) + 1 if self.name in names else 0
            self.select(names[after % len(names)])

    def add_food(self) -> None:
        if frame := self._controller.frame:
            frames = self._controller.frames
            name = unused_food_name(food.name for each in frames for food in each.setup.food)
            place = tidy_spot(*place_for_new_food(frame.setup, self._is_in_view))
            self._controller.try_edits([AddFood(name=name, position=place)])
            self.select(name)

    def remove(self) -> None:
        if isinstance(food := self.disc, Food):
            self._controller.try_edits([RemoveFood(food=food.name)])

    def nudge(self, east: float, north: float) -> None:
        """In mm. Presses in quick succession are one gesture, and may outrun the frames."""
        if (disc := self.disc) is None or self.name is None:
            return
        continues = self._controller.is_mid_gesture and (
            time.monotonic() - self._nudged_at < _ONE_GESTURE_SECONDS
        )
        x, y = self._nudged_to if continues else disc.position
        # It goes on when refused, so that the keys can carry food across a wall as a drag can.
        self._nudged_at, self._nudged_to = time.monotonic(), tidy_spot(x + east, y + north)
        try:
            self._controller.edit(moving(self.name, self._nudged_to), continues=continues)
        except InputError as error:
            self._controller.refused.emit(error)
