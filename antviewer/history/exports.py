"""A run in forms that other programs, and other runs, can use."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from antviewer.errors import InputError
from antviewer.files import replacing, write_csv
from antviewer.history.frame import Frame, Record
from antviewer.history.run import Progress, Run
from antviewer.history.timeline import Timeline
from antviewer.model.fields.protocol import Lattice
from antviewer.model.world import step_at
from antviewer.scenario.edits import Event, MoveFood, Reschedule, subject
from antviewer.scenario.parameters import STEP_SECONDS
from antviewer.scenario.scenario import Scenario, possible_events

_ROWS_AT_ONCE = 10_000


def as_scenario(timeline: Timeline) -> Scenario:
    """A scenario that reruns this experiment: every edit, by hand or not, is a scheduled event."""
    scenario, end = timeline.scenario, timeline.end.step
    made: list[Event] = []
    schedule = scenario.event
    for change in timeline.changes:
        if isinstance(change.edit, Reschedule):
            schedule = change.edit.events
        elif change.edit is not None:
            event = Event(time=change.time, edit=change.edit)
            if made and _overwrites(event, made[-1]):
                made.pop()
            made.append(event)
    to_come = [event for event in schedule if step_at(event.time) > end]
    events = possible_events(scenario.setup, made + to_come)
    return scenario.model_copy(
        update={"event": events, "duration": end * STEP_SECONDS or scenario.duration}
    )


def _overwrites(event: Event, previous: Event) -> bool:
    """A drag makes many edits between two steps, of which only the last has any effect."""
    is_drag = isinstance(event.edit, MoveFood) or str(subject(event.edit)[1]).endswith(
        (".radius", ".position")
    )
    return is_drag and event.time == previous.time and subject(event.edit) == subject(previous.edit)


def as_starting_point(timeline: Timeline, changes_done: int) -> Scenario:
    """The scenario with the edits by hand in force from the start, and its schedule kept."""
    scenario = timeline.scenario
    setup, events = scenario.setup, list(scenario.event)
    for change in timeline.changes[:changes_done]:
        if isinstance(change.edit, Reschedule):
            events = [event for event in events if step_at(event.time) <= change.step] + list(
                change.edit.events
            )
        elif change.cause == "hand" and change.edit is not None:
            try:
                setup = setup.after(change.edit)
            except InputError:  # it concerns food that an event brings, so it has to wait for that
                events.append(Event(time=change.time, edit=change.edit))
    return scenario.model_copy(update=dict(setup) | {"event": possible_events(setup, events)})


def write_arrivals(record: Record, path: Path) -> None:
    chunks = (
        record.arrivals[start : start + _ROWS_AT_ONCE]
        for start in range(0, len(record.arrivals), _ROWS_AT_ONCE)
    )
    rows = itertools.chain.from_iterable(chunk.tolist() for chunk in chunks)
    write_csv(
        path,
        ("time_s", "ant", "place"),
        ((step * STEP_SECONDS, ant, record.places[place]) for step, ant, place in rows),
    )


def write_trajectories(
    run: Run, first_step: int, last_step: int, path: Path, progress: Progress
) -> None:
    """A row for each ant at each step of the range. This moves `run`, so pass a twin."""

    def rows() -> Iterator[tuple[object, ...]]:
        run.seek(run.timeline.moment_at(first_step), lambda _: progress(0))
        for step in range(first_step, last_step + 1):
            run.advance_to(step)
            ants = run.world.ants
            columns = [ants[name].round(4).tolist() for name in ("x", "y", "heading")]
            yield from zip(
                itertools.repeat(run.time),
                itertools.count(),
                *columns,
                ants["carrying"].astype(int).tolist(),
            )
            progress((step - first_step + 1) / (last_step - first_step + 1))

    write_csv(path, ("time_s", "ant", "x_mm", "y_mm", "heading_rad", "carrying"), rows())


def write_fields(frame: Frame, lattice: Lattice, path: Path) -> None:
    """A NumPy .npz: `nest` and `food` in g/mm², indexed [y, x], and the axes `x_mm` and `y_mm`."""
    fields = {name: picture.raster(lattice, 0) for name, picture in frame.fields.items()}
    with replacing(path) as draft, draft.open("wb") as stream:
        np.savez(
            stream,
            nest=fields["nest"],
            food=fields["food"],
            x_mm=lattice.x + lattice.spacing * np.arange(lattice.columns),
            y_mm=lattice.y + lattice.spacing * np.arange(lattice.rows),
            time_s=frame.step * STEP_SECONDS,
        )
