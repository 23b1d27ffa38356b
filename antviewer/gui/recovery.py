"""Finding the runs that a crash left behind, and offering them back."""

import secrets
from pathlib import Path

import platformdirs
from PySide6.QtCore import QLockFile
from PySide6.QtWidgets import QWidget

from antviewer.clock import clock_text
from antviewer.errors import InputError
from antviewer.gui.controller import Controller
from antviewer.gui.jobs import Job
from antviewer.gui.messages import Role, choose, show_error
from antviewer.history.journal import Journal, LostRun
from antviewer.history.run import Bookmark, Progress
from antviewer.scenario.parameters import STEP_SECONDS


def _lock_for(journal: Path) -> QLockFile:
    lock = QLockFile(str(journal.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old
    return lock


class Recovery:
    """Each window keeps a journal under a lock.

    A journal whose lock is free was left by a crash.
    """

    def __init__(self) -> None:
        self._folder = platformdirs.user_state_path("antviewer") / "recovery"
        self.journal = Journal(self._folder / f"{secrets.token_hex(6)}.jsonl")
        self._lock = _lock_for(self.journal.path)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError:  # the journal's first write fails too, and that is reported
            return
        self._lock.tryLock(0)

    def close(self, *, keep: bool) -> None:
        if not keep and self.journal.path.exists():
            self.journal.path.unlink()
        self._lock.unlock()

    def offer(self, window: QWidget, controller: Controller) -> None:
        for path in sorted(self._folder.glob("*.jsonl")):
            lock = _lock_for(path)
            if path != self.journal.path and lock.tryLock(0):
                try:
                    if _offer_one(path, window, controller):
                        return
                finally:
                    lock.unlock()


def _offer_one(path: Path, window: QWidget, controller: Controller) -> bool:
    """Whether it is being recovered."""
    try:
        lost = LostRun.read(path)
    except InputError as error:
        kept = path.rename(path.with_suffix(".damaged"))
        show_error(window, InputError(f"{error}. It is now {kept.name}"))
        return False
    answer: str | None = "Discard"
    if lost.edits:  # without any, its scenario and seed give it back
        question = (
            f"antviewer did not close properly. Recover “{lost.scenario.title or 'the run'}”, "
            f"{clock_text(lost.last_step * STEP_SECONDS)} long, with all its edits?"
        )
        answer = choose(
            window,
            question,
            {"Recover": Role.AcceptRole, "Discard": Role.DestructiveRole, "Later": Role.RejectRole},
        )
    if answer == "Discard":
        path.unlink()
    if answer != "Recover":
        return False

    def rebuild(progress: Progress) -> tuple[Bookmark, bool]:
        run, is_same = lost.rebuild(progress)
        return run.bookmark(), is_same

    def take_up(rebuilt: tuple[Bookmark, bool]) -> None:
        controller.set_playing(False)
        controller.replace_run(rebuilt[0], "Recover")
        controller.ask(lambda _: None, lambda _: path.unlink(missing_ok=True))
        if not rebuilt[1]:
            show_error(
                window,
                InputError(
                    "The edits are all back, but this version of antviewer makes a different run "
                    "of them."
                ),
            )

    Job(window, "Replaying the run…", rebuild, take_up)
    return True
