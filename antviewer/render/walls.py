"""An arena's walls and rim, and all that lies outside it."""

import functools

import contourpy
import numpy as np
from pyqtgraph.functions import arrayToQPath
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QTransform

from antviewer.render.camera import Camera
from antviewer.render.look import Theme
from antviewer.scenario.floor import Floor


def draw_walls(painter: QPainter, floor: Floor, camera: Camera, theme: Theme) -> None:
    painter.drawImage(camera.rect, _picture(floor, camera, theme))


@functools.lru_cache(maxsize=2)
def _outline(floor: Floor) -> QPainterPath:
    """Of the free ground, in cells. It runs along the cells' sides, and cuts their corners."""
    rings = contourpy.contour_generator(z=floor.free.astype(float), line_type="Separate").lines(0.5)
    points = np.vstack([np.asarray(ring) for ring in rings]) + 0.5
    joined = np.ones(len(points), np.int32)
    joined[np.cumsum([len(ring) for ring in rings]) - 1] = 0
    path: QPainterPath = arrayToQPath(points[:, 0], points[:, 1], joined)
    return path


@functools.lru_cache(maxsize=2)  # the window's and a video's
def _picture(floor: Floor, camera: Camera, theme: Theme) -> QImage:
    corner, side = (
        camera.to_picture(floor.corner) * camera.ratio,
        floor.cell * camera.scale * camera.ratio,
    )
    ground = QTransform(side, 0, 0, -side, corner.x(), corner.y()).map(_outline(floor))
    image = QImage(*camera.pixel_size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(QColor(theme.wall))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Clear)
        painter.fillPath(ground, Qt.GlobalColor.black)
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
        painter.strokePath(ground, QPen(QColor(theme.muted), 0))
    return image
