"""What a figure is to show, and the refusal of what it cannot."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self, SupportsFloat

from antviewer.errors import InputError, suggestion
from antviewer.files import check_writable
from antviewer.render.look import Look
from antviewer.render.typed_look import look_from
from antviewer.scenario.values import a_quantity

Box = tuple[float, float, float, float]  # left, right, bottom, top, in the ants' mm

ENDINGS = (".pdf", ".svg", ".png")
PLOTS = ("deliveries", "states", "arrivals")
NARROWEST, USUAL_WIDTH, WIDEST = 50, 180, 500  # mm
MOST_MOMENTS, MOST_PANELS = 12, 24


@dataclass(frozen=True)
class FigureOrder:
    moments: tuple[float, ...]  # s
    plots: tuple[str, ...]
    span: tuple[float, float]  # of the plots, in s
    width: float
    look: Look = field(default_factory=Look)
    box: Box | None = None  # None: around the nest and the food

    @classmethod
    def read(
        cls,
        at: object,
        width: object,
        plots: object,
        look: Mapping[str, object],
        *,
        span: tuple[float, float],
        length: float,
        sides: int,
        prefix: str = "",
        at_name: str = "at",
    ) -> Self:
        """From values as typed, for a run of `length` s. `prefix` leads each name in a refusal.

        With neither moments nor plots, the figure is of the end of `span`.
        """
        chosen = _plots(plots, f"{prefix}plots")
        if chosen and not span[0] < span[1]:
            raise InputError(
                f"{prefix}plots: there is nothing to plot from {seconds_text(span[0])} to "
                f"{seconds_text(span[1])}"
            )
        moments: tuple[float, ...] = () if chosen else (span[1],)
        if at is not None:
            moments = _moments(at, prefix + at_name, length, sides)
        return cls(
            moments, chosen, span, _width(width, f"{prefix}width"), _look(look, f"{prefix}look")
        )


def check_destination(path: Path) -> None:
    if path.suffix.lower() not in ENDINGS:
        raise InputError(f"cannot write {path}: a figure's name must end in .pdf, .svg or .png")
    check_writable(path)


def seconds_text(time: float) -> str:
    return f"{time:.10g} s"


def _items(given: object) -> list[object]:
    """A semicolon parts times that have decimal commas."""
    if isinstance(given, str):
        return [part.strip() for part in re.split(";" if ";" in given else ",", given)]
    is_many = isinstance(given, Iterable) and getattr(given, "ndim", 1) > 0
    return list(given) if is_many and isinstance(given, Iterable) else [given]


def _amount(given: object, unit: str, name: str) -> float:
    try:
        amount = a_quantity(given, unit)
        if not isinstance(amount, SupportsFloat):
            raise ValueError("must be a number")
        return float(amount)
    except (ValueError, OverflowError) as error:
        raise InputError(f"{name}: {error} (got {given!r})") from None


def _moments(at: object, name: str, length: float, sides: int) -> tuple[float, ...]:
    items, most = _items(at), min(MOST_MOMENTS, MOST_PANELS // sides)
    if not 1 <= len(items) <= most:
        whose = f" for {sides} sides" if most < MOST_MOMENTS else ""
        raise InputError(f"{name}: must be 1 to {most} moments{whose} (got {len(items):,})")
    times = tuple(_amount(item, "s", name) for item in items)
    for time in times:
        if not 0 <= time <= length:
            raise InputError(
                f"{name}: must be within the run, from 0 to {seconds_text(length)} "
                f"(got {seconds_text(time)})"
            )
    return times


def _width(given: object, name: str) -> float:
    width = USUAL_WIDTH if given is None else _amount(given, "mm", name)
    if not NARROWEST <= width <= WIDEST:
        raise InputError(f"{name}: must be from {NARROWEST} to {WIDEST} mm (got {width:g} mm)")
    return width


def _plots(given: object, name: str) -> tuple[str, ...]:
    if given is None or isinstance(given, bool):
        return PLOTS if given else ()
    names = [str(item).lower() for item in _items(given)]
    for unknown in (each for each in names if each not in {*PLOTS, "all"}):
        raise InputError(
            f"{name}: there is no plot '{unknown}'; {suggestion(unknown, (*PLOTS, 'all'))}"
        )
    return PLOTS if "all" in names else tuple(dict.fromkeys(names))


def _look(given: Mapping[str, object], name: str) -> Look:
    look = look_from(given, name)
    if "theme" in given and look.theme != "light":
        raise InputError(f"{name} theme: a figure always has a white ground")
    if look.followed is not None:
        raise InputError(f"{name} followed: a figure follows no ant; a still or a video can")
    return replace(look, theme="light")
