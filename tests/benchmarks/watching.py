"""Counting a window's frames. It imports no antviewer, so it serves a released window too."""

import time

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer


def wait(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def watch(window, seconds=8):
    """New frames painted a second, the longest stall in ms, and the speed reached."""
    shown, ticks, began = set(), [time.perf_counter()], window.controller.frame.time
    timer = QTimer(timerType=Qt.TimerType.PreciseTimer, interval=2)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    counting = window.canvas.painted.connect(lambda: shown.add(window.canvas.frame.time))
    timer.start()
    wait(seconds)
    timer.stop()
    seconds = time.perf_counter() - ticks[0]  # a timer may be 5% off
    window.canvas.disconnect(counting)
    return (
        len(shown) / seconds,
        1e3 * np.diff(ticks).max(),
        (window.controller.frame.time - began) / seconds,
    )
