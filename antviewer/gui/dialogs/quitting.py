"""The questions before the window closes."""

from PySide6.QtWidgets import QWidget

from antviewer.gui.dialogs.documents import Documents
from antviewer.gui.playback.controller import Controller
from antviewer.gui.widgets.editors import finish_typing
from antviewer.gui.widgets.jobs import running_jobs
from antviewer.gui.widgets.messages import Role, choose


def may_quit(window: QWidget, controller: Controller, documents: Documents) -> bool:
    """False also after Save, which closes the `window` again once the file is written."""
    leave = {"Cancel": Role.RejectRole, "Close anyway": Role.DestructiveRole}
    if (
        running_jobs(window)
        and choose(window, "Work is still going on in the background. Closing cancels it.", leave)
        != "Close anyway"
    ):
        return False
    answers = {
        "Save": Role.AcceptRole,
        "Don't save": Role.DestructiveRole,
        "Cancel": Role.RejectRole,
    }
    finish_typing()
    if controller.may_be_unsaved:
        answer = choose(window, "This run has changes that are in no file. Save it?", answers)
        if answer == "Save":
            documents.save_run(then=window.close)
        if answer != "Don't save":
            return False
    if not (shelved := list(controller.shelved_edits())):
        return True
    question = (
        f"{len(shelved)} runs that you left have changes that are in no file. Bring the first "
        "back and save it?"
        if shelved[1:]
        else "A run that you left has changes that are in no file. Bring it back and save it?"
    )
    answer = choose(window, question, answers)
    if answer == "Save":
        controller.set_playing(False)
        controller.undo_stack.setIndex(shelved[0])
        controller.ask(lambda _: None, lambda _: documents.save_run(then=window.close))
    return answer == "Don't save"
