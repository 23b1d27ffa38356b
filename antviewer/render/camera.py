"""Which part of the plane a picture shows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from antviewer.arrays import Floats, Spot
from antviewer.render.colony_name import colony_caption
from antviewer.scenario.edits import Event
from antviewer.scenario.parameters import MAX_COORDINATE
from antviewer.scenario.setup import Setup

LEAST_SCALE, GREATEST_SCALE = 1e-4, 400.0
_MARGIN_MM = 38.0
_ROOM_FOR_LEGEND, _ROOM_FOR_TITLE = 270.0, 56.0  # points; the scale bar takes as much as the title
ROOM_FOR_COLONY = 76.0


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

    def box_around(self, centre: Spot, radius: float) -> QRectF:
        at, reach = self.to_picture(centre), QPointF(radius, radius) * self.scale
        return QRectF(at - reach, at + reach)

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

    @staticmethod
    def spanning(views: "Sequence[Camera]") -> "Camera":
        """Of the size of the `views`, and with all that any of them shows."""
        if len(set(views)) == 1:
            return views[0]
        corners = np.array(
            [
                each.to_world(at)
                for each in views
                for at in (each.rect.topLeft(), each.rect.bottomRight())
            ]
        )
        low, high = corners.min(axis=0), corners.max(axis=0)
        return views[0]._framing((low + high) / 2, high - low)

    def fitted(self, setup: Setup, events: tuple[Event, ...] = ()) -> Self:
        """Showing an arena's ground, or the nest and food, also where `events` will put them."""
        if setup.arena:
            rows, columns = (
                np.flatnonzero(setup.arena.floor.free.any(axis=axis))[[0, -1]] for axis in (1, 0)
            )
            low, high = (
                setup.arena.floor.corner
                + (np.column_stack((columns, rows)) + 0.5) * setup.arena.cell
            )
            size = (high - low) * 1.05
            camera = self._framing((low + high) / 2, size)
            # The overlays stand beside the arena if there is room, and otherwise over and under it.
            if self.width - size[0] * camera.scale < _ROOM_FOR_LEGEND:
                clear_height = max(self.height - 2 * _ROOM_FOR_TITLE, 0.8 * self.height)
                camera = self._framing((low + high) / 2, size * (1, self.height / clear_height))
            spare = (self.width - size[0] * camera.scale) / 2
            shift = min(spare, max(0.0, _ROOM_FOR_LEGEND - spare)) / camera.scale
            return replace(camera, centre=(float(camera.centre[0] + shift), camera.centre[1]))
        low, high = setup.extent(events, _MARGIN_MM * (1 if setup.food or events else 3))
        width, height = high - low
        size = np.array([width * 1.15, max(height, 0.65 * width)])
        camera = self._framing((low + high) / 2, size)
        if colony_caption(setup):
            return camera._with_headroom(float(low[1]), float(setup.extent(events, 0)[1][1]))
        return camera

    def _with_headroom(self, bottom: float, top: float) -> Self:
        """With all from `bottom` to `top`, in mm, under the line that names the colony."""
        room = min(ROOM_FOR_COLONY, self.height / 3)
        if self.to_picture((0, top)).y() >= room:
            return self
        scale = min(self.scale, (self.height - room) / (top - bottom))
        middle = top - (self.height / 2 - room) / scale
        return replace(self, centre=(self.centre[0], middle), scale=max(LEAST_SCALE, scale))

    def _framing(self, centre: Floats, size: Floats) -> Self:
        scale = float(min(self.width / size[0], self.height / size[1]))
        return replace(
            self, centre=(float(centre[0]), float(centre[1])), scale=max(LEAST_SCALE, scale)
        )
