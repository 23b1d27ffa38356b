"""Which part of the plane a picture shows."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from antviewer.arrays import Floats, Spot
from antviewer.errors import InputError
from antviewer.scenario.edits import Event
from antviewer.scenario.parameters import MAX_COORDINATE, Food, Nest
from antviewer.scenario.setup import Setup

LEAST_SCALE, GREATEST_SCALE = 1e-4, 400.0
_MARGIN_MM = 38.0


@dataclass(frozen=True)
class Camera:
    """World: mm, y up. Picture: points from the top left, y down; a point is `ratio` pixels."""

    centre: Spot = (0.0, 0.0)
    scale: float = 3.0  # points per mm
    width: float = 1280.0
    height: float = 720.0
    ratio: float = 1.0

    @property
    def pixel_size(self) -> tuple[int, int]:
        return max(1, round(self.width * self.ratio)), max(1, round(self.height * self.ratio))

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    def to_picture(self, spot: Spot) -> QPointF:
        return QPointF(
            self.width / 2 + (spot[0] - self.centre[0]) * self.scale,
            self.height / 2 - (spot[1] - self.centre[1]) * self.scale,
        )

    def all_to_picture(self, spots: Floats) -> Floats:
        points = np.empty(spots.shape)
        points[..., 0] = self.width / 2 + (spots[..., 0] - self.centre[0]) * self.scale
        points[..., 1] = self.height / 2 - (spots[..., 1] - self.centre[1]) * self.scale
        return points

    def to_world(self, point: QPointF) -> Spot:
        return (
            self.centre[0] + (point.x() - self.width / 2) / self.scale,
            self.centre[1] - (point.y() - self.height / 2) / self.scale,
        )

    def holding(self, spot: Spot, under: QPointF) -> Self:
        """Panned so that `spot` lies `under` this point."""
        there = self.to_world(under)
        x, y = np.clip(np.add(self.centre, spot) - there, -2 * MAX_COORDINATE, 2 * MAX_COORDINATE)
        return replace(self, centre=(float(x), float(y)))

    def zoomed(self, factor: float, about: QPointF) -> Self:
        scale = min(GREATEST_SCALE, max(LEAST_SCALE, self.scale * factor))
        return replace(self, scale=scale).holding(self.to_world(about), about)

    def showing(self, other: "Camera") -> Self:
        """This size of picture, with all that `other` shows."""
        return replace(
            self,
            centre=other.centre,
            scale=other.scale * min(self.width / other.width, self.height / other.height),
        )

    def fitted(self, setup: Setup, events: tuple[Event, ...] = ()) -> Self:
        """Showing the nest and the food, also where `events` will put them."""
        discs: set[Nest | Food] = {setup.nest, *setup.food}
        for event in events:
            try:
                setup = setup.after(event.edit)
            except InputError:  # it will be skipped, so it needs no room
                continue
            discs |= {setup.nest, *setup.food}
        centres = np.array([disc.position for disc in discs])
        reach = np.array(
            [[disc.radius + _MARGIN_MM * (1 if len(discs) > 1 else 3)] for disc in discs]
        )
        low, high = (centres - reach).min(axis=0), (centres + reach).max(axis=0)
        (x, y), (width, height) = (low + high) / 2, high - low
        scale = min(self.width / (width * 1.15), self.height / max(height, 0.65 * width))
        return replace(self, centre=(float(x), float(y)), scale=max(LEAST_SCALE, float(scale)))
