"""Frames at any instant of a run, also between its steps."""

from dataclasses import replace

from antviewer.history.frame import Frame
from antviewer.history.run import Run
from antviewer.model.world import step_at


class Playhead:
    """Serves one stretch of forward play. After a seek or an undo, make a new one."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self._latest, self._taken_at = run.frame(), run.present
        self._before: Frame | None = None

    def frame_at(self, time: float) -> Frame:
        """Advance the run as far as `time` needs, which is to the end of the step that holds it."""
        run = self.run
        run.advance_to(step_at(time))
        if run.present != self._taken_at:
            if (steps := run.present.step - self._taken_at.step) > 0:
                self._before = self._latest if steps == 1 else None
            self._latest, self._taken_at = run.frame(), run.present
        return (
            replace(self._latest, time=time, before=self._before)
            if time < run.time
            else self._latest
        )
