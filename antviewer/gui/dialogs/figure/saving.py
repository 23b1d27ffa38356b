"""Figures as the window offers them."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from antviewer.errors import ReplayError
from antviewer.gui.canvas.view import Canvas
from antviewer.gui.dialogs.figure.dialog import Choices, FigureDialog
from antviewer.gui.playback.controller import Controller
from antviewer.gui.preferences import Preferences
from antviewer.gui.widgets.banners import Banner
from antviewer.gui.widgets.jobs import Job
from antviewer.gui.widgets.messages import Role, choose, sentence
from antviewer.history.reruns import rerun_sides
from antviewer.history.run import Progress
from antviewer.history.sides import Bookmarks, Sides
from antviewer.log import collecting_warnings
from antviewer.render.figures.order import FigureOrder

_RERUN = "Draw a rerun"
_RERUN_QUESTION = (
    "Draw a new run with the same edits instead? The figure will say that it is a rerun."
)
_RERUN_ANSWERS = {_RERUN: Role.AcceptRole, "Cancel": Role.RejectRole}


class Figures:
    def __init__(
        self,
        window: QWidget,
        controller: Controller,
        canvas: Canvas,
        preferences: Preferences,
        notice: Banner,
    ) -> None:
        self._window, self._controller, self._canvas = window, controller, canvas
        self._preferences, self._notice = preferences, notice
        self._is_asking = False
        self._last: tuple[object, Choices] | None = None  # and what they were made for

    def ask_and_save(self, steps: tuple[int, int] | None, *, of_plots: bool = False) -> None:
        def ask(bookmarks: Bookmarks) -> None:
            if self._is_asking:  # the key was pressed twice before the worker answered
                return
            view = self._canvas.camera, self._canvas.look
            dialog = FigureDialog(
                self._window, self._preferences, bookmarks, view, steps, of_plots=of_plots
            )
            occasion = self._controller.document.work, steps, of_plots
            if self._last and self._last[0] == occasion:
                dialog.take(self._last[1])
            self._is_asking = True
            with self._controller.held():
                dialog.exec()
            self._is_asking = False
            dialog.deleteLater()
            if dialog.chosen:
                self._last = occasion, dialog.choices()
                self._save(bookmarks, *dialog.chosen, as_rerun=False)

        if self._controller.frame:
            self._controller.ask(lambda player: player.sides.bookmarks(), ask)

    def _save(
        self, bookmarks: Bookmarks, order: FigureOrder, path: Path, *, as_rerun: bool
    ) -> None:
        def work(progress: Progress) -> list[str] | ReplayError:
            from antviewer.render.figures import making  # noqa: PLC0415 (it would slow the start)

            sides = (
                rerun_sides(bookmarks, lambda _: progress(0)) if as_rerun else Sides.at(bookmarks)
            )
            try:
                with collecting_warnings() as doubts:
                    making.save_figure(sides, order, path, progress)
            except ReplayError as error:
                return error
            return doubts

        def conclude(outcome: list[str] | ReplayError) -> None:
            if isinstance(outcome, list):
                self._notice.say_saved(path, outcome)
                return
            question = f"{sentence(outcome)}.\n\n{_RERUN_QUESTION}"
            if choose(self._window, question, _RERUN_ANSWERS) == _RERUN:
                self._save(bookmarks, order, path, as_rerun=True)

        Job(self._window, f"Drawing {path.name}…", work, conclude)
