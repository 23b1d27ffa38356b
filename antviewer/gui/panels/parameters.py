"""Every parameter of the ants, the pheromones and the nest, live."""

from PySide6.QtWidgets import QWidget

from antviewer.gui.controller import Controller
from antviewer.gui.layouts import column_in
from antviewer.gui.panels.form import Form
from antviewer.history.frame import Frame
from antviewer.scenario.reference import SECTIONS


class ParametersPanel(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.form = Form(controller)
        for section, (title, kind) in SECTIONS.items():
            self.form.add_heading(title)
            for name, field in kind.model_fields.items():
                self.form.add_row(f"{section}.{name}", field)
        layout = column_in(self, 6, (9, 0, 2, 6))
        layout.addWidget(self.form)
        layout.addStretch()
        controller.frame_changed.connect(self._show)

    def _show(self, frame: Frame) -> None:
        self.form.show_setup(frame.setup, frame.scenario)
