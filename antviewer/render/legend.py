"""The key to the picture: who is who, and what the colours measure."""

import functools

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from antviewer.render import text
from antviewer.render.ant_shapes import draw_close_ant
from antviewer.render.camera import Camera
from antviewer.render.field_image import as_image
from antviewer.render.look import Look
from antviewer.render.palette import Levels, colour_table
from antviewer.scenario.parameters import AntParameters
from antviewer.scenario.setup import Setup

WIDTH, _PADDING, _BAR_ROW, _ANT_ROW = 256.0, 12.0, 45.0, 24.0
_BARS = {
    "nest": "Nest pheromone (way home)",
    "food": "Food pheromone (way to food)",
    "sum": "Both pheromones, summed",
}


def _height(bars: int) -> float:
    return _ANT_ROW + bars * _BAR_ROW + 13


def legend_area(camera: Camera, look: Look) -> QRectF:
    height = _height(2 if look.view == "both" else 1) if "legend" in look.overlays else 0
    return QRectF(
        camera.width - text.MARGIN - WIDTH, camera.height - text.MARGIN - height, WIDTH, height
    )


def draw_legend(painter: QPainter, setup: Setup, camera: Camera, look: Look) -> None:
    bars = ("nest", "food") if look.view == "both" else (look.view,)
    image = _legend(
        tuple((name, Levels.of(setup, look, name)) for name in bars), look, camera.ratio
    )
    (width, height), margin = camera.pixel_size, round(text.MARGIN * camera.ratio)
    painter.save()
    painter.scale(1 / camera.ratio, 1 / camera.ratio)
    painter.drawImage(width - margin - image.width(), height - margin - image.height(), image)
    painter.restore()


@functools.lru_cache(maxsize=4)
def _legend(bars: tuple[tuple[str, Levels], ...], look: Look, ratio: float) -> QImage:
    box = QRectF(0, 0, WIDTH, _height(len(bars)))
    image = QImage((box.size() * ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(ratio, ratio)
        _paint(painter, box, bars, look)
    return image


def _paint(
    painter: QPainter, box: QRectF, bars: tuple[tuple[str, Levels], ...], look: Look
) -> None:
    theme, face = look.colours, text.font(12)
    text.plate(painter, box, theme)
    left, y, width = box.left() + _PADDING, box.top() + 17, WIDTH - 2 * _PADDING
    for x, name, carrying in ((left, "searching", False), (left + 104, "carrying food", True)):
        draw_close_ant(
            painter, QPointF(x + 15, y), 0, 22, 0, AntParameters(), theme, carrying=carrying
        )
        text.write(painter, name, QPointF(x + 30, y), face, theme.ink)
    y += _ANT_ROW
    table = colour_table(theme, look.view, look.scale)
    for name, levels in bars:
        text.write(painter, _BARS[name], QPointF(left, y), face, theme.ink)
        text.write(
            painter, "g/mm²", QPointF(left + width, y), text.font(11), theme.muted, text.RIGHT
        )
        shades = np.array([table[:, 0] if name == "food" else table[0]])
        painter.drawImage(QRectF(left, y + 9, width, 7), as_image(shades, 1))
        _draw_ticks(painter, levels, QRectF(left, y + 16, width, 3), theme.muted)
        y += _BAR_ROW


def _draw_ticks(painter: QPainter, levels: Levels, axis: QRectF, colour: str) -> None:
    face = text.font(11)
    for level, value in levels.ticks():
        x = axis.left() + level * axis.width()
        painter.setPen(QPen(QColor(colour), 1))
        painter.drawLine(QPointF(x, axis.top()), QPointF(x, axis.bottom()))
        number = text.scientific(value, 1) if levels.scale == "log" else f"{value:.3g}"
        half = text.width_of(number, face) / 2
        centre = min(max(x, axis.left() + half), axis.right() - half)
        text.write(painter, number, QPointF(centre, axis.bottom() + 8), face, colour, text.CENTRE)
