"""A whole experiment: the setup it starts from, its seed and its schedule."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import model_validator

from antviewer.errors import InputError
from antviewer.files import AnyPath, write_text
from antviewer.scenario import toml_files
from antviewer.scenario.edits import Event
from antviewer.scenario.keys import put
from antviewer.scenario.parameters import MAX_SECONDS, MAX_SEED, Number, Whole, parameter
from antviewer.scenario.presets import locate
from antviewer.scenario.setup import Setup
from antviewer.scenario.validation import validated

FORMAT = 1


class Scenario(Setup):
    """An experiment. Its attributes mirror the keys of a scenario file; it is immutable."""

    format: Whole = parameter(FORMAT, "Format", "The version of the file format.", ge=1)
    title: str = parameter("", "Title", "Shown in the window and in videos.", max_length=200)
    seed: Whole = parameter(1, "Seed", "One seed gives one run.", ge=0, le=MAX_SEED)
    duration: Number = parameter(
        1200.0,
        "Duration",
        "For the run command. The window runs on past it.",
        "s",
        ge=0,
        le=MAX_SECONDS,
    )
    event: tuple[Event, ...] = ()

    @classmethod
    def load(cls, source: AnyPath, overrides: Mapping[str, object] | None = None) -> Self:
        """Read a preset or a TOML file, and set dotted keys such as `{"ants.count": 500}`.

        Raises InputError, a ValueError, that names the key and the cause.
        """
        path = locate(source)
        try:
            scenario = cls.from_tables(toml_files.read(path))
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        return scenario.overridden(overrides) if overrides else scenario

    def save(self, path: AnyPath) -> None:
        """Write a TOML file that `load` reads back as an equal scenario."""
        write_text(Path(path), self.to_toml())

    @classmethod
    def from_tables(cls, tables: Mapping[str, Any]) -> Self:
        version = tables.get("format")
        if isinstance(version, int) and version > FORMAT:
            raise InputError(
                f"format: this file has format {version}, from a newer antviewer; this one reads "
                f"up to {FORMAT}"
            )
        return validated(cls, tables)

    def to_toml(self) -> str:
        return toml_files.dumps(self.model_dump(exclude_none=True))

    def overridden(self, overrides: Mapping[str, object]) -> Self:
        tables = self.model_dump()
        for key, value in overrides.items():
            put(tables, key, value)
        return self.from_tables(tables)

    def reseeded(self, seeds_on: int) -> Self:
        return self.model_copy(update={"seed": (self.seed + seeds_on) % (MAX_SEED + 1)})

    @property
    def setup(self) -> Setup:
        return Setup(ants=self.ants, pheromone=self.pheromone, nest=self.nest, food=self.food)

    @model_validator(mode="after")
    def _rehearse(self) -> Self:
        """Find an impossible event now, rather than an hour into the run."""
        self.check()
        setup = self.setup
        for number, event in sorted(enumerate(self.event, start=1), key=lambda pair: pair[1].time):
            try:
                setup = setup.after(event.edit)
            except InputError as error:
                raise InputError(f"event[{number}], at {event.time:g} s: {error}") from None
        return self


def in_order(events: Iterable[Event]) -> tuple[Event, ...]:
    """By time; events of one time keep their order."""
    return tuple(sorted(events, key=lambda event: event.time))


def possible_events(setup: Setup, events: Iterable[Event]) -> tuple[Event, ...]:
    """`events` in order, less those that would be skipped, such as a move of food that is gone."""
    kept = []
    for event in in_order(events):
        try:
            setup = setup.after(event.edit)
        except InputError:
            continue
        kept.append(event)
    return tuple(kept)
