"""What floats over the canvas: notices, and the card shown while the model is compiled."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFrame, QProgressBar, QPushButton, QWidget

from antviewer.gui.widgets.layouts import column_in, row_in
from antviewer.gui.widgets.messages import plain_label

_NOTICE_MILLISECONDS = 8000


class _Floating(QFrame):
    def __init__(self, canvas: QWidget, height_share: float, offset: int) -> None:
        super().__init__(canvas)
        self.setObjectName("banner")
        self._canvas, self._height_share, self._offset = canvas, height_share, offset
        self.label = plain_label(wraps=True)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.hide()
        canvas.installEventFilter(self)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _show_text(self, text: str) -> None:
        self.label.setText(text)
        self._place()
        self.show()
        self.raise_()

    def _place(self) -> None:
        wanted = self.label.fontMetrics().size(0, self.label.text()).width() + 6
        # Along the bottom, it keeps between the scale bar and the legend.
        shift = 50 if self._height_share == 1 else 0
        self.label.setFixedWidth(min(wanted, max(240, min(560, self._canvas.width() - 12 * shift))))
        self.adjustSize()
        spare = self._canvas.size() - self.size()
        self.move(
            spare.width() // 2 - shift, round(spare.height() * self._height_share) + self._offset
        )


class Banner(_Floating):
    """A line of text, and perhaps one thing to do about it."""

    def __init__(self, canvas: QWidget, *, at_top: bool) -> None:
        super().__init__(canvas, *((0, 8) if at_top else (1, -14)))
        self.button = QPushButton("OK")
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._action: Callable[[], object] | None = None
        self._timer = QTimer(self, singleShot=True, interval=_NOTICE_MILLISECONDS)
        layout = row_in(self, 6, (12, 5, 8, 5))
        layout.addWidget(self.label)
        layout.addWidget(self.button)
        self._timer.timeout.connect(self.hide)
        self.button.clicked.connect(self._act)

    def say(
        self,
        text: str,
        offer: tuple[str, Callable[[], object]] | None = None,
        *,
        stays: bool = False,
    ) -> None:
        button_text, self._action = offer or ("", None)
        self.button.setText(button_text or "OK")
        self.button.setVisible(offer is not None)
        if text != self.label.text() or self.isHidden():
            self._show_text(text)
        if stays:
            self._timer.stop()
        else:
            self._timer.start()

    def say_saved(self, path: Path, doubts: Sequence[str] = ()) -> None:
        folder = QUrl.fromLocalFile(path.absolute().parent)
        words = ", but ".join([f"Saved {path}", *doubts])
        self.say(words, ("Show folder", lambda: QDesktopServices.openUrl(folder)))

    def _act(self) -> None:
        self.hide()
        if self._action:
            self._action()


class ProgressCard(_Floating):
    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas, 0.5, 0)
        self.bar = QProgressBar(maximum=100)
        layout = column_in(self, 6, (20, 16, 20, 16))
        layout.addWidget(self.label)
        layout.addWidget(self.bar)
        self.setMinimumWidth(280)

    def show_compiling(self, share: float) -> None:
        self.show_work(
            "Compiling the model for this computer: up to half a minute.\nThat happens only once.",
            share,
        )

    def show_work(self, what: str, share: float) -> None:
        self.bar.setValue(round(100 * share))
        if share < 1:
            self._show_text(what)
        else:
            self.hide()
