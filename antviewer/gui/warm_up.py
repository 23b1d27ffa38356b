"""Compiles, or loads from the cache, every kernel that the window will call."""

from dataclasses import replace
from typing import Any

import numpy as np
from numba.core import event

from antviewer.history.run import Progress, Run
from antviewer.render.camera import Camera
from antviewer.render.colony import VisibleAnts, draw_crowd
from antviewer.render.field_image import FieldSampler, colour
from antviewer.render.look import Look
from antviewer.scenario.scenario import Scenario

_ROUGH_NUMBER_OF_COMPILATIONS = 130


class _Counter(event.Listener):
    def __init__(self, progress: Progress) -> None:
        self._progress, self.count = progress, 0

    def on_start(self, _event: Any) -> None:
        pass

    def on_end(self, _event: Any) -> None:
        self.count += 1
        self._progress(min(0.99, self.count / _ROUGH_NUMBER_OF_COMPILATIONS))


def warm_up(progress: Progress) -> None:
    """`progress` is called only if something has to be compiled."""
    with event.install_listener("numba:compile", _Counter(progress)):
        run = Run.start(Scenario.from_tables({"ants": {"count": 2}}))
        run.advance_to(2)
        frame, camera, look = run.frame(), Camera(width=32, height=32), Look(contours=True)
        pixels = np.empty((32, 32), np.uint32)
        colour(FieldSampler().levels(frame, camera, look), pixels)
        draw_crowd(pixels, replace(VisibleAnts.of(frame, camera), style="crowd"), look.colours, 1.0)
